//! A large scene uploaded in portions before its first frame.

use tilelight::{
    Error, Scene,
    glam::Vec3,
    headless::{Offscreen, PixelFormat},
    scene::Mesh,
};

use crate::{
    common::{self, Driver},
    support::{Guest, Host, scenes::*},
};

const MIB: u64 = 1 << 20;

/// The two cards, then 48 MiB of textures and 24 MiB of meshes.
fn large_scene() -> Scene {
    let mut scene = two_cards();
    let (texture, mesh) = (flat_texture(BLUE, 512), Mesh::new(vec![Vec3::ZERO; 1 << 18], vec![0; 3]));
    for _ in 0..8 {
        scene.add(mesh.clone()).unwrap();
    }
    let last = (0..48).map(|_| scene.add(texture.clone()).unwrap()).last().unwrap();
    add_card(&mut scene, textured(last), TOP_RIGHT, 3.0);
    scene
}

fn upload_portion(guest: &mut Guest, scene: &Scene) -> Result<bool, Error> {
    let host = guest.host;
    // SAFETY: the commands are submitted and waited for before the renderer is used again.
    let recorded = host.submit(|commands| unsafe { guest.record_uploads(scene, commands) });
    host.wait();
    recorded
}

#[test]
fn portions_bound_the_staging_memory_and_upload_everything_once() {
    let (host, scene) = (Host::new(Driver::Lavapipe), large_scene());
    let mut at_once = host.guest("");
    at_once.frame(&scene);
    assert!(at_once.memory().staging_bytes > 72 * MIB);
    at_once.finish().unwrap();

    let (mut guest, mut peak) = (host.guest(""), 0);
    while upload_portion(&mut guest, &scene).unwrap() {
        peak = peak.max(guest.memory().staging_bytes);
    }
    guest.frame(&scene);
    peak = peak.max(guest.memory().staging_bytes);
    assert!(peak <= 36 * MIB, "{} MiB were staged at once", peak / MIB);
    guest.finish().unwrap();
    assert_eq!(guest.measurements().unwrap().uploaded_bytes, at_once.measurements().unwrap().uploaded_bytes);
    assert_two_cards(&guest.pixels(), "uploaded in portions");
    guest.pixels().assert_at(TOP_RIGHT, lit(BLUE), "the last texture");
    host.assert_silent("uploads");
}

#[test]
fn a_cancelled_portion_is_uploaded_again_as_a_portion() {
    let (host, scene) = (Host::new(Driver::Lavapipe), large_scene());
    let mut guest = host.guest("");
    // SAFETY: the commands are thrown away, and cancelled.
    while host.discard(|commands| unsafe { guest.record_uploads(&scene, commands) }).unwrap() {
        guest.try_cancel().unwrap();
        assert_eq!(upload_portion(&mut guest, &scene), Ok(true));
    }
    guest.frame(&scene);
    assert!(guest.memory().staging_bytes <= 36 * MIB);
    assert_two_cards(&guest.pixels(), "after cancelled portions");
    guest.pixels().assert_at(TOP_RIGHT, lit(BLUE), "the last texture");
}

#[test]
fn a_portion_that_runs_out_of_memory_is_an_error_and_can_be_tried_again() {
    let (host, scene) = (Host::new(Driver::Lavapipe).with_own_memory(), large_scene());
    let mut guest = host.guest("");
    assert_eq!(upload_portion(&mut guest, &scene), Ok(true));
    host.allocator.books().budget = Some(0);
    assert!(matches!(upload_portion(&mut guest, &scene), Err(Error::OutOfMemory(_))));
    host.allocator.books().budget = None;
    assert_two_cards(&guest.picture(&scene), "after a failed portion");
    host.assert_silent("a failed portion");
}

/// The device of a headless renderer is its own, so the peak of the whole process is measured, in a process of its own.
#[test]
fn a_headless_frame_does_not_hold_a_second_copy_of_the_textures() {
    const CHILD: &str = "TILELIGHT_TEST_CHILD";
    if std::env::var_os(CHILD).is_none() {
        let mut child = std::process::Command::new(std::env::current_exe().unwrap());
        let output = child.arg("a_headless_frame_does_not_hold").env(CHILD, "1").output().unwrap();
        return assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"), "{output:?}");
    }
    let peak = || {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let kib = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")).unwrap();
        1024.0 * kib.trim().parse::<f64>().unwrap()
    };
    let (gpu, mut scene) = (common::gpu(Driver::Lavapipe), two_cards());
    let mut offscreen = Offscreen::new(&gpu, &Default::default(), [16; 2], PixelFormat::Srgb8).unwrap();
    offscreen.frame(&scene, Default::default()).unwrap();
    let before = peak();
    for _ in 0..50 {
        scene.add(flat_texture(BLUE, 1024)).unwrap();
    }
    offscreen.frame(&scene, Default::default()).unwrap();
    // The scene's texels, and a third more than that on the device with mipmaps, come to 2.33.
    let copies = (peak() - before) / (200 * MIB) as f64;
    assert!(copies < 2.8, "the peak grew by {copies:.2} times the texels");
    common::assert_silent(&gpu);
}
