//! What stands on the terrace: one object for each kind of surface.

use glam::{DAffine3, DVec3, Vec3, dvec3, vec3, vec4};

use super::{
    finishes, fluid,
    layout::{FIRE, GLASS, JADE, KNOT, MIRROR, PEARL},
};
use crate::{
    Result,
    scene::{
        AlphaMode, Bounds, CustomTarget, Instance, Material, Mesh, Probe,
        builtin::{
            builder::{BuiltinBuilder, scaled, turned},
            motion::{Orbit, Track},
            shapes,
        },
    },
};

pub(super) fn build(builder: &mut BuiltinBuilder) -> Result<()> {
    plinths(builder)?;
    let sphere = builder.scene.add(shapes::sphere())?;
    let ball = |center, radius| scaled(center, DVec3::splat(radius));

    let hover = Orbit { center: MIRROR, axes: [DVec3::X * 0.1, DVec3::Y * 0.12], period: 6.0, phase: 0.25 };
    let probe = builder.scene.add(Probe::new(MIRROR, Bounds::new(MIRROR - 1.5, MIRROR + 1.5)))?;
    let chrome = builder.material("chrome", Material::new(Vec3::splat(0.92), 1.0, 0.0))?;
    let mirror =
        builder.scene.add(Instance { probe: Some(probe), ..Instance::new(sphere, chrome, ball(MIRROR, 0.9)) })?;
    builder.motion.tracks.extend([Track::Probe(probe, hover), Track::Instance(mirror, hover)]);

    let gold = builder.material("gold", Material::new(vec3(1.0, 0.76, 0.34), 1.0, 0.25))?;
    let ring = (builder.scene.add(shapes::torus(0.03))?, gold);
    builder.spinning(
        ring,
        ball(MIRROR, 1.25) * DAffine3::from_rotation_z(0.45) * DAffine3::from_rotation_x(0.3),
        0.8,
    )?;
    // Quick enough to blur in a sixtieth of a second.
    let ivory = builder.material("ivory", Material::new(vec3(0.9, 0.85, 0.75), 0.0, 0.2))?;
    let moon = builder.place((sphere, ivory), ball(MIRROR, 0.17))?;
    builder.motion.tracks.push(Track::Instance(moon, Orbit::circle(MIRROR + DVec3::Y * 0.5, 1.65, 2.0, 0.1)));

    let pearl = Material { fresnel: Some([0.04, 0.9, 0.1, 1.0]), ..Material::new(vec3(0.03, 0.07, 0.3), 0.0, 0.2) };
    let pearl = builder.material("pearl", pearl)?;
    builder.place((sphere, pearl), ball(PEARL, PEARL.y))?;

    let trefoil = |u: f32| {
        let (round, through) = (shapes::around(2.0 * u), shapes::around(3.0 * u));
        vec3(round.x, round.z, 0.0) * (0.66 + 0.3 * through.z) + Vec3::Z * 0.34 * through.x
    };
    let knot = builder.scene.add(shapes::tube("knot", [192, 24], 0.2, Vec3::Z, trefoil))?;
    let red = builder.material("red paint", Material::new(vec3(0.5, 0.012, 0.02), 0.0, 0.25))?;
    let knot = builder.spinning((knot, red), ball(KNOT, 0.56) * DAffine3::from_rotation_y(-0.45), 0.3)?;
    builder.scene.add(finishes::car_paint(CustomTarget::Instance(knot), KNOT))?;

    let glass = Material {
        base_color: vec4(0.05, 0.3, 0.45, 0.3),
        alpha: AlphaMode::Blend,
        double_sided: true,
        // Above 1, since alpha scales reflections too.
        fresnel: Some([0.3, 0.5, 2.5, 3.3]),
        ..Material::new(Vec3::ONE, 0.0, 0.08)
    };
    let glass = builder.material("glass", glass)?;
    builder.scene.add(Instance { casts_shadow: false, ..Instance::new(sphere, glass, ball(GLASS, 0.7)) })?;
    let cube = builder.scene.add(shapes::cube())?;
    let crystal =
        Material { emissive: vec3(0.05, 0.7, 1.5), glow: 6.0, ..Material::new(vec3(0.4, 0.9, 1.0), 0.0, 0.3) };
    let gem = shapes::lathe("gem", 6, &[[0.0, -1.6], [0.8, -0.3], [0.8, 0.3], [0.0, 1.6]]);
    let crystal = (builder.scene.add(Mesh { normals: Vec::new(), ..gem })?, builder.material("crystal", crystal)?);
    builder.spinning(crystal, ball(GLASS, 0.26), 1.0)?;

    let field = builder.scene.add(fluid::drops(0.0))?;
    let jade =
        builder.material("jade", Material { distance_field: Some(field), ..Material::new(Vec3::ONE, 0.0, 0.22) })?;
    builder.place((cube, jade), ball(JADE, 1.0))?;
    let smoke = builder.scene.add(fluid::smoke(0.0))?;
    builder.motion.tracks.extend([Track::Field(field, fluid::drops), Track::Particles(smoke, fluid::smoke)]);
    Ok(())
}

fn plinths(builder: &mut BuiltinBuilder) -> Result<()> {
    let marble = builder.material("marble", Material::new(vec3(0.82, 0.8, 0.76), 0.0, 0.35))?;
    let drum = [[1.0, 0.0], [1.0, 0.15], [0.8, 0.25], [0.8, 0.8], [0.95, 0.88], [0.95, 1.0], [0.0, 1.0]];
    let plinth = (builder.scene.add(shapes::lathe("plinth", 48, &drum))?, marble);
    for (exhibit, radius, height) in [(MIRROR, 1.3, 0.55), (JADE, 0.75, 0.8), (GLASS, 0.6, 0.8)] {
        builder.place(plinth, scaled(exhibit.with_y(0.0), dvec3(radius, height, radius)))?;
    }

    let iron = builder.material("iron", Material::new(Vec3::splat(0.25), 1.0, 0.5))?;
    let bowl = [[0.4, 0.0], [0.1, 0.2], [0.07, 0.8], [0.4, 0.95], [0.58, 1.2], [0.52, 1.2], [0.0, 1.0]];
    let brazier = (builder.scene.add(shapes::lathe("brazier", 32, &bowl))?, iron);
    builder.place(brazier, turned(FIRE.with_y(0.0), 0.0))?;
    let coals = Material { emissive: vec3(3.0, 0.6, 0.05), glow: 2.0, ..Material::new(Vec3::ZERO, 0.0, 1.0) };
    let coals = (builder.scene.add(shapes::faceted_sphere([16, 8]))?, builder.material("coals", coals)?);
    builder.place(coals, scaled(FIRE - DVec3::Y * 0.07, dvec3(0.42, 0.13, 0.42))).map(drop)
}
