//! What every part of recording a frame reads and adds to.

use ash::vk;

use super::{executable::Executable, programs::Programs, queries::Queries, streams::Streamed, variant::Variant};
use crate::{
    Scene,
    frame::FrameData,
    gpu::{
        objects::Command,
        resident::{Resident, Surroundings},
    },
    plan::{LightSet, Plan, Reach},
};

pub struct Recording<'a> {
    pub plan: &'a Plan,
    pub executable: &'a Executable,
    pub scene: &'a Scene,
    pub surroundings: &'a Surroundings,
    pub resident: &'a Resident,
    pub frame: &'a FrameData,
    pub streamed: Streamed,
    pub programs: &'a mut Programs,
    pub queries: &'a mut Queries,
    pub commands: &'a mut Vec<Command>,
    /// Room for the pipelines of the step being drawn.
    pub variants: &'a mut Vec<(Variant, vk::Pipeline)>,
}

/// The lights that each get a run of the per-light render passes.
pub const SEPARATE_LIGHTS: LightSet = LightSet { separate: true, reach: Reach::Sun..=Reach::Bounded };
