//! Converting linear colour from a file's primaries to Rec. 709's, in which the renderer works.

use glam::{Mat3, Vec2, Vec3, vec2};

/// The CIE xy chromaticities that define a linear RGB space.
#[derive(Clone, Copy, PartialEq)]
pub struct Primaries {
    pub rgb: [Vec2; 3],
    pub white: Vec2,
}

const D65: Vec2 = vec2(0.3127, 0.329);
const ACES_WHITE: Vec2 = vec2(0.32168, 0.33767);

/// Cone responses from XYZ in the Bradford chromatic adaptation transform (Lam, 1985), column by column.
const CONES_FROM_XYZ: Mat3 =
    Mat3::from_cols_array(&[0.8951, -0.7502, 0.0389, 0.2664, 1.7135, -0.0685, -0.1614, 0.0367, 1.0296]);

impl Primaries {
    pub const REC_709: Self = Self { rgb: [vec2(0.64, 0.33), vec2(0.3, 0.6), vec2(0.15, 0.06)], white: D65 };
    pub const XYZ: Self = Self { rgb: [Vec2::X, Vec2::Y, Vec2::ZERO], white: Vec2::splat(1.0 / 3.0) };

    /// The linear space that an ID of the Color Interop Forum names, as Blender writes it into OpenEXR files.
    pub fn from_interop_id(id: &str) -> Option<Self> {
        let (rgb, white) = match id.trim_end_matches("_scene").trim_end_matches("_display") {
            "lin_rec709" | "data" | "unknown" => return Some(Self::REC_709),
            "lin_ciexyzd65" => return Some(Self::XYZ),
            "lin_ap0" => ([vec2(0.7347, 0.2653), vec2(0.0, 1.0), vec2(0.0001, -0.077)], ACES_WHITE),
            "lin_ap1" => ([vec2(0.713, 0.293), vec2(0.165, 0.83), vec2(0.128, 0.044)], ACES_WHITE),
            "lin_p3d65" => ([vec2(0.68, 0.32), vec2(0.265, 0.69), vec2(0.15, 0.06)], D65),
            "lin_rec2020" => ([vec2(0.708, 0.292), vec2(0.17, 0.797), vec2(0.131, 0.046)], D65),
            "lin_adobergb" => ([vec2(0.64, 0.33), vec2(0.21, 0.71), vec2(0.15, 0.06)], D65),
            _ => return None,
        };
        Some(Self { rgb, white })
    }

    /// The normalized primary matrix of SMPTE RP 177: each primary is scaled so that the three sum to white.
    fn xyz_from_rgb(self) -> Mat3 {
        let [red, green, blue] = self.rgb.map(xyz_of_chromaticity);
        let unscaled = Mat3::from_cols(red, green, blue);
        unscaled * Mat3::from_diagonal(unscaled.inverse() * xyz_of_white(self.white))
    }

    /// Whether they span a colour space. Some writers put zeros for "not known".
    pub fn are_usable(self) -> bool {
        let [red, green, blue] = self.rgb;
        (green - red).perp_dot(blue - red).abs() > 1e-4 && self.white.y > 0.0 && self.to_rec_709().is_finite()
    }

    /// How much red, green and blue each add to luminance.
    pub fn luminance_weights(self) -> Vec3 {
        self.xyz_from_rgb().row(1)
    }

    /// The matrix to Rec. 709. It maps the file's white to D65, except that XYZ values are absolute colours.
    pub fn to_rec_709(self) -> Mat3 {
        let cones = |white| CONES_FROM_XYZ * xyz_of_white(white);
        let gains = if self.rgb == Self::XYZ.rgb { Vec3::ONE } else { cones(D65) / cones(self.white) };
        let adaptation = CONES_FROM_XYZ.inverse() * Mat3::from_diagonal(gains) * CONES_FROM_XYZ;
        Self::REC_709.xyz_from_rgb().inverse() * adaptation * self.xyz_from_rgb()
    }
}

fn xyz_of_chromaticity(xy: Vec2) -> Vec3 {
    xy.extend(1.0 - xy.x - xy.y)
}

/// The colour of this chromaticity whose luminance is 1.
fn xyz_of_white(xy: Vec2) -> Vec3 {
    xyz_of_chromaticity(xy) / xy.y
}
