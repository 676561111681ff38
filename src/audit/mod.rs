//! The audit.

mod recorded;

pub use self::recorded::{Poison, Proof, Recorded, Trial, When};
