//! Decides which shadow maps and probes an earlier frame's images still hold, so that only the others are drawn.
//!
//! A map is kept if it is seen from the same viewpoint in the same tile, has as many instances as before, and none of
//! those has changed. An unchanged instance is culled as it was, so these are then the same instances. Where maps lie
//! never depends on earlier frames, so a frame with kept maps is the very picture that a new renderer would draw.

use std::{mem::swap, sync::Arc};

use super::{
    batch::Batch,
    inputs::Inputs,
    objects::Objects,
    view::{Rectangle, Tile, View},
    viewpoint::Viewpoint,
};
use crate::{
    Config, Scene,
    plan::Maps,
    scene::{Environment, Material, Texels},
    shaders::SurfaceKind,
};

/// Each run of a render pass has a fixed cost on a tiler, so more stale tiles than this are drawn in one.
const MOST_RUNS: usize = 16;

/// What one view drew into its tile.
#[derive(Clone, Copy, PartialEq)]
struct Drawn {
    viewpoint: Viewpoint,
    tile: Tile,
    instances: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Revisions {
    meshes: u64,
    instances: u64,
    materials: u64,
    textures: u64,
    lights: u64,
    probes: u64,
}

/// The views that share one image.
#[derive(Default)]
struct Tiles {
    drawn: Vec<Drawn>,
    drawn_before: Vec<Drawn>,
    /// The parts of the image to draw in this frame, each in a run of its render pass.
    stale: Vec<Rectangle>,
}

#[derive(Default)]
pub struct KeptMaps {
    shadows: Tiles,
    probes: Tiles,
    /// What the last frame was drawn from. `config` is `None` before the first.
    seen: Revisions,
    config: Option<Config>,
    environment: Option<Arc<Environment>>,
}

/// The scene's changes since the last frame.
struct Changes<'a> {
    scene: &'a Scene,
    objects: &'a Objects,
    seen: Revisions,
    has_new_materials_or_textures: bool,
}

impl Revisions {
    fn of(scene: &Scene) -> Self {
        Self {
            meshes: scene.meshes.revision(),
            instances: scene.instances.revision(),
            materials: scene.materials.revision(),
            textures: scene.textures.revision(),
            lights: scene.lights.revision(),
            probes: scene.probes.revision(),
        }
    }
}

impl Changes<'_> {
    fn batches(&self, view: &View) -> &[Batch] {
        &self.objects.batches[view.opaque.clone()]
    }

    /// A host may write to its own buffers and images without a word, so what it lends counts as changed.
    fn alter(&self, batch: &Batch, maps: Maps) -> bool {
        let Self { scene, seen, .. } = *self;
        let (mesh, material) = (batch.state.mesh, scene.materials.at(batch.state.material));
        let listed = &self.objects.listed[batch.instances.start as usize..batch.instances.end as usize];
        let has_changed = |&index: &u32| {
            let material = scene.instances.at(index).material.index();
            scene.instances.slots()[index as usize].revision > seen.instances
                || scene.materials.slots()[material as usize].revision > seen.materials
        };
        let any_has_changed = scene.instances.revision() > seen.instances || self.has_new_materials_or_textures;
        // A plain caster reads no texture, and no material but its own.
        let reads_textures = maps == Maps::Probes || material.surface() != SurfaceKind::Opaque;
        scene.meshes.slots()[mesh as usize].revision > seen.meshes
            || scene.meshes.at(mesh).borrowed.is_some()
            || reads_textures && (self.has_new_materials_or_textures || self.borrows(material))
            || any_has_changed && listed.iter().any(has_changed)
    }

    fn borrows(&self, material: &Material) -> bool {
        let mut textures = material.slots().into_iter().flatten().map(|slot| &self.scene.textures[slot.texture]);
        textures.any(|texture| matches!(texture.texels, Texels::Borrowed(..)))
    }
}

impl Tiles {
    /// Finds the stale parts of the image. Returns whether anything differs from the last frame.
    fn update(&mut self, maps: Maps, views: &[View], changes: &Changes, all_are_stale: bool) -> bool {
        swap(&mut self.drawn, &mut self.drawn_before);
        self.drawn.clear();
        self.stale.clear();
        let mut stale_views = 0;
        for (index, view) in views.iter().enumerate() {
            let (tile, batches) = (view.tile.expect("only an eye's view has no tile"), changes.batches(view));
            let instances = batches.iter().map(|batch| batch.instances.len()).sum();
            let drawn = Drawn { viewpoint: view.viewpoint, tile, instances };
            // A map keeps its place in the list unless a light has come into view or left it.
            let was_drawn = self.drawn_before.get(index) == Some(&drawn) || self.drawn_before.contains(&drawn);
            self.drawn.push(drawn);
            if all_are_stale || !was_drawn || batches.iter().any(|batch| changes.alter(batch, maps)) {
                stale_views += 1;
                self.add_stale(match maps {
                    Maps::Shadows => tile.rectangle(),
                    // The filter reads all of a probe's faces, which are one row.
                    Maps::Probes => tile.rectangle().across_the_image(),
                });
            }
        }
        if all_are_stale || stale_views == views.len() && stale_views > 0 {
            self.stale.clear();
            self.stale.push(Rectangle::EVERYTHING);
        } else if self.stale.len() > MOST_RUNS {
            let around = self.stale.drain(..).reduce(Rectangle::around);
            self.stale.extend(around);
        }
        !self.stale.is_empty() || self.drawn != self.drawn_before
    }

    /// Adds a part, and joins it with those before it while together they make a rectangle.
    fn add_stale(&mut self, mut part: Rectangle) {
        while let Some(last) = self.stale.pop_if(|last| last.makes_a_rectangle_with(part)) {
            part = part.around(last);
        }
        self.stale.push(part);
    }
}

impl KeptMaps {
    pub fn update(&mut self, inputs: &Inputs, objects: &Objects, probe_views: &[View], shadow_views: &[View]) {
        let Inputs { scene, config, needs, shot, .. } = *inputs;
        let (seen, now) = (self.seen, Revisions::of(scene));
        let has_new_materials_or_textures = (seen.materials, seen.textures) != (now.materials, now.textures);
        let changes = Changes { scene, objects, seen, has_new_materials_or_textures };

        // A host may adapt the exposure in every frame, and no shadow depends on it.
        let exposure = self.config.as_mut().map(|last| std::mem::replace(&mut last.exposure, config.exposure));
        let has_new_options = self.config.as_ref() != Some(config);
        let redraws = has_new_options || shot.redraws_maps || !config.keep_maps || config.keep_attachments;
        let has_new_shadows =
            self.shadows.update(Maps::Shadows, shadow_views, &changes, redraws || needs.host_casts_shadows);

        let has_new_light = has_new_shadows
            || seen.lights != now.lights
            || exposure != Some(config.exposure)
            || self.environment.as_ref().map(Arc::as_ptr) != scene.environment().map(Arc::as_ptr);
        let has_new_probes = seen.probes != now.probes || needs.host_shows_in_probes;
        self.probes.update(Maps::Probes, probe_views, &changes, redraws || has_new_light || has_new_probes);

        (self.seen, self.environment) = (now, scene.environment().cloned());
        if has_new_options {
            self.config = Some(config.clone());
        }
    }

    /// The latest frame will never run, so the maps that it was to draw are not in the images.
    pub fn cancel_frame(&mut self) {
        for Tiles { drawn, stale, .. } in [&mut self.shadows, &mut self.probes] {
            drawn.retain(|it| stale.iter().all(|part| part.within(it.tile.rectangle()).texels() == 0));
        }
    }

    /// The parts of an image that this frame must draw. They may reach beyond its edges.
    pub fn stale(&self, maps: Maps) -> &[Rectangle] {
        match maps {
            Maps::Shadows => &self.shadows.stale,
            Maps::Probes => &self.probes.stale,
        }
    }
}
