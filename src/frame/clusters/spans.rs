//! Finds the slices of each tile that a light's sphere reaches, four tiles at a time.
//!
//! At each distance a tile is a rectangle, and the squared gap between it and the sphere's centre is a convex
//! function of that distance. A tangent to it lies below it everywhere, so solving with the tangent in its place
//! can only widen a span. Tangents taken near the two ends make the span all but exact.

use std::ops::Range;

use glam::Vec4;

use super::Grid;

/// A sphere in axes along which the tiles' edges ascend, with the tiles that it may cover.
pub struct Ball {
    center: [f32; 2],
    distance: f32,
    radius: f32,
    columns: Range<u32>,
    rows: Range<u32>,
}

/// A run of a row's clusters that one light reaches.
pub struct Span {
    pub start: u32,
    pub end: u32,
    pub light: u32,
}

/// The sphere's extent along one axis, at a distance of 1.
fn projected(grid: &Grid, center: f32, distance: f32, radius: f32) -> [f32; 2] {
    if !grid.lens.perspective {
        return [center - radius, center + radius];
    }
    let (center, distance) = (center / radius, distance / radius);
    let clearance = distance * distance - 1.0;
    if distance < 1.01 {
        return [f32::NEG_INFINITY, f32::INFINITY];
    }
    let spread = (center * center + clearance).sqrt();
    [(center * distance - spread) / clearance, (center * distance + spread) / clearance]
}

/// Fills `edges` with the tiles' borders at a distance of 1, and `balls` with the spheres.
pub fn prepare(grid: &Grid, spheres: &[Vec4], edges: &mut [Vec<f32>; 2], balls: &mut Vec<Ball>) {
    let (scale, shift) = (grid.lens.scale.as_vec2(), grid.lens.shift.as_vec2());
    for (axis, edges) in edges.iter_mut().enumerate() {
        let edge = |index| (2.0 * index as f32 / grid.tiles_per_uv[axis] - 1.0 - shift[axis]) / scale[axis].abs();
        edges.clear();
        // Four are read at a time.
        edges.extend((0..grid.tiles[axis] + 4).map(edge));
    }
    balls.clear();
    balls.extend(spheres.iter().map(|sphere| {
        let (center, distance) = ([sphere.x * scale.x.signum(), sphere.y * scale.y.signum()], -sphere.z);
        // Covers rounding, here and in the shader.
        let radius = sphere.w * 1.0005 + distance.abs() * 1e-6;
        let [columns, rows] = [0, 1].map(|axis| {
            let tile = |place: f32| (0.5 * (place * scale[axis].abs() + shift[axis]) + 0.5) * grid.tiles_per_uv[axis];
            let [low, high] = projected(grid, center[axis], distance, radius).map(tile);
            low as u32..((high + 1.0) as u32).min(grid.tiles[axis])
        });
        Ball { center, distance, radius, columns, rows }
    }));
}

/// Four tiles against one ball, in units of its radius.
struct Tiles {
    /// Each axis's lower and upper border, less the centre, at the centre's distance.
    borders: [[Vec4; 2]; 2],
    /// How those grow with distance.
    slopes: [[Vec4; 2]; 2],
}

impl Tiles {
    /// Where the tiles' middle rays enter and leave the ball, or else pass it closest, from the centre's distance.
    fn first_guesses(&self) -> [Vec4; 2] {
        let [x, y] = self.borders.map(|[low, high]| 0.5 * (low + high));
        let [u, v] = self.slopes.map(|[low, high]| 0.5 * (low + high));
        let inverse = (u * u + v * v + 1.0).recip();
        let closest = -(x * u + y * v) * inverse;
        let half_chord = (closest * closest + (1.0 - x * x - y * y) * inverse).max(Vec4::ZERO).sqrt();
        [closest - half_chord, closest + half_chord]
    }

    /// The middle and the squared half length of the span, by the tangent at `at`. A negative square is a miss.
    fn solve(&self, at: Vec4) -> (Vec4, Vec4) {
        let (mut gap_squared, mut half_slope) = (Vec4::ZERO, Vec4::ZERO);
        for ([low, high], [low_slope, high_slope]) in self.borders.into_iter().zip(self.slopes) {
            let (below, above) = ((low + low_slope * at).max(Vec4::ZERO), (high + high_slope * at).min(Vec4::ZERO));
            gap_squared += below * below + above * above;
            half_slope += below * low_slope + above * high_slope;
        }
        (-half_slope, half_slope * (half_slope + 2.0 * at) + 1.0 - gap_squared)
    }
}

/// Appends the spans in one row of tiles, in the order of the lights.
pub fn find(grid: &Grid, edges: &[Vec<f32>; 2], balls: &[Ball], row: u32, spans: &mut Vec<Span>) {
    let perspective = f32::from(u8::from(grid.lens.perspective));
    let rows = [0, 1].map(|side| Vec4::splat(edges[1][row as usize + side]));
    let (near, far) = (Vec4::splat(grid.near), Vec4::splat(grid.far));
    for (light, ball) in (0..).zip(balls).filter(|(_, ball)| ball.rows.contains(&row)) {
        let (width, per_radius) = (if grid.lens.perspective { ball.distance } else { 1.0 }, ball.radius.recip());
        let borders = |edges: [Vec4; 2], center: f32| edges.map(|edge| (edge * width - center) * per_radius);
        let (row_borders, row_slopes) = (borders(rows, ball.center[1]), rows.map(|edge| edge * perspective));

        for first in ball.columns.clone().step_by(4) {
            let columns = [0, 1].map(|side| Vec4::from_slice(&edges[0][first as usize + side..]));
            let slopes = [columns.map(|edge| edge * perspective), row_slopes];
            let tiles = Tiles { borders: [borders(columns, ball.center[0]), row_borders], slopes };
            let [(entry, entry_square), (exit, exit_square)] = tiles.first_guesses().map(|guess| tiles.solve(guess));
            let from = ((entry - entry_square.max(Vec4::ZERO).sqrt()) * ball.radius + ball.distance).max(near);
            let to = ((exit + exit_square.max(Vec4::ZERO).sqrt()) * ball.radius + ball.distance).min(far);

            let hit = entry_square.min(exit_square).cmpge(Vec4::ZERO) & from.cmple(to);
            let mut lanes = hit.bitmask() & ((1 << (ball.columns.end - first).min(4)) - 1);
            let (from, to) = (grid.slices_at(from), grid.slices_at(to));
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize & 3;
                let tile = (first + lane as u32) * grid.slices;
                spans.push(Span { start: tile + from[lane], end: tile + to[lane] + 1, light });
                lanes &= lanes - 1;
            }
        }
    }
}
