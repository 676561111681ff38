//! A frame loop with three frames in flight, and a renderer with a target in it.

use std::{
    ops::{Deref, DerefMut},
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

use ash::vk;
use tilelight::{
    Result, Scene,
    embed::{Frame, HookContext, HostDevice, ImageState, Renderer},
    headless::Gpu,
};

use super::{Allocator, Image, Pixels, config};
use crate::common::{self, Driver};

pub const FRAMES_IN_FLIGHT: usize = 3;
pub const SIZE: [u32; 2] = [32, 32];

/// When dropped, it fails the test on any validation message, leaked objects included.
pub struct Host {
    pub device: Arc<ash::Device>,
    pub allocator: Arc<Allocator>,
    /// What its guests are told.
    pub lent: HostDevice,
    queue: vk::Queue,
    pool: vk::CommandPool,
    slots: [(vk::CommandBuffer, vk::Fence); FRAMES_IN_FLIGHT],
    submitted: AtomicUsize,
    gpu: Option<Gpu>,
}

impl Host {
    pub fn new(driver: Driver) -> Self {
        Self::on(common::gpu(driver))
    }

    pub fn on(gpu: Gpu) -> Self {
        let mut lent = gpu.host_device();
        lent.frames_in_flight = FRAMES_IN_FLIGHT as u32;
        let (instance, device) = common::functions(&lent);
        let device = Arc::new(device);
        // SAFETY: the handles are those of `gpu`, which is closed last.
        unsafe {
            let types = instance.get_physical_device_memory_properties(lent.physical_device);
            let info = vk::CommandPoolCreateInfo::default()
                .queue_family_index(lent.queue_family)
                .flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
            let pool = device.create_command_pool(&info, None).unwrap();
            let one = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let signalled = vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED);
            let slot =
                |_| (device.allocate_command_buffers(&one).unwrap()[0], device.create_fence(&signalled, None).unwrap());
            Self {
                allocator: Arc::new(Allocator::new(&device, types)),
                queue: device.get_device_queue(lent.queue_family, 0),
                slots: std::array::from_fn(slot),
                submitted: AtomicUsize::new(0),
                gpu: Some(gpu),
                pool,
                lent,
                device,
            }
        }
    }

    /// Has guests take their memory from `allocator`.
    pub fn with_own_memory(mut self) -> Self {
        self.lent.allocator = Some(self.allocator.clone());
        self
    }

    /// Waits for no more than the contract asks, lets `record` fill a command buffer, and submits that.
    pub fn submit<T>(&self, record: impl FnOnce(vk::CommandBuffer) -> T) -> T {
        let (commands, fence) = self.slots[self.submitted.fetch_add(1, Relaxed) % FRAMES_IN_FLIGHT];
        // SAFETY: the slot's last submission has finished.
        unsafe {
            self.device.wait_for_fences(&[fence], true, u64::MAX).unwrap();
            self.device.begin_command_buffer(commands, &Default::default()).unwrap();
            let result = record(commands);
            self.device.end_command_buffer(commands).unwrap();
            self.device.reset_fences(&[fence]).unwrap();
            self.device
                .queue_submit(self.queue, &[vk::SubmitInfo::default().command_buffers(&[commands])], fence)
                .unwrap();
            result
        }
    }

    /// As [`submit`](Self::submit), but the command buffer is thrown away.
    pub fn discard<T>(&self, record: impl FnOnce(vk::CommandBuffer) -> T) -> T {
        let (commands, fence) = self.slots[self.submitted.load(Relaxed) % FRAMES_IN_FLIGHT];
        // SAFETY: the slot's last submission has finished.
        unsafe {
            self.device.wait_for_fences(&[fence], true, u64::MAX).unwrap();
            self.device.begin_command_buffer(commands, &Default::default()).unwrap();
            let result = record(commands);
            self.device.reset_command_buffer(commands, Default::default()).unwrap();
            result
        }
    }

    pub fn wait(&self) {
        // SAFETY: one thread at a time uses the queue.
        unsafe { self.device.queue_wait_idle(self.queue) }.unwrap();
    }

    /// Copies from an image that is in `layout` and ready for transfers. It adds no barrier on the image, so that
    /// validation shows if the frame left one out.
    pub fn read(
        &self,
        image: vk::Image,
        aspect: vk::ImageAspectFlags,
        layout: vk::ImageLayout,
        size: [u32; 2],
    ) -> Vec<u8> {
        self.read_layer(image, aspect, layout, size, 0)
    }

    pub fn read_layer(
        &self,
        image: vk::Image,
        aspect: vk::ImageAspectFlags,
        layout: vk::ImageLayout,
        size: [u32; 2],
        layer: u32,
    ) -> Vec<u8> {
        let mut buffer = self.buffer(&vec![0; 16 * (size[0] * size[1]) as usize], vk::BufferUsageFlags::TRANSFER_DST);
        let region = vk::BufferImageCopy::default()
            .image_subresource(
                vk::ImageSubresourceLayers::default().aspect_mask(aspect).base_array_layer(layer).layer_count(1),
            )
            .image_extent(vk::Extent3D { width: size[0], height: size[1], depth: 1 });
        let readable = vk::MemoryBarrier::default()
            .src_access_mask(vk::AccessFlags::TRANSFER_WRITE)
            .dst_access_mask(vk::AccessFlags::HOST_READ);
        let (transfer, host) = (vk::PipelineStageFlags::TRANSFER, vk::PipelineStageFlags::HOST);
        // SAFETY: the buffer is large enough for any format, and is waited for.
        self.submit(|commands| unsafe {
            self.device.cmd_copy_image_to_buffer(commands, image, layout, buffer.raw, &[region]);
            self.device.cmd_pipeline_barrier(commands, transfer, host, Default::default(), &[readable], &[], &[]);
        });
        self.wait();
        buffer.bytes().to_vec()
    }

    pub fn pixels(&self, image: &Image, layout: vk::ImageLayout) -> Pixels {
        Pixels::decode(image.format, image.size, &self.read(image.raw, vk::ImageAspectFlags::COLOR, layout, image.size))
    }

    pub fn take_messages(&self) -> Vec<String> {
        common::messages(self.gpu.as_ref().unwrap())
    }

    #[track_caller]
    pub fn assert_silent(&self, what: &str) {
        let messages = self.take_messages();
        assert!(messages.is_empty(), "{what}: {} messages, first {}", messages.len(), messages[0]);
    }

    pub fn try_guest(&self, options: &str) -> Result<Guest<'_>> {
        // SAFETY: the device is as `lent` says, and the guest waits before it drops the renderer.
        let renderer = unsafe { Renderer::new(&self.lent, &config(options)) }?;
        Ok(Guest { renderer, targets: Vec::new(), host: self })
    }

    /// A renderer with an sRGB target of `SIZE`.
    pub fn guest(&self, options: &str) -> Guest<'_> {
        let mut guest = self.try_guest(options).unwrap();
        guest.retarget(vk::Format::R8G8B8A8_SRGB, SIZE).unwrap();
        guest
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.wait();
        // SAFETY: the queue is idle.
        unsafe {
            self.slots.iter().for_each(|&(_, fence)| self.device.destroy_fence(fence, None));
            self.device.destroy_command_pool(self.pool, None);
        }
        if !std::thread::panicking() {
            assert_eq!(self.allocator.books().live, Default::default(), "blocks were not given back");
            common::assert_closes_silently(self.gpu.take().unwrap());
        }
    }
}

pub struct Guest<'a> {
    renderer: Renderer,
    /// The last is in use; frames in flight may have drawn to the others.
    pub targets: Vec<Image>,
    pub host: &'a Host,
}

impl Guest<'_> {
    /// A renderer that shares with this one, with an sRGB target of `SIZE`.
    pub fn sibling(&self, options: &str) -> Self {
        // SAFETY: the tests record and submit on one thread.
        let renderer = unsafe { Renderer::new_sharing(&self.renderer, &config(options)) }.unwrap();
        let mut guest = Self { renderer, targets: Vec::new(), host: self.host };
        guest.retarget(vk::Format::R8G8B8A8_SRGB, SIZE).unwrap();
        guest
    }

    /// Gives the renderer a new target, without waiting.
    pub fn retarget(&mut self, format: vk::Format, size: [u32; 2]) -> Result<()> {
        self.use_target(self.host.image(format, size, vk::ImageUsageFlags::empty()))
    }

    pub fn use_target(&mut self, image: Image) -> Result<()> {
        // SAFETY: the image is as described, and is dropped after the renderer.
        unsafe { self.renderer.set_targets(image.format, image.size, &[image.raw]) }?;
        self.targets.push(image);
        Ok(())
    }

    pub fn target(&self) -> &Image {
        self.targets.last().unwrap()
    }

    pub fn configure(&mut self, options: &str) {
        self.renderer.set_config(&config(options)).unwrap_or_else(|error| panic!("{options}: {error}"));
    }

    /// A frame that follows a frame or a read-back of the target, and leaves it ready for either.
    pub fn frame_in(commands: vk::CommandBuffer) -> Frame {
        let mut frame = Frame::new(commands, 0, ImageState::TRANSFER_SOURCE);
        frame.arrives.stages = ImageState::TRANSFER_SOURCE.stages;
        frame
    }

    /// Records and submits a frame that `change` has adjusted.
    pub fn try_frame(
        &mut self,
        scene: &Scene,
        change: impl FnOnce(&mut Frame),
        draw: &mut dyn FnMut(&HookContext),
    ) -> Result<()> {
        self.host.submit(|commands| {
            let mut frame = Self::frame_in(commands);
            change(&mut frame);
            // SAFETY: `submit` keeps the contract.
            unsafe { self.renderer.record_with_hooks(scene, &frame, draw) }
        })
    }

    #[track_caller]
    pub fn frame(&mut self, scene: &Scene) {
        self.try_frame(scene, |_| {}, &mut |_| {}).unwrap();
    }

    /// Records a frame that is never submitted. It is the caller's to cancel.
    #[track_caller]
    pub fn discarded_frame(&mut self, scene: &Scene) {
        // SAFETY: `discard` waits as the contract asks.
        self.host.discard(|commands| unsafe { self.renderer.record(scene, &Self::frame_in(commands)) }).unwrap();
    }

    pub fn try_cancel(&mut self) -> Result<()> {
        // SAFETY: the tests cancel only what was discarded, or expect a refusal.
        unsafe { self.renderer.cancel() }
    }

    #[track_caller]
    pub fn cancelled_frame(&mut self, scene: &Scene) {
        self.discarded_frame(scene);
        self.try_cancel().unwrap();
    }

    /// Waits, and tells the renderer so.
    pub fn finish(&mut self) -> Result<()> {
        self.host.wait();
        // SAFETY: the queue is idle.
        unsafe { self.renderer.all_finished() }
    }

    pub fn pixels(&self) -> Pixels {
        self.host.pixels(self.target(), ImageState::TRANSFER_SOURCE.layout)
    }

    #[track_caller]
    pub fn picture(&mut self, scene: &Scene) -> Pixels {
        self.frame(scene);
        self.pixels()
    }
}

impl Deref for Guest<'_> {
    type Target = Renderer;

    fn deref(&self) -> &Renderer {
        &self.renderer
    }
}

impl DerefMut for Guest<'_> {
    fn deref_mut(&mut self) -> &mut Renderer {
        &mut self.renderer
    }
}

impl Drop for Guest<'_> {
    fn drop(&mut self) {
        self.host.wait();
    }
}
