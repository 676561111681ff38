//! Culls a mesh's primitives one by one, as a GPU does after shading their positions. Only counted frames do this.

use glam::{DMat4, Mat3, Vec2, Vec3, Vec4, Vec4Swizzles};

use crate::description::counts::PrimitiveCounts;

/// The rasterizer's state for one draw.
#[derive(Clone, Copy)]
pub struct Rasterizer {
    pub viewport: [u32; 2],
    pub is_multisampled: bool,
    /// Whether triangles that are counter-clockwise on the screen are culled, and whether clockwise ones are.
    pub culls: [bool; 2],
}

/// The primitives of one mesh, over the instances of one draw.
pub struct PrimitiveCuller<'a> {
    positions: &'a [Vec3],
    indices: &'a [u32],
    /// The vertices of one primitive.
    corners: usize,
    rasterizer: Rasterizer,
    /// Whether each vertex, and each primitive, is visible in any instance so far.
    ever_visible: [Vec<bool>; 2],
    pub shaded: PrimitiveCounts,
    pub primitives_in_view: u64,
    pub covered_pixels: f64,
}

/// A bit for each clip plane that the point is beyond.
fn outcode(clip: Vec4) -> u32 {
    clip.xyz().cmpgt(Vec3::splat(clip.w)).bitmask() | clip.xyz().cmplt(Vec3::new(-clip.w, -clip.w, 0.0)).bitmask() << 3
}

fn counts([vertices, primitives]: &[Vec<bool>; 2]) -> PrimitiveCounts {
    let count = |flags: &[bool]| flags.iter().filter(|flag| **flag).count() as u64;
    PrimitiveCounts {
        primitives: primitives.len() as u64,
        visible_primitives: count(primitives),
        vertices: vertices.len() as u64,
        visible_vertices: count(vertices),
        visible_vertices_in_fours: vertices.chunks(4).filter(|it| it.contains(&true)).map(|it| it.len() as u64).sum(),
    }
}

impl<'a> PrimitiveCuller<'a> {
    pub fn new(positions: &'a [Vec3], indices: &'a [u32], corners: usize, rasterizer: Rasterizer) -> Self {
        let ever_visible = [vec![false; positions.len()], vec![false; indices.len() / corners]];
        let (shaded, primitives_in_view, covered_pixels) = Default::default();
        Self { positions, indices, corners, rasterizer, ever_visible, shaded, primitives_in_view, covered_pixels }
    }

    pub fn add_instance(&mut self, clip_from_object: DMat4) {
        let matrix = clip_from_object.as_mat4();
        let clip: Vec<_> = self.positions.iter().map(|position| matrix * position.extend(1.0)).collect();
        let mut visible = self.ever_visible.each_ref().map(|flags| vec![false; flags.len()]);
        for (number, primitive) in self.indices.chunks_exact(self.corners).enumerate() {
            let corner = |at: usize| clip[primitive[at % self.corners] as usize];
            let Some((pixels, covers_a_sample)) = self.rasterize([0, 1, 2].map(corner)) else { continue };
            self.primitives_in_view += 1;
            self.covered_pixels += f64::from(pixels);
            if covers_a_sample {
                for [vertices, primitives] in [&mut visible, &mut self.ever_visible] {
                    primitives[number] = true;
                    primitive.iter().for_each(|&vertex| vertices[vertex as usize] = true);
                }
            }
        }
        self.shaded += counts(&visible);
    }

    /// What must be fetched for all the instances together.
    pub fn fetched(&self) -> PrimitiveCounts {
        counts(&self.ever_visible)
    }

    /// `None` if the primitive is out of view or faces away. Otherwise about how many pixels it covers, and whether
    /// it may cover a sample. A line or a point repeats its corners.
    fn rasterize(&self, clip: [Vec4; 3]) -> Option<(f32, bool)> {
        if clip.into_iter().fold(u32::MAX, |all, corner| all & outcode(corner)) != 0 {
            return None;
        }
        if self.corners < 3 {
            return Some((0.0, true));
        }
        // This determinant's sign is the winding, even for a triangle that reaches behind the eye (Olano and Greer
        // 1997, "Triangle Scan Conversion using 2D Homogeneous Coordinates"). It is positive for clockwise, as y is down.
        let [a, b, c] = clip.map(|corner| corner.xyw());
        let winding = Mat3::from_cols(a, b - a, c - a).determinant();
        if winding == 0.0 || self.rasterizer.culls[usize::from(winding > 0.0)] {
            return None;
        }
        let size = Vec2::from(self.rasterizer.viewport.map(|side| side as f32));
        if clip.iter().any(|corner| corner.w <= 0.0) {
            return Some((size.element_product() / 2.0, true));
        }
        let [a, b, c] = clip.map(|corner| (corner.xy() / corner.w * 0.5 + 0.5) * size);
        let (least, most) = (a.min(b).min(c).max(Vec2::ZERO), a.max(b).max(c).min(size));
        let pixels = ((b - a).perp_dot(c - a).abs() / 2.0).min((most - least).max(Vec2::ZERO).element_product());
        // A triangle whose bounds lie between the pixels' centres is culled before it is binned.
        let holds_a_centre = (least - 0.5).ceil().cmple((most - 0.5).floor()).all();
        Some((pixels, holds_a_centre || self.rasterizer.is_multisampled))
    }
}
