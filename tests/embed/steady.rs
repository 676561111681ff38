//! What a frame costs once the renderer is warm.

use tilelight::{
    Scene,
    embed::{Hook, Measure},
    glam::{DVec3, Vec3},
    headless::Gpu,
    scene::*,
};

use crate::{
    common::{self, Driver},
    support::{
        FRAMES_IN_FLIGHT, Guest, Host, heap,
        scenes::*,
        spy::{COPIED_BYTES, Spy},
    },
};

/// Cards and lamps in sight, which `stir` moves.
struct Crowd {
    scene: Scene,
    cards: Vec<Handle<Instance>>,
    lamps: Vec<Handle<Light>>,
}

impl Crowd {
    fn new(card_count: usize, lamp_count: usize) -> Self {
        let mut scene = two_cards();
        let (quad, material) = (scene.add(builtin::quad()).unwrap(), scene.add(matte(BLUE)).unwrap());
        let place = |index: usize| placement([(index as f32).sin(), (1.7 * index as f32).cos()], 6.0);
        let cards =
            (0..card_count).map(|index| scene.add(Instance::new(quad, material, place(index))).unwrap()).collect();
        let lamp = |index| Light::point(place(index).translation + 0.1, Vec3::ONE, 0.3);
        let lamps = (0..lamp_count).map(|index| scene.add(lamp(index)).unwrap()).collect();
        Self { scene, cards, lamps }
    }

    /// Moves all to and fro, in a cycle of two frames.
    fn stir(&mut self, frame: usize) {
        let step = DVec3::X * if frame.is_multiple_of(2) { 0.05 } else { -0.05 };
        for &card in &self.cards {
            self.scene.update(card, |card| card.world_from_object.translation += step).unwrap();
        }
        self.lamps.iter().for_each(|&lamp| self.scene.update(lamp, |lamp| lamp.position -= step).unwrap());
    }
}

const WARM_UP: usize = 4 * FRAMES_IN_FLIGHT;

#[test]
fn a_steady_frame_allocates_nothing_on_the_heap() {
    // Keeping the layer's objections to the mock driver would allocate.
    let mut unvalidated = common::options(Driver::Mock);
    unvalidated.validate = false;
    let host = Host::on(Gpu::open(&unvalidated).unwrap());
    let everything = "shadows=on ambient=sh ssao=on glow=on motion-blur=on aa=temporal particle-scale=0.5";
    for (options, lamps) in [
        ("", 50),
        ("", 5000),
        (everything, 50),
        ("technique=prepass lights=stencil aa=msaa-edge", 20),
        ("technique=forward-multipass", 20),
    ] {
        let (mut guest, mut crowd) = (host.guest(options), Crowd::new(100, lamps));
        if options == everything {
            add_extras(&mut crowd.scene);
            guest.set_hooks(&[Hook::GBuffer, Hook::Overlay]).unwrap();
        }
        for frame in 0..WARM_UP + 6 {
            let allocations = heap::allocations_in(|| {
                crowd.stir(frame);
                guest.frame(&crowd.scene);
                _ = (guest.take_warnings(), guest.measurements(), guest.plan(), guest.memory());
            });
            assert!(frame > 0 || allocations > 0, "the first frame's allocations are counted");
            assert!(frame < WARM_UP || allocations == 0, "{options:?}, {lamps} lamps: {allocations} in frame {frame}");
        }
    }
}

#[test]
fn a_steady_frame_makes_no_vulkan_object() {
    let mut host = Host::new(Driver::Mock);
    let spy = Spy::attach(&mut host);
    let (mut guest, mut crowd) = (host.guest("shadows=on aa=temporal"), Crowd::new(100, 50));
    for frame in 0..2 * WARM_UP {
        if frame == WARM_UP {
            spy.seen().calls.clear();
        }
        crowd.stir(frame);
        guest.try_frame(&crowd.scene, |frame| frame.measure = Measure::Nothing, &mut |_| {}).unwrap();
    }
    let seen = spy.seen();
    assert!(seen.calls["a draw"] > 0);
    assert!(seen.calls.keys().all(|name| name.starts_with("vkCmd") || *name == "a draw"), "{:?}", seen.calls);
}

/// The bytes that the next frame copies on the device, which it must also report.
fn copied(guest: &mut Guest, spy: &Spy, scene: &Scene) -> usize {
    spy.seen().calls.clear();
    guest.frame(scene);
    guest.finish().unwrap();
    let bytes = spy.seen().calls.get(COPIED_BYTES).copied().unwrap_or(0);
    assert_eq!(guest.measurements().unwrap().uploaded_bytes, bytes as u64, "reported, and seen");
    bytes
}

#[test]
fn upload_is_in_proportion_to_what_changed() {
    let mut host = Host::new(Driver::Mock);
    let spy = Spy::attach(&mut host);
    let costs = [200, 5000].map(|count| {
        let (mut guest, Crowd { mut scene, cards, .. }) = (host.guest(""), Crowd::new(count, 10));
        guest.frame(&scene);
        let mut after = |change: &dyn Fn(&mut Scene)| {
            change(&mut scene);
            let bytes = copied(&mut guest, &spy, &scene);
            guest.frame(&scene);
            bytes
        };
        let nudge = |scene: &mut Scene, card| {
            scene.update(card, |card: &mut Instance| card.world_from_object.translation.z += 0.01).unwrap()
        };
        [
            after(&|_| {}),
            after(&|scene| nudge(scene, cards[7])),
            after(&|scene| cards.iter().step_by(count / 20).for_each(|&card| nudge(scene, card))),
            after(&|scene| scene.set(scene.get(cards[0]).unwrap().material, matte(RED)).unwrap()),
            after(&|scene| _ = add_card(scene, matte(GREEN), TOP_RIGHT, 2.0)),
            after(&|scene| {
                let texture = scene.add(flat_texture(RED, 64)).unwrap();
                scene.set(scene.get(cards[0]).unwrap().material, textured(texture)).unwrap();
            }),
        ]
    });
    assert_eq!(costs[0], costs[1], "the size of the scene makes no difference");
    let [nothing, one_object, twenty_objects, material, card, texture] = costs[0];
    assert_eq!((nothing, twenty_objects), (0, 20 * one_object));
    assert!([one_object, material, card].iter().all(|bytes| (1..1024).contains(bytes)), "{costs:?}");
    let texels = 64 * 64 * 4;
    assert!((texels..texels * 3 / 2).contains(&texture), "{texture}");
}
