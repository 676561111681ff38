//! The host's targets, and the depth that it keeps.

use ash::vk::{
    self, AccessFlags as Access, Format, ImageAspectFlags as Aspect, ImageLayout, ImageUsageFlags as Usage,
    PipelineStageFlags as Stage,
};
use tilelight::{Error, embed::ImageState, glam::Vec3};

use crate::{
    common::Driver,
    support::{Host, Pixels, SIZE, scenes::*},
};

const FORMATS: [Format; 12] = [
    Format::R8G8B8A8_SRGB,
    Format::R8G8B8A8_UNORM,
    Format::B8G8R8A8_SRGB,
    Format::B8G8R8A8_UNORM,
    Format::A8B8G8R8_SRGB_PACK32,
    Format::A8B8G8R8_UNORM_PACK32,
    Format::A2B10G10R10_UNORM_PACK32,
    Format::A2R10G10B10_UNORM_PACK32,
    Format::R5G6B5_UNORM_PACK16,
    Format::B10G11R11_UFLOAT_PACK32,
    Format::R16G16B16A16_SFLOAT,
    Format::R32G32B32A32_SFLOAT,
];

/// The ways in which the last pass can reach the target.
const ENDINGS: [&str; 7] = [
    "",
    "passes=split",
    "technique=forward",
    "aa=msaa-edge",
    "aa=msaa resolve=hardware",
    "aa=temporal",
    "aa=ssaa glow=on",
];

#[test]
fn every_usual_format_shows_the_same_opaque_picture() {
    let (host, scene) = (Host::new(Driver::Lavapipe), two_cards());
    let mut guest = host.guest("");
    for format in FORMATS {
        guest.retarget(format, SIZE).unwrap();
        let pixels = guest.picture(&scene);
        let share = if format == Format::R5G6B5_UNORM_PACK16 { 0.1 } else { 0.03 };
        for (place, expected) in [(TOP_LEFT, lit(RED)), (BOTTOM_RIGHT, lit(GREEN)), (BOTTOM_LEFT, Vec3::ZERO)] {
            pixels.assert_within(share, place, expected, &format!("{format:?}"));
            assert_eq!(pixels.at(place).w, 1.0, "{format:?}: a compositor would see through it");
        }
    }
}

#[test]
fn every_format_suits_every_ending() {
    let (host, scene) = (Host::new(Driver::Mock), two_cards());
    for options in ENDINGS {
        let mut guest = host.guest(options);
        for format in [Format::B8G8R8A8_UNORM, Format::A2B10G10R10_UNORM_PACK32, Format::R16G16B16A16_SFLOAT] {
            guest.retarget(format, [33, 17]).unwrap();
            guest.frame(&scene);
            host.assert_silent(&format!("{options} into {format:?}"));
        }
    }
}

#[test]
fn a_float_target_gets_exposed_radiance_with_no_curve() {
    let host = Host::new(Driver::Lavapipe);
    let mut guest = host.guest("tonemap=aces exposure=40");
    guest.retarget(Format::R16G16B16A16_SFLOAT, SIZE).unwrap();
    guest.picture(&two_cards()).assert_at(TOP_LEFT, 40.0 * lit(RED), "a float target");
}

/// The host writes the target just before the frame and uses it just after, with no barrier of its own between.
#[test]
fn the_target_arrives_and_leaves_as_the_host_says() {
    let general = ImageState::new(ImageLayout::GENERAL, Stage::TRANSFER, Access::TRANSFER_READ);
    let attached = ImageState::new(
        ImageLayout::COLOR_ATTACHMENT_OPTIMAL,
        Stage::COLOR_ATTACHMENT_OUTPUT,
        Access::COLOR_ATTACHMENT_READ | Access::COLOR_ATTACHMENT_WRITE,
    );
    for (driver, endings) in [(Driver::Lavapipe, &ENDINGS[..1]), (Driver::Mock, &ENDINGS[1..])] {
        let (host, scene) = (Host::new(driver), two_cards());
        for options in endings {
            let mut guest = host.guest(options);
            guest.use_target(host.image(Format::R8G8B8A8_SRGB, SIZE, Usage::TRANSFER_DST | Usage::SAMPLED)).unwrap();
            let mut state = ImageState::ACQUIRED;
            for leaves in [ImageState::TRANSFER_SOURCE, general, ImageState::SAMPLED, attached] {
                let arrives = host.submit(|commands| host.clear(commands, guest.target(), state, [1.0; 4]));
                guest
                    .try_frame(&scene, |frame| (frame.arrives, frame.leaves) = (arrives, leaves), &mut |_| {})
                    .unwrap();
                state = leaves;
                if leaves.stages != Stage::TRANSFER {
                    state = ImageState::TRANSFER_SOURCE;
                    host.submit(|commands| host.transition(commands, guest.target().raw, Aspect::COLOR, leaves, state));
                }
                let pixels = host.pixels(guest.target(), state.layout);
                host.assert_silent(&format!("{options} leaving as {leaves:?}"));
                if driver == Driver::Lavapipe {
                    assert_two_cards(&pixels, options);
                }
            }
        }
    }
}

#[test]
fn each_frame_goes_to_the_target_that_it_names() {
    let (host, mut scene) = (Host::new(Driver::Lavapipe), stage());
    let images = [(); 3].map(|()| host.image(Format::B8G8R8A8_UNORM, SIZE, Usage::empty()));
    let mut guest = host.guest("");
    // SAFETY: the images are as described, and are dropped after the guest.
    unsafe { guest.set_targets(images[0].format, SIZE, &images.each_ref().map(|image| image.raw)) }.unwrap();
    let card = add_card(&mut scene, matte(RED), TOP_LEFT, 3.0);
    let frames = [(2, RED), (0, GREEN), (1, BLUE)];
    // All three are in flight at once, so each must also keep the material as it was when it was recorded.
    for (target, color) in frames {
        scene.set(scene.get(card).unwrap().material, matte(color)).unwrap();
        guest.try_frame(&scene, |frame| frame.target = target, &mut |_| {}).unwrap();
    }
    for (target, color) in frames {
        host.pixels(&images[target], ImageLayout::TRANSFER_SRC_OPTIMAL).assert_at(TOP_LEFT, lit(color), "in flight");
    }
}

#[test]
fn bad_targets_and_frames_are_errors_that_change_nothing() {
    let (host, scene) = (Host::new(Driver::Lavapipe), two_cards());
    let no_target = host.try_guest("").unwrap().try_frame(&scene, |_| {}, &mut |_| {});
    assert!(matches!(no_target, Err(Error::InvalidInput(_))), "{no_target:?}");

    let mut guest = host.guest("");
    let (format, image) = (guest.target().format, [guest.target().raw]);
    for (format, size, images) in [
        (format, [0, 32], &image[..]),
        (format, [1 << 20, 32], &image),
        (format, SIZE, &[]),
        (format, SIZE, &[vk::Image::null()]),
        (Format::UNDEFINED, SIZE, &image),
        (Format::D32_SFLOAT, SIZE, &image),
        (Format::R8G8B8A8_UINT, SIZE, &image),
        (Format::from_raw(123_456), SIZE, &image),
    ] {
        // SAFETY: each is refused before any image is used.
        assert!(unsafe { guest.set_targets(format, size, images) }.is_err(), "{format:?} {size:?} {images:?}");
    }
    let spoilers: [fn(&mut tilelight::embed::Frame); 7] = [
        |frame| frame.target = 1,
        |frame| frame.command_buffer = vk::CommandBuffer::null(),
        |frame| frame.jitter = [f32::NAN, 0.0],
        |frame| frame.region = Some(tilelight::embed::Region::new([0, 0], [0, 0])),
        |frame| frame.leaves.layout = ImageLayout::UNDEFINED,
        |frame| frame.leaves.stages = Stage::empty(),
        |frame| frame.arrives = ImageState::new(ImageLayout::GENERAL, Stage::empty(), Access::TRANSFER_WRITE),
    ];
    for (number, spoil) in spoilers.into_iter().enumerate() {
        let result = guest.try_frame(&scene, spoil, &mut |_| {});
        assert!(matches!(result, Err(Error::InvalidInput(_))), "spoiler {number}: {result:?}");
    }
    assert_two_cards(&guest.picture(&scene), "after the errors");
}

#[test]
fn kept_depth_is_reversed_and_can_be_read_after_the_frame() {
    let cases = [
        (Driver::Lavapipe, &["", "technique=forward", "technique=inferred", "lights=stencil", "aa=ssaa"][..]),
        (Driver::Mock, &["passes=split", "aa=temporal ssao=on ambient=sh", "aa=msaa-edge", "aa=msaa-rerender"]),
    ];
    for (driver, all_options) in cases {
        let (host, scene) = (Host::new(driver), two_cards());
        let mut guest = host.guest("");
        guest.frame(&scene);
        assert!(guest.depth().is_none());
        for options in all_options {
            guest.configure(&format!("keep-depth=on {options}"));
            // The second frame must wait for the host's use of the first.
            for _ in 0..2 {
                guest.frame(&scene);
                let depth = guest.depth().unwrap();
                let has_stencil = matches!(depth.format, Format::D24_UNORM_S8_UINT | Format::D32_SFLOAT_S8_UINT);
                let aspects = if has_stencil { Aspect::DEPTH | Aspect::STENCIL } else { Aspect::DEPTH };
                let source = ImageState::TRANSFER_SOURCE;
                host.submit(|commands| host.transition(commands, depth.image, aspects, depth.state, source));
                let bytes =
                    (depth.samples == 1).then(|| host.read(depth.image, Aspect::DEPTH, source.layout, depth.size));
                host.submit(|commands| host.transition(commands, depth.image, aspects, source, depth.state));
                host.assert_silent(options);
                if driver == Driver::Lavapipe {
                    let pixels = Pixels::decode(depth.format, depth.size, &bytes.unwrap());
                    for (place, distance) in [(TOP_LEFT, 3.0), (BOTTOM_RIGHT, 5.0), (BOTTOM_LEFT, FAR)] {
                        let expected = Vec3::splat(((FAR - distance) / (FAR - NEAR)) as f32);
                        pixels.assert_within(1e-5, place, expected, options);
                    }
                }
            }
        }
    }
}
