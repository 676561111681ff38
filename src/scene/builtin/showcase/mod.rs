//! A round terrace at sunset that uses every kind of light, material and effect.
//!
//! [`layout`] says where everything stands. This file builds the floor and the arcade, and the others one part each.

mod exhibits;
mod finishes;
mod fluid;
mod layout;
mod lighting;
mod sky;
mod vines;

use glam::{DVec3, Vec2, Vec3, Vec4, dvec3, vec3};

use self::layout::{ARCADE_RADIUS, BAY_ANGLE, BAYS, COLUMN_HEIGHT, TERRACE_HALF_SIZE, bearing, on_circle};
use super::{
    builder::{BuiltinBuilder, flat, scaled, turned},
    masonry, shapes,
};
use crate::{
    Result,
    scene::{AlphaMode, CustomTarget, Material, MaterialMask},
};

pub(super) const OPTIONS: &[(&str, &str)] =
    &[("shadows", "on"), ("ssao", "on"), ("glow", "on"), ("motion_blur", "on"), ("exposure", "1")];

const LATTICED_BAYS: [usize; 6] = [0, 1, 2, 8, 9, 10];
const VINE_JOINTS: [usize; 5] = [1, 3, 5, 8, 10];

pub(super) fn build(builder: &mut BuiltinBuilder) -> Result<()> {
    floor(builder)?;
    arcade(builder)?;
    exhibits::build(builder)?;
    lighting::build(builder)?;
    builder.camera(dvec3(0.7, 2.2, 8.4), dvec3(0.0, 1.7, 0.0), 45.0)
}

/// Paving with brass rings let into it through a mask.
fn floor(builder: &mut BuiltinBuilder) -> Result<()> {
    let rings = masonry::pattern("inlay", 512, |at| {
        let radius = at.length() * TERRACE_HALF_SIZE as f32;
        let distance = [1.9, 4.6, 5.0].into_iter().map(|ring| (radius - ring).abs()).fold(f32::INFINITY, f32::min);
        // A ramp that crosses one half at the edge stays sharp when it is magnified.
        Vec4::splat(1.0 - distance / 0.14)
    });
    let brass = builder.material("brass inlay", Material::new(vec3(1.0, 0.72, 0.3), 0.7, 0.45))?;
    let paved = Material {
        base_color_texture: Some(builder.repeated(masonry::paving(0.72), Vec2::splat(1.6 * TERRACE_HALF_SIZE as f32))?),
        mask: Some(MaterialMask::new(builder.scene.add(rings)?.into(), brass)),
        ..Material::new(vec3(0.6, 0.57, 0.52), 0.0, 0.3)
    };
    let floor = (builder.scene.add(shapes::quad())?, builder.material("paving", paved)?);
    builder.place(floor, flat(DVec3::ZERO, TERRACE_HALF_SIZE, TERRACE_HALF_SIZE)).map(drop)
}

fn arcade(builder: &mut BuiltinBuilder) -> Result<()> {
    let (sin, cos) = (BAY_ANGLE / 2.0).sin_cos();
    let (half_bay, bay_distance) = (ARCADE_RADIUS * sin, ARCADE_RADIUS * cos);
    let (opening, wall_height) = (half_bay - 0.25, half_bay + 0.15);
    let stone = builder.material("sandstone", Material::new(vec3(0.76, 0.66, 0.54), 0.0, 0.7))?;
    let column = builder.scene.add(masonry::column(0.28, COLUMN_HEIGHT as f32))?;
    let wall = Vec2::new(2.0 * half_bay as f32 + 0.1, wall_height as f32);
    let arch = builder.scene.add(masonry::arch(opening as f32, wall, 0.25))?;
    let cube = builder.scene.add(shapes::cube())?;
    let screen =
        (builder.scene.add(shapes::quad())?, lattice(builder).and_then(|bronze| builder.material("lattice", bronze))?);

    builder.scene.add(finishes::dirt(CustomTarget::Material(stone)))?;
    let vine = vines::vine(builder)?;

    for joint in 0..=BAYS {
        let foot = turned(on_circle(joint as f64, ARCADE_RADIUS), bearing(joint as f64));
        builder.place((column, stone), foot)?;
        let pier = dvec3(0.2, wall_height / 2.0 + 0.2, 0.38);
        builder.place((cube, stone), foot * scaled(DVec3::Y * (COLUMN_HEIGHT + pier.y), pier))?;
        if VINE_JOINTS.contains(&joint) {
            // Every other one is mirrored, so that they do not look alike.
            let size = dvec3(if joint % 2 == 0 { -1.1 } else { 1.0 }, 0.6 + 0.05 * joint as f64, 1.0);
            builder.place(vine, foot * scaled(dvec3(0.0, COLUMN_HEIGHT + wall_height + 0.2, 0.5), size))?;
        }
    }
    for bay in 0..BAYS {
        let middle = turned(on_circle(bay as f64 + 0.5, bay_distance), bearing(bay as f64 + 0.5));
        let mut place = |model, height: f64, size| builder.place(model, middle * scaled(DVec3::Y * height, size));
        place((arch, stone), COLUMN_HEIGHT, DVec3::ONE)?;
        place((cube, stone), COLUMN_HEIGHT + wall_height + 0.08, dvec3(half_bay, 0.08, 0.34))?;
        place((cube, stone), 0.3, dvec3(half_bay, 0.3, 0.15))?;
        if LATTICED_BAYS.contains(&bay) {
            place(screen, COLUMN_HEIGHT / 2.0, dvec3(half_bay, COLUMN_HEIGHT / 2.0, 1.0))?;
        }
    }
    Ok(())
}

/// Interlocking rings, cut out of a sheet.
fn lattice(builder: &mut BuiltinBuilder) -> Result<Material> {
    let rings = masonry::pattern("lattice", 64, |at| {
        let distance = (at.length() - 1.0).abs().min(((1.0 - at.abs()).length() - 1.0).abs());
        Vec3::ONE.extend(1.0 - distance / 0.22)
    });
    Ok(Material {
        base_color_texture: Some(builder.repeated(rings, Vec2::splat(5.0))?),
        alpha: AlphaMode::Mask(0.5),
        double_sided: true,
        ..Material::new(vec3(0.4, 0.24, 0.12), 0.6, 0.45)
    })
}
