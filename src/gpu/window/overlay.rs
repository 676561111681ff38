//! Drawing egui's output over the window, and leaving the window's image ready to present.

use std::collections::HashMap;

use ash::vk;
use egui::{ClippedPrimitive, ColorImage, ImageData, TextureId, TexturesDelta, epaint::ImageDelta};
use egui_ash_renderer::{Options, RenderMode, RendererError, allocator::DefaultAllocator};

use super::FRAMES_IN_FLIGHT;
use crate::{
    Error, Result,
    gpu::host::{Gpu, failed, owned::Owned},
};

/// What egui drew in one frame.
pub struct Interface {
    /// The triangles that egui tessellated its shapes into.
    pub primitives: Vec<ClippedPrimitive>,
    /// The scale that the triangles were made for.
    pub pixels_per_point: f32,
}

pub(super) struct Overlay {
    painter: egui_ash_renderer::Renderer<DefaultAllocator>,
    /// The painter patches a texture from an undefined layout, which lets a GPU discard the rest of it. So patches
    /// go into these copies, which are uploaded whole.
    textures: HashMap<TextureId, ColorImage>,
    pub render_pass: Owned<vk::RenderPass>,
    upload_pool: Owned<vk::CommandPool>,
    gpu: Gpu,
}

impl Overlay {
    pub fn new(gpu: &Gpu, format: vk::Format, is_srgb: bool) -> Result<Self> {
        let render_pass = render_pass(gpu, format)?;
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(gpu.physical().queue_family);
        // SAFETY: the family is the device's.
        let upload_pool = Owned::new(gpu, "panel uploads", unsafe { gpu.device().create_command_pool(&info, None) })?;
        let painter = egui_ash_renderer::Renderer::with_default_allocator(
            &gpu.instance().raw,
            gpu.physical().raw,
            gpu.device().clone(),
            RenderMode::RenderPass(*render_pass),
            Options { in_flight_frames: FRAMES_IN_FLIGHT, srgb_framebuffer: is_srgb, ..Options::default() },
        );
        Ok(Self {
            painter: painter.map_err(panel_error)?,
            textures: HashMap::new(),
            render_pass,
            upload_pool,
            gpu: gpu.clone(),
        })
    }

    /// # Safety
    /// No frame is in flight.
    pub unsafe fn update_textures(&mut self, changes: &TexturesDelta) -> Result<()> {
        for (&id, patches) in &changes.set {
            let whole = self.textures.entry(id).or_default();
            patches.iter().for_each(|patch| apply_patch(patch, whole));
            let upload = ImageDelta::full(whole.clone(), Default::default());
            self.gpu
                .with_queue(|queue| self.painter.set_texture(queue, *self.upload_pool, id, &upload))?
                .map_err(panel_error)?;
        }
        changes.free.iter().try_for_each(|id| {
            self.textures.remove(id);
            self.painter.free_texture(*id).map_err(panel_error)
        })
    }

    /// # Safety
    /// `commands` is recording, and has left the framebuffer's image as a transfer destination.
    pub unsafe fn record(
        &mut self,
        commands: vk::CommandBuffer,
        framebuffer: vk::Framebuffer,
        extent: vk::Extent2D,
        interface: &Interface,
    ) -> Result<()> {
        let info = vk::RenderPassBeginInfo::default()
            .render_pass(*self.render_pass)
            .framebuffer(framebuffer)
            .render_area(extent.into());
        // SAFETY: as the caller promises.
        unsafe {
            self.gpu.device().cmd_begin_render_pass(commands, &info, vk::SubpassContents::INLINE);
            let drawn = self.painter.cmd_draw(commands, extent, interface.pixels_per_point, &interface.primitives);
            self.gpu.device().cmd_end_render_pass(commands);
            drawn.map_err(panel_error)
        }
    }
}

fn apply_patch(patch: &ImageDelta, whole: &mut ColorImage) {
    let ImageData::Color(image) = &patch.image;
    let Some([x, y]) = patch.pos else { return whole.clone_from(image) };
    for (row, texels) in image.pixels.chunks(image.width().max(1)).enumerate() {
        let start = (y + row) * whole.width() + x;
        whole.pixels[start..start + texels.len()].copy_from_slice(texels);
    }
}

fn panel_error(error: RendererError) -> Error {
    match error {
        RendererError::Vulkan(code) => failed("the panel")(code),
        other => Error::Unavailable(format!("the panel cannot be drawn: {other}")),
    }
}

fn render_pass(gpu: &Gpu, format: vk::Format) -> Result<Owned<vk::RenderPass>> {
    let attachments = [vk::AttachmentDescription::default()
        .format(format)
        .samples(vk::SampleCountFlags::TYPE_1)
        .load_op(vk::AttachmentLoadOp::LOAD)
        .store_op(vk::AttachmentStoreOp::STORE)
        .stencil_load_op(vk::AttachmentLoadOp::DONT_CARE)
        .stencil_store_op(vk::AttachmentStoreOp::DONT_CARE)
        .initial_layout(vk::ImageLayout::TRANSFER_DST_OPTIMAL)
        .final_layout(vk::ImageLayout::PRESENT_SRC_KHR)];
    let colors = [vk::AttachmentReference { attachment: 0, layout: vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL }];
    let subpasses = [vk::SubpassDescription::default().color_attachments(&colors)];
    let after_copies = [vk::SubpassDependency::default()
        .src_subpass(vk::SUBPASS_EXTERNAL)
        .src_stage_mask(vk::PipelineStageFlags::TRANSFER)
        .src_access_mask(vk::AccessFlags::TRANSFER_WRITE)
        .dst_stage_mask(vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT)
        .dst_access_mask(vk::AccessFlags::COLOR_ATTACHMENT_READ | vk::AccessFlags::COLOR_ATTACHMENT_WRITE)];
    let info =
        vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses).dependencies(&after_copies);
    // SAFETY: `info` describes one subpass with one attachment, in a format of the swapchain.
    Owned::new(gpu, "panel", unsafe { gpu.device().create_render_pass(&info, None) })
}
