//! Devices that come and go on one thread while another draws, and the renderer's own thread.

use std::{
    ffi::{CStr, c_char},
    sync::{Mutex, mpsc},
    time::Duration,
};

use ash::vk;
use tilelight::{
    embed::HostDevice,
    glam::{DVec3, Vec3},
    headless::Gpu,
    scene::Light,
};

use crate::{
    common::{self, Driver},
    support::{
        Host,
        scenes::two_cards,
        spy::{self, Spy},
    },
};

/// The crash itself is too rare to wait for, so this looks for its cause.
#[test]
fn no_call_searches_the_loaders_lists_while_a_device_is_opened_or_closed() {
    let (mut host, scene, options) = (Host::new(Driver::Mock), two_cards(), common::options(Driver::Mock));
    let spy = Spy::attach(&mut host);
    // SAFETY: the spy passes every call on to the system's loader.
    let open = || unsafe { Gpu::open_through(spy::get_instance_proc_addr, &options) }.unwrap();
    std::thread::scope(|scope| {
        let opener = scope.spawn(|| (0..20).for_each(|_| drop(open())));
        while !opener.is_finished() {
            host.guest("").frame(&scene);
        }
    });
    let seen = spy.seen();
    assert!(seen.calls["vkSetDebugUtilsObjectNameEXT"] > 0 && !seen.labels.is_empty());
    assert!(seen.raced.is_empty(), "{:?}", seen.raced);
}

/// Runs the test of this name in a process of its own, and returns whether this is that process.
fn is_alone(test: &str) -> bool {
    const CHILD: &str = "TILELIGHT_TEST_CHILD";
    if std::env::var_os(CHILD).is_some() {
        return true;
    }
    let output = std::process::Command::new(std::env::current_exe().unwrap()).arg(test).env(CHILD, "1").output();
    assert!(String::from_utf8_lossy(&output.as_ref().unwrap().stdout).contains("ok. 1 passed"), "{output:?}");
    false
}

/// The stalled `vkCreateInstance` sends on the first when it has begun, and ends when it hears from the second.
static STALL: Mutex<Option<(mpsc::Sender<()>, mpsc::Receiver<()>)>> = Mutex::new(None);

/// A loader whose `vkCreateInstance` stalls and then fails.
unsafe extern "system" fn stalling_loader(instance: vk::Instance, name: *const c_char) -> vk::PFN_vkVoidFunction {
    unsafe extern "system" fn create_instance(
        _: *const vk::InstanceCreateInfo,
        _: *const vk::AllocationCallbacks,
        _: *mut vk::Instance,
    ) -> vk::Result {
        let (begun, may_end) = STALL.lock().unwrap().take().unwrap();
        begun.send(()).unwrap();
        match may_end.recv_timeout(Duration::from_secs(60)) {
            Ok(()) => vk::Result::ERROR_INITIALIZATION_FAILED,
            Err(_) => std::process::abort(),
        }
    }
    // SAFETY: the name ends with NUL, and callers cast the function back.
    unsafe {
        match CStr::from_ptr(name) == c"vkCreateInstance" {
            true => std::mem::transmute::<vk::PFN_vkCreateInstance, vk::PFN_vkVoidFunction>(create_instance),
            false => spy::get_instance_proc_addr(instance, name),
        }
    }
}

/// The stall would hold up every other test that opens a device, so this one has its own process.
#[test]
fn a_guest_on_the_hosts_own_device_does_not_wait_while_a_gpu_is_opened() {
    if !is_alone("a_guest_on_the_hosts_own_device_does_not_wait") {
        return;
    }
    let mut host = Host::new(Driver::Mock);
    let HostDevice { get_instance_proc_addr, instance, physical_device, device, queue_family, .. } = host.lent;
    let by_default = HostDevice::new(get_instance_proc_addr, instance, physical_device, device, queue_family);
    host.lent.guards_loader = by_default.guards_loader;
    let spy = Spy::attach(&mut host);

    let ((begun, has_begun), (end, may_end)) = (mpsc::channel(), mpsc::channel());
    *STALL.lock().unwrap() = Some((begun, may_end));
    // SAFETY: the loader passes every other call on to the system's.
    let opener = std::thread::spawn(|| unsafe { Gpu::open_through(stalling_loader, &Default::default()) }.is_ok());
    has_begun.recv().unwrap();
    host.guest("").frame(&two_cards());
    end.send(()).unwrap();
    assert!(!opener.join().unwrap());
    let seen = spy.seen();
    assert!(seen.calls["vkSetDebugUtilsObjectNameEXT"] > 0 && !seen.labels.is_empty());
}

/// Threads are counted in the whole process, so this one has its own.
#[test]
fn without_the_worker_no_thread_is_started_and_the_picture_is_the_same() {
    if !is_alone("without_the_worker_no_thread_is_started") {
        return;
    }
    let mut scene = two_cards();
    for index in 0..2000 {
        let turn = f64::from(index);
        let place = DVec3::new(turn.sin(), (1.7 * turn).cos(), -4.0 + 2.0 * (2.3 * turn).sin());
        scene.add(Light::point(place, Vec3::splat(1e-3), 0.1)).unwrap();
    }
    let mut host = Host::new(Driver::Lavapipe);
    let [alone, helped] = [false, true].map(|worker_thread| {
        host.lent.worker_thread = worker_thread;
        let mut guest = host.guest("");
        guest.retarget(vk::Format::R8G8B8A8_SRGB, [512; 2]).unwrap();
        let picture = guest.picture(&scene);
        let tasks = std::fs::read_dir("/proc/self/task").unwrap();
        let names = tasks.filter_map(|task| std::fs::read_to_string(task.ok()?.path().join("comm")).ok());
        (names.filter(|name| name.starts_with("tilelight")).count(), picture)
    });
    assert_eq!([alone.0, helped.0], [0, 1]);
    assert!(alone.1 == helped.1);
}
