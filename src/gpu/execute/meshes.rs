//! Draws batches of meshes, each with the leanest pipeline that its mesh and material allow.

use std::ops::Range;

use ash::vk::{self, CompareOp, CullModeFlags};

use super::draws::Drawing;
use crate::{
    Error, Result,
    gpu::{
        objects::{
            Command,
            pipeline::{Key, Place, VertexLayout},
        },
        resident::{ResidentMaterial, ResidentMesh},
    },
    plan::{Fragment, Reads, Step},
    shaders::*,
};

/// What a mesh and its material change in a step's pipeline.
#[derive(Clone, Copy, PartialEq)]
pub struct Variant {
    vertices: VertexLayout,
    surface: SurfaceKind,
    textures: u32,
    texture_elements: u32,
    transforms_uvs: bool,
    cull: CullModeFlags,
    clockwise: bool,
}

fn bits<const N: usize>(places: [u32; N]) -> u32 {
    places.iter().map(|place| 1 << place).sum()
}

impl Variant {
    fn new(step: &Step, mesh: &ResidentMesh, material: &ResidentMaterial, clockwise: bool) -> Self {
        // Where depth is known, the test for equal depth does the cutting.
        let is_cut = material.surface == SurfaceKind::Cutout && !step.options.depth_is_known;
        let surface =
            if is_cut || material.surface == SurfaceKind::Field { material.surface } else { SurfaceKind::Opaque };
        let (textures, attributes) = match step.reads {
            Reads::Everything => (u32::MAX, !bits([ATTRIBUTE_PREVIOUS])),
            Reads::Motion => (bits([TEXTURE_MASK]), bits([ATTRIBUTE_MATERIAL, ATTRIBUTE_PREVIOUS])),
            Reads::Coverage => (0, 0),
        };
        let for_cutting = |bits| if is_cut { bits } else { 0 };
        let textures = material.textures & (textures | for_cutting(bits([TEXTURE_BASE_COLOR, TEXTURE_MASK])));
        let attributes = attributes | for_cutting(bits([ATTRIBUTE_COLOR, ATTRIBUTE_MATERIAL]));
        let transforms_uvs = material.transforms_uvs && textures != 0;
        let is_read = |attribute| match attribute {
            ATTRIBUTE_POSITION | ATTRIBUTE_INSTANCE => true,
            ATTRIBUTE_UV0 => textures != 0,
            ATTRIBUTE_UV1 => transforms_uvs,
            ATTRIBUTE_TANGENT => textures & bits([TEXTURE_NORMAL]) != 0,
            _ => attributes & bits([attribute]) != 0,
        };
        let cull = match surface {
            // The eye may be inside a field's cube.
            SurfaceKind::Field => CullModeFlags::FRONT,
            // A wall of one side must stop light from either.
            _ if material.double_sided || step.depth_bias => CullModeFlags::NONE,
            _ => CullModeFlags::BACK,
        };
        let vertices = std::array::from_fn(|attribute| mesh.layout[attribute].filter(|_| is_read(attribute as u32)));
        let texture_elements = material.texture_elements(textures);
        Self { vertices, surface, textures, texture_elements, transforms_uvs, cull, clockwise }
    }

    fn is_shaded(&self, place: &Place) -> bool {
        place.colors > 0 || self.surface != SurfaceKind::Opaque
    }

    fn key(&self, place: Place, step: &Step) -> Key {
        let Self { vertices, surface, textures, texture_elements, transforms_uvs, cull, clockwise } = *self;
        let attributes = (0..).zip(vertices).map(|(bit, stream)| u32::from(stream.is_some()) << bit).sum();
        let is_remarched = surface == SurfaceKind::Field && step.options.depth_is_known;
        let step = Step {
            fragment: if self.is_shaded(&place) { step.fragment.clone() } else { Fragment::None },
            options: Options { attributes, surface, textures, texture_elements, transforms_uvs, ..step.options },
            depth_test: if is_remarched { Some(CompareOp::GREATER_OR_EQUAL) } else { step.depth_test },
            cull,
            ..step.clone()
        };
        Key { place, step, vertices, clockwise }
    }
}

/// Remembers `value`, and returns whether it is another than before.
fn changes<T: PartialEq + Copy>(last: &mut Option<T>, value: T) -> bool {
    last.replace(value) != Some(value)
}

impl Drawing<'_, '_> {
    pub fn meshes(&mut self, step: &Step, batches: Range<usize>) -> Result<()> {
        let (frame, resident, place) = (self.recorder.frame, self.recorder.resident, self.place);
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
                let (buffers, offsets) = mesh.streams(frame.uniform.stamp, self.recorder.streamed.instances);
                self.add(Command::Vertices(buffers, offsets));
                self.add(Command::Indices(mesh.indices.0, mesh.indices.1, mesh.indices.2));
            }
            let mut draw = |variant, instances| {
                let pipeline = self.pipeline_of(variant, step)?;
                if changes(&mut last_pipeline, pipeline) {
                    self.add(Command::Pipeline(pipeline));
                }
                self.add(Command::DrawIndexed { indices: mesh.index_count, instances });
                Ok::<_, Error>(())
            };
            if step.options.blended && variant.cull == CullModeFlags::NONE {
                // The far side of a shell goes under its near side.
                for instance in batch.instances.clone() {
                    draw(Variant { cull: CullModeFlags::FRONT, ..variant }, instance..instance + 1)?;
                    draw(Variant { cull: CullModeFlags::BACK, ..variant }, instance..instance + 1)?;
                }
            } else {
                draw(variant, batch.instances.clone())?;
            }
        }
        Ok(())
    }

    /// A step has few variants, and comparing them is far quicker than hashing a whole key.
    fn pipeline_of(&mut self, variant: Variant, step: &Step) -> Result<vk::Pipeline> {
        if let Some((_, pipeline)) = self.recorder.variants.iter().find(|(known, _)| *known == variant) {
            return Ok(*pipeline);
        }
        let pipeline = self.pipeline(variant.key(self.place, step))?;
        self.recorder.variants.push((variant, pipeline));
        Ok(pipeline)
    }
}
