//! A guest's manners: what it uses of the device, and what it leaves alone.

use ash::vk;
use tilelight::{
    Error,
    embed::{DeviceNeeds, Hook, Measure, Renderer},
    report::Memory,
    scene::{Instance, Material},
};

use crate::{
    common::Driver,
    support::{
        FRAMES_IN_FLIGHT, Host, SIZE, config,
        scenes::*,
        spy::{STALLS, Spy},
    },
};

/// Between them they have every pass.
const TOURS: [&str; 5] = [
    "shadows=on ambient=sh ssao=on glow=on motion-blur=on aa=temporal particle-scale=0.5",
    "technique=prepass lights=stencil aa=msaa-edge edge-method=stencil",
    "technique=hybrid passes=split shadows=on shadow-maps=reuse aa=msaa-bilateral",
    "technique=inferred aa=edge-blur",
    "technique=forward-multipass aa=msaa",
];

#[test]
fn it_never_submits_waits_or_destroys_what_it_borrowed_and_names_all_that_it_makes() {
    let (mut host, mut scene) = (Host::new(Driver::Lavapipe), two_cards());
    add_extras(&mut scene);
    let spy = Spy::attach(&mut host);
    let mut guest = host.guest("");
    guest.set_hooks(&[Hook::Transparent, Hook::Overlay]).unwrap();
    for options in TOURS {
        guest.configure(options);
        guest.retarget(vk::Format::B8G8R8A8_SRGB, [40, 24]).unwrap();
        spy.seen().labels.clear();
        for measure in [Measure::Time, Measure::Counts, Measure::Nothing, Measure::Time] {
            guest.try_frame(&scene, |frame| frame.measure = measure, &mut |_| {}).unwrap();
        }
        host.assert_silent(options);

        let seen = spy.seen();
        let unnamed: Vec<_> = seen.live.iter().filter(|(_, named)| !**named).map(|((kind, _), _)| kind).collect();
        assert!(unnamed.is_empty(), "{options}: {unnamed:?} have no name");
        for whole in &guest.plan().unwrap().render_passes {
            for name in whole.subpasses.iter().flat_map(|subpass| &subpass.passes).chain([&whole.name]) {
                assert!(seen.labels.contains(name), "{options}: {name} is not among {:?}", seen.labels);
            }
        }
        assert_eq!((seen.open_labels, seen.unlabelled_draws), (0, 0), "{options}");
    }
    drop(guest);

    let seen = spy.seen();
    assert!(seen.calls["a draw"] > 0 && seen.calls["vkGetQueryPoolResults"] > 0, "the spy sees the renderer");
    assert_eq!(STALLS.map(|stall| seen.calls.get(stall)), [None; 6], "{STALLS:?}");
    assert_eq!((seen.census(), seen.memory.len(), &seen.foreign), (Default::default(), 0, &vec![]));
    assert_eq!(seen.caches, [host.lent.pipeline_cache], "every pipeline goes through the host's cache");
}

#[test]
fn measurements_arrive_without_a_wait() {
    let (host, scene) = (Host::new(Driver::Lavapipe), two_cards());
    let mut guest = host.guest("");
    for recorded in 0..7_u64 {
        guest.frame(&scene);
        let finished = recorded.checked_sub(FRAMES_IN_FLIGHT as u64);
        assert_eq!(guest.measurements().map(|measured| measured.frame), finished);
    }
    let measured = guest.measurements().unwrap();
    assert!(measured.gpu_ms > Some(0.0) && measured.passes.iter().all(|pass| pass.gpu_ms.is_some()), "{measured:?}");
    assert_eq!(guest.plan().unwrap().bandwidth.total(), u64::from(4 * SIZE[0] * SIZE[1]));
    guest.finish().unwrap();
    assert_eq!(guest.measurements().unwrap().frame, 6);
}

#[test]
fn it_uses_no_feature_or_extension_that_it_was_not_told_of() {
    // The C example runs on a device that really has none. Here they are only withheld, so that a use can be seen.
    let (mut host, scene) = (Host::new(Driver::Lavapipe), two_cards());
    (host.lent.features, host.lent.extensions) = Default::default();
    host.lent.pipeline_cache = vk::PipelineCache::null();
    let spy = Spy::attach(&mut host);
    let mut guest = host.guest("");
    guest.try_frame(&scene, |frame| frame.measure = Measure::Counts, &mut |_| {}).unwrap();
    assert_two_cards(&guest.pixels(), "with no features");
    guest.finish().unwrap();

    let measured = guest.measurements().unwrap();
    assert!(measured.lighting.is_none() && measured.passes.iter().all(|pass| pass.samples_passed.is_none()));
    let seen = spy.seen();
    let extended: Vec<_> = seen.calls.keys().filter(|name| name.ends_with("KHR") || name.ends_with("EXT")).collect();
    assert!(extended.is_empty() && seen.labels.is_empty(), "{extended:?} {:?}", seen.labels);
}

#[test]
fn options_are_refused_exactly_when_their_required_features_are_missing() {
    let (mut host, scene) = (Host::new(Driver::Mock), two_cards());
    let methods = tilelight::Config::OPTIONS.iter().find(|option| option.key == "aa").unwrap().choices;
    let mut cases: Vec<_> = methods.iter().map(|method| format!("aa={method}")).collect();
    cases.extend(
        ["anisotropy=4", "technique=forward aa=msaa", "technique=forward aa=msaa resolve=hardware"].map(String::from),
    );
    for options in cases {
        let required = DeviceNeeds::of(&config(&options)).required_features;
        host.lent.features = required;
        host.guest(&options).frame(&scene);

        host.lent.features = Default::default();
        let needs_some = format!("{required:?}") != format!("{:?}", host.lent.features);
        let refusal = host.try_guest(&options).err();
        assert_eq!(matches!(refusal, Some(Error::Refused(_))), needs_some, "{options}: {refusal:?}");
    }
}

#[test]
fn a_refused_change_of_options_leaves_the_old_ones() {
    let (host, scene) = (Host::new(Driver::Lavapipe), two_cards());
    let mut guest = host.guest("exposure=1");
    let before = guest.config().clone();
    for options in ["technique=prepass brdf=ggx", "aa=msaa samples=8"] {
        let result = guest.set_config(&config(options));
        assert!(matches!(&result, Err(Error::Refused(refusal)) if !refusal.nearest.is_empty()), "{result:?}");
    }
    assert_eq!(guest.config(), &before);
    assert_two_cards(&guest.picture(&scene), "after a refusal");
}

#[test]
fn a_host_that_is_described_wrongly_is_an_error() {
    let host = Host::new(Driver::Mock);
    let spoilers: [fn(&mut tilelight::embed::HostDevice); 6] = [
        |lent| lent.frames_in_flight = 0,
        |lent| lent.frames_in_flight = 17,
        |lent| lent.queue_family = 99,
        |lent| lent.instance = vk::Instance::null(),
        |lent| lent.physical_device = vk::PhysicalDevice::null(),
        |lent| lent.device = vk::Device::null(),
    ];
    for (number, spoil) in spoilers.into_iter().enumerate() {
        let mut lent = host.lent.clone();
        spoil(&mut lent);
        // SAFETY: each is refused before it is used.
        let result = unsafe { Renderer::new(&lent, &config("")) }.err();
        assert!(matches!(result, Some(Error::InvalidInput(_))), "spoiler {number}: {result:?}");
    }
}

fn total(memory: Memory) -> u64 {
    let attachments = memory.attachment_bytes + memory.transient_bytes + memory.lazy_bytes;
    attachments + memory.mesh_bytes + memory.texture_bytes + memory.buffer_bytes + memory.staging_bytes
}

#[test]
fn all_memory_comes_from_the_hosts_allocator_and_is_reported() {
    let (mut host, scene) = (Host::new(Driver::Lavapipe).with_own_memory(), two_cards());
    let spy = Spy::attach(&mut host);
    let mut guest = host.guest("");
    assert_two_cards(&guest.picture(&scene), "in the host's memory");
    assert_eq!(["vkAllocateMemory", "vkMapMemory"].map(|name| spy.seen().calls.get(name).copied()), [None; 2]);
    let books = host.allocator.books();
    assert!(books.live.values().all(|(name, ..)| !name.is_empty()));
    assert_eq!(total(guest.memory()), books.bytes());
}

/// Validation fails a dedicated allocation that is bound to any object but the one that it names.
#[test]
fn the_hosts_allocator_can_dedicate_memory_to_the_object_of_a_request() {
    let host = Host::new(Driver::Lavapipe).with_own_memory();
    host.allocator.books().dedicates = true;
    assert_two_cards(&host.guest("").picture(&two_cards()), "in dedicated memory");
    assert!(host.allocator.books().requests > 10);
}

#[test]
fn lazily_allocated_memory_is_used_where_the_image_and_the_host_allow_it() {
    for mut host in [Host::new(Driver::Mock), Host::new(Driver::Mock).with_own_memory()] {
        let spy = Spy::attach(&mut host);
        for (image_allows, host_allows) in [(true, true), (true, false), (false, true)] {
            (spy.seen().offers_every_memory_type, host.lent.lazy_memory) = (image_allows, host_allows);
            let mut guest = host.guest("");
            guest.frame(&two_cards());
            let (Memory { lazy_bytes, transient_bytes, .. }, is_lazy) = (guest.memory(), image_allows && host_allows);
            assert_eq!((lazy_bytes > 0, transient_bytes > 0), (is_lazy, !is_lazy));

            // The layer sees the driver's own answer, so it objects to the type of each image that was bound lazily.
            let messages = host.take_messages();
            let transient = guest.plan().unwrap().render_passes[0].attachments.iter().filter(|it| it.transient);
            assert_eq!(messages.len(), if is_lazy { transient.count() } else { 0 }, "{messages:?}");
            assert!(messages.iter().all(|message| message.contains("vkBindImageMemory-memory-01047")), "{messages:?}");
        }
    }
}

#[test]
fn two_renderers_share_a_device_and_a_scene_and_move_between_threads() {
    let (host, mut scene) = (Host::new(Driver::SwiftShader), stage());
    let card = add_card(&mut scene, matte(RED), TOP_LEFT, 3.0);
    let mut guests = [host.guest(""), host.guest("technique=forward exposure=0.5")];
    for color in [GREEN, BLUE] {
        scene.set(scene.get(card).unwrap().material, matte(color)).unwrap();
        for (guest, exposure) in guests.iter_mut().zip([1.0, 0.5]) {
            let pixels = std::thread::scope(|threads| threads.spawn(|| guest.picture(&scene)).join().unwrap());
            pixels.assert_at(TOP_LEFT, exposure * lit(color), "on a new thread");
        }
    }
    let [first, mut second] = guests;
    std::thread::scope(|threads| _ = threads.spawn(move || drop(first)));
    second.picture(&scene).assert_at(TOP_LEFT, 0.5 * lit(BLUE), "after the other has gone");
}

#[test]
fn one_renderer_draws_one_scene_after_another() {
    let host = Host::new(Driver::Lavapipe);
    let mut guest = host.guest("");
    // They have had as many changes, so only their identity tells them apart.
    for color in [RED, GREEN, BLUE] {
        let mut scene = stage();
        add_card(&mut scene, matte(color), TOP_LEFT, 3.0);
        guest.picture(&scene).assert_at(TOP_LEFT, lit(color), "a new scene");
    }
}

#[test]
fn removed_items_leave_the_picture_and_their_handles_go_stale() {
    let (host, mut scene) = (Host::new(Driver::Lavapipe), two_cards());
    let mut guest = host.guest("");
    let texture = scene.add(flat_texture(BLUE, 2)).unwrap();
    let card = add_card(&mut scene, textured(texture), BOTTOM_LEFT, 3.0);
    guest.picture(&scene).assert_at(BOTTOM_LEFT, lit(BLUE), "added");
    scene.set(texture, flat_texture(RED, 8)).unwrap();
    guest.picture(&scene).assert_at(BOTTOM_LEFT, lit(RED), "with its texture replaced");

    guest.frame(&scene);
    assert_eq!(scene.remove(texture), Err(Error::InUse("texture")));
    let Instance { mesh, material, .. } = scene.remove(card).unwrap();
    (_, _, _) = (scene.remove(mesh).unwrap(), scene.remove(material).unwrap(), scene.remove(texture).unwrap());
    assert_two_cards(&guest.picture(&scene), "removed in flight");

    // These take the same slots.
    add_card(&mut scene, matte(GREEN), TOP_RIGHT, 3.0);
    assert_eq!(scene.set(material, Material::default()), Err(Error::StaleHandle("material")));
    assert_eq!(scene.remove(card), Err(Error::StaleHandle("instance")));
    let pixels = guest.picture(&scene);
    assert_two_cards(&pixels, "with slots reused");
    pixels.assert_at(TOP_RIGHT, lit(GREEN), "in a reused slot");
}

/// Silence from the layer means something only if it would speak.
#[test]
fn the_layer_catches_a_dependency_taken_away() {
    for withheld in [[0, 1], [1, 2]] {
        let mut host = Host::new(Driver::Lavapipe);
        Spy::attach(&mut host).seen().withheld_dependency = Some(withheld);
        _ = host.guest("").try_frame(&two_cards(), |_| {}, &mut |_| {});
        let messages = host.take_messages();
        assert!(messages.iter().any(|message| message.contains("SYNC-HAZARD")), "{withheld:?}: {messages:?}");
    }
}
