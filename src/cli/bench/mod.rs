//! `tapesmith bench`: times our engines and other people's on the same programs.
//!
//! `job` makes a program ready, `measure` times it, `report` and `summary` hold the figures, and
//! `table` and `chart` show them.

mod chart;
mod job;
mod measure;
mod report;
mod summary;
mod table;

use std::path::PathBuf;
use std::time::Duration;

use super::cases::{self, Ourselves};
use super::external::Template;
use super::flags::BuildFlags;
use super::forward::Forwarded;
use super::suite::Case;
use super::{Failure, Status, interrupt, output, progress, style, values};
use job::Job;
use measure::Plan;
use report::{Outcome, ProgramReport, Role};
use summary::Report;
use table::Table;

/// Time our engines and other people's on the same programs
///
/// Whole processes are timed, in turns, and every output is checked. Programs are found as by
/// `test`. Assembly is compiled once, and every contender runs that brainfuck.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith bench --engine vm,jit mandelbrot.b
  tapesmith bench programs/ --peer beef='beef {}' --peer tritium='bfi -b{cell} {}' --svg times.svg")]
pub struct Args {
    /// Programs, or folders to search
    #[arg(value_name = "DIR|FILE", required = true)]
    paths: Vec<PathBuf>,
    /// Another engine; in COMMAND, {} is the program and {cell}, {eof} and {tape} are its dialect
    #[arg(long = "peer", value_name = "NAME=COMMAND", value_parser = peer)]
    peers: Vec<(String, Template)>,
    /// Our engines to time, separated by commas
    #[arg(long = "engine", value_name = "ENGINE", value_delimiter = ',', default_value = "auto")]
    #[arg(value_parser = ["auto", "jit", "vm", "reference"])]
    engines: Vec<String>,
    /// Timed runs of each program on each contender
    #[arg(long, value_name = "N", default_value = "5", value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Untimed runs before them
    #[arg(long, value_name = "N", default_value = "1")]
    warmup: u32,
    /// Give up on a contender when one run takes more than S seconds
    #[arg(long, value_name = "S", default_value = "60", value_parser = values::seconds)]
    timeout: Duration,
    /// Print the results as JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Also draw a chart into this file
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    build: Forwarded<BuildFlags>,
}

fn peer(text: &str) -> Result<(String, Template), String> {
    match text.split_once('=') {
        Some((name, command)) if !name.is_empty() && !name.contains("{}") => {
            Ok((name.to_owned(), command.parse()?))
        }
        _ => Err("expected NAME=COMMAND, such as beef='beef {}'".into()),
    }
}

pub fn run(args: Args) -> Result<Status, Failure> {
    args.svg.as_deref().map_or(Ok(()), output::check)?;
    let cases = find(&args.paths)?;
    let labels = labels(&cases);
    let engines: Vec<String> =
        args.engines.iter().map(|name| format!("tapesmith {name}")).collect();
    let names = engines.iter().chain(args.peers.iter().map(|(name, _)| name));
    let table =
        Table::new(&labels, &names.map(String::as_str).collect::<Vec<_>>(), !args.peers.is_empty());
    let show = |text: String| if args.json { Ok(()) } else { output::print(text) };
    let plan = Plan { warm_ups: args.warmup, runs: args.runs, time_limit: args.timeout };
    let ourselves = Ourselves::find()?;

    interrupt::catch();
    show(table.heading())?;
    let total = cases.len();
    let progress = progress::bar(total);
    let mut programs = Vec::new();
    for (case, label) in cases.into_iter().zip(labels) {
        let job = match Job::prepare(case, &args.build.words, &ourselves) {
            Err(_) if interrupt::requested() => break,
            job => job?,
        };
        let ours = engines
            .iter()
            .zip(&args.engines)
            .map(|(name, engine)| job.engine(name, engine, &ourselves));
        let peers = args.peers.iter().map(|(name, template)| job.peer(name, template));
        let contenders: Vec<_> = ours.chain(peers).collect();
        let starting =
            |name: &str| progress.set_message(style::escaped(&format!("{label} on {name}")));
        let measured = measure::measure(job.case.clone(), &contenders, plan, &starting);
        let Some(results) =
            measured.map_err(|error| Failure::io(format_args!("time {label}"), &error))?
        else {
            break;
        };
        let program = ProgramReport::new(label, results, args.timeout);
        progress.suspend(|| show(table.program(&program)).inspect(|()| complain(&program)))?;
        progress.inc(1);
        programs.push(program);
    }
    progress.finish_and_clear();
    if programs.len() < total {
        style::warn(format_args!("interrupted after {} of {total} programs", programs.len()));
    }

    let report = Report::new(programs);
    if let Some(path) = &args.svg {
        output::write(Some(path), chart::chart(&report).as_bytes())?;
    }
    if args.json {
        output::print_json(&report)?;
    } else if report.programs.len() > 1 {
        show(table.summaries(&report))?;
    }
    Ok(status(&report))
}

/// Programs that are meant to fail are no benchmarks.
fn find(paths: &[PathBuf]) -> Result<Vec<Case>, Failure> {
    let paths = cases::find(paths, &cases::is_program_with_output)?;
    let cases: Result<Vec<Case>, String> = paths.iter().map(|path| Case::load(path)).collect();
    let mut cases = cases.map_err(Failure::refused)?;
    cases.retain(|case| case.status == 0);
    if cases.is_empty() {
        return Err(Failure::refused("there is nothing to time: each program is expected to fail"));
    }
    Ok(cases)
}

/// Each program's name, or its whole path where two share a name.
fn labels(cases: &[Case]) -> Vec<String> {
    let label = |case: &Case| {
        let stem = case.program.file_stem();
        let is_unique = cases.iter().filter(|other| other.program.file_stem() == stem).count() == 1;
        stem.filter(|_| is_unique).unwrap_or(case.program.as_os_str()).display().to_string()
    };
    cases.iter().map(label).collect()
}

fn complain(program: &ProgramReport) {
    for result in &program.results {
        if let Some(complaint) = &result.complaint {
            style::warn(format_args!("{} on {}: {complaint}", program.program, result.name));
        }
    }
}

fn status(report: &Report) -> Status {
    let mut ours = report.measurements().filter(|result| result.role == Role::Engine);
    if report.measurements().any(|result| result.outcome == Outcome::Wrong) {
        Status::Failed
    } else if interrupt::requested() || ours.any(|result| result.outcome == Outcome::TimedOut) {
        Status::Limit
    } else {
        Status::Done
    }
}
