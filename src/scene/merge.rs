//! Merging meshes that share textures into one draw.

use std::collections::{HashMap, HashSet};

use glam::{DAffine3, DMat3, DVec3, I64Vec3, Vec2, Vec3, Vec4};

use super::{
    AlphaMode, Bounds, CustomTarget, Handle, Instance, Material, Mesh, Probe, Sampler, Scene, Texture, Topology,
};
use crate::Result;

/// A merged mesh spans at most this many typical objects, so that its `f32` positions keep their detail.
const SPAN_IN_OBJECTS: f64 = 16384.0;
/// A mesh whose repeats add up to more vertices than this is better left to instancing than copied.
const MOST_COPIED_VERTICES: usize = 1 << 20;

/// All that instances must share to be drawn as one.
#[derive(PartialEq, Eq, Hash)]
struct DrawState {
    slots: [Option<SlotState>; 8],
    cutoff: Option<u32>,
    double_sided: bool,
    unlit: bool,
    casts_shadow: bool,
    layers: u32,
    probe: Option<Handle<Probe>>,
    /// A mesh without normals or tangents is shaded another way, so no value can be filled in for them.
    has_normals: bool,
    has_tangents: bool,
    region: I64Vec3,
}

type SlotState = (Handle<Texture>, Sampler, u32, [u32; 6]);

/// An instance that could be merged, with its bounds in the world.
#[derive(Clone, Copy)]
struct Candidate {
    handle: Handle<Instance>,
    instance: Instance,
    bounds: Bounds,
}

impl Scene {
    /// Replaces each set of instances that differ only in shape, place and material factors with one instance,
    /// whose mesh gives each vertex's [material](Mesh::materials). Returns how many fewer instances there are to draw.
    ///
    /// Left as they are: blended, glass, two-material and distance-field surfaces, lines and points, the host's
    /// meshes, the targets of custom passes, and large meshes that are repeated many times. The handles of merged
    /// instances and of meshes that are no longer used go stale. What is merged no longer moves, and is culled whole.
    ///
    /// # Errors
    /// [`Error::InvalidInput`](crate::Error::InvalidInput) if a merged mesh would be too large to index or to hold
    /// in `f32`. That set of instances stays as it was.
    pub fn merge_meshes(&mut self) -> Result<usize> {
        let mut saved = 0;
        for group in self.mergeable_groups().iter().filter(|group| group.len() > 1) {
            let origin = group.iter().map(|candidate| candidate.bounds).fold(Bounds::EMPTY, Bounds::union).center();
            let mut merged = Mesh { name: format!("{} merged", group.len()), ..Mesh::default() };
            for Candidate { instance, .. } in group {
                let placement = DAffine3::from_translation(-origin) * instance.world_from_object;
                append(&mut merged, &self.meshes[instance.mesh], instance.material, &placement);
            }
            let mesh = self.add(merged)?;
            self.add(Instance { mesh, world_from_object: DAffine3::from_translation(origin), ..group[0].instance })?;
            for candidate in group {
                self.remove(candidate.handle)?;
                // This is refused for as long as another instance has the mesh.
                self.remove(candidate.instance.mesh).ok();
            }
            saved += group.len() - 1;
        }
        Ok(saved)
    }

    /// The groups come in the order of their first instances, so that the result is the same on every run.
    fn mergeable_groups(&self) -> Vec<Vec<Candidate>> {
        let candidates = self.mergeable_instances();
        let mut radii: Vec<f64> = candidates.iter().map(|candidate| candidate.bounds.radius()).collect();
        radii.sort_by(f64::total_cmp);
        let (mut groups, mut places) = (Vec::<Vec<Candidate>>::new(), HashMap::new());
        for candidate in &candidates {
            let offset = candidate.bounds.center() - candidates[0].bounds.center();
            let region = (offset / (SPAN_IN_OBJECTS * radii[radii.len() / 2])).round().as_i64vec3();
            let place = *places.entry(self.draw_state(&candidate.instance, region)).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push(*candidate);
        }
        groups
    }

    fn mergeable_instances(&self) -> Vec<Candidate> {
        let (mut targeted_instances, mut targeted_materials) = (HashSet::new(), HashSet::new());
        for (_, pass) in self.custom_passes.iter() {
            match pass.target {
                CustomTarget::Instance(instance) => targeted_instances.insert(instance),
                CustomTarget::Material(material) => targeted_materials.insert(material),
            };
        }
        let mut uses = HashMap::new();
        for (_, instance) in self.instances.iter() {
            uses.entry(instance.mesh).or_insert_with(|| (0, self.meshes[instance.mesh].bounds())).0 += 1;
        }
        let candidate = |(handle, &instance): (Handle<Instance>, &Instance)| {
            let (mesh, material) = (&self.meshes[instance.mesh], &self.materials[instance.material]);
            let (count, bounds): (usize, Bounds) = uses[&instance.mesh];
            let mergeable = !material.is_blended()
                && mesh.topology == Topology::Triangles
                && material.mask.is_none()
                && material.distance_field.is_none()
                && mesh.borrowed.is_none()
                && !mesh.indices.is_empty()
                && (count - 1).saturating_mul(mesh.positions.len()) <= MOST_COPIED_VERTICES
                && !targeted_instances.contains(&handle)
                && !targeted_materials.contains(&instance.material);
            mergeable.then(|| Candidate { handle, instance, bounds: bounds.transformed(&instance.world_from_object) })
        };
        self.instances.iter().filter_map(candidate).collect()
    }

    fn draw_state(&self, instance: &Instance, region: I64Vec3) -> DrawState {
        let (mesh, material) = (&self.meshes[instance.mesh], &self.materials[instance.material]);
        // Adding zero makes -0 and 0 the same.
        let bits = |value: f32| (value + 0.0).to_bits();
        DrawState {
            slots: material.slots().map(|slot| {
                slot.map(|slot| (slot.texture, slot.sampler, slot.uv_set, slot.transform.to_cols_array().map(bits)))
            }),
            cutoff: if let AlphaMode::Mask(cutoff) = material.alpha { Some(bits(cutoff)) } else { None },
            double_sided: material.double_sided,
            unlit: material.unlit,
            casts_shadow: instance.casts_shadow,
            layers: instance.layers,
            probe: instance.probe,
            has_normals: !mesh.normals.is_empty(),
            has_tangents: !mesh.tangents.is_empty(),
            region,
        }
    }
}

fn append(merged: &mut Mesh, mesh: &Mesh, material: Handle<Material>, placement: &DAffine3) {
    let (start, end) = (merged.positions.len(), merged.positions.len() + mesh.positions.len());
    let linear = placement.matrix3;
    let handedness = if linear.determinant() < 0.0 { -1.0 } else { 1.0 };
    // The inverse transpose up to a positive factor, which exists even for a transform that flattens.
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = linear;
    let for_normals = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * handedness;
    let turn = |matrix: DMat3, unit: Vec3| (matrix * DVec3::from(unit)).try_normalize().map_or(unit, |v| v.as_vec3());

    merged
        .positions
        .extend(mesh.positions.iter().map(|&position| placement.transform_point3(position.into()).as_vec3()));
    merged.normals.extend(mesh.normals.iter().map(|&normal| turn(for_normals, normal)));
    merged.tangents.extend(mesh.tangents.iter().map(|t| turn(linear, t.truncate()).extend(t.w * handedness as f32)));
    for &[a, b, c] in mesh.indices.as_chunks().0 {
        // The first corner stays first, since it gives the triangle its material.
        let corners = if handedness < 0.0 { [a, c, b] } else { [a, b, c] };
        merged.indices.extend(corners.map(|corner| corner.wrapping_add(start as u32)));
    }
    for (all, own) in merged.uvs.iter_mut().zip(&mesh.uvs) {
        append_optional(all, own, start..end, Vec2::ZERO);
    }
    append_optional(&mut merged.colors, &mesh.colors, start..end, Vec4::ONE);
    merged.materials.extend(&mesh.materials);
    merged.materials.resize(end, material);
}

/// Appends an optional attribute. Once one mesh has it, the meshes without it are filled with the value `absent`.
fn append_optional<T: Copy>(all: &mut Vec<T>, own: &[T], place: std::ops::Range<usize>, absent: T) {
    if !all.is_empty() || !own.is_empty() {
        all.resize(place.start, absent);
        all.extend(own);
        all.resize(place.end, absent);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{CustomPass, CustomShader, TextureFormat};

    fn slanted_triangle() -> Mesh {
        Mesh {
            normals: vec![Vec3::ONE.normalize(); 3],
            tangents: vec![(Vec3::Y - Vec3::X).normalize().extend(1.0); 3],
            ..Mesh::new(vec![Vec3::X, Vec3::Y, Vec3::Z], vec![0, 1, 2])
        }
    }

    fn place(scene: &mut Scene, mesh: Mesh, material: Material, world: DAffine3) -> Handle<Instance> {
        let instance = Instance::new(scene.add(mesh).unwrap(), scene.add(material).unwrap(), world);
        scene.add(instance).unwrap()
    }

    fn only_instance(scene: &Scene) -> (&Instance, &Mesh) {
        assert_eq!((scene.count::<Instance>(), scene.count::<Mesh>()), (1, 1));
        let (_, instance) = scene.iter::<Instance>().next().unwrap();
        (instance, &scene.meshes[instance.mesh])
    }

    #[test]
    fn each_vertex_keeps_its_material_colour_and_far_away_place() {
        let (mut scene, far) = (Scene::new(), DVec3::new(6e6, 0.001, -3e6));
        let red = Mesh { colors: vec![Vec4::X; 3], ..slanted_triangle() };
        for (mesh, step) in [slanted_triangle(), red, slanted_triangle()].into_iter().zip([0.0, 0.25, 0.5]) {
            let world = DAffine3::from_translation(far + DVec3::X * f64::from(step));
            place(&mut scene, mesh, Material::new(Vec3::ONE, 0.0, step), world);
        }
        assert_eq!(scene.merge_meshes(), Ok(2));
        let (instance, mesh) = only_instance(&scene);
        let world = instance.world_from_object.transform_point3(mesh.positions[4].into());
        assert!(world.distance(far + DVec3::new(0.25, 1.0, 0.0)) < 1e-6);
        assert_eq!([0, 3, 6].map(|vertex| scene.materials[mesh.materials[vertex]].roughness), [0.0, 0.25, 0.5]);
        assert_eq!([0, 3, 6].map(|vertex| mesh.colors[vertex]), [Vec4::ONE, Vec4::X, Vec4::ONE]);
        assert_eq!(scene.merge_meshes(), Ok(0));
    }

    #[test]
    fn mirrored_and_stretched_triangles_still_face_their_normals() {
        let mut scene = Scene::new();
        place(&mut scene, slanted_triangle(), Material::default(), DAffine3::IDENTITY);
        place(&mut scene, slanted_triangle(), Material::default(), DAffine3::from_scale(DVec3::new(-3.0, 1.0, 0.5)));
        assert_eq!(scene.merge_meshes(), Ok(1));
        let (_, mesh) = only_instance(&scene);
        assert_eq!(mesh.indices, [0, 1, 2, 3, 5, 4]);
        let [a, b, c] = [3, 5, 4].map(|vertex| mesh.positions[vertex]);
        assert!((b - a).cross(c - a).normalize().abs_diff_eq(mesh.normals[3], 1e-6));
        assert!(mesh.tangents[3].abs_diff_eq((c - a).normalize().extend(-1.0), 1e-6));
    }

    #[test]
    fn what_cannot_share_a_draw_is_left_alone() {
        let mut scene = Scene::new();
        let texture = scene.add(Texture::new(1, 1, TextureFormat::Srgb8, vec![0; 4])).unwrap();
        let blended = Material { alpha: AlphaMode::Blend, ..Material::default() };
        for material in [
            Material::default(),
            Material { base_color_texture: Some(texture.into()), ..Material::default() },
            Material { double_sided: true, ..Material::default() },
            Material { alpha: AlphaMode::Mask(0.5), ..Material::default() },
            blended.clone(),
            blended,
        ] {
            place(&mut scene, slanted_triangle(), material, DAffine3::IDENTITY);
        }
        let mut plain = |mesh, world| place(&mut scene, mesh, Material::default(), world);
        plain(Mesh { normals: Vec::new(), ..slanted_triangle() }, DAffine3::IDENTITY);
        plain(slanted_triangle(), DAffine3::from_translation(DVec3::splat(1e6)));
        let [shadowless, targeted] = [(); 2].map(|()| plain(slanted_triangle(), DAffine3::IDENTITY));
        scene.update(shadowless, |instance| instance.casts_shadow = false).unwrap();
        let shader = CustomShader { single_sampled: [].into(), multisampled: None };
        scene.add(CustomPass::new("pass", shader, CustomTarget::Instance(targeted))).unwrap();
        assert_eq!(scene.merge_meshes(), Ok(0));
        assert_eq!(scene.count::<Instance>(), 10);
    }
}
