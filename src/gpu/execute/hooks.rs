//! Tells the host, at each hook, what its pipelines must be like and what it draws from.

use ash::vk;

use super::programs::Programs;
use crate::{
    frame::FrameData,
    gpu::{
        contract::HookContext,
        objects::{
            Context,
            pipeline::{HostState, PUSH_RANGE, Place},
        },
    },
    plan::{ColorWrite, Extent, Hook, Pass},
    shaders::{CONSTANT_COUNT, HookVariant, PROBE_FACE_SIZE},
};

/// The part of a hook's context that lasts as long as the plan.
pub struct BoundHook {
    hook: Hook,
    place: Place,
    set_layout: vk::DescriptorSetLayout,
    variant: HookVariant,
    color_formats: Vec<vk::Format>,
    constants: [u32; CONSTANT_COUNT],
    state: HostState,
    extent: Extent,
}

/// Which outputs the host's fragment shader must have.
fn variant(hook: Hook, colors: usize, copies_depth: bool, writes_velocity: bool) -> HookVariant {
    match (hook, colors) {
        (_, 0) => HookVariant::Depth,
        (Hook::GBuffer, 3) if copies_depth => HookVariant::GbufferAndDepth,
        (Hook::GBuffer, 3) => HookVariant::Gbuffer,
        (Hook::GBuffer, _) if copies_depth => HookVariant::WideGbufferAndDepth,
        (Hook::GBuffer, _) => HookVariant::WideGbuffer,
        (Hook::Guides, 1) if writes_velocity => HookVariant::Velocity,
        (Hook::Guides, 1) => HookVariant::Glow,
        (Hook::Guides, _) => HookVariant::VelocityAndGlow,
        (Hook::Rerender, _) => HookVariant::Rerender,
        _ => HookVariant::Color,
    }
}

impl BoundHook {
    /// `None` unless the pass is a hook.
    pub fn new(pass: &Pass, place: Place, set_layout: vk::DescriptorSetLayout) -> Option<Self> {
        let (hook, step) = pass.hook()?;
        // A copy of depth is the last colour attachment.
        let copies_depth = place.subpass.outputs().any(|(_, write)| write == ColorWrite::Depth);
        let colors = &pass.colors[..pass.colors.len() - usize::from(copies_depth)];
        Some(Self {
            hook,
            place,
            set_layout,
            variant: variant(hook, colors.len(), copies_depth, step.options.writes_velocity),
            color_formats: colors.iter().map(|image| image.format).collect(),
            constants: step.options.constants(),
            state: HostState::new(place, step),
            extent: pass.extent(),
        })
    }
}

/// Calls a frame's hooks while its commands are played.
pub struct HookCalls<'a> {
    pub device: &'a Context,
    pub command_buffer: vk::CommandBuffer,
    pub programs: &'a Programs,
    pub frame: &'a FrameData,
}

impl HookCalls<'_> {
    /// Lets `draw` fill a hook for one of the frame's views.
    ///
    /// # Safety
    /// The command buffer is recording, in the hook's subpass.
    pub unsafe fn call(&self, bound: &BoundHook, view: usize, draw: &mut dyn FnMut(&HookContext)) {
        let context = self.context(bound, view);
        // SAFETY: as the caller promises.
        unsafe { bound.place.subpass.with_host_locations(self.device, self.command_buffer, || draw(&context)) }
    }

    fn context<'a>(&self, bound: &'a BoundHook, view: usize) -> HookContext<'a> {
        let (hook, seen) = (bound.hook, &self.frame.views[view]);
        let second = &self.frame.views[view + bound.extent.views as usize - 1].viewpoint;
        let (render_pass, subpass, rendering) = bound.place.subpass.for_host();
        HookContext {
            hook,
            command_buffer: self.command_buffer,
            generation: self.programs.hook_generation(hook),
            render_pass,
            subpass,
            rendering,
            samples: vk::SampleCountFlags::from_raw(bound.place.samples),
            color_formats: &bound.color_formats,
            blend_attachments: &bound.state.blends,
            depth_stencil: bound.state.depth_stencil,
            rasterization: bound.state.rasterization,
            size: seen.tile.map_or(bound.extent.size, |tile| [tile.size; 2]),
            pipeline_layout: bound.place.layout,
            set_layouts: [**self.programs.frame_sets.layout.raw, bound.set_layout],
            push_constants: PUSH_RANGE,
            constants: &bound.constants,
            variant: bound.variant as u32,
            view_from_world: seen.viewpoint.view_from_origin(),
            clip_from_view: seen.viewpoint.lens.clip_from_view().as_mat4(),
            view_mask: bound.extent.view_mask(),
            second_view_from_world: second.view_from_origin(),
            second_clip_from_view: second.lens.clip_from_view().as_mat4(),
            // Each probe's faces are one row of tiles.
            probe: seen.tile.filter(|_| hook == Hook::Probe).map(|tile| tile.origin[1] / PROBE_FACE_SIZE),
        }
    }
}
