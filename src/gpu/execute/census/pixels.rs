//! Copies attachments to the CPU, where their compression is estimated.

use ash::vk;

use crate::{
    Result,
    description::counts::FrameCounts,
    format::compressed_size::{compressed_share, copied_texel_bytes},
    gpu::objects::{Buffer, Command, Device, Transition},
    plan::{Access, Image, format},
};

/// A stored, single-sampled attachment with `TRANSFER_SRC` usage. In stereo, the first view's layer stands for both.
pub struct Copyable {
    pub planned: Image,
    pub raw: vk::Image,
    /// The layout that its render pass leaves it in.
    pub layout: vk::ImageLayout,
    /// An image that will hold the same pixels in the next frame.
    pub successor: Option<Image>,
}

#[derive(Default)]
pub struct Copies(Vec<(usize, Copyable, Buffer)>);

impl Copies {
    pub fn add(
        &mut self,
        device: &Device,
        render_pass: usize,
        from: Copyable,
        commands: &mut Vec<Command>,
    ) -> Result<()> {
        // The first run of a repeated render pass stands for the others.
        if self.0.iter().any(|(known, copied, _)| (*known, copied.planned) == (render_pass, from.planned)) {
            return Ok(());
        }
        let Image { format, extent, .. } = from.planned;
        let texels = extent.size.map(|side| side as usize).iter().product::<usize>();
        let buffer = Buffer::readback(device, "counted pixels", texels * copied_texel_bytes(&format::info(format)))?;

        // The frame is not timed, so its copies may wait for everything and everything for them.
        let anything = Access::new(
            vk::PipelineStageFlags::ALL_COMMANDS,
            vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE,
        );
        let (in_use, copied) = ((from.layout, anything), (vk::ImageLayout::TRANSFER_SRC_OPTIMAL, Access::COPY_FROM));
        let (image, aspects) = (from.raw, format::all_aspects(format));
        let change = |from, to| Command::Transition(Transition { image, aspects, levels: 0..1, layers: 1, from, to });
        commands.extend([
            change(in_use, copied),
            Command::CopyToBuffer {
                image,
                aspect: format::read_aspect(format),
                size: extent.size,
                buffer: *buffer.raw,
            },
            change(copied, in_use),
            Command::Barrier(Access::COPY_TO, Access::HOST_READ),
        ]);
        self.0.push((render_pass, from, buffer));
        Ok(())
    }

    /// The frame has finished.
    pub fn estimate(self, counts: &mut FrameCounts) {
        for (render_pass, Copyable { planned, successor, .. }, mut buffer) in self.0 {
            // Mapped memory may be uncached, and the estimate reads it out of order.
            let texels = buffer.bytes().to_vec();
            let Some(share) = compressed_share(&format::info(planned.format), planned.extent.size, &texels) else {
                continue;
            };
            let images = [planned].into_iter().chain(successor);
            counts.render_passes[render_pass].compressed_shares.extend(images.map(|image| (image.index, share)));
        }
    }
}
