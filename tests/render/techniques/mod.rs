//! Lighting architectures, light methods and buffer encodings.

mod apis;
mod approximate;
mod cases;
mod counts;
mod display;
mod exact;
mod gbuffers;
mod ledger;
mod light_buffers;
mod show;
mod textures;

/// Every technique, for what all must do.
pub const TECHNIQUES: [&str; 7] =
    ["deferred", "forward", "forward-multipass", "prepass", "prepass-thin", "hybrid", "inferred"];
