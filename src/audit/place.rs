//! Recognizes the same piece of work in different frames, and names it.

use std::{
    collections::HashMap,
    fmt,
    hash::{DefaultHasher, Hash, Hasher},
    sync::Arc,
};

use crate::description::{AttachmentDescription, FrameDescription, Origin, TransferKind, Work};

pub const RENDER_PASS: &str = "render pass";

/// Equal for work that has the same name, formats and rank among its like in the frame. The images themselves do not
/// count, since programs rotate swapchain images and the targets of frames in flight. Nor do the digits of a
/// name, which may be the number of the frame, or a position that one extra render pass would shift.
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
            let stem: String = name.chars().filter(|it| !it.is_ascii_digit()).collect();
            let shape = (stem.trim() == RENDER_PASS).then(|| shape_of(frame, work));
            let likeness = hash((noun, stem, formats.collect::<Vec<_>>(), shape));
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
            name if name.starts_with(self.noun) || name.starts_with("vkCmd") => f.write_str(name)?,
            name => write!(f, "{} \"{name}\"", self.noun)?,
        }
        self.event().map_or(Ok(()), |event| write!(f, " (event {event})"))
    }
}

/// What tells render passes without names apart: the sizes of their attachments, and their operations.
fn shape_of(frame: &FrameDescription, work: &Work) -> Vec<([u32; 3], u8, u8)> {
    let Work::RenderPass(render_pass) = work else { return Vec::new() };
    let shape = |it: &AttachmentDescription| {
        (frame.images[it.view.image].size, it.operations.load as u8, it.operations.store as u8)
    };
    render_pass.attachments.iter().map(shape).collect()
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
