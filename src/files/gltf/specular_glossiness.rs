//! Converting `KHR_materials_pbrSpecularGlossiness` to the metallic-roughness material that looks most like it.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use crate::{
    files::{
        failure::Outcome,
        limits::{Budget, zeroed},
    },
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
    pub fn may_be_metal(self) -> bool {
        brightness(self.specular) > DIELECTRIC + 1e-4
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

    /// From the diffuse and specular-glossiness textures to base-colour and metallic-roughness ones, factors included.
    pub fn bake(self, sources: &[Option<Texture>; 2], budget: &Budget) -> Outcome<[Texture; 2]> {
        let side = |axis: usize| sources.iter().flatten().map(|source| source.size()[axis]).max().unwrap_or(1);
        let (width, height) = (side(0) as usize, side(1) as usize);
        budget.claim(width * height, 8)?;
        let linear: [f32; 256] = std::array::from_fn(|byte| linear_from_srgb(byte as f32 / 255.0));
        let nearest = |source: &Option<Texture>, x: usize, y: usize| {
            let Some((source, (_, rgba))) = source.as_ref().and_then(|source| Some((source, source.rgba()?))) else {
                return Vec4::ONE;
            };
            let [columns, rows, _] = source.size().map(|side| side as usize);
            let [red, green, blue, alpha] = rgba.as_chunks().0[y * rows / height * columns + x * columns / width];
            Vec3::from([red, green, blue].map(|byte| linear[usize::from(byte)])).extend(f32::from(alpha) / 255.0)
        };
        // Searching the decoding table encodes without a second formula.
        let steps: [f32; 255] = std::array::from_fn(|byte| linear[byte].midpoint(linear[byte + 1]));
        let srgb = |value: f32| steps.partition_point(|&step| step < value) as u8;
        let byte = |value: f32| (value * 255.0).round() as u8;

        let (mut colors, mut finishes) = (zeroed::<[u8; 4]>(width * height)?, zeroed::<[u8; 4]>(width * height)?);
        colors.par_iter_mut().zip(&mut finishes).enumerate().for_each(|(place, (color, finish))| {
            let [diffuse, specular] = sources.each_ref().map(|source| nearest(source, place % width, place / width));
            let texel = Self {
                diffuse: self.diffuse * diffuse,
                specular: self.specular * specular.truncate(),
                glossiness: self.glossiness * specular.w,
            };
            let (base, metallic, roughness) = texel.to_metallic_roughness();
            *color = [srgb(base.x), srgb(base.y), srgb(base.z), byte(base.w)];
            *finish = [255, byte(roughness), byte(metallic), 255];
        });
        Ok([(TextureFormat::Srgb8, colors), (TextureFormat::Linear8, finishes)]
            .map(|(format, texels)| Texture::new(width as u32, height as u32, format, texels.into_flattened())))
    }
}

fn brightness(color: Vec3) -> f32 {
    (color * color).dot(Vec3::new(0.299, 0.587, 0.114)).sqrt()
}

fn linear_from_srgb(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}
