//! The examples, built and run as a user would. Each draws a ball on a grey floor in its own way.

#[allow(dead_code, reason = "the viewer's tests use the rest")]
#[path = "../desktop/display.rs"]
mod display;

use std::{
    fs,
    path::Path,
    process::{Child, Command},
};

use image::RgbaImage;
use tilelight::glam::DVec3;

use self::display::{Display, eventually};
use crate::{
    installed::{assert_validated, prefix, validated},
    programs::{ROOT, built_example, stdout_of},
};

#[derive(Clone, Copy)]
enum Ball {
    Red,
    Striped { casts_shadow: bool },
}

/// The colour that a ray from the examples' camera sees, before the tone curve, from the formulas of the BRDF.
fn radiance(ball: Ball, right: f64, up: f64) -> DVec3 {
    let (eye, centre, lamp) = (DVec3::new(0.0, 3.0, 6.0), DVec3::Y, DVec3::new(2.0, 4.0, 4.0));
    let forward = (centre - eye).normalize();
    let ray = (forward + 25_f64.to_radians().tan() * (right * DVec3::X + up * DVec3::X.cross(forward))).normalize();
    let nearest = eye + ray * ray.dot(centre - eye);
    let (inside, on_floor) = (1.0 - nearest.distance_squared(centre), eye - ray * eye.y / ray.y);
    let (point, normal, color, roughness) = if inside > 0.0 {
        let point = nearest - ray * inside.sqrt();
        let is_white = matches!(ball, Ball::Striped { .. }) && (point.y - centre.y).rem_euclid(1.0) >= 0.5;
        (point, point - centre, if is_white { DVec3::splat(0.8) } else { DVec3::new(0.8, 0.05, 0.05) }, 0.5_f64)
    } else if ray.y < 0.0 && on_floor.abs().max_element() < 4.0 {
        (on_floor, DVec3::Y, DVec3::splat(0.5), 0.9)
    } else {
        return DVec3::ZERO;
    };

    let (to_light, distance) = (lamp - point).normalize_and_length();
    let is_behind_ball = inside <= 0.0 && (centre - point).reject_from_normalized(to_light).length() < 1.0;
    if is_behind_ball && matches!(ball, Ball::Striped { casts_shadow: true }) {
        return DVec3::ZERO;
    }
    let (half, alpha2) = ((to_light - ray).normalize(), roughness.powi(4));
    let (n_l, n_v) = (normal.dot(to_light).max(0.0), -normal.dot(ray));
    let smith = |cosine: f64| (cosine * cosine * (1.0 - alpha2) + alpha2).sqrt();
    let lobe = alpha2 / (normal.dot(half).powi(2) * (alpha2 - 1.0) + 1.0).powi(2) * 0.5
        / (n_l * smith(n_v) + n_v * smith(n_l));
    let fresnel = 0.04 + 0.96 * (1.0 + ray.dot(half)).powi(5);
    let irradiance = 60.0 * (1.0 - (distance / 20.0).powi(4)) / (distance * distance) * n_l;
    (color * (1.0 - fresnel) + lobe * fresnel) / std::f64::consts::PI * irradiance
}

/// Khronos PBR Neutral, then sRGB.
fn displayed(radiance: DVec3) -> DVec3 {
    let least = radiance.min_element();
    let mut color = radiance - if least < 0.08 { least - 6.25 * least * least } else { 0.04 };
    let peak = color.max_element();
    if peak > 0.76 {
        let new_peak = 1.0 - 0.24 * 0.24 / (peak + 0.24 - 0.76);
        color = (color * new_peak / peak).lerp(DVec3::splat(new_peak), 1.0 - 1.0 / (0.15 * (peak - new_peak) + 1.0));
    }
    color.map(|value| 255.0 * if value < 0.0031308 { 12.92 * value } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 })
}

/// The share of pixels that are more than a few steps from the ray's colour. Outlines make up under a hundredth, and
/// the ball alone covers over a twentieth.
fn wrong_share_of(ball: Ball, picture: &RgbaImage) -> f64 {
    let (width, height) = (f64::from(picture.width()), f64::from(picture.height()));
    let is_wrong = |(x, y, pixel): &(u32, u32, &image::Rgba<u8>)| {
        let [right, down] =
            [2.0 * f64::from(*x) + 1.0 - width, 2.0 * f64::from(*y) + 1.0 - height].map(|at| at / height);
        let found = DVec3::new(pixel[0].into(), pixel[1].into(), pixel[2].into());
        !found.abs_diff_eq(displayed(radiance(ball, right, -down)), 5.0)
    };
    picture.enumerate_pixels().filter(is_wrong).count() as f64 / (width * height)
}

fn wrong_share(picture: &RgbaImage) -> f64 {
    wrong_share_of(Ball::Red, picture)
}

const MOST_WRONG: f64 = 0.012;

#[track_caller]
fn assert_ball(picture: &RgbaImage) {
    assert_eq!(picture.dimensions(), (640, 360));
    assert!(wrong_share(picture) < MOST_WRONG, "{} of the pixels are wrong", wrong_share(picture));
}

#[test]
fn the_picture_example_is_short_and_draws_the_ball() {
    assert!(include_str!("../../examples/picture.rs").lines().count() < 40);
    let folder = tempfile::tempdir().unwrap();
    assert_validated(&stdout_of(validated(&built_example("picture")).current_dir(&folder)));
    assert_ball(&image::open(folder.path().join("ball.png")).unwrap().into());
}

/// Ends the program if the test fails first.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = (self.0.kill(), self.0.wait());
    }
}

#[test]
fn the_engine_example_draws_its_own_ball_through_resizes_and_changes_of_options() {
    let (program, display, log) = (built_example("engine"), Display::start(), tempfile::NamedTempFile::new().unwrap());
    let mut command = validated(&program);
    command.env("DISPLAY", &display.name).env_remove("WAYLAND_DISPLAY").stdout(log.reopen().unwrap());
    let mut engine = Running(command.spawn().unwrap());
    let window = eventually("the window", || display.window());
    let mut wait_for = |what: &str, is_there: &dyn Fn(&RgbaImage) -> bool| {
        eventually(what, || {
            assert_eq!(engine.0.try_wait().unwrap(), None, "{}", fs::read_to_string(&log).unwrap());
            display.picture(window).filter(is_there)
        })
    };

    let smooth = wait_for("the ball", &|picture| wrong_share(picture) < MOST_WRONG);
    display.xdotool(&format!("windowfocus --sync {window} key m"));
    wait_for("the ball without MSAA", &|picture| *picture != smooth && wrong_share(picture) < MOST_WRONG);
    display.xdotool(&format!("windowsize {window} 301 333"));
    wait_for("the resized ball", &|picture| picture.dimensions() == (301, 333) && wrong_share(picture) < MOST_WRONG);
    display.xdotool("key space");
    wait_for("the light to move", &|picture| wrong_share(picture) > 0.1);

    display.close(window);
    assert!(eventually("the end", || engine.0.try_wait().unwrap()).success());
    assert_validated(&fs::read_to_string(&log).unwrap());
}

/// Builds a copy of an example with CMake, against the installed library.
fn built_outside_the_checkout(example: &str, language: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for file in fs::read_dir(Path::new(ROOT).join(example)).unwrap().flatten().filter(|it| it.path().is_file()) {
        fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let cmake = |arguments: &[&str]| stdout_of(Command::new("cmake").args(arguments).current_dir(&folder));
    let found_in = format!("-DCMAKE_PREFIX_PATH={}", prefix().display());
    cmake(&["-S.", "-Bbuild", &found_in, &format!("-DCMAKE_{language}_FLAGS=-Wall -Wextra -pedantic -Werror")]);
    cmake(&["--build", "build"]);
    folder
}

/// Reads a picture and removes its file.
fn take_ppm(path: &Path) -> RgbaImage {
    let rgb = fs::read(path).unwrap().strip_prefix(b"P6\n640 360\n255\n").unwrap().to_vec();
    fs::remove_file(path).unwrap();
    image::DynamicImage::from(image::RgbImage::from_raw(640, 360, rgb).unwrap()).into()
}

#[test]
fn the_c_example_builds_outside_the_checkout_with_either_library_and_draws_the_ball() {
    let folder = built_outside_the_checkout("examples/c", "C");
    for (name, is_shared) in [("ball", true), ("ball_static", false)] {
        let program = folder.path().join("build").join(name);
        assert_eq!(stdout_of(Command::new("readelf").arg("-d").arg(&program)).contains("libtilelight.so.0"), is_shared);
        let output = stdout_of(validated(&program).current_dir(&folder));
        assert_validated(&output);
        assert!(output.contains("\ngbuffer") && output.contains("\n4 bytes a pixel"), "{output}");
        assert_ball(&take_ppm(&folder.path().join("ball.ppm")));
    }
}

#[test]
fn the_cpp_example_draws_its_own_material_with_a_shadow() {
    let folder = built_outside_the_checkout("examples/cpp", "CXX");
    let run = |options: &[&str]| {
        let mut command = validated(&folder.path().join("build/stripes"));
        let output =
            stdout_of(command.args(["stripes.ppm", "shadow-atlas", "2048"]).args(options).current_dir(&folder));
        assert_validated(&output);
        (output, take_ppm(&folder.path().join("stripes.ppm")))
    };

    let (output, picture) = run(&[]);
    assert!(output.contains("6 frames, 2 pipelines"), "{output}");
    let [with, without] = [true, false].map(|casts_shadow| wrong_share_of(Ball::Striped { casts_shadow }, &picture));
    // The shadow covers a sixtieth of the picture, which is enough to fail without it.
    assert!(with < MOST_WRONG && without > with + MOST_WRONG, "{with} are wrong, or {without} if there is no shadow");

    let (output, _) = run(&["aa", "msaa-rerender", "motion-blur", "on"]);
    assert!(output.contains("6 frames, 4 pipelines"), "{output}");
}
