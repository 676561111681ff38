//! A place to look from, and what can be seen from it.

use std::ops::Range;

use glam::{DAffine3, DMat3, DMat4, DQuat, DVec2, DVec3, Vec3};

use super::frustum::Frustum;
use crate::{
    scene::{Bounds, Lens, facing},
    shaders,
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Viewpoint {
    pub eye: DVec3,
    pub view_from_world: DMat3,
    pub lens: Lens,
}

/// A part of the picture, from 0 to 1 each way.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Area {
    pub min: DVec2,
    pub max: DVec2,
}

impl Area {
    pub const WHOLE: Self = Self { min: DVec2::ZERO, max: DVec2::ONE };
    pub const NONE: Self = Self { min: DVec2::ZERO, max: DVec2::ZERO };
}

/// Splits a position into a high and a low float, whose sum keeps 48 bits of it.
pub fn split(place: DVec3) -> (Vec3, Vec3) {
    (place.as_vec3(), (place - place.as_vec3().as_dvec3()).as_vec3())
}

impl Viewpoint {
    /// The directions of a cube map's faces, in the order of `cube_face` in directions.glsl.
    pub const CUBE_FACES: [DVec3; 6] = [DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y, DVec3::Z, DVec3::NEG_Z];

    pub fn new(eye: DVec3, rotation: DQuat, lens: Lens) -> Self {
        Self { eye, view_from_world: DMat3::from_quat(rotation.normalize().inverse()), lens }
    }

    /// An upright, square perspective whose half angle has this `tangent`.
    pub fn cone(eye: DVec3, direction: DVec3, tangent: f64, planes: Range<f64>) -> Self {
        Self::new(eye, facing(direction), Lens::square(tangent, planes, true))
    }

    /// The viewpoint whose picture is this one's, turned clockwise by a right angle. View space turns with it, so that
    /// its x axis still runs along the picture's rows and no shader need know.
    pub fn turned_clockwise(&self) -> Self {
        let Lens { scale, shift, .. } = self.lens;
        Self {
            eye: self.eye,
            view_from_world: DMat3::from_cols(DVec3::NEG_Y, DVec3::X, DVec3::Z) * self.view_from_world,
            lens: Lens { scale: -DVec2::new(scale.y, scale.x), shift: shift.perp(), ..self.lens },
        }
    }

    pub fn forward(&self) -> DVec3 {
        -self.view_from_world.row(2)
    }

    pub fn in_view(&self, place: DVec3) -> DVec3 {
        self.view_from_world * (place - self.eye)
    }

    pub fn in_world(&self, position: DVec3) -> DVec3 {
        self.view_from_world.transpose() * position + self.eye
    }

    /// The transform from the view space of `other` into this viewpoint's.
    pub fn view_from(&self, other: &Self) -> DMat4 {
        let rotation = self.view_from_world * other.view_from_world.transpose();
        DAffine3::from_mat3_translation(rotation, self.in_view(other.eye)).into()
    }

    pub fn view_from_origin(&self) -> DMat4 {
        self.view_from(&Self { eye: DVec3::ZERO, view_from_world: DMat3::IDENTITY, ..*self })
    }

    /// The distances along the view axis between which a box lies.
    pub fn span_of(&self, center: DVec3, half_size: DVec3) -> Range<f64> {
        let (middle, reach) = (self.forward().dot(center - self.eye), self.forward().abs().dot(half_size));
        middle - reach..middle + reach
    }

    /// The distances along the view axis between which the visible parts of some boxes lie, or `None` if no box is in
    /// view. Each box is a centre and a half size. Unlike [`span_of`](Self::span_of), this stays short for a box that
    /// reaches far beyond the sides of the view.
    pub fn visible_span(&self, boxes: impl IntoIterator<Item = (DVec3, DVec3)>) -> Option<Range<f64>> {
        // The box around the view's cross-section, whose sides move linearly with the distance.
        let world_from_view = self.view_from_world.transpose();
        let [(low, high), (next_low, next_high)] = [0.0, 1.0].map(|distance| {
            let [middle, corner] = [DVec2::ZERO, DVec2::ONE].map(|ndc| self.lens.unproject(ndc, distance));
            let (middle, reach) = (world_from_view * middle, world_from_view.abs() * (corner - middle).abs());
            (middle - reach, middle + reach)
        });
        let visible_part = |(center, half_size): (DVec3, DVec3)| {
            let (offset, whole) = (center - self.eye, self.span_of(center, half_size));
            let (mut near, mut far) = (whole.start.max(self.lens.near), whole.end.min(self.lens.far));
            // The two boxes overlap at the distances where each of six overlaps is positive.
            let overlaps =
                [(high - (offset - half_size), next_high - high), (offset + half_size - low, low - next_low)];
            for (overlap, growth) in overlaps.into_iter().flat_map(|(a, b)| a.to_array().into_iter().zip(b.to_array()))
            {
                if growth > 0.0 {
                    near = near.max(-overlap / growth);
                } else if growth < 0.0 {
                    far = far.min(-overlap / growth);
                } else if overlap < 0.0 {
                    return None;
                }
            }
            // A flat box that faces the view has no depth, and rounding must not lose it.
            (near <= far + 1e-9 * (near.abs() + half_size.max_element())).then_some(near.min(far)..near.max(far))
        };
        boxes.into_iter().filter_map(visible_part).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    }

    /// The depth buffer's value for a point at `distance`.
    pub fn depth_at(&self, distance: f64) -> f32 {
        self.lens.clip_from_view().project_point3(DVec3::NEG_Z * distance).z.clamp(0.0, 1.0) as f32
    }

    /// Whether the lens turns counter-clockwise triangles clockwise.
    pub fn mirrors(&self) -> bool {
        self.lens.mirrors()
    }

    /// The part of the picture that a box may cover.
    pub fn area_of(&self, center: DVec3, half_size: DVec3) -> Area {
        if !self.frustum().touches_box(center, half_size) {
            return Area::NONE;
        }
        if self.span_of(center, half_size).start <= self.lens.near {
            return Area::WHOLE;
        }
        let clip_from_view = self.lens.clip_from_view();
        let corners = Bounds::around(center, half_size).corners();
        let places = corners.map(|corner| {
            (0.5 * clip_from_view.project_point3(self.in_view(corner)).truncate() + 0.5).clamp(DVec2::ZERO, DVec2::ONE)
        });
        Area {
            min: places.into_iter().fold(DVec2::ONE, DVec2::min),
            max: places.into_iter().fold(DVec2::ZERO, DVec2::max),
        }
    }

    /// As [`area_of`](Self::area_of), for a box that may be empty.
    pub fn area_of_bounds(&self, bounds: &Bounds) -> Area {
        if bounds.is_empty() { Area::NONE } else { self.area_of(bounds.center(), bounds.half_size()) }
    }

    pub fn frustum(&self) -> Frustum {
        // The planes are sums of the matrix's rows (Gribb and Hartmann, 2001).
        let clip = self.lens.clip_from_view() * DMat4::from_mat3(self.view_from_world);
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip.row(row));
        // A far plane at infinity has no normal, and lets everything pass.
        let planes = [w + x, w - x, w + y, w - y, w - z, z].map(|plane| plane / plane.truncate().length().max(1e-300));
        Frustum::new(self.eye, planes)
    }

    /// The uniform of a view that has no lights and did not move.
    pub fn uniform(&self) -> shaders::View {
        let (Lens { scale, shift, perspective, .. }, clip) = (self.lens, self.lens.clip_from_view());
        let (per_uv, at_zero) = (2.0 / scale, (-1.0 - shift) / scale);
        let (slope, offset) = (clip.z_axis.z, clip.w_axis.z);
        let distance_from_depth =
            if perspective { [0.0, offset, 1.0, slope] } else { [-1.0 / slope, offset / slope, 0.0, 1.0] };
        let (eye_high, eye_low) = split(self.eye);
        shaders::View {
            clip_from_view: floats(clip),
            view_from_world: floats(DMat4::from_mat3(self.view_from_world)),
            previous_view_from_view: floats(DMat4::IDENTITY),
            previous_clip_from_previous_view: floats(clip),
            world_from_view: DQuat::from_mat3(&self.view_from_world).inverse().as_quat().into(),
            eye_high: eye_high.into(),
            eye_low: eye_low.into(),
            perspective: f32::from(u8::from(perspective)),
            view_from_uv: [per_uv.x, per_uv.y, at_zero.x, at_zero.y].map(|value| value as f32),
            distance_from_depth: distance_from_depth.map(|value| value as f32),
            ..Default::default()
        }
    }
}

pub fn floats(matrix: DMat4) -> [f32; 16] {
    matrix.as_mat4().to_cols_array()
}
