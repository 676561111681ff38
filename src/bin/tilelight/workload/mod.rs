//! The scene that a command line names, ready to render with its options.
//!
//! `source` reads a file or builds a built-in scene, `camera` chooses the view, and `environments` caches the
//! panoramas that options name. [`Workload`] combines them and moves the scene through time.

mod camera;
mod environments;
mod source;

use serde::Serialize;
use tilelight::{
    Config, Scene,
    glam::Vec3,
    scene::{Instance, Light, builtin},
};

pub use self::source::builtin_name;
use self::{environments::Environments, source::SceneAnimation};
use crate::{arguments::RunArgs, failure::Outcome};

/// Moving scenes advance by one frame of a 60 Hz display, however long a frame takes.
const FRAME_SECONDS: f64 = 1.0 / 60.0;
/// A warm white of luminance 1.
const SUNLIGHT: Vec3 = Vec3::new(1.14, 0.985, 0.74);

/// A loaded scene, and the options that it is to be rendered with.
pub struct Workload {
    /// The scene always has a camera.
    pub scene: Scene,
    /// The options as given: not yet resolved or metered.
    pub config: Config,
    /// The scene's name on the command line.
    pub name: String,
    /// The value of `--time`, in seconds.
    pub start: f64,
    animation: SceneAnimation,
    environments: Environments,
}

/// What reports say of the scene.
#[derive(Serialize)]
pub struct SceneSummary {
    pub name: String,
    pub camera: String,
    pub time: f64,
    pub instances: usize,
    pub lights: usize,
}

impl Workload {
    /// Loads the scene, posed at `--time`, and prints the importer's warnings.
    pub fn load(run: &RunArgs) -> Outcome<Self> {
        let arguments = &run.scene;
        let (mut scene, animation, config) = source::load(run)?;
        // Lights are scattered before the scene is posed, so that they are the same at any time.
        builtin::scatter_lights(&mut scene, arguments.add_lights, arguments.seed)?;
        if let Some(towards) = arguments.sun {
            scene.add(Light::directional(-towards.as_vec3(), SUNLIGHT * arguments.sun_lux as f32))?;
        }
        animation.apply(&mut scene, arguments.time)?;
        if arguments.merge_meshes {
            scene.merge_meshes()?;
        }
        camera::choose(&mut scene, arguments, run.size)?;
        let mut environments = Environments::of(&scene);
        scene.set_environment(environments.named_by(&config)?);
        let name = arguments.path.to_string_lossy().into_owned();
        Ok(Self { scene, config, name, start: arguments.time, animation, environments })
    }

    /// Moves the scene to a moment of its animation.
    pub fn pose(&mut self, seconds: f64) -> tilelight::Result<()> {
        self.animation.apply(&mut self.scene, seconds)
    }

    /// Moves the scene to a number of frames after `--time`, or before it.
    pub fn pose_at_frame(&mut self, frame: i64) -> tilelight::Result<()> {
        self.pose(self.start + frame as f64 * FRAME_SECONDS)
    }

    pub fn is_animated(&self) -> bool {
        self.animation.moves()
    }

    /// Surrounds the scene with the panorama that `config` names, or else with the scene's own.
    pub fn use_environment_of(&mut self, config: &Config) -> tilelight::Result<()> {
        self.scene.set_environment(self.environments.named_by(config)?);
        Ok(())
    }

    pub fn summary(&self) -> SceneSummary {
        let camera = self.scene.active_camera().and_then(|camera| self.scene.get(camera).ok());
        SceneSummary {
            name: self.name.clone(),
            camera: camera.map(|camera| camera.name.clone()).unwrap_or_default(),
            time: self.start,
            instances: self.scene.count::<Instance>(),
            lights: self.scene.count::<Light>(),
        }
    }
}
