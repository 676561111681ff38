//! The leanest pipeline of a step that a mesh and its material allow.

use ash::vk::{CompareOp, CullModeFlags};

use crate::{
    description::counts::VertexSizes,
    format::FormatInfo,
    gpu::{
        objects::pipeline::{Key, Place, VertexLayout},
        resident::{MaterialKind, MeshKind},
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
    centroid_uvs: bool,
    signed_normals: bool,
    primitive: PrimitiveKind,
    glass: GlassDraw,
    cull: CullModeFlags,
    clockwise: bool,
}

fn bits<const N: usize>(places: [u32; N]) -> u32 {
    places.iter().map(|place| 1 << place).sum()
}

impl Variant {
    pub fn new(step: &Step, mesh: &MeshKind, material: &MaterialKind, clockwise: bool) -> Self {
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
            centroid_uvs: step.options.samples > 1 && textures & material.unfiltered_textures != 0,
            signed_normals: material.has_signed_normals && textures & bits([TEXTURE_NORMAL]) != 0,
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
        let Self {
            vertices,
            surface,
            textures,
            texture_elements,
            transforms_uvs,
            primitive,
            glass,
            cull,
            clockwise,
            ..
        } = *self;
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
                centroid_uvs: self.centroid_uvs,
                signed_normals: self.signed_normals,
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

    /// The faces that each of its draws culls. The far side of a blended shell goes under its near side.
    pub fn sides(&self, step: &Step) -> &[CullModeFlags] {
        match step.options.blended && self.cull == CullModeFlags::NONE {
            true => &[CullModeFlags::FRONT, CullModeFlags::BACK],
            false => std::slice::from_ref(&self.cull),
        }
    }

    /// Whether its shader reads this element of the material's textures. A field's one texture is the first.
    pub fn reads_element(&self, element: u32) -> bool {
        let element_of =
            |kind: u32| self.texture_elements >> (TEXTURE_ELEMENT_BITS * kind) & ((1 << TEXTURE_ELEMENT_BITS) - 1);
        (0..u32::BITS).any(|kind| self.textures >> kind & 1 != 0 && element_of(kind) == element)
            || self.surface == SurfaceKind::Field && element == 0
    }

    /// The bytes that a vertex reads, and those of varyings.glsl that are left once a driver has dropped the unread.
    pub fn vertex_sizes(&self, place: &Place, step: &Step) -> VertexSizes {
        let has = |attribute: u32| self.vertices[attribute as usize].is_some();
        let fetched = |attribute: u32| {
            let format = self.vertices[attribute as usize].and_then(|(format, _)| FormatInfo::of(format).ok());
            format.map_or(0, |format| format.bytes([1; 3]))
        };
        let options = &step.options;
        let is_lit = options.lights != LightLoop::None || options.ambient != AmbientModel::None || options.seeds_suns;
        let needs_position = step.reads != Reads::Coverage && (is_lit || !has(ATTRIBUTE_NORMAL));
        let is_palette = matches!(options.layout, GBufferLayout::Palette | GBufferLayout::WidePalette);
        let varyings = [
            (needs_position || self.surface == SurfaceKind::Field, 12),
            (has(ATTRIBUTE_NORMAL), 12),
            (has(ATTRIBUTE_TANGENT), 8),
            (has(ATTRIBUTE_UV0), 8),
            (has(ATTRIBUTE_UV1), 8),
            (has(ATTRIBUTE_COLOR), 8),
            (step.reads == Reads::Motion, 12),
            (has(ATTRIBUTE_MATERIAL) || options.probes || is_palette && step.reads == Reads::Everything, 12),
        ];
        let varyings = varyings.into_iter().filter(|(is_read, _)| *is_read && self.is_shaded(place));
        VertexSizes {
            position: fetched(ATTRIBUTE_POSITION),
            attributes: (ATTRIBUTE_NORMAL..ATTRIBUTE_INSTANCE).map(fetched).sum(),
            varyings: varyings.map(|(_, bytes)| bytes).sum(),
        }
    }

    pub fn culling(self, cull: CullModeFlags) -> Self {
        Self { cull, ..self }
    }
}
