//! An `f64` ray caster, written from the published formulas. It shares no code with the renderer: it reads a
//! [`Scene`] through its public fields and calls none of the library's geometry or shading.
//!
//! It knows punctual lights, both BRDFs, emission, textures without mipmaps, cut-outs, blending and hard shadows.
//! It knows no ambient light, probe, particle or distance field.

mod closed_forms;
mod geometry;
mod rays;
mod shading;
mod surface;
mod texture;

use rayon::prelude::*;
use tilelight::{
    Scene,
    config::Brdf,
    glam::{DVec2, DVec3},
    scene::Light,
};

use self::{
    geometry::{Ray, Triangles},
    rays::Eye,
};
pub use self::{shading::Terms, surface::Surface};
use crate::support::{Image, Mask};

/// Renders reference pictures of one scene through its active camera.
pub struct Caster<'a> {
    scene: &'a Scene,
    triangles: Triangles<'a>,
    lights: Vec<Light>,
    brdf: Brdf,
    shadows: bool,
    samples_a_side: u32,
}

impl<'a> Caster<'a> {
    /// GGX, no shadows, and one ray through the middle of each pixel.
    pub fn new(scene: &'a Scene) -> Self {
        let lights = scene.iter::<Light>().map(|(_, light)| *light).collect();
        Self { scene, triangles: Triangles::new(scene), lights, brdf: Brdf::Ggx, shadows: false, samples_a_side: 1 }
    }

    pub fn brdf(self, brdf: Brdf) -> Self {
        assert_ne!(brdf, Brdf::Auto, "the caster needs the BRDF by name");
        Self { brdf, ..self }
    }

    pub fn with_shadows(self) -> Self {
        Self { shadows: true, ..self }
    }

    /// Averages a regular grid of `side` × `side` rays in each pixel.
    pub fn supersampled(self, side: u32) -> Self {
        Self { samples_a_side: side, ..self }
    }

    /// Linear radiance.
    pub fn render(&self, size: [u32; 2]) -> Image {
        self.render_through(size, |radiance| radiance)
    }

    /// As [`render`](Self::render), with each sample put through `curve` before the mean is taken.
    pub fn render_through(&self, size: [u32; 2], curve: impl Fn(DVec3) -> DVec3 + Sync) -> Image {
        self.cast(size, |ray| curve(self.radiance(ray)))
    }

    /// Any quantity of the nearest surface, and 0 for the background.
    pub fn map(&self, size: [u32; 2], quantity: impl Fn(&Surface) -> DVec3 + Sync) -> Image {
        self.cast(size, |ray| self.nearest(ray).map_or(DVec3::ZERO, |surface| quantity(&surface)))
    }

    /// The pixels away from silhouettes: their middle and corners all see one smooth surface, or all see nothing.
    pub fn interior(&self, size: [u32; 2]) -> Mask {
        let eye = Eye::new(self.scene, size);
        let is_interior = |corner: DVec2| {
            let at = |offset: DVec2| self.nearest(eye.ray(corner + offset));
            let middle = at(DVec2::splat(0.5));
            [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].into_iter().all(|offset| match (&middle, at(offset)) {
                (Some(middle), Some(other)) => middle.continues_into(&other),
                (middle, other) => middle.is_none() && other.is_none(),
            })
        };
        Mask::new(size, each_pixel(size, is_interior))
    }

    /// The light that a surface reflects towards the eye.
    pub fn reflected(&self, surface: &Surface) -> Terms {
        let mut sum = Terms::default();
        for light in &self.lights {
            let Some(arriving) = shading::arriving(light, surface.position) else { continue };
            if surface.unlit || self.shadows && light.casts_shadow && self.is_shadowed(surface, &arriving) {
                continue;
            }
            let terms = shading::reflect(self.brdf, surface, &arriving);
            sum.diffuse += terms.diffuse;
            sum.specular += terms.specular;
        }
        sum
    }

    /// How many lights have the surface within their range and cone, whichever way it faces.
    pub fn lights_reaching(&self, surface: &Surface) -> usize {
        self.lights.iter().filter_map(|light| shading::arriving(light, surface.position)).count()
    }

    fn cast(&self, size: [u32; 2], sample: impl Fn(Ray) -> DVec3 + Sync) -> Image {
        let (eye, side) = (Eye::new(self.scene, size), self.samples_a_side);
        let offset = |index: u32| (DVec2::new((index % side).into(), (index / side).into()) + 0.5) / f64::from(side);
        let mean = |corner: DVec2| {
            (0..side * side).map(|index| sample(eye.ray(corner + offset(index)))).sum::<DVec3>()
                / f64::from(side * side)
        };
        Image::new(size, each_pixel(size, mean))
    }

    fn nearest(&self, ray: Ray) -> Option<Surface> {
        self.triangles.nearest(&ray, |hit| {
            let visible = hit.is_front || hit.triangle.material.double_sided;
            visible.then(|| Surface::at(self.scene, &ray, hit)).flatten()
        })
    }

    fn radiance(&self, ray: Ray) -> DVec3 {
        let Some(surface) = self.nearest(ray) else { return DVec3::ZERO };
        let own = if surface.unlit { surface.color } else { surface.emission + self.reflected(&surface).total() };
        if surface.opacity == 1.0 {
            return own;
        }
        self.radiance(Ray { near: surface.distance * (1.0 + 1e-9), ..ray }).lerp(own, surface.opacity)
    }

    /// Either side of an opaque or cut-out triangle blocks light.
    fn is_shadowed(&self, surface: &Surface, arriving: &shading::Arriving) -> bool {
        let near = 1e-7 * surface.distance.abs();
        let ray = Ray { origin: surface.position, direction: arriving.from, near, far: arriving.distance };
        let blocker = self.triangles.nearest(&ray, |hit| {
            let surface = hit.triangle.instance.casts_shadow.then(|| Surface::at(self.scene, &ray, hit)).flatten();
            surface.filter(|surface| surface.opacity == 1.0)
        });
        blocker.is_some()
    }
}

/// Calls `pixel` with the top left corner of each pixel, in rows from the top.
fn each_pixel<T: Send>([width, height]: [u32; 2], pixel: impl Fn(DVec2) -> T + Sync) -> Vec<T> {
    let corner = |index: u32| DVec2::new((index % width).into(), (index / width).into());
    (0..width * height).into_par_iter().map(|index| pixel(corner(index))).collect()
}
