//! Shadows, ambient light, materials, transparency and post effects, each held to a property that it must have.

mod ambient;
mod combined;
mod cost;
mod custom;
mod fields;
mod kept;
mod lean;
mod materials;
mod motion_blur;
mod particles;
mod post;
mod probes;
pub mod props;
mod shadows;
mod vignette;
