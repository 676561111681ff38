//! Finds the slices of each tile that a light's sphere reaches, four tiles at a time.
//!
//! A tile is taken as the cone around it, or without perspective as the cylinder. Slices are shells around the eye,
//! so of all the rays in a cone, the one that passes nearest to a sphere's centre enters it first and leaves it last.

use std::ops::Range;

use glam::{Vec2, Vec3, Vec4, vec2};

use super::Grid;

/// A light's bounding sphere, and the tiles that it may cover. Its axes are flipped so that columns, rows and
/// distances all ascend.
struct LightSphere {
    /// In units of its radius.
    center: Vec3,
    distance: f32,
    radius: f32,
    columns: Range<u32>,
    rows: Range<u32>,
    light: u32,
}

/// A run of a row's clusters that one light reaches.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub start: u32,
    pub end: u32,
    pub light: u32,
}

/// The ends of a sphere's projection along one axis, on the plane at a distance of 1.
fn projected(grid: &Grid, center: f32, distance: f32, radius: f32) -> [f32; 2] {
    if !grid.lens.perspective {
        return [center - radius, center + radius];
    }
    let (center, distance) = (center / radius, distance / radius);
    let clearance = distance * distance - 1.0;
    if distance < 1.01 {
        return [f32::NEG_INFINITY, f32::INFINITY];
    }
    let root = (center * center + clearance).sqrt();
    [(center * distance - root) / clearance, (center * distance + root) / clearance]
}

impl LightSphere {
    fn new(grid: &Grid, sphere: Vec4, light: u32) -> Self {
        let (scale, shift) = (grid.lens.scale.as_vec2(), grid.lens.shift.as_vec2());
        let (center, distance) =
            (sphere.truncate() * scale.signum().extend(-1.0), Grid::distance_to(&grid.lens, sphere));
        // The margin covers rounding, both here and in the shader.
        let radius = sphere.w * 1.0005 + distance.abs() * 2e-6;
        let mut tiles = [0..0, 0..0];
        for (axis, tiles) in tiles.iter_mut().enumerate() {
            let tile = |place: f32| (0.5 * (place * scale[axis].abs() + shift[axis]) + 0.5) * grid.tiles_per_uv[axis];
            let [low, high] = projected(grid, center[axis], center.z, radius);
            *tiles = tile(low) as u32..((tile(high) + 1.0) as u32).min(grid.tiles[axis]);
        }
        let [columns, rows] = tiles;
        Self { center: center / radius, distance, radius, columns, rows, light }
    }
}

/// The row with about half of the work above it, judged by a sample of the spheres.
pub fn middle_row(grid: &Grid, spheres: &[Vec4]) -> u32 {
    const SAMPLE: usize = 256;
    let mut covered = [const { (0, 0..0) }; SAMPLE];
    for (covered, &sphere) in covered.iter_mut().zip(spheres.iter().step_by(spheres.len().div_ceil(SAMPLE))) {
        let LightSphere { columns, rows, .. } = LightSphere::new(grid, sphere, 0);
        *covered = (columns.len(), rows);
    }
    let above =
        |row: u32| covered.iter().map(|(width, rows)| width * (rows.start..rows.end.min(row)).len()).sum::<usize>();
    let whole = above(grid.tiles[1]);
    (0..grid.tiles[1]).find(|&row| above(row) + above(row + 1) >= whole).unwrap_or(0)
}

/// The cones around one row's tiles, as a structure of arrays.
#[derive(Default)]
struct Cones {
    /// A cone's unit axis, or a cylinder's position with a z of 0.
    axis: [Vec<f32>; 3],
    /// The sine and cosine of a cone's half angle. A cylinder keeps its radius in `sine`.
    sine: Vec<f32>,
    cosine: Vec<f32>,
}

impl Cones {
    fn surround(&mut self, grid: &Grid, row: u32) {
        let (scale, shift) = (grid.lens.scale.as_vec2().abs(), grid.lens.shift.as_vec2());
        let corner = |x: u32, y: u32| {
            let place = (2.0 * vec2(x as f32, y as f32) / Vec2::from(grid.tiles_per_uv) - 1.0 - shift) / scale;
            if grid.lens.perspective { place.extend(1.0).normalize() } else { place.extend(0.0) }
        };
        let Self { axis: [x, y, z], sine, cosine } = self;
        let mut lists = [x, y, z, sine, cosine];
        lists.iter_mut().for_each(|list| list.clear());
        // Tiles are read four at a time, so three more are added as padding.
        for column in 0..grid.tiles[0] + 3 {
            let corners =
                [corner(column, row), corner(column + 1, row), corner(column, row + 1), corner(column + 1, row + 1)];
            let middle = corners.iter().sum::<Vec3>() / 4.0;
            let axis = if grid.lens.perspective { middle.normalize() } else { middle };
            let chord = corners.iter().fold(0.0, |longest, corner| corner.distance(axis).max(longest));
            let (sine, cosine) = match 1.0 - 0.5 * chord * chord {
                _ if !grid.lens.perspective => (chord, 1.0),
                cosine if cosine > 0.0 => (chord * (0.5 + 0.5 * cosine).sqrt(), cosine),
                // A cone this wide need not hold all that lies between the corners, so it becomes the whole sphere.
                _ => (0.0, -1.0),
            };
            lists.iter_mut().zip([axis.x, axis.y, axis.z, sine, cosine]).for_each(|(list, value)| list.push(value));
        }
    }

    /// For four tiles, how near their rays pass to the sphere's centre, in radii, and how far from the eye that is.
    #[inline]
    fn closest_approach(&self, first: usize, sphere: &LightSphere, perspective: bool) -> (Vec4, Vec4) {
        let four = |list: &[f32]| Vec4::from_slice(&list[first..first + 4]);
        let (x, y, sine) = (four(&self.axis[0]), four(&self.axis[1]), four(&self.sine));
        let (center, distance) = (sphere.center, Vec4::splat(sphere.distance));
        if !perspective {
            let per_radius = sphere.radius.recip();
            let (x, y) = (center.x - x * per_radius, center.y - y * per_radius);
            return (((x * x + y * y).sqrt() - sine * per_radius).max(Vec4::ZERO), distance);
        }
        let (z, cosine) = (four(&self.axis[2]), four(&self.cosine));
        let along = x * center.x + y * center.y + z * center.z;
        let (x, y, z) = (center.x - along * x, center.y - along * y, center.z - along * z);
        let aside = (x * x + y * y + z * z).sqrt();
        let gap = aside * cosine - along * sine;
        let is_outside = gap.cmpgt(Vec4::ZERO);
        (gap.max(Vec4::ZERO), Vec4::select(is_outside, (along * cosine + aside * sine) * sphere.radius, distance))
    }
}

/// The first and last slice that a light reaches in four tiles from `first`, and a bit for each that it does reach.
struct FourTiles {
    from: [u32; 4],
    to: [u32; 4],
    first: u32,
    hits: u32,
    light: u32,
}

#[derive(Default)]
pub struct Spans {
    spheres_in_band: Vec<LightSphere>,
    cones: Cones,
    groups: Vec<FourTiles>,
    /// Only the first `count` spans belong to the current row.
    spans: Vec<Span>,
    count: usize,
}

impl Spans {
    /// Keeps the lights that may touch `rows`.
    pub fn prepare(&mut self, grid: &Grid, spheres: &[Vec4], rows: &Range<u32>) {
        let spheres_in_band = spheres.iter().zip(0..).map(|(&sphere, light)| LightSphere::new(grid, sphere, light));
        self.spheres_in_band.clear();
        self.spheres_in_band
            .extend(spheres_in_band.filter(|sphere| sphere.rows.start < rows.end && rows.start < sphere.rows.end));
    }

    /// The spans of the last row that was searched, in the order of the lights.
    pub fn found(&self) -> &[Span] {
        &self.spans[..self.count]
    }

    pub fn find(&mut self, grid: &Grid, row: u32) {
        self.cones.surround(grid, row);
        let (near, far) = (Vec4::splat(grid.near), Vec4::splat(grid.far));
        self.groups.clear();
        for sphere in self.spheres_in_band.iter().filter(|sphere| sphere.rows.contains(&row)) {
            self.groups.extend((0..sphere.columns.len().div_ceil(4) as u32).map(|index| {
                let first = sphere.columns.start + 4 * index;
                let (gap, middle) = self.cones.closest_approach(first as usize, sphere, grid.lens.perspective);
                let half_chord = (1.0 - gap * gap).max(Vec4::ZERO).sqrt() * sphere.radius;
                let (from, to) = ((middle - half_chord).max(near), (middle + half_chord).min(far));
                let hits = (gap.cmple(Vec4::ONE) & from.cmple(to)).bitmask()
                    & ((1 << (sphere.columns.end - first).min(4)) - 1);
                FourTiles { from: grid.slices_at(from), to: grid.slices_at(to), first, hits, light: sphere.light }
            }));
        }
        self.keep_hits(grid.slices);
    }

    /// Turns each hit into a span. This is a loop of its own so that the processor can overlap the long sums in `find`.
    /// A miss is written too, and then overwritten, since a branch would often be mispredicted.
    fn keep_hits(&mut self, slices: u32) {
        self.spans.resize(self.spans.len().max(4 * self.groups.len()), Span::default());
        let (spans, mut count) = (&mut self.spans[..], 0);
        for &FourTiles { from, to, first, hits, light } in &self.groups {
            for lane in 0..4 {
                let tile = (first + lane as u32) * slices;
                spans[count] = Span { start: tile + from[lane], end: tile + to[lane] + 1, light };
                count += (hits >> lane & 1) as usize;
            }
        }
        self.count = count;
    }
}
