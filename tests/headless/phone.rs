//! The model of traffic against a phone's counters: the `subpasses` and `afbc` samples of Khronos's Vulkan-Samples
//! on a Mali-G76. docs/bandwidth.md has the figures.

use tilelight::{
    Config,
    files::{LoadOptions, load_scene},
    headless::{Offscreen, PixelFormat},
    report::PlanReport,
};

use crate::common::{Driver, assert_silent, assets, gpu};

const MIB: f64 = (1 << 20) as f64;

#[test]
fn the_restaged_frame_moves_about_what_the_phone_moved() {
    let Some(assets) = assets() else { return };
    let scene = load_scene(&assets.join("Sponza/Sponza-phone.gltf"), &LoadOptions::default()).unwrap().scene;
    let (gpu, mut config) = (gpu(Driver::Lavapipe), Config::default());
    let mut offscreen = Offscreen::new(&gpu, &config, [2220, 1080], PixelFormat::Srgb8).unwrap();
    let exposure = offscreen.meter(&scene).unwrap().to_string();
    let [merged, split]: [PlanReport; 2] = ["merged", "split"].map(|passes| {
        let options =
            [("gpu_model", "mali"), ("price_textures", "astc8x8"), ("passes", passes), ("exposure", &exposure)];
        options.into_iter().for_each(|(key, value)| config.set(key, value).unwrap());
        offscreen.set_config(&config).unwrap();
        offscreen.traffic(&scene).unwrap()
    });
    assert_silent(&gpu);
    let compressed = merged.traffic.compressed.unwrap();
    // The phone's split frame stores albedo, normal and depth, and lights straight into the target.
    let gbuffer =
        split.traffic_details.compression.iter().filter(|it| ["albedo", "normal", "depth"].contains(&&*it.attachment));
    let saved: f64 = gbuffer.map(|it| it.write_bytes as f64 * it.share).sum();
    let picture = &merged.traffic_details.compression[0];
    let (read, written) = (compressed.read_bytes as f64, compressed.write_bytes as f64);
    let figures = [
        ("read", read, 13.9, 0.25),
        ("saved by merging", saved, 15.0, 0.3),
        ("written by a moving camera", written, 528.6 / 60.0, 0.4),
        ("written by a moving camera without AFBC", merged.traffic.write_bytes as f64, 788.0 / 60.0, 0.4),
        // A Mali does not write a tile that is as it was, which the model leaves out. With the picture it is far off.
        ("written by a still camera", written - picture.write_bytes as f64 * picture.share, 4.55, 0.4),
    ];
    for (name, bytes, measured, bound) in figures {
        println!("{name}: {:.2} MiB, and {measured:.2} on the phone", bytes / MIB);
        assert!((bytes / MIB / measured - 1.0).abs() <= bound, "{name}");
    }
}
