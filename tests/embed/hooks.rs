//! The host's own pipelines inside the frame, built with the public GLSL as the engine example builds its own.

use ash::vk;
use tilelight::{
    Error, Scene,
    embed::{Hook, HookContext, Measure},
    glam::Vec3,
};

use crate::{
    common::Driver,
    support::{Guest, Host, Pipelines, SIZE, pipeline, scenes::*},
};

const ALL: [Hook; 4] = [Hook::GBuffer, Hook::AfterLighting, Hook::Transparent, Hook::Overlay];
const GREY: Vec3 = Vec3::splat(0.3);

/// Each is a hook, the middle of a square in the picture, and its distance. Each square is 8 pixels wide. There are
/// cards at a distance of 3 along the top and at 5 along the bottom.
const SQUARES: [(Hook, [f32; 2], f32); 7] = [
    (Hook::GBuffer, [-0.75, -0.5], 4.0),
    (Hook::GBuffer, [-0.75, 0.5], 4.0),
    (Hook::AfterLighting, [-0.25, -0.5], 2.0),
    (Hook::Transparent, [0.25, -0.5], 4.0),
    (Hook::Transparent, [0.25, 0.5], 4.0),
    (Hook::Overlay, [0.75, 0.5], 8.0),
    (Hook::AfterLighting, [-0.25, 0.5], 4.0),
];

/// What each square shows, where a lit surface of a colour is `lit`.
fn expected(lit: impl Fn(Vec3) -> Vec3) -> [Vec3; 7] {
    [lit(BLUE), lit(RED), Vec3::new(GREEN.y, 0.5, 0.5), (lit(GREEN) + GREY) / 2.0, lit(RED), GREY, lit(RED)]
}

/// With Blinn-Phong at a roughness of 1, the power is 1 and the lobe's factor (1 + 8) / 8.
fn lit_by_blinn_phong(color: Vec3) -> Vec3 {
    color + 0.04 * 9.0 / 8.0
}

fn backdrop() -> Scene {
    let mut scene = stage();
    for x in [-0.7, 0.0, 0.7] {
        add_card(&mut scene, matte(RED), [x, 0.5], 3.0);
        add_card(&mut scene, matte(GREEN), [x, -0.5], 5.0);
    }
    scene
}

struct Painter<'a> {
    host: &'a Host,
    pipelines: Pipelines<'a>,
    called: Vec<Hook>,
}

impl<'a> Painter<'a> {
    fn new(host: &'a Host) -> Self {
        Self { host, pipelines: Pipelines::new(host), called: Vec::new() }
    }

    fn frame(&mut self, guest: &mut Guest, scene: &Scene, measure: Measure) {
        self.called.clear();
        guest.try_frame(scene, |frame| frame.measure = measure, &mut |context| self.draw(context)).unwrap();
    }

    fn draw(&mut self, context: &HookContext) {
        self.called.push(context.hook);
        let (fragment, color) = match context.hook {
            Hook::GBuffer => (include_str!("../release/glsl/gbuffer.frag"), BLUE),
            Hook::AfterLighting => (include_str!("../release/glsl/after_lighting.frag"), GREY),
            Hook::Transparent => (include_str!("../release/glsl/transparent.frag"), GREY),
            _ => (include_str!("../release/glsl/overlay.frag"), GREY),
        };
        let built = self.pipelines.get(context, include_str!("../release/glsl/patch.vert"), fragment);
        for (_, [x, y], distance) in SQUARES.into_iter().filter(|(hook, ..)| *hook == context.hook) {
            let data = [[x, y, -distance, 0.25], color.extend(0.0).into()];
            // SAFETY: this runs inside the hook.
            unsafe { pipeline::draw(&self.host.device, context, built, &data) };
        }
    }
}

fn check_pictures(driver: Driver, cases: &[(&str, &[Hook])]) {
    let (host, scene) = (Host::new(driver), backdrop());
    let (mut guest, mut painter) = (host.guest(""), Painter::new(&host));
    for &(options, hooks) in cases {
        guest.set_hooks(&[]).unwrap();
        guest.configure(options);
        guest.set_hooks(hooks).unwrap();
        for format in [vk::Format::R8G8B8A8_SRGB, vk::Format::B8G8R8A8_UNORM]
            .into_iter()
            .take(1 + usize::from(options.is_empty()))
        {
            guest.retarget(format, SIZE).unwrap();
            painter.frame(&mut guest, &scene, Measure::Time);
            assert_eq!(painter.called, hooks, "{options}");
            let pixels = guest.pixels();
            host.assert_silent(options);
            let keeps_sums = options.contains("hybrid") || options.contains("prepass");
            let colors = expected(if keeps_sums { lit_by_blinn_phong } else { lit });
            for ((hook, place, _), color) in SQUARES.into_iter().zip(colors) {
                if driver != Driver::Mock && hooks.contains(&hook) {
                    pixels.assert_at(place, color, &format!("{hook:?} with {options:?} into {format:?}"));
                }
            }
        }
    }
}

#[test]
fn all_four_hooks_draw_merged_and_split() {
    let cases = ["", "passes=split", "technique=hybrid", "gbuffer=fat"].map(|options| (options, &ALL[..]));
    check_pictures(Driver::Lavapipe, &cases);
    check_pictures(Driver::SwiftShader, &[("gbuffer=palette", &ALL), ("technique=forward", &ALL[2..])]);
}

#[test]
fn all_four_hooks_draw_under_msaa() {
    let cases = ["aa=msaa-edge", "aa=msaa passes=split"].map(|options| (options, &ALL[..]));
    check_pictures(Driver::Lavapipe, &cases);
}

#[test]
fn all_four_hooks_draw_under_dynamic_rendering() {
    let with_gbuffer = ["api=dynamic", "api=dynamic aa=msaa-edge", "api=dynamic technique=hybrid gbuffer=fat"];
    check_pictures(Driver::SwiftShader, &with_gbuffer.map(|options| (options, &ALL[..])));
    // Here the lit picture is not the first attachment, so the transparent hook's output has to be moved too.
    check_pictures(Driver::SwiftShader, &[("api=dynamic technique=prepass", &ALL[2..])]);
}

#[test]
fn all_four_hooks_draw_each_eye_through_its_own_projection() {
    use tilelight::scene::{Camera, Projection};

    let (host, mut scene) = (Host::new(Driver::SwiftShader), backdrop());
    let twice_as_wide = Projection::Orthographic { half_height: 2.0, near: NEAR, far: FAR };
    let left = scene.active_camera().unwrap();
    let right = scene.add(Camera::new(Default::default(), Default::default(), twice_as_wide)).unwrap();
    scene.use_eyes(Some([left, right])).unwrap();
    let (mut guest, mut painter) = (host.guest("views=2 aa=msaa-edge"), Painter::new(&host));
    crate::views::retarget(&mut guest, SIZE, 2, vk::SurfaceTransformFlagsKHR::IDENTITY).unwrap();
    guest.set_hooks(&ALL).unwrap();
    let mut draw = |context: &HookContext| {
        let scales = [context.clip_from_view, context.second_clip_from_view].map(|matrix| matrix.x_axis.x);
        assert_eq!((context.view_mask, scales), (0b11, [1.0, 0.5]));
        painter.draw(context);
    };
    guest.try_frame(&scene, |_| {}, &mut draw).unwrap();
    for (eye, scale) in [(0, 1.0), (1, 0.5)] {
        let pixels = crate::views::layer(&guest, eye);
        for ((hook, place, _), color) in SQUARES.into_iter().zip(expected(lit)) {
            pixels.assert_at(place.map(|it| scale * it), color, &format!("{hook:?} in eye {eye}"));
        }
    }
}

#[test]
fn hooks_suit_the_other_frames() {
    let with_gbuffer = [
        "aa=temporal motion-blur=on glow=on",
        "aa=msaa-bilateral",
        "aa=msaa-rerender",
        "aa=ssaa lights=stencil",
        "aa=msaa samples=8 resolve=hardware color-buffer=rgbm",
        "ssao=on ambient=sh shadows=on",
    ];
    let without = ["technique=prepass aa=msaa-edge", "technique=forward-multipass aa=msaa"];
    check_pictures(Driver::Mock, &with_gbuffer.map(|options| (options, &ALL[..])));
    check_pictures(Driver::Mock, &without.map(|options| (options, &ALL[2..])));
}

#[test]
fn hooks_are_timed_and_counted_like_any_pass() {
    let (host, scene) = (Host::new(Driver::Lavapipe), backdrop());
    let (mut guest, mut painter) = (host.guest(""), Painter::new(&host));
    guest.set_hooks(&ALL).unwrap();
    let mut measure = |measure| {
        painter.frame(&mut guest, &scene, measure);
        guest.finish().unwrap();
        let passes = guest.measurements().unwrap().passes.iter();
        passes.filter(|pass| pass.name.starts_with("hook")).cloned().collect::<Vec<_>>()
    };
    let timed: Vec<_> = measure(Measure::Time).iter().map(|pass| pass.gpu_ms.is_some()).collect();
    assert_eq!(timed, [true; 4]);
    // One square of each is in sight.
    let counts: Vec<_> = measure(Measure::Counts).iter().map(|pass| pass.samples_passed).collect();
    assert_eq!(counts, [Some(8 * 8); 4]);
    assert_eq!(guest.plan().unwrap().render_passes.len(), 1, "hooks keep the frame on the tile");
}

#[test]
fn a_generation_lasts_while_its_pipelines_fit() {
    let (host, mut scene) = (Host::new(Driver::Mock), backdrop());
    let (mut guest, mut painter) = (host.guest(""), Painter::new(&host));
    guest.set_hooks(&ALL).unwrap();
    for (frame, measure) in [Measure::Time, Measure::Counts, Measure::Nothing, Measure::Time].into_iter().enumerate() {
        add_card(&mut scene, matte(BLUE), [0.0; 2], 7.0);
        guest.configure(&format!("exposure={}", frame + 1));
        guest.retarget(vk::Format::R8G8B8A8_SRGB, [20 + frame as u32, 20]).unwrap();
        painter.frame(&mut guest, &scene, measure);
    }
    assert_eq!(
        painter.pipelines.built.len(),
        ALL.len(),
        "an engine would stutter: {:?}",
        painter.pipelines.built.keys()
    );
}

#[test]
fn gbuffer_hooks_are_refused_where_there_is_no_gbuffer() {
    let host = Host::new(Driver::Mock);
    let mut guest = host.guest("technique=forward");
    for hook in [Hook::GBuffer, Hook::AfterLighting] {
        let result = guest.set_hooks(&[hook]);
        assert!(matches!(result, Err(Error::Refused(_))), "{hook:?}: {result:?}");
    }
    guest.configure("");
    guest.set_hooks(&ALL).unwrap();
    let result = guest.set_config(&crate::support::config("technique=prepass"));
    assert!(matches!(result, Err(Error::Refused(_))), "{result:?}");
    guest.frame(&backdrop());
}
