//! The conditions under which each GPU family keeps consecutive subpasses on the tile.
//!
//! A rule returns the reason why the subpasses cannot be merged, or `None` if it has no objection. The sources are
//! named with the drivers that follow the rules, in [`super::facts`].

use std::collections::BTreeSet;

use ash::vk::AccessFlags2;

use super::subpasses::{Subpasses, TileBits};
use crate::description::{RenderPassApi, StoreOp, SubpassDescription};

pub type Rule = fn(&Subpasses) -> Option<String>;

#[derive(Debug, Clone, Copy)]
pub struct Rules {
    pub conditions: &'static [Rule],
    /// The colour bits that a pixel may take, for each generation of the family from the smallest up.
    pub budgets: &'static [u32],
    /// What counts against the budget.
    pub storage: fn(&Subpasses) -> TileBits,
}

const MALI_ATTACHMENTS: usize = 8;

const fn without_budget(conditions: &'static [Rule]) -> Rules {
    Rules { conditions, budgets: &[], storage: |subpasses| subpasses.color_bits() }
}

pub const BY_REGION: Rules = without_budget(&[dependencies_are_by_region]);

pub const MALI: Rules = Rules {
    budgets: &[128, 256],
    ..without_budget(&[dependencies_are_by_region, one_sample_count, one_depth_attachment, few_enough_attachments])
};

pub const ADRENO: Rules = without_budget(&[dependencies_are_by_region, no_shader_access, resolves_are_final]);

pub const POWERVR: Rules = Rules {
    conditions: &[dependencies_are_by_region, no_stencil_format_as_input, one_sample_count, resolves_are_final],
    budgets: &[128, 256],
    storage: powervr_storage,
};

pub const MESA_POWERVR: Rules = Rules {
    conditions: &[
        dependencies_are_by_region,
        no_stencil_format_as_input,
        one_sample_count,
        resolves_are_final,
        no_multisampled_input,
    ],
    ..POWERVR
};

pub const V3DV: Rules = without_budget(&[same_attachments]);

fn dependencies_are_by_region(subpasses: &Subpasses) -> Option<String> {
    let is_broken = subpasses.inner_dependencies().any(|dependency| !dependency.by_region);
    is_broken.then(|| "a dependency between subpasses is not by region".into())
}

fn one_sample_count(subpasses: &Subpasses) -> Option<String> {
    let drawn = subpasses.collect(|subpass| subpass.drawn());
    let counts: BTreeSet<_> = drawn.into_iter().map(|attachment| subpasses.image(attachment).samples).collect();
    (counts.len() > 1).then(|| SAMPLE_COUNT_CHANGES.into())
}

/// A program that can avoid this says how, after these words.
pub const SAMPLE_COUNT_CHANGES: &str = "the sample count changes between subpasses";

fn one_depth_attachment(subpasses: &Subpasses) -> Option<String> {
    let depths = subpasses.collect(|subpass| subpass.depth_stencil.map(|depth| depth.attachment));
    (depths.len() > 1).then(|| "the depth attachment changes between subpasses".into())
}

fn few_enough_attachments(subpasses: &Subpasses) -> Option<String> {
    let count = subpasses.colors_on_tile().len();
    (count > MALI_ATTACHMENTS).then(|| format!("{count} colour and input attachments are over {MALI_ATTACHMENTS}"))
}

fn no_shader_access(subpasses: &Subpasses) -> Option<String> {
    let shader_access = AccessFlags2::SHADER_READ
        | AccessFlags2::SHADER_WRITE
        | AccessFlags2::SHADER_SAMPLED_READ
        | AccessFlags2::SHADER_STORAGE_READ
        | AccessFlags2::SHADER_STORAGE_WRITE;
    let mut accesses = subpasses.inner_dependencies().map(|it| it.source.access | it.destination.access);
    let is_broken = accesses.any(|access| shader_access.intersects(AccessFlags2::from_raw(access)));
    is_broken.then(|| "a dependency has a shader access".into())
}

fn resolves_are_final(subpasses: &Subpasses) -> Option<String> {
    let list = subpasses.list();
    let users = |attachment| list.iter().filter(|subpass| subpass.attachments().any(|it| it == attachment)).count();
    let is_broken = list.iter().flat_map(|subpass| &subpass.resolves).any(|resolve| users(resolve.into) > 1);
    is_broken.then(|| "a resolve attachment is used in another subpass".into())
}

/// The inputs that an earlier one of the subpasses draws into, and that would therefore be read from the tile.
fn inputs_on_tile(subpasses: &Subpasses) -> BTreeSet<usize> {
    let list = subpasses.list();
    let is_drawn_before = |at: usize, input| list[..at].iter().flat_map(|it| it.drawn()).any(|it| it == input);
    let inputs = list.iter().enumerate().flat_map(|(at, it)| it.inputs.iter().map(move |&input| (at, input)));
    inputs.filter(|&(at, input)| is_drawn_before(at, input)).map(|(_, input)| input).collect()
}

fn no_stencil_format_as_input(subpasses: &Subpasses) -> Option<String> {
    let is_broken = inputs_on_tile(subpasses).into_iter().any(|input| subpasses.image(input).format.has_stencil());
    is_broken.then(|| "a depth format with stencil is an input attachment".into())
}

fn no_multisampled_input(subpasses: &Subpasses) -> Option<String> {
    let is_broken = inputs_on_tile(subpasses).into_iter().any(|input| subpasses.image(input).samples > 1);
    is_broken.then(|| "an input attachment is multisampled".into())
}

fn same_attachments(subpasses: &Subpasses) -> Option<String> {
    let continues = subpasses
        .list()
        .windows(2)
        .all(|pair| pair[0].drawn().eq(pair[1].drawn()) && pair.iter().all(|subpass| subpass.resolves.is_empty()));
    (!continues).then(|| "it merges only subpasses that draw into the same attachments and resolve none".into())
}

/// PowerVR's shaders cannot read the depth buffer, so depth that is an input is copied into colour storage. An
/// attachment gives its room back after its last subpass, except under dynamic rendering, where it stays bound.
fn powervr_storage(subpasses: &Subpasses) -> TileBits {
    let held = &subpasses.colors_on_tile() | &subpasses.inputs();
    if subpasses.render_pass.api == RenderPassApi::Dynamic {
        return subpasses.bits_of(held);
    }
    let list = subpasses.list();
    let live_bits = |at: usize| {
        let is_live = |&attachment: &usize| {
            let is_needed =
                |it: &SubpassDescription| it.colors.contains(&attachment) || it.inputs.contains(&attachment);
            let has_begun = list[..=at].iter().any(|it| it.attachments().any(|other| other == attachment));
            let is_stored = subpasses.render_pass.attachments[attachment].operations.store == StoreOp::Store
                && subpasses.image(attachment).format.is_color();
            has_begun && (is_stored || list[at..].iter().any(is_needed))
        };
        subpasses.bits_of(held.iter().copied().filter(is_live))
    };
    (0..list.len()).map(live_bits).max().unwrap_or_default()
}
