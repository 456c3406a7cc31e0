//! `tapesmith run`

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::flags::{BuildFlags, EngineFlag, ExecutionFlags, InputFlags, LimitFlags};
use super::{Failure, Status, live_output, load, style};
use crate::pipeline::{self, Output};
use crate::{Language, Options};

/// Run a program; assembly is compiled to brainfuck first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith run fizzbuzz.asm
  tapesmith run --engine source --dump sieve.asm
  tapesmith run --cell 16 --input digits.txt pi.b
  tapesmith run -e ',[.,]'")]
pub struct Args {
    /// The program, or - for standard input (brainfuck, unless --lang says otherwise)
    #[arg(required_unless_present = "code")]
    file: Option<PathBuf>,
    /// Run this text instead of a file
    #[arg(short = 'e', long, conflicts_with = "file", allow_hyphen_values = true)]
    code: Option<OsString>,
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
    let (name, language, bytes) = read_source(&args)?;
    let program = load::parse(&name, language, bytes, &options)?;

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

fn read_source(args: &Args) -> Result<(String, Language, Vec<u8>), Failure> {
    let language = args.build.source.lang;
    let Some(path) = &args.file else {
        let code = args.code.clone().unwrap_or_default().into_encoded_bytes();
        return Ok(("<code>".into(), language.unwrap_or(Language::Brainfuck), code));
    };
    let bytes = load::read_bytes(path)?;
    Ok((load::name(path), load::language_of(path, language, &bytes)?, bytes))
}
