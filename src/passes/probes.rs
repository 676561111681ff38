//! Draws the six faces of each probe in a row, and filters them by roughness.

use super::{HALF_FLOAT, Setup, Shading, environment, hook};
use crate::{
    plan::{Builder, Extent, Geometry, Hook, Image, Maps, Pass, Role, Step},
    shaders::*,
};

pub fn add(plan: &mut Builder, setup: &Setup, shadows: Option<Image>) -> Image {
    let rows = |width| Extent::new([width, PROBE_FACE_SIZE * setup.scene.has.probe_slots]);
    let faces = plan.encoded_image("probe faces", HALF_FLOAT, rows(6 * PROBE_FACE_SIZE));
    let depth = setup.plain_depth(plan, "probe depth", faces.extent);
    let probes = plan.encoded_image("probes", HALF_FLOAT, rows(PROBE_FACE_SIZE + PROBE_ROUGH_SIZE));
    plan.give_role(faces, Role::Kept(Maps::Probes));
    plan.give_role(probes, Role::Kept(Maps::Probes));

    let shading = Shading { shadows, ..Shading::default() };
    let options = Options { lights: LightLoop::Clustered, ..shading.options(setup, faces) };
    let background = setup
        .scene
        .has
        .environment
        .then(|| environment::step(Options { fills_probe_face: true, ..Options::default() }));
    let pass = shading.bind(Pass::new("probe faces", [faces]).depth(depth));
    plan.alone(
        pass.draw(Geometry::ProbeMeshes, [Step::mesh(&FORWARD_FRAG, options)])
            .draw(Geometry::ProbeBackground, background),
    );
    hook::join(plan, setup, Hook::Probe);
    plan.alone(
        Pass::filter("probe filter", probes, &PROBE_FILTER_FRAG, Options::default()).sample_linear(SLOT_COLOR, faces),
    );
    probes
}
