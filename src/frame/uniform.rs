//! The values that every view of a frame shares.

use glam::Vec3;

use super::{inputs::Inputs, objects::Objects, viewpoint::Viewpoint};
use crate::{config::Ambient, shaders};

pub fn frame(inputs: &Inputs, main: &Viewpoint, objects: &Objects, history_blend: f32) -> shaders::Frame {
    let (config, exposure) = (inputs.config, inputs.config.exposure.factor());
    let (bounds, moving) = (&objects.bounds, main.area_of_bounds(&objects.moved));
    let span = main.span_of(bounds.center(), bounds.half_size());
    let mut frame = shaders::Frame {
        lift: config.lift,
        exposure,
        inverse_gamma: config.gamma.map(f32::recip),
        saturation: config.saturation,
        gain: config.gain,
        depth_span: [span.start, span.end].map(|distance| distance.clamp(main.lens.near, main.lens.far) as f32),
        history_blend,
        picture_height: inputs.shot.whole[1] as f32,
        moving_area: [moving.min.x, moving.min.y, moving.max.x, moving.max.y].map(|edge| edge as f32),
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
        let [min, max] =
            [probe.bounds.min, probe.bounds.max].map(|corner| (corner - main.eye).as_vec3().extend(0.0).into());
        (frame.probe_min[handle.index() as usize], frame.probe_max[handle.index() as usize]) = (min, max);
    }
    frame
}
