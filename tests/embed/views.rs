//! Targets that have layers or are pre-rotated.

use ash::vk::{self, SurfaceTransformFlagsKHR as Transform};
use tilelight::{
    Error, Scene,
    embed::{DeviceNeeds, ImageState, TargetOptions},
    glam::{DAffine3, DQuat, DVec3, Mat4, Vec3, Vec4},
    scene::{Camera, Instance, Light, Material, Projection, builtin},
};

use crate::{
    common::Driver,
    support::{Guest, Host, Pixels, SIZE, config, scenes::*},
};

const FORMAT: vk::Format = vk::Format::R8G8B8A8_SRGB;

/// Gives the renderer a new target.
pub fn retarget(guest: &mut Guest, size: [u32; 2], layers: u32, transform: Transform) -> tilelight::Result<()> {
    let (image, mut options) = (guest.host.layered_image(FORMAT, size, layers), TargetOptions::default());
    (options.layers, options.pre_transform) = (layers, transform);
    // SAFETY: the image is as described, and is dropped after the renderer.
    unsafe { guest.set_targets_with(FORMAT, size, &[image.raw], &options) }?;
    guest.targets.push(image);
    Ok(())
}

pub fn layer(guest: &Guest, layer: u32) -> Pixels {
    let (target, layout) = (guest.target(), ImageState::TRANSFER_SOURCE.layout);
    let bytes = guest.host.read_layer(target.raw, vk::ImageAspectFlags::COLOR, layout, target.size, layer);
    Pixels::decode(FORMAT, target.size, &bytes)
}

/// The left eye is the stage's camera. The right eye is one unit to its left, and so sees what is on the left there on
/// the right.
pub fn with_crossed_eyes(mut scene: Scene) -> Scene {
    let left = scene.active_camera().unwrap();
    let right = scene.add(Camera::new(DVec3::NEG_X, DQuat::IDENTITY, scene.get(left).unwrap().projection)).unwrap();
    scene.use_eyes(Some([left, right])).unwrap();
    scene
}

#[test]
fn each_eye_goes_to_its_layer_and_further_layers_are_left_alone() {
    let (host, scene) = (Host::new(Driver::SwiftShader), with_crossed_eyes(two_cards()));
    let mut guest = host.guest("");
    retarget(&mut guest, SIZE, 3, Transform::IDENTITY).unwrap();
    for options in ["views=2", "", "views=2 aa=msaa-edge api=dynamic"] {
        guest.configure(options);
        guest.frame(&scene);
        assert_two_cards(&layer(&guest, 0), options);
        layer(&guest, 1).assert_at(TOP_RIGHT, lit(RED), options);
        layer(&guest, 1).assert_at(TOP_LEFT, Vec3::ZERO, options);
        host.assert_silent(options);
    }
    layer(&guest, 2);
    assert!(host.take_messages().iter().any(|it| it.contains("UNDEFINED")), "the third layer's layout was changed");
}

#[test]
fn two_views_need_the_feature_and_two_layers_and_one_needs_neither() {
    let nearest = |error| match error {
        Some(Error::Refused(refusal)) => refusal.nearest,
        other => panic!("{other:?}"),
    };
    let (mut host, one_view) = (Host::new(Driver::SwiftShader), [("views", "1".to_owned())]);
    assert_eq!(nearest(host.guest("views=2").try_frame(&two_cards(), |_| {}, &mut |_| {}).err()), one_view);
    host.lent.multiview = false;
    assert_eq!(nearest(host.try_guest("views=2").err()), one_view);
    host.guest("").frame(&two_cards());
    assert_eq!(["", "views=2"].map(|options| DeviceNeeds::of(&config(options)).multiview), [false, true]);
}

/// The place in a target that was turned clockwise `turns` times of a place in the upright picture. Y is up.
fn turned(place: [f32; 2], turns: usize) -> [f32; 2] {
    (0..turns).fold(place, |[x, y], _| [y, -x])
}

const ROTATIONS: [Transform; 4] =
    [Transform::IDENTITY, Transform::ROTATE_90, Transform::ROTATE_180, Transform::ROTATE_270];

#[test]
fn a_pre_rotated_target_has_the_picture_turned_clockwise() {
    let (host, scene) = (Host::new(Driver::SwiftShader), with_crossed_eyes(two_cards()));
    let mut guest = host.guest("views=2");
    for (turns, transform) in ROTATIONS.into_iter().enumerate() {
        retarget(&mut guest, SIZE, 2, transform).unwrap();
        guest.frame(&scene);
        for (eye, place, color) in [(0, TOP_LEFT, RED), (0, BOTTOM_RIGHT, GREEN), (1, TOP_RIGHT, RED)] {
            layer(&guest, eye).assert_at(turned(place, turns), lit(color), &format!("{transform:?}"));
        }
        assert_eq!(guest.plan().unwrap().bandwidth.total(), 4 * 2 * u64::from(SIZE[0] * SIZE[1]));
    }
    for wrong in [Transform::HORIZONTAL_MIRROR, Transform::ROTATE_90 | Transform::ROTATE_180, Transform::empty()] {
        assert!(matches!(retarget(&mut guest, SIZE, 2, wrong), Err(Error::InvalidInput(_))), "{wrong:?}");
    }
}

#[test]
fn pre_rotation_keeps_the_field_of_view_the_lighting_and_the_reach_of_effects() {
    const UPRIGHT: [u32; 2] = [64, 32];
    let (host, mut scene) = (Host::new(Driver::SwiftShader), Scene::new());
    let camera = scene.add(Camera::look_at(DVec3::new(1.0, 1.0, 5.0), DVec3::ZERO)).unwrap();
    let ball = scene.add(builtin::sphere()).unwrap();
    for (color, x) in [(RED, -2.5), (GREEN, 0.0), (BLUE, 2.2)] {
        let material = scene.add(Material::new(color, 0.0, 0.5)).unwrap();
        scene.add(Instance::new(ball, material, DAffine3::from_translation(DVec3::new(x, 0.3 * x, 0.0)))).unwrap();
    }
    scene.add(Light::point(DVec3::new(-1.0, 2.0, 2.5), Vec3::splat(80.0), 6.0)).unwrap();
    let off_centre = Mat4::from_cols(Vec4::X, -2.0 * Vec4::Y, Vec4::new(0.3, -0.2, 0.0, -1.0), 0.1 * Vec4::Z);
    let mut guest = host.guest("");
    for (projection, options) in [(None, "glow=on vignette=1"), (Some(off_centre), "lights=volumes")] {
        scene.update(camera, |it| it.projection = projection.map_or(it.projection, Projection::Matrix)).unwrap();
        guest.configure(options);
        let pictures = [0, 1, 2, 3].map(|turns| {
            retarget(&mut guest, [UPRIGHT[turns % 2], UPRIGHT[1 - turns % 2]], 1, ROTATIONS[turns]).unwrap();
            guest.picture(&scene)
        });
        let middle = |index: u32, side: u32| (2 * index + 1) as f32 / side as f32 - 1.0;
        let places = || {
            (0..UPRIGHT[1]).flat_map(|y| (0..UPRIGHT[0]).map(move |x| [middle(x, UPRIGHT[0]), middle(y, UPRIGHT[1])]))
        };
        let sum: f32 = places().map(|place| pictures[0].at(place).truncate().element_sum()).sum();
        for turns in 1..4 {
            let error = |place| (pictures[turns].at(turned(place, turns)) - pictures[0].at(place)).abs().element_sum();
            let error = places().map(error).sum::<f32>() / sum;
            assert!(error < 0.02, "{options}, turned {turns} times: {error}");
        }
    }
}
