//! The list of commands, and reading the process's arguments into one of them.

use std::ffi::OsString;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::{
    arguments::{adb_flag, join_serial, join_switch_values},
    commands,
    failure::{Failure, Outcome},
};

const EXAMPLES: &str = "\
Examples:
  tilelight profile level.glb --add-lights 1000
  tilelight render builtin:showcase --aa msaa-edge -o showcase.png
  tilelight compare level.glb --vary aa=none,msaa,msaa-edge -o report
  tilelight profile level.glb --adb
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
    #[command(arg = adb_flag())]
    Info(commands::info::InfoArgs),
    /// Render one picture to a .png or an .exr.
    #[command(arg = adb_flag())]
    Render(commands::render::RenderArgs),
    /// Show a frame's render passes, loads, stores, dependencies and bytes.
    #[command(arg = adb_flag())]
    Plan(commands::plan::PlanArgs),
    /// Measure the time, counts and bytes of each pass.
    #[command(arg = adb_flag())]
    Profile(commands::profile::ProfileArgs),
    /// Set configurations side by side: time, bytes and error.
    #[command(arg = adb_flag())]
    Compare(commands::compare::CompareArgs),
    /// Search the configurations, and print the best trade-offs of time, bytes and error.
    #[command(arg = adb_flag())]
    Advise(commands::advise::AdviseArgs),
    /// Show what the driver's compiler makes of each pass's shaders.
    #[command(arg = adb_flag())]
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
    pub fn of(parsed: &ArgMatches) -> Outcome<Self> {
        Self::from_arg_matches(parsed).map_err(usage_failure)
    }
}

/// The process's arguments, with each optional value joined to its flag.
pub fn words() -> Vec<OsString> {
    join_serial(join_switch_values(std::env::args_os()))
}

/// Asked for help or the version, it prints that and exits.
pub fn parse(words: &[OsString]) -> Outcome<ArgMatches> {
    Cli::command().try_get_matches_from(words).map_err(usage_failure)
}

fn usage_failure(error: clap::Error) -> Failure {
    use clap::error::ErrorKind::{DisplayHelp, DisplayHelpOnMissingArgumentOrSubcommand, DisplayVersion};

    match error.kind() {
        DisplayHelp | DisplayHelpOnMissingArgumentOrSubcommand | DisplayVersion => error.exit(),
        _ => Failure::Usage(in_one_line(&error.to_string())),
    }
}

/// Reduces one of clap's error messages to its cause and tips, leaving out the usage text.
fn in_one_line(message: &str) -> String {
    let paragraphs = message.trim_start_matches("error: ").split("\n\n");
    let wanted = paragraphs.take_while(|text| !text.starts_with("Usage:") && !text.starts_with("For more"));
    wanted.map(|text| text.lines().map(str::trim).collect::<Vec<_>>().join(" ")).collect::<Vec<_>>().join("; ")
}
