//! What a pass's draws add to the [`Census`] of a frame that counts traffic.

use std::ops::Range;

use ash::vk::CullModeFlags;
use glam::DMat4;

use super::{
    census::{Census, Table},
    draws::Drawing,
    keys,
    streams::Streamed,
    variant::Variant,
};
use crate::{
    Result,
    description::counts::{DrawCounts, TouchedSource},
    frame::{Batch, PrimitiveCuller, Rasterizer, View},
    gpu::{objects::Command, resident::packed_textures},
    plan::{Fragment, Sampling, Step},
    scene::{Filter, Sampler, Wrap},
    shaders::*,
};

/// The pass's images whose reads the shaders mark, with their entries in a table. Filters read the others whole.
const MARKED_SLOTS: [(u32, u32); 3] =
    [(SLOT_SHADOWS, TOUCH_SHADOWS), (SLOT_OCCLUSION, TOUCH_OCCLUSION), (SLOT_PROBES, TOUCH_PROBES)];

impl Drawing<'_, '_> {
    fn census(&mut self) -> &mut Census {
        self.recording.queries.census.as_mut().expect("only a frame with a census comes here")
    }

    /// Gives the pass's draws a table with its own images and the environment.
    pub fn start_census(&mut self) {
        if self.recording.queries.counts_lights {
            let table = self.pass_table();
            self.push.touches = self.census().add_table(table);
        }
        if self.pass.steps().any(|step| step.options.lights != LightLoop::None) {
            let Streamed { record_bytes, light_lists: [offsets, lists], .. } = self.recording.streamed;
            let lists_count_whole = self.reads_light_lists() && !self.recording.queries.counts_lights;
            let bytes = record_bytes + if lists_count_whole { offsets.0 + lists.0 } else { 0 };
            self.census().read_lights(bytes);
        }
        if self.pass.steps().any(|step| step.fragment == Fragment::Host) {
            self.census().leave_out("the geometry and textures of what the host draws in hooks");
        }
    }

    fn reads_light_lists(&self) -> bool {
        self.pass.steps().any(|step| step.options.lights == LightLoop::Clustered)
    }

    fn pass_table(&mut self) -> Table {
        let (mut table, pass) = (Table::default(), self.pass);
        for sampled in &pass.sampled {
            let marked = MARKED_SLOTS.iter().find(|(slot, _)| *slot == sampled.slot);
            // A mask has no layers, so an image with one for each view counts whole.
            let flat = sampled.image.filter(|image| image.extent.views == 1);
            let (Some(image), Some(&(_, entry))) = (flat, marked) else { continue };
            let filter = if sampled.sampling == Sampling::Nearest { Filter::Nearest } else { Filter::Linear };
            let sampler = Sampler { wrap: [Wrap::Clamp; 2], magnify: filter, minify: filter, mipmaps: None };
            let size = [image.extent.size[0], image.extent.size[1], 1];
            table[entry as usize] = self.census().entry(TouchedSource::Image(image.index), size, 1, sampler);
        }
        let lists = [TOUCH_CLUSTER_OFFSETS, TOUCH_CLUSTER_LIGHTS].into_iter().zip(self.recording.streamed.light_lists);
        for (buffer, (bytes, element_bytes)) in lists {
            if bytes > 0 && self.reads_light_lists() {
                let source = TouchedSource::LightLists { buffer, element_bytes: element_bytes as u32 };
                let size = [(bytes / element_bytes) as u32, 1, 1];
                table[buffer as usize] = self.census().entry(source, size, 1, Sampler::default());
            }
        }
        let reads_environment = |step: &Step| step.draws_background() || step.options.ambient != AmbientModel::None;
        if let Some((texture, levels)) =
            self.recording.surroundings.counted().filter(|_| pass.steps().any(reads_environment))
        {
            let (size, sampler) = (texture.size, Sampler { wrap: [Wrap::Repeat, Wrap::Clamp], ..Sampler::default() });
            // Materials' textures have serial numbers from 1 on.
            let source = self.census().texture(0, || texture);
            table[TOUCH_ENVIRONMENT as usize] = self.census().entry(source, size, levels, sampler);
        }
        table
    }

    /// Counts the batches that `step` has drawn, and draws them again to mark the texels that they read.
    pub fn count_meshes(&mut self, step: &Step, batches: Range<usize>) -> Result<()> {
        let (frame, resident) = (self.recording.frame, self.recording.resident);
        for batch in &frame.objects.batches[batches] {
            let (mesh, material) = (resident.mesh(batch.state.mesh), resident.material(batch.state.material));
            let is_clockwise = batch.state.mirrored != frame.views[self.view].viewpoint.mirrors();
            let variant = Variant::new(step, &mesh.kind, &material.kind, is_clockwise);
            for &cull in variant.sides(step) {
                let culls = [CullModeFlags::FRONT, CullModeFlags::BACK].map(|side| cull.contains(side));
                let draw = self.count_primitives(
                    step,
                    batch,
                    &variant,
                    if is_clockwise { [culls[1], culls[0]] } else { culls },
                );
                let name = &self.recording.scene.meshes.at(batch.state.mesh).name;
                let repeats = 1 + variant.transmittance().iter().len();
                (0..repeats).for_each(|_| self.census().add_draw(batch.state.mesh, name, draw));
            }
            if self.recording.queries.counts_lights {
                self.mark_texels(step, batch, &variant)?;
            }
        }
        Ok(())
    }

    fn count_primitives(&mut self, step: &Step, batch: &Batch, variant: &Variant, culls: [bool; 2]) -> DrawCounts {
        let (frame, scene) = (self.recording.frame, self.recording.scene);
        let (view, mesh) = (&frame.views[self.view], scene.meshes.at(batch.state.mesh));
        let viewport = view.tile.map_or(self.pass.extent().size, |tile| [tile.size; 2]);
        let rasterizer = Rasterizer { viewport, is_multisampled: self.place.samples > 1, culls };
        let mut culler = PrimitiveCuller::new(&mesh.positions, &mesh.indices, mesh.topology.vertex_count(), rasterizer);
        for View { viewpoint, .. } in frame.views_drawn_with(self.view) {
            let clip_from_world = viewpoint.lens.clip_from_view() * viewpoint.view_from_origin();
            for &instance in &frame.objects.listed[batch.instances.start as usize..batch.instances.end as usize] {
                culler.add_instance(clip_from_world * DMat4::from(scene.instances.at(instance).world_from_object));
            }
        }
        if mesh.borrowed.is_some() {
            self.census().leave_out("the vertices of meshes in the host's buffers");
        }
        DrawCounts {
            mesh: None,
            sizes: variant.vertex_sizes(&self.place, step),
            index_bytes: self.recording.resident.mesh(batch.state.mesh).index_bytes(),
            instance_bytes: (batch.instances.len() * (size_of::<u32>() + size_of::<Placement>())) as u64,
            fetched: culler.fetched(),
            shaded: culler.shaded,
            primitives_in_view: culler.primitives_in_view,
            covered_pixels: culler.covered_pixels,
        }
    }

    /// The pass's table, with the elements of the batch's material that `variant` reads.
    fn material_table(&mut self, batch: &Batch, variant: &Variant) -> Table {
        let (scene, resident, mut table) = (self.recording.scene, self.recording.resident, self.pass_table());
        let elements = (0..).zip(packed_textures(scene.materials.at(batch.state.material)));
        for (element, (handle, sampler)) in elements.filter(|(element, _)| variant.reads_element(*element)) {
            let (texture, name) = (resident.textures.get(handle), &scene.textures.at(handle.index()).name);
            let Some((counted, levels)) = texture.counted(name) else {
                self.census().leave_out("the textures in the host's images");
                continue;
            };
            let (size, anisotropy) = (counted.size, resident.materials.anisotropy_of(sampler) as i32);
            let source = self.census().texture(texture.serial, || counted);
            table[element as usize] = TouchEntry { anisotropy, ..self.census().entry(source, size, levels, sampler) };
        }
        table
    }

    fn mark_texels(&mut self, step: &Step, batch: &Batch, variant: &Variant) -> Result<()> {
        let table = self.material_table(batch, variant);
        let marks_any = table.iter().any(|entry| entry.levels > 0);
        let Some(key) = keys::marking_texels(variant.key(self.place, step), self.pass).filter(|_| marks_any) else {
            return Ok(());
        };
        let (resident, touches) = (self.recording.resident, self.census().add_table(table));
        let (mesh, material) = (resident.mesh(batch.state.mesh), resident.material(batch.state.material));
        let pipeline = self.pipeline(key)?;
        self.add(Command::Pipeline(pipeline));
        self.add(Command::Set(self.place.layout, SET_MATERIAL, material.set.raw));
        self.add(Command::Push(self.place.layout, Push { data: material.factors, touches, ..self.push }));
        self.bind_mesh(mesh);
        self.add(Command::DrawIndexed { indices: mesh.index_count, instances: batch.instances.clone() });
        Ok(())
    }
}
