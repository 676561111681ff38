//! What passes between an audit and whatever records the frames, apart from the frames themselves.

use crate::description::Aspects;

/// What is known of a run as a whole.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Recorded {
    /// The device's name, or `None` if the program never used Vulkan.
    pub device: Option<String>,
    /// Its `VkDriverId`, or 0.
    pub driver_id: i32,
    pub has_lazy_memory: bool,
    /// The calls and structures that were passed over, each as a clause.
    pub not_seen: Vec<String>,
    /// How the program ended, unless it ended well.
    pub ending: Option<String>,
}

/// The discards that one finding takes to be harmless.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Trial {
    pub poisons: Vec<Poison>,
}

/// An attachment's contents, to be replaced with garbage.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Poison {
    /// The render pass, by the `site` of its origin.
    pub site: u64,
    pub attachment: usize,
    /// The id of the image.
    pub image: u64,
    pub aspects: Aspects,
    pub when: When,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum When {
    /// As the render pass begins.
    Load,
    /// As it ends.
    Store,
}

/// What became of the program's pictures in a [`Trial`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Proof {
    Proved,
    /// With what differed.
    Refuted(String),
    /// With the reason.
    Undecidable(String),
}
