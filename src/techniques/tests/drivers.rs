//! How a driver's facts and a device's limits shape the plan.

use ash::vk::DriverId;

use super::*;
use crate::{Refusal, report::Merges};

fn caps_of(driver: DriverId) -> DeviceCaps {
    DeviceCaps { driver: Some(DriverFacts::of(driver.as_raw(), false)), ..DeviceCaps::unlimited() }
}

fn try_report(caps: &DeviceCaps, options: &str, hooks: &[Hook]) -> Result<PlanReport> {
    let (mut config, scene) = (Config::default(), SceneTraits::default());
    for (key, value) in options.split_whitespace().filter_map(|option| option.split_once('=')) {
        config.set(key, value)?;
    }
    let (plan, _) = plan(&Setup { config: &config, scene: &scene, caps, target: Target::srgb([10, 10]), hooks })?;
    plan.report(&plan.describe(0), &Pricing::of(&config, caps.driver.as_ref()))
}

fn report_on(driver: DriverId, options: &str) -> PlanReport {
    try_report(&caps_of(driver), options, &[]).unwrap()
}

fn refusal(caps: &DeviceCaps, options: &str, hooks: &[Hook]) -> Refusal {
    match try_report(caps, options, hooks) {
        Err(Error::Refused(refusal)) => refusal,
        other => panic!("{options} was not refused: {other:?}"),
    }
}

#[test]
fn auto_takes_dynamic_rendering_only_where_it_gains_and_no_hook_is_set() {
    let api = |caps: &DeviceCaps, hooks: &[Hook]| try_report(caps, "", hooks).unwrap().render_passes[0].api;
    let panvk = caps_of(DriverId::MESA_PANVK);
    assert_eq!(api(&panvk, &[]), "dynamic");
    assert_eq!(api(&panvk, &[Hook::Overlay]), "subpasses");
    assert_eq!(api(&DeviceCaps { local_read: None, ..panvk.clone() }, &[]), "subpasses");
    for driver in [DriverId::MESA_TURNIP, DriverId::ARM_PROPRIETARY, DriverId::MESA_RADV, DriverId::MOLTENVK] {
        assert_eq!(api(&caps_of(driver), &[]), "subpasses", "{driver:?}");
    }
    assert_eq!(try_report(&panvk, "api=dynamic", &[Hook::Overlay]).unwrap().render_passes[0].api, "dynamic");
}

#[test]
fn a_driver_that_never_merges_is_priced_as_the_split_frame() {
    for options in ["", "technique=prepass", "gbuffer=fat", "technique=forward"] {
        let merged = report_on(DriverId::MOLTENVK, options).on_this_driver.unwrap();
        let split = report_on(DriverId::MOLTENVK, &format!("{options} passes=split")).bandwidth;
        assert_eq!((merged.merges, merged.bandwidth.attachment_load_bytes), (Merges::No, split.attachment_load_bytes));
        // A render pass object has no way to keep what it only reads without storing it again.
        let stored_again = if options == "technique=prepass" { 4 * 100 } else { 0 };
        assert_eq!(merged.bandwidth.attachment_store_bytes + stored_again, split.attachment_store_bytes, "{options}");
    }
}

#[test]
fn output_samples_follow_the_driver_and_not_its_lazy_memory() {
    let resolves = |driver, options: &str| {
        let report = report_on(driver, &format!("aa=msaa-edge {options}"));
        report.render_passes[0].subpasses.iter().any(|subpass| !subpass.resolves.is_empty())
    };
    let tilers = [DriverId::MESA_PANVK, DriverId::MESA_V3DV, DriverId::ARM_PROPRIETARY, DriverId::from_raw(26)];
    assert!(tilers.into_iter().all(|driver| resolves(driver, "api=subpasses")));
    assert!(!resolves(DriverId::MESA_TURNIP, "") && resolves(DriverId::MESA_TURNIP, "api=dynamic"));
    assert!(!resolves(DriverId::MESA_RADV, ""));
}

#[test]
fn on_moltenvk_nothing_that_spans_subpasses_is_transient() {
    let transient = |driver| {
        let report = report_on(driver, "technique=forward aa=msaa");
        let attachments = report.render_passes[0].attachments.iter();
        Vec::from_iter(attachments.filter(|it| it.transient).map(|it| it.name.clone()))
    };
    assert_eq!(transient(DriverId::MOLTENVK), ["output samples"]);
    assert_eq!(transient(DriverId::ARM_PROPRIETARY), ["color", "depth", "output samples"]);
}

#[test]
fn without_standard_sample_locations_only_a_multisampled_gbuffer_is_refused() {
    let caps = DeviceCaps { standard_sample_locations: false, ..caps_of(DriverId::MESA_V3DV) };
    for options in ["technique=forward aa=msaa", "technique=inferred aa=msaa", "aa=msaa-rerender"] {
        try_report(&caps, options, &[]).unwrap();
    }
    for options in ["aa=msaa", "aa=msaa-edge", "aa=msaa-bilateral", "technique=prepass aa=msaa"] {
        let refusal = refusal(&caps, options, &[]);
        assert!(refusal.reason.contains("standard locations"), "{refusal}");
        assert_eq!(refusal.nearest, [("aa", "msaa-rerender".into())]);
    }
}

#[test]
fn depth_is_carried_in_a_colour_or_the_plan_is_refused() {
    let with = |depth, multisampled| DeviceCaps {
        local_read: Some(LocalReadCaps { depth, multisampled }),
        ..DeviceCaps::unlimited()
    };
    let report = try_report(&with(false, false), "api=dynamic", &[]).unwrap();
    let [main] = &report.render_passes[..] else { panic!("{report:#?}") };
    assert_eq!((report.bandwidth.total(), main.color_bits_per_pixel), (4 * 100, 160));
    assert_eq!(main.subpasses[1].inputs[0], "depth copy");

    try_report(&with(false, true), "api=dynamic technique=forward aa=msaa", &[]).unwrap();
    let missing = DeviceCaps { local_read: None, ..DeviceCaps::unlimited() };
    for (caps, cause) in [(with(false, true), "depth"), (with(true, false), "multisampled"), (missing, "not enabled")] {
        let refusal = refusal(&caps, "api=dynamic aa=msaa-edge", &[]);
        assert!(refusal.reason.contains(cause), "{refusal}");
        assert_eq!(refusal.nearest, [("api", "subpasses".into())]);
    }
}
