//! Draws batches of meshes, binding only what changes from one batch to the next.

use std::ops::Range;

use ash::vk::{self, CullModeFlags};

use super::{draws::Drawing, variant::Variant};
use crate::{Error, Result, gpu::objects::Command, plan::Step, shaders::*};

/// Remembers `value`, and returns whether it differs from the last one.
fn changes<T: PartialEq + Copy>(last: &mut Option<T>, value: T) -> bool {
    last.replace(value) != Some(value)
}

impl Drawing<'_, '_> {
    pub fn meshes(&mut self, step: &Step, batches: Range<usize>) -> Result<()> {
        let (frame, resident, place) = (self.recording.frame, self.recording.resident, self.place);
        let view_mirrors = frame.views[self.view].viewpoint.mirrors();
        let (mut last_pipeline, mut last_set, mut last_material, mut last_mesh) = (None, None, None, None);
        for batch in &frame.objects.batches[batches] {
            let state = batch.state;
            let mesh = resident.meshes.by_index[state.mesh as usize].as_ref().expect("empty meshes are culled");
            let material =
                resident.materials.by_index[state.material as usize].as_ref().expect("the scene keeps it alive");
            let variant = Variant::new(step, mesh, material, state.mirrored != view_mirrors);
            if variant.is_shaded(&place) && changes(&mut last_set, material.set.raw) {
                self.add(Command::Set(place.layout, SET_MATERIAL, material.set.raw));
            }
            if variant.is_shaded(&place) && changes(&mut last_material, state.material) {
                self.add(Command::Push(place.layout, Push { data: material.factors, ..self.push }));
            }
            if changes(&mut last_mesh, state.mesh) {
                let (buffers, offsets) = mesh.streams(frame.uniform.stamp, self.recording.streamed.instances);
                self.add(Command::Vertices(buffers, offsets));
                self.add(Command::Indices(mesh.indices.0, mesh.indices.1, mesh.indices.2));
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
            if step.options.blended && variant.cull == CullModeFlags::NONE {
                // The far side of a shell goes under its near side.
                for instance in batch.instances.clone() {
                    draw(variant.culling(CullModeFlags::FRONT), instance..instance + 1)?;
                    draw(variant.culling(CullModeFlags::BACK), instance..instance + 1)?;
                }
            } else if variant.transmittance().is_some() {
                // Each pane must tint the reflections of the panes behind it.
                batch.instances.clone().try_for_each(|instance| draw(variant, instance..instance + 1))?;
            } else {
                draw(variant, batch.instances.clone())?;
            }
        }
        Ok(())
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
