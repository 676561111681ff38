//! One shadow map, and what a shader needs to look it up.

use glam::{DMat4, DVec3};

use crate::{
    frame::{
        view::Tile,
        viewpoint::{Viewpoint, floats},
    },
    shaders,
};

/// The filter reaches this many texels from its middle.
const FILTER_TEXELS: f64 = 1.5;
/// Each map sees this many texels more than it must, for the filter and for the lookup's offset.
pub const BORDER_TEXELS: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub struct Map {
    pub viewpoint: Viewpoint,
    pub tile: Tile,
}

/// The share of a map's width that is left when `texels` are taken from each side.
pub fn inner_share(tile: Tile, texels: f64) -> f64 {
    1.0 - 2.0 * texels / f64::from(tile.size)
}

impl Map {
    /// The record for shaders that work in the view space of `viewer`.
    pub fn record(&self, viewer: &Viewpoint, atlas_size: [u32; 2]) -> shaders::ShadowMap {
        let Self { viewpoint, tile } = self;
        let half = atlas_size.map(|side| 0.5 * tile.size as f32 / side as f32);
        let [x, y] = [0, 1].map(|axis| tile.origin[axis] as f32 / atlas_size[axis] as f32 + half[axis]);
        let texel_size = 2.0 / (viewpoint.lens.scale.x * f64::from(tile.size));
        // Points are looked up a texel nearer to the light. In a room's corner, a point that the rasterizer rounded
        // to just behind the next wall would otherwise be in that wall's shadow.
        let towards_light = if viewpoint.lens.perspective {
            DMat4::from_scale(DVec3::splat(1.0 - texel_size))
        } else {
            DMat4::from_translation(texel_size * DVec3::Z)
        };
        shaders::ShadowMap {
            clip_from_view: floats(viewpoint.lens.clip_from_view() * towards_light * viewpoint.view_from(viewer)),
            atlas_from_clip: [half[0], half[1], x, y],
            texel_size: texel_size as f32,
            safe_extent: inner_share(*tile, FILTER_TEXELS) as f32,
            half_width: viewpoint.lens.scale.x.recip() as f32,
            ..Default::default()
        }
    }
}
