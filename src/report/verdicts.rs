//! Whether GPUs keep a render pass's subpasses on the tile.

use std::fmt;

use serde::Serialize;

use super::bandwidth::Bandwidth;

/// Whether subpasses run as one pass over the tiles.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Merges {
    /// They do, as far as the rules and the driver's facts tell.
    Yes,
    /// Attachments go to memory between them.
    No,
    /// Nothing that is known settles it.
    Unknown,
}

impl fmt::Display for Merges {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Yes => "yes",
            Self::No => "no",
            Self::Unknown => "unknown",
        })
    }
}

/// What the device's own driver does with a render pass, or with the whole frame. The bytes are a model.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DriverReport {
    /// The driver's common name, such as `Turnip`.
    pub driver: String,
    /// Whether it renders into tile memory. If not, it merges nothing, and the bytes below are only a lower bound.
    pub is_tiler: bool,
    /// For a frame, the worst answer among its render passes.
    pub merges: Merges,
    /// Why, as a clause in lower case.
    pub reason: String,
    /// Where the facts about this driver come from.
    pub source: String,
    /// The bytes with the subpasses that this driver merges. Where that is unknown, they are taken to merge.
    pub bandwidth: Bandwidth,
    /// The bytes if no subpass is merged.
    pub unmerged_bandwidth: Bandwidth,
}

/// One GPU family's published rules, applied to a render pass.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TilerVerdict {
    /// The family whose rules these are.
    pub family: &'static str,
    /// The colour bits a pixel that it holds without shrinking its tiles or spilling, where that is published.
    pub budget_bits: Option<u32>,
    /// Whether all samples of a pixel fit that budget.
    pub within_budget: Option<bool>,
    /// Whether no rule is broken, with the budget held against one sample. A driver may still decline to merge.
    pub eligible: bool,
    /// [`Merges::Unknown`] if it is eligible but its samples together pass the budget, which is a pixel's.
    pub merges: Merges,
    /// The rule that is broken.
    pub reason: Option<String>,
}
