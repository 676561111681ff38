//! Hands each record of a device to the part that follows it.

use std::{collections::BTreeSet, rc::Rc};

use ash::vk::{self, ObjectType};
use serde_json::Value;

use super::{
    frames::Frames,
    queues::Queues,
    record::Record,
    replay::{Place, Replay},
    resources::Resources,
};
use crate::{Result, audit::Recorded, description::FrameDescription};

pub struct Device {
    name: String,
    driver_id: i32,
    /// The authors of the extensions that are enabled, such as `KHR`.
    authors: BTreeSet<String>,
    replay: Replay,
    queues: Queues,
    frames: Frames,
}

impl Device {
    /// Its images' ids count up from `first_id`.
    pub fn new(record: Record, first_id: u64, is_capture: bool) -> Self {
        let extensions = || record.list("pp_enabled_extension_names").filter_map(|name| name.0.as_str());
        let mut replay = Replay::default();
        replay.resources = Resources::new(record, first_id, is_capture);
        Self {
            name: record.text("device_name").into(),
            driver_id: record.i32("driver_id"),
            authors: extensions().filter_map(|name| name.split('_').nth(1)).map(String::from).collect(),
            replay,
            queues: Queues::default(),
            frames: Frames::new(extensions().any(|it| matches!(it, "VK_KHR_swapchain" | "VK_EXT_frame_boundary"))),
        }
    }

    pub fn feed(&mut self, value: Value) -> Result<()> {
        let (record, replay) = (Record(&value), &mut self.replay);
        let handle = record.handle();
        match record.call() {
            "commands" => _ = replay.command_buffers.insert(handle, Rc::new(value)),
            "vkFreeCommandBuffers" => _ = replay.command_buffers.remove(&handle),
            "vkCreateRenderPass" => _ = replay.render_passes.insert(handle, (Rc::new(value), None)),
            "vkDestroyRenderPass" => _ = replay.render_passes.remove(&handle),
            "vkCreateFramebuffer" => _ = replay.framebuffers.insert(handle, (Rc::new(value), None)),
            "vkDestroyFramebuffer" => _ = replay.framebuffers.remove(&handle),
            "vkSetDebugUtilsObjectName" => self.name_object(record),
            "vkQueuePresent" => self.present(record),
            "wait" => self.frames.waited(replay),
            "unknown" => {
                // Some drivers hand out the functions of extensions that are not enabled.
                let name = record.text("name");
                let is_core = name.ends_with(|last: char| !last.is_ascii_uppercase());
                if is_core || self.authors.iter().any(|author| name.ends_with(author)) {
                    replay.not_seen.insert(format!("any calls of {name} were passed over"));
                }
            }
            _ => {
                replay.resources.feed(record)?;
                replay.pipelines.feed(record);
                replay.descriptors.feed(record);
                self.queues.feed(record, &replay.command_buffers);
                self.run_batches(false);
            }
        }
        Ok(())
    }

    fn name_object(&mut self, record: Record) {
        let (handle, name) = (record.u64("object_handle"), record.text("p_object_name"));
        let (kind, replay) = (ObjectType::from_raw(record.i32("object_type")), &mut self.replay);
        let place = match kind {
            _ if name.is_empty() => return,
            ObjectType::RENDER_PASS => replay.render_passes.get_mut(&handle).map(|it| &mut it.1),
            ObjectType::FRAMEBUFFER => replay.framebuffers.get_mut(&handle).map(|it| &mut it.1),
            ObjectType::PIPELINE => replay.pipelines.pipelines.get_mut(&handle).map(|it| &mut it.name),
            _ => return replay.resources.name(kind, handle, name),
        };
        place.map(|place| place.replace(name.into()));
    }

    fn run_batches(&mut self, is_forced: bool) {
        while let Some(batch) = self.queues.next(is_forced) {
            for (commands, first_event) in batch.command_buffers {
                self.replay
                    .run(commands.as_deref(), Place { queue: batch.queue, first_event, is_observed: false, depth: 0 });
            }
            self.replay.end_render_pass();
            if let Some((images, ends_frame)) = batch.boundary {
                images.into_iter().for_each(|image| self.replay.present(image));
                if ends_frame {
                    self.frames.marked(&mut self.replay);
                }
            }
        }
    }

    /// A capture names the images, where a program names swapchains and indices.
    fn present(&mut self, record: Record) {
        self.run_batches(true);
        let presented = record.numbers("p_swapchains").zip(record.numbers("p_image_indices"));
        let images = presented.filter_map(|(swapchain, index)| self.replay.resources.swapchain_image(swapchain, index));
        Vec::from_iter(images.chain(record.numbers("images"))).into_iter().for_each(|image| self.replay.present(image));
        self.frames.marked(&mut self.replay);
    }

    pub fn finish(&mut self) {
        self.run_batches(true);
        self.frames.finish(&mut self.replay);
    }

    pub fn take_frames(&mut self) -> Vec<FrameDescription> {
        std::mem::take(&mut self.frames.finished)
    }

    pub fn take_poisons_applied(&mut self) -> u64 {
        std::mem::take(&mut self.replay.poisons_applied)
    }

    /// The count of its frames, and what else is known of it.
    pub fn summary(self) -> (u64, Recorded) {
        let Replay { resources, not_seen, .. } = self.replay;
        let formats = resources.unknown_formats.iter().map(|format| vk::Format::from_raw(*format));
        let formats = formats.map(|format| format!("images of the format {format:?} were left out"));
        let recorded = Recorded {
            device: Some(self.name),
            driver_id: self.driver_id,
            has_lazy_memory: resources.lazy_types != 0,
            not_seen: not_seen.into_iter().chain(formats).collect(),
            ..Recorded::default()
        };
        (self.frames.count, recorded)
    }
}
