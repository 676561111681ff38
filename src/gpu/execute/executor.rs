//! One frame from end to end: upload, prepare, list the commands, play them, and later read what was measured.

use std::{sync::Arc, time::Instant};

use ash::vk;

use super::{
    census::Counted,
    executable::Executable,
    hooks::HookCalls,
    host_images,
    measuring::Measuring,
    programs::Programs,
    queries::{Queries, Sheet},
    recorder,
    recording::{Recording, SEPARATE_LIGHTS},
    streams::Streams,
    variant::Variant,
};
use crate::{
    Config, Error, Result, Scene,
    error::ensure,
    frame::{FrameData, Inputs, Needs, Shot, lap},
    gpu::{
        contract::{Frame, HookContext, KeptDepth, KeptNormals, Measure},
        objects::{Command, Device, Playback, Retired},
        resident::{AmbientTables, Resident, Sharing, Staging, Surroundings, Uploads},
    },
    plan::Plan,
    report::{CompiledShader, CpuTimes, Measurements},
};

/// Stamps count frames within the integers that a float holds.
const STAMPS: u64 = 1 << f32::MANTISSA_DIGITS;

const MOST_WARNINGS: usize = 100;

/// One frame to record.
#[derive(Clone, Copy)]
pub struct FrameJob<'a> {
    pub plan: &'a Plan,
    pub needs: &'a Needs,
    /// The options, with each `auto` resolved.
    pub config: &'a Config,
    pub scene: &'a Scene,
    pub frame: &'a Frame,
    pub targets: &'a [vk::Image],
    pub size: [u32; 2],
    pub quarter_turns: u32,
    pub started: Instant,
}

/// What belongs to one frame in flight.
struct FrameResources {
    streams: Streams,
    staging: Staging,
    queries: Queries,
    /// Whether its frame was recorded and has not been read.
    is_unread: bool,
}

/// A scene's copy on the device, and the CPU's data for its latest frame.
struct PreparedScene {
    resident: Resident,
    surroundings: Surroundings,
    data: FrameData,
    /// Whether a recorded frame has used it.
    is_used: bool,
}

impl PreparedScene {
    /// The one in `current` if it is of this scene. Otherwise that one is retired and an empty one takes its place.
    fn of<'a>(scene: &Scene, current: &'a mut Option<Self>, retired: &mut Retired) -> &'a mut Self {
        retired.add(current.take_if(|prepared| !prepared.resident.is_of(scene)));
        current.get_or_insert_with(|| Self {
            resident: Resident::new(scene),
            surroundings: Surroundings::default(),
            data: FrameData::default(),
            is_used: false,
        })
    }
}

/// The latest recording, while it can be cancelled, with what must then be put back.
#[derive(Clone, Copy)]
struct Cancellable {
    /// Its number among the recordings of all renderers that share.
    number: u64,
    /// Whether it is a frame, and not a portion of uploads.
    is_frame: bool,
    was_scene_used: bool,
    uploaded_ahead: usize,
}

pub struct Executor {
    pub warnings: Vec<String>,
    has_warned_of_shadows: bool,
    has_warned_of_light_lists: bool,
    latest: Option<Sheet>,
    /// Of the latest finished frame that counted traffic.
    pub counted: Option<Counted>,
    /// Present while the GPU's counters are to be read, or are being read, for one frame.
    pub measuring: Option<Measuring>,
    commands: Vec<Command>,
    variants: Vec<(Variant, vk::Pipeline)>,
    retired: Retired,
    executable: Option<Executable>,
    prepared: Option<PreparedScene>,
    slots: Vec<FrameResources>,
    /// The staging memory of the last portion that was uploaded ahead of a frame.
    portion: Staging,
    /// The bytes of all portions since the last frame.
    uploaded_ahead: usize,
    cancellable: Option<Cancellable>,
    sharing: Sharing,
    pub ambient_tables: Arc<AmbientTables>,
    pub programs: Programs,
    pub device: Device,
}

impl Executor {
    pub fn new(device: Device, frames_in_flight: u32) -> Result<Self> {
        let mut programs = Programs::new(&device)?;
        let slots = (0..frames_in_flight).map(|_| {
            let streams = Streams::new(&device, &mut programs)?;
            Ok(FrameResources { streams, staging: Staging::default(), queries: Queries::default(), is_unread: false })
        });
        let slots = slots.collect::<Result<_>>()?;
        let (warnings, has_warned_of_shadows, latest, commands, variants, retired, executable, prepared) =
            Default::default();
        Ok(Self {
            warnings,
            has_warned_of_shadows,
            has_warned_of_light_lists: false,
            latest,
            counted: None,
            measuring: None,
            commands,
            variants,
            retired,
            executable,
            prepared,
            slots,
            portion: Staging::default(),
            uploaded_ahead: 0,
            cancellable: None,
            sharing: Sharing::default(),
            ambient_tables: Arc::default(),
            programs,
            device,
        })
    }

    /// Another executor on this device, which shares this one's meshes and textures.
    pub fn new_sharing(&self) -> Result<Self> {
        Ok(Self { sharing: self.sharing.clone(), ..Self::new(self.device.clone(), self.slots.len() as u32)? })
    }

    /// The plan or the targets have changed.
    pub fn retire_plan(&mut self) {
        self.retired.add(self.executable.take().filter(|executable| executable.frames > 0));
        self.has_warned_of_shadows = false;
        self.has_warned_of_light_lists = false;
    }

    /// Reads and frees what belongs to all but the last `in_flight` frames.
    ///
    /// # Safety
    /// Those frames have finished.
    pub unsafe fn collect(&mut self, in_flight: u64) -> Result<()> {
        self.commit();
        let (recorded, count) = (self.retired.recorded, self.slots.len() as u64);
        let finished = recorded.saturating_sub(in_flight);
        self.retired.release(finished);
        for frame in recorded.saturating_sub(count)..finished {
            let FrameResources { streams, staging, queries, is_unread } = &mut self.slots[(frame % count) as usize];
            if std::mem::take(is_unread) {
                staging.reset();
                queries.read(&self.device, || streams.counters().0)?;
                if let Some(census) = queries.census.take() {
                    self.counted = Some(census.finish(streams.counters().1, queries.sheet.measurements.uploaded_bytes));
                }
                std::mem::swap(&mut queries.sheet, self.latest.get_or_insert_default());
            }
        }
        Ok(())
    }

    /// On an error nothing was recorded.
    ///
    /// # Safety
    /// As for [`Renderer::record`](crate::embed::Renderer::record).
    pub unsafe fn record(&mut self, job: &FrameJob, draw: &mut dyn FnMut(&HookContext)) -> Result<()> {
        // SAFETY: the host promises that the frame which last had this slot has finished.
        unsafe { self.collect(self.slots.len() as u64 - 1) }?;
        self.portion = Staging::default();
        let index = (self.retired.recorded % self.slots.len() as u64) as usize;
        let cancellable = self.before_recording(true);
        let [timestamps, counts] = self.list_commands(job, index).inspect_err(|_| {
            self.forget_scene();
            self.slots[index].staging = Staging::default();
        })?;

        let mut clock = Instant::now();
        let playback = Playback { device: &self.device, buffer: job.frame.command_buffer, timestamps, counts };
        // SAFETY: the list follows a plan that was checked, and what it names is retired, not dropped, when it goes.
        unsafe { playback.play(&self.commands, &mut |pass, view| self.call_hook(job.frame, pass, view, draw)) };
        self.slots[index].queries.sheet.measurements.cpu.record_ms += lap(&mut clock);
        self.slots[index].is_unread = true;
        self.retired.recorded += 1;
        self.after_recording(cancellable);
        self.executable.iter_mut().for_each(|executable| executable.frames += 1);
        self.prepared.iter_mut().for_each(|prepared| prepared.is_used = true);
        self.warn_of_shadows();
        self.warn_of_light_lists();
        let late = self.programs.made_late.drain(..);
        self.warnings.extend(late.map(|pass| format!("the pass {pass:?} needed a pipeline that no warm-up had made")));
        // A host need never take the warnings, so their number is bounded.
        self.warnings.dedup();
        self.warnings.truncate(MOST_WARNINGS);
        Ok(())
    }

    /// Records one portion of a large upload, or nothing if the next frame can do the rest. Returns which it did.
    ///
    /// # Safety
    /// As for [`Renderer::record_uploads`](crate::embed::Renderer::record_uploads).
    pub unsafe fn record_uploads(&mut self, scene: &Scene, config: &Config, buffer: vk::CommandBuffer) -> Result<bool> {
        self.commit();
        let cancellable = self.before_recording(false);
        let Self { device, retired, warnings, portion: staging, .. } = self;
        *staging = Staging::default();
        let resident = &mut PreparedScene::of(scene, &mut self.prepared, retired).resident;
        // The frame's own list stays as it is, since the compiled shaders are read from it.
        let mut commands = Vec::new();
        let mut uploads =
            Uploads { device, retired, warnings, staging, commands: &mut commands, has_copied_buffers: false };
        let recorded = resident.upload_portion(&mut uploads, &mut self.sharing.lock(), scene, config.cutout);
        uploads.finish();
        let recorded = recorded.inspect_err(|_| self.forget_scene())?;
        if recorded {
            self.uploaded_ahead += self.portion.total;
            self.after_recording(cancellable);
            let playback =
                Playback { device: &self.device, buffer, timestamps: Default::default(), counts: Default::default() };
            // SAFETY: the copies are into new objects, and the staging memory is kept until the host has waited.
            unsafe { playback.play(&commands, &mut |_, _| {}) };
        }
        Ok(recorded)
    }

    fn before_recording(&self, is_frame: bool) -> Cancellable {
        let was_scene_used = self.prepared.as_ref().is_some_and(|prepared| prepared.is_used);
        let number = self.sharing.lock().recordings + 1;
        Cancellable { number, is_frame, was_scene_used, uploaded_ahead: self.uploaded_ahead }
    }

    fn after_recording(&mut self, cancellable: Cancellable) {
        (self.sharing.lock().recordings, self.cancellable) = (cancellable.number, Some(cancellable));
    }

    /// The host has gone on, so the latest recording has been or will be submitted.
    fn commit(&mut self) {
        self.cancellable = None;
        if let Some(prepared) = &mut self.prepared {
            prepared.resident.commit();
            prepared.surroundings.commit();
        }
    }

    /// Goes back to before the latest recording. On an error nothing has changed.
    ///
    /// # Safety
    /// That recording is never submitted.
    pub unsafe fn cancel(&mut self) -> Result<()> {
        let (Some(cancelled), Some(prepared)) = (self.cancellable, &mut self.prepared) else {
            return Err(Error::InvalidInput(
                "there is nothing to cancel: only the latest recording can be, once, and before frames are said to \
                 have finished"
                    .into(),
            ));
        };
        let mut shared = self.sharing.lock();
        ensure!(
            shared.recordings == cancelled.number,
            "a renderer that shares with this one has recorded since, and may count on its uploads: cancel that first"
        );
        shared.recordings -= 1;
        prepared.resident.cancel(&mut shared);
        prepared.surroundings.cancel();
        prepared.is_used &= cancelled.was_scene_used;
        (self.cancellable, self.portion, self.uploaded_ahead) = (None, Staging::default(), cancelled.uploaded_ahead);
        if cancelled.is_frame {
            prepared.data.cancel_frame();
            self.measuring.iter_mut().for_each(Measuring::cancel_frame);
            self.executable.iter_mut().for_each(|executable| executable.frames -= 1);
            self.retired.recorded -= 1;
            let index = (self.retired.recorded % self.slots.len() as u64) as usize;
            self.slots[index].is_unread = false;
            self.slots[index].staging.reset();
        }
        Ok(())
    }

    /// After an error, the uploads that the scene's copy counts on will never run. A copy that no frame has used is
    /// freed at once, or each new try would find less memory than the last.
    fn forget_scene(&mut self) {
        self.prepared.iter_mut().for_each(|prepared| prepared.resident.cancel(&mut self.sharing.lock()));
        self.retired.add(self.prepared.take().filter(|prepared| prepared.is_used));
        (self.portion, self.uploaded_ahead) = Default::default();
    }

    fn list_commands(&mut self, job: &FrameJob, slot: usize) -> Result<[(vk::QueryPool, u32); 2]> {
        let Self { device, programs, retired, commands, variants, warnings, .. } = self;
        let (FrameJob { plan, needs, config, scene, frame, .. }, mut clock) = (*job, job.started);
        let FrameResources { streams, staging, queries, .. } = &mut self.slots[slot];
        let executable = match &mut self.executable {
            Some(executable) => executable,
            none => {
                programs.start_plan(retired);
                none.insert(Executable::new(device, programs, plan, job.targets)?)
            }
        };
        let PreparedScene { resident, surroundings, data, .. } = PreparedScene::of(scene, &mut self.prepared, retired);
        let (number, mut shot) = (retired.recorded, shot(job, retired.recorded, executable.frames == 0));
        shot.redraws_maps |= self.measuring.is_some();

        commands.clear();
        let mut uploads = Uploads { device, retired, warnings, staging, commands, has_copied_buffers: false };
        resident.update(&mut uploads, &mut self.sharing.lock(), scene, &shot, config, &mut programs.material_sets)?;
        surroundings.update(&mut uploads, scene, needs, &self.ambient_tables)?;
        uploads.finish();
        let mut cpu = CpuTimes { upload_ms: lap(&mut clock), ..Default::default() };

        let (environment, max_texels, may_use_worker) =
            (surroundings.environment(), device.max_texels(), device.worker_thread);
        data.prepare(&Inputs { scene, config, needs, shot: &shot, environment, max_texels, may_use_worker }, &mut cpu)?;
        lap(&mut clock);
        let streamed = streams.write(device, data)?;
        streams.bind_scene(resident, surroundings, programs);
        cpu.upload_ms += lap(&mut clock);

        queries.start_frame(device, plan, executable.generation, frame.measure, job.size);
        let mut recording = Recording {
            plan,
            executable,
            scene,
            surroundings,
            resident,
            frame: data,
            streamed,
            programs,
            queries,
            commands,
            variants,
        };
        recorder::record(&mut recording, device, frame, job.targets[frame.target])?;
        match queries.census.as_ref().map(|census| census.touch_words()) {
            Some((count, write)) => write(streams.reset_counters(device, count)?),
            None => _ = streams.reset_counters(device, 0)?,
        }
        cpu.record_ms = lap(&mut clock);
        let uploaded = staging.total + std::mem::take(&mut self.uploaded_ahead);
        let measured = &mut queries.sheet.measurements;
        (measured.frame, measured.cpu) = (number, cpu);
        (measured.uploaded_bytes, measured.streamed_bytes) = (uploaded as u64, streamed.bytes as u64);
        let pools = queries.pools(device)?;
        // This comes last, so that a frame which fails is not taken for the measured one.
        if let Some(measuring) = &mut self.measuring {
            measuring.enclose(commands, executable, frame.target)?;
        }
        Ok(pools)
    }

    /// # Safety
    /// The frame's command buffer is in the subpass of the plan's pass of this `number`.
    unsafe fn call_hook(&self, frame: &Frame, number: usize, view: usize, draw: &mut dyn FnMut(&HookContext)) {
        let (Some(executable), Some(prepared)) = (&self.executable, &self.prepared) else { return };
        let Some(hook) = &executable.passes[number].hook else { return };
        let (device, programs, command_buffer) = (&self.device, &self.programs, frame.command_buffer);
        // SAFETY: as the caller promises.
        unsafe { HookCalls { device, command_buffer, programs, frame: &prepared.data }.call(hook, view, draw) }
    }

    fn warn_of_shadows(&mut self) {
        let (dropped, asked) = self.prepared.as_ref().map_or((0, 0), |prepared| prepared.data.shadows.dropped);
        if dropped > 0 && !std::mem::replace(&mut self.has_warned_of_shadows, true) {
            self.warnings.push(format!(
                "the shadow atlas is full: {dropped} of {asked} lights, the least important in view, cast no shadow; \
                 a larger --shadow-atlas holds more"
            ));
        }
    }

    fn warn_of_light_lists(&mut self) {
        let is_coarsened = self.prepared.as_ref().is_some_and(|prepared| prepared.data.clusters.is_coarsened);
        if is_coarsened && !std::mem::replace(&mut self.has_warned_of_light_lists, true) {
            self.warnings.push(format!(
                "the light lists were coarsened to fit this device's buffers of {} texels: the picture is the same, but \
                 each pixel evaluates more lights",
                self.device.max_texels()
            ));
        }
    }

    /// How often the last frame ran its per-light render passes.
    pub fn separate_lights(&self) -> u32 {
        self.prepared.as_ref().map_or(0, |prepared| prepared.data.lights_in(&SEPARATE_LIGHTS).len() as u32)
    }

    pub fn has_uploaded(&self, scene: &Scene) -> bool {
        self.prepared.as_ref().is_some_and(|prepared| prepared.is_used && prepared.resident.is_of(scene))
    }

    pub fn measurements(&self) -> Option<&Measurements> {
        self.latest.as_ref().map(|sheet| &sheet.measurements)
    }

    pub fn compiled_shaders(&self) -> Result<Vec<CompiledShader>> {
        super::compiled::shaders_of(&self.device, &self.programs, &self.commands)
    }

    /// `None` unless a frame has been recorded since the plan or the targets changed.
    fn recorded(&self) -> Option<&Executable> {
        self.executable.as_ref().filter(|executable| executable.frames > 0)
    }

    pub fn kept_depth(&self, plan: &Plan) -> Option<KeptDepth> {
        host_images::depth(self.recorded()?, plan)
    }

    pub fn kept_normals(&self, plan: &Plan) -> Option<KeptNormals> {
        host_images::normals(self.recorded()?, plan)
    }
}

fn shot(job: &FrameJob, number: u64, is_new_plan: bool) -> Shot {
    let Frame { cut, jitter, region, reassign_lights, .. } = *job.frame;
    Shot {
        size: job.size,
        whole: region.map_or(job.size, |region| region.whole),
        origin: region.map_or([0; 2], |region| region.origin),
        quarter_turns: job.quarter_turns,
        jitter,
        cut,
        forgets_history: is_new_plan,
        reassigns_lights: reassign_lights,
        // What is counted must be the frame that the plan describes.
        redraws_maps: is_new_plan || matches!(job.frame.measure, Measure::Counts | Measure::Traffic),
        stamp: (number % STAMPS) as f32,
    }
}
