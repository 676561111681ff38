//! From pixels to rays.

use tilelight::{
    Scene,
    glam::{DVec2, DVec3, dvec3},
    scene::{Camera, Projection},
};

use super::geometry::Ray;

pub struct Eye<'a> {
    camera: &'a Camera,
    size: DVec2,
}

impl<'a> Eye<'a> {
    pub fn new(scene: &'a Scene, size: [u32; 2]) -> Self {
        let camera = scene.get(scene.active_camera().expect("the caster needs a camera")).unwrap();
        Self { camera, size: DVec2::from(size.map(f64::from)) }
    }

    /// The ray through a place in the picture. Its parameter is the distance along the view axis.
    pub fn ray(&self, pixel: DVec2) -> Ray {
        let ndc = 2.0 * pixel / self.size - 1.0;
        let in_half_heights = dvec3(ndc.x * self.size.x / self.size.y, -ndc.y, 0.0);
        let (origin, direction, near, far) = match self.camera.projection {
            Projection::Perspective { yfov, near, far } => {
                (DVec3::ZERO, in_half_heights * (yfov / 2.0).tan() - DVec3::Z, near, far)
            }
            Projection::Orthographic { half_height, near, far } => {
                (in_half_heights * half_height, -DVec3::Z, near, far)
            }
            Projection::Matrix(clip_from_view) => {
                let view_from_clip = clip_from_view.as_dmat4().inverse();
                let at = |depth: f64| {
                    let point = view_from_clip * ndc.extend(depth).extend(1.0);
                    point.truncate() / point.w.abs()
                };
                let direction = (at(0.25) - at(0.75)) / (at(0.75).z - at(0.25).z);
                let (first, last) = (-at(0.0).z, -at(1.0).z);
                (at(0.25) + direction * at(0.25).z, direction, first.min(last), first.max(last))
            }
            other => panic!("the caster does not know {other:?}"),
        };
        let turn = self.camera.rotation;
        Ray { origin: self.camera.position + turn * origin, direction: turn * direction, near, far }
    }
}
