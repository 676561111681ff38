//! Culls instances against views, and sorts what is left into instanced draws.

use std::ops::Range;

use glam::DVec3;

use super::{
    batch::{Batch, State},
    bvh::Bvh,
    casters::Casters,
    viewpoint::Viewpoint,
};
use crate::{
    Scene,
    scene::{Bounds, CustomTarget, Handle, Instance, Material, Mesh, Probe, Topology},
    shaders::SurfaceKind,
};

/// What culling and sorting need of an instance.
#[derive(Clone, Copy)]
pub struct Object {
    /// The centre of its bounding box in the world.
    pub center: DVec3,
    pub half_size: DVec3,
    state: State,
    /// False for a stand-in, which has a box and nothing in it.
    is_drawn: bool,
    pub casts_shadow: bool,
    pub layers: u32,
    pub probe: Option<Handle<Probe>>,
}

/// A visible instance's state, distance and index packed into one number, which sorts fast. Positive floats sort in
/// the same order as their bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey(u128);

impl SortKey {
    fn new(State { material, mesh, mirrored }: State, distance: f32, index: u32) -> Self {
        let parts = [material, mesh << 1 | u32::from(mirrored), distance.to_bits(), index];
        Self(parts.into_iter().fold(0, |key, part| key << 32 | u128::from(part)))
    }

    fn state(self) -> State {
        let (material, rest) = ((self.0 >> 96) as u32, (self.0 >> 64) as u32);
        State { material, mesh: rest >> 1, mirrored: rest & 1 == 1 }
    }

    fn distance(self) -> f32 {
        f32::from_bits((self.0 >> 32) as u32)
    }

    fn index(self) -> u32 {
        self.0 as u32
    }
}

#[derive(Default)]
pub struct Objects {
    /// The box around every object.
    pub bounds: Bounds,
    /// The box around the objects that changed since the last frame, both where they were and where they are.
    pub moved: Bounds,
    pub batches: Vec<Batch>,
    /// The indices of the instances of every batch.
    pub listed: Vec<u32>,
    /// By instance index; `None` where there is nothing to draw.
    objects: Vec<Option<Object>>,
    bvh: Bvh,
    casters: Casters,
    mesh_bounds: Vec<Bounds>,
    /// By material index: its `SURFACE_` constant, or `None` if the opaque passes do not draw it.
    surfaces: Vec<Option<SurfaceKind>>,
    /// By material index: whether the transparent pass draws it. Some glass is drawn by both kinds of pass.
    is_blended: Vec<bool>,
    /// The revisions last seen of meshes, instances and materials.
    seen: [u64; 3],
    visible: Vec<SortKey>,
}

impl Object {
    fn new(scene: &Scene, instance: &Instance, mesh_bounds: &[Bounds]) -> Option<Self> {
        let Instance { mesh, material, world_from_object, casts_shadow, layers, probe } = *instance;
        let bounds = mesh_bounds[mesh.index() as usize].transformed(&world_from_object);
        let mirrored = world_from_object.matrix3.determinant() < 0.0;
        let state = State { material: material.index(), mesh: mesh.index(), mirrored };
        let (center, half_size) = (bounds.center(), bounds.half_size());
        let is_drawn = scene.meshes[mesh].topology != Topology::StandIn;
        (!bounds.is_empty()).then_some(Self { center, half_size, state, is_drawn, casts_shadow, layers, probe })
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.center, self.half_size)
    }

    /// What it must share with other casters to be drawn with them, if it casts a shadow. Shadow maps read nothing of a
    /// material that cannot discard, so all those count as one.
    fn caster_state(&self, surfaces: &[Option<SurfaceKind>]) -> Option<State> {
        let surface = surfaces[self.state.material as usize].filter(|_| self.casts_shadow && self.is_drawn)?;
        Some(if surface == SurfaceKind::Opaque { State { material: u32::MAX, ..self.state } } else { self.state })
    }
}

fn union<'a>(objects: impl Iterator<Item = &'a Option<Object>>) -> Bounds {
    objects.flatten().map(Object::bounds).fold(Bounds::EMPTY, Bounds::union)
}

/// Sorting by the far end puts a floor or a wall after the objects that stand in front of it.
fn far_end(span: Range<f64>) -> f64 {
    span.end.max(0.0)
}

impl Objects {
    /// Forgets the last frame's batches, and catches up with the scene.
    pub fn start_frame(&mut self, scene: &Scene) {
        self.batches.clear();
        self.listed.clear();
        self.moved = Bounds::EMPTY;
        let now = [scene.meshes.revision(), scene.instances.revision(), scene.materials.revision()];
        let [meshes, instances, materials] = std::mem::replace(&mut self.seen, now);

        let has_new_surfaces = self.update_materials(scene, materials);
        if [meshes, instances] != now[..2] {
            self.update_objects(scene, meshes, instances);
        }
        if has_new_surfaces || self.casters.has_many_empty_groups() {
            self.casters.clear();
            for (index, object) in self.objects.iter().enumerate() {
                self.casters.set(index, object.and_then(|object| object.caster_state(&self.surfaces)));
            }
        }
    }

    /// Catches up with the materials that changed after a revision. Returns whether any has another kind of surface.
    fn update_materials(&mut self, scene: &Scene, revision: u64) -> bool {
        self.surfaces.resize(scene.materials.slots().len(), None);
        self.is_blended.resize(self.surfaces.len(), false);
        let mut has_new_surfaces = false;
        for (index, slot) in scene.materials.changed_since(revision) {
            let surface = slot.item.as_ref().filter(|material| material.is_opaque()).map(Material::surface);
            has_new_surfaces |= std::mem::replace(&mut self.surfaces[index], surface) != surface;
            self.is_blended[index] = slot.item.as_ref().is_some_and(Material::is_blended);
        }
        has_new_surfaces
    }

    /// Catches up with the meshes and the instances that changed after these revisions.
    fn update_objects(&mut self, scene: &Scene, meshes: u64, instances: u64) {
        self.mesh_bounds.resize(scene.meshes.slots().len(), Bounds::EMPTY);
        for (index, slot) in scene.meshes.changed_since(meshes) {
            let takes_room = |mesh: &&Mesh| mesh.index_count() > 0 || mesh.topology == Topology::StandIn;
            self.mesh_bounds[index] = slot.item.as_ref().filter(takes_room).map_or(Bounds::EMPTY, Mesh::bounds);
        }
        self.objects.resize(scene.instances.slots().len(), None);
        // Any instance may use a mesh that changed.
        let since = if meshes == scene.meshes.revision() { instances } else { 0 };
        for (index, slot) in scene.instances.changed_since(since) {
            let object = slot.item.as_ref().and_then(|instance| Object::new(scene, instance, &self.mesh_bounds));
            let before = std::mem::replace(&mut self.objects[index], object);
            let placed = |object: Option<Object>| object.map(|object| (object.center, object.half_size, object.state));
            if placed(object) != placed(before) {
                self.bvh.set(index as u32, placed(object));
            }
            // Most changes are moves, which leave a caster in its group.
            let grouped_by = |object: Option<Object>| object.map(|it| (it.state, it.casts_shadow, it.is_drawn));
            if grouped_by(object) != grouped_by(before) {
                self.casters.set(index, object.and_then(|object| object.caster_state(&self.surfaces)));
            }
            let is_reshaped = |object: Object| scene.meshes.slots()[object.state.mesh as usize].revision > meshes;
            // Before the first frame nothing was anywhere, so nothing has moved.
            if instances > 0 && (slot.revision > instances || object.is_some_and(is_reshaped)) {
                self.moved = self.moved.union(union([&before, &object].into_iter()));
            }
        }
        self.bounds = self.bvh.refit();
    }

    pub fn iter(&self) -> impl Iterator<Item = &Object> {
        self.objects.iter().flatten()
    }

    /// Batches the unblended objects in view from near to far. Materials that may discard come last, since they hinder
    /// early depth tests.
    pub fn batch_opaque(&mut self, eyes: &[Viewpoint], wanted: impl Fn(&Object) -> bool) -> Range<usize> {
        self.cull(eyes, false, wanted, far_end);
        self.visible.sort_unstable();
        let range = self.batch_visible();
        self.order_batches(range)
    }

    /// Batches the objects that cast a shadow in a map, in the order of [`batch_opaque`](Self::batch_opaque). Within a
    /// batch they are only roughly from near to far, and the material may be that of the first alone.
    pub fn batch_casters(&mut self, viewpoint: &Viewpoint) -> Range<usize> {
        // A lamp lights nothing that is farther from it than its far plane, even in the corners of its map.
        let reach = if viewpoint.lens.perspective { viewpoint.lens.far } else { f64::INFINITY };
        self.bvh.cull(viewpoint, &viewpoint.frustum().within(reach), |entry, _| self.casters.add(entry.index));
        let first = self.batches.len();
        for instances in self.casters.list(&mut self.listed) {
            let leader = self.objects[self.listed[instances.start as usize] as usize].as_ref();
            let &Object { center, half_size, state, .. } = leader.expect("it was just culled");
            self.batches.push(Batch {
                state,
                instances,
                distance: far_end(viewpoint.span_of(center, half_size)) as f32,
            });
        }
        self.order_batches(first..self.batches.len())
    }

    fn order_batches(&mut self, range: Range<usize>) -> Range<usize> {
        let discards = |batch: &Batch| self.surfaces[batch.state.material as usize] != Some(SurfaceKind::Opaque);
        self.batches[range.clone()]
            .sort_unstable_by(|a, b| discards(a).cmp(&discards(b)).then(a.distance.total_cmp(&b.distance)));
        range
    }

    /// Batches the blended objects in view from far to near.
    pub fn batch_blended(&mut self, eyes: &[Viewpoint]) -> Range<usize> {
        self.cull(eyes, true, |_| true, |span| span.start.midpoint(span.end));
        self.visible.sort_unstable_by(|a, b| b.distance().total_cmp(&a.distance()).then(a.index().cmp(&b.index())));
        self.batch_visible()
    }

    /// Batches the instances of `batches` that touch a sphere. With no sphere, returns `batches` unchanged.
    pub fn batch_touching(&mut self, batches: Range<usize>, sphere: Option<(DVec3, f64)>) -> Range<usize> {
        let Some((center, radius)) = sphere else { return batches };
        self.visible.clear();
        for Batch { state, instances, distance } in &self.batches[batches] {
            let touched = |index: &&u32| {
                self.objects[**index as usize].is_some_and(|it| it.bounds().distance_to(center) <= radius)
            };
            let listed = self.listed[instances.start as usize..instances.end as usize].iter().filter(touched);
            self.visible.extend(listed.map(|&index| SortKey::new(*state, *distance, index)));
        }
        self.batch_visible()
    }

    /// The box around every object that may show `target`.
    pub fn bounds_of(&self, scene: &Scene, target: CustomTarget) -> Bounds {
        let shows = |handle, instance: &Instance| match target {
            CustomTarget::Instance(wanted) => handle == wanted,
            CustomTarget::Material(wanted) => {
                let masked = scene.materials[instance.material].mask.is_some_and(|mask| mask.other == wanted);
                instance.material == wanted || masked || !scene.meshes[instance.mesh].materials.is_empty()
            }
        };
        let showing = scene.instances.iter().filter(|(handle, instance)| shows(*handle, instance));
        union(showing.map(|(handle, _)| &self.objects[handle.index() as usize]))
    }

    /// Lists what any of the eyes sees, with its distance from the first.
    fn cull(
        &mut self,
        eyes: &[Viewpoint],
        blended: bool,
        wanted: impl Fn(&Object) -> bool,
        sort_by: impl Fn(Range<f64>) -> f64,
    ) {
        self.visible.clear();
        let is_drawn =
            |material: usize| if blended { self.is_blended[material] } else { self.surfaces[material].is_some() };
        if !(0..self.surfaces.len()).any(is_drawn) {
            return;
        }
        for eye in eyes {
            self.bvh.cull(eye, &eye.frustum(), |entry, state| {
                let is_wanted = |object: &Object| object.is_drawn && wanted(object);
                if is_drawn(state.material as usize)
                    && self.objects[entry.index as usize].as_ref().is_some_and(is_wanted)
                {
                    let distance = sort_by(eyes[0].span_of(entry.center, entry.half_size)) as f32;
                    self.visible.push(SortKey::new(state, distance, entry.index));
                }
            });
        }
    }

    fn batch_visible(&mut self) -> Range<usize> {
        // What both eyes see was found twice.
        self.visible.dedup();
        let first = self.batches.len();
        for run in self.visible.chunk_by(|a, b| a.state() == b.state()) {
            let start = self.listed.len() as u32;
            self.listed.extend(run.iter().map(|visible| visible.index()));
            self.batches.push(Batch {
                state: run[0].state(),
                instances: start..self.listed.len() as u32,
                distance: run[0].distance(),
            });
        }
        first..self.batches.len()
    }
}

#[cfg(test)]
mod tests {
    use glam::{DAffine3, Vec3};

    use super::*;
    use crate::scene::{AlphaMode, builtin};

    /// The set of instances of each batch in the map of a lamp of reach 10, which looks along -Z from the origin.
    fn casters(objects: &mut Objects, scene: &Scene) -> Vec<Vec<u32>> {
        objects.start_frame(scene);
        let range = objects.batch_casters(&Viewpoint::cone(DVec3::ZERO, DVec3::NEG_Z, 1.0, 0.01..10.0));
        let listed = |batch: &Batch| {
            let mut indices = Vec::from_iter(batch.instances.clone().map(|place| objects.listed[place as usize]));
            indices.sort_unstable();
            indices
        };
        objects.batches[range].iter().map(listed).collect()
    }

    #[test]
    fn casters_share_a_draw_unless_their_meshes_or_what_they_discard_differ() {
        let (mut scene, objects) = (Scene::new(), &mut Objects::default());
        let [cube, quad] = [builtin::cube(), builtin::quad()].map(|mesh| scene.add(mesh).unwrap());
        let [red, green] = [Vec3::X, Vec3::Y].map(|color| scene.add(Material::new(color, 0.0, 1.0)).unwrap());
        let placed = [
            (cube, red, [0.0, 0.0, -3.0]),
            (quad, red, [0.0, 0.0, -6.0]),
            (cube, green, [0.0, 0.0, -8.0]),
            // These are behind the lamp, and in a corner of its map but beyond its reach.
            (cube, red, [0.0, 0.0, 5.0]),
            (cube, red, [8.0, 8.0, -9.0]),
        ];
        let [first, ..] = placed.map(|(mesh, material, place)| {
            scene.add(Instance::new(mesh, material, DAffine3::from_translation(place.into()))).unwrap()
        });
        assert_eq!(casters(objects, &scene), [vec![0, 2], vec![1]]);

        scene.update(red, |material| material.alpha = AlphaMode::Mask(0.5)).unwrap();
        assert_eq!(casters(objects, &scene), [[2], [0], [1]]);
        scene.update(green, |material| material.alpha = AlphaMode::Blend).unwrap();
        assert_eq!(casters(objects, &scene), [[0], [1]]);
        scene.update(first, |instance| instance.mesh = quad).unwrap();
        assert_eq!(casters(objects, &scene), [[0, 1]]);
        scene.update(first, |instance| instance.world_from_object.matrix3.x_axis *= -1.0).unwrap();
        assert_eq!(casters(objects, &scene), [[0], [1]]);
        scene.update(first, |instance| instance.casts_shadow = false).unwrap();
        assert_eq!(casters(objects, &scene), [[1]]);
    }
}
