//! Morph targets and skins, evaluated on the CPU.

use std::sync::Arc;

use glam::{Affine3A, DAffine3, DVec3, Mat3A, Vec2, Vec3, Vec3A, Vec4};

use super::{change, move_instance, place::FARTHEST, rig::Pose};
use crate::{
    Result, Scene,
    scene::{Handle, Instance, Mesh},
};

/// Offsets from the rest shape. Each list is empty or has one for every vertex.
#[derive(Debug)]
pub struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub tangents: Vec<Vec3>,
    pub uvs: [Vec<Vec2>; 2],
    pub colors: Vec<Vec4>,
}

/// Four joints of every vertex, and their weights.
#[derive(Debug)]
pub struct Influences {
    pub joints: Vec<[u16; 4]>,
    pub weights: Vec<[f32; 4]>,
}

/// A mesh at rest, with the morph targets and joint weights that can deform it.
#[derive(Debug)]
pub struct DeformableMesh {
    pub rest: Mesh,
    pub targets: Vec<MorphTarget>,
    pub influences: Vec<Influences>,
}

/// Each joint's node and inverse bind matrix. There is at least one.
pub type Skin = Vec<(usize, DAffine3)>;

/// Keeps one of the scene's meshes in the shape that a node gives it.
#[derive(Debug, Clone)]
pub struct Deformer {
    pub node: usize,
    pub shape: Arc<DeformableMesh>,
    /// The morph weights that apply when no track sets them.
    pub weights: Arc<[f64]>,
    pub skin: Option<Arc<Skin>>,
    pub mesh: Handle<Mesh>,
    /// The instances that the skin places, each with its own offset. The node's transform does not apply to them.
    pub skinned_instances: Vec<(Handle<Instance>, DAffine3)>,
}

impl Deformer {
    pub fn apply(&self, scene: &mut Scene, pose: &Pose) -> Result<()> {
        let rest = &self.shape.rest;
        if !scene.get(self.mesh).is_ok_and(|mesh| mesh.positions.len() == rest.positions.len()) {
            return Ok(());
        }
        let mut vertices = Vertices::morphed(&self.shape, pose.weights.get(&self.node).map_or(&self.weights, |w| w));
        if let Some(skin) = &self.skin {
            let anchor = anchor(skin, pose);
            let from_world = anchor.inverse();
            let joint = |(node, inverse_bind): &(usize, DAffine3)| from_world * pose.world[*node] * *inverse_bind;
            vertices.skin(&self.shape.influences, &skin.iter().map(|j| joint(j).as_affine3a()).collect::<Vec<_>>());
            for &(instance, offset) in &self.skinned_instances {
                move_instance(scene, instance, offset * anchor)?;
            }
        }
        vertices.restore_unusable(rest);
        let Vertices { positions, normals, tangents, mut uvs, colors } = vertices;
        change(scene, self.mesh, |old| {
            Some(Mesh {
                positions,
                normals,
                tangents,
                uvs: [0, 1].map(|set| uvs[set].take().unwrap_or_else(|| old.uvs[set].clone())),
                colors: colors.unwrap_or_else(|| old.colors.clone()),
                name: old.name.clone(),
                indices: old.indices.clone(),
                topology: old.topology,
                materials: old.materials.clone(),
                borrowed: None,
            })
        })
    }
}

/// Skinned vertices are kept relative to the first joint, so that they stay precise far from the origin.
/// The anchor mirrors when that joint does, which tells the renderer which way the triangles wind.
fn anchor(skin: &Skin, pose: &Pose) -> DAffine3 {
    let (node, inverse_bind) = skin[0];
    let mirrored = (pose.world[node].matrix3 * inverse_bind.matrix3).determinant() < 0.0;
    DAffine3::from_translation(pose.world[node].translation)
        * DAffine3::from_scale(DVec3::new(if mirrored { -1.0 } else { 1.0 }, 1.0, 1.0))
}

struct Vertices {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    tangents: Vec<Vec4>,
    /// `None` for an attribute that no target morphs, which keeps whatever the scene's mesh has.
    uvs: [Option<Vec<Vec2>>; 2],
    colors: Option<Vec<Vec4>>,
}

impl Vertices {
    fn morphed(DeformableMesh { rest, targets, .. }: &DeformableMesh, weights: &[f64]) -> Self {
        let (mut positions, mut normals, mut tangents) =
            (rest.positions.clone(), rest.normals.clone(), rest.tangents.clone());
        let morphs_uvs = |set: usize| targets.iter().any(|target| !target.uvs[set].is_empty());
        let mut uvs = [0, 1].map(|set| morphs_uvs(set).then(|| rest.uvs[set].clone()));
        let mut colors = targets.iter().any(|target| !target.colors.is_empty()).then(|| rest.colors.clone());
        for (target, &weight) in targets.iter().zip(weights).filter(|(_, weight)| **weight != 0.0) {
            let weight = weight as f32;
            positions.iter_mut().zip(&target.positions).for_each(|(value, offset)| *value += weight * offset);
            normals.iter_mut().zip(&target.normals).for_each(|(value, offset)| *value += weight * offset);
            tangents.iter_mut().zip(&target.tangents).for_each(|(value, offset)| *value += weight * offset.extend(0.0));
            colors.iter_mut().flatten().zip(&target.colors).for_each(|(value, offset)| *value += weight * offset);
            for (uvs, offsets) in uvs.iter_mut().zip(&target.uvs) {
                uvs.iter_mut().flatten().zip(offsets).for_each(|(value, offset)| *value += weight * offset);
            }
        }
        Self { positions, normals, tangents, uvs, colors }
    }

    fn skin(&mut self, influences: &[Influences], joints: &[Affine3A]) {
        for (vertex, position) in self.positions.iter_mut().enumerate() {
            let (mut linear, mut translation, mut total) = (Mat3A::ZERO, Vec3A::ZERO, 0.0);
            let influences_of_vertex =
                influences.iter().flat_map(|set| set.joints[vertex].into_iter().zip(set.weights[vertex]));
            for (joint, weight) in influences_of_vertex.filter(|&(_, weight)| weight > 0.0) {
                let joint = &joints[usize::from(joint)];
                linear += joint.matrix3 * weight;
                translation += joint.translation * weight;
                total += weight;
            }
            if total > 0.0 {
                (linear, translation) = (linear * total.recip(), translation / total);
            } else {
                (linear, translation) = (joints[0].matrix3, joints[0].translation);
            }
            *position = linear * *position + Vec3::from(translation);
            if let Some(normal) = self.normals.get_mut(vertex) {
                *normal = linear.inverse().transpose() * *normal;
            }
            if let Some(tangent) = self.tangents.get_mut(vertex) {
                *tangent = (linear * tangent.truncate()).extend(tangent.w);
            }
        }
    }

    /// Whatever a degenerate joint or weight has made unusable goes back to rest.
    fn restore_unusable(&mut self, rest: &Mesh) {
        for (position, rest) in self.positions.iter_mut().zip(&rest.positions) {
            if !position.abs().cmplt(Vec3::splat(FARTHEST)).all() {
                *position = *rest;
            }
        }
        self.normals.iter_mut().zip(&rest.normals).for_each(|(normal, rest)| *normal = normal.normalize_or(*rest));
        for (tangent, rest) in self.tangents.iter_mut().zip(&rest.tangents) {
            *tangent = tangent.truncate().normalize_or(rest.truncate()).extend(rest.w);
        }
        for (uvs, rest) in self.uvs.iter_mut().zip(&rest.uvs) {
            uvs.iter_mut().flatten().zip(rest).filter(|(uv, _)| !uv.is_finite()).for_each(|(uv, rest)| *uv = *rest);
        }
        for (color, rest) in self.colors.iter_mut().flatten().zip(&rest.colors) {
            *color = if color.is_nan() { *rest } else { color.clamp(Vec4::ZERO, Vec4::ONE) };
        }
    }
}
