//! The order in which submissions run. It is the order in which they were made, except that one which waits for a
//! timeline semaphore runs after the one that signals it, even if that was submitted later.

use std::{
    collections::{HashMap, HashSet},
    rc::Rc,
};

use ash::vk::{self, StructureType};
use serde_json::Value;

use super::record::Record;

/// A semaphore may be signalled where the recording cannot see it, so only this many batches are held back.
const MOST_WAITING: usize = 64;

#[derive(Default)]
pub struct Queues {
    numbers: HashMap<u64, u32>,
    /// The value of each timeline semaphore.
    timelines: HashMap<u64, u64>,
    waiting: Vec<Batch>,
}

/// One `VkSubmitInfo`.
pub struct Batch {
    pub queue: u32,
    /// The record of each, and in a capture the event that its events are counted from.
    pub command_buffers: Vec<(Option<Rc<Value>>, Option<u64>)>,
    /// The images that a frame boundary names, and whether it ends the frame.
    pub boundary: Option<(Vec<u64>, bool)>,
    waits: Vec<(u64, u64)>,
    signals: Vec<(u64, u64)>,
}

impl Queues {
    /// Takes the record if it is about a semaphore or a submission.
    pub fn feed(&mut self, record: Record, command_buffers: &HashMap<u64, Rc<Value>>) {
        match record.call() {
            "vkCreateSemaphore" => {
                let timeline =
                    record.chained(StructureType::SEMAPHORE_TYPE_CREATE_INFO).filter(|it| it.is("semaphore_type"));
                self.timelines.extend(timeline.map(|it| (record.handle(), it.u64("initial_value"))));
            }
            "vkDestroySemaphore" => _ = self.timelines.remove(&record.handle()),
            "vkSignalSemaphore" => self.signal((record.u64("semaphore"), record.u64("value"))),
            "vkQueueSubmit" => {
                let next = self.numbers.len() as u32;
                let queue = *self.numbers.entry(record.u64("queue")).or_insert(next);
                self.waiting.extend(record.list("p_submits").map(|submit| batch(submit, queue, command_buffers)));
            }
            _ => {}
        }
    }

    fn signal(&mut self, (semaphore, value): (u64, u64)) {
        self.timelines.entry(semaphore).and_modify(|it| *it = value.max(*it));
    }

    /// The next batch that can run. With `is_forced`, one is given even if all of them are waiting.
    pub fn next(&mut self, is_forced: bool) -> Option<Batch> {
        let is_reached = |(semaphore, value): &(u64, u64)| self.timelines.get(semaphore).is_none_or(|it| it >= value);
        let mut queues = HashSet::new();
        let ready = self.waiting.iter().position(|it| queues.insert(it.queue) && it.waits.iter().all(is_reached));
        let must_run = !self.waiting.is_empty() && (is_forced || self.waiting.len() > MOST_WAITING);
        let batch = self.waiting.remove(ready.or(must_run.then_some(0))?);
        batch.signals.iter().chain(&batch.waits).for_each(|reached| self.signal(*reached));
        Some(batch)
    }
}

fn batch(submit: Record, queue: u32, recorded: &HashMap<u64, Rc<Value>>) -> Batch {
    let timeline = submit.chained(StructureType::TIMELINE_SEMAPHORE_SUBMIT_INFO).unwrap_or(submit);
    let semaphores = |side: &str| {
        let values = timeline.numbers(&format!("p_{side}_semaphore_values"));
        let infos = submit.list(&format!("p_{side}_semaphore_infos")).map(|it| (it.u64("semaphore"), it.u64("value")));
        submit.numbers(&format!("p_{side}_semaphores")).zip(values).chain(infos).collect()
    };
    let infos = submit.list("p_command_buffer_infos").map(|it| it.u64("command_buffer"));
    let (handles, mut events) = (submit.numbers("p_command_buffers").chain(infos), submit.numbers("events"));
    let ends_frame = |it: Record| it.u32("flags") & vk::FrameBoundaryFlagsEXT::FRAME_END.as_raw() != 0;
    Batch {
        queue,
        command_buffers: handles.map(|handle| (recorded.get(&handle).cloned(), events.next())).collect(),
        boundary: submit
            .chained(StructureType::FRAME_BOUNDARY_EXT)
            .map(|it| (it.numbers("p_images").collect(), ends_frame(it))),
        waits: semaphores("wait"),
        signals: semaphores("signal"),
    }
}
