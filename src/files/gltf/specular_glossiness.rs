//! Converting `KHR_materials_pbrSpecularGlossiness` to the metallic-roughness material that looks most like it.
//!
//! The method is that of the extension's own example, "convert-between-workflows" in the Khronos glTF repository.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::{report::Warnings, schema};
use crate::{
    files::{animation::deform::DeformableMesh, failure::Outcome, limits::zeroed},
    scene::{Texture, TextureFormat},
};

/// What a dielectric reflects when it is seen head on.
const DIELECTRIC: f32 = 0.04;

#[derive(Clone, Copy)]
pub struct Factors {
    pub diffuse: Vec4,
    pub specular: Vec3,
    pub glossiness: f32,
}

impl Factors {
    pub fn read(described: &schema::SpecularGlossiness, warnings: &Warnings) -> Self {
        let clamp = |value| warnings.clamp(value, 0.0, 1.0, "a factor of a specular-glossiness material");
        Self {
            diffuse: described.diffuse_factor.map_or(Vec4::ONE, Vec4::from).map(clamp),
            specular: described.specular_factor.map_or(Vec3::ONE, Vec3::from).map(clamp),
            glossiness: clamp(described.glossiness_factor.unwrap_or(1.0)),
        }
    }

    pub fn may_be_metal(self) -> bool {
        brightness(self.specular) > DIELECTRIC + 1e-4
    }

    /// The factors as a key for a hash map.
    pub fn to_bits(self) -> [[u32; 4]; 2] {
        [self.diffuse, self.specular.extend(self.glossiness)].map(|values| values.to_array().map(f32::to_bits))
    }

    /// The share of each channel of the converted base colour that comes from the diffuse colour.
    pub fn diffuse_share(self) -> Vec3 {
        let (base, metallic, _) = self.to_metallic_roughness();
        let from_specular = metallic * (self.specular - DIELECTRIC * (1.0 - metallic));
        (1.0 - from_specular / base.truncate().max(Vec3::splat(1e-6))).clamp(Vec3::ZERO, Vec3::ONE)
    }

    /// Base colour, metallic and roughness.
    ///
    /// Metallic-roughness gives diffuse = base (1 − 0.04)(1 − m) and specular = 0.04 (1 − m) + base m.
    /// Eliminating the base colour's brightness leaves a quadratic in m.
    pub fn to_metallic_roughness(self) -> (Vec4, f32, f32) {
        let diffuse = self.diffuse.truncate() * (1.0 - self.specular.max_element()) / (1.0 - DIELECTRIC);
        let metallic = if self.may_be_metal() {
            let specular = brightness(self.specular);
            let (b, c) = (brightness(diffuse) + specular - 2.0 * DIELECTRIC, DIELECTRIC - specular);
            (((b * b - 4.0 * DIELECTRIC * c).sqrt() - b) / (2.0 * DIELECTRIC)).clamp(0.0, 1.0)
        } else {
            0.0
        };
        let from_diffuse = diffuse / (1.0 - metallic).max(1e-4);
        let from_specular = (self.specular - DIELECTRIC * (1.0 - metallic)) / metallic.max(1e-4);
        let base = from_diffuse.lerp(from_specular, metallic * metallic).clamp(Vec3::ZERO, Vec3::ONE);
        (base.extend(self.diffuse.w), metallic, 1.0 - self.glossiness)
    }

    /// Converts the diffuse and specular-glossiness textures, times these factors, texel by texel.
    pub fn bake(self, sources: &[Option<Texture>; 2], size: [u32; 2]) -> Outcome<Baked> {
        let [width, height] = size.map(|side| side as usize);
        let linear: [f32; 256] = std::array::from_fn(|byte| linear_from_srgb(byte as f32 / 255.0));
        let nearest = |source: &Option<Texture>, x: usize, y: usize| {
            let Some((source, (_, rgba))) = source.as_ref().and_then(|source| Some((source, source.rgba()?))) else {
                return Vec4::ONE;
            };
            let [columns, rows, _] = source.size().map(|side| side as usize);
            let [red, green, blue, alpha] = rgba.as_chunks().0[y * rows / height * columns + x * columns / width];
            Vec3::from([red, green, blue].map(|byte| linear[usize::from(byte)])).extend(f32::from(alpha) / 255.0)
        };
        let factors_at = |index: usize| {
            let [diffuse, specular] = sources.each_ref().map(|source| nearest(source, index % width, index / width));
            Self {
                diffuse: self.diffuse * diffuse,
                specular: self.specular * specular.truncate(),
                glossiness: self.glossiness * specular.w,
            }
        };
        // Searching the decoding table encodes without a second formula.
        let steps: [f32; 255] = std::array::from_fn(|byte| linear[byte].midpoint(linear[byte + 1]));
        let srgb = |value: f32| steps.partition_point(|&step| step < value) as u8;
        let byte = |value: f32| (value * 255.0).round() as u8;

        let count = width * height;
        let (mut colors, mut finishes) = (zeroed::<[u8; 4]>(count)?, zeroed::<[u8; 4]>(count)?);
        colors.par_iter_mut().zip(&mut finishes).enumerate().for_each(|(index, (color, finish))| {
            let (base, metallic, roughness) = factors_at(index).to_metallic_roughness();
            *color = [srgb(base.x), srgb(base.y), srgb(base.z), byte(base.w)];
            *finish = [255, byte(roughness), byte(metallic), 255];
        });
        // An odd step does not stay in one column of an image whose width is a power of two.
        let shares: Vec<_> = (0..count).step_by((count / 4096) | 1).map(|at| factors_at(at).diffuse_share()).collect();
        let mean = shares.iter().sum::<Vec3>() / shares.len() as f32;
        let texture = |format, texels: Vec<[u8; 4]>| Texture::new(size[0], size[1], format, texels.into_flattened());
        Ok(Baked {
            base_color: texture(TextureFormat::Srgb8, colors),
            metallic_roughness: texture(TextureFormat::Linear8, finishes),
            diffuse_share: DiffuseShare { mean, varies: shares.iter().any(|share| !share.abs_diff_eq(mean, 0.05)) },
        })
    }
}

pub struct Baked {
    pub base_color: Texture,
    pub metallic_roughness: Texture,
    pub diffuse_share: DiffuseShare,
}

/// How much of a converted material's base colour is diffuse. Vertex colours must tint only that much of it.
#[derive(Clone, Copy)]
pub struct DiffuseShare {
    pub mean: Vec3,
    /// Whether it differs from texel to texel, which vertex colours cannot follow.
    pub varies: bool,
}

impl DiffuseShare {
    /// Weakens a mesh's vertex colours, so that multiplying the base colour by them leaves its specular part alone.
    pub fn apply_to(self, mesh: &mut DeformableMesh, warnings: &Warnings) {
        if self.varies && mesh.rest.colors.iter().any(|color| color.truncate() != Vec3::ONE) {
            let name = &mesh.rest.name;
            warnings.add(format!(
                "mesh {name:?} has vertex colours and a partly metallic specular-glossiness texture; \
                 they tint its metal and its other parts alike"
            ));
        }
        let share = self.mean.extend(1.0);
        mesh.rest.colors.iter_mut().for_each(|color| *color = (1.0 - share + share * *color).min(Vec4::ONE));
        mesh.targets.iter_mut().flat_map(|target| &mut target.colors).for_each(|offset| *offset *= share);
    }
}

fn brightness(color: Vec3) -> f32 {
    (color * color).dot(Vec3::new(0.299, 0.587, 0.114)).sqrt()
}

fn linear_from_srgb(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}
