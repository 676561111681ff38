//! The frame loop. Everything that an engine does for tilelight is here.

use std::mem::ManuallyDrop;

use ash::vk;
use tilelight::{
    Config,
    config::AntiAliasing,
    embed::{DeviceNeeds, Frame, Hook, HookContext, ImageState, Renderer},
    glam::DVec3,
};
use winit::window::Window;

use crate::{Result, device::Device, pipeline, swapchain::Swapchain, world::World};

/// The objects that one frame in flight needs.
struct Slot {
    commands: vk::CommandBuffer,
    acquired: vk::Semaphore,
    finished: vk::Fence,
    /// Pipelines that were replaced while this slot's frame was recorded.
    retired: Vec<vk::Pipeline>,
}

pub struct Engine {
    pub world: World,
    config: Config,
    renderer: ManuallyDrop<Renderer>,
    /// The ball's pipeline, and the generation that it was built for.
    ball: (vk::Pipeline, Option<u64>),
    pool: vk::CommandPool,
    /// The first is used next.
    slots: Vec<Slot>,
    swapchain: Swapchain,
    /// The window's size when the swapchain was made; `None` if the swapchain is out of date.
    fitted_to: Option<[u32; 2]>,
    device: Device,
}

impl Engine {
    /// # Safety
    /// The window outlives it.
    pub unsafe fn new(window: &Window) -> Result<Self> {
        let mut config = Config::default();
        config.aa = AntiAliasing::MsaaEdge;
        // SAFETY: the device is as `host` says, and `drop` destroys it last.
        unsafe {
            let device = Device::new(window, &DeviceNeeds::of(&config))?;
            let mut renderer = Renderer::new(&device.host, &config)?;
            renderer.set_hooks(&[Hook::GBuffer])?;

            let info = vk::CommandPoolCreateInfo::default()
                .queue_family_index(device.host.queue_family)
                .flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
            let pool = device.raw.create_command_pool(&info, None)?;
            let info = vk::CommandBufferAllocateInfo::default()
                .command_pool(pool)
                .command_buffer_count(device.host.frames_in_flight);
            let mut slots = Vec::new();
            for commands in device.raw.allocate_command_buffers(&info)? {
                let signalled = vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED);
                let acquired = device.raw.create_semaphore(&Default::default(), None)?;
                let finished = device.raw.create_fence(&signalled, None)?;
                slots.push(Slot { commands, acquired, finished, retired: Vec::new() });
            }
            Ok(Self {
                world: World::new()?,
                config,
                renderer: ManuallyDrop::new(renderer),
                ball: (vk::Pipeline::null(), None),
                pool,
                slots,
                swapchain: Swapchain::default(),
                fitted_to: None,
                device,
            })
        }
    }

    /// Needs no wait: the frames in flight finish with the old options.
    pub fn toggle_msaa(&mut self) -> Result<()> {
        self.config.aa = if self.config.aa == AntiAliasing::None { AntiAliasing::MsaaEdge } else { AntiAliasing::None };
        Ok(self.renderer.set_config(&self.config)?)
    }

    pub fn draw(&mut self, window_size: [u32; 2]) -> Result<()> {
        if window_size.contains(&0) {
            return Ok(());
        }
        if self.fitted_to != Some(window_size) {
            self.fit(window_size)?;
        }
        self.world.advance()?;
        match self.submit_frame() {
            Err(error) if error.downcast_ref() == Some(&vk::Result::ERROR_OUT_OF_DATE_KHR) => self.fitted_to = None,
            result => result?,
        }
        self.renderer.take_warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
        Ok(())
    }

    fn fit(&mut self, window_size: [u32; 2]) -> Result<()> {
        // SAFETY: the wait is for the old swapchain's sake; tilelight itself needs none.
        unsafe {
            self.device.raw.device_wait_idle()?;
            self.swapchain.destroy(&self.device);
            self.swapchain = Swapchain::new(&self.device, window_size)?;
            self.renderer.set_targets(self.swapchain.format, self.swapchain.size, &self.swapchain.images)?;
        }
        self.fitted_to = Some(window_size);
        Ok(())
    }

    fn submit_frame(&mut self) -> Result<()> {
        let Device { raw: device, swapchains, queue, .. } = &self.device;
        let Slot { commands, acquired, finished, ref mut retired } = self.slots[0];
        // SAFETY: the fence shows that the frame `frames_in_flight` before this has finished, and each frame that
        // is recorded is submitted.
        unsafe {
            device.wait_for_fences(&[finished], true, u64::MAX)?;
            retired.drain(..).for_each(|pipeline| device.destroy_pipeline(pipeline, None));
            let (image, _) =
                swapchains.acquire_next_image(self.swapchain.raw, u64::MAX, acquired, vk::Fence::null())?;

            device.begin_command_buffer(commands, &Default::default())?;
            let frame = Frame::new(commands, image as usize, ImageState::PRESENT);
            let mut hooked = Ok(());
            self.renderer.record_with_hooks(&self.world.scene, &frame, &mut |context| {
                hooked = draw_ball(device, context, &mut self.ball, retired);
            })?;
            hooked?;
            device.end_command_buffer(commands)?;

            let (commands, acquired, drawn) = ([commands], [acquired], [self.swapchain.drawn[image as usize]]);
            let submission = vk::SubmitInfo::default()
                .wait_semaphores(&acquired)
                .wait_dst_stage_mask(&[vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT])
                .command_buffers(&commands)
                .signal_semaphores(&drawn);
            device.reset_fences(&[finished])?;
            device.queue_submit(*queue, &[submission], finished)?;
            self.slots.rotate_left(1);

            let (swapchain, image) = ([self.swapchain.raw], [image]);
            let info =
                vk::PresentInfoKHR::default().wait_semaphores(&drawn).swapchains(&swapchain).image_indices(&image);
            swapchains.queue_present(*queue, &info)?;
        }
        Ok(())
    }
}

fn draw_ball(
    device: &ash::Device,
    context: &HookContext,
    (ball, generation): &mut (vk::Pipeline, Option<u64>),
    retired: &mut Vec<vk::Pipeline>,
) -> Result<()> {
    let centre = context.view_from_world.transform_point3(DVec3::Y).as_vec3();
    // SAFETY: this runs inside the hook, and an old pipeline is kept until the frames that drew with it are done.
    unsafe {
        if *generation != Some(context.generation) {
            let built = pipeline::build(device, context, include_str!("ball.vert"), include_str!("ball.frag"))?;
            retired.push(std::mem::replace(ball, built));
            *generation = Some(context.generation);
        }
        pipeline::draw(device, context, *ball, &[centre.extend(1.0).into(), [0.8, 0.05, 0.05, 0.5]]);
    }
    Ok(())
}

impl Drop for Engine {
    fn drop(&mut self) {
        let device = &self.device.raw;
        // SAFETY: after the wait nothing is in use, and nothing is used again.
        unsafe {
            _ = device.device_wait_idle();
            ManuallyDrop::drop(&mut self.renderer);
            for slot in &self.slots {
                slot.retired.iter().for_each(|&pipeline| device.destroy_pipeline(pipeline, None));
                device.destroy_semaphore(slot.acquired, None);
                device.destroy_fence(slot.finished, None);
            }
            device.destroy_pipeline(self.ball.0, None);
            device.destroy_command_pool(self.pool, None);
            self.swapchain.destroy(&self.device);
        }
    }
}
