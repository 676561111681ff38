//! Refuses a description that cannot be priced.

use super::{FrameDescription, RenderPassDescription, Resource, Subresources, VERSION, Work};
use crate::{Result, error::ensure};

impl FrameDescription {
    pub fn check(&self) -> Result<()> {
        let version = self.version;
        ensure!((1..=VERSION).contains(&version), "the frame description has version {version}; {VERSION} is known");
        self.work.iter().try_for_each(|work| match work {
            Work::RenderPass(render_pass) => self.check_render_pass(render_pass),
            Work::Transfer(it) => self.check_resources(&it.name, it.regions().map(|region| &region.resource)),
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
