//! Bytes moved between the tile and memory, by kind.

use serde::Serialize;

/// A model of uncompressed memory traffic, in bytes a frame.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Bandwidth {
    /// Load operations over the render area.
    pub attachment_load_bytes: u64,
    /// Store and resolve operations over the render area.
    pub attachment_store_bytes: u64,
    /// Render targets read as textures, each whole, once for each render pass that reads it.
    pub sampled_target_bytes: u64,
}

/// One of the parts that a [`Bandwidth`] is the sum of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BandwidthKind {
    /// [`Bandwidth::attachment_load_bytes`].
    AttachmentLoads,
    /// [`Bandwidth::attachment_store_bytes`].
    AttachmentStores,
    /// [`Bandwidth::sampled_target_bytes`].
    SampledTargets,
}

impl BandwidthKind {
    /// Every kind, in the order that reports show them.
    pub const ALL: &'static [Self] = &[Self::AttachmentLoads, Self::AttachmentStores, Self::SampledTargets];

    /// Its key in JSON and its column in CSV.
    pub fn key(self) -> &'static str {
        match self {
            Self::AttachmentLoads => "attachment_load_bytes",
            Self::AttachmentStores => "attachment_store_bytes",
            Self::SampledTargets => "sampled_target_bytes",
        }
    }

    /// A word for it that follows a number of bytes, such as `loaded`.
    pub fn label(self) -> &'static str {
        match self {
            Self::AttachmentLoads => "loaded",
            Self::AttachmentStores => "stored",
            Self::SampledTargets => "sampled",
        }
    }
}

impl Bandwidth {
    /// The sum of all kinds.
    pub fn total(&self) -> u64 {
        self.kinds().map(|(_, bytes)| bytes).sum()
    }

    /// The bytes of one kind.
    pub fn get(&self, kind: BandwidthKind) -> u64 {
        let mut copy = *self;
        *copy.get_mut(kind)
    }

    /// Each kind with its bytes, in the order of [`BandwidthKind::ALL`].
    pub fn kinds(&self) -> impl Iterator<Item = (BandwidthKind, u64)> + use<> {
        let bandwidth = *self;
        BandwidthKind::ALL.iter().map(move |&kind| (kind, bandwidth.get(kind)))
    }

    pub(crate) fn times(mut self, count: u32) -> Self {
        BandwidthKind::ALL.iter().for_each(|&kind| *self.get_mut(kind) *= u64::from(count));
        self
    }

    fn get_mut(&mut self, kind: BandwidthKind) -> &mut u64 {
        match kind {
            BandwidthKind::AttachmentLoads => &mut self.attachment_load_bytes,
            BandwidthKind::AttachmentStores => &mut self.attachment_store_bytes,
            BandwidthKind::SampledTargets => &mut self.sampled_target_bytes,
        }
    }
}

impl std::iter::Sum for Bandwidth {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut sum = Self::default();
        parts.flat_map(|part| part.kinds()).for_each(|(kind, bytes)| *sum.get_mut(kind) += bytes);
        sum
    }
}
