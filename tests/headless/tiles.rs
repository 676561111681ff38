//! Pictures made of tiles against the same made whole.

use tilelight::{
    Scene,
    glam::Vec3,
    headless::{Offscreen, Picture, PixelFormat, Still},
    scene::builtin,
};

use crate::{
    common::{self, Driver},
    scenes::{card, config, offscreen, unlit},
};

/// Rounding moves an edge across a sample here and there. A seam is such differences all along one line.
fn assert_no_seam(whole: &Picture, tiled: &Picture, options: &str) {
    assert_eq!(whole.size(), tiled.size());
    let [width, height] = whole.size().map(|side| side as usize);
    let (mut in_column, mut in_row) = (vec![0; width], vec![0; height]);
    let pairs = whole.srgb8().unwrap().chunks(4).zip(tiled.srgb8().unwrap().chunks(4));
    assert!(pairs.clone().filter(|(pixel, _)| pixel[1] > 30).count() > width * height / 10, "{options}: it is black");
    for (index, (a, b)) in pairs.enumerate() {
        if a.iter().zip(b).any(|(a, b)| a.abs_diff(*b) > 3) {
            in_column[index % width] += 1;
            in_row[index / width] += 1;
        }
    }
    let (worst, all) = (*in_column.iter().chain(&in_row).max().unwrap(), in_row.iter().sum::<usize>());
    assert!(worst <= 8 && all <= width * height / 200, "{options}: {all} pixels differ, {worst} in one line");
}

fn check(offscreen: &mut Offscreen, scene: &Scene, options: &str, size: [u32; 2], tile: u32) {
    offscreen.set_config(&config(options)).unwrap();
    let mut still = Still::new(size, PixelFormat::Srgb8);
    still.frames = if options.contains("temporal") { 4 } else { 1 };
    let whole = offscreen.still(scene, &still).unwrap();
    still.max_tile = Some(tile);
    assert_no_seam(&whole, &offscreen.still(scene, &still).unwrap(), options);
}

#[test]
fn anti_aliasing_and_upsampling_leave_no_seam() {
    let gpu = common::gpu(Driver::Lavapipe);
    let scene = builtin::load("cards").unwrap().scene;
    let mut offscreen = offscreen(&gpu, "");
    let methods = ["none", "msaa-edge", "msaa-bilateral", "msaa-rerender", "ssaa samples=8", "edge-blur", "temporal"];
    for method in methods {
        check(&mut offscreen, &scene, &format!("aa={method}"), [157, 91], 50);
    }
    // The coarse grid is stretched over an odd size, so only at an even one is it the same in tiles.
    check(&mut offscreen, &scene, "technique=inferred", [158, 92], 50);
    common::assert_silent(&gpu);
}

#[test]
fn lights_shadows_and_wide_filters_leave_no_seam() {
    let gpu = common::gpu(Driver::Lavapipe);
    let mut offscreen = offscreen(&gpu, "");
    check(&mut offscreen, &builtin::load("lights").unwrap().scene, "glow=on", [200, 120], 144);
    let showcase = builtin::load("showcase").unwrap().scene;
    let options = "gbuffer=palette exposure=1";
    check(&mut offscreen, &showcase, &format!("{options} shadows=on shadow-atlas=1024"), [160, 90], 88);
    check(&mut offscreen, &showcase, &format!("{options} ssao=on"), [400, 120], 320);
    check(&mut offscreen, &showcase, &format!("{options} ssao=on guide-size=half"), [400, 120], 320);
    common::assert_silent(&gpu);
}

#[test]
fn a_scene_with_no_camera_is_framed_as_a_whole() {
    let gpu = common::gpu(Driver::SwiftShader);
    let mut scene = card(unlit(Vec3::splat(0.5)), [1.0, 1.0]);
    scene.remove(scene.active_camera().unwrap()).unwrap();
    check(&mut offscreen(&gpu, ""), &scene, "", [50, 90], 32);
    common::assert_silent(&gpu);
}

#[test]
fn a_picture_wider_than_the_device_allows_is_whole() {
    let gpu = common::gpu(Driver::SwiftShader);
    let limit = gpu.info().max_size[0];
    for (options, width) in [("exposure=1", limit + 1000), ("exposure=1 aa=ssaa samples=8", limit / 2)] {
        // The view is 2 high, so each pixel is a quarter wide, and the card leaves 100 free at each end.
        let scene = card(unlit(Vec3::splat(0.5)), [f64::from(width - 200) / 8.0, 2.0]);
        let picture = offscreen(&gpu, options).still(&scene, &Still::new([width, 8], PixelFormat::Radiance)).unwrap();
        for (index, pixel) in picture.radiance().unwrap().iter().enumerate() {
            let expected = if (100..width - 100).contains(&(index as u32 % width)) { 0.5 } else { 0.0 };
            assert!((pixel.x - expected).abs() < 0.01, "{options}: pixel {index} is {pixel}");
        }
    }
    common::assert_silent(&gpu);
}
