//! A long run with three frames in flight, in which everything keeps changing and nothing is waited for.

use std::collections::{BTreeMap, VecDeque};

use ash::vk::Format;
use tilelight::{
    Scene,
    embed::Measure,
    glam::{DVec3, Vec3},
    scene::*,
};

use crate::{
    common::Driver,
    support::{FRAMES_IN_FLIGHT, Guest, Host, SIZE, heap, scenes::*, spy::Spy},
};

/// The run repeats after this many frames, so that its rounds can be compared.
const ROUND: usize = 200;
const OPTIONS: [&str; 8] = [
    "",
    "technique=forward aa=msaa",
    "technique=prepass lights=stencil",
    "aa=temporal motion-blur=on glow=on",
    "technique=hybrid passes=split lights=volumes specular=length",
    "aa=msaa-edge shadows=on shadow-atlas=256",
    "technique=prepass-thin keep-depth=on",
    "gbuffer=palette ssao=on ambient=sh",
];

/// A textured card or ball with a lamp, all its own.
struct Visitor(Handle<Instance>, Handle<Texture>, Handle<Light>);

impl Visitor {
    fn arrive(scene: &mut Scene, step: usize) -> Self {
        let texture = scene.add(flat_texture(BLUE, 1 + (step % 40) as u32)).unwrap();
        let mesh = scene.add(if step.is_multiple_of(10) { builtin::sphere() } else { builtin::quad() }).unwrap();
        let material = scene.add(textured(texture)).unwrap();
        let place = placement(TOP_RIGHT, 2.0 + (step % 5) as f64);
        let lamp = Light::point(place.translation + DVec3::Z * 0.2, Vec3::ONE, 0.3);
        Self(scene.add(Instance::new(mesh, material, place)).unwrap(), texture, scene.add(lamp).unwrap())
    }

    fn leave(self, scene: &mut Scene) {
        let Instance { mesh, material, .. } = scene.remove(self.0).unwrap();
        _ = (scene.remove(mesh).unwrap(), scene.remove(material).unwrap());
        _ = (scene.remove(self.1).unwrap(), scene.remove(self.2).unwrap());
    }
}

fn run_round(guest: &mut Guest, scene: &mut Scene, options: &[&str]) {
    let mut visitors = VecDeque::new();
    for step in 0..ROUND {
        // The crowd grows for half of the round and shrinks for the rest.
        visitors.push_back(Visitor::arrive(scene, step));
        let leaving = if step < ROUND / 2 { step % 2 } else { 1 + step % 2 };
        visitors.drain(..leaving).for_each(|visitor| visitor.leave(scene));
        if let Some(Visitor(_, texture, _)) = visitors.front() {
            scene.set(*texture, flat_texture(RED, 3)).unwrap();
        }
        if step.is_multiple_of(ROUND / options.len()) {
            guest.configure(options[step * options.len() / ROUND]);
        }
        // Two resizes in a row, as when a window is dragged.
        if step % 20 < 2 {
            guest.retarget(Format::B8G8R8A8_UNORM, [17 + step as u32 % 70, 61 - step as u32 % 50]).unwrap();
        }
        let measure = [Measure::Time, Measure::Nothing][step % 2];
        guest.try_frame(scene, |frame| frame.measure = measure, &mut |_| {}).unwrap();
        // The earliest moment at which the contract lets old targets go.
        if step % 20 == FRAMES_IN_FLIGHT {
            guest.targets.drain(..guest.targets.len() - 1);
        }
        guest.host.assert_silent(&format!("step {step}"));
    }
    assert!(visitors.is_empty());
}

#[derive(Debug, PartialEq)]
struct Holdings {
    objects: BTreeMap<String, usize>,
    device_bytes: u64,
    reported: tilelight::report::Memory,
}

#[test]
fn two_thousand_frames_leak_nothing_and_do_not_grow() {
    let (mut host, mut scene) = (Host::new(Driver::Mock), two_cards());
    let spy = Spy::attach(&mut host);
    let mut guest = host.guest("");
    let (mut holdings, mut heap_bytes) = (None, [0; 2000 / ROUND]);
    for (round, heap_bytes) in heap_bytes.iter_mut().enumerate() {
        run_round(&mut guest, &mut scene, &OPTIONS);
        guest.take_warnings();
        let seen = spy.seen();
        let now =
            Holdings { objects: seen.census(), device_bytes: seen.memory.values().sum(), reported: guest.memory() };
        // The three slots of frames in flight take three rounds to meet every step.
        if round > FRAMES_IN_FLIGHT {
            assert_eq!(holdings.as_ref(), Some(&now), "round {round}");
        }
        holdings = Some(now);
        *heap_bytes = heap::bytes_held();
    }
    // A leak would show in every round. A hash table that has met many removals doubles once, at a random time.
    let settled = heap_bytes[FRAMES_IN_FLIGHT..].windows(2).filter(|pair| pair[1] <= pair[0]).count();
    let growth = heap_bytes[heap_bytes.len() - 1] - heap_bytes[FRAMES_IN_FLIGHT];
    assert!(settled > 0 && growth < 64 * 1024, "{heap_bytes:?}");

    drop(guest);
    let seen = spy.seen();
    assert_eq!((seen.census(), seen.memory.len()), (BTreeMap::new(), 0));
}

#[test]
fn the_picture_is_right_after_a_round_on_a_driver_that_draws() {
    let (host, mut scene) = (Host::new(Driver::Lavapipe).with_own_memory(), two_cards());
    let mut guest = host.guest("");
    run_round(&mut guest, &mut scene, &[OPTIONS[2], OPTIONS[0]]);
    guest.retarget(Format::B8G8R8A8_UNORM, SIZE).unwrap();
    let pixels = guest.picture(&scene);
    assert_two_cards(&pixels, "after the round");
    pixels.assert_at(TOP_RIGHT, Vec3::ZERO, "where the visitors were");
}
