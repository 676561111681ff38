//! An evening sky over a lake and hills.

use glam::{Vec2, Vec3, vec2, vec3};

use crate::scene::builtin::random::Random;

/// Low and to the left, so that the arcade and its lattices throw shadows across the floor.
pub(super) const TOWARDS_SUN: Vec3 = vec3(-0.85, 0.47, 0.2);
const ZENITH: Vec3 = vec3(0.035, 0.1, 0.34);
const LOW_SKY: Vec3 = vec3(0.2, 0.33, 0.6);
const HORIZON: Vec3 = vec3(1.0, 0.56, 0.34);
const SUNSET: Vec3 = vec3(1.3, 0.62, 0.2);
const LIT_CLOUD: Vec3 = vec3(1.1, 0.62, 0.45);
const SHADED_CLOUD: Vec3 = vec3(0.27, 0.23, 0.38);
const HILLS: Vec3 = vec3(0.06, 0.09, 0.2);
/// Stands in for the light that the terrace's floor throws back.
const GROUND: Vec3 = vec3(0.3, 0.2, 0.14);

/// It has no sun's disc: the directional light would be counted twice.
pub(super) fn radiance(direction: Vec3) -> Vec3 {
    let above = scenery(direction.with_y(direction.y.abs()));
    if direction.y >= 0.0 {
        above
    } else {
        (above * vec3(0.45, 0.55, 0.7)).lerp(GROUND, smoothstep(0.15, 0.4, -direction.y))
    }
}

fn scenery(direction: Vec3) -> Vec3 {
    let (height, level) = (direction.y, vec2(direction.x, direction.z));
    let sunward = SUNSET * (0.5 + 0.5 * direction.dot(TOWARDS_SUN.normalize())).powi(6);
    let clear = ZENITH.lerp(LOW_SKY, (-4.5 * height).exp()).lerp(HORIZON, (-10.0 * height).exp());
    let mut color = clear + sunward * (-2.0 * height).exp();

    // Clouds lie on a level sheet, so they crowd together towards the horizon. They are lit where they thin sunwards.
    let on_sheet = level / (height + 0.12) * vec2(0.9, 1.6);
    let density = fractal_noise(on_sheet);
    let lit = smoothstep(-0.06, 0.1, density - fractal_noise(on_sheet + vec2(-0.15, -0.1)));
    color = color.lerp(
        SHADED_CLOUD.lerp(LIT_CLOUD + sunward, lit),
        0.85 * smoothstep(0.5, 0.72, density) * smoothstep(0.03, 0.15, height),
    );

    // Three ranges, the farthest the highest and the most hazy.
    for (tallest, haze) in [(0.12, 0.45), (0.075, 0.22), (0.035, 0.06)] {
        if height < tallest {
            let ridge = tallest * (1.5 * fractal_noise(level * 4.0 + 40.0 * haze) - 0.25);
            color = color.lerp(HILLS.lerp(clear, haze), smoothstep(-0.003, 0.003, ridge - height));
        }
    }
    color
}

fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// Fractal noise from 0 to 1.
fn fractal_noise(place: Vec2) -> f32 {
    let octave = |place: Vec2| {
        let (cell, within) =
            (place.floor().as_i64vec2(), (place - place.floor()).map(|share| smoothstep(0.0, 1.0, share)));
        let corner =
            |x: i64, y: i64| Random(((cell.x + x) * 7919 + (cell.y + y) * 104_729) as u64).within(0.0..1.0) as f32;
        let row = |y| corner(0, y) + (corner(1, y) - corner(0, y)) * within.x;
        row(0) + (row(1) - row(0)) * within.y
    };
    [(1.0, 0.52), (2.1, 0.27), (4.3, 0.14), (8.9, 0.07)]
        .iter()
        .map(|&(scale, weight)| weight * octave(place * scale))
        .sum()
}
