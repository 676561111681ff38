//! The scene while it is being filled, posed at time 0, and the animation that will move it.

use crate::{
    Scene,
    files::{
        animation::{
            Animation, Follower,
            rig::{Pose, Rig},
        },
        failure::Outcome,
    },
    scene::{Handle, Item},
};

pub struct SceneBuilder {
    pub scene: Scene,
    pub animation: Animation,
    pub pose: Pose,
    /// For each node, whether the animation moves it.
    pub moving: Vec<bool>,
}

impl SceneBuilder {
    pub fn new(rig: Rig) -> Self {
        let (pose, moving) = (rig.pose(0.0), rig.moving_nodes());
        Self { scene: Scene::new(), animation: Animation { rig, ..Animation::default() }, pose, moving }
    }

    pub fn add<T: Item>(&mut self, item: T) -> Outcome<Handle<T>> {
        self.scene.add(item).map_err(|error| error.to_string())
    }

    /// Makes an item move with its node, if that moves.
    pub fn follow(&mut self, node: usize, follower: Follower) {
        if self.moving[node] {
            self.animation.followers.push((node, follower));
        }
    }

    pub fn finish(self) -> (Scene, Animation) {
        let moves = !self.animation.followers.is_empty() || !self.animation.deformers.is_empty();
        (self.scene, if moves { self.animation } else { Animation::default() })
    }
}
