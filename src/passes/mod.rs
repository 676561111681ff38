//! The passes that techniques are made of.
//!
//! A pass is plain data, made without a device. Its file declares all that it needs: attachments, the sampler of each
//! image that it samples, shaders with their options and parameters, and pipeline state. Synchronization, pipelines,
//! timestamps and the ledger's bytes are derived from that. Where a pass runs is for `techniques` to say.
//!
//! The private modules hold what passes share: [`Setup`] is what a frame is planned from, `formats` chooses the
//! attachments' formats, `options` translates the user's options into the shaders', and [`Shading`] carries the images
//! that are drawn before the main render pass.

pub mod bilateral;
pub mod combine;
pub mod convert;
pub mod custom;
pub mod depth;
pub mod downsample;
pub mod edge_filter;
pub mod edges;
pub mod environment;
mod formats;
pub mod forward;
pub mod gbuffer;
pub mod glow;
pub mod guides;
pub mod hook;
pub mod lighting;
pub mod material;
pub mod motion_blur;
pub mod normals;
mod options;
pub mod particles;
pub mod post;
pub mod probes;
pub mod rerender;
pub mod resolve_kept;
mod scene_traits;
mod setup;
mod shading;
pub mod shadows;
pub mod show;
pub mod ssao;
pub mod sums;
pub mod temporal;
pub mod tonemap;
pub mod vignette;

pub use self::{
    formats::{Encoded, HALF_FLOAT, PACKED_FLOAT},
    scene_traits::SceneTraits,
    setup::{Setup, Target},
    shading::Shading,
};
