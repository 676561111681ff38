//! The surfaces that three grids of parallel lines cross, one grid along each axis.
//!
//! Each triangle is rasterized onto the grids, so the work grows with the triangles and needs no tree.

use std::collections::HashSet;

use glam::{DVec2, DVec3};

use crate::scene::{Bounds, Instance, Mesh, Scene, Topology};

/// Lines along each side of a grid.
const SIDE: usize = 40;
/// Where a line runs within its cell. The exact middle would often meet the diagonal of a quad.
const LINE_OFFSET: DVec3 = DVec3::new(0.5031, 0.5013, 0.4979);
/// An instance that is smaller than this many cells each way is too small to be a wall.
const SMALLEST_WALL: f64 = 1.0;
/// The survey stops at this many triangles, which bounds its time. The largest instances come first.
const MOST_TRIANGLES: usize = 8 << 20;
/// It also stops at this many crossings, which bounds its memory.
const MOST_CROSSINGS: usize = 2 << 20;

/// A surface where a line crosses it.
#[derive(Clone, Copy)]
pub struct Crossing {
    /// In cells from the start of the line.
    pub depth: f64,
    /// Whether its front is towards higher coordinates.
    faces_higher: bool,
    pub two_sided: bool,
    pub instance: u32,
}

impl Crossing {
    /// Whether its front is seen from higher coordinates, or else from lower ones.
    pub fn faces(&self, from_higher: bool) -> bool {
        self.faces_higher == from_higher
    }
}

/// What is seen in one direction from a point.
#[derive(Clone, Copy)]
pub struct Sight {
    /// To the surface, or else to the scene's bounds, in the scene's units.
    pub distance: f64,
    pub surface: Option<Crossing>,
}

/// A place where three lines meet.
pub struct GridPoint {
    cell: [usize; 3],
    pub place: DVec3,
    /// What it sees along each axis: first towards lower coordinates, then towards higher.
    pub sights: [[Sight; 2]; 3],
}

pub struct Survey {
    origin: DVec3,
    cell: DVec3,
    /// For each axis and each of its lines, the crossings in order of depth.
    lines: [Vec<Vec<Crossing>>; 3],
    crossings: usize,
}

/// The two axes across the lines of `axis`, in right-handed order.
fn across(axis: usize) -> [usize; 2] {
    [(axis + 1) % 3, (axis + 2) % 3]
}

impl Survey {
    /// The number of grid points.
    pub const POINTS: usize = SIDE * SIDE * SIDE;

    /// `None` if the scene's bounds have no volume.
    pub fn of(scene: &Scene) -> Option<Self> {
        let bounds = scene.bounds();
        let cell = 2.0 * bounds.half_size() / SIDE as f64;
        if !cell.recip().is_finite() {
            return None;
        }
        let lines = std::array::from_fn(|_| vec![Vec::new(); SIDE * SIDE]);
        let mut survey = Self { origin: bounds.min, cell, lines, crossings: 0 };
        let mut triangles_left = MOST_TRIANGLES;
        for (index, instance) in possible_walls(scene, cell) {
            let (mesh, material) = (scene.get(instance.mesh).ok()?, scene.get(instance.material).ok()?);
            if let Some(left) = triangles_left.checked_sub(mesh.indices.len() / 3) {
                triangles_left = left;
                survey.add_instance(index, instance, mesh, material.double_sided);
            }
        }
        // Of two faces in one plane, as on a wall of no thickness, each comes first from its own side.
        let order = |a: &Crossing, b: &Crossing| a.depth.total_cmp(&b.depth).then(a.faces_higher.cmp(&b.faces_higher));
        survey.lines.iter_mut().flatten().for_each(|line| line.sort_unstable_by(order));
        Some(survey)
    }

    fn add_instance(&mut self, index: u32, instance: &Instance, mesh: &Mesh, two_sided: bool) {
        let transform = instance.world_from_object;
        let in_cells =
            |position: &glam::Vec3| (transform.transform_point3(position.as_dvec3()) - self.origin) / self.cell;
        let positions: Vec<_> = mesh.positions.iter().map(in_cells).collect();
        let is_mirrored = transform.matrix3.determinant() < 0.0;
        for triangle in mesh.indices.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
            // The lines from `first` up to `end` pass through the triangle's bounding box.
            let first = (a.min(b).min(c) - LINE_OFFSET + 1.0).as_usizevec3();
            let end = (a.max(b).max(c) - LINE_OFFSET + 1.0).as_usizevec3().min(glam::USizeVec3::splat(SIDE));
            for axis in 0..3 {
                let [u, v] = across(axis);
                if first[u] >= end[u] || first[v] >= end[v] || self.crossings >= MOST_CROSSINGS {
                    continue;
                }
                let flat = [a, b, c].map(|corner| DVec2::new(corner[u] - LINE_OFFSET[u], corner[v] - LINE_OFFSET[v]));
                let area = (flat[1] - flat[0]).perp_dot(flat[2] - flat[0]);
                let faces_higher = (area > 0.0) != is_mirrored;
                for (row, column) in (first[v]..end[v]).flat_map(|row| (first[u]..end[u]).map(move |at| (row, at))) {
                    let [to_a, to_b, to_c] = flat.map(|corner| corner - DVec2::new(column as f64, row as f64));
                    // These are barycentric coordinates. A triangle that is seen edge-on has no finite ones.
                    let weights = DVec3::new(to_b.perp_dot(to_c), to_c.perp_dot(to_a), to_a.perp_dot(to_b)) / area;
                    if weights.is_finite() && weights.min_element() >= 0.0 {
                        let depth = a[axis] + weights.y * (b[axis] - a[axis]) + weights.z * (c[axis] - a[axis]);
                        let crossing = Crossing { depth, faces_higher, two_sided, instance: index };
                        self.lines[axis][row * SIDE + column].push(crossing);
                        self.crossings += 1;
                    }
                }
            }
        }
    }

    pub fn points(&self) -> impl Iterator<Item = GridPoint> {
        (0..Self::POINTS).map(|index| self.point([index % SIDE, index / SIDE % SIDE, index / (SIDE * SIDE)]))
    }

    /// The grid points that `eye` sees in one direction, nearest first.
    pub fn line_of_sight(&self, eye: &GridPoint, axis: usize, side: usize) -> impl Iterator<Item = GridPoint> {
        let steps = (eye.sights[axis][side].distance / self.cell[axis]) as usize;
        (1..=steps).map_while(move |step| {
            let mut cell = eye.cell;
            cell[axis] = if side == 0 { cell[axis].checked_sub(step)? } else { cell[axis] + step };
            (cell[axis] < SIDE).then(|| self.point(cell))
        })
    }

    /// A grid point and the eight around it, across `axis`.
    pub fn neighbours(&self, point: &GridPoint, axis: usize) -> impl Iterator<Item = GridPoint> {
        let [u, v] = across(axis);
        (0..9).map(move |index| {
            let mut cell = point.cell;
            for (side, step) in [(u, index % 3), (v, index / 3)] {
                cell[side] = (cell[side] + step).clamp(1, SIDE) - 1;
            }
            self.point(cell)
        })
    }

    fn point(&self, cell: [usize; 3]) -> GridPoint {
        let place = DVec3::from(cell.map(|index| index as f64)) + LINE_OFFSET;
        let along = |axis: usize| {
            let [u, v] = across(axis);
            let line = &self.lines[axis][cell[v] * SIDE + cell[u]];
            let (lower, higher) = line.split_at(line.partition_point(|crossing| crossing.depth < place[axis]));
            [(lower.last(), 0.0), (higher.first(), SIDE as f64)].map(|(surface, end)| Sight {
                distance: (surface.map_or(end, |it| it.depth) - place[axis]).abs() * self.cell[axis],
                surface: surface.copied(),
            })
        };
        GridPoint { cell, place: self.origin + place * self.cell, sights: [0, 1, 2].map(along) }
    }

    pub fn are_in_one_cell(&self, a: DVec3, b: DVec3) -> bool {
        ((a - self.origin) / self.cell).floor() == ((b - self.origin) / self.cell).floor()
    }

    /// The share of the surfaces' area whose front is seen from outside the scene.
    pub fn exposed_share(&self) -> f64 {
        let (mut exposed, mut all) = (0.0, 0.0);
        for (axis, lines) in self.lines.iter().enumerate() {
            let area = self.cell.element_product() / self.cell[axis];
            for line in lines {
                let ends =
                    [line.first().is_some_and(|it| it.faces(false)), line.last().is_some_and(|it| it.faces(true))];
                exposed += area * ends.into_iter().filter(|&is_front| is_front).count() as f64;
                all += area * line.len() as f64;
            }
        }
        exposed / all
    }

    /// The instances that are the first surface on some line, from either end.
    pub fn exposed_instances(&self) -> HashSet<u32> {
        let ends = self.lines.iter().flatten().flat_map(|line| [line.first(), line.last()]);
        ends.flatten().map(|crossing| crossing.instance).collect()
    }
}

/// The opaque instances that are large enough to matter, with their indices, the largest first.
fn possible_walls(scene: &Scene, cell: DVec3) -> Vec<(u32, &Instance)> {
    let of_meshes: Vec<_> = scene.meshes.slots().iter().map(|slot| slot.item.as_ref().map(Mesh::bounds)).collect();
    let sized = scene.iter::<Instance>().filter_map(|(handle, instance)| {
        let bounds: Bounds = of_meshes[instance.mesh.index() as usize]?.transformed(&instance.world_from_object);
        let cells = (2.0 * bounds.half_size() / cell).max_element();
        let is_opaque = scene.get(instance.material).ok()?.is_opaque();
        let has_triangles = scene.get(instance.mesh).ok()?.topology == Topology::Triangles;
        (is_opaque && has_triangles && cells >= SMALLEST_WALL).then_some((cells, handle.index(), instance))
    });
    let mut walls: Vec<_> = sized.collect();
    walls.sort_by(|a, b| b.0.total_cmp(&a.0));
    walls.into_iter().map(|(_, index, instance)| (index, instance)).collect()
}
