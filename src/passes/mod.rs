//! The passes that techniques are made of. Each file declares one pass: its attachments, shaders and state.

pub mod bilateral;
pub mod combine;
pub mod convert;
pub mod custom;
pub mod depth;
pub mod downsample;
pub mod edge_filter;
pub mod edges;
pub mod environment;
pub mod forward;
pub mod gbuffer;
pub mod glow;
pub mod guides;
pub mod hook;
pub mod lighting;
pub mod material;
pub mod motion_blur;
pub mod normals;
pub mod particles;
pub mod probes;
pub mod rerender;
mod scene_traits;
mod setup;
mod shading;
pub mod shadows;
pub mod show;
pub mod ssao;
pub mod sums;
pub mod temporal;
pub mod tonemap;

pub use self::{
    scene_traits::SceneTraits,
    setup::{HALF_FLOAT, Setup, Target},
    shading::Shading,
};
