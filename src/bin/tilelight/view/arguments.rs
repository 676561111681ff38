//! The flags of `view`.

use clap::Args;

use super::input::KEYS;
use crate::arguments::{RunArgs, values};

const EXAMPLES: &str = "\
Examples:
  tilelight view builtin:showcase --play
  tilelight view level.glb --add-lights 1000 --aa msaa-edge --renderdoc";

#[derive(Args)]
#[command(after_help = help())]
pub struct ViewArgs {
    /// Start with the animation playing.
    #[arg(long)]
    pub play: bool,
    /// Start with the panel hidden.
    #[arg(long)]
    pub no_panel: bool,
    /// Load RenderDoc, so that F12 writes a capture.
    #[arg(long)]
    pub renderdoc: bool,
    /// Close the window after this many frames.
    #[arg(long, value_name = "N", value_parser = values::count)]
    pub frames: Option<u32>,
    #[command(flatten)]
    pub run: RunArgs,
}

fn help() -> String {
    let keys = KEYS.map(|(keys, meaning)| format!("  {keys:<21}{meaning}\n")).concat();
    format!("Keys:\n{keys}\n{EXAMPLES}")
}
