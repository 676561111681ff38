//! World-space triangles in a tree of boxes.

use std::ops::Range;

use tilelight::{
    Scene,
    glam::{DVec3, dvec3},
    scene::{Handle, Instance, Material, Mesh},
};

#[derive(Clone, Copy)]
pub struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
    pub near: f64,
    pub far: f64,
}

pub struct Triangle<'a> {
    pub handle: Handle<Instance>,
    pub instance: &'a Instance,
    pub mesh: &'a Mesh,
    pub material: &'a Material,
    pub vertices: [usize; 3],
    corners: [DVec3; 3],
    /// Of unit length, out of the front. Mirroring does not change which side that is.
    pub normal: DVec3,
}

pub struct Hit<'a> {
    pub triangle: &'a Triangle<'a>,
    pub distance: f64,
    pub weights: DVec3,
    pub is_front: bool,
}

impl Triangle<'_> {
    /// Möller and Trumbore's test.
    fn hit(&self, ray: &Ray) -> Option<Hit<'_>> {
        let [a, b, c] = self.corners;
        let (ab, ac, to_origin) = (b - a, c - a, ray.origin - a);
        let (p, q) = (ray.direction.cross(ac), to_origin.cross(ab));
        let [u, v, distance] = (dvec3(to_origin.dot(p), ray.direction.dot(q), ac.dot(q)) / ab.dot(p)).to_array();
        let weights = dvec3(1.0 - u - v, u, v);
        // The slack keeps a ray from slipping between two triangles along their shared edge.
        let inside = weights.cmpge(DVec3::splat(-1e-9)).all() && (ray.near..ray.far).contains(&distance);
        inside.then(|| Hit { triangle: self, distance, weights, is_front: self.normal.dot(ray.direction) < 0.0 })
    }
}

struct Node {
    min: DVec3,
    max: DVec3,
    triangles: Range<usize>,
    halves: Option<Box<[Node; 2]>>,
}

impl Node {
    const LEAF_SIZE: usize = 4;

    fn new(all: &mut [Triangle], range: Range<usize>) -> Self {
        let own = &mut all[range.clone()];
        let corners = || own.iter().flat_map(|triangle| triangle.corners);
        let (min, max) = (corners().fold(DVec3::INFINITY, DVec3::min), corners().fold(DVec3::NEG_INFINITY, DVec3::max));
        let (axis, slack) = ((max - min).max_position(), 1e-9 * (max - min).max_element());
        let place = |triangle: &Triangle| triangle.corners.iter().map(|corner| corner[axis]).sum::<f64>();
        own.sort_by(|a, b| place(a).total_cmp(&place(b)));
        let middle = range.start.midpoint(range.end);
        let halves = (range.len() > Self::LEAF_SIZE)
            .then(|| Box::new([range.start..middle, middle..range.end].map(|half| Self::new(all, half))));
        Self { min: min - slack, max: max + slack, triangles: range, halves }
    }

    fn is_crossed_by(&self, ray: &Ray) -> bool {
        let (to_min, to_max) = ((self.min - ray.origin) / ray.direction, (self.max - ray.origin) / ray.direction);
        to_min.min(to_max).max_element().max(ray.near) <= to_min.max(to_max).min_element().min(ray.far)
    }
}

pub struct Triangles<'a> {
    all: Vec<Triangle<'a>>,
    root: Node,
}

impl<'a> Triangles<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let mut all = Vec::new();
        for (handle, instance) in scene.iter::<Instance>() {
            let (mesh, material) = (scene.get(instance.mesh).unwrap(), scene.get(instance.material).unwrap());
            let place = instance.world_from_object;
            for indices in mesh.indices.as_chunks::<3>().0 {
                let vertices = indices.map(|index| index as usize);
                let corners @ [a, b, c] = vertices.map(|vertex| place.transform_point3(mesh.positions[vertex].into()));
                let normal = (b - a).cross(c - a).normalize() * place.matrix3.determinant().signum();
                all.push(Triangle { handle, instance, mesh, material, vertices, corners, normal });
            }
        }
        let everything = 0..all.len();
        Self { root: Node::new(&mut all, everything), all }
    }

    /// What `accept` makes of the nearest hit that it takes.
    pub fn nearest<T>(&self, ray: &Ray, accept: impl Fn(&Hit) -> Option<T>) -> Option<T> {
        let mut found = None;
        self.descend(&self.root, &mut { *ray }, &accept, &mut found);
        found
    }

    fn descend<T>(&self, node: &Node, ray: &mut Ray, accept: &impl Fn(&Hit) -> Option<T>, found: &mut Option<T>) {
        if !node.is_crossed_by(ray) {
            return;
        }
        if let Some(halves) = &node.halves {
            return halves.iter().for_each(|half| self.descend(half, ray, accept, found));
        }
        for triangle in &self.all[node.triangles.clone()] {
            if let Some(hit) = triangle.hit(ray)
                && let Some(accepted) = accept(&hit)
            {
                (ray.far, *found) = (hit.distance, Some(accepted));
            }
        }
    }
}
