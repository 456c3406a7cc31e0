//! `tapesmith completions`: prints a shell's completion script, made from the declared flags.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{CommandLine, Failure, Status, output};

/// Print a script that makes a shell complete tapesmith's commands and flags
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith completions bash > ~/.local/share/bash-completion/completions/tapesmith
  tapesmith completions fish > ~/.config/fish/completions/tapesmith.fish")]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut CommandLine::command(), "tapesmith", &mut script);
    output::print(script).map(|()| Status::Done)
}
