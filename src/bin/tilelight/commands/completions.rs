//! `completions`: a script for a shell.

use clap::Args;
use clap_complete::Shell;

use crate::{failure::Outcome, terminal};

const EXAMPLES: &str = "\
Examples:
  source <(tilelight completions bash)
  tilelight completions fish > ~/.config/fish/completions/tilelight.fish";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct CompletionsArgs {
    /// The shell that the script is for.
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn run(arguments: &CompletionsArgs, mut command_line: clap::Command, json: bool) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command_line, "tilelight", &mut script);
    let script = String::from_utf8_lossy(&script).into_owned();
    let document = serde_json::json!({ "shell": arguments.shell.to_string(), "script": script });
    terminal::present(json, &document, |_| script)
}
