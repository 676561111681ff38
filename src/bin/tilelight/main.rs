//! The `tilelight` command. It uses only the library's public API.
//!
//! Each module imports only from the rows above its own:
//!
//! | Module | Job |
//! |---|---|
//! | `failure`, `relay` | exit codes, and the messages between a phone and the computer |
//! | `terminal`, `output` | printing, and writing files whole |
//! | `arguments` | the flags that commands share |
//! | `device`, `workload` | opening the device and loading the scene that those flags name |
//! | `shaders` | reading the statistics of a driver's compiler |
//! | `sources` | running a program under the layer, and opening recordings and captures |
//! | `measure` | timing configurations, and judging their pictures |
//! | `reports` | the page, CSV and trace of measurements |
//! | `commands`, `view` | one module for each command |
//! | `phone` | running a command on a phone |
//! | `command_line` | the list of commands |

mod arguments;
mod command_line;
mod commands;
mod device;
mod failure;
mod measure;
mod output;
mod phone;
mod relay;
mod reports;
mod shaders;
mod sources;
mod terminal;
#[cfg(feature = "viewer")]
mod view;
mod workload;

use std::{ffi::OsString, process::ExitCode};

use clap::CommandFactory;

use self::{
    command_line::{ChosenCommand, Cli},
    failure::Outcome,
};

fn main() -> ExitCode {
    output::hold_signals_while_writing();
    keep_freed_memory();
    let outcome = if phone::is_guest() { phone::serve(run_here) } else { run_where_asked(&command_line::words()) };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            terminal::error(&failure);
            failure.exit_code()
        }
    }
}

/// Makes glibc keep freed memory, so that a driver which allocates in each frame is not timed with page faults.
///
/// After a mapped block of under 32 MiB is freed, glibc keeps up to twice its size. This block is never touched, so it
/// costs no physical memory.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}

fn run_where_asked(words: &[OsString]) -> Outcome {
    let parsed = command_line::parse(words)?;
    phone::run_if_asked(words, &parsed).unwrap_or_else(|| run(Cli::of(&parsed)?))
}

fn run_here(words: &[OsString]) -> Outcome {
    run(Cli::of(&command_line::parse(words)?)?)
}

fn run(Cli { command, json }: Cli) -> Outcome {
    match command {
        ChosenCommand::Info(arguments) => commands::info::run(&arguments, json),
        ChosenCommand::Render(arguments) => commands::render::run(&arguments, json),
        ChosenCommand::Plan(arguments) => commands::plan::run(&arguments, json),
        ChosenCommand::Profile(arguments) => commands::profile::run(&arguments, json),
        ChosenCommand::Compare(arguments) => commands::compare::run(&arguments, json),
        ChosenCommand::Advise(arguments) => commands::advise::run(&arguments, json),
        ChosenCommand::Shaders(arguments) => commands::shaders::run(&arguments, json),
        ChosenCommand::Audit(arguments) => commands::audit::run(&arguments, json),
        ChosenCommand::Diff(arguments) => commands::diff::run(&arguments, json),
        ChosenCommand::Capture(arguments) => commands::capture::run(&arguments, json),
        #[cfg(feature = "viewer")]
        ChosenCommand::View(arguments) => view::run(&arguments, json),
        ChosenCommand::Completions(arguments) => commands::completions::run(&arguments, Cli::command(), json),
    }
}
