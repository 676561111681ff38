//! Cameras and their projections.

use std::ops::Range;

use glam::{DMat3, DMat4, DQuat, DVec2, DVec3, DVec4, Mat4};

use super::{Bounds, Scene, sealed::Checked};
use crate::{Result, error::ensure};

/// A point of view. It looks along its own -Z with +Y up.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The name by which a user can choose it.
    pub name: String,
    /// The name of the file's node that carries it, which is the name that a modelling program shows. May be empty.
    pub node_name: String,
    /// Where it is.
    pub position: DVec3,
    /// Turns view space into world space.
    pub rotation: DQuat,
    /// How view space maps to the picture.
    pub projection: Projection,
}

/// How view space maps to the picture. The width follows from the target's shape.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// A pinhole camera.
    Perspective {
        /// The vertical field of view, in radians.
        yfov: f64,
        /// The distance to the near plane, above 0.
        near: f64,
        /// The distance to the far plane; may be infinite.
        far: f64,
    },
    /// A camera whose rays are parallel.
    Orthographic {
        /// Half the height of the view.
        half_height: f64,
        /// The distance to the near plane.
        near: f64,
        /// The distance to the far plane.
        far: f64,
    },
    /// The host's own matrix from view space to Vulkan's clip space (Y down, depth 0 to 1): perspective or
    /// orthographic, centred or not, reversed or not. Its planes are kept; the depth buffer is always reversed.
    Matrix(Mat4),
}

impl Camera {
    pub(crate) const DEFAULT_YFOV: f64 = 50.0_f64.to_radians();

    /// A camera at `position`, turned by `rotation`.
    pub fn new(position: DVec3, rotation: DQuat, projection: Projection) -> Self {
        Self { name: String::new(), node_name: String::new(), position, rotation, projection }
    }

    /// A perspective camera at `eye` that faces `target` with +Y up. It has no far plane, and its near plane is
    /// at a thousandth of the way to the target.
    pub fn look_at(eye: DVec3, target: DVec3) -> Self {
        let near = eye.distance(target) / 1000.0;
        let projection = Projection::Perspective { yfov: Self::DEFAULT_YFOV, near, far: f64::INFINITY };
        Self::new(eye, facing(target - eye), projection)
    }

    /// A camera, in front and a little above, that sees all of `bounds` in a picture of width ÷ height `aspect`.
    pub fn framing(bounds: Bounds, aspect: f64) -> Self {
        let radius = if bounds.radius() > 0.0 { bounds.radius() } else { 1.0 };
        let half_angle = ((Self::DEFAULT_YFOV / 2.0).tan() * aspect.min(1.0)).atan();
        let away = DVec3::new(0.3, 0.3, 1.0).normalize() * radius / half_angle.sin();
        Self::look_at(bounds.center() + away, bounds.center())
    }
}

/// The rotation that points -Z along `direction` and keeps +Y as upright as it can.
pub(crate) fn facing(direction: DVec3) -> DQuat {
    let back = -direction.normalize_or(DVec3::NEG_Z);
    let right = DVec3::Y.cross(back).normalize_or(DVec3::X);
    DQuat::from_mat3(&DMat3::from_cols(right, back.cross(right), back))
}

impl Checked for Camera {
    fn check(&self, _: &Scene) -> Result<()> {
        ensure!(self.position.is_finite(), "a camera's position is not finite");
        ensure!((self.rotation.length() - 1.0).abs() < 1e-3, "a camera's rotation is not a unit quaternion");
        match self.projection {
            Projection::Perspective { yfov, .. } => {
                ensure!(yfov > 0.0 && yfov < std::f64::consts::PI, "a camera's field of view must be between 0 and π");
            }
            Projection::Matrix(m) => {
                let skew = [m.x_axis.y, m.x_axis.z, m.x_axis.w, m.y_axis.x, m.y_axis.z, m.y_axis.w];
                let perspective = m.z_axis.w == -1.0 && [m.w_axis.x, m.w_axis.y, m.w_axis.w] == [0.0; 3];
                let orthographic = m.w_axis.w == 1.0 && [m.z_axis.x, m.z_axis.y, m.z_axis.w] == [0.0; 3];
                ensure!(
                    skew == [0.0; 6] && (perspective || orthographic),
                    "a projection matrix must be right-handed perspective or orthographic, with no oblique planes"
                );
            }
            Projection::Orthographic { .. } => {}
        }
        let lens = Lens::new(&self.projection, 1.0);
        ensure!(
            lens.scale.is_finite() && lens.scale.recip().is_finite() && lens.shift.is_finite(),
            "a camera's view has no size"
        );
        ensure!(
            lens.near.is_finite()
                && lens.near < lens.far
                && if lens.perspective { lens.near > 0.0 } else { lens.far.is_finite() },
            "a camera's planes (near {}, far {}) enclose nothing",
            lens.near,
            lens.far
        );
        Ok(())
    }
}

/// Any projection, in one form: NDC = xy · scale ÷ w + shift, where w is the distance along -Z or 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Lens {
    pub scale: DVec2,
    pub shift: DVec2,
    pub near: f64,
    pub far: f64,
    pub perspective: bool,
}

impl Lens {
    pub fn new(projection: &Projection, aspect: f64) -> Self {
        let centred = |half_height, near, far, perspective| {
            let square = Self::square(half_height, near..far, perspective);
            Self { scale: square.scale / DVec2::new(aspect, 1.0), ..square }
        };
        match *projection {
            Projection::Perspective { yfov, near, far } => centred((yfov / 2.0).tan(), near, far, true),
            Projection::Orthographic { half_height, near, far } => centred(half_height, near, far, false),
            Projection::Matrix(matrix) => Self::from_matrix(matrix.as_dmat4()),
        }
    }

    /// A centred square whose half width is `half`, at a distance of 1 if it is perspective.
    pub fn square(half: f64, planes: Range<f64>, perspective: bool) -> Self {
        Self {
            scale: DVec2::new(1.0, -1.0) / half,
            shift: DVec2::ZERO,
            near: planes.start,
            far: planes.end,
            perspective,
        }
    }

    fn from_matrix(m: DMat4) -> Self {
        let perspective = m.z_axis.w != 0.0;
        let distance = |depth: f64| {
            if perspective { (m.w_axis.z / (depth + m.z_axis.z)).abs() } else { (m.w_axis.z - depth) / m.z_axis.z }
        };
        let shift = if perspective { -m.z_axis } else { m.w_axis };
        Self {
            scale: DVec2::new(m.x_axis.x, m.y_axis.y),
            shift: DVec2::new(shift.x, shift.y),
            near: distance(0.0).min(distance(1.0)),
            far: distance(0.0).max(distance(1.0)),
            perspective,
        }
    }

    /// Whether it turns counter-clockwise triangles clockwise.
    pub fn mirrors(&self) -> bool {
        self.scale.x * self.scale.y > 0.0
    }

    /// Reversed depth: 1 at the near plane, 0 at the far one.
    pub fn clip_from_view(&self) -> DMat4 {
        let (x, y) = (DVec4::X * self.scale.x, DVec4::Y * self.scale.y);
        let span = self.far - self.near;
        if self.perspective {
            let slope = self.near / span;
            let z = DVec4::new(-self.shift.x, -self.shift.y, slope, -1.0);
            DMat4::from_cols(x, y, z, DVec4::Z * self.near * (1.0 + slope))
        } else {
            DMat4::from_cols(x, y, DVec4::Z / span, DVec4::new(self.shift.x, self.shift.y, self.far / span, 1.0))
        }
    }

    /// The view-space point at `ndc` and `distance` along -Z.
    pub fn unproject(&self, ndc: DVec2, distance: f64) -> DVec3 {
        ((ndc - self.shift) / self.scale * if self.perspective { distance } else { 1.0 }).extend(-distance)
    }
}
