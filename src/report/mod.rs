//! What a frame is made of and what it cost, as plain data that serializes to the documented JSON.
//!
//! Times and counts are measured. Bytes are a model of uncompressed traffic. What the device cannot measure is
//! `None`, never 0.

mod bandwidth;
mod compiled;
mod measured;
mod planned;
mod traffic;
mod verdicts;

pub use self::{bandwidth::*, compiled::*, measured::*, planned::*, traffic::*, verdicts::*};
