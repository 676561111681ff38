//! Dynamic rendering with local read draws what subpasses draw. SwiftShader has all of local read.

use tilelight::{Error, Scene, headless::PixelFormat, scene::builtin};

use super::TECHNIQUES;
use crate::{common::Driver, scenes::*, support::*, with_driver::on_recent_lavapipe};

const SMALL: [u32; 2] = [64, 40];

/// Both APIs run the same shaders on the same formats, so the pictures differ by no more than a resolve's rounding.
fn assert_same_under_both(driver: Driver, scene: &Scene, cases: impl IntoIterator<Item = String>) {
    let mut rig = Rig::on(driver, SMALL, PixelFormat::Srgb8);
    let results = cases.into_iter().map(|options| {
        let mut draw = |api: &str| {
            let picture = rig.configure(&format!("{options} api={api}")).try_frame(scene);
            assert!(rig.plan().render_passes.iter().all(|render_pass| render_pass.api == api), "{options}");
            picture.map_err(|cause| format!("{options} api={api}: {cause}"))
        };
        let (subpasses, dynamic) = (draw("subpasses")?, draw("dynamic")?);
        assert!(subpasses.mean().min_element() > 0.01, "{options} drew nothing");
        let worst = dynamic.worst_error(&subpasses, &Mask::all(SMALL));
        check_at_most(&format!("apis {options}"), worst, 0.01, [&dynamic, &subpasses])
    });
    assert_all(Vec::from_iter(results));
}

#[test]
fn every_technique_draws_the_same_picture() {
    let variants = ["", "aa=msaa", "passes=split"];
    let cases = TECHNIQUES.into_iter().flat_map(|it| variants.map(|variant| format!("technique={it} {variant}")));
    let stage = with(yard(), add_boards);
    assert_same_under_both(Driver::SwiftShader, &stage, cases);
}

#[test]
fn every_way_of_anti_aliasing_and_lighting_draws_the_same_picture() {
    let cases = [
        "aa=msaa-edge",
        "aa=msaa-edge output-samples=one",
        "aa=msaa-edge edge-method=stencil lights=stencil",
        "aa=msaa-edge technique=prepass specular=rgb-two-pass",
        "aa=msaa resolve=hardware",
        "aa=msaa passes=split keep-depth=on",
        "aa=msaa-bilateral",
        "aa=msaa-rerender",
        "aa=edge-blur keep-depth=on",
        "aa=temporal",
        "aa=ssaa",
        "lights=volumes light-buffer=log8 technique=hybrid",
        "gbuffer=fat color-buffer=rgbm",
        "shadows=on shadow-atlas=256 shadow-maps=reuse passes=split",
        "show=normals",
        "keep-attachments=on",
    ];
    assert_same_under_both(Driver::SwiftShader, &yard(), cases.map(String::from));
}

#[test]
fn the_showcase_is_the_same_with_all_its_effects() {
    let showcase = builtin::load("showcase").unwrap();
    let own: String = showcase.options.iter().map(|(key, value)| format!("{key}={value} ")).collect();
    assert_same_under_both(
        Driver::SwiftShader,
        &showcase.scene,
        [format!("{own} ambient=auto shadow-atlas=512 exposure=1")],
    );
}

/// It cannot read depth as an input, so depth is carried in a colour attachment. Shadows and SSAO put a render pass
/// with no colour first.
#[test]
fn a_recent_lavapipe_draws_the_same_picture() {
    let cases = [
        "",
        "technique=prepass lights=stencil",
        "technique=hybrid lights=volumes",
        "shadows=on shadow-atlas=256",
        "technique=forward ssao=on ambient=sh",
    ];
    let stage = with(yard(), add_boards);
    on_recent_lavapipe(|| assert_same_under_both(Driver::Lavapipe, &stage, cases.map(String::from)));
}

#[test]
fn the_default_frame_and_msaa_edge_are_one_dynamic_render_pass_of_4_bytes_a_pixel() {
    let mut rig = Rig::on(Driver::SwiftShader, SMALL, PixelFormat::Srgb8);
    for options in ["api=dynamic", "api=dynamic aa=msaa-edge"] {
        rig.render(&yard(), options);
        let [main] = &rig.plan().render_passes[..] else { panic!("{:#?}", rig.plan()) };
        assert_eq!((main.bandwidth.total(), main.color_bits_per_sample), (4 * 64 * 40, 128), "{options}");
    }
}

#[test]
fn a_device_without_local_read_refuses_it() {
    let Err(Error::Refused(refusal)) = Rig::new(SMALL).offscreen.set_config(&config("api=dynamic")) else {
        panic!("lavapipe 22 has no local read");
    };
    assert_eq!(refusal.nearest, [("api", "subpasses".into())]);
}
