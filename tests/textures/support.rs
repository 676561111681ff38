//! Drawing a texture one texel to a pixel.

use tilelight::{
    Config, Scene,
    embed::Measure,
    glam::{DAffine3, DQuat, DVec3, Vec3, dvec3},
    headless::{Gpu, Offscreen, PixelFormat},
    scene::{AlphaMode, Camera, Filter, Instance, Material, Projection, Texture, TextureFormat, TextureSlot, builtin},
};

use crate::common::{self, Driver};
pub use crate::texture_files::*;

pub const DRIVERS: [Driver; 2] = [Driver::SwiftShader, Driver::Lavapipe];

pub fn linear_from_srgb(byte: f32) -> f32 {
    let value = byte / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// One renderer under validation.
pub struct Easel {
    gpu: Gpu,
    offscreen: Offscreen,
    scene: Scene,
}

impl Easel {
    pub fn new(driver: Driver, options: &[(&str, &str)]) -> Self {
        let mut config = Config::default();
        let plain = [("technique", "forward"), ("exposure", "1"), ("ambient", "none"), ("light-buffer", "rgba16f")];
        plain.iter().chain(options).for_each(|(key, value)| config.set(key, value).unwrap());
        let gpu = common::gpu(driver);
        Self {
            offscreen: Offscreen::new(&gpu, &config, [1; 2], PixelFormat::Radiance).unwrap(),
            gpu,
            scene: Scene::default(),
        }
    }

    /// Adds a quad that fills a picture of `size`, and returns that picture.
    pub fn draw(&mut self, scene: Scene, material: Material, size: [u32; 2]) -> Vec<Vec3> {
        self.scene = scene;
        let scene = &mut self.scene;
        let projection = Projection::Orthographic { half_height: 1.0, near: 1.0, far: 9.0 };
        let camera = scene.add(Camera::new(5.0 * DVec3::Z, DQuat::IDENTITY, projection)).unwrap();
        scene.use_camera(camera).unwrap();
        let place = DAffine3::from_scale(dvec3(f64::from(size[0]) / f64::from(size[1]), 1.0, 1.0));
        let quad = Instance::new(scene.add(builtin::quad()).unwrap(), scene.add(material).unwrap(), place);
        scene.add(quad).unwrap();
        self.offscreen.resize(size, PixelFormat::Radiance).unwrap();
        self.offscreen.frame(scene, Measure::Time).unwrap();
        let picture = self.offscreen.picture().unwrap();
        common::assert_silent(&self.gpu);
        picture.radiance().unwrap().to_vec()
    }

    /// The format that the one texture of the last picture is priced as, and the bytes that the picture reads of it.
    pub fn price(&mut self) -> (String, u64) {
        let textures = self.offscreen.traffic(&self.scene).unwrap().traffic_details.textures;
        common::assert_silent(&self.gpu);
        assert_eq!(textures.len(), 1);
        (textures[0].format.clone(), textures[0].read_bytes)
    }

    /// The texture's linear colours at `size`, from the nearest texel of the nearest level. Blending multiplies them
    /// by their alpha.
    pub fn show(&mut self, texture: &Texture, size: [u32; 2], alpha: AlphaMode) -> Vec<Vec3> {
        let mut scene = Scene::default();
        let mut slot = TextureSlot::from(scene.add(texture.clone()).unwrap());
        (slot.sampler.magnify, slot.sampler.minify) = (Filter::Nearest, Filter::Nearest);
        slot.sampler.mipmaps = Some(Filter::Nearest);
        let mut material = Material::new(Vec3::ONE, 0.0, 1.0);
        (material.unlit, material.alpha, material.base_color_texture) = (true, alpha, Some(slot));
        self.draw(scene, material, size)
    }

    /// Holds the colour and the alpha of the texture, drawn at `size`, to within `steps` of the `expected` bytes.
    #[track_caller]
    pub fn assert_shows(&mut self, what: &str, texture: &Texture, size: [u32; 2], expected: &[[u8; 4]], steps: f32) {
        let is_srgb = texture.rgba().unwrap().0 == TextureFormat::Srgb8;
        let linear = |byte: f32| if is_srgb { linear_from_srgb(byte) } else { byte / 255.0 };
        for mode in [AlphaMode::Opaque, AlphaMode::Blend] {
            let pixels = self.show(texture, size, mode);
            assert_eq!(pixels.len(), expected.len());
            for (index, (pixel, texel)) in pixels.into_iter().zip(expected).enumerate() {
                let bound = |change: f32| {
                    let [red, green, blue, alpha] = texel.map(|byte| (f32::from(byte) + change).clamp(0.0, 255.0));
                    Vec3::from([red, green, blue].map(linear))
                        * if mode == AlphaMode::Blend { alpha / 255.0 } else { 1.0 }
                };
                // The picture is kept in half floats.
                let is_within = pixel.cmpge(bound(-steps) * 0.998).all() && pixel.cmple(bound(steps) * 1.002).all();
                let device = &self.gpu.info().name;
                assert!(
                    is_within,
                    "{what} on {device}, {mode:?}: pixel {index} is {pixel}, not {texel:?} ({})",
                    bound(0.0)
                );
            }
        }
    }
}

/// The device memory that the texture takes.
pub fn device_bytes(driver: Driver, texture: &Texture) -> u64 {
    let dot = Texture::new(1, 1, TextureFormat::Srgb8, vec![0; 4]);
    let [with, without] = [texture, &dot].map(|texture| {
        let mut easel = Easel::new(driver, &[]);
        easel.show(texture, [1; 2], AlphaMode::Opaque);
        easel.offscreen.renderer().memory().texture_bytes
    });
    with - without
}

/// The picture that was encoded into the files of `files/`. Its blue tells the levels apart.
pub fn ramp(level: u32, has_alpha: bool) -> Vec<[u8; 4]> {
    let side = 32 >> level;
    let along = |step: u32| (128 * step + 64) / side;
    let texel = |x, y| [64 + along(x), 64 + along(y), 40 + 32 * level, if has_alpha { 200 - along(y) } else { 255 }];
    (0..side * side).map(|index| texel(index % side, index / side).map(|value| value as u8)).collect()
}
