//! Loading the scene that a command line names, and moving it through time.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use clap::Args;
use serde::Serialize;
use tilelight::{
    Config, Scene,
    files::{self, Animation, LoadOptions},
    glam::{DVec3, Vec3},
    scene::{
        Camera, Environment, Handle, Instance, Light, Projection,
        builtin::{self, Motion},
    },
};

use crate::{
    arguments::{RunArgs, values},
    failure::{Failure, Outcome},
    terminal::{self, Progress},
};

/// Moving scenes advance by one frame of a 60 Hz display, however long a frame takes.
const FRAME_SECONDS: f64 = 1.0 / 60.0;
/// A warm white of luminance 1.
const SUNLIGHT: Vec3 = Vec3::new(1.14, 0.985, 0.74);
const BUILTIN: &str = "builtin:";

#[derive(Args, Clone)]
#[command(next_help_heading = "Scene")]
pub struct SceneArgs {
    /// A .gltf, a .glb, or builtin:lights, builtin:showcase or builtin:cards.
    #[arg(value_name = "SCENE", default_value = "builtin:lights", help_heading = "Arguments")]
    pub path: PathBuf,
    /// One of the scene's cameras, by index or name.
    #[arg(long, value_name = "INDEX|NAME")]
    pub camera: Option<String>,
    /// Look from this point.
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::point)]
    #[arg(conflicts_with = "camera")]
    pub eye: Option<DVec3>,
    /// Look at this point [default: the middle of the scene].
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::point, requires = "eye")]
    pub target: Option<DVec3>,
    /// The vertical field of view from --eye [default: 50].
    #[arg(long, value_name = "DEGREES", value_parser = values::field_of_view, requires = "eye")]
    pub fov: Option<f64>,
    /// The moment of the scene's animation.
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, allow_hyphen_values = true)]
    #[arg(value_parser = values::number)]
    pub time: f64,
    /// One of the file's scenes, by index or name.
    #[arg(long, value_name = "INDEX|NAME")]
    pub scene: Option<String>,
    /// One of the file's animations, by index or name.
    #[arg(long, value_name = "INDEX|NAME")]
    pub animation: Option<String>,
    /// Scatter this many point lights through the scene.
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub add_lights: usize,
    /// Chooses the places and colours of --add-lights.
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Add a sun that shines from this direction. +Y is up.
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::direction)]
    pub sun: Option<DVec3>,
    /// The strength of --sun.
    #[arg(long, value_name = "LUX", default_value_t = 20.0, value_parser = values::positive, requires = "sun")]
    pub sun_lux: f64,
    /// Merge meshes that share textures into one draw. They no longer move.
    #[arg(long)]
    pub merge_meshes: bool,
    /// Refuse buffers and images outside this folder.
    #[arg(long, value_name = "DIR")]
    pub asset_root: Option<PathBuf>,
}

/// A loaded scene, and the options that it is to be rendered with.
pub struct Stage {
    /// It always has a camera.
    pub scene: Scene,
    /// As given: not yet resolved or metered.
    pub config: Config,
    /// As the command line has it.
    pub name: String,
    /// The `--time`.
    pub start: f64,
    mover: Mover,
    environments: Vec<(Option<PathBuf>, Option<Arc<Environment>>)>,
}

enum Mover {
    Builtin(Motion),
    File(Box<Animation>),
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

impl Stage {
    /// Loads the scene, posed at `--time`, and prints the importer's warnings.
    pub fn load(run: &RunArgs) -> Outcome<Self> {
        let arguments = &run.scene;
        let name = arguments.path.to_string_lossy().into_owned();
        let (scene, mover, config) = match name.split_at_checked(BUILTIN.len()) {
            Some((prefix, builtin)) if prefix.eq_ignore_ascii_case(BUILTIN) => {
                if arguments.scene.is_some() || arguments.animation.is_some() {
                    return Err(Failure::Usage(format!("{name} has no other --scene or --animation to choose")));
                }
                let loaded = builtin::load(builtin)?;
                (loaded.scene, Mover::Builtin(loaded.motion), run.options.config(loaded.options)?)
            }
            _ => {
                let config = run.options.config(&[])?;
                let (scene, animation) = load_file(&arguments.path, arguments)?;
                (scene, Mover::File(animation.into()), config)
            }
        };
        let environments = vec![(None, scene.environment().cloned())];
        let mut stage = Self { scene, config, name, start: arguments.time, mover, environments };
        // Lights are scattered before the pose, so that they are the same at any time.
        builtin::scatter_lights(&mut stage.scene, arguments.add_lights, arguments.seed)?;
        if let Some(towards) = arguments.sun {
            stage.scene.add(Light::directional(-towards.as_vec3(), SUNLIGHT * arguments.sun_lux as f32))?;
        }
        stage.pose(stage.start)?;
        if arguments.merge_meshes {
            stage.scene.merge_meshes()?;
        }
        stage.choose_camera(arguments, run.size)?;
        stage.use_environment_of(&stage.config.clone())?;
        Ok(stage)
    }

    /// Moves the scene to a moment of its animation.
    pub fn pose(&mut self, seconds: f64) -> tilelight::Result<()> {
        match &self.mover {
            Mover::Builtin(motion) => motion.apply(&mut self.scene, seconds),
            Mover::File(animation) => animation.apply(&mut self.scene, seconds),
        }
    }

    /// Moves the scene to a number of frames after `--time`, or before it.
    pub fn pose_at_frame(&mut self, frame: i64) -> tilelight::Result<()> {
        self.pose(self.start + frame as f64 * FRAME_SECONDS)
    }

    pub fn moves(&self) -> bool {
        !matches!(&self.mover, Mover::File(animation) if animation.duration() == 0.0)
    }

    /// Surrounds the scene with the file that `config` names, or with its own environment. Each is read once.
    pub fn use_environment_of(&mut self, config: &Config) -> tilelight::Result<()> {
        let environment = match self.environments.iter().find(|(path, _)| *path == config.environment) {
            Some((_, known)) => known.clone(),
            None => {
                let loaded = config.environment.as_deref().map(files::load_environment).transpose()?.map(Arc::new);
                self.environments.push((config.environment.clone(), loaded.clone()));
                loaded
            }
        };
        self.scene.set_environment(environment);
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

    fn choose_camera(&mut self, arguments: &SceneArgs, [width, height]: [u32; 2]) -> Outcome {
        let camera = if let Some(eye) = arguments.eye {
            let target = arguments.target.unwrap_or_else(|| self.scene.bounds().center());
            if eye == target {
                return Err(Failure::Usage("--eye and --target are the same point".into()));
            }
            let mut camera = Camera::look_at(eye, target);
            camera.name = format!("from {eye} to {target}");
            if let (Projection::Perspective { yfov, .. }, Some(degrees)) = (&mut camera.projection, arguments.fov) {
                *yfov = degrees.to_radians();
            }
            self.scene.add(camera)?
        } else if let Some(wanted) = &arguments.camera {
            self.find_camera(wanted)?
        } else if let Some(own) = self.scene.active_camera() {
            own
        } else {
            // Framed once, or the view would follow whatever moves.
            self.scene.add(Camera::framing(self.scene.bounds(), f64::from(width) / f64::from(height)))?
        };
        Ok(self.scene.use_camera(camera)?)
    }

    fn find_camera(&self, wanted: &str) -> Outcome<Handle<Camera>> {
        const MOST_LISTED: usize = 12;
        let cameras = || self.scene.iter::<Camera>();
        let by_index = wanted.parse().ok().and_then(|index| cameras().nth(index));
        let found = by_index
            .or_else(|| cameras().find(|(_, camera)| camera.name == wanted))
            .or_else(|| cameras().find(|(_, camera)| camera.name.to_lowercase() == wanted.to_lowercase()));
        found.map(|(handle, _)| handle).ok_or_else(|| {
            let listed = cameras().zip(0..MOST_LISTED).map(|((_, camera), index)| format!("{index} {:?}", camera.name));
            let listed = listed.reduce(|list, next| format!("{list}, {next}")).unwrap_or_else(|| "none".into());
            Failure::Failed(format!("{}: there is no camera {wanted:?}: it has {listed}", self.name))
        })
    }
}

fn load_file(path: &Path, arguments: &SceneArgs) -> Outcome<(Scene, Animation)> {
    let progress = Progress::new("Loading", 0);
    let report = |done, total| progress.set(done, total);
    let mut options = LoadOptions::default();
    options.asset_root = arguments.asset_root.clone();
    options.scene = arguments.scene.clone();
    options.animation = arguments.animation.clone();
    options.progress = Some(&report);
    let loaded = files::load_scene(path, &options)?;
    loaded.warnings.iter().for_each(terminal::warn);
    Ok((loaded.scene, loaded.animation))
}
