//! The intermediates that `show` writes.

use tilelight::{
    config::Brdf,
    glam::{DVec3, dvec3},
    scene::Material,
};

use super::TECHNIQUES;
use crate::{
    caster::{Caster, Surface},
    scenes::*,
    support::*,
};

#[test]
fn normals_depth_and_albedo_are_the_casters_in_every_technique() {
    let (stage, mut rig) = (yard(), Rig::new(SIZE));
    let (caster, view_from_world) = (Caster::new(&stage), camera(perspective(1.0, 2.0)).rotation.inverse());
    let interior = caster.interior(SIZE);
    let references = [
        ("normals", caster.map(SIZE, |surface| 0.5 * (view_from_world * surface.normal) + 0.5), 0.002),
        ("depth", caster.map(SIZE, |surface| DVec3::splat(surface.distance)), 0.001),
        ("albedo", caster.map(SIZE, |surface| surface.color), 0.01),
    ];
    let mut results = Vec::new();
    for (show, reference, bound) in &references {
        for technique in TECHNIQUES {
            // Data is not exposed.
            let options = format!("show={show} technique={technique} exposure=3");
            results.push(check_close(&options, &rig.render(&stage, &options), reference, &interior, *bound));
        }
    }
    assert_all(results);
}

#[test]
fn diffuse_and_specular_are_the_two_terms_or_the_two_sums() {
    let (stage, mut rig) = (with(yard(), add_boards), Rig::new(SIZE));
    let (ggx, blinn_phong) = (Caster::new(&stage), Caster::new(&stage).brdf(Brdf::BlinnPhong));
    let lit = ggx.map(SIZE, |surface| DVec3::splat(f64::from(surface.unlit))).select(|unlit| unlit.x == 0.0);
    let interior = ggx.interior(SIZE).and(&lit);
    let (diffuse, specular) = (
        ggx.map(SIZE, |surface| ggx.reflected(surface).diffuse),
        ggx.map(SIZE, |surface| ggx.reflected(surface).specular),
    );
    // A sum is what a white surface reflects, without the BRDF's normalization.
    let white = |surface: &Surface, metallic| {
        let terms = blinn_phong
            .reflected(&with(surface.clone(), |white| (white.color, white.metallic) = (DVec3::ONE, metallic)));
        std::f64::consts::PI * terms.total()
    };
    let specular_sum =
        |surface: &Surface| white(surface, 1.0) * 8.0 / ((2.0 / surface.roughness.powi(4) - 2.0).max(1.0) + 8.0);
    let diffuse_sum = |surface: &Surface| {
        let white = with(surface.clone(), |white| (white.color, white.metallic) = (DVec3::ONE, 0.0));
        std::f64::consts::PI * blinn_phong.reflected(&white).diffuse
    };
    let (diffuse_sum, specular_sum) = (ggx.map(SIZE, diffuse_sum), ggx.map(SIZE, specular_sum));
    let runs = [
        ("show=diffuse", &diffuse),
        ("show=specular", &specular),
        ("show=diffuse technique=forward", &diffuse),
        ("show=specular gbuffer=fat lights=volumes", &specular),
        ("show=diffuse technique=prepass", &diffuse_sum),
        ("show=specular technique=hybrid", &specular_sum),
    ];
    assert_all(
        runs.map(|(options, reference)| check_close(options, &rig.render(&stage, options), reference, &interior, 0.02)),
    );
}

#[test]
fn light_count_covers_the_lights_that_reach_and_few_more() {
    let stage = yard_lit_by(swarm(80, [dvec3(-3.0, 0.2, -4.0), dvec3(3.0, 1.5, 2.5)], 0.6, 1.4).chain(lamps()));
    const SIZE: [u32; 2] = [384, 256];
    let caster = Caster::new(&stage);
    let (reaching, interior) =
        (caster.map(SIZE, |at| DVec3::splat(caster.lights_reaching(at) as f64)), caster.interior(SIZE));
    let mut rig = Rig::new(SIZE);
    for options in ["show=light-count", "show=light-count lights=volumes"] {
        let listed = rig.render(&stage, options);
        assert!(
            listed.within(&interior).zip(reaching.within(&interior)).all(|(listed, reaching)| listed.x >= reaching.x)
        );
        assert!(listed.sum(&interior) <= 2.0 * reaching.sum(&interior), "{options}");
    }
}

#[test]
fn overdraw_counts_the_fragments_that_pass_the_depth_test() {
    // One mesh draws its triangles in order: three layers from back to front, and then one that is hidden.
    let quad = tilelight::scene::builtin::quad();
    let mut layers = tilelight::scene::Mesh::default();
    for (index, (half_width, z)) in [(0.75, 0.0), (0.5, 1.0), (0.25, 2.0), (0.5, -1.0)].into_iter().enumerate() {
        layers.indices.extend(quad.indices.iter().map(|corner| corner + 4 * index as u32));
        layers.positions.extend(quad.positions.iter().map(|&corner| (corner * half_width).with_z(z)));
    }
    let mut stage = easel();
    stage.object(layers, Material::default(), at(DVec3::ZERO, 1.0));
    let shown = Rig::new([8, 8]).render(&stage, "show=overdraw");
    assert_eq!([0, 1, 2, 3].map(|x| shown.at(x, 3).x), [0.0, 1.0, 2.0, 3.0]);
}
