//! Frames that are recorded and never submitted.

use ash::vk;
use proptest::prelude::RngExt;
use tilelight::{Error, glam::DVec3, scene::Instance};

use crate::{
    common::Driver,
    support::{FRAMES_IN_FLIGHT, Host, SIZE, changes::Changing, scenes::*},
};

#[test]
fn the_uploads_of_a_cancelled_frame_are_made_by_the_next() {
    let (host, mut scene) = (Host::new(Driver::Lavapipe), two_cards());
    let mut guest = host.guest("");
    guest.cancelled_frame(&scene);
    assert_two_cards(&guest.picture(&scene), "after a cancelled first frame");

    let blue = scene.add(flat_texture(BLUE, 4)).unwrap();
    add_card(&mut scene, textured(blue), TOP_RIGHT, 3.0);
    guest.discarded_frame(&scene);
    // A host whose swapchain is out of date may well replace it first.
    guest.retarget(vk::Format::B8G8R8A8_SRGB, SIZE).unwrap();
    guest.try_cancel().unwrap();
    guest.picture(&scene).assert_at(TOP_RIGHT, lit(BLUE), "added in a cancelled frame");
    guest.finish().unwrap();
    assert_eq!(guest.measurements().unwrap().frame, 1, "cancelled frames do not count");
}

/// History, jitter, motion vectors and shadow maps all show in the picture, and are all left by earlier frames.
#[test]
fn frames_are_those_of_a_renderer_that_never_saw_the_cancelled_ones() {
    let host = Host::new(Driver::Lavapipe);
    let options = "aa=temporal motion-blur=on shadows=on shadow-atlas=256";
    let (mut steady, mut cancelling) = (host.guest(options), host.guest(options));
    for seed in 0..3 {
        let mut world = Changing::new(seed);
        for frame in 0..25 {
            for _ in 0..world.random.random_range(0..3) {
                world.change();
                cancelling.cancelled_frame(&world.scene);
            }
            world.change();
            assert!(cancelling.picture(&world.scene) == steady.picture(&world.scene), "seed {seed}, frame {frame}");
        }
    }
}

#[test]
fn a_cancelled_frame_costs_the_next_only_its_own_uploads_and_holds_no_memory() {
    let (host, mut scene) = (Host::new(Driver::Mock), two_cards());
    scene.add(flat_texture(BLUE, 256)).unwrap();
    let (card, _) = scene.iter::<Instance>().next().unwrap();
    let (mut steady, mut cancelling) = (host.guest(""), host.guest(""));
    for guest in [&mut steady, &mut cancelling] {
        (0..2 * FRAMES_IN_FLIGHT).for_each(|_| guest.frame(&scene));
    }
    scene.add(flat_texture(RED, 16)).unwrap();
    add_card(&mut scene, matte(BLUE), TOP_RIGHT, 3.0);
    let held = [(); 20].map(|()| {
        scene.update(card, |card| card.world_from_object.translation += 0.01 * DVec3::X).unwrap();
        cancelling.cancelled_frame(&scene);
        cancelling.memory()
    });
    assert_eq!(held[0], held[19]);
    let [expected, uploaded] = [steady, cancelling].map(|mut guest| {
        guest.frame(&scene);
        guest.finish().unwrap();
        guest.measurements().unwrap().uploaded_bytes
    });
    assert!(uploaded == expected && (1024..4096).contains(&uploaded), "{uploaded} bytes, not {expected}");
}

#[test]
fn only_the_latest_recording_can_be_cancelled_and_only_once() {
    let (host, scene) = (Host::new(Driver::Lavapipe), two_cards());
    let mut guest = host.guest("");
    let is_refused = |result| matches!(result, Err(Error::InvalidInput(cause)) if cause.contains("nothing to cancel"));
    assert!(is_refused(guest.try_cancel()));
    guest.frame(&scene);
    guest.cancelled_frame(&scene);
    assert!(is_refused(guest.try_cancel()));
    guest.frame(&scene);
    guest.finish().unwrap();
    assert!(is_refused(guest.try_cancel()));
    assert_two_cards(&guest.picture(&scene), "after refusals");
}
