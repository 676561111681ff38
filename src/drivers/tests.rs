//! Each rule has a render pass that keeps it and one that breaks it.

use ash::vk::{AccessFlags2, DriverId, Format};

use super::*;
use crate::{
    description::{examples::*, *},
    report::Merges,
};

const RGBA8: Format = Format::R8G8B8A8_UNORM;
const HALF: Format = Format::R16G16B16A16_SFLOAT;
const DEPTH: Format = Format::D32_SFLOAT;
const ARM: DriverId = DriverId::ARM_PROPRIETARY;
const QUALCOMM: DriverId = DriverId::QUALCOMM_PROPRIETARY;
const IMAGINATION: DriverId = DriverId::IMAGINATION_PROPRIETARY;
const MESA_POWERVR: DriverId = DriverId::IMAGINATION_OPEN_SOURCE_MESA;

fn whole(frame: &FrameDescription) -> Subpasses<'_> {
    frame.check().unwrap();
    Subpasses::all(frame, frame.render_passes().next().unwrap())
}

fn verdict(driver: DriverId, frame: &FrameDescription) -> Verdict {
    Verdict::of(&DriverFacts::of(driver.as_raw(), false), &whole(frame))
}

#[track_caller]
fn assert_rule(drivers: &[DriverId], keeps: &FrameDescription, breaks: &FrameDescription, reason: &str) {
    for &driver in drivers {
        let [kept, broken] = [keeps, breaks].map(|frame| verdict(driver, frame));
        assert_eq!((kept.merges, kept.groups.len()), (Merges::Yes, 1), "{driver:?}: {kept:?}");
        assert_eq!((broken.merges, broken.groups.len()), (Merges::No, 2), "{driver:?}: {broken:?}");
        assert!(broken.reason.contains(reason), "{driver:?}: {broken:?}");
    }
}

/// A first subpass that fills `count` colour attachments, and a second that reads them all into one more.
fn colors(format: Format, count: usize) -> FrameDescription {
    let filled = Vec::from_iter(0..count);
    frame(vec![image(format, 1); count + 1], vec![subpass(&filled, &[], None), subpass(&[count], &filled, None)])
}

fn dynamic(frame: FrameDescription) -> FrameDescription {
    changed(frame, |it| it.api = RenderPassApi::Dynamic)
}

#[test]
fn dependencies_must_be_by_region() {
    let breaks = changed(small_deferred(), |it| it.dependencies[0].by_region = false);
    let drivers = [ARM, QUALCOMM, IMAGINATION, MESA_POWERVR, DriverId::MESA_TURNIP];
    assert_rule(&drivers, &small_deferred(), &breaks, "by region");
    assert_rule(&[DriverId::MESA_PANVK], &dynamic(small_deferred()), &dynamic(breaks), "by region");
}

#[test]
fn mali_and_powervr_need_one_sample_count_and_turnip_does_not() {
    let with = |samples| {
        let images = vec![image(Format::R8_UNORM, 4), image(Format::R8_UNORM, samples)];
        frame(images, vec![subpass(&[0], &[], None), subpass(&[1], &[0], None)])
    };
    assert_rule(&[ARM, IMAGINATION], &with(4), &with(1), "sample count");
    assert_eq!(verdict(DriverId::MESA_TURNIP, &with(1)).merges, Merges::Yes);
}

#[test]
fn mali_needs_one_depth_attachment() {
    let images = vec![image(DEPTH, 1), image(DEPTH, 1), image(RGBA8, 1)];
    let with = |second| frame(images.clone(), vec![subpass(&[], &[], Some(0)), subpass(&[2], &[], Some(second))]);
    assert_rule(&[ARM], &with(0), &with(1), "depth attachment");
}

#[test]
fn mali_takes_eight_attachments() {
    assert_rule(&[ARM], &colors(Format::R8_UNORM, 7), &colors(Format::R8_UNORM, 8), "9 colour and input");
}

#[test]
fn the_budget_is_the_generations_and_is_a_pixels() {
    assert_rule(&[ARM, IMAGINATION], &colors(RGBA8, 3), &colors(HALF, 4), "320 colour bits a sample are over 256");
    let families = |frame| Vec::from_iter(family_verdicts(&whole(&frame)).iter().map(|it| it.merges));
    use Merges::{No, Unknown, Yes};
    assert_eq!(families(colors(HALF, 2)), [No, Yes, Yes, No, Yes]);
    assert_eq!(verdict(ARM, &colors(HALF, 2)).merges, Unknown);
    // One sample takes 96 bits on Mali and 128 on PowerVR.
    assert_eq!(families(deferred(RGBA8, DEPTH, 2)), [Unknown, Yes, Yes, Unknown, Yes]);
    assert_eq!(families(deferred(RGBA8, DEPTH, 4)), [Unknown, Unknown, Yes, Unknown, Unknown]);
}

#[test]
fn adreno_takes_no_shader_access() {
    let with =
        |access: AccessFlags2| changed(small_deferred(), |it| it.dependencies[0].destination.access = access.as_raw());
    let (keeps, breaks) = (with(AccessFlags2::INPUT_ATTACHMENT_READ), with(AccessFlags2::SHADER_READ));
    assert_rule(&[QUALCOMM], &keeps, &breaks, "shader access");
    assert!(family_verdicts(&whole(&breaks)).iter().all(|it| it.eligible == (it.family != "Adreno")));
}

#[test]
fn adreno_and_powervr_do_not_read_a_resolve() {
    let with = |inputs: &[usize]| {
        let images = [4, 1, 4].map(|samples| image(Format::R8_UNORM, samples));
        let resolving = SubpassDescription { resolves: vec![Resolve { from: 0, into: 1 }], ..subpass(&[0], &[], None) };
        frame(images.into(), vec![resolving, subpass(&[2], inputs, None)])
    };
    assert_rule(&[QUALCOMM, IMAGINATION, MESA_POWERVR], &with(&[]), &with(&[1]), "resolve attachment");
}

#[test]
fn powervr_reads_no_stencil_format() {
    let breaks = deferred(RGBA8, Format::D24_UNORM_S8_UINT, 1);
    assert_rule(&[IMAGINATION, MESA_POWERVR], &small_deferred(), &breaks, "with stencil");
    assert_eq!(verdict(ARM, &breaks).merges, Merges::Yes);
}

#[test]
fn mesas_powervr_reads_no_multisampled_input() {
    assert_rule(&[MESA_POWERVR], &small_deferred(), &deferred(RGBA8, DEPTH, 4), "multisampled");
}

#[test]
fn on_powervr_depth_as_an_input_takes_colour_storage() {
    let images = [HALF, RGBA8, DEPTH, RGBA8].map(|format| image(format, 1));
    let fits_128 = |inputs: &[usize]| {
        let frame = frame(images.to_vec(), vec![subpass(&[0, 1], &[], Some(2)), subpass(&[3], inputs, Some(2))]);
        let verdicts = family_verdicts(&whole(&frame));
        [verdicts[0].eligible, verdicts[3].eligible]
    };
    assert_eq!([fits_128(&[0, 1]), fits_128(&[0, 1, 2])], [[true, true], [true, false]]);
}

#[test]
fn powervr_reuses_room_only_between_subpasses() {
    let chain = vec![subpass(&[0], &[], None), subpass(&[1], &[0], None), subpass(&[2], &[1], None)];
    let chain = frame(vec![image(HALF, 1); 3], chain);
    let fits_128 = |frame| family_verdicts(&whole(&frame))[3].eligible;
    assert_eq!([fits_128(chain.clone()), fits_128(dynamic(chain))], [true, false]);
}

#[test]
fn v3dv_merges_only_the_same_attachments() {
    let twice = frame(vec![image(RGBA8, 1)], vec![subpass(&[0], &[], None); 2]);
    assert_rule(&[DriverId::MESA_V3DV], &twice, &small_deferred(), "same attachments");
}

#[test]
fn turnip_needs_five_draws() {
    let with = |draws: u32| {
        changed(small_deferred(), |it| (it.subpasses[0].draws, it.subpasses[1].draws) = (Some(draws - 1), Some(1)))
    };
    assert_rule(&[DriverId::MESA_TURNIP], &with(5), &with(4), "5 draws");
}

#[test]
fn panvk_merges_only_under_local_read() {
    assert_rule(&[DriverId::MESA_PANVK], &dynamic(small_deferred()), &small_deferred(), "fragment job");
    let needing = (0..40).filter(|&id| DriverFacts::of(id, true).needs_local_read());
    assert_eq!(Vec::from_iter(needing), [DriverId::MESA_PANVK.as_raw()]);
}

#[test]
fn the_drivers_own_feedback_outranks_the_rules() {
    let with = |unmerged| changed(small_deferred(), |it| it.merge_feedback = Some(MergeFeedback { unmerged }));
    assert_rule(&[ARM, DriverId::MOLTENVK], &with(vec![]), &with(vec![(1, "NOT_MERGED".into())]), "NOT_MERGED");
}

#[test]
fn some_drivers_never_merge_and_an_unknown_one_is_not_guessed_at() {
    for driver in [DriverId::MOLTENVK, DriverId::MESA_RADV, DriverId::MESA_LLVMPIPE] {
        assert_eq!(verdict(driver, &small_deferred()).merges, Merges::No, "{driver:?}");
    }
    assert_eq!(verdict(DriverId::from_raw(999), &small_deferred()).merges, Merges::Unknown);
    assert_eq!([false, true].map(|is_lazy| DriverFacts::of(999, is_lazy).is_tiler), [false, true]);
    assert!(DriverFacts::of(DriverId::MESA_PANVK.as_raw(), false).is_tiler);
}
