//! Placing meshes at their nodes: plain, instanced, morphed and skinned.

use std::{collections::HashMap, sync::Arc};

use glam::{DAffine3, Mat4};

use super::{
    Source,
    accessor::Accessor,
    builder::SceneBuilder,
    schema::{Int, Node},
};
use crate::{
    files::{
        animation::{
            Follower,
            deform::{DeformableMesh, Deformer, Skin},
            place,
            rig::Trs,
        },
        failure::{Context, Outcome, require},
        limits,
    },
    scene::{Handle, Instance, Material, Mesh, Topology},
};

/// The most that a mesh holds for a vertex, with its share of the indices.
const BYTES_PER_VERTEX: usize = 96;

/// A primitive, ready to be placed.
pub struct LoadedPrimitive {
    material: Handle<Material>,
    /// `None` unless it has morph targets or joints.
    shape: Option<Arc<DeformableMesh>>,
    /// The mesh at rest, once it is in the scene.
    shared: Option<Handle<Mesh>>,
}

impl LoadedPrimitive {
    pub fn new(shape: DeformableMesh, material: Handle<Material>, builder: &mut SceneBuilder) -> Outcome<Self> {
        Ok(if shape.targets.is_empty() && shape.influences.is_empty() {
            Self { material, shape: None, shared: Some(builder.add(shape.rest)?) }
        } else {
            Self { material, shape: Some(shape.into()), shared: None }
        })
    }
}

/// Refuses too many instances before any work is done for them.
pub fn check_count(source: &Source, nodes: &[usize]) -> Outcome<()> {
    let (document, mut total) = (source.document, 0_usize);
    for &index in nodes {
        let node = &document.nodes[index];
        let Some(mesh) = node.mesh else { continue };
        let primitives = mesh.of(&document.meshes, "mesh").within(format_args!("node {index}"))?.primitives.len();
        let accessors = node.extensions.instancing.attributes.values().filter_map(|a| document.accessors.get(a.0));
        let copies = accessors.map(|accessor| accessor.count.0).max().unwrap_or(1);
        total = total.saturating_add(primitives.max(1).saturating_mul(copies.max(1)));
    }
    require!(total <= limits::INSTANCES, "it has {total} instances, past the limit of {}", limits::INSTANCES);
    Ok(())
}

pub fn add_all(
    source: &Source,
    nodes: &[usize],
    mut primitives: HashMap<Int, Vec<LoadedPrimitive>>,
    builder: &mut SceneBuilder,
) -> Outcome<()> {
    let mut instances = InstanceBuilder { source, builder, skins: HashMap::new() };
    for &node in nodes {
        if let Some(primitives) = source.document.nodes[node].mesh.and_then(|mesh| primitives.get_mut(&mesh)) {
            instances.place(node, primitives).within(format_args!("node {node}"))?;
        }
    }
    Ok(())
}

struct InstanceBuilder<'a> {
    source: &'a Source<'a>,
    builder: &'a mut SceneBuilder,
    skins: HashMap<Int, Arc<Skin>>,
}

impl InstanceBuilder<'_> {
    fn place(&mut self, index: usize, primitives: &mut [LoadedPrimitive]) -> Outcome<()> {
        let document = self.source.document;
        let node = &document.nodes[index];
        let offsets = copies(self.source, node).within("EXT_mesh_gpu_instancing")?;
        let skin = node.skin.map(|skin| self.skin(skin)).transpose()?;
        let weights = node.weights.as_deref().or(node.mesh.map(|mesh| &*document.meshes[mesh.0].weights));
        let weights: Arc<[f64]> = self.source.geometry.collect(weights.unwrap_or_default().iter().copied())?.into();
        let weights_move = self.builder.pose.weights.contains_key(&index);
        let morphs = weights_move || weights.iter().any(|&weight| weight != 0.0);
        let has_joints =
            |primitive: &LoadedPrimitive| primitive.shape.as_ref().is_some_and(|it| !it.influences.is_empty());
        if skin.is_some() && !primitives.iter().all(has_joints) {
            self.source
                .warnings
                .add(format!("node {index} has a skin, but a primitive without joints, which stays rigid"));
        }
        for primitive in primitives {
            let Some(shape) = primitive.shape.clone() else {
                self.add_rigid(index, primitive.shared, primitive.material, &offsets)?;
                continue;
            };
            let skin = skin.clone().filter(|_| !shape.influences.is_empty());
            if !weights.is_empty() && !shape.targets.is_empty() && weights.len() != shape.targets.len() {
                let (weights, targets) = (weights.len(), shape.targets.len());
                self.source.warnings.add(format!("node {index} has {weights} morph weights for {targets} targets"));
            }
            if skin.is_none() && !morphs {
                if primitive.shared.is_none() {
                    primitive.shared = Some(self.add_copy(&shape)?);
                }
                self.add_rigid(index, primitive.shared, primitive.material, &offsets)?;
                continue;
            }
            let (mesh, mut skinned_instances) = (self.add_copy(&shape)?, Vec::new());
            if let Some(skin) = &skin {
                self.source.geometry.claim(skin.len(), size_of::<DAffine3>())?;
                check_joints(&shape, skin)?;
                for &offset in &offsets {
                    skinned_instances.push((self.add_instance(mesh, primitive.material, DAffine3::ZERO)?, offset));
                }
            } else {
                self.add_rigid(index, Some(mesh), primitive.material, &offsets)?;
            }
            let joints_move = skin.iter().flat_map(|skin| skin.iter()).any(|&(joint, _)| self.builder.moving[joint]);
            let deformer = Deformer { node: index, shape, weights: weights.clone(), skin, mesh, skinned_instances };
            deformer.apply(&mut self.builder.scene, &self.builder.pose).map_err(|error| error.to_string())?;
            if weights_move || joints_move {
                self.builder.animation.deformers.push(deformer);
            }
        }
        Ok(())
    }

    fn add_instance(
        &mut self,
        mesh: Handle<Mesh>,
        material: Handle<Material>,
        world: DAffine3,
    ) -> Outcome<Handle<Instance>> {
        // A line or a point has no width in the world, but would be a whole texel wide in a shadow map.
        let casts_shadow = self.builder.scene.meshes[mesh].topology == Topology::Triangles;
        self.builder.add(Instance { casts_shadow, ..Instance::new(mesh, material, world) })
    }

    fn add_copy(&mut self, shape: &DeformableMesh) -> Outcome<Handle<Mesh>> {
        let rest = &shape.rest;
        self.source.geometry.claim(rest.positions.len().max(rest.indices.len() / 6), BYTES_PER_VERTEX)?;
        self.builder.add(rest.clone())
    }

    fn add_rigid(
        &mut self,
        node: usize,
        mesh: Option<Handle<Mesh>>,
        material: Handle<Material>,
        offsets: &[DAffine3],
    ) -> Outcome<()> {
        let Some(mesh) = mesh else { return Ok(()) };
        for &offset in offsets {
            let world = self.builder.pose.world[node] * offset;
            let usable = place::is_usable(&world);
            if !usable {
                self.source.warnings.add(format!("the mesh of node {node} is hidden: its transform is not finite"));
            }
            // A scale of zero is how files hide things; only an animation can bring them back.
            if self.builder.moving[node] || (usable && world.matrix3 != glam::DMat3::ZERO) {
                let handle = self.add_instance(mesh, material, place::or_hidden(world))?;
                self.builder.follow(node, Follower::Instance(handle, offset));
            }
        }
        Ok(())
    }

    fn skin(&mut self, index: Int) -> Outcome<Arc<Skin>> {
        if !self.skins.contains_key(&index) {
            self.skins.insert(index, read_skin(self.source, index)?.into());
        }
        Ok(self.skins[&index].clone())
    }
}

/// The place of each copy of a node's mesh, relative to the node.
fn copies(source: &Source, node: &Node) -> Outcome<Vec<DAffine3>> {
    let open = |name: &str, width| {
        let index = node.extensions.instancing.attributes.get(name);
        index.map(|&index| Accessor::open(source, index)?.with_width(width..=width)).transpose().within(name)
    };
    let is_read = |name: &&String| ["TRANSLATION", "ROTATION", "SCALE"].contains(&name.as_str());
    for name in node.extensions.instancing.attributes.keys().filter(|name| !is_read(name)) {
        source.warnings.add(format!("ignoring the attribute {name} of EXT_mesh_gpu_instancing"));
    }
    let accessors = [open("TRANSLATION", 3)?, open("ROTATION", 4)?, open("SCALE", 3)?];
    let mut counts = accessors.iter().flatten().map(|accessor| accessor.count);
    let count = counts.next().unwrap_or(1);
    require!(counts.all(|other| other == count), "its attributes have different counts");
    fn value<const N: usize>(accessor: &Option<Accessor>, copy: usize, default: [f64; N]) -> [f64; N] {
        accessor.as_ref().map_or(default, |accessor| accessor.get(copy).map(f64::from))
    }
    let transform = |copy| Trs {
        translation: value(&accessors[0], copy, Trs::IDENTITY.translation),
        rotation: value(&accessors[1], copy, Trs::IDENTITY.rotation),
        scale: value(&accessors[2], copy, Trs::IDENTITY.scale),
    };
    source.geometry.collect((0..count).map(|copy| transform(copy).to_affine()))
}

fn read_skin(source: &Source, index: Int) -> Outcome<Skin> {
    let described = index.of(&source.document.skins, "skin")?;
    let count = described.joints.len();
    require!(count > 0, "skin {index} has no joints");
    for joint in &described.joints {
        joint.of(&source.document.nodes, "node").within(format_args!("skin {index}"))?;
    }
    let matrices =
        described.inverse_bind_matrices.map(|matrices| Accessor::open(source, matrices)?.with_width(16..=16));
    let matrices = matrices.transpose().within(format_args!("skin {index}"))?;
    require!(matrices.as_ref().is_none_or(|m| m.count >= count), "skin {index} has fewer matrices than joints");
    source.geometry.collect(described.joints.iter().enumerate().map(|(place, joint)| {
        let matrix = matrices.as_ref().map_or(Mat4::IDENTITY, |matrices| Mat4::from_cols_array(&matrices.get(place)));
        (joint.0, DAffine3::from_mat4(matrix.as_dmat4()))
    }))
}

fn check_joints(shape: &DeformableMesh, skin: &Skin) -> Outcome<()> {
    for set in &shape.influences {
        for (&joint, &weight) in set.joints.as_flattened().iter().zip(set.weights.as_flattened()) {
            let past = weight > 0.0 && usize::from(joint) >= skin.len();
            require!(!past, "a vertex uses joint {joint}, past the {} of its skin", skin.len());
        }
    }
    Ok(())
}
