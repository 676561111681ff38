//! The frame loop of a window.

use std::{mem::ManuallyDrop, ops::Range, sync::Arc};

use ash::vk;
use egui::TexturesDelta;
use winit::window::Window;

use super::{
    FRAMES_IN_FLIGHT, Interface, Pane,
    overlay::Overlay,
    swapchain::{Surface, Swapchain, WHOLE_IMAGE},
};
use crate::{
    Config, Error, Result, Scene,
    gpu::host::{
        Gpu, GpuOptions,
        commands::{Commands, drop_when_idle},
        owned::Owned,
        target::COLOR_LAYER,
    },
};

/// Where the scene is in the window, in pixels. It reaches from `left` to the right edge.
#[derive(Debug, Clone, Copy, Default)]
pub struct Layout {
    /// The width of the panel.
    pub left: u32,
    /// With two panes, the share of the scene's width that shows the first.
    pub divider: f32,
}

/// A window that shows one pane or two, under an egui interface.
pub struct Screen {
    resources: ManuallyDrop<FrameResources>,
    /// The swapchain's format, then the panes'.
    formats: [vk::Format; 2],
    /// Why a frame was given up half way. Its semaphore and uploads are then in no known state.
    fatal_error: Option<Error>,
    gpu: Gpu,
}

/// The objects that frames in flight may be using, in the order that they are dropped.
struct FrameResources {
    /// Each frame's command buffer, and the semaphore that its image is acquired with. The first is used next.
    frames_in_flight: Vec<(Commands, Owned<vk::Semaphore>)>,
    panes: Vec<Pane>,
    swapchain: Option<Swapchain>,
    overlay: Overlay,
    surface: Surface,
}

impl Screen {
    /// Opens a device that can draw into `window`. There is no pane yet.
    pub fn open(window: Arc<Window>, options: &GpuOptions) -> Result<Self> {
        let (surface, gpu) = Surface::open(window, options)?;
        let formats = surface.formats(&gpu)?;
        let slot = |_| {
            // SAFETY: a semaphore takes no parameters.
            let acquired = unsafe { gpu.device().create_semaphore(&Default::default(), None) };
            let acquired = Owned::new(&gpu, "acquire semaphore", acquired)?;
            Ok((Commands::new(&gpu)?, acquired))
        };
        let frames_in_flight = (0..FRAMES_IN_FLIGHT).map(slot).collect::<Result<_>>()?;
        let overlay = Overlay::new(&gpu, formats[0], formats[0] == formats[1])?;
        let resources = ManuallyDrop::new(FrameResources {
            frames_in_flight,
            panes: Vec::new(),
            swapchain: None,
            overlay,
            surface,
        });
        Ok(Self { resources, formats, fatal_error: None, gpu })
    }

    /// The device.
    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// The panes, from left to right.
    pub fn panes(&self) -> &[Pane] {
        &self.resources.panes
    }

    /// The panes, from left to right.
    pub fn panes_mut(&mut self) -> &mut [Pane] {
        &mut self.resources.panes
    }

    /// Adds a pane on the right. Only the first two are shown.
    pub fn add_pane(&mut self, config: &Config) -> Result<()> {
        self.resources.panes.push(Pane::new(&self.gpu, config)?);
        Ok(())
    }

    /// Removes the rightmost pane.
    pub fn remove_pane(&mut self) -> Result<()> {
        self.resources.finish_frames()?;
        self.resources.panes.pop();
        Ok(())
    }

    /// Applies and clears egui's changes to its textures.
    pub fn update_textures(&mut self, changes: &mut TexturesDelta) -> Result<()> {
        if changes.is_empty() {
            return Ok(());
        }
        // SAFETY: the frames have just finished.
        let updated =
            self.resources.finish_frames().and_then(|()| unsafe { self.resources.overlay.update_textures(changes) });
        changes.clear();
        updated
    }

    /// Draws and presents a frame without waiting for it. Returns false if the window cannot take one just now.
    pub fn draw(&mut self, scene: &Scene, layout: Layout, interface: &Interface) -> Result<bool> {
        self.fatal_error.clone().map_or(Ok(()), Err)?;
        self.try_draw(scene, layout, interface).inspect_err(|error| self.fatal_error = Some(error.clone()))
    }

    /// The size and RGBA bytes of the scene as it was last drawn, without the interface.
    pub fn screenshot(&mut self, layout: Layout) -> Result<([u32; 2], Vec<u8>)> {
        self.fatal_error.clone().map_or(Ok(()), Err)?;
        let FrameResources { frames_in_flight, panes, .. } = &mut *self.resources;
        let drawn_size = |pane: &Pane| pane.target.as_ref().filter(|_| pane.is_drawn).map(|target| target.size);
        let size = panes
            .iter()
            .find_map(drawn_size)
            .ok_or_else(|| Error::InvalidInput("there is no picture to save".into()))?;
        let mut pixels = vec![[0, 0, 0, 255]; size[0] as usize * size[1] as usize];
        let is_bgr = self.formats[1] == vk::Format::B8G8R8A8_SRGB;
        let shares = columns(panes.len(), layout, size[0]);
        for (pane, shown) in panes.iter_mut().zip(shares) {
            let Some(target) = pane.target.as_mut().filter(|_| pane.is_drawn) else { continue };
            let copy = |texels: &[u8]| {
                for (index, (pixel, &[x, y, z, _])) in pixels.iter_mut().zip(texels.as_chunks().0).enumerate() {
                    if shown.contains(&(index as u32 % size[0])) {
                        *pixel = if is_bgr { [z, y, x, 255] } else { [x, y, z, 255] };
                    }
                }
            };
            // SAFETY: a frame has left the target as a transfer source, and it is only dropped after a wait.
            unsafe { target.read(&mut frames_in_flight[0].0, copy) }?;
        }
        Ok((size, pixels.into_flattened()))
    }

    fn try_draw(&mut self, scene: &Scene, layout: Layout, interface: &Interface) -> Result<bool> {
        let Some(extent) = self.fit_swapchain()? else { return Ok(false) };
        let left = layout.left.min(extent.width - 1);
        let size = [extent.width - left, extent.height];
        if !self.resources.panes.iter().all(|pane| pane.has_size(size)) {
            self.resources.finish_frames()?;
            // SAFETY: the frames have just finished.
            self.resources.panes.iter_mut().for_each(|pane| unsafe { pane.resize(&self.gpu, self.formats[1], size) });
        }

        let FrameResources { frames_in_flight, panes, swapchain: Some(swapchain), overlay, .. } = &mut *self.resources
        else {
            return Ok(false);
        };
        let (commands, acquired) = &mut frames_in_flight[0];
        let recording = commands.begin()?;
        // SAFETY: the slot's last frame has finished, which frees its semaphore and is what the renderers and the
        // overlay count on. Nothing that this frame uses is dropped without a wait.
        unsafe {
            for pane in panes.iter_mut() {
                // The frame meets any error again, and the pane then shows it.
                while pane.renderer.record_uploads(scene, recording).unwrap_or(false) {
                    commands.flush()?;
                }
            }
            let Some(index) = swapchain.acquire(**acquired)? else { return Ok(false) };
            panes.iter_mut().try_for_each(|pane| pane.record(recording, scene, size))?;
            let window = &swapchain.images[index];
            compose(self.gpu.device(), recording, panes, window.image, Layout { left, ..layout });
            overlay.record(recording, *window.framebuffer, extent, interface)?;
            // Only the copies wait for the image: the scene is drawn meanwhile.
            let semaphores = vk::SubmitInfo::default()
                .wait_semaphores(std::slice::from_ref(acquired))
                .wait_dst_stage_mask(&[vk::PipelineStageFlags::TRANSFER])
                .signal_semaphores(std::slice::from_ref(&window.drawn));
            commands.submit(semaphores)?;
            swapchain.present(index)?;
        }
        frames_in_flight.rotate_left(1);
        Ok(true)
    }

    /// Makes the swapchain anew if it no longer suits the window. Returns its size, if there can be one.
    fn fit_swapchain(&mut self) -> Result<Option<vk::Extent2D>> {
        let resources = &mut *self.resources;
        let suits =
            |swapchain: &Swapchain| !swapchain.is_stale && swapchain.window_size == resources.surface.window_size();
        if !resources.swapchain.as_ref().is_some_and(suits) {
            resources.finish_frames()?;
            // A present has no fence, so the whole queue is waited for.
            self.gpu.drain();
            resources.swapchain = None;
            resources.swapchain =
                Swapchain::new(&self.gpu, &resources.surface, self.formats[0], *resources.overlay.render_pass)?;
        }
        Ok(resources.swapchain.as_ref().map(|swapchain| swapchain.extent))
    }
}

impl FrameResources {
    fn finish_frames(&mut self) -> Result<()> {
        self.frames_in_flight.iter_mut().try_for_each(|(commands, _)| commands.wait())
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // SAFETY: the field is not used again.
        let mut resources = unsafe { ManuallyDrop::take(&mut self.resources) };
        if self.fatal_error.is_none() && resources.finish_frames().is_ok() {
            self.gpu.drain();
        } else {
            drop_when_idle(&self.gpu, resources);
        }
    }
}

/// The columns of the scene that each pane shows.
fn columns(panes: usize, layout: Layout, width: u32) -> [Range<u32>; 2] {
    let divider = if panes > 1 { ((layout.divider * width as f32).round() as u32).min(width) } else { width };
    [0..divider, divider..width]
}

/// Clears the window's image and copies the panes into it, leaving it as a transfer destination.
///
/// # Safety
/// `commands` is recording, waits for the image at `TRANSFER`, and has drawn the panes, which fit in it.
unsafe fn compose(device: &ash::Device, commands: vk::CommandBuffer, panes: &[Pane], image: vk::Image, layout: Layout) {
    let (stage, written) = (vk::PipelineStageFlags::TRANSFER, vk::ImageLayout::TRANSFER_DST_OPTIMAL);
    let barrier = |from: vk::ImageLayout, after: vk::AccessFlags| {
        let barrier = vk::ImageMemoryBarrier::default()
            .image(image)
            .subresource_range(WHOLE_IMAGE)
            .old_layout(from)
            .new_layout(written)
            .src_access_mask(after)
            .dst_access_mask(vk::AccessFlags::TRANSFER_WRITE);
        // SAFETY: as the caller promises.
        unsafe { device.cmd_pipeline_barrier(commands, stage, stage, Default::default(), &[], &[], &[barrier]) };
    };
    barrier(vk::ImageLayout::UNDEFINED, vk::AccessFlags::empty());
    let black = vk::ClearColorValue { float32: [0.0, 0.0, 0.0, 1.0] };
    // SAFETY: the barrier has put the image in this layout.
    unsafe { device.cmd_clear_color_image(commands, image, written, &black, &[WHOLE_IMAGE]) };
    barrier(written, vk::AccessFlags::TRANSFER_WRITE);

    for (index, pane) in panes.iter().enumerate().take(2).filter(|(_, pane)| pane.is_drawn) {
        let Some(target) = &pane.target else { continue };
        let shown = &columns(panes.len(), layout, target.size[0])[index];
        let copy = vk::ImageCopy {
            src_subresource: COLOR_LAYER,
            src_offset: vk::Offset3D { x: shown.start as i32, y: 0, z: 0 },
            dst_subresource: COLOR_LAYER,
            dst_offset: vk::Offset3D { x: (layout.left + shown.start) as i32, y: 0, z: 0 },
            extent: vk::Extent3D { width: shown.end - shown.start, height: target.size[1], depth: 1 },
        };
        if !shown.is_empty() {
            let read = vk::ImageLayout::TRANSFER_SRC_OPTIMAL;
            // SAFETY: the formats have the same bytes, and the columns are within both images.
            unsafe { device.cmd_copy_image(commands, *target.image, read, image, written, &[copy]) };
        }
    }
}
