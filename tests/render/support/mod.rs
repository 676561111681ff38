//! What the tests share: building scenes, rendering them, and comparing pictures.

mod picture;
mod rig;
mod stage;

pub use self::{picture::*, rig::*, stage::*};
