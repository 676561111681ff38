//! The `tilelight` command. It uses only the library's public API.

mod arguments;
mod commands;
mod device;
mod failure;
mod measure;
mod output;
mod reports;
mod stage;
mod terminal;
#[cfg(feature = "viewer")]
mod view;

use std::process::ExitCode;

use self::{
    arguments::{Cli, Command},
    failure::Outcome,
};

fn main() -> ExitCode {
    output::hold_signals_while_writing();
    keep_freed_memory();
    match Cli::read().and_then(run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            terminal::error(&failure);
            failure.exit_code()
        }
    }
}

/// A driver that allocates and frees megabytes in each frame would be timed with their page faults. glibc keeps up
/// to twice the largest mapped block that was freed, if that was below 32 MiB. The block is never touched.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}

fn run(Cli { command, json }: Cli) -> Outcome {
    match command {
        Command::Info(arguments) => commands::info::run(&arguments, json),
        Command::Render(arguments) => commands::render::run(&arguments, json),
        Command::Plan(arguments) => commands::plan::run(&arguments, json),
        Command::Profile(arguments) => commands::profile::run(&arguments, json),
        Command::Compare(arguments) => commands::compare::run(&arguments, json),
        Command::Advise(arguments) => commands::advise::run(&arguments, json),
        Command::Diff(arguments) => commands::diff::run(&arguments, json),
        Command::Capture(arguments) => commands::capture::run(&arguments, json),
        #[cfg(feature = "viewer")]
        Command::View(arguments) => view::run(&arguments, json),
        Command::Completions(arguments) => commands::completions::run(&arguments, json),
    }
}
