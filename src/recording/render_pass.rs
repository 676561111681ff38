//! Builds the description of one render pass from its commands, under either API.

use std::collections::HashSet;

use ash::vk::{self, StructureType};

use super::{
    record::Record,
    resources::{MOST_SIDE, Resources, aspects_of},
    spirv::AccessKind,
};
use crate::description::*;

/// A subpass is named after its first labels.
const MOST_LABELS: usize = 16;

const UNTOUCHED: Operations = Operations { load: LoadOp::None, store: StoreOp::None };

pub struct OpenRenderPass {
    description: RenderPassDescription,
    current: usize,
    /// For each subpass, the attachment in each colour slot. Under dynamic rendering there is one list for all.
    color_slots: Vec<Vec<Option<usize>>>,
    /// The layers that `vkCmdClearAttachments` must name to clear them all.
    layers: u32,
    /// The attachments that a draw or a resolve has used so far.
    touched: HashSet<usize>,
    /// Each subpass, with an image that it may read at another pixel than the fragment's own.
    read_elsewhere: HashSet<(usize, usize)>,
    /// What dynamic rendering resolves at its end.
    resolves: Vec<Resolve>,
    /// The parts whose contents an `initialLayout` of `UNDEFINED` throws away.
    pub discarded: Vec<Subresources>,
    /// Whether its end only suspends it.
    pub is_suspending: bool,
}

impl OpenRenderPass {
    fn new(begin: Record, api: RenderPassApi, layers: u32) -> Self {
        let (area, side) = (begin.get("render_area"), |it: u32| it.min(MOST_SIDE));
        let ([x, y, _], [width, height, _]) = (area.get("offset").position(), area.extent("extent"));
        let description = RenderPassDescription {
            name: String::new(),
            origin: Origin::default(),
            api,
            area: RenderArea { offset: [x as u32, y as u32].map(side), size: [width, height].map(side) },
            repeats: 1,
            attachments: Vec::new(),
            subpasses: Vec::new(),
            dependencies: Vec::new(),
            merge_feedback: None,
        };
        let (color_slots, touched, read_elsewhere, resolves, discarded) = Default::default();
        Self {
            description,
            current: 0,
            color_slots,
            layers,
            touched,
            read_elsewhere,
            resolves,
            discarded,
            is_suspending: false,
        }
    }

    /// `None` if an attachment is not known. `info` and `framebuffer` are the records that made the two objects.
    pub fn of_object(begin: Record, info: Record, framebuffer: Record, resources: &mut Resources) -> Option<Self> {
        let multiview = info.chained(StructureType::RENDER_PASS_MULTIVIEW_CREATE_INFO);
        let masks = multiview.into_iter().flat_map(|it| it.numbers("p_view_masks"));
        let view_mask =
            masks.chain(info.list("p_subpasses").map(|it| it.u64("view_mask"))).fold(0, |a, b| a | b as u32);
        let layers = if view_mask == 0 { framebuffer.u32("layers") } else { 1 };
        let mut open = Self::new(begin, RenderPassApi::Subpasses, layers);

        let count = info.list("p_attachments").count();
        info.list("p_subpasses").for_each(|subpass| open.add_subpass(subpass, count));
        let subpasses = open.description.subpasses.len() as u32;
        let dependencies = info.list("p_dependencies").map(dependency);
        let is_inside = |it: &DependencyDescription| it.from.max(it.to).is_none_or(|last| last < subpasses);
        open.description.dependencies = dependencies.filter(is_inside).collect();

        let imageless = begin.chained(StructureType::RENDER_PASS_ATTACHMENT_BEGIN_INFO);
        let mut views = imageless.into_iter().chain([framebuffer]).flat_map(|it| it.numbers("p_attachments"));
        for (index, it) in info.list("p_attachments").enumerate() {
            let view = rendered_part(views.next()?, layers, view_mask, resources)?;
            // Vulkan ignores the operations of an attachment that no subpass uses.
            let is_used = open.description.subpasses.iter().any(|subpass| subpass.attachments().any(|it| it == index));
            let given = |load, store| if is_used { operations(it.i32(load), it.i32(store)) } else { UNTOUCHED };
            if !it.is("initial_layout") {
                let has_own_layout = it.chained(StructureType::ATTACHMENT_DESCRIPTION_STENCIL_LAYOUT).is_some();
                let mask = if has_own_layout { vk::ImageAspectFlags::DEPTH.as_raw() } else { 0 };
                let aspects = aspects_of(&resources.describe(&view).format, mask);
                open.discarded.push(Subresources { aspects, ..view.clone() });
            }
            open.attach(view, given("load_op", "store_op"), given("stencil_load_op", "stencil_store_op"), resources);
        }
        (subpasses > 0).then_some(open)
    }

    fn add_subpass(&mut self, subpass: Record, attachments: usize) {
        let index = |reference: Record| Some(reference.u32("attachment") as usize).filter(|it| *it < attachments);
        let slots: Vec<_> = subpass.list("p_color_attachments").map(index).collect();
        let depth = subpass.optional("p_depth_stencil_attachment").and_then(index);
        let depth_resolve = subpass.chained(StructureType::SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE);
        let depth_target =
            depth_resolve.and_then(|it| it.optional("p_depth_stencil_resolve_attachment")).and_then(index);
        let pairs = slots.iter().copied().zip(subpass.list("p_resolve_attachments").map(index));
        let resolves = pairs.chain([(depth, depth_target)]).filter_map(|(from, into)| from.zip(into));
        self.description.subpasses.push(SubpassDescription {
            colors: slots.iter().flatten().copied().collect(),
            inputs: subpass.list("p_input_attachments").filter_map(index).collect(),
            depth_stencil: depth.map(|attachment| DepthStencilUse { attachment, ..Default::default() }),
            resolves: resolves.map(|(from, into)| Resolve { from, into }).collect(),
            draws: Some(0),
            ..Default::default()
        });
        self.color_slots.push(slots);
    }

    /// The attachments are numbered as in the layer: the colours, the depth and the stencil, each followed by the view
    /// that it resolves into.
    pub fn of_rendering(begin: Record, resources: &mut Resources) -> Option<Self> {
        let view_mask = begin.u32("view_mask");
        let layers = if view_mask == 0 { begin.u32("layer_count") } else { 1 };
        let mut open = Self::new(begin, RenderPassApi::Dynamic, layers);
        let mut views = Vec::new();
        let mut add = |it: Record, is_stencil: bool| -> Option<Option<usize>> {
            let mut bind = |view: u64, given: Operations| {
                if !views.contains(&view) {
                    views.push(view);
                    open.attach(rendered_part(view, layers, view_mask, resources)?, UNTOUCHED, UNTOUCHED, resources);
                }
                let index = views.iter().position(|it| *it == view)?;
                let attachment = &mut open.description.attachments[index];
                *if is_stencil { attachment.stencil_operations.as_mut()? } else { &mut attachment.operations } = given;
                Some(index)
            };
            if !it.is("image_view") {
                return Some(None);
            }
            let from = bind(it.u64("image_view"), operations(it.i32("load_op"), it.i32("store_op")))?;
            if it.is("resolve_mode") && it.is("resolve_image_view") {
                let into =
                    bind(it.u64("resolve_image_view"), Operations { load: LoadOp::DontCare, store: StoreOp::Store })?;
                open.resolves.push(Resolve { from, into });
            }
            Some(Some(from))
        };
        let slots: Vec<_> = begin.list("p_color_attachments").map(|it| add(it, false)).collect::<Option<_>>()?;
        let depth = add(begin.get("p_depth_attachment"), false)?.or(add(begin.get("p_stencil_attachment"), true)?);
        open.resolves.dedup();
        open.description.subpasses.push(SubpassDescription {
            colors: slots.iter().flatten().copied().collect(),
            depth_stencil: depth.map(|attachment| DepthStencilUse { attachment, ..Default::default() }),
            draws: Some(0),
            ..Default::default()
        });
        open.color_slots.push(slots);
        Some(open)
    }

    fn attach(&mut self, view: Subresources, operations: Operations, stencil: Operations, resources: &Resources) {
        let stencil_operations = resources.describe(&view).format.has_stencil().then_some(stencil);
        let (cleared_first, stored_for) = (None, None);
        let attachment = AttachmentDescription { view, operations, stencil_operations, cleared_first, stored_for };
        self.description.attachments.push(attachment);
    }

    pub fn identify(&mut self, name: &str, origin: Origin) {
        (self.description.name, self.description.origin) = (name.into(), origin);
    }

    pub fn subpass(&mut self) -> &mut SubpassDescription {
        &mut self.description.subpasses[self.current]
    }

    fn is_dynamic(&self) -> bool {
        self.description.api == RenderPassApi::Dynamic
    }

    pub fn next_subpass(&mut self) {
        let resolves = &self.description.subpasses[self.current].resolves;
        self.touched.extend(resolves.iter().flat_map(|resolve| [resolve.from, resolve.into]));
        self.current = (self.current + 1).min(self.description.subpasses.len() - 1);
    }

    /// Under dynamic rendering, begins another subpass with the same attachments, unless this one has not drawn yet.
    fn split(&mut self) {
        if self.is_dynamic() && self.subpass().draws != Some(0) {
            let SubpassDescription { colors, depth_stencil, .. } = &*self.subpass();
            let depth_stencil =
                depth_stencil.map(|it| DepthStencilUse { attachment: it.attachment, ..Default::default() });
            let next =
                SubpassDescription { colors: colors.clone(), depth_stencil, draws: Some(0), ..Default::default() };
            self.description.subpasses.push(next);
            self.current += 1;
        }
    }

    /// The record is a `VkRenderingAttachmentLocationInfo`.
    pub fn set_locations(&mut self, record: Record) {
        self.split();
        let locations: Vec<_> = record.numbers("p_color_attachment_locations").collect();
        let is_drawn = |slot| locations.get(slot).is_none_or(|location| *location as u32 != vk::ATTACHMENT_UNUSED);
        let slots = self.color_slots[0].iter().enumerate().filter(|(slot, _)| is_drawn(*slot));
        self.subpass().colors = slots.filter_map(|(_, attachment)| *attachment).collect();
    }

    pub fn barrier(&mut self, record: Record) {
        self.split();
        if self.is_dynamic() && self.current > 0 {
            let barriers = || record.list("p_memory_barriers").chain(record.list("p_image_memory_barriers"));
            let mask = |key: &str| barriers().fold(record.u64(key), |all, barrier| all | barrier.u64(key));
            let (from, to) = (Some(self.current as u32 - 1), Some(self.current as u32));
            self.description.dependencies.push(DependencyDescription { from, to, ..scopes(record, mask) });
        }
    }

    pub fn label(&mut self, label: &str) {
        let labels = &mut self.subpass().labels;
        if labels.len() < MOST_LABELS && labels.iter().all(|it| it != label) {
            labels.push(label.into());
        }
    }

    pub fn count_draws(&mut self, count: u32) {
        let subpass = &mut self.description.subpasses[self.current];
        subpass.draws = subpass.draws.map(|draws| draws.saturating_add(count));
        self.touched.extend(subpass.drawn().chain(subpass.inputs.iter().copied()));
    }

    pub fn use_image(&mut self, part: Subresources, kind: AccessKind, is_certain: bool) {
        if kind != AccessKind::ReadOwnPixel {
            self.read_elsewhere.insert((self.current, part.image));
        }
        match kind {
            AccessKind::InputAttachment => self.read_input(&part),
            AccessKind::Write => self.subpass().writes.push(Resource::Image(part)),
            _ if is_certain => self.subpass().reads.push(Resource::Image(part)),
            _ => self.subpass().possible_reads.push(part),
        }
    }

    /// A render pass object has declared its input attachments already.
    fn read_input(&mut self, part: &Subresources) {
        let overlaps = |it: &Subresources| {
            it.image == part.image && part.levels.contains(&it.levels.start) && part.layers.contains(&it.layers.start)
        };
        let found = self.description.attachments.iter().position(|it| overlaps(&it.view)).filter(|_| self.is_dynamic());
        if let Some(index) = found.filter(|index| !self.subpass().inputs.contains(index)) {
            self.subpass().inputs.push(index);
        }
    }

    pub fn clear_attachments(&mut self, record: Record, resources: &Resources) {
        self.subpass().has_clears = true;
        let (area, layers) = (self.description.area, self.layers);
        let covers = |it: Record| {
            let ([x, y, _], [width, height, _]) =
                (it.get("rect").get("offset").position(), it.get("rect").extent("extent"));
            let is_whole = RenderArea { offset: [x as u32, y as u32], size: [width, height] } == area;
            is_whole && !it.is("base_array_layer") && it.u32("layer_count") >= layers
        };
        let is_whole = record.list("p_rects").any(covers) && !record.is("is_conditional");
        for cleared in record.list("p_attachments") {
            let Some(index) = self.note_cleared(cleared).filter(|it| is_whole && !self.touched.contains(it)) else {
                continue;
            };
            let attachment = &mut self.description.attachments[index];
            let aspects = aspects_of(&resources.describe(&attachment.view).format, cleared.u32("aspect_mask"));
            let is_all = attachment.cleared_first.is_some_and(|earlier| earlier != aspects);
            attachment.cleared_first = Some(if is_all { Aspects::All } else { aspects });
        }
    }

    /// The attachment that a `VkClearAttachment` writes.
    fn note_cleared(&mut self, cleared: Record) -> Option<usize> {
        let mask = vk::ImageAspectFlags::from_raw(cleared.u32("aspect_mask"));
        if mask.contains(vk::ImageAspectFlags::COLOR) {
            let slots = self.color_slots.get(self.current).unwrap_or(&self.color_slots[0]);
            return *slots.get(cleared.u32("color_attachment") as usize)?;
        }
        let depth = self.subpass().depth_stencil.as_mut()?;
        depth.writes_depth |= mask.contains(vk::ImageAspectFlags::DEPTH);
        depth.writes_stencil |= mask.contains(vk::ImageAspectFlags::STENCIL);
        Some(depth.attachment)
    }

    pub fn finish(mut self) -> RenderPassDescription {
        let resolves = std::mem::take(&mut self.resolves);
        self.subpass().resolves.extend(resolves);
        for (index, subpass) in self.description.subpasses.iter_mut().enumerate() {
            let mut seen = HashSet::new();
            subpass.reads.retain(|it| seen.insert(it.image().cloned()));
            let is_local = |part: &&Subresources| !self.read_elsewhere.contains(&(index, part.image));
            subpass.same_pixel_reads = subpass.read_images().filter(is_local).cloned().collect();
            let mut seen = HashSet::new();
            subpass.possible_reads.retain(|it| seen.insert(it.clone()));
            let mut seen = HashSet::new();
            subpass.writes.retain(|it| seen.insert(it.image().cloned()));
        }
        self.description
    }
}

/// The layers of a view that a render pass draws. It also notes that the image is a render target.
fn rendered_part(view: u64, layers: u32, view_mask: u32, resources: &mut Resources) -> Option<Subresources> {
    let view = resources.view(view)?;
    let drawn = if view_mask == 0 { 0..layers.max(1) } else { view_mask.trailing_zeros()..view_mask.ilog2() + 1 };
    if view_mask != 0 && view_mask.count_ones() as usize != drawn.len() {
        resources.hide(view.image, "a view mask with gaps draws it");
    }
    if resources.describe(&view).size[2] > 1 {
        resources.hide(view.image, "its slices are drawn apart");
    }
    resources.drawn_into(view.image);
    let layer = |offset: u32| view.layers.start.saturating_add(offset).min(view.layers.end);
    let layers = layer(drawn.start).min(view.layers.end - 1)..layer(drawn.end);
    // An attachment has every aspect of its format, whatever its view names.
    Some(Subresources { levels: view.levels.start..view.levels.start + 1, layers, aspects: Aspects::All, ..view })
}

fn operations(load: i32, store: i32) -> Operations {
    let load = match vk::AttachmentLoadOp::from_raw(load) {
        vk::AttachmentLoadOp::LOAD => LoadOp::Load,
        vk::AttachmentLoadOp::CLEAR => LoadOp::Clear,
        vk::AttachmentLoadOp::DONT_CARE => LoadOp::DontCare,
        _ => LoadOp::None,
    };
    let store = match vk::AttachmentStoreOp::from_raw(store) {
        vk::AttachmentStoreOp::STORE => StoreOp::Store,
        vk::AttachmentStoreOp::DONT_CARE => StoreOp::DontCare,
        _ => StoreOp::None,
    };
    Operations { load, store }
}

fn dependency(record: Record) -> DependencyDescription {
    let subpass = |key| Some(record.u32(key)).filter(|it| *it != vk::SUBPASS_EXTERNAL);
    let masks = record.chained(StructureType::MEMORY_BARRIER_2).unwrap_or(record);
    DependencyDescription {
        from: subpass("src_subpass"),
        to: subpass("dst_subpass"),
        ..scopes(record, |it| masks.u64(it))
    }
}

/// A dependency between no subpasses yet. `mask` gives the stages or the access under a key.
fn scopes(record: Record, mask: impl Fn(&str) -> u64) -> DependencyDescription {
    DependencyDescription {
        from: None,
        to: None,
        source: Scope { stages: mask("src_stage_mask"), access: mask("src_access_mask") },
        destination: Scope { stages: mask("dst_stage_mask"), access: mask("dst_access_mask") },
        by_region: record.u32("dependency_flags") & vk::DependencyFlags::BY_REGION.as_raw() != 0,
    }
}
