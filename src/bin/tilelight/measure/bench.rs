//! One scene on one device, on which configurations are tried in turn with one exposure and one set of uploads.

use image::{Rgb, RgbImage};
use serde::Serialize;
use tilelight::{
    Config, Error, Result,
    config::{Exposure, Passes},
    headless::{Gpu, GpuOptions, Offscreen, PixelFormat, Still},
    report::PlanReport,
};

use super::{
    conditions::Conditions,
    configs,
    dropouts::Dropouts,
    image_error::{self, ImageError},
    profile::Profile,
    recording::Recording,
    reference::{ReferencePicture, ReferencePolicy},
    split_run::SplitRun,
    view_check::{Purpose, warn_of_view},
    worst_frame::WorstFrame,
};
use crate::{
    arguments::{RunArgs, as_flags},
    device,
    failure::Outcome,
    terminal::{self, ProgressLine},
    workload::Workload,
};

pub struct Bench {
    offscreen: Offscreen,
    gpu: Gpu,
    options: GpuOptions,
    /// Validation messages from devices that were lost and replaced.
    messages: Vec<String>,
    workload: Workload,
    /// The size that was asked for, which plans are made at.
    size: [u32; 2],
    /// The size that frames are drawn at.
    drawn_size: [u32; 2],
    /// The metered exposure, once a trial has needed it.
    exposure: Option<Exposure>,
    policy: ReferencePolicy,
    /// What is wrong with the view; `None` until a picture has been looked at.
    view_warnings: Option<Vec<String>>,
    pub references: Vec<ReferencePicture>,
}

/// One configuration on its way through the bench.
pub struct Trial {
    /// The options in which it differs from the other trials.
    pub varied: Vec<(&'static str, String)>,
    pub recording: Recording,
    pub picture: Option<RgbImage>,
    /// An index in [`Bench::references`].
    pub reference: Option<usize>,
}

/// A finished trial: one of a document's `results`.
#[derive(Serialize)]
pub struct TrialResult {
    /// The options that set it apart, as flags.
    pub label: String,
    #[serde(flatten)]
    pub profile: Profile,
    pub error: Option<ImageError>,
    /// An index in the document's `references`.
    pub reference: Option<usize>,
    #[serde(skip)]
    pub picture: Option<RgbImage>,
    #[serde(skip)]
    pub error_map: Option<RgbImage>,
    #[serde(skip)]
    pub recording: Recording,
}

impl Trial {
    pub fn label(&self) -> String {
        label(&self.varied)
    }
}

/// The options that set a configuration apart, as flags.
pub fn label(varied: &[(&str, String)]) -> String {
    if varied.is_empty() { "as given".into() } else { as_flags(varied) }
}

impl Bench {
    /// Opens the device, does `work`, and closes it. Any validation message then fails the run.
    pub fn run(
        run: &RunArgs,
        workload: Workload,
        mut policy: ReferencePolicy,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let (mut options, size) = (run.device.options(), run.size);
        options.shader_statistics = true;
        let (gpu, offscreen) = open(&options, size)?;
        policy.limit_anisotropy(gpu.info().max_anisotropy);
        let (messages, references) = (Vec::new(), Vec::new());
        let mut bench = Self {
            offscreen,
            gpu,
            options,
            messages,
            workload,
            size,
            drawn_size: size,
            exposure: None,
            policy,
            view_warnings: None,
            references,
        };
        let outcome = work(&mut bench);
        drop(bench.offscreen);
        bench.messages.extend(bench.gpu.close());
        outcome.and(device::judge_messages(&bench.messages))
    }

    pub fn conditions(&self) -> Conditions {
        let mut conditions = Conditions::new(Some(&self.gpu), &self.workload, self.size);
        conditions.warnings.extend(self.view_warnings.iter().flatten().cloned());
        conditions
    }

    pub fn preview(&self, config: &Config) -> Result<PlanReport> {
        configs::preview(&self.offscreen, config, &self.workload.scene, self.size)
    }

    /// Draws at another size from now on. The references are forgotten, so trials need their pictures rendered again.
    pub fn draw_at(&mut self, size: [u32; 2]) -> Result<()> {
        if size != self.drawn_size {
            self.offscreen.resize(size, PixelFormat::Srgb8)?;
            self.drawn_size = size;
            self.references.clear();
        }
        Ok(())
    }

    /// Starts a trial, if the device can run it. An exposure of `auto` is metered once, and shared by all trials.
    pub fn start_trial(&mut self, config: &Config, varied: Vec<(&'static str, String)>) -> Result<Trial> {
        self.surviving_device_loss(|bench| {
            let mut config = config.clone();
            bench.preview(&config)?;
            bench.set_up(&config)?;
            if config.resolved()?.exposure == Exposure::Auto {
                config.exposure = match bench.exposure {
                    Some(exposure) => exposure,
                    None => configs::metered(&mut bench.offscreen, &bench.workload.scene, &config)?.exposure,
                };
                bench.exposure = Some(config.exposure);
            }
            Ok(Trial { varied, recording: Recording::new(config), picture: None, reference: None })
        })
    }

    /// Renders the trial's picture, and its reference picture unless an earlier trial had the same one.
    pub fn render_pictures(&mut self, trial: &mut Trial) -> Result<()> {
        trial.picture = Some(self.surviving_device_loss(|bench| bench.still(&trial.recording.config, 1))?);
        let reference = self.surviving_device_loss(|bench| bench.reference_for(&trial.recording.config));
        trial.reference = reference.inspect_err(|cause| terminal::warn(format!("no reference: {cause}"))).ok();
        Ok(())
    }

    /// The PSNR of a trial whose pictures have been rendered. It is much quicker to compute than FLIP.
    pub fn psnr(&self, trial: &Trial) -> Result<f64> {
        let pair = trial.reference.zip(trial.picture.as_ref());
        let psnr = pair.map(|(at, picture)| image_error::psnr(&self.references[at].image, picture));
        psnr.ok_or_else(|| Error::Unavailable("there is no reference to measure its error against".into()))
    }

    pub fn time(&mut self, trial: &mut Trial, warmup: u32, frames: u32, on_frame: &dyn Fn()) -> Result<()> {
        self.surviving_device_loss(|bench| {
            trial.recording.time(&mut bench.offscreen, &mut bench.workload, warmup, frames, on_frame)
        })
    }

    /// Times every trial a little in each round, so that a busy spell slows all alike, and finishes them.
    pub fn time_interleaved(
        &mut self,
        mut trials: Vec<Trial>,
        frames: u32,
        rounds: u32,
        dropouts: &mut Dropouts,
    ) -> Vec<TrialResult> {
        let progress = ProgressLine::new("Timing", trials.len() * frames as usize);
        let rounds = u64::from(rounds.min(frames));
        let frames_before = |round: u64| (u64::from(frames) * round / rounds) as u32;
        for round in 0..rounds {
            trials.retain_mut(|trial| {
                progress.describe(&trial.label());
                // A change of options creates new attachments, so the first frame of each round is not timed.
                let timed = self.time(trial, 1, frames_before(round + 1) - frames_before(round), &|| progress.step());
                timed.map_err(|error| dropouts.add(trial.label(), &trial.recording.config, error)).is_ok()
            });
        }
        drop(progress);
        let progress = ProgressLine::new("Judging", trials.len());
        let finished = trials.into_iter().filter_map(|trial| {
            let (label, config) = (trial.label(), trial.recording.config.clone());
            let measured = self.finish(trial).map_err(|error| dropouts.add(label, &config, error));
            progress.step();
            measured.ok()
        });
        finished.collect()
    }

    /// Counts a frame of a trial that has been timed, and works out the error of its picture.
    pub fn finish(&mut self, trial: Trial) -> Result<TrialResult> {
        let label = trial.label();
        let Trial { recording, picture, reference, .. } = trial;
        let mut counts =
            self.surviving_device_loss(|bench| recording.count(&mut bench.offscreen, &mut bench.workload))?;
        self.surviving_device_loss(|bench| bench.check_view(&recording.config))?;
        match self.count_traffic(&recording) {
            Ok(counted) => counts.plan = counted,
            Err(cause) => terminal::warn(format!("traffic has only the kinds that need no counted frame: {cause}")),
        }
        let has_shared_passes = counts.measured.passes.iter().any(|pass| pass.approximate_on_tilers);
        let split_run = self.time_split(&recording, has_shared_passes);
        let judged = reference.zip(picture.as_ref());
        let (error, error_map) = judged.map(|(at, it)| ImageError::between(&self.references[at].image, it)).unzip();
        Ok(TrialResult {
            label,
            profile: recording.profile(counts, split_run)?,
            error,
            reference,
            picture,
            error_map,
            recording,
        })
    }

    /// Counts at the size that was asked for, since textures and geometry do not shrink with the picture.
    pub fn count_traffic(&mut self, recording: &Recording) -> Result<PlanReport> {
        self.surviving_device_loss(|bench| {
            bench.offscreen.resize(bench.size, PixelFormat::Srgb8)?;
            let counted = recording.count_traffic(&mut bench.offscreen, &mut bench.workload);
            let restored = bench.offscreen.resize(bench.drawn_size, PixelFormat::Srgb8);
            counted.and_then(|plan| restored.map(|()| plan))
        })
    }

    /// Times the same frames again with no map kept. `None` if the `steady` frames kept none.
    pub fn time_worst_frame(&mut self, steady: &Recording) -> Result<Option<WorstFrame>> {
        if !steady.has_kept_maps() {
            return Ok(None);
        }
        let (mut worst, frames) = (steady.redrawing_maps(), steady.frames.len().min(WorstFrame::MOST_FRAMES) as u32);
        self.surviving_device_loss(|it| worst.time(&mut it.offscreen, &mut it.workload, 1, frames, &|| ()))?;
        Ok(WorstFrame::of(steady, &worst))
    }

    /// On a tiler, times the same frames again with split passes. If that fails, the other figures still stand.
    fn time_split(&mut self, merged: &Recording, has_shared_passes: bool) -> Option<SplitRun> {
        let device = self.gpu.info();
        if !(has_shared_passes && device.is_tiler && device.timestamp_bits > 0) {
            return None;
        }
        let mut split = Recording::new(merged.config.clone());
        split.config.passes = Passes::Split;
        let frames = merged.frames.len().min(SplitRun::MOST_FRAMES) as u32;
        let timed = self.surviving_device_loss(|it| split.time(&mut it.offscreen, &mut it.workload, 1, frames, &|| ()));
        timed.inspect_err(|cause| terminal::warn(format!("no split run to give each pass's share: {cause}"))).ok()?;
        Some(SplitRun::of(&split))
    }

    /// Looks at the frame that was just rendered with `config`. All trials share a view, so the first is enough.
    fn check_view(&mut self, config: &Config) -> Result<()> {
        if self.view_warnings.is_none() {
            let picture = self.offscreen.picture()?;
            let warning = warn_of_view(&mut self.offscreen, &self.workload, config, &picture, Purpose::Measurement)?;
            self.view_warnings = Some(warning.into_iter().collect());
        }
        Ok(())
    }

    fn reference_for(&mut self, config: &Config) -> Result<usize> {
        let (config, accumulate) = (self.policy.reference_for(config)?, self.policy.accumulate());
        if let Some(known) = self.references.iter().position(|reference| reference.config == config) {
            return Ok(known);
        }
        let image = self.still(&config, accumulate)?;
        self.references.push(ReferencePicture { config, accumulate, image });
        Ok(self.references.len() - 1)
    }

    fn still(&mut self, config: &Config, accumulate: u32) -> Result<RgbImage> {
        self.set_up(config)?;
        let progress = (accumulate > 1).then(|| ProgressLine::new("Reference", 0));
        let report = |done, total| progress.iter().for_each(|progress| progress.set(done, total));
        let mut still = Still::new(self.drawn_size, PixelFormat::Srgb8);
        (still.frames, still.accumulate) = (configs::frames_to_converge(config), accumulate);
        still.progress = Some(&report);
        let picture = self.offscreen.still(&self.workload.scene, &still)?;
        let mut image = RgbImage::new(picture.size()[0], picture.size()[1]);
        for (pixel, &[red, green, blue, _]) in image.pixels_mut().zip(picture.srgb8().unwrap_or(&[]).as_chunks().0) {
            *pixel = Rgb([red, green, blue]);
        }
        Ok(image)
    }

    fn set_up(&mut self, config: &Config) -> Result<()> {
        self.workload.pose_at_frame(0)?;
        self.workload.use_environment_of(config)?;
        self.offscreen.set_config(config)
    }

    /// Replaces a device that `work` loses or hangs, so that the other trials can go on.
    fn surviving_device_loss<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outcome = work(self);
        if matches!(outcome, Err(Error::DeviceLost | Error::Timeout))
            && let Ok((gpu, offscreen)) = open(&self.options, self.drawn_size)
        {
            self.messages.extend(self.gpu.take_messages());
            (self.offscreen, self.gpu) = (offscreen, gpu);
        }
        outcome
    }
}

fn open(options: &GpuOptions, size: [u32; 2]) -> Result<(Gpu, Offscreen)> {
    let gpu = Gpu::open(options)?;
    let offscreen = Offscreen::new(&gpu, &Config::default(), size, PixelFormat::Srgb8)?;
    Ok((gpu, offscreen))
}
