//! `KHR_materials_transmission` and `KHR_materials_volume`.

use glam::Vec3;

use super::schema::{self, TextureInfo};
use crate::files::limits::BRIGHTEST;

/// What the two extensions say about a material that lets light through.
pub struct Glass<'a> {
    pub transmission: f32,
    pub transmission_texture: Option<&'a TextureInfo>,
    /// Whether the mesh is the boundary of a volume, and not a thin wall.
    pub is_volume: bool,
    pub absorption: Vec3,
    pub thickness_texture: Option<&'a TextureInfo>,
}

impl<'a> Glass<'a> {
    /// `None` for a material that transmits nothing. The extensions do not apply to an unlit one.
    pub fn of(material: &'a schema::Material) -> Option<Self> {
        let schema::MaterialExtensions { transmission, volume, unlit, .. } = &material.extensions;
        let transmission = transmission.as_deref().filter(|it| it.transmission_factor > 0.0 && unlit.is_none())?;
        let volume = volume.as_deref().filter(|volume| volume.thickness_factor > 0.0);
        // White light has the attenuation colour after the attenuation distance, which by default is infinite.
        let absorption = volume.map_or(Vec3::ZERO, |volume| {
            let color = volume.attenuation_color.map_or(Vec3::ONE, Vec3::from).clamp(Vec3::splat(1e-9), Vec3::ONE);
            let distance = volume.attenuation_distance.filter(|&distance| distance > 0.0).unwrap_or(f32::INFINITY);
            -color.map(f32::ln) * (volume.thickness_factor / distance).min(BRIGHTEST)
        });
        Some(Self {
            transmission: transmission.transmission_factor,
            transmission_texture: transmission.transmission_texture.as_deref(),
            is_volume: volume.is_some(),
            absorption,
            thickness_texture: volume
                .and_then(|it| it.thickness_texture.as_deref())
                .filter(|_| absorption != Vec3::ZERO),
        })
    }
}
