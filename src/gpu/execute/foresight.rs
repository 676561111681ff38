//! Lists every pipeline that recording a plan can ask for, with no frame at hand.
//!
//! It walks the plan's steps as the recorder does. Where the recorder takes the mesh, material and lights of a draw,
//! this takes each one that a kind of scene can have. No pass is named here, so a new pass needs nothing added.

use std::collections::HashSet;

use super::{
    keys::{self, Counting},
    programs::{PipelineTask, Programs},
    variant::Variant,
};
use crate::{
    Result, Scene,
    frame::{LightKinds, Needs},
    gpu::{
        objects::{
            Device,
            pipeline::{Key, Place},
        },
        resident::{MaterialKind, MeshKind},
    },
    passes::SceneTraits,
    plan::{Fragment, Geometry, Pass, Plan, Step},
    scene::{Lens, Material},
    shaders::MESH_VERT,
};

pub struct Foresight<'a> {
    /// The scenes between which a kind of scene lies.
    scenes: [&'a Scene; 2],
    meshes: HashSet<MeshKind>,
    opaque: HashSet<MaterialKind>,
    blended: HashSet<MaterialKind>,
    has_mirrored_instance: bool,
    has_mirroring_camera: bool,
    is_counted: bool,
    /// Most plans of a kind of scene share most of their steps, whose variants need be worked out only once.
    seen_steps: HashSet<(Place, Step, bool, Vec<LightKinds>)>,
    seen_keys: HashSet<Key>,
    /// The pipelines that are yet to be made, in the order in which plans asked for them.
    pub tasks: Vec<PipelineTask>,
    /// Whether any plan has ambient light or probes.
    pub needs_ambient_tables: bool,
}

/// False, and true as well if that is possible.
fn false_or(can_be_true: bool) -> impl Iterator<Item = bool> + Clone {
    [false].into_iter().chain(can_be_true.then_some(true))
}

impl<'a> Foresight<'a> {
    /// With `is_counted`, the pipelines of frames that count are listed too.
    pub fn new(device: &Device, scenes: [&'a Scene; 2], is_counted: bool) -> Self {
        let materials = |is_drawn: fn(&Material) -> bool| {
            let of_scene = |scene: &'a Scene| {
                let drawn = scene.materials.iter().filter(move |(_, material)| is_drawn(material));
                drawn.map(move |(_, material)| MaterialKind::of(material, scene))
            };
            scenes.into_iter().flat_map(of_scene).collect()
        };
        let meshes = scenes.iter().flat_map(|scene| scene.meshes.iter()).filter(|(_, mesh)| mesh.index_count() > 0);
        let mut instances = scenes.iter().flat_map(|scene| scene.instances.iter());
        let mut cameras = scenes.iter().flat_map(|scene| scene.cameras.iter());
        Self {
            meshes: meshes.map(|(_, mesh)| MeshKind::of(mesh, device)).collect(),
            opaque: materials(Material::is_opaque),
            blended: materials(Material::is_blended),
            has_mirrored_instance: instances.any(|(_, it)| it.world_from_object.matrix3.determinant() < 0.0),
            has_mirroring_camera: cameras.any(|(_, camera)| Lens::new(&camera.projection, 1.0).mirrors()),
            is_counted,
            scenes,
            seen_steps: HashSet::new(),
            seen_keys: HashSet::new(),
            tasks: Vec::new(),
            needs_ambient_tables: false,
        }
    }

    /// Adds the pipelines of the plan for scenes with these traits, and has `programs` keep them for good.
    pub fn add_plan(&mut self, programs: &mut Programs, plan: &Plan, traits: &SceneTraits) -> Result<()> {
        let needs = Needs::of(plan);
        self.needs_ambient_tables |= needs.ambient || needs.probes;
        let lights = self.lights(&needs, traits);
        for planned in &plan.render_passes {
            let render_pass = programs.keep_render_pass(planned)?;
            for (subpass, passes) in (0..).zip(&planned.subpasses) {
                for pass in passes {
                    let place = programs.place_of(pass, render_pass.subpass(subpass))?;
                    for key in self.new_keys(pass, place, &lights) {
                        self.tasks.extend(programs.keep_pipeline(pass, &render_pass, key)?);
                    }
                }
            }
        }
        Ok(())
    }

    /// Each mixture of lights that a scene with these traits can have.
    fn lights(&self, needs: &Needs, traits: &SceneTraits) -> Vec<LightKinds> {
        let ends = self.scenes.map(|scene| LightKinds::of(scene, needs));
        let mixed = |a: LightKinds| ends.map(|b| LightKinds { has_spots: a.has_spots, has_unbounded: b.has_unbounded });
        let is_possible = |lights: &LightKinds| match traits.has.lights {
            true => lights.has_unbounded || !traits.has.sun_shadows,
            false => *lights == LightKinds::default(),
        };
        ends.into_iter().flat_map(mixed).filter(is_possible).collect()
    }

    fn new_keys(&mut self, pass: &Pass, place: Place, lights: &[LightKinds]) -> Vec<Key> {
        let mut declared = Vec::new();
        for draw in pass.draws.iter().filter(|draw| draw.geometry != Geometry::Nothing) {
            let is_blended = draw.geometry == Geometry::Blended;
            for step in draw.steps.iter().filter(|step| step.fragment != Fragment::Host) {
                let counting_samples = (self.is_counted && draw.repeats(step)).then(|| keys::counting_samples(step));
                for step in [step.clone()].into_iter().chain(counting_samples) {
                    if self.seen_steps.insert((place, step.clone(), is_blended, lights.to_vec())) {
                        declared.extend(self.keys_of_step(pass, place, &step, is_blended));
                    }
                }
            }
        }
        let countings = false_or(self.is_counted).map(|counts| Counting { lights: counts, texels: counts });
        let frames = Vec::from_iter(countings.flat_map(|counting| lights.iter().map(move |&it| (it, counting))));
        let keys = declared
            .iter()
            .flat_map(|key| frames.iter().map(|&(lights, counting)| keys::specialized(key.clone(), lights, counting)));
        keys.filter(|key| self.seen_keys.insert(key.clone())).collect()
    }

    fn keys_of_step(&self, pass: &Pass, place: Place, step: &Step, is_blended: bool) -> Vec<Key> {
        if *step.vertex != MESH_VERT {
            let key = |clockwise| Key { place, step: step.clone(), vertices: Default::default(), clockwise };
            return false_or(self.has_mirroring_camera).map(key).collect();
        }
        let mut keys = Vec::new();
        for material in if is_blended { &self.blended } else { &self.opaque } {
            for mesh in &self.meshes {
                for clockwise in false_or(self.has_mirrored_instance || self.has_mirroring_camera) {
                    let variant = Variant::new(step, mesh, material, clockwise);
                    let sides = variant.sides(step).iter().map(|&cull| variant.culling(cull));
                    let draws = sides.flat_map(|side| side.transmittance().into_iter().chain([side]));
                    keys.extend(draws.map(|draw| draw.key(place, step)));
                    if self.is_counted {
                        keys.extend(keys::marking_texels(variant.key(place, step), pass));
                    }
                }
            }
        }
        keys
    }
}
