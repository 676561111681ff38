//! What GPU drivers do with a render pass, where Vulkan has no query for it.
//!
//! [`facts`] is the one table of such knowledge, keyed by `VkDriverId`. [`rules`] holds the conditions under which
//! each family keeps subpasses on the tile, and [`verdict`] applies them to a frame description. Nothing else in the
//! crate looks at which driver it runs on.

pub mod compression;
mod counters;
mod facts;
mod rules;
mod subpasses;
#[cfg(test)]
mod tests;
mod verdict;

pub use self::{
    counters::{Counter, find_memory_counters},
    facts::DriverFacts,
    rules::SAMPLE_COUNT_CHANGES,
    subpasses::Subpasses,
    verdict::{Verdict, family_verdicts},
};
