//! `tapesmith golf`

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use tapesmith_passes::brainfuck::dialect::Dialect;

use super::equiv::BoundsFlags;
use super::flags::{DialectFlags, SourceFlags};
use super::output::{self, BrainfuckFlags};
use super::{Failure, Status, interrupt, load, minify, progress, style, values};

use crate::golf::{self, Answer, Note, Observer, Shard, Task};
use crate::pipeline::Loaded;

/// Search for the shortest brainfuck that does a program's task
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith golf bits.asm --alphabet 01 -o bits.b
  tapesmith golf answer.b --target code-golf --time 600 -o shorter.b
  tapesmith golf sum.asm --target anarchy-golf --input 1.in --input 2.in --samples-only")]
pub struct Args {
    /// The program, in any language, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    bounds: BoundsFlags,
    /// Be right on the samples alone, as anarchy golf asks
    #[arg(long, conflicts_with_all = ["alphabet", "max_length"])]
    samples_only: bool,
    /// Take only steps that are proved
    #[arg(long)]
    prove: bool,
    /// Search for S seconds; Ctrl-C takes the best so far
    #[arg(long, value_name = "S", default_value = "10", value_parser = values::seconds)]
    time: Duration,
    /// Do part K of N of the search; keep the shortest of their answers
    #[arg(long, value_name = "K/N")]
    shard: Option<values::Shard>,
    /// Another number gives another search
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    out: BrainfuckFlags,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    dialect: DialectFlags,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let start = Instant::now();
    if let Some(out) = &args.out.output {
        args.bounds
            .input
            .iter()
            .chain([&args.file])
            .try_for_each(|file| output::check_apart(file, out))?;
    }
    args.out.check()?;
    let task = task(&args)?;
    let options = args.source.apply(args.dialect.options());
    let program = load::load(&args.file, args.source.lang, &options)?;

    interrupt::catch();
    let terminal = Terminal {
        args: &args,
        program: &program,
        start,
        progress: progress::spinner(),
        first_length: Mutex::default(),
    };
    terminal.progress.set_message("preparing");
    let result = golf::golf(&program, &options, &task, &terminal);
    terminal.progress.finish_and_clear();
    let Answer { commands, assurance } = result?;

    args.out.write_with_data(&commands, program.data())?;
    let before = match &program {
        Loaded::Brainfuck(brainfuck) => Some(brainfuck.program.commands().len()),
        Loaded::Assembly(_) => {
            *terminal.first_length.lock().unwrap_or_else(PoisonError::into_inner)
        }
    };
    let before = before.unwrap_or(commands.len());
    if commands.is_empty() && before > 0 {
        minify::warn_of_empty_result(args.dialect.resolve(Dialect::GENERATING));
    }
    style::say(&format!("{before} -> {} commands; {assurance}\n", commands.len()));
    Ok(if args.prove && !assurance.is_proof() { Status::Limit } else { Status::Done })
}

fn task(args: &Args) -> Result<Task, Failure> {
    let samples = args.bounds.samples()?;
    if args.samples_only && samples.is_empty() {
        return Err(Failure::refused("--samples-only needs a sample: give --input or --arg"));
    }
    let shard = args.shard.map(|values::Shard { index, count }| Shard { index, count });
    Ok(Task {
        alphabet: args.bounds.alphabet.clone(),
        max_length: args.bounds.max_length,
        samples,
        samples_only: args.samples_only,
        prove: args.prove,
        site: args.dialect.target,
        seed: args.seed,
        shard: shard.unwrap_or(Shard::WHOLE),
    })
}

/// The clock, the progress line, and the file that always holds the best answer.
struct Terminal<'a> {
    args: &'a Args,
    program: &'a Loaded,
    start: Instant,
    progress: ProgressBar,
    first_length: Mutex<Option<usize>>,
}

impl Observer for Terminal<'_> {
    fn should_stop(&self) -> bool {
        interrupt::requested() || self.start.elapsed() >= self.args.time
    }

    fn found(&self, answer: &Answer) {
        let length = answer.commands.len();
        self.first_length.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(length);
        self.progress.set_message(format!("best so far: {length} commands (Ctrl-C takes it)"));
        if self.args.out.output.as_deref().is_some_and(output::is_replaceable) {
            // A failure is reported when the last answer is written.
            _ = self.args.out.write_with_data(&answer.commands, self.program.data());
        }
    }

    fn note(&self, note: &Note) {
        self.progress.suspend(|| style::warn(note));
    }
}
