//! The visible particles, from far to near.

use super::{eyes::Eyes, inputs::Inputs, viewpoint::Viewpoint};
use crate::shaders::{Sprite, Texel};

#[derive(Default)]
pub struct Sprites(Vec<Sprite>);

impl Sprites {
    /// Appends the records of the particles that any eye sees, for the eye at `viewpoint`, and returns how many there are.
    pub fn write(&mut self, inputs: &Inputs, viewpoint: &Viewpoint, eyes: &Eyes, records: &mut Vec<Texel>) -> u32 {
        let (is_seen, exposure) = (eyes.sphere_test(), inputs.config.exposure.factor());
        let groups = inputs.scene.particles.iter().filter(|_| inputs.needs.sprites);
        let visible =
            groups.flat_map(|(_, group)| &group.particles).filter(|it| is_seen(it.position, it.radius.into()));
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
