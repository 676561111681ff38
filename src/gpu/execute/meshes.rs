//! Draws batches of meshes, binding only what changes from one batch to the next.

use std::ops::Range;

use ash::vk;

use super::{draws::Drawing, variant::Variant};
use crate::{
    Error, Result,
    gpu::{objects::Command, resident::ResidentMesh},
    plan::Step,
    shaders::*,
};

/// Remembers `value`, and returns whether it differs from the last one.
fn changes<T: PartialEq + Copy>(last: &mut Option<T>, value: T) -> bool {
    last.replace(value) != Some(value)
}

impl Drawing<'_, '_> {
    pub fn meshes(&mut self, step: &Step, batches: Range<usize>) -> Result<()> {
        if self.takes_census {
            return self.count_meshes(step, batches);
        }
        let (frame, resident, place) = (self.recording.frame, self.recording.resident, self.place);
        let view_mirrors = frame.views[self.view].viewpoint.mirrors();
        let (mut last_pipeline, mut last_set, mut last_material, mut last_mesh) = (None, None, None, None);
        for batch in &frame.objects.batches[batches] {
            let state = batch.state;
            let (mesh, material) = (resident.mesh(state.mesh), resident.material(state.material));
            let variant = Variant::new(step, &mesh.kind, &material.kind, state.mirrored != view_mirrors);
            if variant.is_shaded(&place) && changes(&mut last_set, material.set.raw) {
                self.add(Command::Set(place.layout, SET_MATERIAL, material.set.raw));
            }
            if variant.is_shaded(&place) && changes(&mut last_material, state.material) {
                self.add(Command::Push(place.layout, Push { data: material.factors, ..self.push }));
            }
            if changes(&mut last_mesh, state.mesh) {
                self.bind_mesh(mesh);
            }
            let mut draw = |variant: Variant, instances: Range<u32>| {
                for variant in variant.transmittance().into_iter().chain([variant]) {
                    let pipeline = self.pipeline_of(variant, step)?;
                    if changes(&mut last_pipeline, pipeline) {
                        self.add(Command::Pipeline(pipeline));
                    }
                    self.add(Command::DrawIndexed { indices: mesh.index_count, instances: instances.clone() });
                }
                Ok::<_, Error>(())
            };
            // Blended instances are drawn one by one where each takes several draws, so that they stay in order.
            if variant.sides(step).len() > 1 || variant.transmittance().is_some() {
                for instance in batch.instances.clone() {
                    variant
                        .sides(step)
                        .iter()
                        .try_for_each(|&cull| draw(variant.culling(cull), instance..instance + 1))?;
                }
            } else {
                draw(variant, batch.instances.clone())?;
            }
        }
        Ok(())
    }

    pub fn bind_mesh(&mut self, mesh: &ResidentMesh) {
        let (buffers, offsets) = mesh.streams(self.recording.frame, self.recording.streamed.instances);
        self.add(Command::Vertices(buffers, offsets));
        self.add(Command::Indices(mesh.indices.0, mesh.indices.1, mesh.indices.2));
    }

    /// A step has few variants, and comparing them is far quicker than hashing a whole key.
    fn pipeline_of(&mut self, variant: Variant, step: &Step) -> Result<vk::Pipeline> {
        if let Some((_, pipeline)) = self.recording.variants.iter().find(|(known, _)| *known == variant) {
            return Ok(*pipeline);
        }
        let pipeline = self.pipeline(variant.key(self.place, step))?;
        self.recording.variants.push((variant, pipeline));
        Ok(pipeline)
    }
}
