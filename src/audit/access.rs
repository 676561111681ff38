//! Turns each piece of work into a list of what it does to images, in order.

use super::{
    cells::{Cells, Plane},
    slot::Slot,
};
use crate::{
    description::{
        DiscardCause, FrameDescription, LoadOp, Region, RenderArea, RenderPassDescription, Resource, StoreOp,
        Subresources, TransferKind, Work,
    },
    format::level_size,
};

/// Where a piece of work is in the run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct At {
    pub frame: u64,
    pub work: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Load,
    /// A shader reads it.
    Sample,
    /// A shader may read it.
    MaybeSample,
    /// A render pass neither loads nor clears it, and yet stores it.
    Keep,
    TransferFrom,
    Present,
    /// A render pass starts without the old contents.
    Replace,
    Store,
    /// A clear command fills it.
    Clear,
    /// Another transfer fills it.
    TransferInto,
    /// Some texels may change, and the others stay.
    Modify,
    DontStore,
    Discard(DiscardCause),
}

impl Action {
    pub fn is_read(self) -> bool {
        matches!(self, Self::Load | Self::Sample | Self::Keep | Self::TransferFrom | Self::Present)
    }

    /// Whether nothing of the old contents is left afterwards.
    pub fn ends_contents(self) -> bool {
        !self.is_read() && !matches!(self, Self::MaybeSample | Self::Modify)
    }

    pub fn is_discard(self) -> bool {
        matches!(self, Self::DontStore | Self::Discard(_))
    }

    /// Whether it needs the image to have memory.
    pub fn uses_memory(self) -> bool {
        self != Self::Replace && !self.is_discard()
    }
}

#[derive(Debug, Clone)]
pub struct Access {
    pub at: At,
    /// The index of the image in its frame.
    pub image: usize,
    pub cells: Cells,
    /// `None` for all texels, and where they are not known.
    pub area: Option<RenderArea>,
    pub action: Action,
}

pub fn accesses(frame: &FrameDescription, at: At) -> Vec<Access> {
    let mut list = List { frame, at, accesses: Vec::new() };
    match &frame.work[at.work] {
        Work::RenderPass(render_pass) => list.render_pass(render_pass),
        Work::Transfer(transfer) => {
            list.add(transfer.from.iter().filter_map(|region| region.resource.image()), Action::TransferFrom);
            if let Some(region) = &transfer.into {
                let action = match transfer.kind {
                    _ if !is_whole(frame, region) => Action::Modify,
                    TransferKind::Clear => Action::Clear,
                    _ => Action::TransferInto,
                };
                list.add(region.resource.image(), action);
            }
        }
        Work::Dispatch(dispatch) => list.shaders(&dispatch.reads, &dispatch.possible_reads, &dispatch.writes),
        Work::Discard(discard) => list.add([&discard.part], Action::Discard(discard.cause)),
        Work::Present(part) => list.add([part], Action::Present),
    }
    list.accesses
}

/// Whether one side of a transfer is all of an image's mip levels that it names.
pub fn is_whole(frame: &FrameDescription, region: &Region) -> bool {
    region.resource.image().is_some_and(|part| {
        region.extent.is_none_or(|extent| extent == level_size(frame.images[part.image].size, part.levels.start))
    })
}

pub fn cells_of(frame: &FrameDescription, part: &Subresources) -> impl Iterator<Item = Cells> {
    let planes = Plane::all_of(frame.images[part.image].format, part.aspects);
    planes.map(|plane| Cells { plane, levels: part.levels.clone(), layers: part.layers.clone() })
}

struct List<'a> {
    frame: &'a FrameDescription,
    at: At,
    accesses: Vec<Access>,
}

impl List<'_> {
    fn add<'p>(&mut self, parts: impl IntoIterator<Item = &'p Subresources>, action: Action) {
        for part in parts {
            let access = |cells| Access { at: self.at, image: part.image, cells, area: None, action };
            self.accesses.extend(cells_of(self.frame, part).map(access));
        }
    }

    fn add_slot(&mut self, slot: &Slot, action: Action) {
        let image = slot.described().view.image;
        self.accesses.push(Access { at: self.at, image, cells: slot.cells(), area: slot.area(), action });
    }

    /// The writes come first, since a shader may read back what it has just written.
    fn shaders(&mut self, reads: &[Resource], possible_reads: &[Subresources], writes: &[Resource]) {
        self.add(writes.iter().filter_map(Resource::image), Action::Modify);
        self.add(reads.iter().filter_map(Resource::image), Action::Sample);
        self.add(possible_reads, Action::MaybeSample);
    }

    fn render_pass(&mut self, render_pass: &RenderPassDescription) {
        let slots: Vec<_> = Slot::all(self.frame, render_pass).collect();
        for slot in &slots {
            match slot.operations.load {
                _ if slot.reads_contents() => self.add_slot(slot, Action::Load),
                LoadOp::None if slot.is_stored() => self.add_slot(slot, Action::Keep),
                LoadOp::None => {}
                _ => self.add_slot(slot, Action::Replace),
            }
        }
        for subpass in &render_pass.subpasses {
            self.shaders(&subpass.reads, &subpass.possible_reads, &subpass.writes);
        }
        for slot in &slots {
            match slot.operations.store {
                StoreOp::Store => self.add_slot(slot, Action::Store),
                StoreOp::DontCare => self.add_slot(slot, Action::DontStore),
                StoreOp::None => {}
            }
        }
    }
}
