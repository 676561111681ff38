//! Devices that run out of memory, are lost, or hang.

use std::time::{Duration, Instant};

use ash::vk::{self, Format};
use tilelight::{
    Error, Result, Scene,
    embed::Measure,
    headless::{Gpu, Offscreen, PixelFormat},
};

use crate::{
    common::{self, Driver},
    support::{
        FRAMES_IN_FLIGHT, Guest, Host, SIZE, config,
        scenes::*,
        spy::{self, Fault, Spy},
    },
};

const OUT_OF_MEMORY: vk::Result = vk::Result::ERROR_OUT_OF_DEVICE_MEMORY;
const LOST: vk::Result = vk::Result::ERROR_DEVICE_LOST;

/// Runs a step. If it runs out of memory it must have recorded nothing, and must succeed when it is tried again.
fn persist<T>(spy: &Spy, errors: &mut usize, mut step: impl FnMut() -> Result<T>) -> Result<T> {
    spy.seen().calls.clear();
    match step() {
        Err(Error::OutOfMemory(what)) => {
            let recorded = spy.seen().calls.keys().any(|name| name.starts_with("vkCmd"));
            assert!(!what.is_empty() && !recorded, "out of memory for {what:?} after {:?}", spy.seen().calls);
            *errors += 1;
            step()
        }
        other => other,
    }
}

/// A renderer's life: it is made, draws, and meets a change of scene, size and options with frames in flight.
fn live<'a>(host: &'a Host, spy: &Spy, errors: &mut usize, scenes: &[Scene; 2], later: &str) -> Result<Guest<'a>> {
    let mut guest = persist(spy, errors, || host.try_guest(""))?;
    persist(spy, errors, || guest.retarget(Format::R8G8B8A8_SRGB, [8, 8]))?;
    persist(spy, errors, || guest.try_frame(&scenes[0], |_| {}, &mut |_| {}))?;
    persist(spy, errors, || guest.retarget(Format::R8G8B8A8_SRGB, SIZE))?;
    persist(spy, errors, || guest.set_config(&config(later)))?;
    persist(spy, errors, || guest.try_frame(&scenes[1], |_| {}, &mut |_| {}))?;
    persist(spy, errors, || guest.finish())?;
    Ok(guest)
}

/// Calls `life` with a fault at each fallible call in turn, and checks that it leaves nothing behind. Returns the
/// number of lives that met their fault.
fn at_each_call(host: &Host, spy: &Spy, code: vk::Result, stride: usize, mut life: impl FnMut()) -> usize {
    for lives in 0.. {
        *spy.seen() = spy::Seen { fault: Some(Fault(lives * stride, code)), ..Default::default() };
        life();
        let seen = spy.seen();
        let Some(call) = seen.struck else { return lives };
        let what = format!("{code:?} from call {}, {call}", lives * stride);
        host.assert_silent(&what);
        assert_eq!((seen.census(), seen.memory.len(), &seen.foreign), (Default::default(), 0, &vec![]), "{what}");
    }
    unreachable!()
}

fn busy_scenes() -> [Scene; 2] {
    let mut busy = two_cards();
    add_extras(&mut busy);
    [stage(), busy]
}

#[test]
fn each_call_that_runs_out_of_memory_is_a_typed_error_and_can_be_tried_again() {
    let (mut host, scenes) = (Host::new(Driver::Mock), busy_scenes());
    let (spy, mut errors) = (Spy::attach(&mut host), 0);
    let lives = at_each_call(&host, &spy, OUT_OF_MEMORY, 1, || {
        live(&host, &spy, &mut errors, &scenes, "aa=temporal shadows=on shadow-atlas=256").unwrap();
    });
    // Some are made good, by another type of memory or another pool.
    assert!(lives > 100 && errors > lives * 3 / 4, "{errors} errors from {lives} faults");
}

#[test]
fn the_picture_is_whole_after_each_refusal_by_the_hosts_allocator() {
    let (mut host, scenes) = (Host::new(Driver::Lavapipe).with_own_memory(), [stage(), two_cards()]);
    let spy = Spy::attach(&mut host);
    for refused in 0.. {
        let mut errors = 0;
        let first = host.allocator.books().requests;
        host.allocator.books().refuse = Some(first + refused);
        let guest = live(&host, &spy, &mut errors, &scenes, "").unwrap();
        let reached = host.allocator.books().requests > first + refused;
        assert_two_cards(&guest.pixels(), &format!("after refusal {refused}"));
        drop(guest);
        assert_eq!((errors, host.allocator.books().live.len()), (usize::from(reached), 0), "refusal {refused}");
        if !reached {
            return assert!(refused > 10);
        }
    }
}

#[test]
fn a_scene_that_outgrew_the_memory_is_drawn_again_once_it_fits() {
    let (host, mut scene) = (Host::new(Driver::Lavapipe).with_own_memory(), two_cards());
    scene.add(flat_texture(BLUE, 512)).unwrap();
    let mut guest = host.guest("");
    (0..FRAMES_IN_FLIGHT).for_each(|_| guest.frame(&scene));
    // Room for what it has needed so far, but not for a second copy of the texture.
    let budget = host.allocator.books().bytes() + 100_000;
    host.allocator.books().budget = Some(budget);

    let vast = scene.add(flat_texture(BLUE, 1024)).unwrap();
    let mut held_after_failing = || {
        let result = guest.try_frame(&scene, |_| {}, &mut |_| {});
        assert!(matches!(result, Err(Error::OutOfMemory(_))), "{result:?}");
        host.allocator.books().bytes()
    };
    assert_eq!([(); 3].map(|()| held_after_failing()).map(|bytes| bytes < budget - 100_000), [true; 3]);
    scene.remove(vast).unwrap();
    guest.finish().unwrap();
    assert_two_cards(&guest.picture(&scene), "within the budget again");
}

#[test]
fn a_lost_device_is_a_typed_error_and_the_renderer_drops_cleanly() {
    let (mut host, scenes) = (Host::new(Driver::Mock), [stage(), two_cards()]);
    let spy = Spy::attach(&mut host);
    let lives = at_each_call(&host, &spy, LOST, 3, || {
        let result = live(&host, &spy, &mut 0, &scenes, "").err();
        let struck = spy.seen().struck;
        assert_eq!(result, struck.map(|_| Error::DeviceLost), "from {struck:?}");
    });
    assert!(lives > 10);
}

fn spied_gpu() -> (Gpu, Spy) {
    let mut options = common::options(Driver::Mock);
    options.timeout = Some(Duration::from_millis(100));
    // SAFETY: the spy passes every call on to the system's loader.
    let gpu = unsafe { Gpu::open_through(spy::get_instance_proc_addr, &options) }.unwrap();
    let spy = Spy::on(gpu.host_device().device);
    (gpu, spy)
}

#[test]
fn offscreen_rendering_survives_a_fault_at_each_call() {
    let ((gpu, spy), scene) = (spied_gpu(), stage());
    for code in [OUT_OF_MEMORY, LOST] {
        for call in 0.. {
            *spy.seen() = spy::Seen { fault: Some(Fault(call, code)), ..Default::default() };
            let result = Offscreen::new(&gpu, &config(""), [8, 8], PixelFormat::Srgb8).and_then(|mut offscreen| {
                offscreen.frame(&scene, Measure::Time)?;
                offscreen.picture()
            });
            let seen = spy.seen();
            let what = format!("{code:?} from call {call}, {:?}: {result:?}", seen.struck);
            match result {
                Err(Error::DeviceLost) => assert_eq!(code, LOST, "{what}"),
                Err(Error::OutOfMemory(_)) => assert_eq!(code, OUT_OF_MEMORY, "{what}"),
                _ => assert!(result.is_ok() && seen.struck.is_none_or(|name| name.ends_with("Memory")), "{what}"),
            }
            assert_eq!(
                (seen.census(), seen.memory.len(), common::messages(&gpu)),
                (Default::default(), 0, vec![]),
                "{what}"
            );
            if seen.struck.is_none() {
                assert!(call > 20);
                break;
            }
        }
    }
    common::assert_closes_silently(gpu);
}

#[test]
fn a_fence_that_never_signals_is_a_timeout_and_nothing_in_use_is_freed() {
    let ((gpu, spy), scene) = (spied_gpu(), two_cards());
    let mut offscreen = Offscreen::new(&gpu, &config(""), SIZE, PixelFormat::Srgb8).unwrap();
    spy.seen().hung = true;
    for _ in 0..2 {
        assert_eq!(offscreen.frame(&scene, Measure::Time).err(), Some(Error::Timeout));
    }
    assert!(matches!(offscreen.picture(), Err(Error::InvalidInput(_))), "a frame that never finished has no picture");
    let in_use = spy.seen().census();
    drop(offscreen);
    assert_eq!(spy.seen().census(), in_use, "the device may still be reading them");

    spy.seen().hung = false;
    let start = Instant::now();
    let is_empty = |seen: &spy::Seen| seen.live.is_empty() && seen.memory.is_empty();
    while !is_empty(&spy.seen()) {
        assert!(start.elapsed() < Duration::from_secs(60), "left: {:?}", spy.seen().census());
        std::thread::sleep(Duration::from_millis(10));
    }
    common::assert_silent(&gpu);
}
