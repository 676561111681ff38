//! Playing a file's animation on the scene that was loaded from it.
//!
//! The scene itself has no hierarchy. The [`Rig`] keeps the file's nodes and tracks, and gives every node's world
//! transform at a time. Each [`Follower`] then moves one item to its node, and each [`Deformer`] rewrites one morphed
//! or skinned mesh on the CPU.

pub(super) mod deform;
pub(super) mod place;
pub(super) mod rig;
pub(super) mod track;

use glam::DAffine3;

use self::{deform::Deformer, rig::Rig};
use crate::{
    Result, Scene,
    error::ensure,
    scene::{Camera, Handle, Instance, Item, Light},
};

/// The motion of a loaded scene: nodes, skins and morph targets. The default does nothing.
#[derive(Debug, Clone, Default)]
pub struct Animation {
    pub(super) rig: Rig,
    /// The items that move, each with the node that carries it.
    pub(super) followers: Vec<(usize, Follower)>,
    pub(super) deformers: Vec<Deformer>,
}

/// An item of the scene that moves with a node.
#[derive(Debug, Clone)]
pub(super) enum Follower {
    /// An instance, with its transform relative to the node.
    Instance(Handle<Instance>, DAffine3),
    Light(Handle<Light>),
    Camera(Handle<Camera>),
}

impl Animation {
    /// The length of one loop in seconds; 0 if nothing moves.
    pub fn duration(&self) -> f64 {
        self.rig.duration()
    }

    /// Poses the scene that was loaded with this animation as it is at `seconds`, looping.
    ///
    /// Items that would not change are not touched, and those that have been removed are passed over.
    ///
    /// # Errors
    /// [`Error::InvalidInput`](crate::Error::InvalidInput) if `seconds` is not finite.
    pub fn apply(&self, scene: &mut Scene, seconds: f64) -> Result<()> {
        ensure!(seconds.is_finite(), "the time of an animation must be finite, not {seconds}");
        let duration = self.duration();
        if duration == 0.0 {
            return Ok(());
        }
        let pose = self.rig.pose(seconds.rem_euclid(duration));
        for (node, follower) in &self.followers {
            let world = &pose.world[*node];
            match follower {
                Follower::Instance(handle, offset) => move_instance(scene, *handle, *world * *offset)?,
                Follower::Light(handle) => change(scene, *handle, |light| place::light(light, world))?,
                Follower::Camera(handle) => change(scene, *handle, |camera| place::camera(camera, world))?,
            }
        }
        self.deformers.iter().try_for_each(|deformer| deformer.apply(scene, &pose))
    }
}

fn move_instance(scene: &mut Scene, handle: Handle<Instance>, world: DAffine3) -> Result<()> {
    change(scene, handle, |instance| Some(Instance { world_from_object: place::or_hidden(world), ..*instance }))
}

/// Renderers upload whatever was set, so an equal item is left alone.
fn change<T: Item + PartialEq>(scene: &mut Scene, handle: Handle<T>, new: impl FnOnce(&T) -> Option<T>) -> Result<()> {
    let changed = scene.get(handle).ok().and_then(|old| new(old).filter(|new| new != old));
    changed.map_or(Ok(()), |item| scene.set(handle, item))
}
