//! Decides which lights get shadow maps, how large, and what each map sees.

mod atlas;
mod cascades;

use std::ops::Range;

use glam::{DVec3, Vec3};

use self::atlas::{Atlas, Request};
use super::{
    Inputs, Tile, Viewpoint,
    lights::{WIDEST_CONE, bounding_sphere},
    viewpoint::floats,
};
use crate::{
    scene::{Bounds, Light, LightKind},
    shaders,
};

/// The filter reaches this many texels from its middle.
const FILTER_TEXELS: f64 = 1.5;
/// Each map sees this many texels more than it must, for the filter and for the lookup's offset.
const BORDER_TEXELS: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub struct Map {
    pub viewpoint: Viewpoint,
    pub tile: Tile,
}

#[derive(Default)]
pub struct Shadows {
    pub maps: Vec<Map>,
    /// The depths at which cascades begin and end, near to far.
    pub cascade_depths: Vec<f32>,
    /// How many lights that should cast shadows were left without, and how many there are.
    pub dropped: (usize, usize),
    /// By the scene's index of the light.
    maps_by_light: Vec<Range<usize>>,
    atlas: Atlas,
}

/// The share of a map's width that is left when `texels` are taken from each side.
fn inner_share(tile: Tile, texels: f64) -> f64 {
    1.0 - 2.0 * texels / f64::from(tile.size)
}

impl Map {
    /// For shading in the space of `viewer`.
    pub fn record(&self, viewer: &Viewpoint, atlas_size: u32) -> shaders::ShadowMap {
        let Self { viewpoint, tile } = self;
        let half = 0.5 * tile.size as f32 / atlas_size as f32;
        let [x, y] = tile.origin.map(|origin| origin as f32 / atlas_size as f32 + half);
        shaders::ShadowMap {
            clip_from_view: floats(viewpoint.lens.clip_from_view() * viewpoint.view_from(viewer)),
            atlas_from_clip: [half, half, x, y],
            texel_size: (2.0 / (viewpoint.lens.scale.x * f64::from(tile.size))) as f32,
            safe_extent: inner_share(*tile, FILTER_TEXELS) as f32,
            ..Default::default()
        }
    }
}

/// The tangent of a spot light that fits one map.
fn narrow_cone(light: &Light) -> Option<f64> {
    match light.kind {
        LightKind::Spot { outer, .. } if outer <= WIDEST_CONE => Some(outer.tan().into()),
        _ => None,
    }
}

/// Roughly how much light of it the eye gets. Suns come before all.
fn importance(light: &Light, eye: DVec3, in_view: bool) -> f64 {
    let strength = f64::from(light.intensity.dot(Vec3::ONE));
    match light.kind {
        LightKind::Directional => 1e200 * strength,
        _ if in_view => strength / light.position.distance_squared(eye).max(1e-100),
        _ => 0.0,
    }
}

/// Face or cascade `index` of a point or spot light.
fn local_view(light: &Light, index: usize, tile: Tile, bounds: &Bounds) -> Viewpoint {
    let farthest = light.position.distance(bounds.center()) + bounds.radius();
    // Depth is reversed and in floats, so neither plane costs precision.
    let reach = farthest.min(light.range.into()).max(1e-30);
    let (direction, tangent) =
        narrow_cone(light).map_or((Viewpoint::CUBE_FACES[index], 1.0), |tangent| (light.direction.as_dvec3(), tangent));
    Viewpoint::cone(light.position, direction, tangent / inner_share(tile, BORDER_TEXELS), 1e-3 * reach..1.01 * reach)
}

impl Shadows {
    pub fn maps_of(&self, light: u32) -> Range<usize> {
        self.maps_by_light.get(light as usize).cloned().unwrap_or_default()
    }

    /// Cascades follow the `whole` picture, so that its tiles agree. Only lights that `drawn` sees are given maps.
    pub fn place(&mut self, inputs: &Inputs, whole: &Viewpoint, drawn: &Viewpoint, bounds: &Bounds) {
        let Inputs { scene, config, needs, .. } = *inputs;
        self.maps.clear();
        self.maps_by_light.clear();
        self.dropped = (0, 0);
        if !needs.shadows {
            return;
        }
        let sees = |viewpoint: &Viewpoint| {
            let frustum = viewpoint.frustum();
            move |light: &Light| {
                bounding_sphere(light).is_none_or(|(center, radius)| frustum.touches_sphere(center, radius))
            }
        };
        let (in_picture, in_tile) = (sees(whole), sees(drawn));

        let requests = scene.lights.iter().filter(|(_, light)| light.casts_shadow).map(|(handle, light)| {
            let is_sun = light.kind == LightKind::Directional;
            let count = if is_sun { config.cascades } else { narrow_cone(light).map_or(6, |_| 1) };
            Request { light: handle, count, is_sun, importance: importance(light, whole.eye, in_picture(light)) }
        });
        self.dropped = self.atlas.lay_out(requests, config.shadow_atlas, needs.reuses_shadow_map);

        let splits = cascades::Splits::new(whole, bounds, config.cascades);
        self.cascade_depths.clear();
        self.cascade_depths.extend(splits.depths(drawn));
        self.maps_by_light.resize(scene.lights.slots().len(), 0..0);
        for (handle, tiles) in self.atlas.tiles() {
            let light = &scene.lights[handle];
            if !(needs.probes || in_tile(light)) {
                continue;
            }
            let first = self.maps.len();
            self.maps.extend(tiles.enumerate().map(|(index, tile)| match light.kind {
                LightKind::Directional => {
                    Map { viewpoint: splits.view(light.direction.as_dvec3(), index as u32, tile), tile }
                }
                _ => Map { viewpoint: local_view(light, index, tile, bounds), tile },
            }));
            self.maps_by_light[handle.index() as usize] = first..self.maps.len();
        }
    }
}
