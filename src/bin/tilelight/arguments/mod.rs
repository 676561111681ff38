//! The flags that several commands share, and the parsers of their values.
//!
//! Each group of flags is a plain struct for clap. Nothing here loads a scene or opens a device, so every other module
//! may import this one. A command's own flags are declared beside the command.

mod adb;
mod device;
mod options;
mod scene;
pub mod values;
mod vary;

use clap::Args;

pub use self::{
    adb::{ADB, adb_flag, join_serial},
    device::{DeviceArgs, cache_folder},
    options::{OptionFlags, as_flags, join_switch_values},
    scene::SceneArgs,
    vary::{Axis, Combination, combinations},
};

/// What every command that renders takes: a scene, a size, a device and the options.
#[derive(Args, Clone)]
pub struct RunArgs {
    /// The picture's width and height.
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = values::size)]
    pub size: [u32; 2],
    #[command(flatten)]
    pub scene: SceneArgs,
    #[command(flatten)]
    pub device: DeviceArgs,
    #[command(flatten)]
    pub options: OptionFlags,
}
