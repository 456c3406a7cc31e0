//! `tapesmith equiv`

mod json;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args as _, FromArgMatches};
use indicatif::HumanCount;
use tapesmith_passes::brainfuck::dialect::Dialect;

use super::flags::{DialectFlags, ExecutionFlags, SourceFlags, nul_ended};
use super::{Failure, Status, interrupt, load, output, progress, style, values};
use crate::Language;
use crate::equiv::{self, Alphabet, Comparand, Options, Report, Verdict};
use crate::pipeline::{self, Loaded};

const SHRINKING_TIME: Duration = Duration::from_secs(2);

/// Say whether two programs, in any languages, behave the same
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith equiv original.b shorter.b
  tapesmith equiv rot13.asm theirs.b --alphabet 'a-zA-Z \\n' --max-length 40
  tapesmith equiv a.b b.b --input sample.txt --time 60 --json
  tapesmith equiv old.b ported.b --dialect-b cell=16,eof=unchanged --prove

Exit status: 0 proved or no difference found, 1 different, 3 no verdict")]
pub struct Args {
    /// A program, or - for standard input
    a: PathBuf,
    /// The program to compare it with
    b: PathBuf,
    #[command(flatten)]
    bounds: BoundsFlags,
    /// The same seed tries the same inputs in the same order
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many seconds to search
    #[arg(long, value_name = "S", default_value = "5", value_parser = values::seconds)]
    time: Duration,
    /// Give up on a run after N commands or instructions [default: grows with --time]
    #[arg(long, value_name = "N", value_parser = values::count)]
    max_steps: Option<u64>,
    /// Exit with status 3 if no difference is found but there is no proof
    #[arg(long)]
    prove: bool,
    /// Compare only what the programs print, not how they end
    #[arg(long)]
    output_only: bool,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    dialect: DialectFlags,
    /// What differs for the first program, such as cell=16,eof=unchanged or target=tio
    #[arg(long, value_name = "SETTINGS", value_parser = dialect_settings)]
    dialect_a: Option<DialectFlags>,
    /// The same for the second program
    #[arg(long, value_name = "SETTINGS", value_parser = dialect_settings)]
    dialect_b: Option<DialectFlags>,
    #[command(flatten)]
    execution: ExecutionFlags,
}

// The inputs on which two programs must agree.
#[derive(clap::Args)]
pub struct BoundsFlags {
    /// The bytes that inputs may hold, such as 'a-z0-9 \n' [default: like the samples, else all]
    #[arg(long, value_name = "BYTES", allow_hyphen_values = true)]
    pub alphabet: Option<Alphabet>,
    /// The longest input to try
    #[arg(long, value_name = "N")]
    pub max_length: Option<usize>,
    /// A sample input to run and to mutate; may be repeated
    #[arg(long, value_name = "FILE")]
    pub input: Vec<PathBuf>,
    /// One more sample, of these arguments each ended by NUL; may be repeated
    #[arg(long = "arg", value_name = "TEXT", allow_hyphen_values = true)]
    pub arguments: Vec<OsString>,
}

impl BoundsFlags {
    pub fn samples(&self) -> Result<Vec<Vec<u8>>, Failure> {
        let mut samples: Vec<Vec<u8>> =
            self.input.iter().map(|path| load::read_bytes(path)).collect::<Result<_, _>>()?;
        if !self.arguments.is_empty() {
            samples.push(nul_ended(&self.arguments));
        }
        Ok(samples)
    }

    /// Reads the samples. The rest of the options have their defaults.
    pub fn options(&self, programs: &[Comparand; 2]) -> Result<Options, Failure> {
        let samples = self.samples()?;
        let alphabet =
            self.alphabet.clone().unwrap_or_else(|| Alphabet::default_for(programs, &samples));
        Ok(Options { alphabet, max_length: self.max_length, samples, ..Options::default() })
    }
}

/// Reads `cell=16,eof=zero` as `--cell=16 --eof=zero` would be read.
fn dialect_settings(text: &str) -> Result<DialectFlags, String> {
    let command = DialectFlags::augment_args(clap::Command::new("").no_binary_name(true));
    let matches = command.try_get_matches_from(text.split(',').map(|it| format!("--{it}")));
    let flags = matches.and_then(|matches| DialectFlags::from_arg_matches(&matches));
    flags.map_err(|_| {
        "expected cell=BITS, eof=RULE, tape=SHAPE or target=SITE with commas between them, and \
         values as for the flags of those names"
            .into()
    })
}

impl Args {
    /// One program, with the options that it was read under.
    fn load(
        &self,
        path: &Path,
        own: Option<DialectFlags>,
    ) -> Result<(Loaded, crate::Options), Failure> {
        let dialect = match own {
            None => self.dialect,
            Some(own) if own.target.is_some() => own,
            Some(own) => DialectFlags {
                cell: own.cell.or(self.dialect.cell),
                eof: own.eof.or(self.dialect.eof),
                tape: own.tape.or(self.dialect.tape),
                target: self.dialect.target,
            },
        };
        let options = self.execution.apply(self.source.apply(dialect.options()));
        // `--lang` would otherwise make it impossible to compare two languages.
        Ok((load::load(path, Language::of_path(path).or(self.source.lang), &options)?, options))
    }
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let paths = [&args.a, &args.b];
    if paths.into_iter().chain(&args.bounds.input).filter(|path| output::is_dash(path)).count() > 1
    {
        return Err(Failure::refused("only one file can be standard input"));
    }
    let loaded = [args.load(&args.a, args.dialect_a)?, args.load(&args.b, args.dialect_b)?];
    if loaded.iter().all(|(program, _)| matches!(program, Loaded::Assembly(_))) {
        loaded[0].0.check_execution(&loaded[0].1)?;
    }
    let programs = loaded
        .each_ref()
        .map(|(program, options)| Comparand::loaded(program, options.dialect(Dialect::RUNNING)));
    let config = pipeline::config(&loaded[0].0, &loaded[0].1);
    let options = Options {
        seed: args.seed,
        max_rounds: Options::rounds_for(args.time.as_secs_f64()),
        max_steps: args.max_steps,
        overflow: config.overflow,
        numeric: config.numeric,
        output_only: args.output_only,
        ..args.bounds.options(&programs)?
    };
    let report = compare(programs, &options, args.time);

    let names = paths.map(|path| load::name(path));
    let printed = if args.json {
        output::print_json(&json::report(&report, [&names[0], &names[1]], &options))
    } else {
        let [a, b] = names.map(|name| style::escaped(&name));
        let mut text = report.describe([&a, &b], programs, &options);
        match report.verdict {
            Verdict::Proved(_) => text.verdict = style::good(&text.verdict),
            Verdict::NoDifferenceFound => {}
            _ => text.verdict = style::bad(&text.verdict),
        }
        output::print_styled(&text.to_string())
    };
    match report.verdict {
        Verdict::Different(_) => Ok(Status::Failed),
        Verdict::Undecided(_) => Ok(Status::Limit),
        Verdict::NoDifferenceFound if args.prove => Ok(Status::Limit),
        Verdict::Proved(_) | Verdict::NoDifferenceFound => printed.map(|()| Status::Done),
    }
}

/// Searches until the time is up or Ctrl-C is pressed.
fn compare(programs: [Comparand; 2], options: &Options, time: Duration) -> Report {
    interrupt::catch();
    let spinner = progress::spinner();
    let (start, mut shrinking_since) = (Instant::now(), None);
    let (is_shown, mut shown) = (!spinner.is_hidden(), 0);
    let report = equiv::compare(programs, options, &mut |progress| {
        if is_shown && std::mem::replace(&mut shown, progress.inputs) != progress.inputs {
            spinner.set_message(format!("{} inputs", HumanCount(progress.inputs)));
        }
        let in_time = if progress.is_shrinking {
            shrinking_since.get_or_insert_with(Instant::now).elapsed() < SHRINKING_TIME
        } else {
            start.elapsed() < time
        };
        in_time && !interrupt::requested()
    });
    spinner.finish_and_clear();
    report
}
