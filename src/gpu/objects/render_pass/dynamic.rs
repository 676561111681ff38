//! Dynamic rendering with local read: the commands around each subpass, and the state that pipelines must match.

use ash::vk;

use crate::{
    gpu::{
        contract::DynamicRendering,
        objects::{
            Context,
            barrier::{self, Transition},
            local_read::LocalReadFunctions,
        },
    },
    plan::{
        Access, AttachmentBarrier, AttachmentReference, ColorWrite, DynamicInfo, MOST_COLORS, Mapping, RenderPassInfo,
        format,
    },
};

/// What a pipeline is given in place of a render pass and a subpass.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Target {
    pub color_count: usize,
    pub mapping: Mapping,
    color_formats: [vk::Format; MOST_COLORS],
    depth_format: vk::Format,
    stencil_format: vk::Format,
    host_locations: Option<[u32; MOST_COLORS]>,
    view_mask: u32,
}

/// A render pass with no colour still gets one unused colour attachment, which has no image and moves no bytes.
/// Lavapipe 26.1 zeroes its blend state at a pipeline that has none (`handle_graphics_pipeline` in lvp_execute.c), and
/// then gives all attachments the first one's write mask for the rest of the command buffer.
fn color_count(bound: &DynamicInfo) -> usize {
    bound.colors.len().max(1)
}

/// The library moves its own shaders' outputs to their attachments' indices. It cannot move a host's, so Vulkan is
/// asked to, but only if one of them is out of place: that stops Turnip's low-resolution depth writes.
fn host_locations(mapping: &Mapping) -> Option<[u32; MOST_COLORS]> {
    let written = |index: usize| matches!(mapping.writes[index], ColorWrite::Shader | ColorWrite::Depth);
    let locations = std::array::from_fn(|it| if written(it) { mapping.locations[it] } else { vk::ATTACHMENT_UNUSED });
    (0..MOST_COLORS).any(|index| written(index) && locations[index] != index as u32).then_some(locations)
}

impl Target {
    pub fn new(info: &RenderPassInfo, bound: &DynamicInfo, subpass: u32) -> Self {
        let format_of = |reference: Option<&AttachmentReference>| {
            reference.map_or(vk::Format::UNDEFINED, |it| info.attachments[it.attachment as usize].format)
        };
        let depth_format = format_of(bound.depth.as_ref());
        Self {
            color_count: color_count(bound),
            mapping: bound.mappings[subpass as usize],
            color_formats: std::array::from_fn(|index| format_of(bound.colors.get(index))),
            depth_format,
            view_mask: info.view_mask,
            stencil_format: if format::has_stencil(depth_format) { depth_format } else { vk::Format::UNDEFINED },
            host_locations: host_locations(&bound.mappings[subpass as usize]),
        }
    }

    /// For the library's own pipelines.
    pub fn describe(&self) -> DynamicRendering<'_> {
        DynamicRendering {
            color_formats: &self.color_formats[..self.color_count],
            depth_format: self.depth_format,
            stencil_format: self.stencil_format,
            view_mask: self.view_mask,
            locations: None,
            input_indices: self.mapping.inputs.as_ref().map(|it| (&it.colors[..self.color_count], it.depth)),
        }
    }

    pub fn describe_for_host(&self) -> DynamicRendering<'_> {
        DynamicRendering {
            locations: self.host_locations.as_ref().map(|it| &it[..self.color_count]),
            ..self.describe()
        }
    }

    /// # Safety
    /// As for [`SubpassTarget::with_host_locations`](super::SubpassTarget::with_host_locations).
    pub unsafe fn with_host_locations(&self, device: &Context, buffer: vk::CommandBuffer, draw: impl FnOnce()) {
        let Some(moved) = &self.host_locations else { return draw() };
        let set = |locations: &[u32]| {
            let info = vk::RenderingAttachmentLocationInfoKHR::default();
            let info = info.color_attachment_locations(&locations[..self.color_count]);
            // SAFETY: as the caller promises, and the host has enabled local read.
            unsafe { (functions(device).mapping.cmd_set_rendering_attachment_locations_khr)(buffer, &info) }
        };
        // Synchronization validation ignores the locations, and takes the hook's output for a write to the first
        // attachment. This barrier spares the host a false hazard where that attachment has been read as an input.
        let (reads, by_region) = (Access::INPUT.as_source(), vk::DependencyFlags::BY_REGION);
        // SAFETY: as the caller promises, and local read allows barriers by region within a render pass.
        unsafe { barrier::memory(&device.raw, buffer, reads, Access::COLOR_WRITE, by_region) };
        set(moved);
        draw();
        set(&Mapping::INITIAL.locations);
    }
}

pub struct Commands {
    view_mask: u32,
    colors: Vec<vk::RenderingAttachmentInfo<'static>>,
    depth: Option<vk::RenderingAttachmentInfo<'static>>,
    stencil: Option<vk::RenderingAttachmentInfo<'static>>,
    entry: ImageBarriers,
    exit: ImageBarriers,
    /// For each subpass, the barrier before it and its mapping.
    subpasses: Vec<(Option<(Access, Access)>, Mapping)>,
}

/// The transitions of several attachments, as one command.
struct ImageBarriers {
    source: Access,
    destination: Access,
    barriers: Vec<vk::ImageMemoryBarrier<'static>>,
}

impl ImageBarriers {
    fn new(info: &RenderPassInfo, planned: &[AttachmentBarrier], images: &[(vk::Image, vk::ImageView)]) -> Self {
        let barrier = |&AttachmentBarrier { attachment, from, to }: &AttachmentBarrier| {
            let ((image, _), format) = (images[attachment as usize], info.attachments[attachment as usize].format);
            Transition { image, aspects: format::all_aspects(format), levels: 0..1, layers: info.views(), from, to }
                .barrier()
        };
        Self {
            source: planned.iter().map(|barrier| barrier.from.1).collect(),
            destination: planned.iter().map(|barrier| barrier.to.1).collect(),
            barriers: planned.iter().map(barrier).collect(),
        }
    }

    /// # Safety
    /// `buffer` is recording outside a render pass.
    unsafe fn record(&self, device: &Context, buffer: vk::CommandBuffer) {
        if !self.barriers.is_empty() {
            // SAFETY: as the caller promises.
            unsafe { barrier::images(&device.raw, buffer, self.source, self.destination, &self.barriers) }
        }
    }
}

fn functions(device: &Context) -> &LocalReadFunctions {
    device.local_read.as_ref().expect("a plan with dynamic rendering is refused on a device without local read")
}

impl Commands {
    pub fn new(info: &RenderPassInfo, bound: &DynamicInfo, images: &[(vk::Image, vk::ImageView)]) -> Self {
        let operations = |reference: &AttachmentReference| &info.attachments[reference.attachment as usize];
        let view = |reference: &AttachmentReference| images[reference.attachment as usize].1;
        let attachment = |reference: &AttachmentReference| {
            let attachment = vk::RenderingAttachmentInfo::default()
                .image_view(view(reference))
                .image_layout(reference.layout)
                .load_op(operations(reference).load)
                .store_op(operations(reference).store)
                .clear_value(operations(reference).clear_value());
            let mut resolves = info.subpasses.iter().flat_map(|subpass| subpass.resolves());
            resolves.find(|(from, _)| from == reference).map_or(attachment, |(_, into)| {
                let is_depth = format::is_depth(operations(reference).format);
                let mode = if is_depth { vk::ResolveModeFlags::SAMPLE_ZERO } else { vk::ResolveModeFlags::AVERAGE };
                attachment.resolve_mode(mode).resolve_image_view(view(&into)).resolve_image_layout(into.layout)
            })
        };
        let stencil = bound.depth.iter().find(|depth| format::has_stencil(operations(depth).format)).map(|depth| {
            attachment(depth).load_op(operations(depth).stencil_load).store_op(operations(depth).stencil_store)
        });
        let barrier_before = |subpass| {
            let mut inner = info.dependencies.iter().filter(|dependency| dependency.is_by_region());
            inner.find(|it| it.to == Some(subpass)).map(|it| (it.source, it.destination))
        };
        let mut colors = Vec::from_iter(bound.colors.iter().map(attachment));
        colors.resize(color_count(bound), vk::RenderingAttachmentInfo::default());
        Self {
            view_mask: info.view_mask,
            colors,
            depth: bound.depth.as_ref().map(attachment),
            stencil,
            entry: ImageBarriers::new(info, &bound.entry, images),
            exit: ImageBarriers::new(info, &bound.exit, images),
            subpasses: (0..).zip(&bound.mappings).map(|(index, mapping)| (barrier_before(index), *mapping)).collect(),
        }
    }

    /// # Safety
    /// As for [`RenderPassCommands::start_subpass`](super::RenderPassCommands::start_subpass).
    pub unsafe fn start_subpass(&self, device: &Context, buffer: vk::CommandBuffer, subpass: u32, area: vk::Rect2D) {
        let (functions, color_count) = (functions(device), self.colors.len());
        let (barrier, mapping) = &self.subpasses[subpass as usize];
        let previous = subpass.checked_sub(1).map_or(&Mapping::INITIAL, |it| &self.subpasses[it as usize].1);
        // SAFETY: as the caller promises, and the host has enabled local read.
        unsafe {
            if subpass == 0 {
                self.entry.record(device, buffer);
                (functions.rendering.cmd_begin_rendering_khr)(buffer, &self.rendering_info(area));
            }
            if let Some((source, destination)) = *barrier {
                // A multiview subpass would add `VIEW_LOCAL`. The validation layer rejects that under dynamic
                // rendering, and the barrier is only stronger without it.
                barrier::memory(&device.raw, buffer, source, destination, vk::DependencyFlags::BY_REGION);
            }
            if let Some(inputs) = mapping.inputs.as_ref().filter(|_| mapping.inputs != previous.inputs) {
                let inputs = DynamicRendering::input_info(&inputs.colors[..color_count], &inputs.depth);
                (functions.mapping.cmd_set_rendering_input_attachment_indices_khr)(buffer, &inputs);
            }
        }
    }

    /// # Safety
    /// `buffer` is recording, in the last subpass.
    pub unsafe fn end(&self, device: &Context, buffer: vk::CommandBuffer) {
        // SAFETY: as the caller promises.
        unsafe {
            (functions(device).rendering.cmd_end_rendering_khr)(buffer);
            self.exit.record(device, buffer);
        }
    }

    fn rendering_info(&self, area: vk::Rect2D) -> vk::RenderingInfo<'_> {
        let info = vk::RenderingInfo::default().render_area(area).layer_count(1).view_mask(self.view_mask);
        let info = info.color_attachments(&self.colors);
        let info = self.depth.as_ref().map_or(info, |depth| info.depth_attachment(depth));
        self.stencil.as_ref().map_or(info, |stencil| info.stencil_attachment(stencil))
    }
}
