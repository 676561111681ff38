//! A forest of nodes and the tracks that move them.

use std::collections::HashMap;

use glam::DAffine3;

use super::track::{Property, Track, unit_rotation};

/// Translation, rotation and scale.
#[derive(Debug, Clone, Copy)]
pub struct Trs {
    pub translation: [f64; 3],
    pub rotation: [f64; 4],
    pub scale: [f64; 3],
}

impl Trs {
    pub const IDENTITY: Self = Self { translation: [0.0; 3], rotation: [0.0, 0.0, 0.0, 1.0], scale: [1.0; 3] };

    pub fn to_affine(self) -> DAffine3 {
        let rotation = unit_rotation(self.rotation);
        DAffine3::from_scale_rotation_translation(self.scale.into(), rotation, self.translation.into())
    }

    fn from_affine(affine: &DAffine3) -> Self {
        let (scale, rotation, translation) = affine.to_scale_rotation_translation();
        Self { translation: translation.into(), rotation: rotation.to_array(), scale: scale.into() }
    }
}

/// A node's place relative to its parent.
#[derive(Debug, Clone, Copy)]
pub enum LocalTransform {
    Matrix(DAffine3),
    Parts(Trs),
}

#[derive(Debug, Clone, Default)]
pub struct Rig {
    pub parents: Vec<Option<usize>>,
    /// Every node, each after its parent.
    pub order: Vec<usize>,
    pub rest: Vec<LocalTransform>,
    pub tracks: Vec<Track>,
}

/// A rig at one moment.
pub struct Pose {
    pub world: Vec<DAffine3>,
    /// The morph weights of the nodes that have a track for them.
    pub weights: HashMap<usize, Vec<f64>>,
}

impl Rig {
    pub fn duration(&self) -> f64 {
        self.tracks.iter().filter_map(|track| track.times.last()).fold(0.0, |longest, &end| longest.max(end.into()))
    }

    pub fn pose(&self, seconds: f64) -> Pose {
        let (mut locals, mut weights) = (self.rest.clone(), HashMap::new());
        for track in &self.tracks {
            let mut parts = match &locals[track.node] {
                LocalTransform::Matrix(matrix) => Trs::from_affine(matrix),
                LocalTransform::Parts(parts) => *parts,
            };
            match track.property {
                Property::Translation => track.sample(seconds, &mut parts.translation),
                Property::Rotation => track.sample(seconds, &mut parts.rotation),
                Property::Scale => track.sample(seconds, &mut parts.scale),
                Property::Weights => {
                    track.sample(seconds, weights.entry(track.node).or_insert_with(|| vec![0.0; track.width]));
                    continue;
                }
            }
            locals[track.node] = LocalTransform::Parts(parts);
        }
        let mut world = vec![DAffine3::IDENTITY; locals.len()];
        for &node in &self.order {
            let local = match locals[node] {
                LocalTransform::Matrix(matrix) => matrix,
                LocalTransform::Parts(parts) => parts.to_affine(),
            };
            world[node] = self.parents[node].map_or(local, |parent| world[parent] * local);
        }
        Pose { world, weights }
    }

    /// For each node, whether a track moves it or an ancestor.
    pub fn moving_nodes(&self) -> Vec<bool> {
        let mut moving = vec![false; self.rest.len()];
        for track in self.tracks.iter().filter(|track| track.property != Property::Weights) {
            moving[track.node] = true;
        }
        self.mark_descendants(moving)
    }

    /// Extends a mark for each node so that all descendants of a marked node are marked too.
    pub fn mark_descendants(&self, mut marks: Vec<bool>) -> Vec<bool> {
        for &node in &self.order {
            marks[node] |= self.parents[node].is_some_and(|parent| marks[parent]);
        }
        marks
    }
}
