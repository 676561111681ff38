//! One frame's timestamps and occlusion queries, and the measurements that they become. They are read only once
//! the frame is known to have finished, so reading never waits.

use ash::vk;

use super::census::Census;
use crate::{
    Result,
    gpu::{
        contract::Measure,
        objects::{Command, Context, Device, Owned, failed},
    },
    plan::{Plan, Role, SampleBytes},
    report::{LightingCounts, Measurements, PassMeasurement, RenderPassTime},
    shaders::Counters,
};

/// The time from one timestamp to the next, at index `end`, and the render pass and pass that it belongs to.
struct Span {
    render_pass: usize,
    pass: usize,
    end: usize,
}

/// What one occlusion query counts.
pub struct Count {
    /// The render pass, in a frame that takes a census.
    pub render_pass: Option<usize>,
    pub pass: usize,
    pub bytes_per_sample: SampleBytes,
    pub only_marks: bool,
    /// With multiview it takes a query for each view, and the count is their sum.
    pub views: u32,
}

#[derive(Default)]
struct Pool {
    raw: Option<Owned<vk::QueryPool>>,
    capacity: u32,
    used: u32,
}

/// Measurements that keep their names, and so their allocations, while the plan stays.
#[derive(Default)]
pub struct Sheet {
    pub measurements: Measurements,
    generation: u64,
}

#[derive(Default)]
pub struct Queries {
    pub sheet: Sheet,
    pub times: bool,
    /// A tiler runs a render pass tile by tile, so a timestamp inside one stalls every tile and charges the first pass
    /// with nearly all the time. There, passes that share a render pass get no time of their own.
    times_shared_passes: bool,
    pub counts_samples: bool,
    pub counts_lights: bool,
    /// Of a frame that counts traffic, until it has been read.
    pub census: Option<Census>,
    pixels: f64,
    timestamps: Pool,
    occlusions: Pool,
    spans: Vec<Span>,
    /// The render passes whose passes have no times of their own.
    timed_whole: Vec<usize>,
    counts: Vec<Count>,
    results: Vec<u64>,
}

/// Timestamps count in their lowest `bits`, and wrap.
fn ticks_between(start: u64, end: u64, bits: u32) -> u64 {
    end.wrapping_sub(start) & u64::MAX >> (u64::BITS - bits)
}

impl Pool {
    fn next(&mut self) -> u32 {
        self.used += 1;
        self.used - 1
    }

    fn make_room(&mut self, device: &Device, name: &str, kind: vk::QueryType) -> Result<(vk::QueryPool, u32)> {
        if self.used > self.capacity {
            let info = vk::QueryPoolCreateInfo::default().query_type(kind).query_count(2 * self.used);
            // SAFETY: the count is not 0. The old pool's frame has finished.
            self.raw = Some(Owned::new(device, name, unsafe { device.raw.create_query_pool(&info, None) })?);
            self.capacity = info.query_count;
        }
        Ok((self.raw.as_deref().copied().unwrap_or_default(), self.used))
    }

    /// Returns whether the device had them.
    fn read(&self, device: &Context, results: &mut Vec<u64>) -> Result<bool> {
        results.clear();
        results.resize(self.used as usize, 0);
        let Some(pool) = self.raw.as_ref().filter(|_| self.used > 0) else { return Ok(true) };
        // SAFETY: these queries were reset and written by a frame that has finished.
        match unsafe { device.raw.get_query_pool_results(**pool, 0, results, vk::QueryResultFlags::TYPE_64) } {
            Err(vk::Result::NOT_READY) => Ok(false),
            other => other.map(|()| true).map_err(failed("reading a frame's queries")),
        }
    }
}

impl Sheet {
    fn blank(&mut self, plan: &Plan, generation: u64) {
        let (mut render_passes, mut passes) =
            (std::mem::take(&mut self.measurements.render_passes), std::mem::take(&mut self.measurements.passes));
        if std::mem::replace(&mut self.generation, generation) != generation {
            render_passes = plan
                .render_passes
                .iter()
                .map(|it| RenderPassTime { name: it.name.clone(), ..Default::default() })
                .collect();
            passes = Vec::from_iter(plan.render_passes.iter().flat_map(|render_pass| {
                render_pass.passes().map(|pass| PassMeasurement {
                    name: pass.name.clone(),
                    render_pass: render_pass.name.clone(),
                    approximate_on_tilers: render_pass.passes().count() > 1,
                    ..Default::default()
                })
            }));
        }
        render_passes.iter_mut().for_each(|it| (it.start_ms, it.gpu_ms) = (None, None));
        passes.iter_mut().for_each(|it| (it.start_ms, it.gpu_ms, it.samples_passed, it.draws) = (None, None, None, 0));
        self.measurements = Measurements { render_passes, passes, ..Default::default() };
    }
}

impl Queries {
    pub fn start_frame(
        &mut self,
        device: &Context,
        plan: &Plan,
        generation: u64,
        measure: Measure,
        [width, height]: [u32; 2],
    ) {
        self.sheet.blank(plan, generation);
        self.times = measure == Measure::Time && device.timestamp_bits > 0;
        self.times_shared_passes = !device.caps.driver.is_some_and(|driver| driver.is_tiler);
        let counts = matches!(measure, Measure::Counts | Measure::Traffic);
        self.counts_samples = counts && device.features.occlusion_query_precise == vk::TRUE;
        self.counts_lights = counts && device.features.fragment_stores_and_atomics == vk::TRUE;
        self.census = (measure == Measure::Traffic).then(|| Census::new(device, plan, self.counts_lights));
        let views = plan.with_role(Role::Target).map_or(1, |target| target.extent.views);
        self.pixels = f64::from(width) * f64::from(height) * f64::from(views);
        (self.timestamps.used, self.occlusions.used) = (0, 0);
        self.spans.clear();
        self.timed_whole.clear();
        self.counts.clear();
    }

    /// The timestamp before a render pass.
    pub fn start_timing(&mut self) -> Option<Command> {
        self.times.then(|| Command::Timestamp(self.timestamps.next()))
    }

    /// The timestamp after a pass, whose time runs from the one before. The last pass ends its render pass.
    /// A driver may draw several `views` one after the other, so then no timestamp lies between two passes.
    pub fn end_pass(&mut self, render_pass: usize, pass: usize, is_last: bool, views: u32) -> Option<Command> {
        if !is_last && (!self.times_shared_passes || views > 1) {
            self.timed_whole.push(render_pass);
            return None;
        }
        self.spans.extend(self.times.then_some(Span { render_pass, pass, end: self.timestamps.used as usize }));
        self.start_timing()
    }

    /// The occlusion query that [`count`](Self::count) will take, if samples are counted.
    pub fn next_count(&self) -> Option<u32> {
        self.counts_samples.then_some(self.occlusions.used)
    }

    pub fn count(&mut self, count: Count) {
        self.occlusions.used += count.views;
        self.counts.push(count);
    }

    /// The timestamp and occlusion pools, with room for what the frame asked for.
    pub fn pools(&mut self, device: &Device) -> Result<[(vk::QueryPool, u32); 2]> {
        Ok([
            self.timestamps.make_room(device, "timestamps", vk::QueryType::TIMESTAMP)?,
            self.occlusions.make_room(device, "samples passed", vk::QueryType::OCCLUSION)?,
        ])
    }

    /// Completes the sheet of a frame that has finished.
    pub fn read(&mut self, device: &Context, counters: impl FnOnce() -> Counters) -> Result<()> {
        if self.times && self.timestamps.read(device, &mut self.results)? {
            self.add_times(device.timestamp_bits, f64::from(device.timestamp_period_ns()) * 1e-6);
        }
        // A query that never completes is left at 0, and the first view's then holds the whole count.
        let lacks_some = device.caps.mixes_up_views && self.counts.iter().any(|count| count.views > 1);
        if self.counts_samples && (self.occlusions.read(device, &mut self.results)? || lacks_some) {
            self.add_counts();
        }
        self.sheet.measurements.lighting =
            self.counts_lights.then(counters).map(|Counters { shaded, evaluated, reaching, .. }| {
                let [shaded_per_pixel, lights_evaluated_per_pixel, lights_reaching_per_pixel] =
                    [shaded, evaluated, reaching]
                        .map(|[low, high]| (u64::from(high) << 32 | u64::from(low)) as f64 / self.pixels);
                LightingCounts { shaded_per_pixel, lights_evaluated_per_pixel, lights_reaching_per_pixel }
            });
        Ok(())
    }

    fn add_times(&mut self, bits: u32, tick_ms: f64) {
        let Measurements { gpu_ms, render_passes, passes, .. } = &mut self.sheet.measurements;
        let between =
            |start: usize, end: usize| ticks_between(self.results[start], self.results[end], bits) as f64 * tick_ms;
        *gpu_ms = Some(between(0, self.results.len() - 1));
        // A pass that ran for no light took no time.
        render_passes.iter_mut().for_each(|it| it.gpu_ms = Some(0.0));
        passes.iter_mut().for_each(|it| it.gpu_ms = Some(0.0));
        for &Span { render_pass, pass, end } in &self.spans {
            let (render_pass, pass) = (&mut render_passes[render_pass], &mut passes[pass]);
            for (start_ms, gpu_ms) in
                [(&mut render_pass.start_ms, &mut render_pass.gpu_ms), (&mut pass.start_ms, &mut pass.gpu_ms)]
            {
                start_ms.get_or_insert(between(0, end - 1));
                *gpu_ms.get_or_insert_default() += between(end - 1, end);
            }
        }
        let is_untimed = |name: &str| self.timed_whole.iter().any(|&index| render_passes[index].name == name);
        for pass in passes.iter_mut().filter(|pass| is_untimed(&pass.render_pass)) {
            (pass.start_ms, pass.gpu_ms) = (None, None);
        }
    }

    fn add_counts(&mut self) {
        let Measurements { passes, immediate_mode_bytes, .. } = &mut self.sheet.measurements;
        let counts = || {
            let mut results = self.results.iter();
            self.counts.iter().map(move |count| (count, results.by_ref().take(count.views as usize).sum::<u64>()))
        };
        for (count, samples) in counts() {
            let SampleBytes { read, written, sampled } = count.bytes_per_sample;
            *immediate_mode_bytes.get_or_insert_default() += samples * u64::from(read + written + sampled);
            if let Some((census, render_pass)) = self.census.as_mut().zip(count.render_pass) {
                census.add_immediate_mode(render_pass, [read, written].map(|bytes| samples * u64::from(bytes)));
            }
        }
        immediate_mode_bytes.get_or_insert_default();
        passes.iter_mut().for_each(|it| it.samples_passed = Some(0));
        for (count, samples) in counts().filter(|(count, _)| !count.only_marks) {
            *passes[count.pass].samples_passed.get_or_insert_default() += samples;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn timestamps_wrap_at_their_valid_bits() {
        assert_eq!(super::ticks_between((1 << 36) - 5, 7, 36), 12);
        assert_eq!(super::ticks_between(u64::MAX - 1, 3, 64), 5);
        assert_eq!(super::ticks_between(0xFF << 48 | 10, 25, 48), 15);
    }
}
