//! Built-in scenes and files. The functions exist in every build, so that one header serves them all.

use std::ffi::c_char;

use super::{
    arguments::{object, object_mut, text},
    call::{TlError, TlLog, TlProgress, TlResult, call, create, produce},
    config::TlConfig,
    growable::growable,
    headless::TlPicture,
    scene::{TlEnvironment, TlScene},
};
#[cfg(feature = "files")]
use super::{
    arguments::{optional_path, optional_text},
    growable::read_or_default,
};
#[cfg(feature = "files")]
use crate::files;
use crate::scene::builtin;

/// The body of a call that needs the `files` feature.
macro_rules! with_files {
    ($($argument:ident),* => $body:expr) => {{
        #[cfg(feature = "files")]
        let result = $body;
        #[cfg(not(feature = "files"))]
        let result = {
            _ = ($($argument,)*);
            Err(crate::Error::Unavailable("this tilelight was built without the `files` feature".into()))
        };
        result
    }};
}

/// How a scene's file is read.
#[repr(C)]
pub struct TlLoadOptions {
    pub struct_size: u32,
    /// Refuses buffers and images that are outside this folder once links are followed.
    pub asset_root: *const c_char,
    /// The index or name of a scene. By default the file's own choice, else its first.
    pub scene: *const c_char,
    /// The index or name of a clip. By default all clips if no two drive the same property, else the first.
    pub animation: *const c_char,
    pub progress: TlProgress,
    /// Gets what was skipped, replaced or clamped.
    pub log: TlLog,
    /// The index or name of a variant of KHR_materials_variants. By default each primitive has its own material.
    pub variant: *const c_char,
}

growable!(TlLoadOptions[variant]);

/// Makes a built-in scene: "lights", "showcase" or "cards". Sets the options that it is meant to be seen with in
/// `config`, which may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_load_builtin(
    name: *const c_char,
    config: *mut TlConfig,
    scene: *mut *mut TlScene,
    error: *mut TlError,
) -> TlResult {
    create(error, scene, || {
        let loaded = builtin::load(text(name, "name")?)?;
        if let Some(TlConfig(config)) = config.as_mut() {
            loaded.options.iter().try_for_each(|(key, value)| config.set(key, value))?;
        }
        let mut scene = TlScene { scene: loaded.scene, ..TlScene::default() };
        scene.motion.builtin = loaded.motion;
        Ok(scene)
    })
}

/// Loads a .gltf or .glb file, posed at time 0. `options` may be NULL. As with every call that takes a path, a
/// library without the `files` feature returns TL_ERROR_UNAVAILABLE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_load(
    path: *const c_char,
    options: *const TlLoadOptions,
    scene: *mut *mut TlScene,
    error: *mut TlError,
) -> TlResult {
    create(error, scene, || {
        with_files!(path, options => {
            let given = read_or_default(options)?;
            let progress = given.progress;
            let options = files::LoadOptions {
                asset_root: optional_path(given.asset_root)?,
                scene: optional_text(given.scene, "scene")?.map(Into::into),
                animation: optional_text(given.animation, "animation")?.map(Into::into),
                variant: optional_text(given.variant, "variant")?.map(Into::into),
                progress: Some(&|done, total| progress.send(done, total)),
            };
            let loaded = files::load_scene(text(path, "path")?.as_ref(), &options)?;
            given.log.send(loaded.warnings);
            let mut scene = TlScene { scene: loaded.scene, ..TlScene::default() };
            scene.motion.file = loaded.animation;
            Ok(scene)
        })
    })
}

/// Poses a built-in or loaded scene as it is at `seconds`. Items that have been removed are passed over.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_animate(scene: *mut TlScene, seconds: f64, error: *mut TlError) -> TlResult {
    call(error, || {
        let TlScene { scene, motion, .. } = object_mut(scene)?;
        #[cfg(feature = "files")]
        motion.file.apply(scene, seconds)?;
        motion.builtin.apply(scene, seconds)
    })
}

/// The length of one loop of a loaded file's animation; else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_duration(scene: *const TlScene, seconds: *mut f64, error: *mut TlError) -> TlResult {
    produce(error, seconds, || {
        let motion = &object(scene)?.motion;
        with_files!(motion => Ok::<_, crate::Error>(motion.file.duration())).or(Ok(0.0))
    })
}

/// Loads an equirectangular panorama from an .hdr or .exr file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_environment_load(
    path: *const c_char,
    environment: *mut *mut TlEnvironment,
    error: *mut TlError,
) -> TlResult {
    create(
        error,
        environment,
        || with_files!(path => Ok(TlEnvironment(files::load_environment(text(path, "path")?.as_ref())?.into()))),
    )
}

/// Sets the options that a TOML file names. On an error the configuration is unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_config_load(config: *mut TlConfig, path: *const c_char, error: *mut TlError) -> TlResult {
    call(error, || with_files!(config, path => object_mut(config)?.0.apply_file(text(path, "path")?)))
}

/// Writes a TOML file that tl_config_load and `--config` read, whole or not at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_config_save(config: *const TlConfig, path: *const c_char, error: *mut TlError) -> TlResult {
    call(error, || with_files!(config, path => object(config)?.0.save(text(path, "path")?)))
}

/// Writes TL_PIXELS_SRGB8 to a .png or TL_PIXELS_RADIANCE to an .exr, whole or not at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_picture_save(
    picture: *const TlPicture,
    path: *const c_char,
    error: *mut TlError,
) -> TlResult {
    call(error, || with_files!(picture, path => object(picture)?.0.save(text(path, "path")?)))
}
