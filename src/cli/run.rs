//! `tapesmith run`: runs one program on one engine, with its output flushed as it goes.

use std::io::{self, IsTerminal};

use super::flags::{BuildFlags, EngineFlag, ExecutionFlags, InputFlags, LimitFlags};
use super::load::ProgramFlags;
use super::{Failure, Status, live_output, load, style};
use crate::Options;
use crate::pipeline::{self, Output};

/// Run a program; assembly is compiled to brainfuck first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith run fizzbuzz.asm
  tapesmith run --engine source --dump sieve.asm
  tapesmith run --cell 16 --input digits.txt pi.b
  tapesmith run -e ',[.,]'")]
pub struct Args {
    #[command(flatten)]
    program: ProgramFlags,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    build: BuildFlags,
}

// How to run a program, apart from how to build it. `test` and `bench` hand these on.
#[derive(clap::Args, Clone)]
pub struct RunFlags {
    #[command(flatten)]
    pub input: InputFlags,
    #[command(flatten)]
    engine: EngineFlag,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    execution: ExecutionFlags,
    /// Print the final registers or tape to standard error
    #[arg(long)]
    dump: bool,
    /// In brainfuck, # prints the tape to standard error; uses the reference engine
    #[arg(long)]
    debug_hash: bool,
}

impl RunFlags {
    pub fn apply(&self, options: Options) -> Options {
        let options = self.execution.apply(self.limits.apply(options));
        Options { engine: self.engine.engine.unwrap_or_default(), ..options }
    }
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let mut options = args.run.apply(args.build.options());
    let program = args.program.load(args.build.source.lang, &options)?;

    let input = &mut load::input(&args.run.input, &program)?;
    let output = Output::Shared(live_output::open()?);
    options.line_buffered = io::stdout().is_terminal() || !live_output::is_flushed();
    let mut state = String::new();
    let dump = args.run.dump.then_some(&mut state);
    let ending = if args.run.debug_hash {
        pipeline::run_with_hash_dumps(&program, &options, input, output, &style::say, dump)?
    } else {
        pipeline::run_into(&program, &options, input, output, dump)?
    };
    style::say(&state);
    Status::of(ending, &options)
}
