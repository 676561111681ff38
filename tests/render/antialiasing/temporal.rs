//! History: what is kept, and what must be forgotten.

use tilelight::{
    glam::{DAffine3, DVec3, Vec3, dvec3},
    headless::PixelFormat,
    scene::{Camera, Handle, Instance},
};

use super::converged;
use crate::{caster::Caster, support::*};

const SIZE: [u32; 2] = [128, 96];
const TEMPORAL: &str = "aa=temporal";

fn card_at(x: f64, height: f64) -> DAffine3 {
    at(dvec3(x, 0.0, height), 0.4) * DAffine3::from_rotation_z(0.3)
}

/// A red card before a wall of green stripes. No red belongs anywhere else, and the wall is edges all over, where
/// history is blended.
fn card_before_stripes(height: f64) -> (Stage, Handle<Instance>) {
    let mut stage = Stage::default();
    stage.quad(unlit(0.1 * Vec3::Y), at(DVec3::ZERO, 9.0));
    for stripe in -20..=20 {
        let place = DAffine3::from_rotation_z(1.0) * at(dvec3(0.2 * f64::from(stripe), 0.0, 1e-3), 1.0);
        stage.quad(unlit(Vec3::Y), place * DAffine3::from_scale(dvec3(0.05, 9.0, 1.0)));
    }
    stage.camera(Camera::look_at(4.0 * DVec3::Z, DVec3::ZERO));
    let card = stage.quad(unlit(Vec3::X), card_at(-1.0, height));
    (stage, card)
}

/// Fails if red is left behind the card, or green inside it, more than a pixel from its outline.
fn check_no_trail(name: &str, ours: &Image, stage: &Stage) -> Result<(), String> {
    let reference = Caster::new(stage).supersampled(4).render(SIZE);
    let [outside, inside] = [0, 1].map(|channel| !&reference.select(|pixel| pixel[channel] > 0.0).grown());
    let trail = ours.within(&outside).map(|pixel| pixel.x).chain(ours.within(&inside).map(|pixel| pixel.y));
    check_at_most(name, trail.fold(0.0, f64::max), 0.02, [ours, &reference])
}

#[test]
fn a_moving_object_leaves_no_trail() {
    let mut rig = Rig::new(SIZE);
    // Near the wall, depth cannot tell the card from it.
    assert_all([(1.5, 0.1), (0.01, 0.1), (0.01, 0.02)].map(|(height, step)| {
        let (mut stage, card) = card_before_stripes(height);
        converged(&mut rig, &stage, TEMPORAL);
        (1..=8).try_for_each(|frame| {
            stage.update(card, |card| card.world_from_object = card_at(step * f64::from(frame) - 1.0, height)).unwrap();
            check_no_trail(&format!("object trail {height} {step} {frame}"), &rig.frame(&stage), &stage)
        })
    }));
}

#[test]
fn a_moving_camera_leaves_no_trail_and_keeps_smooth_edges() {
    let ((mut stage, _), mut rig) = (card_before_stripes(1.5), Rig::new(SIZE));
    let mut ours = converged(&mut rig, &stage, TEMPORAL);
    let camera = stage.active_camera().unwrap();
    for frame in 1..=12 {
        let eye = dvec3(-0.05, 0.02, -0.02) * f64::from(frame) + 4.0 * DVec3::Z;
        stage.set(camera, Camera::look_at(eye, DVec3::ZERO)).unwrap();
        ours = rig.frame(&stage);
        assert_all([check_no_trail(&format!("camera trail {frame}"), &ours, &stage)]);
    }
    let (unsmoothed, reference) = (Caster::new(&stage).render(SIZE), Caster::new(&stage).supersampled(6).render(SIZE));
    let share = ours.error(&reference, &Mask::all(SIZE)) / unsmoothed.error(&reference, &Mask::all(SIZE));
    assert_all([check_at_most("moving camera's edges", share, 0.9, [&ours, &reference])]);
}

#[test]
fn a_cut_or_a_resize_forgets_the_history() {
    let ((stage, _), mut rig) = (card_before_stripes(1.5), Rig::new(SIZE));
    let first = rig.render(&stage, TEMPORAL);
    let colors = [DVec3::X, DVec3::Y, 0.1 * DVec3::Y];
    let mixed =
        |picture: &Image| picture.select(|pixel| colors.iter().all(|color| color.distance(pixel) > 0.01)).count();
    assert_eq!(mixed(&first), 0);

    assert!(mixed(&converged(&mut rig, &stage, TEMPORAL)) > 1000);
    assert_eq!(mixed(&rig.render(&stage, TEMPORAL)), 0, "after a cut");

    converged(&mut rig, &stage, TEMPORAL);
    rig.offscreen.resize([127, 96], PixelFormat::Radiance).unwrap();
    assert_eq!(mixed(&rig.frame(&stage)), 0, "after a resize");
}

#[test]
fn a_still_picture_settles() {
    let ((stage, _), mut rig) = (card_before_stripes(1.5), Rig::new(SIZE));
    let settled = converged(&mut rig, &stage, TEMPORAL);
    assert_all(
        (0..8).map(|frame| {
            check_close(&format!("flicker {frame}"), &rig.frame(&stage), &settled, &Mask::all(SIZE), 0.05)
        }),
    );
}
