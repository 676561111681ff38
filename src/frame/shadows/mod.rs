//! Decides which lights get shadow maps, how large the maps are, and what each one sees.
//!
//! Every light that casts a shadow asks the [`atlas`] for tiles: one for a spot light, six for a point light, and one
//! for each cascade of a sun. [`splits`] divides the view among a sun's cascades, and [`cascades`] fits a map to each
//! slice. The maps are then drawn as ordinary views.

mod atlas;
mod cascades;
mod map;
mod splits;

use std::ops::Range;

use glam::{DVec3, Vec3};

use self::{
    atlas::{Atlas, Request},
    map::{BORDER_TEXELS, Map, inner_share},
    splits::{Splits, stepped_up},
};
use super::{
    eyes::{Eyes, PerEye},
    inputs::Inputs,
    light_bounds::{WIDEST_CONE, bounding_sphere},
    objects::Objects,
    view::Tile,
    viewpoint::Viewpoint,
};
use crate::scene::{Bounds, Light, LightKind};

/// A lamp's near plane, as a share of its reach. Depth is reversed and in floats, so a plane this near costs no
/// precision, and a shade right beside the lamp casts its shadow however large the scene is.
const NEAR_PLANE_SHARE: f64 = 1e-9;
/// The same for 16 bits of depth. Halfway to the reach, a step of depth is then 1/256 of the distance.
const COARSE_NEAR_PLANE_SHARE: f64 = 1.0 / 512.0;

#[derive(Default)]
pub struct Shadows {
    pub maps: Vec<Map>,
    /// The depths at which cascades begin and end, near to far.
    pub cascade_depths: Vec<f32>,
    /// How many lights in view got no map for want of room, and how many lights asked for one.
    pub dropped: (usize, usize),
    /// Each light's range of `maps`, by the light's index in the scene.
    maps_by_light: Vec<Range<usize>>,
    atlas: Atlas,
}

/// The tangent of a spot light's half angle, if its cone fits one map.
fn narrow_cone(light: &Light) -> Option<f64> {
    match light.kind {
        LightKind::Spot { outer, .. } if outer <= WIDEST_CONE => Some(outer.tan().into()),
        _ => None,
    }
}

/// Ranks lights for the atlas: suns first, then lamps by how bright they look from the eye.
fn importance(light: &Light, eye: DVec3, in_view: bool) -> f64 {
    let strength = f64::from(light.intensity.dot(Vec3::ONE));
    match light.kind {
        LightKind::Directional => 1e200 * strength,
        _ if in_view => strength / light.position.distance_squared(eye).max(1e-100),
        _ => 0.0,
    }
}

/// The viewpoint of a spot light's map, or of face `index` of a point light's cube.
fn lamp_viewpoint(light: &Light, index: usize, tile: Tile, bounds: &Bounds, near_share: f64) -> Viewpoint {
    // In steps, so that the map can be kept while an object moves at the edge of the scene.
    let farthest = stepped_up(light.position.distance(bounds.center()) + bounds.radius(), 2.0);
    let reach = farthest.min(light.range.into()).max(1e-20);
    let (direction, tangent) =
        narrow_cone(light).map_or((Viewpoint::CUBE_FACES[index], 1.0), |tangent| (light.direction.as_dvec3(), tangent));
    let planes = near_share * reach..1.01 * reach;
    Viewpoint::cone(light.position, direction, tangent / inner_share(tile, BORDER_TEXELS), planes)
}

impl Shadows {
    pub fn maps_of(&self, light: u32) -> Range<usize> {
        self.maps_by_light.get(light as usize).cloned().unwrap_or_default()
    }

    /// Places this frame's maps. They are fitted to the `whole` picture, so that the tiles of a large still agree, but
    /// only the lights that reach the `drawn` tile get any. The eyes share every map.
    pub fn place(&mut self, inputs: &Inputs, whole: &Eyes, drawn: &Eyes, objects: &Objects) {
        let Inputs { scene, config, needs, .. } = *inputs;
        self.maps.clear();
        self.maps_by_light.clear();
        self.dropped = (0, 0);
        if !needs.shadows {
            return;
        }
        let sees = |eyes: &Eyes| {
            let is_seen = eyes.sphere_test();
            move |light: &Light| bounding_sphere(light).is_none_or(|(center, radius)| is_seen(center, radius))
        };
        let (in_picture, in_tile) = (sees(whole), sees(drawn));

        let requests = scene.lights.iter().filter(|(_, light)| light.casts_shadow).map(|(handle, light)| {
            let is_sun = light.kind == LightKind::Directional;
            let count = if is_sun { config.cascades } else { narrow_cone(light).map_or(6, |_| 1) };
            Request { light: handle, count, is_sun, importance: importance(light, whole[0].eye, in_picture(light)) }
        });
        self.dropped = self.atlas.lay_out(requests, needs.shadow_atlas, needs.reuses_shadow_map);

        // Finding the splits visits every object, and only suns need them.
        let has_sun = self.atlas.tiles().any(|(light, _)| scene.lights[light].kind == LightKind::Directional);
        let splits = has_sun.then(|| {
            let first_splits = Splits::new(&whole[0], objects, inputs);
            PerEye::from_fn(whole.len(), |eye| match eye {
                0 => first_splits,
                // The draws that mark the stencil lie at the same depths in both eyes.
                _ if needs.masks_cascades => first_splits.at_same_depths(&whole[0], &whole[eye]),
                _ => Splits::new(&whole[eye], objects, inputs),
            })
        });
        self.cascade_depths.clear();
        self.cascade_depths.extend(splits.iter().flat_map(|splits| splits[0].depths(&drawn[0])));
        self.maps_by_light.resize(scene.lights.slots().len(), 0..0);
        for (handle, tiles) in self.atlas.tiles() {
            let light = &scene.lights[handle];
            if light.reaches_nothing() || !(needs.probes || in_tile(light)) {
                continue;
            }
            let first = self.maps.len();
            self.maps.extend(tiles.enumerate().map(|(index, tile)| {
                let viewpoint = if let (LightKind::Directional, Some(splits)) = (light.kind, &splits) {
                    let direction = light.direction.as_dvec3();
                    let slices = whole.iter().zip(splits.iter().map(|splits| splits.covered_by(index)));
                    cascades::viewpoint(slices, &objects.bounds, direction, tile)
                } else {
                    let near_share = if needs.coarse_shadow_depth { COARSE_NEAR_PLANE_SHARE } else { NEAR_PLANE_SHARE };
                    lamp_viewpoint(light, index, tile, &objects.bounds, near_share)
                };
                Map { viewpoint, tile }
            }));
            self.maps_by_light[handle.index() as usize] = first..self.maps.len();
        }
    }
}
