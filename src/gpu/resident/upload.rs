//! Copies through staging memory, recorded ahead of the frame's render passes.

use ash::vk::{self, ImageLayout as Layout};

use crate::{
    Result,
    error::ensure,
    format::{FormatInfo, level_size},
    gpu::objects::{Buffer, Command, Device, DeviceImage, Kind, Retired, Transition},
    plan::Access,
};

const SMALLEST_CHUNK: usize = 1 << 16;
const LARGEST_CHUNK: usize = 1 << 28;

/// The ways in which draws read an uploaded buffer.
fn buffer_reads() -> Access {
    use vk::{AccessFlags as Flags, PipelineStageFlags as Stages};
    Access::new(Stages::VERTEX_INPUT, Flags::VERTEX_ATTRIBUTE_READ | Flags::INDEX_READ)
        | Access::new(Stages::VERTEX_SHADER | Stages::FRAGMENT_SHADER, Flags::SHADER_READ)
}

/// One frame's staging memory. It keeps the size that frames steadily need, and frees the large amount that a scene's
/// first frame needs.
#[derive(Default)]
pub struct Staging {
    chunks: Vec<Buffer>,
    /// The bytes in use in the last chunk.
    used: usize,
    /// The bytes written since the last reset.
    pub total: usize,
}

impl Staging {
    /// Makes the memory available again. Call it once the frame that used it has finished.
    pub fn reset(&mut self) {
        let kept = self.chunks.pop().filter(|chunk| chunk.size <= (16 * self.total).max(SMALLEST_CHUNK));
        self.chunks.clear();
        self.chunks.extend(kept);
        (self.used, self.total) = (0, 0);
    }

    fn write(&mut self, device: &Device, bytes: usize, fill: impl FnOnce(&mut [u8])) -> Result<(vk::Buffer, u64)> {
        if self.chunks.last().is_none_or(|chunk| self.used + bytes > chunk.size) {
            let size = (2 * self.total).clamp(SMALLEST_CHUNK, LARGEST_CHUNK).max(bytes);
            self.chunks.push(Buffer::new(device, "staging", Kind::Staging, vk::BufferUsageFlags::TRANSFER_SRC, size)?);
            self.used = 0;
        }
        let (chunk, start) = (self.chunks.last_mut().expect("one was just made"), self.used);
        fill(&mut chunk.bytes()[start..start + bytes]);
        // A copy to an image must start at a multiple of its block size. Every uploaded format's divides 16.
        self.used = (start + bytes).next_multiple_of(16);
        self.total += bytes;
        Ok((*chunk.raw, start as u64))
    }
}

/// Lists the copies of one frame, and stages their bytes.
pub struct Uploads<'a> {
    pub device: &'a Device,
    pub retired: &'a mut Retired,
    pub warnings: &'a mut Vec<String>,
    pub staging: &'a mut Staging,
    pub commands: &'a mut Vec<Command>,
    pub has_copied_buffers: bool,
}

impl Uploads<'_> {
    /// Copies `bytes` bytes, which `fill` writes, to `offset` in the buffer.
    pub fn buffer(&mut self, to: &Buffer, offset: usize, bytes: usize, fill: impl FnOnce(&mut [u8])) -> Result<()> {
        if !std::mem::replace(&mut self.has_copied_buffers, true) {
            // Earlier frames may still be reading, or copying to, the same bytes.
            self.commands.push(Command::Barrier((buffer_reads() | Access::COPY_TO).as_source(), Access::COPY_TO));
        }
        let (from, src_offset) = self.staging.write(self.device, bytes, fill)?;
        let region = vk::BufferCopy { src_offset, dst_offset: offset as u64, size: bytes as u64 };
        self.commands.push(Command::CopyBuffer(from, *to.raw, region));
        Ok(())
    }

    /// Replaces all of an image. If only its first level is given, each of the others is made from the one above.
    pub fn image(&mut self, to: &DeviceImage, levels: &[&[u8]]) -> Result<()> {
        let (image, info, given) = (*to.raw, to.info, levels.len() as u32);
        let change = |levels, from, to| {
            Command::Transition(Transition { image, aspects: vk::ImageAspectFlags::COLOR, levels, layers: 1, from, to })
        };
        let written = (Layout::TRANSFER_DST_OPTIMAL, Access::COPY_TO);
        let (read, sampled) =
            ((Layout::TRANSFER_SRC_OPTIMAL, Access::COPY_FROM), (Layout::SHADER_READ_ONLY_OPTIMAL, Access::SAMPLE));

        self.commands.push(change(0..info.levels, (Layout::UNDEFINED, Access::SAMPLE.as_source()), written));
        let format = FormatInfo::of(info.format)?;
        for (level, texels) in (0..).zip(levels) {
            // The device would read past a level that is too short.
            let (given, needed) = (texels.len() as u64, format.bytes(level_size(info.size, level)));
            ensure!(given == needed, "level {level} of an image has {given} bytes, not {needed}");
            let (buffer, offset) =
                self.staging.write(self.device, texels.len(), |bytes| bytes.copy_from_slice(texels))?;
            self.commands.push(Command::CopyToLevel { buffer, offset, image, info, level });
        }
        for level in given..info.levels {
            let above = level - 1..level;
            let done = change(above.clone(), (read.0, read.1.as_source()), sampled);
            self.commands.extend([change(above, written, read), Command::Halve { image, info, level }, done]);
        }
        self.commands.push(change(info.levels - given..info.levels, written, sampled));
        Ok(())
    }

    pub fn finish(self) {
        if self.has_copied_buffers {
            self.commands.push(Command::Barrier(Access::COPY_TO, buffer_reads()));
        }
    }
}
