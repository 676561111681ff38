//! Cuts a device's work into frames.
//!
//! A frame ends at a present or a frame boundary. In a program with neither it ends at each wait, but a program that
//! will present also waits while it loads. So the frames that waits end are held back for a while, and if a present
//! comes after all, they become the beginning of its frame.

use std::collections::HashMap;

use super::{
    replay::{Reference, Replay, for_each_reference},
    resources::Resources,
};
use crate::description::{BlindSpot, FrameDescription, Work};

/// How many waits for rendering are held back: on a device that has enabled a way to mark its frames, and on any other.
const PATIENCE_IF_ABLE: usize = 300;
const PATIENCE_IF_UNABLE: usize = 8;
/// How many waits of any kind are held back.
const MOST_HELD: usize = 20_000;

/// A frame whose work still names images and buffers by their ids.
#[derive(Default)]
struct Draft {
    work: Vec<Work>,
    blind_spots: Vec<BlindSpot>,
    destroyed: Vec<usize>,
}

#[derive(PartialEq)]
enum Ending {
    Undecided,
    Waits,
    Marks,
}

pub struct Frames {
    ending: Ending,
    /// How many more waits may be held back.
    patience: usize,
    held: Vec<Draft>,
    pub finished: Vec<FrameDescription>,
    pub count: u64,
}

impl Frames {
    pub fn new(can_mark_frames: bool) -> Self {
        let patience = if can_mark_frames { PATIENCE_IF_ABLE } else { PATIENCE_IF_UNABLE };
        Self { ending: Ending::Undecided, patience, held: Vec::new(), finished: Vec::new(), count: 0 }
    }

    /// A present or a frame boundary.
    pub fn marked(&mut self, replay: &mut Replay) {
        self.ending = Ending::Marks;
        let mut whole = Draft::default();
        for Draft { work, blind_spots, destroyed } in self.held.drain(..).chain([take_draft(replay)]) {
            whole.work.extend(work);
            whole
                .blind_spots
                .extend(Vec::from_iter(blind_spots.into_iter().filter(|it| !whole.blind_spots.contains(it))));
            whole.destroyed.extend(destroyed);
        }
        self.hand_out(whole, &mut replay.resources);
    }

    pub fn waited(&mut self, replay: &mut Replay) {
        if self.ending == Ending::Marks || replay.work.iter().all(|work| matches!(work, Work::Discard(_))) {
            return;
        }
        // Uploads say nothing about whether the program will present, however many they are.
        let renders = replay.work.iter().any(|work| matches!(work, Work::RenderPass(_) | Work::Dispatch(_)));
        self.patience = self.patience.saturating_sub(renders.into());
        self.held.push(take_draft(replay));
        if self.patience == 0 || self.held.len() > MOST_HELD {
            (self.ending, self.patience) = (Ending::Waits, 0);
            self.release(&mut replay.resources);
        }
    }

    /// What follows a program's last present is not a whole frame, and is left out.
    pub fn finish(&mut self, replay: &mut Replay) {
        self.waited(replay);
        self.release(&mut replay.resources);
    }

    fn release(&mut self, resources: &mut Resources) {
        std::mem::take(&mut self.held).into_iter().for_each(|draft| self.hand_out(draft, resources));
    }

    fn hand_out(&mut self, Draft { mut work, blind_spots, destroyed }: Draft, resources: &mut Resources) {
        let (mut images, mut buffers, mut indices) = (Vec::new(), Vec::new(), HashMap::new());
        let mut renumber = |reference: Reference| match reference {
            Reference::Image(id) => {
                *id = *indices.entry(*id).or_insert_with(|| {
                    images.push(resources.images[id].description.clone());
                    images.len() - 1
                });
            }
            Reference::Buffer(id) => {
                *id = *indices.entry(*id).or_insert_with(|| {
                    buffers.push(resources.buffers[id].clone());
                    buffers.len() - 1
                });
            }
        };
        work.iter_mut().for_each(|work| for_each_reference(work, &mut renumber));

        let render_passes =
            work.iter_mut().filter_map(|it| if let Work::RenderPass(it) = it { Some(it) } else { None });
        for (number, it) in (1..).zip(render_passes).filter(|(_, it)| it.name.is_empty()) {
            let label = it.subpasses.iter().flat_map(|subpass| &subpass.labels).next();
            it.name = label.cloned().unwrap_or_else(|| format!("render pass {number}"));
        }
        let destroyed = destroyed.into_iter().filter_map(|id| resources.forget(id)).collect();
        self.finished.push(FrameDescription { buffers, blind_spots, destroyed, ..FrameDescription::new(images, work) });
        self.count += 1;
    }
}

fn take_draft(replay: &mut Replay) -> Draft {
    replay.end_render_pass();
    Draft {
        work: std::mem::take(&mut replay.work),
        blind_spots: std::mem::take(&mut replay.blind_spots),
        destroyed: std::mem::take(&mut replay.resources.destroyed),
    }
}
