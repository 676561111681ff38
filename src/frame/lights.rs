//! Culls lights against a view, and writes the records that shaders read, in that view's space.

use std::ops::Range;

use glam::{Vec3, Vec4};

use super::{
    eyes::Eyes,
    inputs::Inputs,
    light_bounds::{WIDEST_CONE, bounding_sphere},
    needs::Needs,
    shadows::Shadows,
    view::View,
    viewpoint::Viewpoint,
};
use crate::{
    Error, Result, Scene,
    plan::{LightSet, Reach},
    scene::{Light, LightKind},
    shaders::{self, LIGHT_TEXELS, SHADOW_MAP_TEXELS, Texel},
};

/// The polygons of volume.vert are larger than the light's true shape by less than this factor.
const VOLUME_SLACK: f32 = 1.08;
/// Intensities are clamped to this, which leaves room to sum many lights in a float.
const BRIGHTEST: f32 = 1e30;

/// What shaders are specialized for. It is of all the scene's lights, so that pipelines do not change as lights come
/// into view.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct LightKinds {
    pub has_spots: bool,
    /// Whether any light is in no cluster's list.
    pub has_unbounded: bool,
}

impl LightKinds {
    pub fn of(scene: &Scene, needs: &Needs) -> Self {
        scene.lights.iter().fold(Self::default(), |kinds, (_, light)| kinds.with(light, needs))
    }

    fn with(self, light: &Light, needs: &Needs) -> Self {
        Self {
            has_spots: self.has_spots || matches!(light.kind, LightKind::Spot { .. }),
            has_unbounded: self.has_unbounded || light.is_unbounded() || needs.reuses_shadow_map,
        }
    }
}

/// The visible lights, in six groups. The lights that need draws of their own come before the rest, and each half is
/// sorted by [`Reach`].
#[derive(Default)]
pub struct LightLists {
    pub kinds: LightKinds,
    /// The scene's indices of the main view's lights.
    main: [Vec<u32>; 6],
    /// The same for the probe face that was last written.
    probe: [Vec<u32>; 6],
    /// The bounding spheres of the clustered lights of the view that was last written, in its space.
    spheres: Vec<Vec4>,
}

fn reach(light: &Light) -> Reach {
    match light.kind {
        LightKind::Directional => Reach::Sun,
        _ if light.is_unbounded() => Reach::Unbounded,
        _ => Reach::Bounded,
    }
}

fn group(separate: bool, reach: Reach) -> usize {
    3 * usize::from(!separate) + reach as usize
}

fn light_at(scene: &Scene, slot: u32) -> &Light {
    scene.lights.slots()[slot as usize].item.as_ref().expect("the light was listed in this frame")
}

fn record(light: &Light, viewpoint: &Viewpoint, exposure: f32) -> shaders::Light {
    let towards_light = || -(viewpoint.view_from_world * light.direction.as_dvec3().normalize()).as_vec3();
    let is_sun = light.kind == LightKind::Directional;
    let position = if is_sun { towards_light() } else { viewpoint.in_view(light.position).as_vec3() };
    let (cone_axis, cone_offset, volume_tangent) = match light.kind {
        LightKind::Spot { inner, outer } => {
            let steepness = 1.0 / (inner.cos() - outer.cos()).max(1e-3);
            (towards_light() * steepness, -outer.cos() * steepness, if outer < WIDEST_CONE { outer.tan() } else { 0.0 })
        }
        _ => (Vec3::ZERO, 1.0, 0.0),
    };
    let volume_reach = VOLUME_SLACK * light.range * (1.0 + volume_tangent);
    shaders::Light {
        position: position.into(),
        inverse_range_squared: if light.is_unbounded() { 0.0 } else { light.range.powi(-2) },
        intensity: (light.intensity * exposure).min(Vec3::splat(BRIGHTEST)).into(),
        positional: f32::from(u8::from(!is_sun)),
        cone_axis: cone_axis.into(),
        cone_offset,
        volume_tangent,
        crosses_far: f32::from(u8::from(f64::from(volume_reach - position.z) >= viewpoint.lens.far)),
        ..Default::default()
    }
}

/// Fails if the records are more than a shader can address.
pub fn check_records(records: &[Texel], max_texels: u32) -> Result<()> {
    // Records refer to one another by indices held in floats, which are exact only up to 2²⁴.
    let most = max_texels.min(1 << f32::MANTISSA_DIGITS);
    match records.len() {
        count if count <= most as usize => Ok(()),
        count => Err(Error::DeviceLimit(format!(
            "the visible lights, shadow maps and particles take {count} texels; this device can address {most}"
        ))),
    }
}

impl LightLists {
    pub fn start_frame(&mut self) {
        self.kinds = LightKinds::default();
    }

    /// Appends the records of the view's lights and shadow maps. The view's uniform learns where each group starts.
    /// An eye gets the lights that any of the `eyes` sees, since a light's draws go to them all.
    pub fn write(
        &mut self,
        inputs: &Inputs,
        view: &mut View,
        eyes: &Eyes,
        shadows: &Shadows,
        records: &mut Vec<Texel>,
    ) {
        let (Inputs { scene, needs, .. }, viewpoint, is_main) = (*inputs, &view.viewpoint, view.tile.is_none());
        let groups = if is_main { &mut self.main } else { &mut self.probe };
        groups.iter_mut().for_each(Vec::clear);
        self.spheres.clear();

        let is_seen = if is_main { *eyes } else { Eyes::one(*viewpoint) }.sphere_test();
        let mut shadowed = 0;
        for (handle, light) in scene.lights.iter() {
            let (slot, reach, sphere) = (handle.index(), reach(light), bounding_sphere(light));
            let own_draws = needs.reuses_shadow_map || needs.masks_cascades && reach == Reach::Sun;
            let has_maps = !shadows.maps_of(slot).is_empty();
            let separate = is_main && own_draws && has_maps;
            self.kinds = self.kinds.with(light, needs);
            if !light.reaches_nothing() && sphere.is_none_or(|(center, radius)| is_seen(center, radius)) {
                let slots = &mut groups[group(separate, reach)];
                let Some((center, radius)) = sphere.filter(|_| !separate) else {
                    slots.push(slot);
                    continue;
                };
                // The clusters' lists keep this order, so in each of them too the lights with shadows come first.
                let place = if has_maps { shadowed } else { slots.len() };
                slots.insert(place, slot);
                self.spheres.insert(place, viewpoint.in_view(center).extend(radius).as_vec4());
                shadowed += usize::from(has_maps);
            }
        }

        let (first, exposure) = (records.len(), inputs.config.exposure.factor());
        let start = |group: usize| first + LIGHT_TEXELS as usize * groups[..group].iter().map(Vec::len).sum::<usize>();
        let first_map = start(groups.len()) + LIGHT_TEXELS as usize;
        for &slot in groups.iter().flatten() {
            let maps = shadows.maps_of(slot);
            let record = shaders::Light {
                first_map: (first_map + maps.start * SHADOW_MAP_TEXELS as usize) as f32,
                map_count: maps.len() as f32,
                ..record(light_at(scene, slot), viewpoint, exposure)
            };
            records.extend_from_slice(bytemuck::cast_slice(&[record]));
        }
        // Clusters list lights in pairs, and an odd list is padded with this light, which reaches nowhere.
        let nowhere =
            shaders::Light { position: [0.0, 0.0, 1.0], inverse_range_squared: f32::MAX, ..Default::default() };
        records.extend_from_slice(bytemuck::cast_slice(&[nowhere]));
        for map in &shadows.maps {
            records.extend_from_slice(bytemuck::cast_slice(&[map.record(viewpoint, inputs.needs.shadow_atlas)]));
        }
        view.uniform.group_starts = [0, 3, 4, 5].map(|group| start(group) as i32);
        view.uniform.first_unshadowed = (start(5) + LIGHT_TEXELS as usize * shadowed) as i32;
    }

    pub fn spheres(&self) -> &[Vec4] {
        &self.spheres
    }

    pub fn main_range(&self, set: &LightSet) -> Range<u32> {
        let before = |group: usize| self.main[..group].iter().map(|slots| slots.len() as u32).sum();
        before(group(set.separate, *set.reach.start()))..before(group(set.separate, *set.reach.end()) + 1)
    }

    /// The scene's index of the main view's light `index`.
    pub fn main_slot(&self, index: u32) -> u32 {
        *self.main.iter().flatten().nth(index as usize).expect("the index comes from `main_range`")
    }

    pub fn main_lights<'a>(&'a self, scene: &'a Scene) -> impl Iterator<Item = &'a Light> {
        self.main.iter().flatten().map(|&slot| light_at(scene, slot))
    }
}
