//! The list of commands, and reading the process's arguments into one of them.

use clap::{Parser, Subcommand};

use crate::{
    arguments::join_switch_values,
    commands,
    failure::{Failure, Outcome},
};

const EXAMPLES: &str = "\
Examples:
  tilelight profile level.glb --add-lights 1000
  tilelight render builtin:showcase --aa msaa-edge -o showcase.png
  tilelight compare level.glb --vary aa=none,msaa,msaa-edge -o report
  tilelight plan --technique prepass --passes split
  tilelight audit -o report -- ./game

Exit codes: 0 done, 1 failed, 2 bad usage or a refused combination.";

/// A Vulkan deferred renderer that tells the time, bytes and error of every technique.
#[derive(Parser)]
#[command(name = "tilelight", bin_name = "tilelight", version, args_override_self = true, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: ChosenCommand,
    /// Print one JSON document on stdout, and nothing else there.
    #[arg(long, global = true)]
    pub json: bool,
}

#[derive(Subcommand)]
pub enum ChosenCommand {
    /// List the Vulkan devices and what each supports.
    Info(commands::info::InfoArgs),
    /// Render one picture to a .png or an .exr.
    Render(commands::render::RenderArgs),
    /// Show a frame's render passes, loads, stores, dependencies and bytes.
    Plan(commands::plan::PlanArgs),
    /// Measure the time, counts and bytes of each pass.
    Profile(commands::profile::ProfileArgs),
    /// Set configurations side by side: time, bytes and error.
    Compare(commands::compare::CompareArgs),
    /// Search the configurations, and print the best trade-offs of time, bytes and error.
    Advise(commands::advise::AdviseArgs),
    /// Show what the driver's compiler makes of each pass's shaders.
    Shaders(commands::shaders::ShadersArgs),
    /// Find the wasted bandwidth in any Vulkan program, or in a RenderDoc capture.
    Audit(commands::audit::AuditArgs),
    /// Compare two profiles or two audits, and fail on a regression.
    Diff(commands::diff::DiffArgs),
    /// Write a RenderDoc capture of one frame, without a window.
    Capture(commands::capture::CaptureArgs),
    /// Fly through a scene in a window, and switch options live.
    #[cfg(feature = "viewer")]
    View(crate::view::ViewArgs),
    /// Print a script that completes commands, flags and values in a shell.
    Completions(commands::completions::CompletionsArgs),
}

impl Cli {
    /// Reads the process's arguments. Asked for help or the version, it prints that and exits.
    pub fn read() -> Outcome<Self> {
        use clap::error::ErrorKind::{DisplayHelp, DisplayHelpOnMissingArgumentOrSubcommand, DisplayVersion};

        Self::try_parse_from(join_switch_values(std::env::args_os())).map_err(|error| match error.kind() {
            DisplayHelp | DisplayHelpOnMissingArgumentOrSubcommand | DisplayVersion => error.exit(),
            _ => Failure::Usage(in_one_line(&error.to_string())),
        })
    }
}

/// Reduces one of clap's error messages to its cause and tips, leaving out the usage text.
fn in_one_line(message: &str) -> String {
    let paragraphs = message.trim_start_matches("error: ").split("\n\n");
    let wanted = paragraphs.take_while(|text| !text.starts_with("Usage:") && !text.starts_with("For more"));
    wanted.map(|text| text.lines().map(str::trim).collect::<Vec<_>>().join(" ")).collect::<Vec<_>>().join("; ")
}
