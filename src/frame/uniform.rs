//! The values that every view of a frame shares.

use glam::Vec3;

use super::{Inputs, Viewpoint};
use crate::{config::Ambient, scene::Bounds, shaders};

pub fn frame(inputs: &Inputs, main: &Viewpoint, bounds: &Bounds, history_blend: f32) -> shaders::Frame {
    let (config, exposure) = (inputs.config, inputs.config.exposure.factor());
    let span = main.span_of(bounds.center(), bounds.half_size());
    let mut frame = shaders::Frame {
        lift: config.lift,
        exposure,
        inverse_gamma: config.gamma.map(f32::recip),
        saturation: config.saturation,
        gain: config.gain,
        depth_span: [span.start, span.end].map(|distance| distance.clamp(main.lens.near, main.lens.far) as f32),
        history_blend,
        stamp: inputs.shot.stamp,
        ..Default::default()
    };
    if let Some(environment) = inputs.environment {
        let terms: &[Vec3] = if config.ambient == Ambient::Cube { &environment.cube } else { &environment.harmonics };
        frame.ambient.iter_mut().zip(terms).for_each(|(slot, term)| *slot = (term * exposure).extend(0.0).into());
        frame.environment_scale = environment.scale * exposure;
    }
    for (handle, probe) in inputs.scene.probes.iter() {
        let [min, max] =
            [probe.bounds.min, probe.bounds.max].map(|corner| (corner - main.eye).as_vec3().extend(0.0).into());
        (frame.probe_min[handle.index() as usize], frame.probe_max[handle.index() as usize]) = (min, max);
    }
    frame
}
