//! Walks a plan's render passes, subpasses and passes, labelling and timing each.

use ash::vk;

use super::{
    census::Copyable,
    draws::{Drawing, rect},
    recording::{Recording, SEPARATE_LIGHTS},
};
use crate::{
    Result,
    frame::Rectangle,
    gpu::{
        contract::{Frame, ImageState},
        objects::{Command, Device, Transition},
    },
    plan::{Access, Role},
};

pub fn record(recording: &mut Recording, device: &Device, host: &Frame, target: vk::Image) -> Result<()> {
    let side = |state: ImageState| (state.layout, Access::new(state.stages, state.access));
    let layers = recording.frame.eyes().len() as u32;
    let change = |from, to| {
        Command::Transition(Transition {
            image: target,
            aspects: vk::ImageAspectFlags::COLOR,
            levels: 0..1,
            layers,
            from,
            to,
        })
    };
    let drawn = vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL;
    if recording.executable.frames == 0 {
        recording.commands.extend(recording.executable.images.first_transitions());
    }
    recording.commands.push(change(side(host.arrives), (drawn, Access::COLOR_WRITE)));

    let (least_draws, mut first) = (device.caps.driver.map_or(0, |driver| driver.least_draws_on_tile), 0);
    for run in recording.plan.render_passes.chunk_by(|a, b| a.per_light == b.per_light) {
        let lights = if run[0].per_light { recording.frame.lights_in(&SEPARATE_LIGHTS) } else { 0..1 };
        for light in lights.map(|light| run[0].per_light.then_some(light)) {
            for (index, planned) in (first..).zip(run) {
                recording.queries.census.iter_mut().for_each(|census| census.start_render_pass(index));
                for area in render_areas(recording, index) {
                    let start = recording.commands.len();
                    render_pass(recording, index, host.target, light, area)?;
                    if least_draws > 0 && planned.gains_from_the_tile() {
                        pad_draws(recording.commands, start, least_draws as usize);
                    }
                }
                copy_attachments(recording, device, index, host.target_is_copyable.then_some(target))?;
            }
        }
        first += run.len();
    }

    recording.commands.push(change((drawn, Access::COLOR_WRITE), side(host.leaves)));
    if recording.queries.counts_lights {
        let counted = Access::new(vk::PipelineStageFlags::FRAGMENT_SHADER, vk::AccessFlags::SHADER_WRITE);
        recording.commands.push(Command::Barrier(counted, Access::HOST_READ));
    }
    Ok(())
}

/// The area of each run of a render pass: all of it, or the parts whose maps were not kept.
fn render_areas<'a>(recording: &mut Recording<'a>, index: usize) -> impl Iterator<Item = Rectangle> + use<'a> {
    let (plan, frame) = (recording.plan, recording.frame);
    let planned = &plan.render_passes[index];
    let whole = Rectangle::of_size(planned.size);
    let stale = plan.kept_maps(planned).map_or(&[Rectangle::EVERYTHING][..], |maps| frame.kept.stale(maps));
    let areas = stale.iter().map(move |part| part.within(whole));
    let drawn: u64 = areas.clone().map(Rectangle::texels).sum();
    recording.queries.sheet.measurements.render_passes[index].kept_share = 1.0 - drawn as f64 / whole.texels() as f64;
    areas
}

fn render_pass(
    recording: &mut Recording,
    index: usize,
    target: usize,
    light: Option<u32>,
    area: Rectangle,
) -> Result<()> {
    let (planned, executable) = (&recording.plan.render_passes[index], recording.executable);
    let (bound, framebuffer) = (&executable.render_passes[index], &executable.framebuffer(index, target).commands);
    let (mut number, end) = (bound.first_pass, bound.first_pass + planned.passes().count());
    recording.commands.push(Command::BeginLabel(bound.label.clone()));
    recording.commands.extend(recording.queries.start_timing());
    for (subpass, passes) in (0..).zip(&planned.subpasses) {
        recording.commands.push(Command::StartSubpass(framebuffer.clone(), subpass, rect(area)));
        for pass in passes {
            recording.commands.push(Command::BeginLabel(executable.passes[number].label.clone()));
            Drawing::new(recording, pass, number, light, area).draw_all()?;
            recording.commands.push(Command::EndLabel);
            // The last pass's time takes in the stores.
            let is_last = number + 1 == end;
            recording.commands.extend(is_last.then(|| Command::EndRenderPass(framebuffer.clone())));
            recording.commands.extend(recording.queries.end_pass(index, number, is_last, planned.info.views()));
            number += 1;
        }
    }
    recording.commands.push(Command::EndLabel);
    Ok(())
}

/// In a frame that takes a census, copies each attachment that the render pass has stored and that can be copied.
fn copy_attachments(recording: &mut Recording, device: &Device, index: usize, target: Option<vk::Image>) -> Result<()> {
    let (plan, executable) = (recording.plan, recording.executable);
    let Some(census) = &mut recording.queries.census else { return Ok(()) };
    for (bound, info) in plan.render_passes[index].attachments.iter().zip(&plan.render_passes[index].info.attachments) {
        let attachment = &plan.attachments[bound.image.index];
        let raw = match attachment.role {
            Role::Target => target,
            _ if attachment.usage.contains(vk::ImageUsageFlags::TRANSFER_SRC) => {
                Some(*executable.images.get(bound.image, executable.frames).raw)
            }
            _ => None,
        };
        let Some(raw) = raw.filter(|_| info.store == vk::AttachmentStoreOp::STORE && info.samples == 1) else {
            continue;
        };
        let successor = plan.with_role(Role::PreviousHistory).filter(|_| attachment.role == Role::History);
        census.copy(
            device,
            Copyable { planned: bound.image, raw, layout: info.final_layout, successor },
            recording.commands,
        )?;
    }
    Ok(())
}

/// Keeps the render pass that begins at `start` on the tile of a driver that counts its draws. Empty draws are added
/// after its last one, where a pipeline and all that it needs are bound.
fn pad_draws(commands: &mut Vec<Command>, start: usize, least_draws: usize) {
    let draws = || (start..commands.len()).filter(|&index| commands[index].is_draw());
    let (Some(last), missing) = (draws().next_back(), least_draws.saturating_sub(draws().count())) else { return };
    commands.splice(last + 1..last + 1, (0..missing).map(|_| Command::Draw { vertices: 0, instances: 0..1 }));
}
