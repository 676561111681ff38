//! The renderer: holds what the host has chosen, plans again when that or the scene changes, and runs the executor.

use std::time::Instant;

use ash::vk::{self, Handle};

use crate::{
    Config, Result, Scene,
    config::rules::refuse,
    description::{Work, counts::FrameCounts},
    error::ensure,
    frame::Needs,
    gpu::{
        contract::{Frame, Hook, HookContext, HostDevice, KeptDepth, KeptNormals, Measure, TargetOptions},
        execute::{Executor, FrameJob, Measuring},
        objects::{Context, render_pass},
    },
    ledger::Pricing,
    passes::{SceneTraits, Setup, Target},
    plan::{Attachment, Plan},
    report::{CompiledShader, Measurements, Memory, PlanReport},
    scene::Topology,
    techniques,
};

/// Records frames on a host's device. It can move between threads, and any number can share a device.
///
/// Drop it once its frames have finished, and before the device.
pub struct Renderer {
    config: Config,
    hooks: Vec<Hook>,
    target: Target,
    pub(super) images: Vec<vk::Image>,
    /// The array layers of each of the images.
    layers: u32,
    planned: Option<Planned>,
    /// Whether one of the choices above has changed since `planned` was made.
    is_stale: bool,
    pub(super) executor: Executor,
}

struct Planned {
    traits: SceneTraits,
    plan: Plan,
    resolved: Config,
    needs: Needs,
    report: PlanReport,
    /// How many runs of the per-light render passes `report` counts.
    separate_lights: u32,
}

impl Renderer {
    /// A renderer that has yet to be given its [targets](Self::set_targets).
    ///
    /// # Safety
    /// All that `host` says is true, and the objects that it names outlive the renderer.
    ///
    /// # Errors
    /// [`Error::Refused`](crate::Error::Refused) if the options make no sense together, or the device cannot run them.
    pub unsafe fn new(host: &HostDevice, config: &Config) -> Result<Self> {
        let count = host.frames_in_flight;
        ensure!((1..=16).contains(&count), "frames in flight must be from 1 to 16, not {count}");
        let handles = [host.instance.is_null(), host.physical_device.is_null(), host.device.is_null()];
        ensure!(handles == [false; 3], "the host's instance, physical device or device is null");
        // SAFETY: as the caller promises.
        Self::with_executor(Executor::new(unsafe { Context::new(host) }?, count)?, config)
    }

    /// A renderer on the same [`HostDevice`] as `other`, which shares meshes and textures with `other` and with all that
    /// it shares with. What one has uploaded of a scene, the others draw from. Any of them can be dropped first.
    ///
    /// # Safety
    /// - As for [`new`](Self::new).
    /// - Renderers that share record one at a time, and all that they record is submitted in that order to one queue.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub unsafe fn new_sharing(other: &Self, config: &Config) -> Result<Self> {
        Self::with_executor(other.executor.new_sharing()?, config)
    }

    fn with_executor(executor: Executor, config: &Config) -> Result<Self> {
        let (hooks, images, planned, is_stale) = Default::default();
        let renderer = Self {
            config: config.clone(),
            hooks,
            target: Target::srgb([1; 2]),
            images,
            layers: 1,
            planned,
            is_stale,
            executor,
        };
        renderer.check(config, renderer.target, &[])?;
        Ok(renderer)
    }

    /// The options, as they were given.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Takes effect with the next frame, and is safe while others are in flight. Options that leave the passes as
    /// they are, such as the exposure, keep the attachments and the temporal history.
    ///
    /// # Errors
    /// As for [`new`](Self::new). The old options then stay.
    pub fn set_config(&mut self, config: &Config) -> Result<()> {
        if *config != self.config {
            self.check(config, self.target, &self.hooks)?;
            (self.config, self.is_stale) = (config.clone(), true);
        }
        Ok(())
    }

    /// The images that frames are drawn into, such as a swapchain's. This is safe while frames are in flight.
    ///
    /// 8, 10 and 16-bit formats get a tone-mapped picture, sRGB-encoded whether or not the format says so. Float
    /// formats get linear radiance times the exposure.
    ///
    /// # Safety
    /// Each is a 2D image of this format and size, with one sample and `COLOR_ATTACHMENT` usage. It lives until
    /// others have been set and the frames that drew into it have finished.
    ///
    /// # Errors
    /// [`Error::InvalidInput`](crate::Error::InvalidInput) for any other format or an empty size; [`Error::Refused`](crate::Error::Refused) if the device cannot draw
    /// at this size. The old targets then stay.
    pub unsafe fn set_targets(&mut self, format: vk::Format, size: [u32; 2], images: &[vk::Image]) -> Result<()> {
        // SAFETY: as the caller promises.
        unsafe { self.set_targets_with(format, size, images, &TargetOptions::default()) }
    }

    /// As [`set_targets`](Self::set_targets), for images that have layers or are pre-rotated.
    ///
    /// # Safety
    /// As for `set_targets`; and each image has the layers that `options` says.
    ///
    /// # Errors
    /// As for `set_targets`, and [`Error::InvalidInput`](crate::Error::InvalidInput) for a transform that mirrors.
    pub unsafe fn set_targets_with(
        &mut self,
        format: vk::Format,
        size: [u32; 2],
        images: &[vk::Image],
        options: &TargetOptions,
    ) -> Result<()> {
        ensure!(!images.is_empty() && !images.contains(&vk::Image::null()), "a target image is missing or null");
        ensure!(options.layers > 0, "a target has no layers");
        let target = Target { format, size, quarter_turns: options.quarter_turns()? };
        self.check(&self.config, target, &self.hooks)?;
        (self.target, self.images, self.layers, self.is_stale) = (target, images.to_vec(), options.layers, true);
        self.executor.retire_plan();
        Ok(())
    }

    /// Makes room in the frame for these hooks, which [`record_with_hooks`](Self::record_with_hooks) calls.
    ///
    /// # Errors
    /// [`Error::Refused`](crate::Error::Refused) if the technique has no place for one. The old hooks then stay.
    pub fn set_hooks(&mut self, hooks: &[Hook]) -> Result<()> {
        self.check(&self.config, self.target, hooks)?;
        (self.hooks, self.is_stale) = (hooks.to_vec(), true);
        Ok(())
    }

    /// Records one frame, with the uploads of whatever changed in `scene`.
    ///
    /// # Safety
    /// - The command buffer is recording, outside a render pass and any occlusion query.
    /// - Every recorded frame is submitted once, in order, to one queue of the family that was named, unless it is
    ///   [cancelled](Self::cancel).
    /// - The frame that was recorded `frames_in_flight` before this one has finished.
    /// - The target is as `frame.arrives` says when the frame runs.
    ///
    /// # Errors
    /// Nothing was recorded, and the frame does not count. After any error but [`Error::DeviceLost`](crate::Error::DeviceLost) the renderer
    /// can be used again. [`Error::Refused`](crate::Error::Refused) means that the scene needs other options.
    pub unsafe fn record(&mut self, scene: &Scene, frame: &Frame) -> Result<()> {
        // SAFETY: as the caller promises.
        unsafe { self.record_with_hooks(scene, frame, &mut |_| {}) }
    }

    /// As [`record`](Self::record), calling `draw` at each of the [hooks](Self::set_hooks).
    ///
    /// # Safety
    /// As for `record`; and `draw` records only valid draws that keep to what its [`Hook`] allows.
    pub unsafe fn record_with_hooks(
        &mut self,
        scene: &Scene,
        frame: &Frame,
        draw: &mut dyn FnMut(&HookContext),
    ) -> Result<()> {
        let started = Instant::now();
        frame.check(self.images.len())?;
        if self.config.views > self.layers {
            return refuse("two views need a target of two layers, and this one has one", Some(("views", "1")));
        }
        if let Some(measuring) = &self.executor.measuring {
            ensure!(!measuring.has_frame(), "the measuring of traffic must be ended before the next frame");
            ensure!(frame.measure == Measure::Nothing, "a frame whose traffic is measured can measure nothing else");
        }
        self.plan_for(scene)?;
        let Planned { plan, resolved, needs, report, separate_lights, .. } =
            self.planned.as_mut().expect("it was just made");
        let job = FrameJob {
            plan,
            needs,
            config: resolved,
            scene,
            frame,
            targets: &self.images,
            size: self.target.size,
            quarter_turns: self.target.quarter_turns,
            started,
        };
        // SAFETY: as the caller promises.
        unsafe { self.executor.record(&job, draw) }?;
        if needs.reuses_shadow_map
            && std::mem::replace(separate_lights, self.executor.separate_lights()) != *separate_lights
        {
            // Such a plan has one subpass in each render pass, and so there is nothing to ask the driver.
            let pricing = Pricing::of(resolved, self.executor.device.caps.driver.as_ref());
            *report = plan.report(&plan.describe(*separate_lights), &pricing)?;
        }
        Ok(())
    }

    /// Records about 16 MiB of the uploads of a large scene, ahead of its next frame. Returns false, having recorded
    /// nothing, once the frame can do the rest. Calling this until then keeps staging memory small, where the frame
    /// alone would stage every new mesh and texture at once.
    ///
    /// # Safety
    /// - The command buffer is recording, outside a render pass.
    /// - After a result of true, it is submitted to the frames' queue and has finished before the renderer records
    ///   again or is dropped.
    ///
    /// # Errors
    /// As for [`record`](Self::record). Nothing was recorded, and the scene's uploads start again.
    pub unsafe fn record_uploads(&mut self, scene: &Scene, command_buffer: vk::CommandBuffer) -> Result<bool> {
        ensure!(!command_buffer.is_null(), "the command buffer is null");
        // SAFETY: as the caller promises.
        unsafe { self.executor.record_uploads(scene, &self.config, command_buffer) }
    }

    /// Takes back the latest recorded frame or portion of uploads, as when the swapchain turns out to be out of date.
    /// The next frame is what it would have been without that one: it makes the uploads, and has the temporal history
    /// and the motion of the last frame that was submitted. A [`cut`](Frame::cut) must be given again.
    ///
    /// # Safety
    /// Its command buffer has not been submitted, and is reset or freed in place of that.
    ///
    /// # Errors
    /// [`Error::InvalidInput`](crate::Error::InvalidInput), with nothing changed, if it was cancelled already, if this
    /// renderer has since been asked to record or told that [all has finished](Self::all_finished), or if a renderer
    /// that [shares](Self::new_sharing) with it has a later recording that is not cancelled.
    pub unsafe fn cancel(&mut self) -> Result<()> {
        // SAFETY: as the caller promises.
        unsafe { self.executor.cancel() }
    }

    /// Reads the measurements of every recorded frame, and frees what those frames held. Without this, both happen
    /// `frames_in_flight` frames later.
    ///
    /// # Safety
    /// Every recorded frame has finished.
    pub unsafe fn all_finished(&mut self) -> Result<()> {
        // SAFETY: as the caller promises.
        unsafe { self.executor.collect(0) }
    }

    /// Of the latest frame that is known to have finished. Reading them never waits.
    pub fn measurements(&self) -> Option<&Measurements> {
        self.executor.measurements()
    }

    /// The plan and ledger of the last recorded frame.
    pub fn plan(&self) -> Option<&PlanReport> {
        self.planned.as_ref().map(|planned| &planned.report)
    }

    /// The plan and ledger that a frame would have on this device, with the hooks that are set. Nothing is kept.
    ///
    /// # Errors
    /// Those that setting these and recording a frame would give.
    pub fn preview(&self, config: &Config, scene: &Scene, format: vk::Format, size: [u32; 2]) -> Result<PlanReport> {
        let traits = SceneTraits::of(scene, config);
        let setup = Setup { target: Target { format, size, ..self.target }, ..self.setup(config, &traits) };
        let ((plan, _), separate_lights) = (techniques::plan(&setup)?, SceneTraits::shadowed_lights(scene));
        let mut report = self.report(config, &plan, separate_lights, None)?;
        techniques::savings::add(&mut report, &setup, &plan, separate_lights);
        Ok(report)
    }

    /// The plan with all of its [`traffic`](PlanReport::traffic), from the latest finished frame that was recorded
    /// with [`Measure::Traffic`](crate::embed::Measure::Traffic), priced by the options that are set now. `None` if
    /// there has been no such frame, or if the options or targets have since changed the passes.
    ///
    /// Framebuffer compression is estimated for the attachments that the frame could copy: all of them under
    /// [`keep_attachments`](Config::keep_attachments), and the target if it is copyable.
    ///
    /// # Errors
    /// As for [`preview`](Self::preview).
    pub fn traffic(&self) -> Result<Option<PlanReport>> {
        let Some((counted, planned)) = self.executor.counted.as_ref().zip(self.planned.as_ref()) else {
            return Ok(None);
        };
        let setup = self.setup(&self.config, &planned.traits);
        let (plan, _) = techniques::plan(&setup)?;
        if !counted.fits(&plan) {
            return Ok(None);
        }
        let mut report = self.report(&self.config, &plan, planned.separate_lights, Some(&counted.counts))?;
        techniques::savings::add(&mut report, &setup, &plan, planned.separate_lights);
        Ok(Some(report))
    }

    /// Has the GPU's own counters read around each render pass of the next frame, and returns the number of counter
    /// passes. It takes the device's profiling lock, which may fix the GPU's clocks: time no frame meanwhile.
    /// Record that frame with [`Measure::Nothing`].
    ///
    /// # Safety
    /// - That frame's command buffer is begun after this call, without `ONE_TIME_SUBMIT`.
    /// - It is submitted once for each counter pass, with the pass's index in a `VkPerformanceQuerySubmitInfoKHR`, and
    ///   waited for each time. The target is as the frame's `arrives` says each time.
    /// - It is reset before [`end_measuring_traffic`](Self::end_measuring_traffic) is called or the renderer dropped.
    ///
    /// # Errors
    /// [`Error::Unavailable`](crate::Error::Unavailable) without [`HostDevice::memory_counters`], if the driver has no
    /// counters that are known to give bytes, or if it refuses the lock.
    pub unsafe fn begin_measuring_traffic(&mut self) -> Result<u32> {
        ensure!(self.executor.measuring.is_none(), "traffic is being measured already");
        let (measuring, passes) = Measuring::begin(&self.executor.device)?;
        self.executor.measuring = Some(measuring);
        Ok(passes)
    }

    /// Releases the profiling lock, and returns the measured frame's plan with
    /// [`measured`](crate::report::Traffic::measured) set for the frame and each render pass. The plan has the counted
    /// [`traffic`](Self::traffic) too, if there is any.
    ///
    /// # Safety
    /// All that [`begin_measuring_traffic`](Self::begin_measuring_traffic) asks has been done, or no frame was recorded.
    ///
    /// # Errors
    /// [`Error::InvalidInput`](crate::Error::InvalidInput) if no frame was measured;
    /// [`Error::Unavailable`](crate::Error::Unavailable) if the counters gave no values. The lock is released even so.
    pub unsafe fn end_measuring_traffic(&mut self) -> Result<PlanReport> {
        // SAFETY: as the caller promises.
        let measured = self.executor.measuring.take().map(|measuring| unsafe { measuring.read() }).transpose()?;
        let (Some(measured), Some(planned)) = (measured.flatten(), &self.planned) else {
            return Err(crate::Error::InvalidInput("no frame has been recorded while traffic was measured".into()));
        };
        let counted = if self.is_stale { None } else { self.traffic()? };
        let mut report = counted.unwrap_or_else(|| planned.report.clone());
        report.traffic.measured = Some(measured.total);
        for (render_pass, measured) in report.render_passes.iter_mut().zip(measured.render_passes) {
            render_pass.traffic.measured = Some(measured);
        }
        Ok(report)
    }

    pub(crate) fn warn(&mut self, warning: String) {
        self.executor.warnings.push(warning);
    }

    pub(crate) fn has_uploaded(&self, scene: &Scene) -> bool {
        self.executor.has_uploaded(scene)
    }

    /// The driver's statistics of the shaders that the last recorded frame draws with. A counting frame has shaders
    /// of its own, and a hook's pipelines are left out, as are those of the maps that it [kept](Config::keep_maps).
    ///
    /// # Errors
    /// [`Error::Unavailable`](crate::Error::Unavailable) without [`HostDevice::shader_statistics`].
    pub fn compiled_shaders(&self) -> Result<Vec<CompiledShader>> {
        self.executor.compiled_shaders()
    }

    /// Device memory in use, by this renderer and all that it [shares](Self::new_sharing) with.
    pub fn memory(&self) -> Memory {
        self.executor.device.heaps.report()
    }

    /// The depth of the last recorded frame, with [`keep_depth`](Config::keep_depth). The image may be another
    /// after any frame; one that was replaced lives for `frames_in_flight` frames after the last that drew it.
    pub fn depth(&self) -> Option<KeptDepth> {
        self.executor.kept_depth(&self.planned.as_ref()?.plan)
    }

    /// The normals of the last recorded frame, with [`keep_normals`](Config::keep_normals). The image lives as long as
    /// that of [`depth`](Self::depth) would.
    pub fn normals(&self) -> Option<KeptNormals> {
        self.executor.kept_normals(&self.planned.as_ref()?.plan)
    }

    /// The first hundred lines for the user since the last call, such as shadows past the budget and textures that
    /// were reduced.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.executor.warnings)
    }

    pub(super) fn setup<'a>(&'a self, config: &'a Config, scene: &'a SceneTraits) -> Setup<'a> {
        Setup { config, scene, caps: &self.executor.device.caps, target: self.target, hooks: &self.hooks }
    }

    /// Refuses what no scene could be drawn with.
    fn check(&self, config: &Config, target: Target, hooks: &[Hook]) -> Result<()> {
        techniques::plan(&Setup { target, hooks, ..self.setup(config, &SceneTraits::default()) }).map(drop)
    }

    fn report(
        &self,
        config: &Config,
        plan: &Plan,
        separate_lights: u32,
        counts: Option<&FrameCounts>,
    ) -> Result<PlanReport> {
        let (device, mut description) = (&self.executor.device, plan.describe(separate_lights));
        for (work, planned) in description.work.iter_mut().zip(&plan.render_passes) {
            if let Work::RenderPass(described) = work {
                described.merge_feedback = render_pass::merge_feedback(device, &planned.info)?;
            }
        }
        let is_uncompressed =
            |it: &&Attachment| counts.is_some() && device.compresses(it.image.format, it.usage) == Some(false);
        let uncompressed_images =
            &Vec::from_iter(plan.attachments.iter().filter(is_uncompressed).map(|it| it.image.index));
        plan.report(
            &description,
            &Pricing { counts, uncompressed_images, ..Pricing::of(config, device.caps.driver.as_ref()) },
        )
    }

    fn warn_of_missing_stand_ins(&mut self, scene: &Scene, plan: &Plan) {
        let hosts_cast = plan.passes().any(|pass| matches!(pass.hook(), Some((Hook::Shadow, _))));
        if hosts_cast && scene.meshes.iter().all(|(_, mesh)| mesh.topology != Topology::StandIn) {
            self.warn(
                "the scene has no stand-in for what the shadow hook draws, so casters beyond the scene's own meshes \
                 may be clipped: add instances of a stand-in mesh with their bounds"
                    .into(),
            );
        }
    }

    fn plan_for(&mut self, scene: &Scene) -> Result<()> {
        if !self.is_stale && self.planned.as_ref().is_some_and(|planned| planned.traits.describe(scene, &self.config)) {
            return Ok(());
        }
        let traits = SceneTraits::of(scene, &self.config);
        let (plan, resolved) = techniques::plan(&self.setup(&self.config, &traits))?;
        let (needs, report) = (Needs::of(&plan), self.report(&resolved, &plan, 0, None)?);
        if self.planned.as_ref().is_none_or(|old| !old.plan.has_shape_of(&plan)) {
            self.executor.retire_plan();
            self.warn_of_missing_stand_ins(scene, &plan);
            if resolved.ssao && !needs.ambient {
                self.executor
                    .warnings
                    .push("ssao has no ambient light to darken: add --ambient sh or an --environment".into());
            }
        }
        let is_new_file = self.planned.as_ref().is_none_or(|old| old.resolved.environment != resolved.environment);
        if let Some(file) = resolved.environment.as_ref().filter(|_| is_new_file && scene.environment().is_none()) {
            self.executor.warnings.push(format!(
                "the option `environment` has no effect, as a renderer reads no files: load {file:?} with \
                 files::load_environment or tl_environment_load, and set it on the scene"
            ));
        }
        (self.planned, self.is_stale) =
            (Some(Planned { traits, plan, resolved, needs, report, separate_lights: 0 }), false);
        Ok(())
    }
}
