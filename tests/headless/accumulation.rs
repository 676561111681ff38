//! Accumulated pictures against the areas that a card covers.

use tilelight::{
    embed::Measure,
    glam::Vec3,
    headless::{PixelFormat, Still},
    scene::builtin,
};

use crate::{
    common::{self, Driver},
    scenes::{card, config, offscreen, unlit},
};

fn accumulated<'a>(size: [u32; 2], format: PixelFormat, count: u32) -> Still<'a> {
    let mut still = Still::new(size, format);
    still.accumulate = count;
    still
}

#[test]
fn edge_pixels_hold_the_area_that_is_covered() {
    // In 8 by 8 pixels the card covers a quarter of columns 1 and 6, and three quarters of rows 1 and 6.
    let scene = card(unlit(Vec3::ONE), [2.25 / 4.0, 2.75 / 4.0]);
    let cover = |place: usize, edge: f32| [0.0, edge, 1.0, 1.0, 1.0, 1.0, edge, 0.0][place];
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let gpu = common::gpu(driver);
        let mut offscreen = offscreen(&gpu, "exposure=1 tonemap=none");
        let radiance = offscreen.still(&scene, &accumulated([8, 8], PixelFormat::Radiance, 8)).unwrap();
        let bytes = offscreen.still(&scene, &accumulated([8, 8], PixelFormat::Srgb8, 8)).unwrap();
        for (index, pixel) in radiance.radiance().unwrap().iter().enumerate() {
            let (across, down) = (cover(index % 8, 0.25), cover(index / 8, 0.75));
            // Eight samples measure a straight edge exactly, and a corner to within one of them.
            let tolerance = if across * down == 0.1875 { 0.13 } else { 0.005 };
            assert!((pixel.x - across * down).abs() < tolerance, "{driver:?}: pixel {index} is {pixel}");
        }
        // A quarter of the light is 137 in sRGB. A mean of bytes would be 64.
        assert_eq!(bytes.srgb8().unwrap()[4 * (3 * 8 + 1)..][..4], [137, 137, 137, 255]);
        common::assert_silent(&gpu);
    }
}

#[test]
fn jitter_is_not_taken_for_motion() {
    let gpu = common::gpu(Driver::Lavapipe);
    let scene = builtin::load("cards").unwrap().scene;
    let mut offscreen = offscreen(&gpu, "exposure=1 light-buffer=rgba16f");
    let mut still = accumulated([64, 36], PixelFormat::Radiance, 4);
    still.frames = 2;
    let plain = offscreen.still(&scene, &still).unwrap();
    offscreen.set_config(&config("exposure=1 light-buffer=rgba16f motion-blur=on")).unwrap();
    let blurred = offscreen.still(&scene, &still).unwrap();
    let pairs = plain.radiance().unwrap().iter().zip(blurred.radiance().unwrap());
    assert!(pairs.clone().any(|(pixel, _)| pixel.x > 0.1));
    assert!(pairs.into_iter().all(|(a, b)| a.abs_diff_eq(*b, 2e-3)));
    common::assert_silent(&gpu);
}

#[test]
fn a_still_reports_progress_and_leaves_frames_as_they_were() {
    let gpu = common::gpu(Driver::Lavapipe);
    let scene = card(unlit(Vec3::splat(0.5)), [2.0; 2]);
    let mut offscreen = offscreen(&gpu, "exposure=4");
    let told = std::cell::RefCell::new(Vec::new());
    let progress = |done, total| told.borrow_mut().push((done, total));
    let mut still = accumulated([16, 8], PixelFormat::Srgb8, 3);
    (still.frames, still.max_tile) = (2, Some(8));
    still.progress = Some(&progress);
    offscreen.still(&scene, &still).unwrap();
    assert_eq!(told.take(), (1..=12).map(|done| (done, 12)).collect::<Vec<_>>());

    offscreen.meter(&scene).unwrap();
    assert!(offscreen.picture().is_err());
    let times = offscreen.frame(&scene, Measure::Time).unwrap();
    assert!(0.0 < times.cpu_ms && times.cpu_ms <= times.frame_ms);
    assert!(offscreen.renderer().measurements().unwrap().gpu_ms.is_some());
    assert_eq!(offscreen.renderer().config().exposure.factor(), 4.0);
    let picture = offscreen.picture().unwrap();
    assert_eq!(picture.size(), [32, 32]);
    assert!(picture.radiance().unwrap().iter().all(|pixel| pixel.abs_diff_eq(Vec3::splat(0.5), 0.005)));
    drop(offscreen);
    common::assert_closes_silently(gpu);
}
