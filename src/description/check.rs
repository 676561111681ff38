//! Refuses a description that cannot be priced.

use super::{FrameDescription, ImageDescription, RenderPassDescription, Resource, Subresources, VERSION, Work};
use crate::{Result, error::ensure};

/// The most samples of an image or a render area, and the most bytes of a buffer. It keeps sums of bytes in 64 bits.
const MOST_ELEMENTS: u64 = 1 << 42;

fn is_bounded(factors: impl IntoIterator<Item = u32>) -> bool {
    factors.into_iter().fold(1, |product: u64, factor| product.saturating_mul(factor.max(1).into())) <= MOST_ELEMENTS
}

impl FrameDescription {
    pub fn check(&self) -> Result<()> {
        let version = self.version;
        ensure!((1..=VERSION).contains(&version), "the frame description has version {version}; {VERSION} is known");
        for ImageDescription { name, size, layers, levels, samples, .. } in &self.images {
            let is_possible = is_bounded(size.iter().chain([layers, samples]).copied()) && *levels <= u32::BITS;
            ensure!(is_possible, "the image {name:?} is larger than any device allows");
        }
        ensure!(self.buffers.iter().all(|it| it.bytes <= MOST_ELEMENTS), "a buffer is larger than any device allows");
        self.work.iter().try_for_each(|work| match work {
            Work::RenderPass(render_pass) => self.check_render_pass(render_pass),
            Work::Transfer(it) => {
                self.check_resources(&it.name, it.regions().map(|region| &region.resource))?;
                let are_possible = it
                    .regions()
                    .filter_map(|it| Some((it.extent?, it.resource.image()?)))
                    .all(|(extent, part)| self.is_bounded(&extent, part));
                ensure!(are_possible, "{:?} moves more than any device allows", it.name);
                Ok(())
            }
            Work::Dispatch(it) => {
                it.possible_reads.iter().try_for_each(|part| self.check_subresources(&it.name, part))?;
                self.check_resources(&it.name, it.reads.iter().chain(&it.writes))
            }
            Work::Discard(it) => self.check_subresources("a discard", &it.part),
            Work::Present(part) => self.check_subresources("a present", part),
        })
    }

    fn check_render_pass(&self, render_pass: &RenderPassDescription) -> Result<()> {
        let RenderPassDescription { name, attachments, subpasses, dependencies, merge_feedback, .. } = render_pass;
        ensure!(!subpasses.is_empty(), "the render pass {name:?} has no subpass");
        attachments.iter().try_for_each(|attachment| self.check_subresources(name, &attachment.view))?;
        let [width, height] = render_pass.area.size;
        let is_possible = attachments.iter().all(|it| self.is_bounded(&[width, height, render_pass.repeats], &it.view));
        ensure!(is_possible, "the render area of {name:?} is larger than any device allows");
        for subpass in subpasses {
            let are_known = subpass.attachments().all(|attachment| attachment < attachments.len());
            ensure!(are_known, "a subpass of {name:?} uses an attachment that the render pass lacks");
            self.check_resources(name, subpass.reads.iter().chain(&subpass.writes))?;
            let mut parts = subpass.same_pixel_reads.iter().chain(&subpass.possible_reads);
            parts.try_for_each(|part| self.check_subresources(name, part))?;
        }
        let ends = dependencies.iter().flat_map(|it| [it.from, it.to]).flatten().map(|subpass| subpass as usize);
        let unmerged = merge_feedback.iter().flat_map(|it| &it.unmerged).map(|(subpass, _)| *subpass);
        ensure!(ends.chain(unmerged).all(|it| it < subpasses.len()), "{name:?} names a subpass that it lacks");
        Ok(())
    }

    fn is_bounded(&self, extent: &[u32; 3], part: &Subresources) -> bool {
        is_bounded(extent.iter().copied().chain([part.layers.end, self.images[part.image].samples]))
    }

    fn check_resources<'a>(&self, user: &str, mut resources: impl Iterator<Item = &'a Resource>) -> Result<()> {
        resources.try_for_each(|resource| match resource {
            Resource::Image(part) => self.check_subresources(user, part),
            Resource::Buffer { buffer, bytes } => {
                let is_inside = self.buffers.get(*buffer).is_some_and(|buffer| bytes.end <= buffer.bytes);
                ensure!(is_inside, "{user:?} uses bytes that buffer {buffer} does not have");
                Ok(())
            }
        })
    }

    fn check_subresources(&self, user: &str, Subresources { image, levels, layers, .. }: &Subresources) -> Result<()> {
        let is_inside = self.images.get(*image).is_some_and(|it| levels.end <= it.levels && layers.end <= it.layers);
        ensure!(is_inside, "{user:?} uses levels or layers that image {image} does not have");
        Ok(())
    }
}
