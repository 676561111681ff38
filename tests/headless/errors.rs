//! Requests that cannot be met, and the mock driver's odd answers.

use tilelight::{
    Error,
    embed::Measure,
    headless::{Offscreen, PixelFormat, Still, render},
};

use crate::{
    common::{self, Driver},
    scenes::{config, offscreen, sunlit_card},
};

#[test]
fn bad_requests_are_named_and_leave_the_renderer_usable() {
    let gpu = common::gpu(Driver::Lavapipe);
    let scene = sunlit_card(1.0, 2.0);
    let mut offscreen = offscreen(&gpu, "glow=on exposure=1");
    assert!(matches!(offscreen.picture(), Err(Error::InvalidInput(_))));
    assert!(matches!(offscreen.resize([0, 4], PixelFormat::Srgb8), Err(Error::InvalidInput(_))));
    assert!(matches!(offscreen.resize([1 << 20, 4], PixelFormat::Srgb8), Err(Error::DeviceLimit(_))));
    assert!(matches!(offscreen.set_config(&config("aa=msaa samples=8")), Err(Error::Refused(_))));

    type Change = fn(&mut Still);
    let changes: [(Change, &str); 5] = [
        (|still| still.size = [0, 1], "0x1"),
        (|still| still.size = [u32::MAX; 2], "each side"),
        (|still| still.frames = 0, "one frame"),
        (|still| still.accumulate = 0, "accumulated"),
        (|still| still.max_tile = Some(16), "too small"),
    ];
    for (change, named) in changes {
        let mut still = Still::new([64, 64], PixelFormat::Srgb8);
        change(&mut still);
        let line = offscreen.still(&scene, &still).unwrap_err().to_string();
        assert!(line.contains(named), "{line}");
    }

    offscreen.frame(&scene, Measure::Nothing).unwrap();
    let picture = offscreen.picture().unwrap();
    assert_eq!(picture.size(), [32, 32]);
    assert!(picture.radiance().unwrap().iter().all(|pixel| (pixel.x - 0.156).abs() < 0.005));
    drop(offscreen);
    common::assert_closes_silently(gpu);
}

#[test]
fn a_failed_creation_leaks_nothing() {
    let gpu = common::gpu(Driver::Lavapipe);
    for (options, size) in [("aa=msaa samples=8", [4, 4]), ("", [4, 0]), ("", [4, u32::MAX])] {
        assert!(Offscreen::new(&gpu, &config(options), size, PixelFormat::Srgb8).is_err());
    }
    common::assert_closes_silently(gpu);
}

#[test]
fn the_mock_driver_runs_whole_stills() {
    let gpu = common::gpu(Driver::Mock);
    for (options, format) in
        [("aa=msaa-edge samples=8", PixelFormat::Srgb8), ("aa=msaa samples=2", PixelFormat::Radiance)]
    {
        let picture = render(&gpu, &sunlit_card(1.0, 2.0), &config(options), &Still::new([5000, 3], format));
        assert_eq!(picture.unwrap().size(), [5000, 3]);
    }
    common::assert_closes_silently(gpu);
}
