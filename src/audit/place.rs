//! Recognizes the same piece of work in different frames, and names it.

use std::{
    collections::HashMap,
    fmt,
    hash::{DefaultHasher, Hash, Hasher},
    sync::Arc,
};

use crate::description::{FrameDescription, Origin, TransferKind, Work};

pub const RENDER_PASS: &str = "render pass";

/// Equal for work that has the same name, formats and rank among its like in the frame. The images themselves do not
/// count, since programs rotate swapchain images and the targets of frames in flight.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WorkKey(u64);

impl WorkKey {
    pub fn number(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, PartialEq)]
pub struct Place {
    pub key: WorkKey,
    pub frame: u64,
    pub name: String,
    /// What sort of work it is, such as "render pass".
    pub noun: &'static str,
    pub origin: Option<Origin>,
}

impl Place {
    /// One for each of the frame's pieces of work.
    pub fn all(frame: &FrameDescription, number: u64) -> Vec<Arc<Self>> {
        let mut ranks: HashMap<u64, u32> = HashMap::new();
        let place = |work: &Work| {
            let (noun, name, origin, images): (_, &str, _, Vec<_>) = match work {
                Work::RenderPass(it) => {
                    (RENDER_PASS, &it.name, Some(it.origin), it.attachments.iter().map(|it| it.view.image).collect())
                }
                Work::Transfer(it) => {
                    let images = it.regions().filter_map(|region| Some(region.resource.image()?.image));
                    (transfer_noun(it.kind), &it.name, Some(it.origin), images.collect())
                }
                Work::Dispatch(it) => ("dispatch", &it.name, Some(it.origin), Vec::new()),
                Work::Discard(_) => ("transition from VK_IMAGE_LAYOUT_UNDEFINED", "", None, Vec::new()),
                Work::Present(_) => ("present", "", None, Vec::new()),
            };
            let formats = images.iter().map(|&it| (frame.images[it].format.format, frame.images[it].samples));
            let likeness = hash((noun, name, formats.collect::<Vec<_>>()));
            let rank = ranks.entry(likeness).and_modify(|rank| *rank += 1).or_default();
            Arc::new(Self { key: WorkKey(hash((likeness, *rank))), frame: number, name: name.into(), noun, origin })
        };
        frame.work.iter().map(place).collect()
    }

    pub fn event(&self) -> Option<u64> {
        self.origin?.event
    }
}

/// As a part of a sentence: `render pass "shadows" (event 12)`.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name.as_str() {
            "" => write!(f, "a {}", self.noun)?,
            name => write!(f, "{} \"{name}\"", self.noun)?,
        }
        self.event().map_or(Ok(()), |event| write!(f, " (event {event})"))
    }
}

fn transfer_noun(kind: TransferKind) -> &'static str {
    match kind {
        TransferKind::Copy => "copy",
        TransferKind::Blit | TransferKind::FlippingBlit => "blit",
        TransferKind::Clear => "clear",
        TransferKind::Resolve => "resolve",
    }
}

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
