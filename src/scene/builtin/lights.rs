//! A vaulted hall at night, lit by 1,024 drifting lamps: amber among the columns, blue overhead and in the aisles.
//! The nave runs along Z, and the camera looks down it at an armillary sphere.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DAffine3, DVec3, Vec2, Vec3, dvec3, vec3};

use super::{
    builder::{BuiltinBuilder, Model, flat, scaled, turned},
    masonry,
    motion::Orbit,
    random::Random,
    shapes,
};
use crate::{
    Result,
    scene::{Light, Material},
};

const BAYS: usize = 8;
const BAY_LENGTH: f64 = 4.0;
const HALF_LENGTH: f64 = BAYS as f64 * BAY_LENGTH / 2.0;
const NAVE_HALF_WIDTH: f64 = 4.6;
const HALF_WIDTH: f64 = 8.6;
const COLUMN_HEIGHT: f64 = 4.4;
/// Where the arcades end and the vault begins.
const CORNICE_HEIGHT: f64 = 6.6;
const ARMILLARY: DVec3 = dvec3(0.0, 4.0, -11.0);

const AMBER: Vec3 = vec3(1.0, 0.48, 0.14);
const GOLD: Vec3 = vec3(1.0, 0.72, 0.38);
const EMBER: Vec3 = vec3(1.0, 0.22, 0.08);
const TEAL: Vec3 = vec3(0.08, 0.7, 0.85);
const BLUE: Vec3 = vec3(0.12, 0.32, 1.0);
const VIOLET: Vec3 = vec3(0.42, 0.2, 1.0);

const BULB_RADIUS: f64 = 0.022;
const BULB_RADIANCE: f32 = 3.0;

/// Lamps that share a look and a kind of path.
struct LampGroup {
    count: usize,
    colors: &'static [Vec3],
    candela: f32,
    range: f32,
    /// The path of the lamp with this index.
    orbit: fn(usize, &mut Random) -> Orbit,
}

const LAMP_GROUPS: [LampGroup; 5] = [
    LampGroup { count: 280, colors: &[AMBER, GOLD, AMBER], candela: 0.65, range: 1.9, orbit: round_a_column },
    LampGroup { count: 200, colors: &[AMBER, TEAL, GOLD, EMBER], candela: 0.45, range: 2.4, orbit: over_the_floor },
    LampGroup { count: 256, colors: &[BLUE, TEAL, BLUE, VIOLET], candela: 0.8, range: 2.3, orbit: under_the_vault },
    LampGroup { count: 192, colors: &[TEAL, BLUE], candela: 0.7, range: 2.7, orbit: along_an_aisle },
    LampGroup { count: 96, colors: &[GOLD, AMBER], candela: 1.3, range: 3.2, orbit: round_the_armillary },
];

pub(super) fn build(builder: &mut BuiltinBuilder) -> Result<()> {
    architecture(builder)?;
    armillary(builder)?;
    lamps(builder)?;
    builder.camera(dvec3(1.3, 1.8, 10.5), dvec3(-0.6, 3.7, -11.0), 58.0)
}

/// The place along the nave that is a number of bays from its far end.
fn z_of_bay(bays: f64) -> f64 {
    bays * BAY_LENGTH - HALF_LENGTH
}

fn architecture(builder: &mut BuiltinBuilder) -> Result<()> {
    let paving = builder.repeated(masonry::paving(0.4), Vec2::new(HALF_WIDTH as f32, HALF_LENGTH as f32))?;
    let polished = Material { base_color_texture: Some(paving), ..Material::new(Vec3::splat(0.4), 0.0, 0.24) };
    let polished = builder.material("polished floor", polished)?;
    let stone = builder.material("limestone", Material::new(vec3(0.72, 0.68, 0.62), 0.0, 0.55))?;
    let plaster = builder.material("plaster", Material::new(vec3(0.42, 0.44, 0.5), 0.0, 0.85))?;

    let (nave, cornice) = (NAVE_HALF_WIDTH as f32, CORNICE_HEIGHT as f32);
    let quad = builder.scene.add(shapes::quad())?;
    let cube = builder.scene.add(shapes::cube())?;
    let column = builder.scene.add(masonry::column(0.42, COLUMN_HEIGHT as f32))?;
    let bay = Vec2::new(BAY_LENGTH as f32, cornice - COLUMN_HEIGHT as f32);
    let arcade = builder.scene.add(masonry::arch(bay.x / 2.0 - 0.4, bay, 0.4))?;
    let rib = builder.scene.add(masonry::arch(nave - 0.45, Vec2::new(2.0 * nave, nave), 0.28))?;
    let vault = builder.scene.add(masonry::vault(nave, HALF_LENGTH as f32))?;

    builder.place((quad, polished), flat(DVec3::ZERO, HALF_WIDTH, HALF_LENGTH))?;
    builder.place((vault, plaster), turned(DVec3::Y * CORNICE_HEIGHT, 0.0))?;
    for joint in 0..=BAYS {
        builder.place((rib, stone), turned(dvec3(0.0, CORNICE_HEIGHT, z_of_bay(joint as f64)), 0.0))?;
    }
    // Each half is the other turned about the middle of the hall.
    for half in [0.0, PI].map(DAffine3::from_rotation_y) {
        let mut place = |model: Model, at: DAffine3| builder.place(model, half * at).map(drop);
        let (wall, gable) = (CORNICE_HEIGHT / 2.0, (CORNICE_HEIGHT + NAVE_HALF_WIDTH) / 2.0);
        let aisle = (HALF_WIDTH - NAVE_HALF_WIDTH) / 2.0;
        place((quad, plaster), scaled(dvec3(0.0, gable, -HALF_LENGTH), dvec3(HALF_WIDTH, gable, 1.0)))?;
        place((cube, plaster), scaled(dvec3(HALF_WIDTH + 0.1, wall, 0.0), dvec3(0.1, wall, HALF_LENGTH)))?;
        place(
            (cube, plaster),
            scaled(dvec3(HALF_WIDTH - aisle, CORNICE_HEIGHT, 0.0), dvec3(aisle, 0.05, HALF_LENGTH)),
        )?;
        place((cube, stone), scaled(dvec3(NAVE_HALF_WIDTH, CORNICE_HEIGHT, 0.0), dvec3(0.6, 0.12, HALF_LENGTH)))?;
        for x in [NAVE_HALF_WIDTH, HALF_WIDTH] {
            for joint in 0..=BAYS {
                place((column, stone), turned(dvec3(x, 0.0, z_of_bay(joint as f64)), 0.0))?;
            }
            for bay in 0..BAYS {
                place((arcade, stone), turned(dvec3(x, COLUMN_HEIGHT, z_of_bay(bay as f64 + 0.5)), FRAC_PI_2))?;
            }
        }
    }
    Ok(())
}

fn armillary(builder: &mut BuiltinBuilder) -> Result<()> {
    let brass = builder.material("brass", Material::new(vec3(0.95, 0.72, 0.36), 0.8, 0.38))?;
    let marble = builder.material("marble", Material::new(vec3(0.8, 0.78, 0.74), 0.0, 0.3))?;
    let sun = builder.emitter("sun", GOLD * 3.0)?;
    let steps =
        [[3.2, 0.0], [3.2, 0.2], [2.6, 0.2], [2.6, 0.4], [2.0, 0.4], [2.0, 0.6], [0.8, 0.6], [0.3, 1.0], [0.0, 1.7]];
    let dais = builder.scene.add(shapes::lathe("dais", 48, &steps))?;
    let ring = builder.scene.add(shapes::torus(0.04))?;
    let sphere = builder.scene.add(shapes::sphere())?;

    builder.place((dais, marble), turned(ARMILLARY.with_y(0.0), 0.0))?;
    builder.place((sphere, sun), scaled(ARMILLARY, DVec3::splat(0.6)))?;
    for (radius, tilt, yaw, rate) in
        [(2.3, FRAC_PI_2, 0.0, 0.0), (2.0, 1.0, 0.9, 0.2), (1.65, 0.6, -1.0, -0.3), (1.3, 1.3, -0.7, 0.4)]
    {
        let start =
            turned(ARMILLARY, yaw) * DAffine3::from_rotation_x(tilt) * scaled(DVec3::ZERO, DVec3::splat(radius));
        builder.spinning((ring, brass), start, rate)?;
    }
    Ok(())
}

fn lamps(builder: &mut BuiltinBuilder) -> Result<()> {
    let mut random = Random(1024);
    let bulb = builder.scene.add(shapes::faceted_sphere([6, 4]))?;
    for group in LAMP_GROUPS {
        for (first, &color) in group.colors.iter().enumerate() {
            let glow = builder.emitter("bulb", color * BULB_RADIANCE)?;
            let light = Light::point(DVec3::ZERO, color * group.candela, group.range);
            for index in (first..group.count).step_by(group.colors.len()) {
                builder.lamp(light, (bulb, glow), BULB_RADIUS, (group.orbit)(index, &mut random))?;
            }
        }
    }
    Ok(())
}

/// A helix round each column that stands free.
fn round_a_column(index: usize, random: &mut Random) -> Orbit {
    let free = BAYS - 1;
    let (column, step) = (index % (2 * free), (index / (2 * free)) as f64);
    let side = if column < free { -1.0 } else { 1.0 };
    let center = dvec3(side * NAVE_HALF_WIDTH, 0.6 + 0.26 * step, z_of_bay((column % free + 1) as f64));
    Orbit::circle(center, random.within(1.0..1.3), side * 16.0, 0.19 * step + 0.37 * column as f64)
}

fn over_the_floor(_: usize, random: &mut Random) -> Orbit {
    let center = dvec3(0.0, 0.6, 3.5) + random.in_box(dvec3(3.0, 0.3, 11.0));
    Orbit::circle(center, random.within(0.3..0.8), random.within(9.0..20.0), random.within(0.0..1.0))
}

fn under_the_vault(_: usize, random: &mut Random) -> Orbit {
    let (sin, cos) = random.within(0.05..PI - 0.05).sin_cos();
    let bay = random.within(0.0..BAYS as f64).floor();
    let center = dvec3(cos, sin, 0.0) * random.within(3.0..3.7) + dvec3(0.0, CORNICE_HEIGHT, z_of_bay(bay + 0.5));
    let axes = [DVec3::Z * 1.4, dvec3(-sin, cos, 0.0) * 0.4];
    Orbit { center, axes, period: random.within(14.0..24.0), phase: random.within(0.0..1.0) }
}

fn along_an_aisle(index: usize, random: &mut Random) -> Orbit {
    let side = if index % 4 < 2 { -1.0 } else { 1.0 };
    let center = dvec3(side * (HALF_WIDTH - 1.3), 3.1, 0.0) + random.in_box(dvec3(0.3, 2.2, HALF_LENGTH - 1.5));
    let axes = [DVec3::Z * 0.9, DVec3::Y * 0.4];
    Orbit { center, axes, period: random.within(10.0..20.0), phase: random.within(0.0..1.0) }
}

/// Two upright haloes: one close round the rings, and one on the wall behind them.
fn round_the_armillary(index: usize, _: &mut Random) -> Orbit {
    let (center, radius, period) = match index % 2 {
        0 => (ARMILLARY + DVec3::Z * 0.9, 2.8, 60.0),
        _ => (ARMILLARY.with_z(1.2 - HALF_LENGTH) + DVec3::Y * 0.4, 3.2, -60.0),
    };
    Orbit {
        center,
        axes: [DVec3::X * radius, DVec3::Y * radius],
        period,
        phase: index as f64 / LAMP_GROUPS[4].count as f64,
    }
}
