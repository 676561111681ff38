//! Reading the GPU's memory counters around each render pass of one frame.
//!
//! The frame is listed like any other, with the shaders of a timed frame, and the queries are put into its list
//! afterwards. So no other frame runs any of this.

use std::{sync::Arc, time::Duration};

use ash::vk;

use super::executable::Executable;
use crate::{
    Error, Result,
    gpu::objects::{Command, CounterFunctions, Device, Owned, failed},
    report::MeasuredTraffic,
};

/// How long another profiler is waited for.
const LOCK_PATIENCE: Duration = Duration::from_secs(1);

/// Holds the device's profiling lock, from before the frame is recorded until it has been read.
pub struct Measuring {
    frame: Option<MeasuredFrame>,
    device: Device,
}

struct MeasuredFrame {
    pool: Owned<vk::QueryPool>,
    /// The plan's render pass that each query is around. One that runs for each light has several.
    queried: Vec<usize>,
    render_pass_count: usize,
}

/// What the counters gave for each of a plan's render passes.
pub struct Measured {
    pub render_passes: Vec<MeasuredTraffic>,
    pub total: MeasuredTraffic,
}

fn functions(device: &Device) -> Result<&CounterFunctions> {
    device.memory_counters.as_ref().map_err(|reason| Error::Unavailable(format!("traffic is not measured: {reason}")))
}

impl Measuring {
    /// Also returns how often the frame must be submitted.
    pub fn begin(device: &Device) -> Result<(Self, u32)> {
        let functions = functions(device)?;
        let info = vk::AcquireProfilingLockInfoKHR::default().timeout(LOCK_PATIENCE.as_nanos() as u64);
        // SAFETY: the extension is enabled, and the lock is released on drop.
        match unsafe { (functions.profiling.acquire_profiling_lock_khr)(device.raw.handle(), &info) } {
            vk::Result::SUCCESS => Ok((Self { frame: None, device: device.clone() }, functions.counters.passes)),
            refusal => Err(Error::Unavailable(format!(
                "traffic is not measured: the driver refused its profiling lock ({refusal:?}); another profiler may \
                 hold it, or this user may lack the permission"
            ))),
        }
    }

    pub fn has_frame(&self) -> bool {
        self.frame.is_some()
    }

    /// The frame will never run, so the next one is measured in its place.
    pub fn cancel_frame(&mut self) {
        self.frame = None;
    }

    /// Puts a query around each render pass of a frame that draws into the target of this number.
    pub fn enclose(&mut self, commands: &mut Vec<Command>, executable: &Executable, target: usize) -> Result<()> {
        let (device, render_pass_count) = (&self.device, executable.render_passes.len());
        let functions = functions(device)?;
        let ended = commands.iter().filter_map(|command| match command {
            Command::EndRenderPass(ended) => (0..render_pass_count)
                .find(|&index| Arc::ptr_eq(&executable.framebuffer(index, target).commands, ended)),
            _ => None,
        });
        let queried: Vec<usize> = ended.collect();
        let mut counters = functions.counters.pool_info();
        let info = vk::QueryPoolCreateInfo::default()
            .query_type(vk::QueryType::PERFORMANCE_QUERY_KHR)
            .query_count(queried.len() as u32)
            .push_next(&mut counters);
        // SAFETY: every frame has a render pass, and the host has enabled such pools.
        let pool = Owned::new(device, "memory counters", unsafe { device.raw.create_query_pool(&info, None) })?;
        // A command buffer that reset these queries would wipe each counter pass with the next, so the host does it.
        // SAFETY: the pool is new, and the host has enabled `hostQueryReset`.
        unsafe { (functions.reset_query_pool)(device.raw.handle(), *pool, 0, info.query_count) };

        let mut query = 0;
        for command in std::mem::take(commands) {
            let (starts, ends) =
                (matches!(command, Command::StartSubpass(_, 0, _)), matches!(command, Command::EndRenderPass(_)));
            commands.extend(starts.then_some(Command::BeginQuery(*pool, query)));
            commands.push(command);
            commands.extend(ends.then_some(Command::EndQuery(*pool, query)));
            query += u32::from(ends);
        }
        self.frame = Some(MeasuredFrame { pool, queried, render_pass_count });
        Ok(())
    }

    /// `None` if no frame was recorded.
    ///
    /// # Safety
    /// The frame has been submitted for each counter pass, and has finished.
    pub unsafe fn read(&self) -> Result<Option<Measured>> {
        let (Some(frame), counters) = (&self.frame, &functions(&self.device)?.counters) else { return Ok(None) };
        let no_values = || Error::Unavailable("traffic is not measured: the driver's counters gave no values".into());
        let mut results = vec![[vk::PerformanceCounterResultKHR::default(); 2]; frame.queried.len()];
        // SAFETY: as the caller promises. Each query gives one result for each of the two counters.
        match unsafe { self.device.raw.get_query_pool_results(*frame.pool, 0, &mut results, Default::default()) } {
            Err(vk::Result::NOT_READY) => return Err(no_values()),
            other => other.map_err(failed("reading the memory counters"))?,
        }
        let mut total = MeasuredTraffic { read_bytes: 0, write_bytes: 0, counters: counters.names.to_vec() };
        let mut render_passes = vec![total.clone(); frame.render_pass_count];
        for (&index, results) in frame.queried.iter().zip(results) {
            let Some([read, written]) = counters.bytes(results) else {
                return Err(Error::Unavailable("traffic is not measured: a counter is negative or no number".into()));
            };
            for sum in [&mut render_passes[index], &mut total] {
                sum.read_bytes = sum.read_bytes.saturating_add(read);
                sum.write_bytes = sum.write_bytes.saturating_add(written);
            }
        }
        // RADV answers with success and zeros for queries that never ran, which must not pass for a measurement.
        if [total.read_bytes, total.write_bytes] == [0; 2] {
            return Err(no_values());
        }
        Ok(Some(Measured { render_passes, total }))
    }
}

impl Drop for Measuring {
    fn drop(&mut self) {
        if let Ok(functions) = functions(&self.device) {
            // SAFETY: the lock is held, and the host has reset the command buffer that used it.
            unsafe { (functions.profiling.release_profiling_lock_khr)(self.device.raw.handle()) };
        }
    }
}
