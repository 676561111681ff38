//! Options, by key and value.

use std::ffi::c_char;

use serde_json::json;

use super::{
    arguments::{object, object_mut, text},
    call::{TlError, TlResult, call, create, destroy, produce_text, to_json},
};
use crate::{Config, scene::builtin};

/// Every rendering option. Keys and values are those of the command line's flags.
pub struct TlConfig(pub(super) Config);

/// Copies `original`, or makes the defaults if that is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_config_create(
    original: *const TlConfig,
    config: *mut *mut TlConfig,
    error: *mut TlError,
) -> TlResult {
    create(error, config, || Ok(TlConfig(original.as_ref().map(|original| original.0.clone()).unwrap_or_default())))
}

/// Frees a configuration. Renderers keep copies of their own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_config_destroy(config: *mut TlConfig) {
    destroy(config);
}

/// Sets one option, such as "aa" to "msaa-edge". Case is ignored, and hyphens and underscores are the same.
/// "environment" only names a file for the commands, and a renderer warns of it: use tl_scene_set_environment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_config_set(
    config: *mut TlConfig,
    key: *const c_char,
    value: *const c_char,
    error: *mut TlError,
) -> TlResult {
    call(error, || object_mut(config)?.0.set(text(key, "key")?, text(value, "value")?))
}

/// One option's value, for tl_text_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_config_get(
    config: *const TlConfig,
    key: *const c_char,
    value: *mut *mut c_char,
    error: *mut TlError,
) -> TlResult {
    produce_text(error, value, || object(config)?.0.get(text(key, "key")?))
}

/// Decides each "auto" that needs no device, and resets the options that have no effect. Fails with
/// TL_ERROR_REFUSED if they make no sense together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_config_resolve(config: *mut TlConfig, error: *mut TlError) -> TlResult {
    call(error, || {
        let config = &mut object_mut(config)?.0;
        *config = config.resolved()?;
        Ok(())
    })
}

/// Every option as one JSON object, for tl_text_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_config_json(
    config: *const TlConfig,
    json: *mut *mut c_char,
    error: *mut TlError,
) -> TlResult {
    produce_text(error, json, || to_json(&object(config)?.0))
}

/// What this library offers, for tl_text_free: {version, files, builtin_scenes[], options[] of {key, help, choices[]}}.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_library_json(json: *mut *mut c_char, error: *mut TlError) -> TlResult {
    produce_text(error, json, || {
        let options = Config::OPTIONS.iter().map(|it| json!({"key": it.key, "help": it.help, "choices": it.choices}));
        to_json(&json!({
            "version": env!("CARGO_PKG_VERSION"),
            "files": cfg!(feature = "files"),
            "builtin_scenes": builtin::NAMES,
            "options": options.collect::<Vec<_>>(),
        }))
    })
}
