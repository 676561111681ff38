//! Copies, blits, clears and resolves outside render passes.

use super::{record::Record, resources::Resources};
use crate::{
    description::{Aspects, Region, Resource, Subresources, TransferKind},
    format::level_size,
};

/// The kind, the source and the destination of one region.
pub type Movement = (TransferKind, Option<Region>, Option<Region>);

/// Each region of a command, or `None` if the command is no transfer. A side that is not known is left out.
pub fn regions(command: Record, resources: &Resources) -> Option<Vec<Movement>> {
    let sides = Sides { command, resources };
    let each = |key, movement: &dyn Fn(Record) -> Movement| command.list(key).map(movement).collect();
    let between_images = |kind| {
        let side = |it: Record, image, level| sides.image(image, it.get(level), it.extent("extent"));
        each("p_regions", &|it| {
            (kind, side(it, "src_image", "src_subresource"), side(it, "dst_image", "dst_subresource"))
        })
    };
    let written = || sides.buffer("dst_buffer", command.u64("dst_offset"), command.u64("size"));
    Some(match command.call() {
        "vkCmdCopyImage" => between_images(TransferKind::Copy),
        "vkCmdResolveImage" => between_images(TransferKind::Resolve),
        "vkCmdBlitImage" => each("p_regions", &|it| sides.blit(it)),
        "vkCmdCopyBufferToImage" => each("p_regions", &|it| {
            let (image, buffer) = sides.image_and_buffer(it, "dst_image", "src_buffer");
            (TransferKind::Copy, buffer, image)
        }),
        "vkCmdCopyImageToBuffer" => each("p_regions", &|it| {
            let (image, buffer) = sides.image_and_buffer(it, "src_image", "dst_buffer");
            (TransferKind::Copy, image, buffer)
        }),
        "vkCmdCopyBuffer" => each("p_regions", &|it| {
            let side = |buffer, offset| sides.buffer(buffer, it.u64(offset), it.u64("size"));
            (TransferKind::Copy, side("src_buffer", "src_offset"), side("dst_buffer", "dst_offset"))
        }),
        "vkCmdClearColorImage" | "vkCmdClearDepthStencilImage" => each("p_ranges", &|it| {
            let part = resources.range(command.u64("image"), it);
            (TransferKind::Clear, None, part.map(|part| Region { resource: Resource::Image(part), extent: None }))
        }),
        "vkCmdFillBuffer" => vec![(TransferKind::Clear, None, written())],
        "vkCmdUpdateBuffer" => vec![(TransferKind::Copy, None, written())],
        _ => return None,
    })
}

/// Its methods take the keys under which the command has its images and buffers.
struct Sides<'a> {
    command: Record<'a>,
    resources: &'a Resources,
}

impl Sides<'_> {
    fn image(&self, key: &str, level: Record, extent: [u32; 3]) -> Option<Region> {
        let part = self.resources.level(self.command.u64(key), level)?;
        let whole = level_size(self.resources.describe(&part).size, part.levels.start);
        let extent = Some([0, 1, 2].map(|axis| extent[axis].min(whole[axis])));
        Some(Region { resource: Resource::Image(part), extent })
    }

    fn buffer(&self, key: &str, offset: u64, size: u64) -> Option<Region> {
        let (buffer, bytes) = self.resources.bytes(self.command.u64(key), offset, size)?;
        Some(Region { resource: Resource::Buffer { buffer, bytes }, extent: None })
    }

    fn image_and_buffer(&self, region: Record, image: &str, buffer: &str) -> (Option<Region>, Option<Region>) {
        let image = self.image(image, region.get("image_subresource"), region.extent("image_extent"));
        let bytes = image.as_ref().and_then(|it| Some(self.packed_bytes(it.resource.image()?, it.extent?)));
        (image, self.buffer(buffer, region.u64("buffer_offset"), bytes.unwrap_or(0)))
    }

    /// A copy to or from a buffer moves one aspect.
    fn packed_bytes(&self, part: &Subresources, extent: [u32; 3]) -> u64 {
        let format = self.resources.describe(part).format;
        let is_stencil = part.aspects == Aspects::Stencil || format.block_bits == 0;
        let layer = if is_stencil { extent.map(u64::from).iter().product() } else { format.bytes(extent) };
        layer * part.layers.len() as u64
    }

    fn blit(&self, region: Record) -> Movement {
        let span = |key| {
            let corner = |index| region.list(key).nth(index).map_or([0; 3], Record::position);
            [0, 1, 2].map(|axis| corner(1)[axis].saturating_sub(corner(0)[axis]))
        };
        let (from, into) = (span("src_offsets"), span("dst_offsets"));
        let flips = from.map(i32::signum) != into.map(i32::signum);
        (
            if flips { TransferKind::FlippingBlit } else { TransferKind::Blit },
            self.image("src_image", region.get("src_subresource"), from.map(i32::unsigned_abs)),
            self.image("dst_image", region.get("dst_subresource"), into.map(i32::unsigned_abs)),
        )
    }
}
