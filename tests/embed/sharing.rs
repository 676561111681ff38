//! Renderers that share meshes and textures.

use proptest::prelude::RngExt;
use tilelight::{
    Error,
    glam::Vec3,
    scene::{Mesh, Texture},
};

use crate::{
    common::Driver,
    support::{FRAMES_IN_FLIGHT, Host, changes::Changing, scenes::*, spy::Spy},
};

/// How many of the host's blocks hold meshes, and how many hold textures.
fn copies(host: &Host) -> [usize; 2] {
    let books = host.allocator.books();
    ["mesh ", "texture "].map(|kind| books.live.values().filter(|(name, ..)| name.starts_with(kind)).count())
}

#[test]
fn there_is_one_copy_and_it_lives_as_long_as_any_renderer_uses_it() {
    let (host, scene) = (Host::new(Driver::Lavapipe).with_own_memory(), two_cards());
    let mut first = host.guest("");
    first.frame(&scene);
    let (mut second, mut stranger) = (first.sibling("technique=forward"), host.guest(""));
    let mut third = second.sibling("aa=msaa-edge");
    assert_two_cards(&second.picture(&scene), "from the first's uploads");
    third.frame(&scene);
    assert_eq!(copies(&host), [2, 1]);
    assert_eq!(third.memory(), first.memory());
    stranger.frame(&scene);
    assert_eq!(copies(&host), [4, 2], "a renderer shares only if it is asked to");

    drop((first, second, stranger));
    assert_two_cards(&third.picture(&scene), "when the uploader is gone");
    assert_eq!(copies(&host), [2, 1]);
    third.frame(&stage());
    third.finish().unwrap();
    assert_eq!(copies(&host), [0, 0]);
}

/// The third wants other mipmaps of the cut-out texture than the others do.
#[test]
fn each_draws_what_it_would_alone_through_changes_skipped_frames_and_cancelled_ones() {
    let host = Host::new(Driver::Lavapipe);
    let options = ["motion-blur=on", "motion-blur=on", "cutout=dither"];
    let first = host.guest(options[0]);
    let (second, third) = (first.sibling(options[1]), first.sibling(options[2]));
    let (mut sharing, mut alone) = ([first, second, third], options.map(|options| host.guest(options)));
    for seed in 10..12 {
        let mut world = Changing::new(seed);
        for turn in 0..60 {
            world.change();
            let which = world.random.random_range(0..3);
            if world.random.random_bool(0.3) {
                let next = (which + 1) % 3;
                [which, next].into_iter().for_each(|index| sharing[index].discarded_frame(&world.scene));
                [next, which].into_iter().for_each(|index| sharing[index].try_cancel().unwrap());
            } else {
                let pictures = [&mut sharing[which], &mut alone[which]].map(|guest| guest.picture(&world.scene));
                assert!(pictures[0] == pictures[1], "seed {seed}, turn {turn}, renderer {which}");
            }
        }
    }
}

#[test]
fn what_changes_every_frame_settles_into_its_buffers_and_images() {
    let (mut host, mut scene) = (Host::new(Driver::Mock).with_own_memory(), two_cards());
    let spy = Spy::attach(&mut host);
    let (mesh, texture) = (scene.iter::<Mesh>().next().unwrap().0, scene.iter::<Texture>().next().unwrap().0);
    let mut first = host.guest("");
    let mut second = first.sibling("");
    for frame in 0..6 * FRAMES_IN_FLIGHT {
        if frame == 4 * FRAMES_IN_FLIGHT {
            spy.seen().calls.clear();
        }
        scene.update(mesh, |mesh| mesh.positions[0] += 0.01 * Vec3::X).unwrap();
        scene.set(texture, flat_texture(RED, 4)).unwrap();
        first.frame(&scene);
        second.frame(&scene);
    }
    let calls = spy.seen().calls.clone();
    assert!(calls["a draw"] > 0 && calls.keys().all(|name| !name.starts_with("vkCreate")), "{calls:?}");
    assert_eq!(copies(&host), [1 + 2 * 2, 1], "the still mesh, each renderer's two poses, and the texture");
}

#[test]
fn a_frame_whose_uploads_another_may_count_on_cannot_be_cancelled() {
    let (host, scene) = (Host::new(Driver::Lavapipe), two_cards());
    let mut first = host.guest("");
    let mut second = first.sibling("");
    first.discarded_frame(&scene);
    second.discarded_frame(&scene);
    assert!(matches!(first.try_cancel(), Err(Error::InvalidInput(cause)) if cause.contains("cancel that first")));
    assert_eq!([second.try_cancel(), first.try_cancel()], [Ok(()), Ok(())]);
    assert_two_cards(&second.picture(&scene), "the second");
    assert_two_cards(&first.picture(&scene), "the first");
}

#[test]
fn uploads_of_a_frame_that_failed_are_not_taken_by_the_others() {
    let (host, mut scene) = (Host::new(Driver::Lavapipe).with_own_memory(), two_cards());
    let (texture, _) = scene.iter::<Texture>().next().unwrap();
    let mut first = host.guest("");
    let mut second = first.sibling("");
    first.frame(&scene);
    second.frame(&scene);
    // The first is listed for upload into the image that both hold, and then the second finds no memory.
    scene.set(texture, flat_texture(BLUE, 4)).unwrap();
    scene.add(flat_texture(RED, 1024)).unwrap();
    let budget = host.allocator.books().bytes() + (1 << 20);
    host.allocator.books().budget = Some(budget);
    assert!(matches!(first.try_frame(&scene, |_| {}, &mut |_| {}), Err(Error::OutOfMemory(_))));
    host.allocator.books().budget = None;
    second.picture(&scene).assert_at(BOTTOM_RIGHT, lit(BLUE), "the second");
    first.picture(&scene).assert_at(BOTTOM_RIGHT, lit(BLUE), "the first");
}
