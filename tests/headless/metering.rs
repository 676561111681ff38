//! Automatic exposure.

use tilelight::{
    Scene,
    glam::Vec3,
    headless::{PixelFormat, Still},
    scene::{Light, Material, builtin},
};

use crate::{
    common::{self, Driver},
    scenes::{card, config, offscreen, sunlit_card, unlit},
};

#[test]
fn any_strength_of_light_gives_the_same_picture() {
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let gpu = common::gpu(driver);
        let mut offscreen = offscreen(&gpu, "");
        for lux in [1e-15, 1e-6, 0.01, 1.0, 5e3, 1e9, 1e20] {
            // The black around a small card must not brighten it.
            for half_size in [2.0, 0.1] {
                let scene = sunlit_card(lux, half_size);
                let picture = offscreen.still(&scene, &Still::new([33, 33], PixelFormat::Srgb8)).unwrap();
                let centre = picture.srgb8().unwrap()[4 * (33 * 33 / 2)];
                assert!((148..=158).contains(&centre), "{driver:?}: {lux} lux gives the byte {centre}");

                let picture = offscreen.still(&scene, &Still::new([33, 33], PixelFormat::Radiance)).unwrap();
                // Lambert's term less what Fresnel reflects, and GGX at roughness 1 seen head on.
                let expected = lux * (0.5 * 0.96 + 0.04 / 4.0) / std::f32::consts::PI;
                let ratio = picture.radiance().unwrap()[33 * 33 / 2].x / expected;
                assert!((ratio - 1.0).abs() < 0.02, "{driver:?}: {lux} lux gives {ratio} of the radiance");
            }
        }
        common::assert_silent(&gpu);
    }
}

#[test]
fn scenes_with_no_light_of_their_own_are_left_as_authored() {
    let gpu = common::gpu(Driver::Lavapipe);
    let mut offscreen = offscreen(&gpu, "");
    let mut ignores_its_sun = card(unlit(Vec3::splat(0.8)), [0.5; 2]);
    ignores_its_sun.add(Light::directional(Vec3::NEG_Z, Vec3::splat(1e4))).unwrap();
    let in_the_studio = card(Material::new(Vec3::splat(0.3), 0.0, 1.0), [0.5; 2]);
    let (dark, black) = (card(unlit(Vec3::splat(0.05)), [0.5; 2]), sunlit_card(0.0, 0.5));
    for scene in [Scene::new(), black, dark, ignores_its_sun, in_the_studio] {
        assert_eq!(offscreen.meter(&scene).unwrap(), 1.0);
    }

    let mut lamp = Material::new(Vec3::ZERO, 0.0, 1.0);
    lamp.emissive = Vec3::splat(1e6);
    let exposure = offscreen.meter(&card(lamp, [0.5; 2])).unwrap();
    assert!((exposure * 1e6 - 1.0).abs() < 0.02, "{exposure}");
    common::assert_silent(&gpu);
}

#[test]
fn the_way_of_rendering_does_not_change_the_exposure() {
    let gpu = common::gpu(Driver::Lavapipe);
    let scene = builtin::load("cards").unwrap().scene;
    let mut offscreen = offscreen(&gpu, "");
    let exposure = offscreen.meter(&scene).unwrap();
    assert_ne!(exposure, 1.0);
    for options in ["technique=prepass light-buffer=rgba8", "aa=msaa-edge glow=on", "show=normals", "exposure=50"] {
        offscreen.set_config(&config(options)).unwrap();
        assert_eq!(offscreen.meter(&scene).unwrap(), exposure, "{options}");
    }
    common::assert_silent(&gpu);
}
