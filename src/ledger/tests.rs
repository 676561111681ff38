//! The ledger against sums worked by hand, on frames that tilelight itself never makes.

use ash::vk::{DriverId, Format};

use super::*;
use crate::{
    description::{examples::*, *},
    drivers::DriverFacts,
    report::Bandwidth,
};

fn bytes(bandwidth: Bandwidth) -> [u64; 3] {
    [bandwidth.attachment_load_bytes, bandwidth.attachment_store_bytes, bandwidth.sampled_target_bytes]
}

fn on(driver: DriverId, frame: &FrameDescription) -> DriverReport {
    report(frame, Some(&DriverFacts::of(driver.as_raw(), false))).unwrap().on_this_driver.unwrap()
}

#[test]
fn a_driver_that_does_not_merge_stores_and_loads_the_gbuffer() {
    let [turnip, panvk] = [DriverId::MESA_TURNIP, DriverId::MESA_PANVK].map(|driver| on(driver, &small_deferred()));
    assert_eq!(bytes(turnip.bandwidth), [0, 4 * PIXELS, 0]);
    assert_eq!(bytes(panvk.bandwidth), [12 * PIXELS, 16 * PIXELS, 0]);
    assert_eq!(turnip.unmerged_bandwidth, panvk.bandwidth);
    assert_eq!(report(&small_deferred(), None).unwrap().on_this_driver, None);
}

#[test]
fn only_the_subpass_that_breaks_a_rule_is_priced_apart() {
    let images = [4, 4, 1].map(|samples| image(Format::R8_UNORM, samples));
    let chain = vec![subpass(&[0], &[], None), subpass(&[1], &[0], None), subpass(&[2], &[1], None)];
    let mali = on(DriverId::ARM_PROPRIETARY, &frame(images.into(), chain));
    assert_eq!(bytes(mali.bandwidth), [4 * PIXELS, 5 * PIXELS, 0]);
    assert_eq!(bytes(mali.unmerged_bandwidth), [8 * PIXELS, 9 * PIXELS, 0]);
}

#[test]
fn stencil_moves_only_where_it_is_used() {
    let unused = deferred(Format::R8G8B8A8_UNORM, Format::D24_UNORM_S8_UINT, 1);
    let used = changed(unused.clone(), |it| {
        it.subpasses.iter_mut().for_each(|subpass| subpass.depth_stencil.as_mut().unwrap().tests_stencil = true)
    });
    let loaded = [unused, used].map(|frame| on(DriverId::MOLTENVK, &frame).bandwidth.attachment_load_bytes);
    assert_eq!(loaded, [11 * PIXELS, 12 * PIXELS]);
}

#[test]
fn render_areas_layers_repeats_and_several_resolves_are_priced() {
    let images =
        [(Format::R16G16_SFLOAT, 4), (Format::D16_UNORM, 4), (Format::D16_UNORM, 1), (Format::R16G16_SFLOAT, 1)];
    let images = images.map(|(format, samples)| ImageDescription { layers: 6, ..image(format, samples) });
    let resolves = vec![Resolve { from: 0, into: 3 }, Resolve { from: 1, into: 2 }];
    let frame = frame(images.into(), vec![SubpassDescription { resolves, ..subpass(&[0], &[], Some(1)) }]);
    let frame = changed(frame, |it| {
        (it.area, it.repeats) = (RenderArea { offset: [50, 0], size: [20, 5] }, 3);
        it.attachments.iter_mut().for_each(|attachment| attachment.view.layers = 2..4);
        (it.attachments[0].operations.load, it.attachments[2].operations.store) = (LoadOp::Load, StoreOp::Store);
    });
    let (report, texels) = (report(&frame, None).unwrap(), 20 * 5 * 2 * 3);
    assert_eq!(bytes(report.bandwidth), [texels * 4 * 4, texels * (4 + 2), 0]);
    assert_eq!(report.render_passes[0].color_bits_per_pixel, 128);
}

#[test]
fn a_texture_counts_once_with_the_levels_that_are_read() {
    let mut frame = changed(small_deferred(), |it| {
        let levels = Resource::Image(Subresources { levels: 1..3, ..Subresources::first_of(4) });
        it.subpasses.iter_mut().for_each(|subpass| subpass.reads.push(levels.clone()));
    });
    frame.images.push(ImageDescription { size: [16, 16, 1], levels: 5, ..image(Format::BC7_SRGB_BLOCK, 1) });
    let turnip = on(DriverId::MESA_TURNIP, &frame);
    assert_eq!([turnip.bandwidth, turnip.unmerged_bandwidth].map(|it| it.sampled_target_bytes), [5 * 16, 10 * 16]);
}
