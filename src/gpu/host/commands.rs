//! A command buffer with the fence that says when it has run.

use std::{sync::mpsc, time::Duration};

use ash::vk;

use super::{Gpu, failed, owned::Owned};
use crate::{Result, gpu::objects::owned::Parent};

pub(in crate::gpu) struct Commands {
    buffer: vk::CommandBuffer,
    pool: Owned<vk::CommandPool>,
    fence: Owned<vk::Fence>,
    /// Whether it was submitted and has not been seen to finish.
    pending: bool,
    gpu: Gpu,
}

impl Commands {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let device = gpu.device();
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(gpu.physical().queue_family);
        // SAFETY: the family is the device's, and the pool frees the buffer.
        unsafe {
            let pool = Owned::new(gpu, "command pool", device.create_command_pool(&info, None))?;
            let fence = Owned::new(gpu, "frame fence", device.create_fence(&Default::default(), None))?;
            let info = vk::CommandBufferAllocateInfo::default().command_pool(*pool).command_buffer_count(1);
            let buffer = device.allocate_command_buffers(&info).map_err(failed("the command buffer"))?[0];
            gpu.set_name(buffer, c"frame commands");
            Ok(Self { buffer, pool, fence, pending: false, gpu: gpu.clone() })
        }
    }

    pub fn is_pending(&self) -> bool {
        self.pending
    }

    /// Waits for the last submission, and starts to record the next.
    pub fn begin(&mut self) -> Result<vk::CommandBuffer> {
        self.begin_with(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT)
    }

    pub fn begin_with(&mut self, usage: vk::CommandBufferUsageFlags) -> Result<vk::CommandBuffer> {
        self.reset()?;
        let info = vk::CommandBufferBeginInfo::default().flags(usage);
        // SAFETY: the buffer has just been reset.
        unsafe { self.gpu.device().begin_command_buffer(self.buffer, &info) }.map_err(failed("the command buffer"))?;
        Ok(self.buffer)
    }

    /// Waits for the last submission, and empties the buffer.
    pub fn reset(&mut self) -> Result<()> {
        self.wait()?;
        let device = self.gpu.device();
        // SAFETY: neither the buffer nor the fence is in use.
        unsafe {
            device.reset_fences(&[*self.fence]).map_err(failed("the frame fence"))?;
            device.reset_command_pool(*self.pool, Default::default()).map_err(failed("the command buffer"))
        }
    }

    /// Submits what was recorded, with the semaphores of `semaphores`.
    ///
    /// # Safety
    /// It follows [`begin`](Self::begin), and all that the commands use lives until they have been waited for.
    pub unsafe fn submit(&mut self, semaphores: vk::SubmitInfo) -> Result<()> {
        // SAFETY: as the caller promises.
        unsafe {
            self.gpu.device().end_command_buffer(self.buffer).map_err(failed("the command buffer"))?;
            self.submit_ended(semaphores)
        }
    }

    /// Submits what was recorded once for each pass of its performance counters, and waits for each.
    ///
    /// # Safety
    /// As for [`submit`](Self::submit), and the buffer was not begun for one submission.
    pub unsafe fn run_counter_passes(&mut self, passes: u32) -> Result<()> {
        // SAFETY: as the caller promises. The fence is not in use, as each submission is waited for.
        unsafe {
            self.gpu.device().end_command_buffer(self.buffer).map_err(failed("the command buffer"))?;
            for pass in 0..passes {
                self.gpu.device().reset_fences(&[*self.fence]).map_err(failed("the frame fence"))?;
                let mut pass = vk::PerformanceQuerySubmitInfoKHR::default().counter_pass_index(pass);
                self.submit_ended(vk::SubmitInfo::default().push_next(&mut pass))?;
                self.wait()?;
            }
        }
        Ok(())
    }

    unsafe fn submit_ended(&mut self, info: vk::SubmitInfo) -> Result<()> {
        let (device, buffers) = (self.gpu.device(), [self.buffer]);
        // SAFETY: the callers have ended the buffer, and the fence is unsignalled.
        let submit = |queue| unsafe { device.queue_submit(queue, &[info.command_buffers(&buffers)], *self.fence) };
        let submitted = self.gpu.with_queue(submit)?;
        // Work that was submitted to a lost device counts as in use until it is waited for.
        self.pending = matches!(submitted, Ok(()) | Err(vk::Result::ERROR_DEVICE_LOST));
        submitted.map_err(failed("a submission"))
    }

    /// Submits what was recorded, waits for it, and starts to record into the same buffer again.
    ///
    /// # Safety
    /// As for [`submit`](Self::submit).
    pub unsafe fn flush(&mut self) -> Result<()> {
        // SAFETY: as the caller promises.
        unsafe { self.submit(vk::SubmitInfo::default()) }?;
        self.begin().map(drop)
    }

    /// Waits for the last submission, within the device's timeout.
    pub fn wait(&mut self) -> Result<()> {
        if self.pending {
            // SAFETY: the fence has been submitted.
            unsafe { self.gpu.device().wait_for_fences(&[*self.fence], true, self.gpu.timeout_ns()) }
                .map_err(failed("the wait for a frame"))?;
            self.pending = false;
        }
        Ok(())
    }
}

/// Drops `objects` once the queue is idle. A device that hangs must not hang its caller, so a thread does it, which
/// is waited for briefly.
pub(in crate::gpu) fn drop_when_idle(gpu: &Gpu, objects: impl Send + 'static) {
    const PATIENCE: Duration = Duration::from_secs(3);
    let (done, finished) = mpsc::channel::<()>();
    // If the thread cannot start they leak, which is better than freeing what the device may be reading.
    let (gpu, objects) = (gpu.clone(), std::mem::ManuallyDrop::new(objects));
    _ = std::thread::Builder::new().name("tilelight drain".into()).spawn(move || {
        gpu.drain();
        drop((std::mem::ManuallyDrop::into_inner(objects), gpu, done));
    });
    _ = finished.recv_timeout(PATIENCE);
}
