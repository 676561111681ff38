//! The model of traffic against a phone's counters: the `subpasses` sample of Khronos's Vulkan-Samples on a Mali-G76.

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
        let options = [("gpu_model", "mali"), ("price_textures", "astc8x8"), ("passes", passes), ("exposure", &exposure)];
        options.into_iter().for_each(|(key, value)| config.set(key, value).unwrap());
        offscreen.set_config(&config).unwrap();
        offscreen.traffic(&scene).unwrap()
    });
    assert_silent(&gpu);
    for report in [&merged, &split] {
        println!("{:?}\n{:?}", report.traffic, report.traffic_details.compression);
    }
    println!("{:?}\n{:?}", merged.traffic_details.savings, &merged.traffic_details.meshes);
    let compressed = merged.traffic.compressed.unwrap();
    // The phone's split frame stores albedo, normal and depth, and lights straight into the target.
    let gbuffer = split.traffic_details.compression.iter().filter(|it| ["albedo", "normal", "depth"].contains(&&*it.attachment));
    let saved: f64 = gbuffer.map(|it| it.write_bytes as f64 * it.share).sum();
    let figures = [(compressed.read_bytes as f64, 13.9, 0.25), (compressed.write_bytes as f64, 4.55, 0.4), (saved, 15.0, 0.3)];
    let errors = figures.map(|(bytes, measured, bound)| (bytes / MIB / measured - 1.0, bound));
    assert!(errors.iter().all(|(error, bound)| error.abs() <= *bound), "{errors:?}");
}
