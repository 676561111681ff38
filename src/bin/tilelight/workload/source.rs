//! Reading a glTF file, or building a built-in scene.

use tilelight::{
    Config, Scene,
    files::{self, Animation, LoadOptions},
    scene::builtin::{self, Motion},
    unstable::files::load_linked_scene,
};

use crate::{
    arguments::{RunArgs, SceneArgs},
    failure::{Failure, Outcome},
    relay,
    terminal::{self, ProgressLine},
};

const BUILTIN: &str = "builtin:";

/// What moves a scene through time.
pub enum SceneAnimation {
    Builtin(Motion),
    File(Box<Animation>),
}

impl SceneAnimation {
    pub fn apply(&self, scene: &mut Scene, seconds: f64) -> tilelight::Result<()> {
        match self {
            Self::Builtin(motion) => motion.apply(scene, seconds),
            Self::File(animation) => animation.apply(scene, seconds),
        }
    }

    pub fn moves(&self) -> bool {
        !matches!(self, Self::File(animation) if animation.duration() == 0.0)
    }
}

/// What follows `builtin:`, unless the scene is a file.
pub fn builtin_name(scene: &str) -> Option<&str> {
    scene.split_at_checked(BUILTIN.len()).filter(|(prefix, _)| prefix.eq_ignore_ascii_case(BUILTIN)).map(|it| it.1)
}

/// The scene, its animation, and the command line's options on top of any that the scene comes with.
pub fn load(run: &RunArgs) -> Outcome<(Scene, SceneAnimation, Config)> {
    let name = run.scene.path.to_string_lossy();
    match builtin_name(&name) {
        Some(builtin) => {
            if run.scene.scene.is_some() || run.scene.animation.is_some() || run.scene.variant.is_some() {
                return Err(Failure::Usage(format!("{name} has no other --scene, --animation or --variant to choose")));
            }
            let loaded = builtin::load(builtin)?;
            Ok((loaded.scene, SceneAnimation::Builtin(loaded.motion), run.options.config(loaded.options)?))
        }
        None => {
            // A mistyped option is reported before the long wait for a large file.
            let config = run.options.config(&[])?;
            let (scene, animation) = load_file(&run.scene)?;
            Ok((scene, SceneAnimation::File(animation.into()), config))
        }
    }
}

fn load_file(arguments: &SceneArgs) -> Outcome<(Scene, Animation)> {
    let progress = ProgressLine::new("Loading", 0);
    let report = |done, total| progress.set(done, total);
    let mut options = LoadOptions::default();
    options.scene = arguments.scene.clone();
    options.animation = arguments.animation.clone();
    options.variant = arguments.variant.clone();
    options.progress = Some(&report);
    let loaded = match relay::computer() {
        // The computer has held the links against the asset root.
        Some(computer) => {
            relay::reading(&arguments.path, |copy| load_linked_scene(copy, &options, &computer.job.links))?
        }
        None => {
            options.asset_root = arguments.asset_root.clone();
            files::load_scene(&arguments.path, &options)?
        }
    };
    loaded.warnings.iter().for_each(terminal::warn);
    Ok((loaded.scene, loaded.animation))
}
