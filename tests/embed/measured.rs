//! Traffic from a GPU's own counters, on a mock whose values are known.

use tilelight::{
    Error,
    embed::Measure,
    glam::{DVec3, Vec3},
    headless::{Gpu, Offscreen, PixelFormat},
    report::{PlanReport, Traffic},
    scene::Light,
};

use crate::{
    common::{self, Driver},
    support::{
        Host, config,
        counters::{self, COUNTERS_SEEN},
        scenes::*,
    },
};

/// More than 32 bits are read, and each render pass has figures of its own.
fn bytes(render_pass: u32) -> (f64, u32) {
    (5e9 + f64::from(render_pass), 1000 << render_pass)
}

fn gpu() -> Gpu {
    COUNTERS_SEEN.with_borrow_mut(|counters| counters.bytes = Some(bytes));
    // SAFETY: the function behaves as the loader's.
    unsafe { Gpu::open_through(counters::get_instance_proc_addr, &common::options(Driver::Lavapipe)) }.unwrap()
}

fn offscreen(gpu: &Gpu, options: &str) -> Offscreen {
    Offscreen::new(gpu, &config(options), [16; 2], PixelFormat::Srgb8).unwrap()
}

fn measured(traffic: &Traffic) -> Option<[u64; 2]> {
    traffic.measured.as_ref().map(|measured| [measured.read_bytes, measured.write_bytes])
}

fn by_render_pass(report: &PlanReport) -> Vec<[u64; 2]> {
    report.render_passes.iter().filter_map(|render_pass| measured(&render_pass.traffic)).collect()
}

#[track_caller]
fn assert_rules_kept(gpu: &Gpu) {
    COUNTERS_SEEN.with_borrow(|counters| assert_eq!((&counters.broken[..], counters.is_locked), (&[][..], false)));
    common::assert_silent(gpu);
}

#[test]
fn each_render_pass_gets_its_own_bytes_and_the_frame_their_sum() {
    let gpu = gpu();
    let report = offscreen(&gpu, "passes=split").traffic(&two_cards()).unwrap();
    assert_eq!(by_render_pass(&report), [[5_000_000_000, 1000], [5_000_000_001, 2000], [5_000_000_002, 4000]]);
    assert_eq!(measured(&report.traffic), Some([15_000_000_003, 7000]));
    assert_eq!(report.traffic.measured.unwrap().counters, ["VRAM read size", "VRAM write size"]);
    assert!(report.traffic.compressed.is_some(), "the counted figures are there too");
    assert_rules_kept(&gpu);
}

#[test]
fn a_render_pass_that_runs_for_each_light_gets_the_sum_of_its_runs() {
    let (gpu, mut scene) = (gpu(), two_cards());
    let lamp = Light::point(DVec3::ZERO, Vec3::ONE, 9.0).with_cone(Vec3::NEG_Z, 0.5, 0.6);
    scene.add(lamp).unwrap();
    scene.add(lamp).unwrap();
    let report = offscreen(&gpu, "shadows=on passes=split shadow-maps=reuse shadow-atlas=256").traffic(&scene).unwrap();
    // The render passes that repeat take turns: each light's map is drawn, and then used.
    let (mut expected, mut run) = (vec![[0; 2]; report.render_passes.len()], 0);
    let numbered = Vec::from_iter(report.render_passes.iter().map(|it| it.repeats).enumerate());
    for group in numbered.chunk_by(|a, b| a.1 == b.1) {
        for &(index, _) in (0..group[0].1).flat_map(|_| group) {
            let (read, written) = bytes(run);
            expected[index] = [expected[index][0] + read as u64, expected[index][1] + u64::from(written)];
            run += 1;
        }
    }
    assert!(run as usize > expected.len(), "nothing repeats");
    assert_eq!(by_render_pass(&report), expected);
    assert_rules_kept(&gpu);
}

#[test]
fn other_frames_take_no_lock_begin_no_query_and_look_the_same() {
    let (gpu, scene) = (gpu(), two_cards());
    let mut offscreen = offscreen(&gpu, "aa=temporal");
    let calls = || COUNTERS_SEEN.with_borrow(|counters| [counters.locks_taken, counters.queries_begun]);
    let timed = |offscreen: &mut Offscreen| {
        let before = calls();
        offscreen.frame(&scene, Measure::Time).unwrap();
        assert_eq!(calls(), before);
        offscreen.picture().unwrap().srgb8().unwrap().to_vec()
    };
    let first = timed(&mut offscreen);
    let render_passes = offscreen.traffic(&scene).unwrap().render_passes.len();
    assert_eq!(calls(), [1, render_passes]);
    assert_eq!(timed(&mut offscreen), first);
    assert_rules_kept(&gpu);
}

#[test]
fn a_refused_lock_or_a_counter_with_no_value_is_a_warning() {
    let (gpu, scene) = (gpu(), two_cards());
    let mut offscreen = offscreen(&gpu, "");
    let [zero, not_a_number]: [fn(u32) -> (f64, u32); 2] = [|_| (0.0, 0), |_| (f64::NAN, 0)];
    for (refuses_lock, bytes, cause) in [
        (true, None, "profiling lock"),
        (false, None, "no values"),
        (false, Some(zero), "no values"),
        (false, Some(not_a_number), "no number"),
    ] {
        COUNTERS_SEEN.with_borrow_mut(|counters| (counters.refuses_lock, counters.bytes) = (refuses_lock, bytes));
        let report = offscreen.traffic(&scene).unwrap();
        assert_eq!((measured(&report.traffic), by_render_pass(&report)), (None, vec![]));
        let warnings = offscreen.take_warnings();
        assert!(matches!(&warnings[..], [one] if one.contains(cause)), "{warnings:?}");
        assert_rules_kept(&gpu);
    }
}

#[test]
fn a_host_must_opt_in_and_keep_to_the_order_of_calls() {
    let mut host = Host::on(gpu());
    // SAFETY: no frame is recorded under the lock.
    unsafe {
        let mut guest = host.guest("");
        assert_eq!(guest.begin_measuring_traffic(), Ok(counters::PASSES));
        assert!(guest.begin_measuring_traffic().unwrap_err().to_string().contains("already"));
        let timed = guest.try_frame(&two_cards(), |frame| frame.measure = Measure::Time, &mut |_| {});
        assert!(timed.unwrap_err().to_string().contains("nothing else"));
        assert!(guest.end_measuring_traffic().unwrap_err().to_string().contains("no frame"));
        drop(guest);
        host.lent.memory_counters = false;
        assert!(matches!(host.guest("").begin_measuring_traffic(), Err(Error::Unavailable(_))));
    }
    COUNTERS_SEEN.with_borrow(|counters| assert_eq!((counters.locks_taken, counters.is_locked), (1, false)));
}
