//! G-buffer layouts and normal encodings.

use std::f64::consts::PI;

use tilelight::{
    config::Brdf,
    glam::{DVec3, Vec3, vec3},
    scene::{Instance, Light, Material, Mesh, builtin},
};

use crate::{caster::Caster, scenes::*, support::*};

#[test]
fn every_layout_and_encoding_matches_the_caster() {
    let (stage, mut rig) = (with(yard(), add_boards), Rig::new(SIZE));
    let caster = Caster::new(&stage).brdf(Brdf::BlinnPhong);
    let (reference, interior) = (caster.render(SIZE), caster.interior(SIZE));
    let variants = [
        "gbuffer=fat",
        "gbuffer=fat lights=stencil normals=oct10",
        "gbuffer=fat technique=hybrid",
        "gbuffer=palette",
        "gbuffer=palette lights=volumes normals=oct16",
        "gbuffer=palette technique=hybrid normals=spheremap",
        "normals=xyz8",
        "normals=xyz16f",
        "technique=prepass normals=oct10",
        "technique=prepass normals=xyz16f",
    ];
    assert_all(variants.map(|options| {
        check_close(options, &rig.render(&stage, &format!("{options} brdf=blinn-phong")), &reference, &interior, 0.02)
    }));
}

#[test]
fn each_normal_encoding_keeps_its_worst_angle() {
    const SIDE: usize = 256;
    const COUNT: usize = SIDE * SIDE;
    // One quad a pixel, with normals on a Fibonacci spiral from facing the eye to facing away.
    let normal = |index: usize| {
        let z = 1.0 - (2 * index + 1) as f64 / COUNT as f64;
        let (sin, cos) = (index as f64 * PI * (3.0 - 5f64.sqrt())).sin_cos();
        (DVec3::new(cos, sin, 0.0) * (1.0 - z * z).sqrt()).with_z(z)
    };
    let (quad, mut mesh) = (builtin::quad(), Mesh::default());
    for index in 0..COUNT {
        mesh.indices.extend(quad.indices.iter().map(|corner| corner + 4 * index as u32));
        mesh.positions.extend(quad.positions.iter().map(|&at| cell(index, SIDE).transform_point3(at.into()).as_vec3()));
        mesh.normals.extend([normal(index).as_vec3(); 4]);
    }
    let mut stage = easel();
    stage.object(mesh, Material::default(), at(DVec3::ZERO, 1.0));

    // Degrees, over the half that faces the eye and over all. Each is half the diagonal of the encoding's largest cell.
    // The 16 bits of a vertex normal add up to 0.0015, which only oct16 is fine enough to show.
    let bounds = [
        ("oct10", 0.24, 0.24),
        ("oct12", 0.06, 0.06),
        ("oct16", 0.0052, 0.0052),
        ("xyz8", 0.39, 0.39),
        ("xyz16f", 0.04, 0.04),
        ("spheremap", 0.23, 6.1),
    ];
    let mut rig = Rig::new([SIDE as u32; 2]);
    assert_all(bounds.map(|(encoding, facing_bound, bound)| {
        let shown = rig.render(&stage, &format!("normals={encoding} show=normals"));
        let degrees = |index: usize| (2.0 * shown.pixels[index] - 1.0).normalize().distance(normal(index)).to_degrees();
        let [facing, all] = [COUNT / 2, COUNT].map(|end| (0..end).map(degrees).fold(0.0, f64::max));
        let line = format!("normal error | `{encoding}` | {facing:.4}° | {all:.4}° |");
        println!("{line}");
        if facing <= facing_bound && all <= bound && all > bound / 4.0 { Ok(()) } else { Err(line) }
    }));
}

/// A grid of `side` × `side` objects, each with a material of its own that is unlike the one 256 before it.
fn swatches(stage: &mut Stage, side: usize) {
    let quad = stage.put(builtin::quad());
    for index in 0..side * side {
        let metallic = (index / 256 % 2) as f32;
        let material = stage.put(Material::new(vec3(0.8, 0.5, 0.3), metallic, 0.4 + 0.6 * spread(index).x as f32));
        stage.put(Instance::new(quad, material, cell(index, side)));
    }
}

fn sunlit_easel() -> Stage {
    with(easel(), |stage| stage.lights([Light::directional(vec3(0.2, -0.1, -1.0), Vec3::splat(2.0))]))
}

#[track_caller]
fn assert_every_pixel(name: &str, rig: &mut Rig, stage: &Stage) {
    let ours = rig.frame(stage);
    let reference = Caster::new(stage).render(ours.size);
    let worst = ours.worst_error(&reference, &Mask::all(ours.size)) / reference.mean().max_element();
    assert_all([check_at_most(name, worst, 0.05, [&ours, &reference])]);
}

#[test]
fn the_palette_widens_past_256_materials_and_objects() {
    let mut rig = Rig::new([48, 48]);
    rig.configure("gbuffer=palette normals=oct12");
    let bits = [16, 24].map(|side| {
        let stage = with(sunlit_easel(), |stage| swatches(stage, side));
        assert_every_pixel(&format!("palette of {side} squared"), &mut rig, &stage);
        rig.plan().render_passes[0].color_bits_per_pixel
    });
    assert!(bits[0] < bits[1], "256 entries fit the narrow palette: {bits:?}");
}

#[test]
fn the_material_table_is_edited_between_frames() {
    let (mut stage, mut rig) = (with(sunlit_easel(), |stage| swatches(stage, 4)), Rig::new([48, 48]));
    let before = rig.render(&stage, "gbuffer=palette normals=oct12");
    let (edited, _) = stage.iter::<Material>().nth(5).unwrap();
    stage.update(edited, |material| (material.metallic, material.roughness) = (1.0, 0.45)).unwrap();
    assert_every_pixel("edited palette", &mut rig, &stage);
    let changed = rig.frame(&stage).difference(&before).select(|change| change != DVec3::ZERO);
    assert_eq!(changed.count(), 12 * 12, "exactly one swatch changes");
}
