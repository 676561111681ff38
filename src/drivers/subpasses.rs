//! A run of consecutive subpasses, and what it would hold on a tile.

use std::{collections::BTreeSet, ops::Range};

use crate::description::{
    DependencyDescription, FrameDescription, ImageDescription, RenderPassDescription, SubpassDescription,
};

/// Consecutive subpasses of one render pass, which a driver might run as one pass over the tiles.
#[derive(Clone)]
pub struct Subpasses<'a> {
    pub frame: &'a FrameDescription,
    pub render_pass: &'a RenderPassDescription,
    pub range: Range<usize>,
}

/// Room in a tile.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct TileBits {
    pub per_sample: u32,
    pub per_pixel: u32,
}

impl<'a> Subpasses<'a> {
    pub fn all(frame: &'a FrameDescription, render_pass: &'a RenderPassDescription) -> Self {
        Self { frame, render_pass, range: 0..render_pass.subpasses.len() }
    }

    pub fn part(&self, range: Range<usize>) -> Self {
        Self { range, ..*self }
    }

    pub fn list(&self) -> &'a [SubpassDescription] {
        &self.render_pass.subpasses[self.range.clone()]
    }

    pub fn image(&self, attachment: usize) -> &'a ImageDescription {
        self.frame.attached(self.render_pass, attachment)
    }

    /// The attachments that `pick` finds in any of the subpasses.
    pub fn collect<I: IntoIterator<Item = usize>>(
        &self,
        pick: impl Fn(&'a SubpassDescription) -> I,
    ) -> BTreeSet<usize> {
        self.list().iter().flat_map(pick).collect()
    }

    pub fn inputs(&self) -> BTreeSet<usize> {
        self.collect(|subpass| subpass.inputs.iter().copied())
    }

    /// The colour attachments that are drawn into or read. A resolve goes straight to memory, and takes no room.
    pub fn colors_on_tile(&self) -> BTreeSet<usize> {
        let mut attachments = self.collect(|subpass| subpass.colors.iter().chain(&subpass.inputs).copied());
        attachments.retain(|&attachment| self.image(attachment).format.is_color());
        attachments
    }

    /// The dependencies that start and end among these subpasses.
    pub fn inner_dependencies(&self) -> impl Iterator<Item = &'a DependencyDescription> {
        let is_inside = |end: Option<u32>| end.is_some_and(|subpass| self.range.contains(&(subpass as usize)));
        self.render_pass.dependencies.iter().filter(move |it| is_inside(it.from) && is_inside(it.to))
    }

    pub fn bits_of(&self, attachments: impl IntoIterator<Item = usize>) -> TileBits {
        let images = attachments.into_iter().map(|attachment| self.image(attachment));
        images.fold(TileBits::default(), |sum, image| TileBits {
            per_sample: sum.per_sample + image.format.block_bits,
            per_pixel: sum.per_pixel + image.format.block_bits * image.samples,
        })
    }

    /// The room that all colour attachments take together.
    pub fn color_bits(&self) -> TileBits {
        self.bits_of(self.colors_on_tile())
    }
}
