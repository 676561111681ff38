//! `mergeable`: consecutive render passes that could be one pass over the tiles.
//!
//! Render passes are gathered into runs in which every pair could share a tile, so that following all of the findings
//! at once is as safe as following one.

use std::collections::BTreeSet;

use super::pass::{Pass, listed};
use crate::{
    audit::{
        access::{Action, At, cells_of},
        cells::Plane,
        fate::Fate,
        finding::Rule,
        slot::Slot,
        tally::{Candidate, Subject, Tally},
    },
    description::{RenderPassApi, Subresources, Work},
};

pub fn mergeable(passes: &[Pass], dead: &BTreeSet<At>, tally: &mut Tally) {
    let mut start = 0;
    for (index, next) in passes.iter().enumerate().skip(1) {
        let (run, previous) = (&passes[start..index], &passes[index - 1]);
        let subject = Subject { index: next.place.key.number(), ..previous.whole_subject(Rule::Mergeable) };
        if !follows_directly(previous, next) || !can_share_tiles(previous, next) {
            tally.refute(subject);
        } else if [previous, next].iter().all(|pass| !dead.contains(&pass.at))
            && run.iter().all(|earlier| can_share_tiles(earlier, next))
            && let Some(candidate) = merged(run, next)
        {
            tally.found(subject, candidate);
            continue;
        }
        start = index;
    }
}

/// Whether only discards of other images come between them.
fn follows_directly(first: &Pass, next: &Pass) -> bool {
    let is_attached = |image| first.described.attachments.iter().any(|it| it.view.image == image);
    let between = &first.frame.work[first.at.work + 1..next.at.work];
    between.iter().all(|work| matches!(work, Work::Discard(discard) if !is_attached(discard.part.image)))
}

fn can_share_tiles(first: &Pass, next: &Pass) -> bool {
    let (a, b) = (first.described, next.described);
    let drawn = |pass: &Pass| -> BTreeSet<_> {
        let attachments = pass.described.subpasses.iter().flat_map(|subpass| subpass.drawn());
        let shape =
            |at| (pass.frame.attached(pass.described, at).samples, pass.described.attachments[at].view.layers.len());
        attachments.map(shape).collect()
    };
    let depths = [a, b].into_iter().flat_map(|pass| {
        let view = |at: usize| &pass.attachments[at].view;
        let views = pass.subpasses.iter().filter_map(move |it| Some(view(it.depth_stencil?.attachment)));
        views.map(|view| (view.image, view.levels.start, view.layers.start))
    });
    let is_at_own_pixel = |part: &Subresources, slot: &Slot| {
        let view = &slot.described().view;
        (&part.levels, &part.layers) == (&view.levels, &view.layers)
            && b.subpasses.iter().all(|it| it.same_pixel_reads.contains(part) || !it.read_images().any(|it| it == part))
    };
    let reads_elsewhere = b.subpasses.iter().any(|subpass| {
        subpass.read_images().any(|part| attached(first, part).any(|slot| !is_at_own_pixel(part, slot)))
            || subpass.possible_reads.iter().any(|part| attached(first, part).next().is_some())
    });
    let mut first_reads = a.subpasses.iter().flat_map(|it| it.read_images().chain(&it.possible_reads));
    let overwrites_a_texture = first_reads.any(|part| attached(next, part).next().is_some());
    let share_memory = |x: &Slot, y: &Slot| x.image.aliases.contains(&y.image.id);

    (a.area, a.origin.queue, a.repeats, b.repeats) == (b.area, b.origin.queue, 1, 1)
        && drawn(first) == drawn(next)
        && depths.collect::<BTreeSet<_>>().len() <= 1
        && !reads_elsewhere
        && !overwrites_a_texture
        && !first.writes_memory()
        && !next.writes_memory()
        && !first.slots.iter().any(|x| next.slots.iter().any(|y| share_memory(x, y)))
}

/// The slots of `pass` that hold some of `part`.
fn attached<'p, 'a>(pass: &'p Pass<'a>, part: &'p Subresources) -> impl Iterator<Item = &'p Slot<'a>> {
    pass.slots.iter().filter(move |slot| {
        slot.described().view.image == part.image && cells_of(pass.frame, part).any(|it| it.overlaps(&slot.cells()))
    })
}

/// What it would save to run `next` in one render pass with `run`, if it reads anything that `run` stores.
fn merged(run: &[Pass], next: &Pass) -> Option<Candidate> {
    let previous = run.last()?;
    let is_link = |fate: &Fate| fate.readers.iter().any(|(at, _)| *at == next.at);
    let stores = run.iter().flat_map(|pass| pass.stores.iter().map(move |(slot, fate)| (pass, slot, fate)));
    let links: Vec<_> = stores.filter(|(_, _, fate)| is_link(fate)).collect();

    let (mut saves, mut loaded, mut sampled, mut spared) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut is_provisional = false;
    for &(pass, slot, fate) in &links {
        let is_same = |other: &&Slot| other.image.id == slot.image.id && other.cells() == slot.cells();
        let load = next.slots.iter().filter(|it| it.reads_contents()).find(is_same).map(|it| next.load(it));
        let is_of_slot = |part: &Subresources| attached(pass, part).any(|it| is_same(&it));
        let samples =
            next.samples().into_iter().filter(|(part, _)| is_of_slot(part) && slot.plane == Plane::ColorOrDepth);
        let samples: Vec<_> = samples.map(|(_, movement)| movement).collect();
        if load.is_none() && samples.is_empty() {
            continue;
        }
        let name = slot.image.name.as_str();
        loaded.extend(load.map(|_| name));
        sampled.extend(samples.first().map(|_| name));
        saves.extend(load.into_iter().chain(samples));

        let is_last_reader = fate
            .readers
            .iter()
            .all(|&(at, action)| at != pass.at && at <= next.at && matches!(action, Action::Load | Action::Sample));
        is_provisional |= is_last_reader && fate.end.is_none();
        let is_stored_again = next.stores.iter().any(|(it, _)| is_same(&it));
        if is_last_reader && fate.end.is_some() && (fate.doubt.is_none() || is_stored_again) {
            saves.push(pass.store(slot));
            spared.extend((!is_stored_again).then_some(name));
        }
    }

    let attachment = loaded.iter().chain(&sampled).next().copied()?;
    let loads = (!loaded.is_empty()).then(|| format!("loads {} again", listed(loaded.iter().copied())));
    let samples =
        (!sampled.is_empty()).then(|| format!("reads {} only at the same pixel", listed(sampled.iter().copied())));
    let uses: Vec<_> = loads.into_iter().chain(samples).collect();
    let evidence = format!("It is followed by {}, which has the same area and {}.", next.place, uses.join(", and "));
    let mut fix = fix(previous, next, !sampled.is_empty());
    if !spared.is_empty() {
        fix += &format!(" Then set the storeOp of {} to VK_ATTACHMENT_STORE_OP_DONT_CARE.", listed(spared));
    }
    let has_side_effects = run.iter().chain([next]).any(Pass::has_side_effects);
    let mut slots = run.iter().flat_map(|pass| &pass.slots);
    let doubt = slots.find_map(|slot| {
        next.timeline
            .doubt(slot.image, next.at.frame..=next.at.frame)
            .filter(|it| Some(it) != slot.image.unseen.as_ref())
    });
    let doubt =
        doubt.or_else(|| has_side_effects.then(|| "one of them has queries or writes that cannot be followed".into()));
    Some(Candidate { saves, doubt, is_provisional, ..Candidate::new(previous.place, Some(attachment), evidence, fix) })
}

fn fix(first: &Pass, next: &Pass, reads_inputs: bool) -> String {
    let drawn = |pass: &Pass<'_>, at: usize| -> Vec<Subresources> {
        pass.described.subpasses[at].drawn().map(|it| pass.described.attachments[it].view.clone()).collect()
    };
    let goes_on = drawn(first, first.described.subpasses.len() - 1) == drawn(next, 0);
    let name = &next.place.name;
    match (first.described.api, reads_inputs) {
        (RenderPassApi::Subpasses, false) if goes_on => {
            format!("Record the draws of \"{name}\" before vkCmdEndRenderPass.")
        }
        (RenderPassApi::Dynamic, false) if goes_on => format!(
            "Record the draws of \"{name}\" before vkCmdEndRendering, or join the two with \
             VK_RENDERING_SUSPENDING_BIT and VK_RENDERING_RESUMING_BIT."
        ),
        (RenderPassApi::Subpasses, false) => {
            format!("Make \"{name}\" a subpass of this render pass, with a VK_DEPENDENCY_BY_REGION_BIT dependency.")
        }
        (RenderPassApi::Dynamic, false) => {
            format!("Give one vkCmdBeginRendering the attachments of both, and record the draws of \"{name}\" in it.")
        }
        (RenderPassApi::Subpasses, true) => format!(
            "Make \"{name}\" a subpass of this render pass, with a VK_DEPENDENCY_BY_REGION_BIT dependency, and read \
             input attachments with subpassLoad."
        ),
        (RenderPassApi::Dynamic, true) => format!(
            "Record \"{name}\" in the same vkCmdBeginRendering, after a VK_DEPENDENCY_BY_REGION_BIT barrier, and \
             read with subpassLoad (VK_KHR_dynamic_rendering_local_read)."
        ),
    }
}
