//! The calls of `VK_KHR_performance_query` on a real driver. The stub runs no commands, so no counter gets a value.

use tilelight::{
    Config,
    headless::{Gpu, GpuOptions, Offscreen, PixelFormat},
    scene::builtin,
};

use crate::with_driver;

#[test]
fn radv_takes_the_lock_the_queries_and_every_counter_pass_with_validation_silent() {
    with_driver::run_on("radv", || {
        let mut options = GpuOptions::default();
        options.validate = true;
        let gpu = Gpu::open(&options).unwrap();
        assert!(gpu.info().memory_counters, "{:?}", gpu.info());
        let scene = builtin::load("cards").unwrap().scene;
        for api in ["subpasses", "dynamic"] {
            let mut config = Config::default();
            for (key, value) in [("api", api), ("aa", "temporal"), ("exposure", "1")] {
                config.set(key, value).unwrap();
            }
            let mut offscreen = Offscreen::new(&gpu, &config, [64; 2], PixelFormat::Srgb8).unwrap();
            let report = offscreen.traffic(&scene).unwrap();
            // This warning comes from the last call, which reads the results.
            assert_eq!(offscreen.take_warnings(), ["traffic is not measured: the driver's counters gave no values"]);
            assert_eq!(report.traffic.measured, None);
        }
        assert_eq!(gpu.close(), [""; 0]);
    });
}
