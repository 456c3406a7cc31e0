//! The command line: all that needs a terminal, files, processes, signals or a clock.
//!
//! The first group of modules has one for each command, with its `Args` and its `run`. The second
//! is what they share.

mod bench;
mod compile;
mod completions;
mod debug;
mod equiv;
mod fuzz;
mod golf;
mod man;
mod minify;
mod profile;
mod run;
mod test;
mod text;

mod annotate;
mod cases;
mod external;
mod failure;
mod flags;
mod forward;
mod interrupt;
mod live_output;
mod load;
mod output;
mod progress;
mod replace;
mod scratch;
mod search;
mod shutdown;
mod style;
mod suite;
mod values;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use failure::{Failure, Status};
pub use shutdown::memory_refused;

const HELP_WIDTH: usize = 100;
const AFTER_HELP: &str = "\
Examples:
  tapesmith run hello.asm                 compile a program and run it
  tapesmith compile hello.asm -o hello.b  keep the brainfuck
  tapesmith run --help                    see one command's flags and examples

Exit status:
  0  done
  1  the program faulted, a test failed or a difference was found
  2  wrong usage, refused source, or a file that cannot be read or written
  3  a step, time or memory limit was reached, or there is no verdict";

/// Compile small assembly languages to short brainfuck, and run it fast
#[derive(Parser)]
#[command(name = "tapesmith", version, after_help = AFTER_HELP)]
#[command(args_override_self = true, max_term_width = HELP_WIDTH)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Compile(compile::Args),
    Run(run::Args),
    Test(test::Args),
    Equiv(equiv::Args),
    Fuzz(fuzz::Args),
    Bench(bench::Args),
    Golf(golf::Args),
    Text(text::Args),
    Minify(minify::Args),
    Profile(profile::Args),
    Debug(debug::Args),
    Completions(completions::Args),
    Man(man::Args),
}

// Declaring every command's flags takes longer than running a small program.
#[derive(Parser)]
#[command(name = "tapesmith", args_override_self = true, max_term_width = HELP_WIDTH)]
enum OnlyRun {
    Run(run::Args),
}

fn parse() -> Command {
    if std::env::args_os().nth(1).is_some_and(|word| word == "run") {
        let OnlyRun::Run(args) = OnlyRun::parse();
        return Command::Run(args);
    }
    CommandLine::parse().command
}

/// The `tapesmith` binary. It is no part of the library's API.
pub fn main() -> ExitCode {
    #[cfg(unix)]
    tapesmith_vm::os::spare_address_space();
    shutdown::report_refused_mappings();
    let command = parse();
    if matches!(command, Command::Text(_) | Command::Minify(_)) {
        crate::threads::ensure_pool();
    }
    let result = match command {
        Command::Compile(args) => compile::run(args),
        Command::Run(args) => run::run(args),
        Command::Test(args) => test::run(args),
        Command::Equiv(args) => equiv::run(args),
        Command::Fuzz(args) => fuzz::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Golf(args) => golf::run(args),
        Command::Text(args) => text::run(args),
        Command::Minify(args) => minify::run(args),
        Command::Profile(args) => profile::run(args),
        Command::Debug(args) => debug::run(args),
        Command::Completions(args) => completions::run(args),
        Command::Man(args) => man::run(args),
    };
    interrupt::obey_fatal_signal();
    scratch::remove();
    let status = result.unwrap_or_else(|failure| {
        style::say(&failure.report);
        failure.status
    });
    status.code().into()
}
