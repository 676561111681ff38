//! Two views in one frame, held against each view rendered alone and against the ray caster.

use tilelight::{
    Error,
    glam::{DQuat, DVec3, Mat4, Vec3, Vec4, dvec3},
    headless::{PixelFormat, Still},
    scene::{Camera, Handle, Instance, Light, Particle, Particles, Projection, builtin},
};

use crate::{caster::Caster, common::Driver, scenes::*, support::*, sweep::everything};

const SIZE: [u32; 2] = [48, 36];

/// The eyes of a headset with canted displays. They are far apart, are turned outwards and have lenses that are off
/// centre, so that each sees much that the other does not.
fn put_on_headset(stage: &mut Stage) -> [Handle<Camera>; 2] {
    let eyes = [-1.0, 1.0].map(|side: f64| {
        let head = camera(perspective(0.05, f64::INFINITY));
        let near = 0.1 + 0.02 * side as f32;
        let (shift, focal) = (0.2 * side as f32, 2.0 + 0.1 * side as f32);
        let columns = [0.75 * focal * Vec4::X, -focal * Vec4::Y, Vec4::new(shift, 0.05, 0.0, -1.0), near * Vec4::Z];
        let lens = Projection::Matrix(Mat4::from_cols(columns[0], columns[1], columns[2], columns[3]));
        stage.put(Camera::new(
            head.position + 0.3 * side * DVec3::X,
            DQuat::from_rotation_y(-0.15 * side) * head.rotation,
            lens,
        ))
    });
    stage.use_eyes(Some(eyes)).unwrap();
    eyes
}

pub fn halves(both: &Image) -> [Image; 2] {
    let [width, height] = [both.size[0] / 2, both.size[1]];
    [0, width].map(|left| {
        let pixels = (0..width * height).map(|index| both.at(left + index % width, index / width));
        Image::new([width, height], pixels.collect())
    })
}

/// The second of two frames, between which the eyes and the nearest ball move.
fn second_frame(rig: &mut Rig, stage: &Stage, options: &str) -> Image {
    let mut moved = stage.clone();
    rig.render(&moved, options);
    for (handle, _) in stage.iter::<Camera>() {
        moved.update(handle, |camera| camera.position += dvec3(0.2, 0.05, 0.0)).unwrap();
    }
    let (ball, _) = stage.iter::<Instance>().nth(2).unwrap();
    moved.update(ball, |ball| ball.world_from_object.translation.y += 0.4).unwrap();
    rig.frame(&moved)
}

/// Fails unless each eye is within `bound` of that view rendered alone.
fn assert_eyes_are_as_alone(driver: Driver, mut stage: Stage, cases: &[&str], apis: &[&str], bound: f64) {
    let (eyes, mut rig) = (put_on_headset(&mut stage), Rig::on(driver, SIZE, PixelFormat::Radiance));
    let mut results = Vec::new();
    for options in cases {
        let alone = eyes.map(|eye| {
            stage.use_camera(eye).unwrap();
            second_frame(&mut rig, &stage, &format!("{options} api={}", apis[0]))
        });
        assert!(alone[0].relative_error(&alone[1], &Mask::all(SIZE)) > 0.1, "{options}: the eyes see the same");
        for api in apis {
            let both = halves(&second_frame(&mut rig, &stage, &format!("{options} views=2 api={api}")));
            for (eye, (ours, alone)) in both.iter().zip(&alone).enumerate() {
                let name = format!("stereo {driver:?} {options} {api} eye {eye}");
                results.push(check_close(&name, ours, alone, &Mask::all(SIZE), bound));
            }
        }
    }
    assert_all(results);
}

const BOTH_APIS: &[&str] = &["subpasses", "dynamic"];
/// Only rounding may differ.
const EXACT: f64 = 1e-4;

#[test]
fn each_eye_is_that_view_alone_under_every_technique_and_light_method() {
    let cases = [
        "",
        "lights=stencil gbuffer=fat",
        "technique=forward-multipass",
        "technique=prepass lights=volumes",
        "technique=hybrid lights=fullscreen passes=split",
        "technique=inferred",
        "show=depth",
    ];
    assert_eyes_are_as_alone(Driver::SwiftShader, yard(), &cases, BOTH_APIS, EXACT);
}

#[test]
fn each_eye_is_that_view_alone_under_every_anti_aliasing_method() {
    let cases = [
        "aa=msaa-edge",
        "aa=msaa-edge output-samples=one",
        "aa=msaa resolve=hardware",
        "aa=msaa-bilateral",
        "aa=msaa-rerender",
        "aa=ssaa",
        "aa=edge-blur",
        "aa=temporal",
    ];
    assert_eyes_are_as_alone(Driver::SwiftShader, yard(), &cases, BOTH_APIS, EXACT);
}

/// A sun's cascades are fitted to both eyes, so it has a test of its own.
fn without_sun(mut stage: Stage) -> Stage {
    let (sun, _) = stage.iter::<Light>().last().unwrap();
    stage.remove(sun).unwrap();
    stage
}

#[test]
fn each_eye_is_that_view_alone_with_every_effect_and_kind_of_content() {
    let cases = [
        "ambient=sh shadows=on shadow-atlas=512 ssao=on particle-scale=0.5 glow=on motion-blur=on vignette=0.5",
        "shadows=on shadow-atlas=256 shadow-maps=reuse passes=split",
    ];
    assert_eyes_are_as_alone(Driver::SwiftShader, without_sun(everything()), &cases, BOTH_APIS, EXACT);
}

#[test]
fn each_eye_is_that_view_alone_on_lavapipe() {
    let cases = ["aa=msaa-edge", "aa=msaa-edge output-samples=all", "ambient=sh ssao=on lights=volumes"];
    assert_eyes_are_as_alone(Driver::Lavapipe, yard(), &cases, &["subpasses"], EXACT);
}

#[test]
fn what_only_one_eye_sees_is_drawn_and_lit() {
    let mut stage = bare_yard();
    for side in [-1.0, 1.0] {
        let place = dvec3(0.4 + 2.6 * side, 1.0, 2.5);
        stage.object(builtin::cube(), plastic(Vec3::ONE, 0.5), at(place, 0.2));
        stage.put(Light::point(place + dvec3(0.0, 0.1, 0.5), Vec3::splat(1.0 + 0.5 * side as f32), 0.5));
        stage.put(Particles::from(vec![Particle::new(place + 0.6 * DVec3::Y, 0.2, Vec4::ONE)]));
    }
    assert_eyes_are_as_alone(Driver::SwiftShader, stage, &["", "lights=volumes"], &["subpasses"], EXACT);
}

#[test]
fn a_suns_shadows_reach_all_that_either_eye_sees() {
    let mut stage = yard_lit_by([lamps()[3]]);
    // The scene is too large for a cascade to hold all of it.
    stage.object(builtin::cube(), plastic(Vec3::ONE, 0.5), at(dvec3(0.0, -100.0, 0.0), 1.0));
    let eyes = put_on_headset(&mut stage);
    // The eyes look apart, so that maps fitted to one would miss the other's shadows.
    stage.update(eyes[0], |left| left.rotation = DQuat::from_rotation_y(2.5) * left.rotation).unwrap();
    stage.use_camera(eyes[1]).unwrap();
    let mut rig = Rig::on(Driver::SwiftShader, SIZE, PixelFormat::Radiance);
    let unshadowed = rig.render(&stage, "");
    for method in ["shader", "stencil"] {
        let options = format!("shadows=on shadow-atlas=2048 shadow-distance=9 cascade-method={method}");
        let alone = rig.render(&stage, &options);
        let [_, right] = halves(&rig.render(&stage, &format!("{options} views=2")));
        // The maps' texels are larger, which moves the shadows' edges a little.
        let shadows = unshadowed.error(&alone, &Mask::all(SIZE));
        let error = right.error(&alone, &Mask::all(SIZE)) / shadows;
        assert_all([check_at_most(&format!("stereo sun {method}"), error, 0.1, [&right, &alone])]);
    }
}

#[test]
fn without_cameras_of_their_own_the_eyes_lie_beside_the_active_one() {
    let (stage, mut rig) = (yard(), Rig::on(Driver::SwiftShader, SIZE, PixelFormat::Radiance));
    let both = halves(&rig.render(&stage, "views=2 eye-separation=0.8"));
    for (ours, offset) in both.iter().zip([-0.4, 0.4]) {
        let mut alone = stage.clone();
        let head = alone.active_camera().unwrap();
        alone.update(head, |camera| camera.position += camera.rotation * DVec3::X * offset).unwrap();
        let caster = Caster::new(&alone);
        let expected = caster.map(SIZE, |surface| caster.reflected(surface).total());
        assert_close(&format!("stereo eye at {offset}"), ours, &expected, &Mask::all(SIZE), 0.02);
    }
}

#[test]
fn both_views_take_one_render_pass_and_four_bytes_a_pixel() {
    let (stage, mut rig) = (yard(), Rig::on(Driver::SwiftShader, SIZE, PixelFormat::Srgb8));
    for options in ["", "aa=msaa-edge", "aa=msaa-edge api=dynamic"] {
        rig.configure(&format!("views=2 {options}")).try_picture(&stage).unwrap();
        let ([only], moved) = (&rig.plan().render_passes[..], rig.plan().bandwidth) else { panic!("{options}") };
        assert_eq!((only.size, only.layers), (SIZE, 2));
        assert_eq!([moved.attachment_store_bytes, moved.total()], [4 * 2 * u64::from(SIZE[0] * SIZE[1]); 2]);
    }
}

#[test]
fn counts_are_those_of_both_views_alone() {
    let (mut stage, mut rig) = (yard(), Rig::new(SIZE));
    let eyes = put_on_headset(&mut stage);
    let mut count = |stage: &Stage, options| {
        let counted = rig.count(stage, options);
        (counted.passes[0].samples_passed.unwrap(), counted.lighting.unwrap().lights_reaching_per_pixel)
    };
    let [left, right] = eyes.map(|eye| count(&with(stage.clone(), |it| it.use_camera(eye).unwrap()), ""));
    let both = count(&stage, "views=2");
    // One order of draws serves both eyes, so the overdraw may differ.
    assert!(both.0.abs_diff(left.0 + right.0) < both.0 / 20, "{both:?}, {left:?}, {right:?}");
    assert!((both.1 - left.1.midpoint(right.1)).abs() < 1e-3, "{both:?}, {left:?}, {right:?}");

    rig.frame(&stage);
    let timed = rig.offscreen.renderer().measurements().unwrap();
    assert!(timed.render_passes[0].gpu_ms.is_some() && timed.passes.iter().all(|pass| pass.gpu_ms.is_none()));
}

#[test]
fn a_tiled_still_has_each_view_whole() {
    let (stage, mut rig) = (yard(), Rig::on(Driver::SwiftShader, SIZE, PixelFormat::Radiance));
    let whole = rig.render(&stage, "views=2 eye-separation=1");
    let still = with(Still::new(SIZE, PixelFormat::Radiance), |still| still.max_tile = Some(24));
    let tiled = rig.offscreen.still(&stage, &still).unwrap().into();
    assert_close("stereo tiles", &tiled, &whole, &Mask::all(whole.size), 0.005);
}

#[test]
fn eyes_that_cannot_share_draws_are_an_error() {
    let (mut stage, mut rig) = (yard(), Rig::on(Driver::SwiftShader, SIZE, PixelFormat::Srgb8));
    let [left, right] = put_on_headset(&mut stage);
    let mirrored = Projection::Matrix(Mat4::from_cols(Vec4::X, Vec4::Y, Vec4::NEG_W, 0.1 * Vec4::Z));
    stage.update(right, |camera| camera.projection = mirrored).unwrap();
    let failure = rig.configure("views=2").try_picture(&stage).unwrap_err();
    assert!(failure.contains("only one eye's projection mirrors"), "{failure}");

    stage.remove(right).unwrap();
    assert_eq!(stage.eyes(), None);
    assert_eq!(stage.use_eyes(Some([left, right])), Err(Error::StaleHandle("camera")));
    rig.try_picture(&stage).unwrap();
}
