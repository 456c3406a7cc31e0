//! `tapesmith equiv`

use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::HumanCount;
use serde_json::{Value, json};
use tapesmith_passes::brainfuck::dialect::{Dialect, Eof};

use super::flags::{DialectFlags, SourceFlags};
use super::{Failure, Status, interrupt, load, output, progress, style, values};
use crate::behaviour::{Behaviour, End, quote};
use crate::equiv::{self, Alphabet, Comparand, Coverage, Evidence, Options, Report, Verdict};
use crate::{Language, pipeline};

/// The default limit on a run, in loop rounds for each second of the whole search. A run then
/// takes roughly a tenth of the time.
const ROUNDS_PER_SECOND: f64 = 40e6;
const SHRINKING_TIME: Duration = Duration::from_secs(2);

/// Say whether two programs, in any languages, behave the same
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith equiv original.b shorter.b
  tapesmith equiv rot13.asm theirs.b --alphabet 'a-zA-Z \\n' --max-length 40
  tapesmith equiv a.b b.b --input sample.txt --time 60 --json

Exit status: 0 same, 1 different, 3 no verdict")]
pub struct Args {
    /// A program, or - for standard input
    a: PathBuf,
    /// The program to compare it with
    b: PathBuf,
    /// The bytes that inputs may hold, such as 'a-z0-9 \n' [default: like the samples, else all]
    #[arg(long, value_name = "BYTES", allow_hyphen_values = true)]
    alphabet: Option<Alphabet>,
    /// The longest input to try
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// A sample input to run and to mutate; may be repeated
    #[arg(long, value_name = "FILE")]
    input: Vec<PathBuf>,
    /// The same seed tries the same inputs in the same order
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many seconds to search
    #[arg(long, value_name = "S", default_value = "5", value_parser = values::seconds)]
    time: Duration,
    /// Give up on a run after N commands or instructions [default: grows with --time]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    dialect: DialectFlags,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let paths = [&args.a, &args.b];
    if paths.into_iter().chain(&args.input).filter(|path| output::is_dash(path)).count() > 1 {
        return Err(Failure::refused("only one file can be standard input"));
    }
    let reading = args.source.apply(args.dialect.options());
    // `--lang` would otherwise make it impossible to compare two languages.
    let [a, b] =
        paths.map(|path| load::load(path, Language::of_path(path).or(args.source.lang), &reading));
    let loaded = [a?, b?];
    let programs = loaded.each_ref().map(|program| match program {
        pipeline::Loaded::Brainfuck(brainfuck) => Comparand::Brainfuck(&brainfuck.program),
        pipeline::Loaded::Assembly(assembly) => Comparand::Source(&assembly.program),
    });
    let samples: Vec<Vec<u8>> =
        args.input.iter().map(|path| load::read_bytes(path)).collect::<Result<_, _>>()?;
    let dialect = args.dialect.resolve(Dialect::RUNNING);
    let options = Options {
        dialect,
        alphabet: args.alphabet.unwrap_or_else(|| default_alphabet(programs, &samples, dialect)),
        max_length: args.max_length,
        samples,
        seed: args.seed,
        max_rounds: (ROUNDS_PER_SECOND * args.time.as_secs_f64().max(1.0)) as u64,
        max_steps: args.max_steps,
    };

    interrupt::catch();
    let spinner = progress::spinner();
    let (start, mut shrinking_since) = (Instant::now(), None);
    let report = equiv::compare(programs, &options, &mut |progress| {
        if !spinner.is_hidden() {
            spinner.set_message(format!("{} inputs", HumanCount(progress.inputs)));
        }
        let in_time = if progress.is_shrinking {
            shrinking_since.get_or_insert_with(Instant::now).elapsed() < SHRINKING_TIME
        } else {
            start.elapsed() < args.time
        };
        in_time && !interrupt::requested()
    });
    spinner.finish_and_clear();

    let comparison = Comparison {
        names: paths.map(|path| load::name(path)),
        programs,
        options: &options,
        report: &report,
    };
    let printed = if args.json {
        output::print_json(&comparison.json())
    } else {
        output::print_styled(&comparison.text())
    };
    match report.verdict {
        Verdict::Different(_) => Ok(Status::Failed),
        Verdict::Undecided(_) => Ok(Status::Limit),
        Verdict::Proved { .. } | Verdict::NoDifferenceFound => printed.map(|()| Status::Done),
    }
}

fn default_alphabet(programs: [Comparand; 2], samples: &[Vec<u8>], dialect: Dialect) -> Alphabet {
    let alphabet =
        if samples.iter().all(Vec::is_empty) { Alphabet::all() } else { Alphabet::like(samples) };
    // No translation of MCPC's `read` can tell this byte from the end of input.
    let halts = programs.map(
        |program| matches!(program, Comparand::Source(source) if source.halting_read().is_some()),
    );
    if halts[0] == halts[1] {
        return alphabet;
    }
    alphabet.without(if dialect.eof == Eof::MinusOne { u8::MAX } else { 0 })
}

struct Comparison<'a> {
    names: [String; 2],
    programs: [Comparand<'a>; 2],
    options: &'a Options,
    report: &'a Report,
}

impl Comparison<'_> {
    fn text(&self) -> String {
        let inputs = |count: u64| format!("{count} input{}", if count == 1 { "" } else { "s" });
        let tried = inputs(self.report.inputs);
        let (headline, mut rows) = match &self.report.verdict {
            Verdict::Different(evidence) => {
                let mut rows = self.evidence_rows(evidence);
                rows.push(("first difference".into(), first_difference(evidence)));
                (style::bad("different"), rows)
            }
            Verdict::Proved { runs } => {
                let proof =
                    format!("proved, by running every possible read sequence ({})", inputs(*runs));
                (format!("{}: {proof}", style::good("same")), Vec::new())
            }
            Verdict::NoDifferenceFound => {
                (format!("{}: no difference in {tried}", style::good("same")), self.coverage_rows())
            }
            Verdict::Undecided(evidence) => {
                let mut rows = self.evidence_rows(evidence);
                if evidence.behaviours.iter().any(|behaviour| behaviour.end == End::StepLimit) {
                    rows.push((
                        "help".into(),
                        "--max-steps N or a longer --time lets a run go further".into(),
                    ));
                }
                (
                    format!(
                        "{}: a run hit a limit, and {tried} showed no difference",
                        style::bad("no verdict")
                    ),
                    rows,
                )
            }
        };
        if !matches!(self.report.verdict, Verdict::Different(_)) {
            let alphabet = &self.options.alphabet;
            rows.extend(
                (*alphabet != Alphabet::all()).then(|| ("alphabet".into(), alphabet.to_string())),
            );
            rows.extend(
                self.options.max_length.map(|length| ("maximum length".into(), length.to_string())),
            );
        }
        let width = rows.iter().map(|(title, _)| title.chars().count()).max().unwrap_or(0);
        let rows = rows.iter().map(|(title, value)| format!("  {title:width$}  {value}\n"));
        headline + "\n" + &rows.collect::<String>()
    }

    fn evidence_rows(&self, Evidence { input, behaviours }: &Evidence) -> Vec<(String, String)> {
        let focus = behaviours[0].common_length(&behaviours[1]);
        let runs = self
            .names
            .iter()
            .cloned()
            .zip(behaviours.iter().map(|behaviour| behaviour.describe(focus)));
        std::iter::once(("input".into(), quote(input))).chain(runs).collect()
    }

    fn coverage_rows(&self) -> Vec<(String, String)> {
        let row = |side: usize| {
            let coverage = self.report.coverage[side];
            let unit = if matches!(self.programs[side], Comparand::Brainfuck(_)) {
                "commands"
            } else {
                "instructions"
            };
            let percent = (100 * coverage.reached).checked_div(coverage.total).unwrap_or(100);
            (
                self.names[side].clone(),
                format!("coverage {percent}%: {} of {} {unit}", coverage.reached, coverage.total),
            )
        };
        let complete = self
            .report
            .complete_length
            .filter(|&length| length > 0)
            .map(|length| ("complete".into(), format!("every input up to length {length}")));
        [row(0), row(1)].into_iter().chain(complete).collect()
    }

    fn json(&self) -> Value {
        let report = self.report;
        let (verdict, evidence) = match &report.verdict {
            Verdict::Different(evidence) => ("different", Some(evidence)),
            Verdict::Undecided(evidence) => ("no-verdict", Some(evidence)),
            Verdict::Proved { .. } | Verdict::NoDifferenceFound => ("same", None),
        };
        let searched = matches!(report.verdict, Verdict::NoDifferenceFound | Verdict::Undecided(_));
        let program = |side: usize| {
            let Coverage { reached, total } = report.coverage[side];
            let behaviour = evidence.map(|evidence| &evidence.behaviours[side]);
            json!({
                "name": self.names[side],
                "coverage": searched.then(|| json!({ "reached": reached, "total": total })),
                "output": behaviour.map(|behaviour| &behaviour.output),
                "ending": behaviour.map(ending_name),
                "exit_status": behaviour.and_then(|run| if let End::Exited(status) = run.end { Some(status) } else { None }),
            })
        };
        let differing = |Evidence { behaviours: [a, b], .. }: &Evidence| {
            (a.output != b.output).then(|| a.common_length(b))
        };
        json!({
            "verdict": verdict,
            "proved": matches!(report.verdict, Verdict::Proved { .. }),
            "inputs": if let Verdict::Proved { runs } = report.verdict { runs } else { report.inputs },
            "complete_length": report.complete_length.filter(|_| evidence.is_none()),
            "alphabet": self.options.alphabet.to_string(),
            "max_length": self.options.max_length,
            "input": evidence.map(|evidence| &evidence.input),
            "first_difference": evidence.filter(|_| verdict == "different").and_then(differing),
            "a": program(0),
            "b": program(1),
        })
    }
}

fn first_difference(Evidence { behaviours, .. }: &Evidence) -> String {
    let at = behaviours[0].common_length(&behaviours[1]);
    let bytes = behaviours.each_ref().map(|behaviour| behaviour.output.get(at));
    let [a, b] = bytes.map(|byte| byte.map_or("the end".into(), |byte| format!("{byte:#04x}")));
    if a == b {
        "how the runs end".into()
    } else {
        format!("byte {} of the output: {a} against {b}", at + 1)
    }
}

fn ending_name(behaviour: &Behaviour) -> &'static str {
    match behaviour.end {
        End::Finished | End::Exited(_) => "finished",
        End::LeftOfTape => "left-of-tape",
        End::Fault => "fault",
        End::StepLimit => "step-limit",
        End::MemoryLimit => "memory-limit",
        End::OutputLimit => "output-limit",
    }
}
