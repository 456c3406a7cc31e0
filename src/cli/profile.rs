//! `tapesmith profile`: runs a program as brainfuck with every command counted, and writes the
//! report as a table, JSON or a web page.

use std::io::{self, Read};
use std::path::PathBuf;

use tapesmith_passes::span::Span;
use tapesmith_vm as vm;

use super::flags::{BuildFlags, ExecutionFlags, InputFlags, LimitFlags};
use super::load::ProgramFlags;
use super::{Failure, Status, interrupt, load, output, progress};
use crate::Options;
use crate::pipeline::{self, Input, Loaded};
use crate::profile::{self, Ending, Report, Trace};

const LOOPS_SHOWN: usize = 20;

/// Show where a program's size and time go
///
/// For assembly: the commands emitted and the steps run for each line. For brainfuck: the hottest
/// loops and what the optimiser makes of each. The program's own output is dropped. Ctrl-C ends
/// the run and reports on it so far.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith profile fizzbuzz.asm --html fizzbuzz.html
  tapesmith profile --top 5 --input numbers.txt factor.b")]
pub struct Args {
    #[command(flatten)]
    program: ProgramFlags,
    #[command(flatten)]
    input: InputFlags,
    /// Show only the N lines or loops with the most steps [default: all lines, 20 loops]
    #[arg(long, value_name = "N")]
    top: Option<usize>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Write a web page instead of a table
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    execution: ExecutionFlags,
    #[command(flatten)]
    build: BuildFlags,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    if let Some(page) = &args.html {
        args.program.check_apart(Some(page))?;
        output::check(page)?;
    }
    let options = args.execution.apply(args.limits.apply(args.build.options()));
    let program = args.program.load(args.build.source.lang, &options)?;
    program.check_execution(&options)?;
    let mut input = load::input(&args.input, &program)?;

    let (runnable, decoded);
    let (code, source, origins, cells) = match &program {
        Loaded::Assembly(assembly) => {
            let compiled = assembly.compile_to_run(&options)?;
            runnable = pipeline::runnable(program.name(), &compiled)?;
            (&runnable, &assembly.source, compiled.listing.origins, compiled.cells)
        }
        Loaded::Brainfuck(brainfuck) => {
            decoded = brainfuck.decode();
            let spans = decoded.1.iter().map(|&start| Span { start, end: start + 1 });
            (&brainfuck.program, &decoded.0, spans.collect(), Vec::new())
        }
    };
    let (executions, ending) = count(&program, code, &options, &mut input)?;
    let trace = Trace { source, origins: &origins, executions: &executions };
    let dialect = pipeline::config(&program, &options).dialect;
    let loops = match program {
        Loaded::Assembly(_) => Vec::new(),
        Loaded::Brainfuck(_) => {
            profile::hottest_loops(code, dialect, trace, args.top.unwrap_or(LOOPS_SHOWN))
        }
    };
    let report = Report::new(trace, describe(ending), loops, &cells).on_tape(dialect.tape);

    if let Some(path) = &args.html {
        output::write(Some(path), profile::page(&report, code.commands(), trace).as_bytes())?;
    }
    if args.json {
        output::print_json(&report)?;
    } else if args.html.is_none() {
        output::print(profile::table(&report, source, args.top))?;
    }
    ending.map_or(Ok(Status::Limit), |ending| {
        Status::of(pipeline::brainfuck_ending(&program, &options, ending), &options)
    })
}

/// How often each command ran, and how the run ended unless Ctrl-C ended it.
fn count(
    program: &Loaded,
    code: &tapesmith_passes::brainfuck::Code,
    options: &Options,
    input: &mut dyn Read,
) -> Result<(Vec<u64>, Option<vm::Ending>), Failure> {
    let config = pipeline::config(program, options);
    let mut input = Input::of(program, options, input);
    // The spinner would draw over what a person types, so it waits for a long run.
    let mut spinner = None;
    let mut go_on = |steps| {
        interrupt::catch();
        let spinner = spinner.get_or_insert_with(progress::spinner);
        spinner.set_message(format!("{steps} steps (Ctrl-C reports on them)"));
        !interrupt::requested()
    };
    let counts = vm::count_commands(code, &config, &mut input, &mut io::sink(), &mut go_on);
    Ok((counts.executions, input.settle(counts.ending)?.unwrap_or(Some(vm::Ending::Finished))))
}

fn describe(ending: Option<vm::Ending>) -> Ending {
    match ending {
        Some(vm::Ending::Finished) => Ending::Finished,
        Some(vm::Ending::LeftOfTape | vm::Ending::Overflow { .. }) => Ending::Fault,
        Some(vm::Ending::StepLimit) => Ending::StepLimit,
        Some(vm::Ending::TapeLimit) => Ending::TapeLimit,
        Some(vm::Ending::OutOfMemory) => Ending::OutOfMemory,
        None => Ending::Interrupted,
    }
}
