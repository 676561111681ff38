//! What a frame is made of and what it cost, as plain data that serializes to the documented JSON.
//!
//! Times and counts are measured. Bytes are a model of uncompressed traffic. What the device cannot measure is
//! `None`, never 0.

mod compiled;
mod measured;
mod planned;

pub use self::{compiled::*, measured::*, planned::*};
