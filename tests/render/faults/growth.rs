//! No effect may care how large the ground is, how far the far plane is, or how many pixels the picture has.
//!
//! An effect is what it changes in the picture. That change is taken in a small scene, and again after seeded random
//! growth that alters nothing in view.

use proptest::{
    prelude::*,
    strategy::ValueTree,
    test_runner::{Config, RngSeed, TestRunner},
};
use tilelight::{
    glam::{DVec3, Vec3, dvec3, vec3, vec4},
    scene::{Camera, Light, Particle, Particles, Projection, builtin},
};

use crate::{effects::props::*, support::*};

const SIZE: [u32; 2] = [80, 64];

#[derive(Debug, Clone, Copy)]
enum Lens {
    Perspective,
    Telephoto,
    Orthographic,
}

/// Factors on the ground's width, on the distance to the far plane, and on the picture's sides.
#[derive(Debug, Clone, Copy)]
struct Growth {
    ground: f64,
    far: f64,
    size: u32,
}

const UNGROWN: Growth = Growth { ground: 1.0, far: 1.0, size: 1 };

/// Looks down steeply enough that the smallest ground fills the picture.
fn camera(lens: Lens, growth: Growth) -> Camera {
    let far = 100.0 * growth.far;
    let (distance, projection) = match lens {
        Lens::Perspective => (6.0, Projection::Perspective { yfov: 0.7, near: 0.1, far }),
        Lens::Telephoto => (40.0, Projection::Perspective { yfov: 0.11, near: 0.1, far }),
        Lens::Orthographic => (20.0, Projection::Orthographic { half_height: 2.2, near: 0.1, far }),
    };
    with(Camera::look_at(distance * dvec3(0.2, 0.75, 0.63), DVec3::ZERO), |it| it.projection = projection)
}

/// The second frame, in which a block has just moved, reduced to [`SIZE`].
fn picture(rig: &mut Rig, lens: Lens, growth: Growth) -> Image {
    let mut stage = Stage::default();
    stage.floor(grey(), 9.0 * growth.ground);
    stage.object(builtin::cube(), grey(), at(dvec3(-1.2, 0.6, -0.6), 0.6));
    stage.object(builtin::sphere(), grey(), at(dvec3(1.0, 0.6, -0.4), 0.6));
    stage.object(builtin::cube(), with(grey(), |it| it.emissive = Vec3::splat(6.0)), at(dvec3(2.0, 0.2, 0.8), 0.2));
    let runner = stage.object(builtin::cube(), matte(Vec3::X), at(dvec3(-1.0, 0.4, 1.4), 0.4));
    stage.put(Particles::from(vec![Particle::new(dvec3(0.2, 0.2, -1.6), 0.7, vec4(0.0, 2.0, 2.0, 0.9))]));
    stage.put(Light::directional(vec3(0.7, -0.6, 0.3), Vec3::splat(2.0)));
    stage.put(Light::point(dvec3(1.1, 1.5, -0.3), Vec3::splat(4.0), f32::INFINITY));
    stage.put(Light::point(dvec3(-0.3, 0.8, 0.6), Vec3::splat(1.0), 2.0));
    stage.camera(camera(lens, growth));
    rig.resize(SIZE.map(|side| side * growth.size));
    rig.frame(&stage);
    stage.update(runner, |it| it.world_from_object.translation.x += 0.9).unwrap();
    let (large, zoom) = (rig.frame(&stage), growth.size);
    let reduced = |index: u32| {
        let (x, y) = (index % SIZE[0] * zoom, index / SIZE[0] * zoom);
        (0..zoom * zoom).map(|i| large.at(x + i % zoom, y + i / zoom)).sum::<DVec3>() / f64::from(zoom * zoom)
    };
    Image::new(SIZE, (0..SIZE[0] * SIZE[1]).map(reduced).collect())
}

/// Holds the change that each of `effects` makes to within its bound of the change that it makes before `growth`.
fn assert_unmoved(effects: &[(&str, f64)], before: Growth, growth: impl Strategy<Value = Growth>) {
    let mut runner = TestRunner::new(Config { rng_seed: RngSeed::Fixed(14), ..Config::default() });
    let lenses = [Lens::Perspective, Lens::Telephoto, Lens::Orthographic];
    let cases = lenses.map(|lens| (lens, [before, growth.new_tree(&mut runner).unwrap().current()]));
    let mut rig = Rig::new(SIZE);
    let mut pictures = |options: &str| {
        cases.map(|(lens, pair)| pair.map(|it| picture(rig.configure(&format!("ambient=sh {options}")), lens, it)))
    };
    let (plain, mut results) = (pictures(""), Vec::new());
    for &(effect, bound) in effects {
        for ((with, without), (lens, [_, growth])) in pictures(effect).iter().zip(&plain).zip(cases) {
            let [small, grown] = [0, 1].map(|index| with[index].difference(&without[index]));
            assert!(small.mean().element_sum() > 1e-4, "{effect} changes nothing");
            let name =
                format!("{effect} {lens:?} ground {:.0} far {:.0} size {}", growth.ground, growth.far, growth.size);
            results.push(check_close(&name, &grown, &small, &Mask::all(SIZE), bound));
        }
    }
    assert_all(results);
}

fn larger_scene() -> impl Strategy<Value = Growth> {
    (2.0..3.0, 3.0..5.0).prop_map(|(ground, far)| Growth {
        ground: 10_f64.powf(ground),
        far: 10_f64.powf(far),
        size: 1,
    })
}

#[test]
fn no_effect_depends_on_the_ground_or_the_far_plane() {
    let effects = [
        ("shadows=on", 0.02),
        ("shadows=on cascades=2 cascade_method=stencil lights=stencil", 0.02),
        ("ssao=on", 0.02),
        ("glow=on", 0.02),
        ("motion_blur=on", 0.02),
        ("preset=lean shadows=on ssao=on glow=on motion_blur=on", 0.02),
        ("particle_scale=0.5", 0.02),
        ("technique=inferred", 0.02),
    ];
    assert_unmoved(&effects, UNGROWN, larger_scene());
}

#[test]
fn no_anti_aliasing_depends_on_the_ground_or_the_far_plane() {
    let methods = ["aa=msaa-edge", "aa=msaa-bilateral", "aa=msaa-rerender", "aa=edge-blur", "aa=temporal"];
    assert_unmoved(&methods.map(|method| (method, 0.05)), UNGROWN, larger_scene());
}

#[test]
fn no_effect_depends_on_the_size_of_the_picture() {
    // Both pictures are reduced to one size, and edges still fall on other samples in each.
    let effects = [("shadows=on", 0.05), ("ssao=on", 0.25), ("glow=on", 0.05), ("motion_blur=on", 0.15)];
    let growth = |sizes| (larger_scene(), sizes).prop_map(|(growth, size)| Growth { size, ..growth });
    assert_unmoved(&effects, Growth { size: 2, ..UNGROWN }, growth(6..=8_u32));
    // Occlusion at half size has the same texels as above in pictures that are twice as large.
    assert_unmoved(&[("preset=lean ssao=on", 0.25)], Growth { size: 4, ..UNGROWN }, growth(12..=16));
}
