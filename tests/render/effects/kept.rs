//! Shadow maps and probes that are kept from frame to frame, against a renderer that draws them all in every frame.

use std::{f64::consts::FRAC_PI_2, sync::Arc};

use tilelight::{
    glam::{DAffine3, DVec3, Vec3, dvec3, vec3},
    headless::PixelFormat,
    scene::{
        AlphaMode, Bounds, Camera, Environment, Handle, Instance, Item, Light, Material, Mesh, Probe, Texture,
        TextureFormat, builtin,
    },
};

use super::props::*;
use crate::{common::Driver, support::*};

const OPTIONS: &str = "shadows=on shadow_atlas=512 cascades=2";

/// Knuth's linear congruential generator.
struct Dice(u64);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }

    /// Up to 1 each way, along the ground.
    fn offset(&mut self) -> DVec3 {
        dvec3(self.below(201) as f64, 100.0, self.below(201) as f64) / 100.0 - 1.0
    }

    /// Any item of a kind but the first `spared`.
    fn pick<T: Item>(&mut self, stage: &Stage, spared: usize) -> Handle<T> {
        stage.iter::<T>().nth(spared + self.below(stage.count::<T>() - spared)).unwrap().0
    }

    fn change<T: Item>(&mut self, stage: &mut Stage, spared: usize, change: impl FnOnce(&mut T)) {
        let item = self.pick(stage, spared);
        stage.update(item, change).unwrap();
    }
}

/// The floor and the two mirrors are the first instances, and stay as they are.
const FIXTURES: usize = 3;

/// Blocks and a sieve on a floor, under a sun, a lamp and two spots, with a mirror at each of two probes.
fn court() -> Stage {
    let mut stage = Stage::default();
    stage.floor(grey(), 6.0);
    for (x, layers) in [(-1.2, 1), (1.2, 3)] {
        let place = dvec3(x, 0.7, 1.5);
        let probe = stage.put(with(Probe::new(place, Bounds::new(place - 1.0, place + 1.0)), |it| it.layers = layers));
        let shining = stage.object(builtin::cube(), mirror(), at(place, 0.6) * DAffine3::from_rotation_y(x));
        stage.update(shining, |it| it.probe = Some(probe)).unwrap();
    }
    for x in [-3.0, 0.0, 3.0] {
        stage.object(builtin::cube(), matte(vec3(0.8, 0.4, 0.2)), at(dvec3(x, 0.5, -1.0), 0.5));
    }
    let sieve = perforated(&mut stage, grey());
    stage.quad(sieve, at(dvec3(0.0, 1.8, -0.5), 1.2) * DAffine3::from_rotation_x(-FRAC_PI_2));
    let spot = |x| Light::point(dvec3(x, 3.0, -0.5), Vec3::splat(15.0), 8.0).with_cone(-Vec3::Y, 0.4, 0.6);
    let lamp = Light::point(dvec3(0.5, 2.8, 0.5), Vec3::splat(10.0), 7.0);
    stage.lights([Light::directional(vec3(0.5, -0.8, 0.35), Vec3::ONE), lamp, spot(-3.0), spot(3.0)]);
    stage.camera(Camera::look_at(dvec3(0.5, 4.0, 6.0), DVec3::ZERO));
    stage
}

type Change = fn(&mut Stage, &mut Dice);

const CHANGES: [(&str, Change); 19] = [
    ("nothing", |_, _| ()),
    ("an object moves", |stage, dice| {
        let offset = dice.offset();
        dice.change(stage, FIXTURES, |it: &mut Instance| it.world_from_object.translation += offset);
    }),
    ("an object leaves every map", |stage, dice| {
        dice.change(stage, FIXTURES, |it: &mut Instance| {
            (it.casts_shadow, it.layers) = (!it.casts_shadow, it.layers ^ 1)
        });
    }),
    ("an object changes layers", |stage, dice| dice.change(stage, FIXTURES, |it: &mut Instance| it.layers ^= 3)),
    ("an object is added", |stage, dice| {
        stage.object(builtin::cube(), grey(), at(2.0 * dice.offset() + DVec3::Y, 0.4));
    }),
    ("an object is removed", |stage, dice| {
        let removed = dice.pick::<Instance>(stage, FIXTURES);
        stage.remove(removed).unwrap();
    }),
    ("a mesh is reshaped", |stage, dice| {
        dice.change(stage, FIXTURES, |it: &mut Mesh| it.positions.iter_mut().for_each(|at| at.x *= 0.7));
    }),
    ("a material is painted", |stage, dice| {
        dice.change(stage, FIXTURES, |it: &mut Material| it.base_color.y = 1.0 - it.base_color.y);
    }),
    ("a material is blended or cut away", |stage, dice| {
        let alpha = [AlphaMode::Opaque, AlphaMode::Blend, AlphaMode::Mask(0.9), AlphaMode::Mask(0.1)][dice.below(4)];
        dice.change(stage, FIXTURES, |it: &mut Material| (it.alpha, it.base_color.w) = (alpha, 0.6));
    }),
    ("a texture is replaced", |stage, dice| {
        let texels = (0..16).flat_map(|_| [255 * dice.below(2) as u8; 4]).collect();
        dice.change(stage, 0, |it| *it = Texture::new(4, 4, TextureFormat::Linear8, texels));
    }),
    ("a light moves and turns", |stage, dice| {
        let offset = dice.offset();
        dice.change(stage, 0, |it: &mut Light| {
            (it.position, it.direction) = (it.position + offset, it.direction + 0.2 * offset.as_vec3());
        });
    }),
    ("a light dims", |stage, dice| dice.change(stage, 0, |it: &mut Light| it.intensity *= 0.8)),
    ("a light's range changes", |stage, dice| {
        let range = 2.0 + dice.below(20) as f32;
        dice.change(stage, 1, |it: &mut Light| it.range = range);
    }),
    ("a light's shadow is switched", |stage, dice| dice.change(stage, 1, |it: &mut Light| it.casts_shadow ^= true)),
    ("a probe moves", |stage, dice| {
        let offset = 0.2 * dice.offset();
        dice.change(stage, 0, |it: &mut Probe| it.position += offset);
    }),
    ("a probe changes layers", |stage, dice| dice.change(stage, 0, |it: &mut Probe| it.layers ^= 2)),
    ("the camera creeps", |stage, dice| {
        let offset = 0.1 * dice.offset();
        dice.change(stage, 0, |it: &mut Camera| it.position += offset);
    }),
    ("the camera jumps", |stage, dice| {
        let camera = Camera::look_at(dvec3(0.0, 3.0, 5.0) + 2.0 * dice.offset(), 2.0 * dice.offset());
        dice.change(stage, 0, |it| *it = camera);
    }),
    ("the sky changes", |stage, dice| {
        let brightness = 0.1 + dice.below(10) as f64 / 20.0;
        stage.set_environment(small_sky(brightness));
    }),
];

fn small_sky(brightness: f64) -> Option<Arc<Environment>> {
    Some(Environment::new(8, 4, vec![Vec3::splat(brightness as f32); 32]).unwrap().into())
}

/// The share of a render pass that the last frame kept.
fn kept(rig: &Rig, render_pass: &str) -> f64 {
    let measured = rig.offscreen.renderer().measurements().unwrap();
    measured.render_passes.iter().find(|it| it.name == render_pass).unwrap().kept_share
}

fn assert_kept_equals_fresh(driver: Driver, options: &str, seed: u64, rounds: usize) {
    let [mut keeping, mut fresh] = [(); 2].map(|()| Rig::on(driver, [48, 48], PixelFormat::Radiance));
    let (mut stage, mut dice, mut partly_kept) = (court(), Dice(seed), [0; 2]);
    stage.set_environment(small_sky(0.2));
    for round in 0..rounds {
        let options = format!("{OPTIONS} {options} exposure={}", round + 1);
        keeping.configure(&options);
        fresh.configure(&format!("{options} keep_maps=off"));
        // The first frame of a round shows only the new exposure.
        let mut changes = CHANGES[1..].to_vec();
        let shuffled: Vec<_> = (1..CHANGES.len()).rev().map(|left| changes.swap_remove(dice.below(left))).collect();
        for (name, change) in [CHANGES[0]].into_iter().chain(shuffled) {
            change(&mut stage, &mut dice);
            let (ours, expected) = (keeping.frame(&stage), fresh.frame(&stage));
            let error = ours.worst_error(&expected, &Mask::all(ours.size));
            assert_at_most(&format!("kept maps, round {round}: {name}"), error, 0.0, [&ours, &expected]);
            for (count, render_pass) in partly_kept.iter_mut().zip(["shadows", "probe faces"]) {
                assert_eq!(kept(&fresh, render_pass), 0.0);
                *count += usize::from(kept(&keeping, render_pass).fract() > 0.0);
            }
        }
    }
    assert!(partly_kept[0] > rounds, "too few frames drew only some of their maps: {partly_kept:?}");
}

#[test]
fn a_frame_with_kept_maps_equals_a_fresh_one_after_any_change() {
    assert_kept_equals_fresh(Driver::Lavapipe, "", 1, 3);
}

#[test]
fn maps_are_kept_under_dynamic_rendering_too() {
    assert_kept_equals_fresh(Driver::SwiftShader, "api=dynamic", 2, 1);
}

#[test]
fn only_what_a_change_reaches_is_drawn_again() {
    let (mut stage, mut rig) = (court(), Rig::new([48, 48]));
    let mut kept_after = |stage: &Stage| {
        rig.render(stage, OPTIONS);
        ["shadows", "probe faces", "probe filter"].map(|render_pass| kept(&rig, render_pass))
    };
    assert_eq!(kept_after(&stage), [0.0; 3]);
    assert_eq!(kept_after(&stage), [1.0; 3]);

    let place = at(dvec3(0.0, 0.3, 3.0), 0.3);
    let ghost = stage.object(builtin::cube(), grey(), place);
    stage.update(ghost, |it| (it.casts_shadow, it.layers) = (false, 2)).unwrap();
    kept_after(&stage);
    stage.update(ghost, |it| it.world_from_object.translation.x += 0.5).unwrap();
    assert_eq!(kept_after(&stage), [1.0, 0.5, 0.5], "it casts no shadow, and one of the two probes shows it");

    let (spot, _) = stage.iter::<Light>().last().unwrap();
    stage.update(spot, |it| it.position.x += 0.5).unwrap();
    let [shadows, probes, _] = kept_after(&stage);
    assert!((0.75..1.0).contains(&shadows) && probes == 0.0, "one map of ten moved: {shadows}, {probes}");
    assert!(rig.count(&stage, OPTIONS).passes[0].samples_passed > Some(0), "a counting frame draws every map");
}

#[test]
fn cascades_stay_put_for_most_frames_of_a_walk() {
    let (mut stage, mut rig) = (Stage::default(), Rig::new([32, 18]));
    stage.floor(grey(), 100.0);
    for step in 0..10 {
        stage.object(builtin::cube(), grey(), at(dvec3(3.0, 1.0, -5.0 * f64::from(step)), 1.0));
    }
    stage.put(Light::directional(vec3(0.5, -0.8, 0.35), Vec3::ONE));
    let camera = stage.camera(Camera::look_at(dvec3(0.0, 1.7, 0.0), dvec3(0.0, 1.7, -1.0)));
    rig.render(&stage, "shadows=on");
    // A second at 1.4 m/s and 60 Hz.
    let shares = (0..60).map(|_| {
        stage.update(camera, |it| it.position.z -= 1.4 / 60.0).unwrap();
        rig.frame(&stage);
        kept(&rig, "shadows")
    });
    let mean = shares.sum::<f64>() / 60.0;
    println!("kept {mean:.3} of the cascades");
    assert!((0.9..1.0).contains(&mean), "{mean}");
}
