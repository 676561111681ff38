//! The traffic of one render pass's attachments and of the render targets that it samples, plain and compressed.

use std::{collections::HashSet, ops::Range};

use super::{Part, Pricing, textures::touched_bytes};
use crate::{
    config::GpuModel,
    description::{
        SubpassDescription, Subresources,
        counts::{RenderPassCounts, TouchedSource},
    },
    drivers::{Subpasses, Verdict, compression},
    ledger::bandwidth::loads_and_stores,
    report::{AttachmentCompression, Basis, Bytes, TrafficKind},
};

pub struct RenderPassImages<'a> {
    subpasses: Subpasses<'a>,
    /// The render pass's place among the frame's.
    index: usize,
    /// The subpasses of each pass over the tiles.
    groups: Vec<Range<usize>>,
    pricing: &'a Pricing<'a>,
}

fn scaled(bytes: u64, share: f64) -> u64 {
    (bytes as f64 * share).round() as u64
}

impl<'a> RenderPassImages<'a> {
    pub fn new(subpasses: Subpasses<'a>, index: usize, pricing: &'a Pricing<'a>) -> Self {
        let groups = Verdict::of(&pricing.merging_driver(), &subpasses).groups;
        Self { subpasses, index, groups, pricing }
    }

    fn counted(&self) -> Option<&RenderPassCounts> {
        self.pricing.counts.map(|counts| &counts.render_passes[self.index])
    }

    /// Each attachment's image, and its loads and stores over all repeats.
    fn moved(&self) -> impl Iterator<Item = (usize, Bytes)> {
        let render_pass = self.subpasses.render_pass;
        render_pass.attachments.iter().enumerate().map(|(index, attachment)| {
            let moved = loads_and_stores(&self.subpasses, &self.groups, index).times(render_pass.repeats);
            (attachment.view.image, Bytes::new(moved.attachment_load_bytes, moved.attachment_store_bytes))
        })
    }

    /// The compressed share of an image as this render pass writes it or as it reads it, or why there is none.
    fn share(&self, image: usize, is_written: bool) -> Result<f64, &'static str> {
        if let Some(reason) = compression::off(self.pricing.model(), &self.subpasses.frame.images[image]) {
            return Err(reason);
        }
        if self.pricing.own_driver().is_some() && self.pricing.uncompressed_images.contains(&image) {
            return Err("the driver says so");
        }
        let all = self.pricing.counts.map_or(&[][..], |counts| &counts.render_passes);
        let (earlier, rest) = all.split_at(all.len().min(self.index + usize::from(is_written)));
        // What nothing earlier wrote was written here, between subpasses, or in the frame before.
        let mut shares = earlier.iter().rev().chain(rest).flat_map(|counted| &counted.compressed_shares);
        shares.find(|(known, _)| *known == image).map(|(_, share)| *share).ok_or("its pixels could not be read")
    }

    fn compressed(&self, image: usize, bytes: Bytes) -> Bytes {
        let share = |is_written| self.share(image, is_written).unwrap_or(1.0);
        Bytes::new(scaled(bytes.read_bytes, share(false)), scaled(bytes.write_bytes, share(true)))
    }

    pub fn attachments(&self) -> Part {
        let plain: Bytes = self.moved().map(|(_, bytes)| bytes).sum();
        let compressed: Bytes = self.moved().map(|(image, bytes)| self.compressed(image, bytes)).sum();
        let without_tiles = self.counted().and_then(|counted| counted.immediate_mode_bytes);
        let Some([read, written]) = without_tiles.filter(|_| self.pricing.model() == GpuModel::Immediate) else {
            return Part { compressed, ..Part::new(TrafficKind::Attachments, Basis::Modelled, plain) };
        };
        // The samples are not counted by attachment, so the attachments' mean share stands for each.
        let share = if plain.total() > 0 { compressed.total() as f64 / plain.total() as f64 } else { 1.0 };
        let compressed = Bytes::new(scaled(read, share), scaled(written, share));
        Part { compressed, ..Part::new(TrafficKind::Attachments, Basis::Modelled, Bytes::new(read, written)) }
    }

    /// A render target counts by its touched texels where they were marked, and else whole, once for each pass over
    /// the tiles that reads it.
    pub fn targets(&self) -> Part {
        let (frame, repeats) = (self.subpasses.frame, u64::from(self.subpasses.render_pass.repeats));
        let read_in = |range: Range<usize>| -> HashSet<&Subresources> {
            let read = self.subpasses.part(range).list().iter().flat_map(SubpassDescription::read_images);
            read.filter(|part| frame.images[part.image].is_target).collect()
        };
        let (mut part, mut is_counted) = (Part::new(TrafficKind::Targets, Basis::Modelled, Bytes::default()), true);
        for target in read_in(self.subpasses.range.clone()) {
            let touched = self.counted().into_iter().flat_map(|counted| &counted.touched);
            let marked = touched.filter(|it| it.source == TouchedSource::Image(target.image));
            let marked =
                marked.filter_map(|it| Some(touched_bytes(&frame.images[target.image].format, it.levels.as_ref()?)));
            let counted = marked.reduce(|sum, bytes| sum + bytes);
            let readers = self.groups.iter().filter(|group| read_in((*group).clone()).contains(target)).count() as u64;
            let bytes = counted.unwrap_or(frame.bytes_of(target) * readers * repeats);
            is_counted &= counted.is_some();
            part.plain.bytes.read_bytes += bytes;
            part.compressed.read_bytes += self.compressed(target.image, Bytes::new(bytes, 0)).read_bytes;
        }
        if is_counted && self.counted().is_some() {
            part.plain.basis = Basis::Counted;
        }
        part
    }

    pub fn compression(&self) -> impl Iterator<Item = AttachmentCompression> {
        self.moved().filter(|(_, bytes)| bytes.write_bytes > 0).map(|(image, bytes)| AttachmentCompression {
            render_pass: self.subpasses.render_pass.name.clone(),
            attachment: self.subpasses.frame.images[image].name.clone(),
            write_bytes: bytes.write_bytes,
            share: self.share(image, true).unwrap_or(1.0),
            uncompressed_because: self.share(image, true).err().map(str::to_owned),
        })
    }
}
