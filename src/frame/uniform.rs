//! The values that every view of a frame shares.

use glam::Vec3;

use super::{inputs::Inputs, view::View};
use crate::{config::Ambient, shaders};

pub fn frame(inputs: &Inputs, first_eye: &View, history_blend: f32) -> shaders::Frame {
    let (config, exposure) = (inputs.config, inputs.config.exposure.factor());
    let mut frame = shaders::Frame {
        lift: config.lift,
        exposure,
        inverse_gamma: config.gamma.map(f32::recip),
        saturation: config.saturation,
        gain: config.gain,
        depth_span: first_eye.uniform.depth_span,
        history_blend,
        picture_height: inputs.shot.upright_size()[1] as f32,
        moving_area: first_eye.uniform.moving_area,
        stamp: inputs.shot.stamp,
        ..Default::default()
    };
    if let Some(environment) = inputs.environment {
        let (diffuse, exposed) = (&environment.diffuse, |light: Vec3| (light * exposure).extend(0.0).into());
        let terms: &[Vec3] = if config.ambient == Ambient::Cube { &diffuse.cube } else { &diffuse.harmonics };
        frame.ambient.iter_mut().zip(terms).for_each(|(slot, &term)| *slot = exposed(term));
        (frame.ambient_floor, frame.ambient_sun) = (exposed(diffuse.floor), exposed(diffuse.sun));
        frame.towards_ambient_sun = diffuse.towards_sun.into();
        frame.environment_scale = environment.scale * exposure;
    }
    for (handle, probe) in inputs.scene.probes.iter() {
        let [min, max] = [probe.bounds.min, probe.bounds.max]
            .map(|corner| (corner - first_eye.viewpoint.eye).as_vec3().extend(0.0).into());
        (frame.probe_min[handle.index() as usize], frame.probe_max[handle.index() as usize]) = (min, max);
    }
    frame
}
