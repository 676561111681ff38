//! The flags that choose a device, and whether it is validated.

use std::{env, path::PathBuf};

use clap::Args;
use tilelight::headless::GpuOptions;

#[derive(Args, Clone)]
#[command(next_help_heading = "Device")]
pub struct DeviceArgs {
    /// An index from `tilelight info`, or part of a name [default: the most capable].
    #[arg(long, value_name = "INDEX|NAME")]
    pub device: Option<String>,
    /// Run under the validation layer with synchronization checks. Any message fails the run.
    #[arg(long)]
    pub validate: bool,
    /// Validate with Arm's and Imagination's best-practice checks too.
    #[arg(long)]
    pub best_practices: bool,
}

impl DeviceArgs {
    pub fn options(&self) -> GpuOptions {
        let mut options = GpuOptions::default();
        options.device = self.device.clone();
        options.validate = self.validate || self.best_practices;
        options.best_practices = self.best_practices;
        options.pipeline_cache = cache_folder().map(|folder| folder.join("pipelines.bin"));
        options
    }
}

/// tilelight's folder among the user's caches.
pub fn cache_folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let caches = variable("XDG_CACHE_HOME").or_else(|| variable("LOCALAPPDATA"));
    Some(caches.or_else(|| Some(variable("HOME")?.join(in_home)))?.join("tilelight"))
}
