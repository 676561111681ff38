//! The CPU's work for one frame. Nothing here touches Vulkan, and once its vectors have grown nothing allocates.
//!
//! [`FrameData::prepare`] turns the scene into what the executor uploads and draws, in this order:
//!
//! 1. [`objects`] catches up with the scene's instances.
//! 2. [`camera`] makes a view for each of the [`eyes`], and the probes and [`shadows`] add a view for each of their
//!    maps. Each view's objects are culled through the [`bvh`], and sorted into instanced draws; [`casters`] does that
//!    for shadow maps. [`kept`] finds the maps that need no drawing.
//! 3. [`lights`] writes a record for each visible light, and [`clusters`] lists the lights of each cell of a view.
//! 4. [`sprites`] sorts the particles.
//!
//! [`Needs`] says which of these steps the plan uses. The others are skipped.

mod batch;
mod bvh;
mod camera;
mod casters;
pub mod clusters;
mod depth_range;
mod eyes;
mod frustum;
mod inputs;
mod kept;
mod light_bounds;
mod lights;
mod needs;
mod objects;
mod primitives;
mod shadows;
mod sprites;
mod uniform;
mod view;
mod viewpoint;

use std::{ops::Range, time::Instant};

use bytemuck::cast;
use glam::DVec3;

pub use self::{
    batch::Batch,
    inputs::{Inputs, Shot},
    lights::LightKinds,
    needs::Needs,
    primitives::{PrimitiveCuller, Rasterizer},
    view::{Rectangle, Tile, View},
    viewpoint::{Area, Viewpoint, split},
};
use self::{
    camera::{MainCamera, Sight},
    clusters::Clusters,
    eyes::Eyes,
    kept::KeptMaps,
    lights::LightLists,
    objects::Objects,
    shadows::Shadows,
    sprites::Sprites,
};
use crate::{
    Result, Scene,
    plan::LightSet,
    report::CpuTimes,
    scene::{Bounds, CustomTarget},
    shaders::{self, PROBE_FACE_SIZE, Texel},
};

/// The opaque meshes that one light touches.
pub struct LitMeshes {
    pub area: Area,
    pub batches: Range<usize>,
}

/// The part of the picture that a custom pass covers, and its push constants.
pub struct CustomDraw {
    pub area: Area,
    /// Four texels of parameters, then the target's index and whether the target is an instance.
    pub data: [Texel; 5],
}

/// All that is drawn and uploaded for one frame. It caches what it learns of a scene, so it serves only that scene.
#[derive(Default)]
pub struct FrameData {
    pub uniform: shaders::Frame,
    /// The eyes, each face of each probe, then each shadow map. The first eye's is the main view, and a second eye
    /// shares its draws.
    pub views: Vec<View>,
    /// The probes' faces, as a range of `views`.
    pub probe_views: Range<usize>,
    /// The main view's blended draws, as a range of the objects' batches.
    pub blended: Range<usize>,
    /// One entry for each light of the main view, if the technique draws the meshes once for each light.
    pub lit_meshes: Vec<LitMeshes>,
    pub custom_draws: Vec<CustomDraw>,
    /// Each lit view's lights and shadow maps, the main view's first; then the sprites.
    pub records: Vec<Texel>,
    pub sprite_count: u32,
    /// Whether the frame is unrelated to the one before, so that nothing has moved.
    pub is_cut: bool,
    pub objects: Objects,
    pub lights: LightLists,
    pub clusters: Clusters,
    pub shadows: Shadows,
    pub kept: KeptMaps,
    camera: MainCamera,
    /// The camera as it was before the latest frame, in case that frame is cancelled.
    earlier_camera: MainCamera,
    /// The box around what moved in cancelled frames, which the next frame shows as its own motion.
    unshown_motion: Option<Bounds>,
    sprites: Sprites,
}

/// Returns the milliseconds since `start`, and resets `start` to now.
pub fn lap(start: &mut Instant) -> f64 {
    let before = std::mem::replace(start, Instant::now());
    (*start - before).as_secs_f64() * 1e3
}

impl FrameData {
    pub fn prepare(&mut self, inputs: &Inputs, times: &mut CpuTimes) -> Result<()> {
        let mut clock = Instant::now();
        self.is_cut = inputs.shot.cut;
        self.objects.start_frame(inputs.scene);
        self.objects.moved = self.unshown_motion.take().into_iter().fold(self.objects.moved, Bounds::union);
        self.earlier_camera.clone_from(&self.camera);
        let sight = self.camera.advance(inputs, &self.objects)?;
        self.add_eye_views(&sight);
        self.add_probe_views(inputs.scene, inputs.needs.probes);
        self.add_shadow_views(inputs, &sight);
        let (probe_views, shadow_views) = (self.probe_views.clone(), self.shadow_views(None));
        self.kept.update(inputs, &self.objects, &self.views[probe_views], &self.views[shadow_views]);
        self.uniform = uniform::frame(inputs, &self.views[0], self.camera.history_blend());
        self.place_custom_passes(inputs, &sight.drawn);
        times.cull_ms = lap(&mut clock);

        self.assign_lights(inputs, &sight.drawn)?;
        times.assign_ms = lap(&mut clock);

        self.find_lit_meshes(inputs, &sight.drawn);
        for eye in &mut self.views[..sight.drawn.len()] {
            eye.uniform.first_sprite = self.records.len() as i32;
            self.sprite_count = self.sprites.write(inputs, &eye.viewpoint, &sight.drawn, &mut self.records);
        }
        times.cull_ms += lap(&mut clock);
        lights::check_records(&self.records, inputs.max_texels)
    }

    /// The latest frame will never run, so the next one follows from the frame before it.
    pub fn cancel_frame(&mut self) {
        self.camera.clone_from(&self.earlier_camera);
        self.unshown_motion = Some(self.objects.moved);
        self.kept.cancel_frame();
    }

    /// One view, or two in stereo.
    pub fn eyes(&self) -> &[View] {
        &self.views[..self.probe_views.start]
    }

    /// The views that a draw through `view` goes to.
    pub fn views_drawn_with(&self, view: usize) -> &[View] {
        if view == 0 { self.eyes() } else { std::slice::from_ref(&self.views[view]) }
    }

    /// The main view's lights that are in `set`, as indices of their records.
    pub fn lights_in(&self, set: &LightSet) -> Range<u32> {
        self.lights.main_range(set)
    }

    /// The views of the shadow maps of the main view's light `light`, or of every light.
    pub fn shadow_views(&self, light: Option<u32>) -> Range<usize> {
        let maps = light.map_or(0..self.shadows.maps.len(), |light| self.shadows.maps_of(self.lights.main_slot(light)));
        self.probe_views.end + maps.start..self.probe_views.end + maps.end
    }

    fn add_eye_views(&mut self, Sight { drawn, uniforms, .. }: &Sight) {
        let opaque = self.objects.batch_opaque(drawn, |_| true);
        self.blended = self.objects.batch_blended(drawn);
        self.views.clear();
        for (&viewpoint, &uniform) in drawn.iter().zip(uniforms.iter()) {
            self.views.push(View { viewpoint, uniform, tile: None, opaque: opaque.clone() });
        }
    }

    fn add_view(&mut self, viewpoint: Viewpoint, tile: Tile, opaque: Range<usize>) {
        self.views.push(View { uniform: viewpoint.uniform(), viewpoint, tile: Some(tile), opaque });
    }

    fn add_probe_views(&mut self, scene: &Scene, needed: bool) {
        let first = self.views.len();
        for (handle, probe) in scene.probes.iter().filter(|_| needed) {
            // With reversed float depth a very near plane costs nothing.
            let near = probe.bounds.radius() * 1e-4;
            for face in 0..6 {
                let tile =
                    Tile { origin: [face, handle.index()].map(|place| place * PROBE_FACE_SIZE), size: PROBE_FACE_SIZE };
                let viewpoint =
                    Viewpoint::cone(probe.position, Viewpoint::CUBE_FACES[face as usize], 1.0, near..f64::INFINITY);
                let opaque = self.objects.batch_opaque(&[viewpoint], |object| {
                    object.layers & probe.layers != 0 && object.probe != Some(handle)
                });
                self.add_view(viewpoint, tile, opaque);
            }
        }
        self.probe_views = first..self.views.len();
    }

    fn add_shadow_views(&mut self, inputs: &Inputs, sight: &Sight) {
        self.shadows.place(inputs, &sight.whole, &sight.drawn, &self.objects);
        for index in 0..self.shadows.maps.len() {
            let map = self.shadows.maps[index];
            let casters = self.objects.batch_casters(&map.viewpoint);
            self.add_view(map.viewpoint, map.tile, casters);
        }
    }

    fn assign_lights(&mut self, inputs: &Inputs, eyes: &Eyes) -> Result<()> {
        self.records.clear();
        self.lights.start_frame();
        self.clusters.start_frame();
        let lit = &mut self.views[..self.probe_views.end];
        for view in lit.iter_mut() {
            self.lights.write(inputs, view, eyes, &self.shadows, &mut self.records);
            if inputs.needs.clusters {
                let size = view.tile.map_or(inputs.shot.size, |tile| [tile.size; 2]);
                self.clusters.add_view(view.viewpoint.lens, size, self.lights.spheres());
            }
        }
        lights::check_records(&self.records, inputs.max_texels)?;
        let grids = self.clusters.assign(inputs.max_texels, inputs.shot.reassigns_lights, inputs.may_use_worker);
        lit.iter_mut().zip(grids).for_each(|(view, grid)| grid.describe(&mut view.uniform));
        Ok(())
    }

    fn find_lit_meshes(&mut self, inputs: &Inputs, eyes: &Eyes) {
        self.lit_meshes.clear();
        let main = &self.views[0];
        for light in self.lights.main_lights(inputs.scene).filter(|_| inputs.needs.meshes_per_light) {
            let sphere = light_bounds::bounding_sphere(light);
            let batches = self.objects.batch_touching(main.opaque.clone(), sphere);
            let area = sphere.map_or(Area::WHOLE, |(center, radius)| {
                eyes.area_around(|eye| eye.area_of(center, DVec3::splat(radius)))
            });
            self.lit_meshes.push(LitMeshes { area, batches });
        }
    }

    fn place_custom_passes(&mut self, &Inputs { scene, config, .. }: &Inputs, eyes: &Eyes) {
        self.custom_draws.clear();
        for pass in scene.custom_passes_for(config) {
            let (index, by_object) = match pass.target {
                CustomTarget::Material(material) => (material.index(), 0.0),
                CustomTarget::Instance(instance) => (instance.index(), 1.0),
            };
            let bounds = self.objects.bounds_of(scene, pass.target);
            let area = eyes.area_around(|eye| eye.area_of_bounds(&bounds));
            let [a, b, c, d]: [Texel; 4] = cast(pass.parameters);
            self.custom_draws.push(CustomDraw { area, data: [a, b, c, d, [index as f32, by_object, 0.0, 0.0]] });
        }
    }
}
