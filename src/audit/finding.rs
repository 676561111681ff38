//! What an audit tells its user.

use serde::{Deserialize, Serialize};

use super::recorded::{Proof, Trial};

/// Where two rules would save the same bytes, the earlier rule gets them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    UndefinedRead,
    DeadPass,
    UnreadStore,
    NeedlessLoad,
    SeparateClear,
    SeparateResolve,
    NeedlessCopy,
    Mergeable,
    NotTransient,
    CompressionOff,
    OverBudget,
    NotMerged,
}

/// From the least grave up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Note,
    Waste,
    Hazard,
}

#[derive(Debug, Clone, Serialize)]
pub struct Finding {
    pub rule: &'static str,
    pub severity: Severity,
    pub render_pass: String,
    pub attachment: Option<String>,
    /// The uncompressed reads and writes that the fix removes from a frame. No other finding has the same bytes.
    pub saves_bytes: u64,
    pub evidence: String,
    pub fix: String,
    /// Why it may be wrong, which makes it a note.
    pub unsure: Option<String>,
    /// The number of frames in which it was found.
    pub frames: u64,
    /// RenderDoc's event number.
    pub event: Option<u64>,
    /// The index of its work in the graph, or `None` if the median frame lacks that work.
    pub node: Option<usize>,
    /// The index of its attachment among the graph's images.
    pub image: Option<usize>,
    /// `proved`, `refuted` or `undecidable`, after a trial.
    pub proof: Option<&'static str>,
    pub proof_reason: Option<String>,
    /// It has no poisons if the fix discards nothing.
    #[serde(skip)]
    pub trial: Trial,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Self::UndefinedRead => "undefined-read",
            Self::DeadPass => "dead-pass",
            Self::UnreadStore => "unread-store",
            Self::NeedlessLoad => "needless-load",
            Self::SeparateClear => "separate-clear",
            Self::SeparateResolve => "separate-resolve",
            Self::NeedlessCopy => "needless-copy",
            Self::Mergeable => "mergeable",
            Self::NotTransient => "not-transient",
            Self::CompressionOff => "compression-off",
            Self::OverBudget => "over-budget",
            Self::NotMerged => "not-merged",
        }
    }

    /// The severity of a finding that is not in doubt.
    pub fn severity(self) -> Severity {
        match self {
            Self::UndefinedRead => Severity::Hazard,
            Self::CompressionOff | Self::OverBudget | Self::NotMerged => Severity::Note,
            _ => Severity::Waste,
        }
    }
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Waste => "waste",
            Self::Hazard => "hazard",
        }
    }
}

impl Finding {
    /// Takes in the result of its trial. A refuted finding becomes a note that saves nothing.
    pub fn settle(&mut self, proof: Proof) {
        let (verdict, reason) = match proof {
            Proof::Proved => ("proved", None),
            Proof::Undecidable(reason) => ("undecidable", Some(reason)),
            Proof::Refuted(reason) => {
                (self.severity, self.saves_bytes) = (Severity::Note, 0);
                self.fix = "Change nothing: the program's pictures depend on these contents.".into();
                ("refuted", Some(reason))
            }
        };
        (self.proof, self.proof_reason) = (Some(verdict), reason);
    }
}
