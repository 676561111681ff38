//! Runs the records of submitted command buffers, and lists the work that they do.

use std::{
    collections::{BTreeSet, HashMap},
    rc::Rc,
};

use ash::vk::{self, ImageUsageFlags as Usage, StructureType};
use serde_json::Value;

use super::{
    descriptors::{Descriptors, ViewUse},
    pipelines::Pipelines,
    record::Record,
    render_pass::OpenRenderPass,
    resources::Resources,
    spirv::AccessKind,
    transfers,
};
use crate::description::*;

const SHADER_USAGES: u32 = Usage::SAMPLED.as_raw() | Usage::STORAGE.as_raw() | Usage::INPUT_ATTACHMENT.as_raw();
const ANY_USAGE: u32 = !0;

/// Secondary command buffers can nest, but a damaged recording must not make them do so for ever.
const MOST_NESTING: u32 = 4;
/// A program may never end its labels.
const MOST_OPEN_LABELS: usize = 256;
/// No frame of a real program comes near it.
const MOST_WORK: usize = 1 << 20;

/// The structures of a render pass that are understood, or that change nothing here.
const KNOWN_STRUCTURES: [StructureType; 9] = [
    StructureType::RENDER_PASS_ATTACHMENT_BEGIN_INFO,
    StructureType::RENDER_PASS_MULTIVIEW_CREATE_INFO,
    StructureType::RENDER_PASS_INPUT_ATTACHMENT_ASPECT_CREATE_INFO,
    StructureType::RENDER_PASS_SAMPLE_LOCATIONS_BEGIN_INFO_EXT,
    StructureType::RENDER_PASS_CREATION_CONTROL_EXT,
    StructureType::RENDER_PASS_CREATION_FEEDBACK_CREATE_INFO_EXT,
    StructureType::RENDER_PASS_SUBPASS_FEEDBACK_CREATE_INFO_EXT,
    StructureType::SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE,
    StructureType::DEVICE_GROUP_RENDER_PASS_BEGIN_INFO,
];

/// A render pass object or a framebuffer: the record that made it, and its name.
pub type Object = (Rc<Value>, Option<String>);

/// A device's objects, and the work that has run on it since the last frame ended.
#[derive(Default)]
pub struct Replay {
    pub resources: Resources,
    pub pipelines: Pipelines,
    pub descriptors: Descriptors,
    pub render_passes: HashMap<u64, Object>,
    pub framebuffers: HashMap<u64, Object>,
    pub command_buffers: HashMap<u64, Rc<Value>>,
    pub work: Vec<Work>,
    pub blind_spots: Vec<BlindSpot>,
    pub not_seen: BTreeSet<String>,
    pub poisons_applied: u64,
    open: Option<OpenRenderPass>,
    /// The open labels of each queue. One may begin in one command buffer and end in another.
    labels: HashMap<u32, Vec<Label>>,
    /// The count of render passes so far, and the number of the last one that a label has named.
    render_passes_run: u64,
    last_labelled: u64,
}

struct Label {
    name: String,
    /// The count of render passes when it began.
    began_after: u64,
}

/// Where a command buffer runs.
#[derive(Clone, Copy)]
pub struct Place {
    pub queue: u32,
    /// In a capture, the event that its commands' events are counted from.
    pub first_event: Option<u64>,
    pub is_observed: bool,
    pub depth: u32,
}

impl Replay {
    pub fn run(&mut self, command_buffer: Option<&Value>, place: Place) {
        match command_buffer.filter(|_| place.depth <= MOST_NESTING && self.work.len() < MOST_WORK) {
            Some(commands) => Record(commands).list("commands").for_each(|command| self.command(command, place)),
            None => self.blind("a command buffer was left out", ANY_USAGE),
        }
    }

    fn command(&mut self, command: Record, place: Place) {
        let event = place.first_event.map(|first| first.saturating_add(command.u64("event")));
        let origin = Origin { event, queue: place.queue, site: command.u64("site") };
        match (command.call(), &mut self.open) {
            ("vkCmdBeginRenderPass", _) => self.begin_render_pass(command, origin),
            ("vkCmdBeginRendering", _) => self.begin_rendering(command, origin),
            ("vkCmdNextSubpass", Some(open)) => open.next_subpass(),
            ("vkCmdSetRenderingAttachmentLocations", Some(open)) => open.set_locations(command),
            ("vkCmdClearAttachments", Some(open)) => open.clear_attachments(command, &self.resources),
            ("vkCmdEndRenderPass", Some(open)) if !open.is_suspending => self.end_render_pass(),
            ("vkCmdPipelineBarrier", Some(open)) => open.barrier(command),
            ("vkCmdPipelineBarrier", None) => {
                command.list("p_image_memory_barriers").for_each(|it| self.transition(it))
            }
            ("draws", Some(_)) => self.draws(command, place.is_observed),
            ("dispatch", _) => self.dispatch(command, origin),
            ("vkCmdExecuteCommands", _) => self.execute(command, place),
            ("vkCmdBeginDebugUtilsLabel", open) => {
                let (label, labels) = (command.text("p_label_name"), self.labels.entry(place.queue).or_default());
                open.iter_mut().for_each(|open| open.label(label));
                labels.drain(..labels.len().saturating_sub(MOST_OPEN_LABELS));
                labels.push(Label {
                    name: label.into(),
                    began_after: self.render_passes_run + u64::from(open.is_some()),
                });
            }
            ("vkCmdEndDebugUtilsLabel", _) => self.end_label(place.queue),
            ("unseen", open) => {
                open.iter_mut().for_each(|open| open.subpass().has_side_effects = true);
                self.blind(&format!("{} reaches images unseen", command.text("name")), SHADER_USAGES);
            }
            ("poisoned", _) => self.poisons_applied += 1,
            (name, _) => {
                for (kind, from, into) in transfers::regions(command, &self.resources).into_iter().flatten() {
                    self.push(Work::Transfer(Transfer { name: name.into(), origin, kind, from, into }));
                }
            }
        }
    }

    fn execute(&mut self, command: Record, place: Place) {
        let mut events = command.numbers("events");
        for handle in command.numbers("p_command_buffers") {
            let first_event = place.first_event.zip(events.next()).map(|(first, it)| first.saturating_add(it));
            let is_observed = place.is_observed || command.is("is_observed");
            let commands = self.command_buffers.get(&handle).cloned();
            self.run(commands.as_deref(), Place { first_event, is_observed, depth: place.depth + 1, ..place });
        }
    }

    fn blind(&mut self, reason: &str, usage: u32) {
        if self.blind_spots.iter().all(|it| it.reason != reason) {
            self.blind_spots.push(BlindSpot { reason: reason.into(), usage });
            self.not_seen.insert(reason.into());
        }
    }

    fn innermost_label(&self, queue: u32) -> Option<String> {
        self.labels.get(&queue)?.last().map(|label| label.name.clone())
    }

    /// The innermost label around just one render pass names it, since one render pass object may serve many.
    fn end_label(&mut self, queue: u32) {
        let Some(Label { name, began_after }) = self.labels.get_mut(&queue).and_then(Vec::pop) else { return };
        if began_after + 1 == self.render_passes_run && self.last_labelled != self.render_passes_run {
            self.last_labelled = self.render_passes_run;
            if let Some(Work::RenderPass(it)) = self.work.iter_mut().rfind(|it| matches!(it, Work::RenderPass(_))) {
                it.name = name;
            }
        }
    }

    fn begin_render_pass(&mut self, begin: Record, origin: Origin) {
        let object = |all: &HashMap<u64, Object>, key| all.get(&begin.u64(key)).cloned().unwrap_or_default();
        let (info, name) = object(&self.render_passes, "render_pass");
        let (framebuffer, framebuffer_name) = object(&self.framebuffers, "framebuffer");
        let info = Record(&info);
        [begin, info].into_iter().chain(info.list("p_subpasses")).for_each(|it| self.note_unknown_structures(it));
        let open = OpenRenderPass::of_object(begin, info, Record(&framebuffer), &mut self.resources);
        self.begin(open, name.or(self.innermost_label(origin.queue)).or(framebuffer_name), origin);
    }

    fn begin_rendering(&mut self, begin: Record, origin: Origin) {
        let flags = vk::RenderingFlags::from_raw(begin.u32("flags"));
        if !flags.contains(vk::RenderingFlags::RESUMING) || self.open.is_none() {
            self.note_unknown_structures(begin);
            let open = OpenRenderPass::of_rendering(begin, &mut self.resources);
            self.begin(open, self.innermost_label(origin.queue), origin);
        }
        self.open.iter_mut().for_each(|open| open.is_suspending = flags.contains(vk::RenderingFlags::SUSPENDING));
    }

    fn note_unknown_structures(&mut self, record: Record) {
        let unknown = record.chain().map(|(kind, _)| kind).filter(|kind| !KNOWN_STRUCTURES.contains(kind));
        self.not_seen.extend(unknown.map(|kind| format!("a render pass has the structure {kind:?}, which is ignored")));
    }

    fn begin(&mut self, open: Option<OpenRenderPass>, name: Option<String>, origin: Origin) {
        self.end_render_pass();
        let Some(mut open) = open else {
            return self.blind("a render pass was left out, as one of its images is not known", ANY_USAGE);
        };
        open.identify(&name.unwrap_or_default(), origin);
        for part in std::mem::take(&mut open.discarded) {
            self.push(Work::Discard(Discard { part, cause: DiscardCause::Layout }));
        }
        self.open = Some(open);
    }

    pub fn end_render_pass(&mut self) {
        if let Some(open) = self.open.take() {
            self.render_passes_run += 1;
            self.push(Work::RenderPass(open.finish()));
        }
    }

    fn transition(&mut self, barrier: Record) {
        let Some(part) = self.resources.range(barrier.u64("image"), barrier.get("subresource_range")) else { return };
        let families = ["src_queue_family_index", "dst_queue_family_index"].map(|key| barrier.u32(key));
        if families.iter().any(|it| [vk::QUEUE_FAMILY_EXTERNAL, vk::QUEUE_FAMILY_FOREIGN_EXT].contains(it)) {
            self.resources.hide(part.image, "it is handed to a queue outside Vulkan");
        }
        if !barrier.is("old_layout") {
            self.push(Work::Discard(Discard { part, cause: DiscardCause::Layout }));
        }
    }

    /// The images that some draws or a dispatch use. It also notes what cannot be seen of them.
    fn images_used(&mut self, work: Record) -> Vec<(Subresources, ViewUse)> {
        let is_known = |it: Record| self.pipelines.pipelines.get(&it.tuple::<1>()[0]).is_some_and(|it| !it.is_opaque);
        if !work.list("pipelines").all(is_known) {
            self.blind("the code of a shader was not seen, or not understood", SHADER_USAGES);
        }
        let mut uses = self.descriptors.uses(work, &self.pipelines);
        uses.sort_unstable();
        uses.dedup();
        let mut used: Vec<_> = uses.into_iter().filter_map(|it| Some((self.resources.view(it.view)?, it))).collect();
        // Handles differ from run to run, and the order of a description must not.
        used.sort_by_key(|(part, _)| (part.image, part.levels.start, part.layers.start));
        used.iter().filter(|it| it.1.kind == AccessKind::Write).for_each(|it| self.resources.drawn_into(it.0.image));
        used
    }

    fn draws(&mut self, draws: Record, is_observed: bool) {
        let used = self.images_used(draws);
        let Some(open) = &mut self.open else { return };
        used.into_iter().for_each(|(part, it)| open.use_image(part, it.kind, it.is_certain));
        open.count_draws(draws.u32("count"));
        let subpass = open.subpass();
        subpass.has_side_effects |= is_observed || draws.is("is_observed");
        for [pipeline, state] in draws.list("pipelines").map(Record::tuple) {
            let pipeline = self.pipelines.pipelines.get(&pipeline);
            subpass.has_side_effects |= pipeline.is_none_or(|it| it.is_opaque || it.effects.writes_buffers);
            match (&mut subpass.depth_stencil, pipeline) {
                (Some(depth), Some(pipeline)) => pipeline.add_depth_stencil_use(state, depth),
                (Some(it), None) => (it.writes_depth, it.tests_stencil, it.writes_stencil) = (true, true, true),
                (None, _) => {}
            }
        }
    }

    fn dispatch(&mut self, record: Record, origin: Origin) {
        let pipeline = record.list("pipelines").find_map(|it| self.pipelines.pipelines.get(&it.tuple::<1>()[0]));
        let name = pipeline.and_then(|it| it.name.clone()).or(self.innermost_label(origin.queue));
        let mut dispatch = Dispatch { name: name.unwrap_or("vkCmdDispatch".into()), origin, ..Dispatch::default() };
        for (part, it) in self.images_used(record) {
            match it.kind {
                AccessKind::Write => dispatch.writes.push(Resource::Image(part)),
                _ if it.is_certain => dispatch.reads.push(Resource::Image(part)),
                _ => dispatch.possible_reads.push(part),
            }
        }
        self.push(Work::Dispatch(dispatch));
    }

    pub fn present(&mut self, image: u64) {
        self.resources.whole(image).into_iter().for_each(|part| self.push(Work::Present(part)));
    }

    /// Adds work, after saying of each image that it is the first to use that its contents are undefined.
    fn push(&mut self, mut work: Work) {
        for_each_reference(&mut work, &mut |reference| {
            let Reference::Image(&mut id) = reference else { return };
            if let Some(image) = self.resources.images.get_mut(&id).filter(|image| image.is_new) {
                image.is_new = false;
                let (levels, layers) = (0..image.description.levels, 0..image.description.layers);
                let part = Subresources { image: id, levels, layers, aspects: Aspects::All };
                self.work.push(Work::Discard(Discard { part, cause: DiscardCause::Created }));
            }
        });
        self.work.push(work);
    }
}

/// The number by which work names an image or a buffer.
pub enum Reference<'a> {
    Image(&'a mut usize),
    Buffer(&'a mut usize),
}

pub fn for_each_reference(work: &mut Work, visit: &mut dyn FnMut(Reference)) {
    fn of_resource(resource: &mut Resource) -> Reference<'_> {
        match resource {
            Resource::Image(part) => of_part(part),
            Resource::Buffer { buffer, .. } => Reference::Buffer(buffer),
        }
    }
    fn of_part(part: &mut Subresources) -> Reference<'_> {
        Reference::Image(&mut part.image)
    }
    match work {
        Work::RenderPass(it) => {
            it.attachments.iter_mut().for_each(|attachment| visit(of_part(&mut attachment.view)));
            for it in &mut it.subpasses {
                it.reads.iter_mut().chain(&mut it.writes).map(of_resource).for_each(&mut *visit);
                it.same_pixel_reads.iter_mut().chain(&mut it.possible_reads).map(of_part).for_each(&mut *visit);
            }
        }
        Work::Transfer(it) => {
            it.from.iter_mut().chain(&mut it.into).for_each(|it| visit(of_resource(&mut it.resource)))
        }
        Work::Dispatch(it) => {
            it.reads.iter_mut().chain(&mut it.writes).map(of_resource).for_each(&mut *visit);
            it.possible_reads.iter_mut().map(of_part).for_each(visit);
        }
        Work::Discard(Discard { part, .. }) | Work::Present(part) => visit(of_part(part)),
    }
}
