//! The model of the bytes that a render pass moves between the tile and memory, uncompressed.

use std::{collections::HashSet, ops::Range};

use crate::{
    description::{LoadOp, Operations, StoreOp, SubpassDescription},
    drivers::Subpasses,
    report::Bandwidth,
};

/// The bytes of a render pass, repeats included, where each of `groups` is one pass over the tiles.
pub fn bandwidth(subpasses: &Subpasses, groups: &[Range<usize>]) -> Bandwidth {
    let attachments = 0..subpasses.render_pass.attachments.len();
    let textures = groups.iter().map(|group| texture_reads(&subpasses.part(group.clone())));
    let once: Bandwidth = attachments.map(|it| loads_and_stores(subpasses, groups, it)).chain(textures).sum();
    once.times(subpasses.render_pass.repeats)
}

/// Each render target that the subpasses read as a texture counts whole, once.
fn texture_reads(subpasses: &Subpasses) -> Bandwidth {
    let read: HashSet<_> = subpasses.list().iter().flat_map(SubpassDescription::read_images).collect();
    let targets = read.into_iter().filter(|part| subpasses.frame.images[part.image].is_target);
    let sampled_target_bytes = targets.map(|part| subpasses.frame.bytes_of(part)).sum();
    Bandwidth { sampled_target_bytes, ..Default::default() }
}

/// What one attachment moves in one run of the render pass. Depth and stencil each have their own operations.
pub fn loads_and_stores(subpasses: &Subpasses, groups: &[Range<usize>], attachment: usize) -> Bandwidth {
    let (render_pass, image) = (subpasses.render_pass, subpasses.image(attachment));
    let described = &render_pass.attachments[attachment];
    let samples = render_pass.samples_in(attachment, image);

    let aspect = |bits: u32, operations, usage_in: &dyn Fn(&SubpassDescription) -> Usage| {
        let usage_of = |group: &Range<usize>| render_pass.subpasses[group.clone()].iter().map(usage_in).max();
        let (loads, stores) = count_operations(operations, groups.iter().filter_map(usage_of));
        let bytes = samples * u64::from(bits / 8);
        Bandwidth { attachment_load_bytes: loads * bytes, attachment_store_bytes: stores * bytes, ..Default::default() }
    };
    let color_or_depth = aspect(image.format.block_bits, described.operations, &|subpass| {
        Usage::new(subpass.attachments().any(|it| it == attachment), subpass.writes_to(attachment))
    });
    let stencil = described.stencil_operations.map(|operations| {
        aspect(image.format.stencil_bits, operations, &|subpass| {
            let depth = subpass.depth_stencil.filter(|depth| depth.attachment == attachment).unwrap_or_default();
            Usage::new(depth.tests_stencil, depth.writes_stencil)
        })
    });
    [color_or_depth].into_iter().chain(stencil).sum()
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Usage {
    Unused,
    Read,
    Written,
}

impl Usage {
    fn new(is_used: bool, is_written: bool) -> Self {
        match (is_used, is_written) {
            (_, true) => Self::Written,
            (true, false) => Self::Read,
            (false, false) => Self::Unused,
        }
    }
}

/// How often an aspect is loaded and stored, given its usage in each pass over the tiles. Every pass after the first
/// that uses it must load it, and every pass that changes it must store it if anything follows.
fn count_operations(Operations { load, store }: Operations, usages: impl Iterator<Item = Usage>) -> (u64, u64) {
    let usages: Vec<_> = usages.filter(|usage| *usage != Usage::Unused).collect();
    let (is_loaded, is_stored) = (load == LoadOp::Load, store == StoreOp::Store);
    let must_store = |&(index, usage): &(usize, &Usage)| {
        let is_changed = *usage == Usage::Written || index == 0 && load == LoadOp::Clear;
        is_changed && (is_stored || index + 1 < usages.len())
    };
    let stores = usages.iter().enumerate().filter(must_store).count().max(is_stored.into());
    (u64::from(is_loaded) + usages.len().saturating_sub(1) as u64, stores as u64)
}
