//! Each validation message that is excused is provoked here, on the one driver that it is excused for. A test fails once
//! that driver no longer sends its message: remove the exception then, and the test.

use std::sync::Mutex;

use tilelight::{
    Config,
    config::{Exposure, LightMethod},
    embed::Measure,
    glam::Vec3,
    headless::{Gpu, Offscreen, PixelFormat},
    scene::{Light, builtin},
};

use crate::{
    common::{self, Driver},
    with_driver::report_not_run,
};

/// Keeps the messages that src/gpu/host/validation.rs excuses.
struct Excused(Mutex<Vec<String>>);

impl log::Log for Excused {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target() == "tilelight::validation::excused"
    }

    fn log(&self, record: &log::Record) {
        self.0.lock().unwrap().extend(self.enabled(record.metadata()).then(|| record.args().to_string()));
    }

    fn flush(&self) {}
}

fn draw_shadowed_frame(gpu: &Gpu) {
    let (mut scene, mut config) = (builtin::load("cards").unwrap().scene, Config::default());
    scene.add(Light::directional(Vec3::NEG_ONE, Vec3::ONE)).unwrap();
    (config.shadows, config.shadow_atlas, config.exposure) = (true, 256, Exposure::Fixed(1.0));
    Offscreen::new(gpu, &config, [8, 8], PixelFormat::Srgb8).unwrap().frame(&scene, Measure::Nothing).unwrap();
}

#[test]
fn mesa_22_still_warns_of_an_invariant_position() {
    static EXCUSED: Excused = Excused(Mutex::new(Vec::new()));
    let gpu = common::gpu(Driver::Lavapipe);
    if !gpu.info().driver.contains("Mesa 22.") {
        return report_not_run(&format!("the exception is for Mesa 22, and the system has {}", gpu.info().driver));
    }
    log::set_logger(&EXCUSED).unwrap();
    log::set_max_level(log::LevelFilter::Debug);
    draw_shadowed_frame(&gpu);
    common::assert_closes_silently(gpu);
    assert!(EXCUSED.0.lock().unwrap().iter().any(|message| message.contains("SpvDecorationInvariant")));
}

#[test]
fn the_mock_driver_still_compares_depth_in_no_format() {
    let gpu = common::gpu(Driver::Mock);
    draw_shadowed_frame(&gpu);
    let messages = gpu.take_messages();
    assert!(
        !messages.is_empty() && messages.iter().all(|message| common::is_mock_drivers_fault(message)),
        "{messages:?}"
    );
}

#[test]
fn the_validation_layer_still_takes_stencil_for_depth_in_stereo() {
    let (gpu, scene) = (common::gpu(Driver::SwiftShader), builtin::load("lights").unwrap().scene);
    let [one, two] = [1, 2].map(|views| {
        let mut config = Config::default();
        (config.lights, config.views, config.exposure) = (LightMethod::Stencil, views, Exposure::Fixed(1.0));
        Offscreen::new(&gpu, &config, [8, 8], PixelFormat::Srgb8).unwrap().frame(&scene, Measure::Nothing).unwrap();
        gpu.take_messages()
    });
    assert!(one.is_empty(), "{one:?}");
    assert!(!two.is_empty() && two.iter().all(|message| common::is_layers_fault_in_stereo(message)), "{two:?}");
}
