//! Where each instance is, and where it was a frame ago.

use super::{Uploads, table::Table};
use crate::{
    Result, Scene,
    frame::{Shot, split},
    scene::Instance,
    shaders::Placement,
};

/// The stamp of a placement that has never moved. No frame has it.
const NEVER: f32 = -1.0;

#[derive(Default)]
pub struct Instances {
    /// Each instance's current placement, then its previous one.
    pub table: Table<[Placement; 2]>,
    /// The generation of the instance that each record was last written for. A new instance in an old slot has not moved.
    generations: Vec<u32>,
    /// The scene's revision at the last upload.
    uploaded_revision: u64,
    /// The same at the last commit.
    committed_revision: u64,
    /// Each slot whose generation has changed since then, with the one that it had.
    earlier_generations: Vec<(usize, u32)>,
}

fn placement(instance: &Instance) -> Placement {
    let (linear, (high, low)) =
        (instance.world_from_object.matrix3.as_mat3(), split(instance.world_from_object.translation));
    let rows = [0, 1, 2].map(|row| linear.row(row).extend(high[row]).into());
    Placement { rows, low: low.into(), tag: instance.probe.map_or(-1.0, |probe| probe.index() as f32) }
}

impl Instances {
    pub fn update(&mut self, uploads: &mut Uploads, scene: &Scene, shot: &Shot) -> Result<()> {
        self.generations.resize(scene.instances.slots().len(), 0);
        for (index, slot) in scene.instances.changed_since(self.uploaded_revision) {
            let Some(instance) = &slot.item else { continue };
            let earlier = std::mem::replace(&mut self.generations[index], slot.generation);
            self.earlier_generations.extend((earlier != slot.generation).then_some((index, earlier)));
            let has_moved = earlier == slot.generation && !shot.cut;
            let record = self.table.edit(index);
            *record = [placement(instance), Placement { tag: if has_moved { shot.stamp } else { NEVER }, ..record[0] }];
        }
        self.uploaded_revision = scene.instances.revision();
        self.table.upload(uploads, "instances", uploads.device.caps.instances_in_storage)
    }

    pub fn commit(&mut self) {
        self.committed_revision = self.uploaded_revision;
        self.earlier_generations.clear();
        self.table.commit();
    }

    pub fn cancel(&mut self) {
        self.uploaded_revision = self.committed_revision;
        self.earlier_generations.drain(..).for_each(|(index, generation)| self.generations[index] = generation);
        self.table.cancel();
    }
}
