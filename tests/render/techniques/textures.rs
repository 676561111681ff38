//! Textures, samplers, mipmaps and normal maps.

use tilelight::{
    config::Brdf,
    glam::{Affine2, DAffine3, DVec3, Vec2, Vec3, Vec4, dvec3, vec2, vec3},
    headless::PixelFormat,
    scene::{AlphaMode, Camera, Filter, Light, Material, Texture, TextureFormat, TextureSlot, Wrap, builtin},
};

use crate::{caster::Caster, common::Driver, scenes::*, support::*};

const SIZE: [u32; 2] = [96, 96];

fn texture(
    stage: &mut Stage,
    [width, height]: [u32; 2],
    format: TextureFormat,
    texel: impl Fn(u32, u32) -> Vec4,
) -> TextureSlot {
    let bytes = (0..width * height).flat_map(|index| texel(index % width, index / width).to_array());
    stage.put(Texture::new(width, height, format, bytes.map(|value| (255.0 * value).round() as u8).collect())).into()
}

/// A few texels, each between `low` and 1 and unlike its neighbours.
fn patches(stage: &mut Stage, format: TextureFormat, low: f32) -> TextureSlot {
    texture(stage, [4, 3], format, |x, y| {
        let values = spread((5 * x + 23 * y) as usize).as_vec3();
        (low + (1.0 - low) * values).extend(values.y)
    })
}

fn bumps(stage: &mut Stage) -> TextureSlot {
    let bump = |x: u32, y: u32| (spread((x + 4 * y) as usize).as_vec3() - 0.5).with_z(0.7).normalize();
    texture(stage, [4, 4], TextureFormat::Linear8, |x, y| (0.5 * bump(x, y) + 0.5).extend(1.0))
}

fn lamplit_easel() -> Stage {
    with(easel(), |stage| stage.lights([Light::point(dvec3(1.5, 2.0, 2.0), Vec3::splat(20.0), 9.0)]))
}

#[test]
fn every_texture_of_a_material_is_applied() {
    let mut stage = lamplit_easel();
    let mut material =
        with(Material::new(vec3(0.9, 0.8, 1.0), 0.9, 0.9), |material| material.emissive = Vec3::splat(0.1));
    material.alpha = AlphaMode::Mask(0.3);
    material.base_color_texture = Some(patches(&mut stage, TextureFormat::Srgb8, 0.5));
    material.metallic_roughness_texture = Some(patches(&mut stage, TextureFormat::Linear8, 0.4));
    material.emissive_texture = Some(patches(&mut stage, TextureFormat::Srgb8, 0.0));
    material.normal_texture = Some(bumps(&mut stage));
    // Occlusion darkens ambient light only, and there is none.
    material.occlusion_texture = Some(patches(&mut stage, TextureFormat::Linear8, 0.0));
    stage.object(
        with(builtin::quad(), |mesh| mesh.tangents = vec![Vec4::X + Vec4::W; 4]),
        material,
        at(DVec3::ZERO, 1.0),
    );

    let caster = Caster::new(&stage).brdf(Brdf::BlinnPhong);
    let (reference, interior) = (caster.render(SIZE), caster.interior(SIZE));
    let runs = ["deferred", "forward", "prepass", "hybrid"].map(|technique| (Driver::Lavapipe, technique));
    assert_all(runs.into_iter().chain([(Driver::SwiftShader, "deferred")]).map(|(driver, technique)| {
        let options = format!("technique={technique} brdf=blinn-phong");
        let ours = Rig::on(driver, SIZE, PixelFormat::Radiance).render(&stage, &options);
        check_close(&format!("textures {driver:?} {technique}"), &ours, &reference, &interior, 0.02)
    }));
}

#[test]
fn samplers_transforms_and_coordinate_sets_are_followed() {
    let mut rig = Rig::new(SIZE);
    type Change<'a> = &'a dyn Fn(&mut TextureSlot);
    let changes: [(_, Change); 6] = [
        ("repeat", &|_| {}),
        ("mirror and clamp", &|slot| slot.sampler.wrap = [Wrap::Mirror, Wrap::Clamp]),
        ("clamp and repeat", &|slot| slot.sampler.wrap = [Wrap::Clamp, Wrap::Repeat]),
        ("nearest", &|slot| slot.sampler.magnify = Filter::Nearest),
        ("second set", &|slot| slot.uv_set = 1),
        ("transform", &|slot| {
            slot.transform = Affine2::from_scale_angle_translation(vec2(0.5, 0.8), 0.4, vec2(0.1, -0.3))
        }),
    ];
    assert_all(changes.map(|(name, change)| {
        let mut stage = easel();
        let slot = with(patches(&mut stage, TextureFormat::Linear8, 0.0), change);
        let mesh =
            with(tiled_quad(2.0), |mesh| mesh.uvs[1] = mesh.uvs[0].iter().map(|uv| uv.perp() - Vec2::Y).collect());
        stage.object(
            mesh,
            with(unlit(Vec3::ONE), |material| material.base_color_texture = Some(slot)),
            at(DVec3::ZERO, 1.0),
        );
        check_close(name, &rig.frame(&stage), &Caster::new(&stage).render(SIZE), &Mask::all(SIZE), 0.01)
    }));
}

#[test]
fn normal_maps_hold_on_mirrored_and_back_faces_with_and_without_tangents() {
    let build = |with_tangents: bool| {
        let mut stage = lamplit_easel();
        let mut material =
            with(Material::default(), |material| (material.double_sided, material.normal_scale) = (true, 1.5));
        material.normal_texture = Some(bumps(&mut stage));
        let turns = [dvec3(1.0, 1.0, 1.0), dvec3(-1.0, 1.0, 1.0), dvec3(-1.0, 1.0, -1.0), dvec3(1.0, 1.0, 1.0)];
        for (index, turn) in turns.into_iter().enumerate() {
            let (mut mesh, mirrors_uvs) = (builtin::quad(), index == 3);
            if mirrors_uvs {
                mesh.uvs[0].iter_mut().for_each(|uv| uv.x = 1.0 - uv.x);
            }
            if with_tangents {
                mesh.tangents = vec![(Vec4::X + Vec4::W) * if mirrors_uvs { -1.0 } else { 1.0 }; 4];
            }
            stage.object(mesh, material.clone(), cell(index, 2) * DAffine3::from_scale(turn));
        }
        stage
    };
    let (reference, mut rig) = (Caster::new(&build(true)).render(SIZE), Rig::new(SIZE));
    assert_all([true, false].map(|with_tangents| {
        check_close(
            &format!("tangents {with_tangents}"),
            &rig.frame(&build(with_tangents)),
            &reference,
            &Mask::all(SIZE),
            0.02,
        )
    }));
}

#[test]
fn mipmaps_average_light_and_can_be_turned_off() {
    for (driver, size) in [(Driver::Lavapipe, [64, 64]), (Driver::Lavapipe, [50, 22]), (Driver::SwiftShader, [64, 64])]
    {
        let mut rig = Rig::on(driver, SIZE, PixelFormat::Radiance);
        let [filtered, unfiltered] = [Some(Filter::Linear), None].map(|mipmaps| {
            let mut stage = easel();
            let mut checks = texture(&mut stage, size, TextureFormat::Srgb8, |x, y| Vec4::splat(((x + y) % 2) as f32));
            (checks.sampler.mipmaps, checks.sampler.minify) = (mipmaps, Filter::Nearest);
            let material = with(unlit(Vec3::ONE), |material| material.base_color_texture = Some(checks));
            stage.object(tiled_quad(37.3), material, at(DVec3::ZERO, 1.0));
            rig.frame(&stage)
        });
        // A mean of the sRGB bytes would give 0.21.
        assert!(
            filtered.pixels.iter().all(|pixel| (pixel.x - 0.5).abs() < 0.03),
            "{driver:?} {size:?}: {}",
            filtered.mean()
        );
        assert!(unfiltered.pixels.iter().all(|pixel| (pixel.x - 0.5).abs() > 0.49), "{driver:?} {size:?}");
    }
}

#[test]
fn anisotropy_keeps_a_slanted_floor_sharp() {
    let mut stage = Stage::default();
    let stripes = texture(&mut stage, [64, 64], TextureFormat::Linear8, |x, _| Vec4::splat((x / 8 % 2) as f32));
    let material = with(unlit(Vec3::ONE), |material| material.base_color_texture = Some(stripes));
    stage.object(
        tiled_quad(8.0),
        material,
        at(DVec3::ZERO, 12.0) * DAffine3::from_rotation_x(-std::f64::consts::FRAC_PI_2),
    );
    stage.camera(Camera::look_at(dvec3(0.0, 1.0, 12.0), dvec3(0.0, 0.0, 4.0)));
    let caster = Caster::new(&stage).supersampled(6);
    let (reference, interior) = (caster.render(SIZE), caster.interior(SIZE));
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let mut rig = Rig::on(driver, SIZE, PixelFormat::Radiance);
        let [plain, sharp] = ["anisotropy=1", "anisotropy=16"].map(|options| rig.render(&stage, options));
        let share = sharp.error(&reference, &interior) / plain.error(&reference, &interior);
        assert_all([check_at_most(&format!("anisotropy {driver:?}"), share, 0.8, [&sharp, &reference])]);
    }
}
