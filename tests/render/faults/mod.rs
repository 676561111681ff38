//! Faults that real scenes bring out in renderers, each held to its right value.

mod blending;
mod bright_lights;
mod extrapolation;
mod growth;
mod large_scenes;
mod thin_things;

use tilelight::{
    glam::{DQuat, DVec3},
    scene::{Camera, Projection},
};

const WIDE: [u32; 2] = [256, 144];

fn perspective(far: f64) -> Projection {
    Projection::Perspective { yfov: 0.9, near: 0.1, far }
}

/// Looks along -Z at the origin from 4 away.
fn from_the_front() -> Camera {
    Camera::new(4.0 * DVec3::Z, DQuat::IDENTITY, perspective(100.0))
}

/// Holds a printed measure to a range.
fn check_within(name: &str, measure: f64, range: std::ops::RangeInclusive<f64>) -> Result<(), String> {
    println!("{name}: {measure:.4}");
    if range.contains(&measure) { Ok(()) } else { Err(format!("{name}: {measure:.4} is not within {range:?}")) }
}
