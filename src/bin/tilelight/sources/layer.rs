//! The layer's library and manifest, and the environment in which a program loads them.

use std::{
    env::{self, consts},
    ffi::OsString,
    path::{Path, PathBuf},
    process::Command,
};

use serde_json::json;

use crate::{
    failure::{Failure, Outcome},
    output,
};

const NAME: &str = "VK_LAYER_TILELIGHT_audit";

/// build/layer.rs compiles it from src/layer.
static LIBRARY: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/layer.bin"));

/// Where the loader looks inside a folder of `XDG_DATA_DIRS`.
const MANIFESTS: &str = "vulkan/explicit_layer.d";

/// Writes the library and its manifest into `folder`. Returns the manifest's path.
pub fn install(folder: &Path) -> Outcome<PathBuf> {
    if LIBRARY.is_empty() {
        return Err(Failure::Failed(
            "this tilelight was built without its Vulkan layer, and can only open files".into(),
        ));
    }
    let library = format!("{}VkLayer_tilelight_audit{}", consts::DLL_PREFIX, consts::DLL_SUFFIX);
    let manifest = json!({
        "file_format_version": "1.1.2",
        "layer": {
            "name": NAME,
            "type": "GLOBAL",
            "library_path": Path::new(".").join(&library),
            "api_version": "1.4.0",
            "implementation_version": "1",
            "description": "Records frames for tilelight audit",
        },
    });
    let (name, text) = ("VkLayer_tilelight_audit.json", format!("{manifest:#}\n"));
    output::write_folder(folder, &[(library, LIBRARY), (name.into(), text.as_bytes())])?;
    Ok(folder.join(name))
}

/// Installs the layer under `folder`, and makes `command` load it before any layers that it would load anyway.
pub fn switch_on(folder: &Path, command: &mut Command) -> Outcome {
    let manifests = folder.join(MANIFESTS);
    install(&manifests)?;
    let mut prepend = |variable: &str, first: &Path, otherwise: &str| {
        let mut list = OsString::from(first);
        let rest = env::var_os(variable).filter(|rest| !rest.is_empty()).unwrap_or(otherwise.into());
        if !rest.is_empty() {
            list.extend([OsString::from(if cfg!(windows) { ";" } else { ":" }), rest]);
        }
        command.env(variable, list);
    };
    prepend("VK_INSTANCE_LAYERS", Path::new(NAME), "");
    // The first variable overrides every other place. Loaders older than 1.3.211 do not know the last.
    if env::var_os("VK_LAYER_PATH").is_some() {
        prepend("VK_LAYER_PATH", &manifests, "");
    } else if cfg!(target_os = "linux") {
        prepend("XDG_DATA_DIRS", folder, "/usr/local/share:/usr/share");
    } else {
        prepend("VK_ADD_LAYER_PATH", &manifests, "");
    }
    Ok(())
}
