//! The leanest pipeline of a step that a mesh and its material allow.

use ash::vk::{CompareOp, CullModeFlags};

use crate::{
    gpu::{
        objects::pipeline::{Key, Place, VertexLayout},
        resident::{ResidentMaterial, ResidentMesh},
    },
    plan::{Blend, Fragment, Reads, Step},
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
    primitive: PrimitiveKind,
    glass: GlassDraw,
    pub cull: CullModeFlags,
    clockwise: bool,
}

fn bits<const N: usize>(places: [u32; N]) -> u32 {
    places.iter().map(|place| 1 << place).sum()
}

impl Variant {
    pub fn new(step: &Step, mesh: &ResidentMesh, material: &ResidentMaterial, clockwise: bool) -> Self {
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
        let (glass, cut_by_glass) = match (material.is_glass, step.options.blended) {
            (true, true) => (GlassDraw::Light, 0),
            (true, false) if is_cut => {
                (GlassDraw::SolidParts, bits([TEXTURE_TRANSMISSION, TEXTURE_METALLIC_ROUGHNESS]))
            }
            _ => (GlassDraw::None, 0),
        };
        let textures =
            material.textures & (textures | cut_by_glass | for_cutting(bits([TEXTURE_BASE_COLOR, TEXTURE_MASK])));
        // Lines and points have no surface to derive tangents from.
        let can_map_normals =
            mesh.primitive == PrimitiveKind::Triangles || mesh.layout[ATTRIBUTE_TANGENT as usize].is_some();
        let textures = if can_map_normals { textures } else { textures & !bits([TEXTURE_NORMAL]) };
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
            // Culling does not apply to lines and points, so they must not be drawn once for each side.
            _ if mesh.primitive != PrimitiveKind::Triangles => CullModeFlags::BACK,
            // A wall of one side must stop light from either.
            _ if material.double_sided || step.depth_bias => CullModeFlags::NONE,
            _ => CullModeFlags::BACK,
        };
        let vertices = std::array::from_fn(|attribute| mesh.layout[attribute].filter(|_| is_read(attribute as u32)));
        let texture_elements = material.texture_elements(textures);
        Self {
            vertices,
            surface,
            textures,
            texture_elements,
            transforms_uvs,
            primitive: mesh.primitive,
            glass,
            cull,
            clockwise,
        }
    }

    /// For glass, the draw that tints what is behind it. It comes before the draw of this variant.
    pub fn transmittance(self) -> Option<Self> {
        (self.glass == GlassDraw::Light).then_some(Self { glass: GlassDraw::Transmittance, ..self })
    }

    pub fn is_shaded(&self, place: &Place) -> bool {
        place.colors > 0 || self.surface != SurfaceKind::Opaque
    }

    pub fn key(&self, place: Place, step: &Step) -> Key {
        let Self { vertices, surface, textures, texture_elements, transforms_uvs, primitive, glass, cull, clockwise } =
            *self;
        let attributes = (0..).zip(vertices).map(|(bit, stream)| u32::from(stream.is_some()) << bit).sum();
        let is_remarched = surface == SurfaceKind::Field && step.options.depth_is_known;
        let step = Step {
            fragment: if self.is_shaded(&place) { step.fragment.clone() } else { Fragment::None },
            options: Options {
                attributes,
                surface,
                textures,
                texture_elements,
                transforms_uvs,
                primitive,
                glass,
                ..step.options
            },
            blend: if glass == GlassDraw::Transmittance { Blend::Multiply } else { step.blend },
            depth_test: if is_remarched { Some(CompareOp::GREATER_OR_EQUAL) } else { step.depth_test },
            cull,
            ..step.clone()
        };
        Key { place, step, vertices, clockwise }
    }

    pub fn culling(self, cull: CullModeFlags) -> Self {
        Self { cull, ..self }
    }
}
