//! The same quads as instances and through hooks. The instances are drawn in frames that have no hook at all.

use std::cell::RefCell;

use ash::vk;
use tilelight::{
    Scene,
    embed::{Hook, HookContext},
    glam::{DAffine3, DQuat, DVec3, Vec3, Vec4, dvec3, vec3},
    scene::*,
};

use crate::{
    common::Driver,
    support::{Guest, Host, Pipelines, Pixels, pipeline},
    with_driver::on_recent_lavapipe,
};

const SIZE: [u32; 2] = [64, 48];
const EFFECTS: &str = "shadows=on shadow-atlas=512 ssao=on glow=on motion-blur=on particle-scale=0.5 exposure=0.7";
/// As in card.vert.
const STEP: DVec3 = dvec3(0.25, 0.0625, 0.0);
const FRAMES: u32 = 2;
/// Both ways run the same formulas, so they differ by a few roundings of a half float, each a thousandth.
const ROUNDING: f32 = 0.01;

struct Card {
    instance: Handle<Instance>,
    /// Whether the host places it in world space itself, and not by its stand-in.
    is_in_world: bool,
}

/// A floor, a mirror ball, lights of each kind and smoke, with five moving cards among them.
struct Stage {
    scene: Scene,
    cards: Vec<Card>,
    camera: Handle<Camera>,
}

fn placed(scale: f64, turn: DQuat, place: DVec3) -> DAffine3 {
    DAffine3::from_scale_rotation_translation(DVec3::splat(scale), turn, place)
}

fn add_surroundings(scene: &mut Scene) -> Handle<Probe> {
    let (quad, ball) = (scene.add(builtin::quad()).unwrap(), scene.add(builtin::sphere()).unwrap());
    let mut add = |mesh, material, placement| {
        let material = scene.add(material).unwrap();
        scene.add(Instance::new(mesh, material, placement)).unwrap()
    };
    let level = DQuat::from_rotation_x(-90_f64.to_radians());
    add(quad, Material::new(Vec3::splat(0.6), 0.0, 0.8), placed(4.0, level, DVec3::ZERO));
    let mut pane = Material::new(Vec3::ONE, 0.0, 0.5);
    (pane.alpha, pane.base_color.w) = (AlphaMode::Blend, 0.3);
    add(quad, pane, placed(0.4, DQuat::IDENTITY, dvec3(2.5, 2.2, -2.0)));
    let middle = dvec3(0.3, 0.7, 2.0);
    let mirror = add(ball, Material::new(Vec3::ONE, 1.0, 0.0), placed(0.6, DQuat::IDENTITY, middle));
    let probe = scene.add(Probe::new(middle, Bounds::new(middle - 6.0, middle + 6.0))).unwrap();
    scene.update(mirror, |mirror| mirror.probe = Some(probe)).unwrap();

    let spot = Light::point(dvec3(-2.0, 4.0, 3.0), vec3(20.0, 15.0, 10.0), 12.0);
    let sun = Light::directional(vec3(-0.4, -1.0, -0.6), Vec3::splat(1.5));
    let lamp = Light::point(dvec3(2.0, 2.5, 2.5), vec3(3.0, 4.0, 8.0), 7.0);
    for mut light in [spot.with_cone(vec3(0.3, -1.0, -0.8), 0.4, 0.6), sun, lamp] {
        light.casts_shadow = true;
        scene.add(light).unwrap();
    }
    let smoke = Particle::new(dvec3(-1.0, 1.2, -1.5), 1.3, Vec4::new(0.3, 0.3, 0.3, 0.7));
    scene.add(Particles::from(vec![smoke])).unwrap();
    probe
}

impl Stage {
    fn new(is_hosts: bool, has_environment: bool) -> Self {
        let mut scene = Scene::new();
        let probe = add_surroundings(&mut scene);
        let sky = (0..32).map(|texel| vec3(0.2, 0.3, 0.5) * (1.5 - texel as f32 / 32.0)).collect();
        scene.set_environment(has_environment.then(|| Environment::new(8, 4, sky).unwrap().into()));

        let mut glowing = Material::new(vec3(0.8, 0.2, 0.1), 0.0, 0.4);
        (glowing.emissive, glowing.glow) = (vec3(2.0, 0.5, 0.0), 3.0);
        let mut cut = Material::new(vec3(0.1, 0.7, 0.2), 0.0, 0.9);
        cut.alpha = AlphaMode::Mask(0.4);
        let mut sign = Material::new(vec3(0.9, 0.8, 0.1), 0.0, 1.0);
        sign.unlit = true;
        let mut veil = Material::new(vec3(0.2, 0.3, 0.9), 0.0, 0.3);
        (veil.alpha, veil.base_color.w) = (AlphaMode::Blend, 0.6);
        let askew = DQuat::from_rotation_z(0.3) * DQuat::from_rotation_x(-0.4);
        let cards = [
            (glowing, placed(0.75, DQuat::IDENTITY, dvec3(-1.5, 0.875, 0.0))),
            (Material::new(vec3(0.9, 0.7, 0.4), 1.0, 0.2), placed(0.6, askew, dvec3(1.5, 0.8, 0.0))),
            (cut, placed(0.6, askew, dvec3(-0.4, 2.2, 1.0))),
            (sign, placed(0.4, askew, dvec3(-1.0, 0.5, 3.2))),
            (veil, placed(0.6, askew, dvec3(-2.0, 0.9, 1.5))),
        ];
        let cards = (0..).zip(cards).map(|(index, (mut material, placement))| {
            let mut mesh = builtin::quad();
            if is_hosts {
                mesh = Mesh::stand_in(mesh.bounds());
            } else if matches!(material.alpha, AlphaMode::Mask(_)) {
                mesh.colors = mesh.positions.iter().map(|corner| Vec3::ONE.extend(0.5 + 0.5 * corner.x)).collect();
            }
            material.double_sided = true;
            let mut instance = Instance::new(scene.add(mesh).unwrap(), scene.add(material).unwrap(), placement);
            instance.probe = (index == 1).then_some(probe);
            Card { instance: scene.add(instance).unwrap(), is_in_world: index == 0 }
        });
        let cards = cards.collect();
        let camera = scene.add(Camera::look_at(dvec3(0.0, 2.5, 6.0), DVec3::Y)).unwrap();
        Self { scene, cards, camera }
    }

    fn advance(&mut self) {
        for card in &self.cards {
            self.scene.update(card.instance, |instance| instance.world_from_object.translation += STEP).unwrap();
        }
        self.scene.update(self.camera, |camera| camera.position.x -= 0.1).unwrap();
    }

    /// What card.vert and card.frag are pushed, for each card that belongs in this hook.
    fn pushes(&self, context: &HookContext) -> impl Iterator<Item = [[f32; 4]; 5]> {
        self.cards.iter().filter_map(|card| {
            let instance = self.scene.get(card.instance).unwrap();
            let (material, placement) = (self.scene.get(instance.material).unwrap(), instance.world_from_object);
            let reflects_this_probe = instance.probe.is_some_and(|probe| Some(probe.index()) == context.probe);
            let belongs = (material.alpha == AlphaMode::Blend) == (context.hook == Hook::Transparent);
            let cutoff = if let AlphaMode::Mask(cutoff) = material.alpha { cutoff } else { 0.0 };
            let size = if card.is_in_world { placement.matrix3.x_axis.x } else { 0.0 };
            (belongs && !reflects_this_probe).then(|| {
                [
                    material.base_color.into(),
                    material.emissive.extend(material.glow).into(),
                    [material.metallic, material.roughness, cutoff, f32::from(material.unlit)],
                    [card.instance.index() as f32, instance.material.index() as f32, 0.0, 0.0],
                    placement.translation.extend(size).as_vec4().into(),
                ]
            })
        })
    }
}

fn hooks() -> Vec<Hook> {
    [Hook::OPAQUE, &[Hook::Transparent]].concat()
}

struct Rig<'a> {
    guest: Guest<'a>,
    pipelines: Pipelines<'a>,
    has_environment: bool,
}

impl<'a> Rig<'a> {
    fn new(host: &'a Host) -> Self {
        let mut guest = host.guest("");
        guest.retarget(vk::Format::R16G16B16A16_SFLOAT, SIZE).unwrap();
        Self { guest, pipelines: Pipelines::new(host), has_environment: true }
    }

    fn draw(&mut self, stage: &Stage, is_cut: bool, left_out: Option<Hook>, called: &mut dyn FnMut(&HookContext)) {
        let (device, pipelines) = (&self.guest.host.device, &mut self.pipelines);
        let mut draw = |context: &HookContext| {
            called(context);
            let built = pipelines.get(context, include_str!("glsl/card.vert"), include_str!("glsl/card.frag"));
            for data in stage.pushes(context).filter(|_| left_out != Some(context.hook)) {
                // SAFETY: this runs inside the hook.
                unsafe { pipeline::draw(device, context, built, &data) };
            }
        };
        self.guest.try_frame(&stage.scene, |frame| frame.cut = is_cut, &mut draw).unwrap();
    }

    /// The last of a few frames, in which the cards are the host's or instances.
    fn picture(&mut self, options: &str, is_hosts: bool, left_out: Option<Hook>) -> Pixels {
        self.guest.set_hooks(&if is_hosts { hooks() } else { Vec::new() }).unwrap();
        self.guest.configure(options);
        let mut stage = Stage::new(is_hosts, self.has_environment);
        for frame in 0..FRAMES {
            stage.advance();
            self.draw(&stage, frame == 0, left_out, &mut |_| {});
        }
        let pixels = self.guest.pixels();
        self.guest.host.assert_silent(options);
        pixels
    }

    fn assert_same(&mut self, cases: impl IntoIterator<Item = String>) {
        let differing = Vec::from_iter(cases.into_iter().filter_map(|options| {
            let [instances, hosts] = [false, true].map(|is_hosts| self.picture(&options, is_hosts, None));
            let difference = hosts.difference_from(&instances);
            (difference > ROUNDING).then(|| format!("{options}: {difference}"))
        }));
        assert!(differing.is_empty(), "{differing:#?}");
    }
}

fn with_effects(options: &str) -> String {
    format!("{EFFECTS} {options}")
}

#[test]
fn every_anti_aliasing_method_with_every_effect_gives_the_same_picture() {
    let methods = tilelight::Config::OPTIONS.iter().find(|option| option.key == "aa").unwrap().choices;
    assert!(methods.contains(&"msaa-rerender"));
    Rig::new(&Host::new(Driver::SwiftShader)).assert_same(methods.iter().map(|aa| with_effects(&format!("aa={aa}"))));
}

#[test]
fn each_effect_alone_and_each_gbuffer_gives_the_same_picture() {
    let cases = [
        "glow=on",
        "motion-blur=on gbuffer=palette",
        "ssao=on ambient=cube technique=hybrid cutout=dither",
        "shadows=on shadow-atlas=512 gbuffer=fat cascade-method=stencil",
        "shadows=on shadow-atlas=256 shadow-maps=reuse passes=split aa=msaa-rerender cutout=coverage",
    ];
    Rig::new(&Host::new(Driver::SwiftShader)).assert_same(cases.map(String::from));
}

#[test]
fn a_scene_without_ambient_light_gives_the_host_none() {
    let host = Host::new(Driver::Lavapipe);
    Rig { has_environment: false, ..Rig::new(&host) }.assert_same(["aa=msaa-edge".into()]);
}

#[test]
fn dynamic_rendering_gives_the_same_picture() {
    let cases = ["api=dynamic", "api=dynamic aa=msaa-edge", "api=dynamic aa=msaa-rerender light-buffer=log8"];
    Rig::new(&Host::new(Driver::SwiftShader)).assert_same(cases.map(with_effects));
}

#[test]
fn the_host_writes_the_copy_of_depth_where_local_read_needs_one() {
    let cases = ["api=dynamic", "api=dynamic gbuffer=fat"].map(String::from);
    on_recent_lavapipe(|| Rig::new(&Host::new(Driver::Lavapipe)).assert_same(cases));
}

#[test]
fn the_picture_differs_without_any_one_of_the_hooks() {
    let (host, options) = (Host::new(Driver::SwiftShader), with_effects("aa=msaa-rerender"));
    let mut rig = Rig::new(&host);
    let whole = rig.picture(&options, true, None);
    for hook in hooks() {
        let difference = rig.picture(&options, true, Some(hook)).difference_from(&whole);
        assert!(difference > 10.0 * ROUNDING, "{hook:?} changes the picture by only {difference}");
    }
}

#[test]
fn each_shadow_map_and_probe_face_comes_with_its_view() {
    let (host, stage) = (Host::new(Driver::Mock), Stage::new(true, true));
    let (mut rig, mut calls) = (Rig::new(&host), Vec::new());
    rig.guest.configure("shadows=on cascades=3");
    rig.guest.set_hooks(&[Hook::Shadow, Hook::Probe]).unwrap();
    // Nothing moves, but the host's casters may have, so the second frame draws every map again.
    for _ in 0..2 {
        calls.clear();
        rig.draw(&stage, false, None, &mut |context| {
            let world_from_view = context.view_from_world.inverse();
            let is_perspective = context.clip_from_view.w_axis.w == 0.0;
            let [eye, ahead] = [world_from_view.w_axis, -world_from_view.z_axis].map(|axis| axis.truncate());
            calls.push((context.hook, context.probe, is_perspective.then_some(eye), ahead));
        });
        let directions = |hook, probe, eye: Option<DVec3>| {
            let is_there = |found: Option<DVec3>| found.zip(eye).map_or(found == eye, |(a, b)| a.abs_diff_eq(b, 1e-9));
            Vec::from_iter(calls.iter().filter(|it| (it.0, it.1) == (hook, probe) && is_there(it.2)).map(|it| it.3))
        };
        let assert_along = |found: Vec<DVec3>, expected: &[DVec3]| {
            let agree = found.iter().zip(expected).all(|(a, b)| a.abs_diff_eq(b.normalize(), 1e-6));
            assert!(agree && found.len() == expected.len(), "{found:?} is not along {expected:?}");
        };
        let cube = [DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y, DVec3::Z, DVec3::NEG_Z];
        assert_along(directions(Hook::Shadow, None, None), &[dvec3(-0.4, -1.0, -0.6); 3]);
        assert_along(directions(Hook::Shadow, None, Some(dvec3(-2.0, 4.0, 3.0))), &[dvec3(0.3, -1.0, -0.8)]);
        assert_along(directions(Hook::Shadow, None, Some(dvec3(2.0, 2.5, 2.5))), &cube);
        assert_along(directions(Hook::Probe, Some(0), Some(dvec3(0.3, 0.7, 2.0))), &cube);
        assert_eq!(calls.len(), 3 + 1 + 6 + 6);
    }
}

/// Validation shows any pipeline that no longer fits its render pass.
#[test]
fn the_scene_never_changes_a_generation() {
    let host = Host::new(Driver::Mock);
    let full = Stage::new(true, true);
    let empty = Stage { scene: Scene::new(), cards: Vec::new(), ..full };
    let mut dark = Stage::new(true, false);
    for options in ["shadows=on aa=msaa-edge", &with_effects("aa=msaa-rerender")] {
        for hooks in [hooks(), vec![Hook::GBuffer]] {
            let (mut rig, seen) = (Rig::new(&host), RefCell::new(std::collections::HashMap::new()));
            rig.guest.configure(options);
            rig.guest.set_hooks(&hooks).unwrap();
            dark.advance();
            // So many plans lie between the two with shadows that an unused render pass would have been destroyed.
            for (stage, resizes) in [(&empty, 1), (&full, 1), (&empty, 6), (&dark, 1), (&full, 1)] {
                for _ in 0..resizes {
                    rig.guest.retarget(vk::Format::R8G8B8A8_SRGB, SIZE).unwrap();
                    rig.draw(stage, false, None, &mut |context| {
                        let now = (context.generation, context.render_pass);
                        let first = *seen.borrow_mut().entry(context.hook).or_insert(now);
                        assert_eq!(now, first, "{:?} with {options}", context.hook);
                    });
                }
            }
            host.assert_silent(options);
        }
    }
}

#[test]
fn a_shadow_hook_with_no_stand_in_is_warned_of() {
    let host = Host::new(Driver::Mock);
    for is_hosts in [false, true] {
        let mut guest = host.guest("shadows=on");
        guest.set_hooks(&[Hook::Shadow]).unwrap();
        let stage = Stage::new(is_hosts, false);
        (0..2).for_each(|_| guest.frame(&stage.scene));
        let warnings = guest.take_warnings();
        assert_eq!(warnings.iter().filter(|line| line.contains("stand-in")).count(), usize::from(!is_hosts));
    }
}
