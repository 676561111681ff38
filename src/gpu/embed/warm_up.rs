//! Making pipelines ahead of the frames that need them, on any thread.

use std::{
    collections::VecDeque,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicUsize, Ordering},
    },
};

use super::renderer::Renderer;
use crate::{
    Config, Error, Result, Scene,
    error::ensure,
    gpu::{
        execute::{Foresight, PipelineTask},
        resident::AmbientTables,
    },
    passes::SceneTraits,
    techniques,
};

/// The scenes that a [`WarmUp`] prepares for, declared by example.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct SceneKind<'a> {
    /// Has one of each sort of thing that the scenes may have: of mesh, material and light, and an environment,
    /// particles, a probe, a custom pass and a mirrored instance if they may have those. The scenes may have any
    /// number of each or none, and draw any of the meshes with any of the materials. A whole level will do.
    pub sample: &'a Scene,
    /// Has the lights, environment, blended materials, particles and probes that the scenes are never without. Each
    /// can halve the number of pipelines. It may be the sample itself. `None` by default, which is an empty scene.
    pub least: Option<&'a Scene>,
    /// Whether frames are recorded with [`Measure::Counts`](crate::embed::Measure::Counts) or
    /// [`Measure::Traffic`](crate::embed::Measure::Traffic), which have pipelines of their own. False by default.
    pub is_counted: bool,
}

impl<'a> SceneKind<'a> {
    /// Every scene that is made of things like those in `sample`.
    pub fn like(sample: &'a Scene) -> Self {
        Self { sample, least: None, is_counted: false }
    }
}

/// Pipelines to be made for a [`Renderer`]. Any number of threads can make them at once, while the renderer goes on
/// recording. Each pipeline is the renderer's as soon as it is made.
///
/// Drop it before the device. It may outlive its renderer, and then has nothing left to make.
#[must_use = "no pipeline is made until it is run"]
pub struct WarmUp {
    waiting: Mutex<VecDeque<PipelineTask>>,
    /// Prepared by the first step, if any frame can need them.
    ambient_tables: Option<Arc<AmbientTables>>,
    done: AtomicUsize,
    total: usize,
}

impl WarmUp {
    /// Makes pipelines until none is left to begin, and after each tells `progress` how many are done and how many
    /// there are in all.
    ///
    /// # Errors
    /// As for [`step`](Self::step).
    pub fn run(&self, mut progress: impl FnMut(usize, usize)) -> Result<()> {
        while self.step()? {
            progress(self.done(), self.total);
        }
        Ok(())
    }

    /// Makes one pipeline. Returns false if none was left to begin, though other threads may still be at work.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`], or another failure of the driver. The pipeline then stays to be made.
    pub fn step(&self) -> Result<bool> {
        self.ambient_tables.iter().for_each(|tables| tables.prepare());
        let Some(task) = self.waiting().pop_front() else { return Ok(false) };
        if let Err(error) = task.run() {
            self.waiting().push_front(task);
            return Err(error);
        }
        self.done.fetch_add(1, Ordering::Release);
        Ok(true)
    }

    /// How many pipelines have been made. The renderer is warm once this is the [`total`](Self::total).
    pub fn done(&self) -> usize {
        self.done.load(Ordering::Acquire)
    }

    /// How many pipelines the renderer lacked when the warm-up was planned.
    pub fn total(&self) -> usize {
        self.total
    }

    fn waiting(&self) -> MutexGuard<'_, VecDeque<PipelineTask>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Renderer {
    /// Lists every pipeline that `config` can need for this kind of scene, with the hooks and the format of target that
    /// are set now, at any size. This compiles nothing. Once the result has been [run](WarmUp::run), recording such
    /// frames makes no pipeline.
    ///
    /// `config` need not be the one in force, and warm-ups add up: the renderer keeps their pipelines until it is
    /// dropped. A frame never waits for a warm-up. It makes what it lacks, and leaves a
    /// [warning](Self::take_warnings) that names the pass.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if there are no targets yet; [`Error::Refused`] if the sample could not be drawn.
    pub fn warm_up(&mut self, config: &Config, kind: &SceneKind) -> Result<WarmUp> {
        ensure!(!self.images.is_empty(), "a warm-up needs the format of the targets, so set those first");
        let empty = Scene::new();
        let scenes = [kind.least.unwrap_or(&empty), kind.sample];
        let [least, most] = scenes.map(|scene| SceneTraits::of(scene, config));
        let mut foresight = Foresight::new(&self.executor.device, scenes, kind.is_counted);
        // The sample comes first, so that a host which is already drawing it is served soonest.
        let (plan, _) = techniques::plan(&self.setup(config, &most))?;
        foresight.add_plan(&mut self.executor.programs, &plan, &most)?;
        for traits in SceneTraits::between(&least, &most) {
            match techniques::plan(&self.setup(config, &traits)) {
                Ok((plan, _)) => foresight.add_plan(&mut self.executor.programs, &plan, &traits)?,
                // Recording such a scene is refused too, so it needs no pipeline.
                Err(Error::Refused(_)) => {}
                Err(other) => return Err(other),
            }
        }
        let total = foresight.tasks.len();
        let ambient_tables = foresight.needs_ambient_tables.then(|| self.executor.ambient_tables.clone());
        Ok(WarmUp { ambient_tables, waiting: Mutex::new(foresight.tasks.into()), done: AtomicUsize::new(0), total })
    }
}
