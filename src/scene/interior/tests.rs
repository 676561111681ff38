//! Levels and objects that are made of boxes, whose insides are known.

use glam::{DAffine3, DQuat, DVec3, Vec3, dvec3};

use crate::{
    Scene,
    scene::{Camera, Instance, Light, Material, Mesh, builtin},
};

#[derive(Clone, Copy, PartialEq)]
enum Faces {
    Outward,
    Inward,
    OutwardTwoSided,
}

/// A box's middle, its half size and its faces.
type Block = (DVec3, DVec3, Faces);

const HALL: DVec3 = dvec3(15.0, 6.0, 9.0);
const TABLE: Block = (dvec3(5.0, -5.0, 3.0), DVec3::ONE, Faces::Outward);

fn scene_of(blocks: &[Block], world: DAffine3) -> Scene {
    let mut scene = Scene::new();
    let corner = |index: u32| Vec3::from([1, 2, 4].map(|bit| if index & bit == 0 { -1.0 } else { 1.0 }));
    let quads = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    for &(middle, half_size, faces) in blocks {
        let mut indices: Vec<_> = quads.iter().flat_map(|&[a, b, c, d]| [a, b, c, a, c, d]).collect();
        if faces == Faces::Inward {
            indices.reverse();
        }
        let mesh = scene.add(Mesh::new((0..8).map(corner).collect(), indices)).unwrap();
        let material = scene.add(Material { double_sided: faces == Faces::OutwardTwoSided, ..Material::default() });
        let place = world * DAffine3::from_translation(middle) * DAffine3::from_scale(half_size);
        scene.add(Instance::new(mesh, material.unwrap(), place)).unwrap();
    }
    scene
}

/// Slabs around the hall: its two ends, its floor and roof, and its two sides.
fn slabs() -> Vec<Block> {
    let slab = |axis: DVec3, side: f64| {
        (axis * side * (HALL + 0.25), (HALL + 0.5) * (1.0 - axis) + 0.25 * axis, Faces::Outward)
    };
    DVec3::AXES.into_iter().flat_map(|axis| [slab(axis, -1.0), slab(axis, 1.0)]).collect()
}

#[test]
fn a_closed_level_is_seen_along_its_length_from_inside() {
    let levels =
        [vec![(DVec3::ZERO, HALL, Faces::Inward)], slabs(), vec![(DVec3::ZERO, HALL, Faces::OutwardTwoSided), TABLE]];
    let places = [
        DAffine3::IDENTITY,
        DAffine3::from_scale(dvec3(-1e-3, 1e-3, 1e-3)),
        DAffine3::from_scale_rotation_translation(DVec3::splat(1e3), DQuat::from_rotation_y(0.3), DVec3::splat(1e8)),
    ];
    for (index, blocks) in levels.iter().enumerate() {
        for world in places {
            let camera = Camera::inside(&scene_of(blocks, world)).unwrap_or_else(|| panic!("level {index}, {world}"));
            let eye = world.inverse().transform_point3(camera.position);
            let ahead = world.inverse().transform_vector3(camera.rotation * DVec3::NEG_Z).normalize();
            assert!(eye.abs().cmplt(HALL).all() && eye.y < 0.0, "level {index}: {eye}");
            assert!(ahead.x.abs() > 0.9 && eye.x * ahead.x < -5.0, "level {index}: from {eye} towards {ahead}");
        }
    }
}

#[test]
fn an_opening_in_the_roof_is_a_skylight_in_a_hall_and_a_neck_in_a_jar() {
    let mut blocks = slabs();
    (blocks[3].0.x, blocks[3].1.x) = (2.0, HALL.x - 1.5);
    assert!(Camera::inside(&scene_of(&blocks, DAffine3::IDENTITY)).is_some());

    // A jar is turned from its outline: up the outside, in at the neck and down the inside.
    const STEPS: u32 = 32;
    let outline = [(0.0, 0.0), (1.0, 0.0), (1.0, 2.0), (0.3, 2.0), (0.3, 1.9), (0.9, 1.9), (0.9, 0.1), (0.0, 0.1)];
    let ring = |(radius, height): (f32, f32)| {
        let angles = (0..=STEPS).map(|step| step as f32 / STEPS as f32 * std::f32::consts::TAU);
        angles.map(move |angle| Vec3::new(radius * angle.sin(), height, radius * angle.cos()))
    };
    let corners = (0..outline.len() as u32 - 1).flat_map(|row| (0..STEPS).map(move |step| row * (STEPS + 1) + step));
    let indices = corners.flat_map(|at| [0, 1, STEPS + 2, 0, STEPS + 2, STEPS + 1].map(|offset| at + offset));
    let mut scene = Scene::new();
    let mesh = scene.add(Mesh::new(outline.into_iter().flat_map(ring).collect(), indices.collect())).unwrap();
    let material = scene.add(Material::default()).unwrap();
    scene.add(Instance::new(mesh, material, DAffine3::IDENTITY)).unwrap();
    assert_eq!(Camera::inside(&scene), None);
}

#[test]
fn a_lamp_makes_a_room_of_a_two_sided_box() {
    let with_lamp_at = |place| {
        let mut scene = scene_of(&[(DVec3::ZERO, HALL, Faces::OutwardTwoSided)], DAffine3::IDENTITY);
        scene.add(Light::point(place, Vec3::ONE, 10.0)).unwrap();
        Camera::inside(&scene).is_some()
    };
    assert!(with_lamp_at(dvec3(1.0, 2.0, 3.0)) && !with_lamp_at(dvec3(1.0, 20.0, 3.0)));
}

#[test]
fn objects_and_open_places_are_left_to_be_framed() {
    let without = |slab: usize| [&slabs()[..slab], &slabs()[slab + 1..]].concat();
    let scenes = [
        ("nothing", Vec::new()),
        ("a solid box", vec![(DVec3::ZERO, HALL, Faces::Outward)]),
        ("a solid box with a hidden part", vec![(DVec3::ZERO, HALL, Faces::Outward), TABLE]),
        ("a two-sided box", vec![(DVec3::ZERO, HALL, Faces::OutwardTwoSided)]),
        ("a sheet", vec![(DVec3::ZERO, HALL.with_y(0.0), Faces::OutwardTwoSided)]),
        ("a tub", without(3)),
        ("a stage", without(5)),
        (
            "a stage with a large prop",
            [without(5), vec![(dvec3(0.0, -2.0, 6.0), dvec3(7.0, 4.0, 1.0), Faces::Outward)]].concat(),
        ),
        ("a small cavity", vec![(DVec3::ZERO, HALL, Faces::Outward), (DVec3::ZERO, HALL / 3.0, Faces::Inward)]),
    ];
    for (name, blocks) in scenes {
        assert_eq!(Camera::inside(&scene_of(&blocks, DAffine3::IDENTITY)), None, "{name}");
    }
    assert_eq!(Camera::inside(&builtin::load("cards").unwrap().scene), None);
}
