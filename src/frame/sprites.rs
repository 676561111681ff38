//! The visible particles, from far to near.

use super::{inputs::Inputs, viewpoint::Viewpoint};
use crate::shaders::{Sprite, Texel};

#[derive(Default)]
pub struct Sprites(Vec<Sprite>);

impl Sprites {
    /// Appends the visible particles' records, and returns how many there are.
    pub fn write(&mut self, inputs: &Inputs, viewpoint: &Viewpoint, records: &mut Vec<Texel>) -> u32 {
        let (frustum, exposure) = (viewpoint.frustum(), inputs.config.exposure.factor());
        let groups = inputs.scene.particles.iter().filter(|_| inputs.needs.sprites);
        let visible = groups
            .flat_map(|(_, group)| &group.particles)
            .filter(|it| frustum.touches_sphere(it.position, it.radius.into()));
        self.0.clear();
        self.0.extend(visible.map(|particle| Sprite {
            position: viewpoint.in_view(particle.position).as_vec3().into(),
            radius: particle.radius,
            color: (particle.color.truncate() * exposure).extend(particle.color.w).into(),
        }));
        self.0.sort_unstable_by(|a, b| a.position[2].total_cmp(&b.position[2]));
        records.extend_from_slice(bytemuck::cast_slice(&self.0));
        self.0.len() as u32
    }
}
