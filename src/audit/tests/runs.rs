//! Whole runs: the median frame, bounded memory, and random frames against a simulation of their pixels.

use proptest::{prelude::*, test_runner::RngSeed};

use super::script::*;
use crate::audit::{LOOKAHEAD, Proof, When, median::Median};

#[test]
fn the_median_frame_is_reported_and_startup_waste_is_outside_the_total() {
    let bake = frame([pass("bake", &[(A, Clear, Store), (DEPTH, Clear, Store)]), discard(DEPTH, DiscardCause::Layout)]);
    let upload = frame([transfer(TransferKind::Copy, None, B, None)]);
    let main = frame([draw("main", SCREEN).sampling(A), present()]);
    let audit = audit([vec![upload; 9], vec![bake], vec![main; 3]].concat());
    assert_eq!((audit.frames, &*audit.render_passes[0].name), (13, "main"));
    assert_finds(&audit, &["waste unread-store bake/depth 4000"]);
    assert_eq!(audit.saves_bytes(), 0);
}

#[test]
fn the_median_of_many_totals_is_near_the_true_one() {
    let mut median = Median::default();
    (0..10_000).map(|it| it * 7919 % 10_000).for_each(|bytes| median.add(bytes, bytes));
    assert!(median.into_frame().unwrap().abs_diff(5000) < 250);
}

#[test]
fn a_long_run_holds_only_its_window() {
    let mut auditor = Auditor::default();
    for id in 100..400 {
        let mut frame = frame([draw("scratch", A), draw("main", SCREEN).sampling(A), present()]);
        (frame.images[A].id, frame.destroyed) = (id, vec![id - 1]);
        auditor.add(frame).unwrap();
    }
    assert_eq!(auditor.timeline.frames().len(), LOOKAHEAD);
    assert!(auditor.timeline.history(300).is_none());
    assert_eq!(auditor.timeline.history(SCREEN as u64).unwrap().events.len(), 3 * LOOKAHEAD);
}

#[test]
fn a_refuted_finding_is_withdrawn() {
    let mut audit = steady([draw("spare", A), draw("main", SCREEN)]);
    audit.findings[0].settle(Proof::Refuted("frame 2 differs".into()));
    assert_finds(&audit, &["note dead-pass spare/a 0"]);
}

/// What is presented, where each half of an image is a hash of all that went into it.
fn pictures(frames: &[FrameDescription], is_poisoned: impl Fn(u64, usize) -> bool) -> Vec<[u64; 2]> {
    let (mut images, mut shown) = ([[1_u64; 2]; 3], Vec::new());
    let mix = |a: u64, b: u64| crate::audit::place::hash((a, b));
    for work in frames.iter().flat_map(|frame| &frame.work) {
        match work {
            Work::RenderPass(pass) => {
                let sampled =
                    pass.subpasses[0].read_images().flat_map(|it| images[it.image]).fold(pass.origin.site, mix);
                let start = pass.area.offset[0] as usize / 50;
                #[allow(clippy::needless_range_loop, reason = "the index serves several images")]
                for half in start..start + pass.area.size[0] as usize / 50 {
                    let loaded = pass.attachments.iter().filter(|it| it.operations.load == Load);
                    let drawn = loaded.map(|it| images[it.view.image][half]).fold(sampled, mix);
                    for (at, it) in pass.attachments.iter().enumerate() {
                        let is_kept = it.operations.store == Store && !is_poisoned(pass.origin.site, at);
                        images[it.view.image][half] = if is_kept { drawn } else { 0 };
                    }
                }
            }
            Work::Transfer(it) => {
                let image = |side: &Option<Region>| Some(side.as_ref()?.resource.image()?.image);
                images[image(&it.into).unwrap()] = image(&it.from).map_or([2; 2], |from| images[from]);
            }
            _ => shown.push(images[SCREEN]),
        }
    }
    shown
}

fn any_work() -> impl Strategy<Value = Work> {
    let attachment = || (prop::sample::select(vec![Load, Clear]), prop::sample::select(vec![Store, Store, Drop]));
    let area = prop::sample::select(vec![(0, 100), (0, 100), (0, 50), (50, 50)]);
    let drawing = (0..3_usize, attachment(), prop::option::of(attachment()), 0..3, area);
    let drawing = drawing.prop_map(|(image, first, second, reads, (start, width))| {
        let attachments = [Some((image, first.0, first.1)), second.map(|it| ((image + 1) % 3, it.0, it.1))];
        let work = pass("", &attachments.into_iter().flatten().collect::<Vec<_>>()).in_columns(start, width);
        match reads {
            0 => work,
            1 => work.sampling((image + 2) % 3),
            _ => work.fetching((image + 2) % 3),
        }
    });
    let moving = (0..3_usize, any::<bool>()).prop_map(|(into, is_copy)| match is_copy {
        true => transfer(TransferKind::Copy, Some((into + 1) % 3), into, None),
        false => transfer(TransferKind::Clear, None, into, None),
    });
    prop_oneof![4 => drawing, 1 => moving]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(16), failure_persistence: None, ..Default::default() })]

    /// The advice from four frames must hold for twelve.
    #[test]
    fn no_advised_discard_changes_a_picture(work in prop::collection::vec(any_work(), 1..7)) {
        let mut frame = frame(work.into_iter().chain([present()]));
        for (work, site) in frame.work.iter_mut().zip(0..) {
            if let Work::RenderPass(pass) = work {
                pass.origin.site = site;
            }
        }
        let (audit, frames) = (audit(vec![frame.clone(); 4]), vec![frame; 12]);
        let poisons: Vec<_> = audit.findings.iter().flat_map(|it| &it.trial.poisons).collect();
        let is_poisoned = |site, at| poisons.iter().any(|it| (it.site, it.attachment, it.when) == (site, at, When::Store));
        prop_assert_eq!(pictures(&frames, is_poisoned), pictures(&frames, |_, _| false));
        prop_assert!(audit.saves_bytes() <= audit.traffic.total());
        prop_assert_eq!(audit.graph.bytes(), audit.traffic.total());
    }
}
