//! Sample counts and sizes on each driver.

use tilelight::{
    Error,
    config::Brdf,
    headless::{Offscreen, PixelFormat},
};

use super::METHODS;
use crate::{
    caster::Caster,
    common::{Driver, gpu},
    scenes::*,
    support::*,
};

#[test]
fn two_and_eight_samples_are_valid_on_the_mock_driver() {
    let (stage, mut rig) = (with(yard(), add_boards), Rig::on(Driver::Mock, [67, 41], PixelFormat::Srgb8));
    let variants =
        ["", "passes=split", "technique=hybrid lights=stencil specular=length", "resolve=hardware color-buffer=rgbm"];
    for method in METHODS.into_iter().filter(|method| method.contains("msaa")) {
        for (samples, variant) in [2, 8].into_iter().flat_map(|samples| variants.map(|variant| (samples, variant))) {
            rig.render(&stage, &format!("{method} {variant} samples={samples}"));
            let attachments = rig.plan().render_passes.iter().flat_map(|pass| &pass.attachments);
            assert_eq!(attachments.map(|attachment| attachment.samples).max(), Some(samples), "{method} {variant}");
        }
    }
}

#[test]
fn a_count_that_the_device_lacks_is_refused_with_those_that_it_has() {
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        for options in ["aa=msaa-edge samples=8", "aa=msaa-rerender samples=2"] {
            let Err(Error::Refused(refusal)) = Offscreen::new(&gpu(driver), &config(options), SIZE, PixelFormat::Srgb8)
            else {
                panic!("{driver:?} did not refuse {options}");
            };
            assert!(refusal.reason.contains('4'), "{refusal}");
            assert_eq!(refusal.nearest, [("samples", "4".into())]);
        }
    }
}

#[test]
fn ssaa_needs_no_sample_count_of_the_device() {
    let stage = yard();
    let caster = Caster::new(&stage).supersampled(6);
    let (reference, mut rig) = (caster.render(SIZE), Rig::new(SIZE));
    let errors = ["aa=none", "aa=ssaa samples=2", "aa=ssaa samples=4", "aa=ssaa samples=8"]
        .map(|options| rig.render(&stage, options).error(&reference, &!&caster.interior(SIZE)));
    assert!(errors.is_sorted_by(|fewer, more| more < fewer), "{errors:?}");
}

#[test]
fn every_method_is_silent_and_right_at_odd_sizes_on_both_drivers() {
    let stage = yard();
    let caster = Caster::new(&stage).brdf(Brdf::Ggx).supersampled(2);
    let (reference, interior) = (caster.render_through([67, 41], pbr_neutral), !&(!&caster.interior([67, 41])).grown());
    let mut results = Vec::new();
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let mut rig = Rig::on(driver, [1, 1], PixelFormat::Srgb8);
        for options in METHODS {
            for size in [[1, 1], [3, 17]] {
                rig.resize(size);
                assert_eq!(rig.render(&stage, options).size, size);
            }
            rig.resize(reference.size);
            let ours = super::converged(&mut rig, &stage, options);
            // It lights the first sample, which is 0.4 of a pixel from the centre, and these pixels are large.
            let bound = if options == "aa=msaa-bilateral" { 0.05 } else { 0.03 };
            results.push(check_close(&format!("odd size {driver:?} {options}"), &ours, &reference, &interior, bound));
        }
    }
    assert_all(results);
}
