//! Describes the attachments that a plan keeps for the host.

use super::executable::Executable;
use crate::{
    gpu::contract::{ImageState, KeptDepth, KeptNormals},
    plan::{Access, Extent, Image, Plan, Role, format},
};

fn state_of(image: Image) -> ImageState {
    let access = Access::by_host(image.format);
    ImageState::new(format::sampled_layout(image.format), access.stages, access.flags)
}

pub fn depth(executable: &Executable, plan: &Plan) -> Option<KeptDepth> {
    let planned @ Image { format, extent: Extent { size, samples, .. }, .. } = plan.with_role(Role::KeptDepth)?;
    let made = executable.images.get(planned, 0);
    Some(KeptDepth { image: *made.raw, view: *made.view, format, size, samples, state: state_of(planned) })
}

pub fn normals(executable: &Executable, plan: &Plan) -> Option<KeptNormals> {
    let planned @ Image { format, extent: Extent { size, samples, .. }, .. } = plan.with_role(Role::KeptNormals)?;
    let made = executable.images.get(planned, 0);
    // Every pass that draws meshes is told how the frame packs its normals.
    let packing = plan.passes().find(|pass| pass.draws_meshes())?.steps().next()?.options.normals as u32;
    Some(KeptNormals { image: *made.raw, view: *made.view, format, size, samples, state: state_of(planned), packing })
}
