//! `tapesmith bench`

mod chart;
mod measure;
mod report;
mod table;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use tapesmith_passes::brainfuck::dialect::Width;
use tempfile::TempPath;

use super::cases::{self, Ourselves};
use super::external::Template;
use super::flags::{BuildFlags, EngineFlag, LimitFlags};
use super::forward::Forwarded;
use super::interrupt;
use super::suite::Case;
use super::{Failure, Status, output, progress, style, values};
use crate::Language;
use measure::{Contender, Plan};
use report::{Measurement, Outcome, ProgramReport, Report, Role};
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
    /// Another engine; in COMMAND, {} is the program and {cell} its cell width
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

// What a program's NAME.args may hold.
#[derive(clap::Args)]
struct CaseFlags {
    #[command(flatten)]
    engine: EngineFlag,
    #[command(flatten)]
    limits: LimitFlags,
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
    let progress = progress::bar(cases.len());
    let mut programs = Vec::new();
    for (case, label) in cases.into_iter().zip(labels) {
        let job = Job::prepare(&case, &args.build.words, &ourselves)?;
        let contenders = job.contenders(&args, &engines, &ourselves);
        let starting = |name: &str| progress.set_message(format!("{label} on {name}"));
        let measured = measure::measure(case, &contenders, plan, &starting);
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

    let report = Report::new(programs);
    if let Some(path) = &args.svg {
        output::write(Some(path), chart::chart(&report).as_bytes())?;
    }
    if args.json {
        output::print_json(&report)?;
    } else if report.programs.len() > 1 {
        show(table.means(&report))?;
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

/// A case as brainfuck that any contender can run.
struct Job {
    original: PathBuf,
    compiled: Option<TempPath>,
    flags: Vec<OsString>,
    cell: Width,
}

impl Job {
    fn prepare(case: &Case, shared: &[OsString], ourselves: &Ourselves) -> Result<Self, Failure> {
        let flags = cases::flags(shared, case);
        let CaseFlags { build, .. } = cases::parse(case, &flags).map_err(Failure::refused)?;
        let language = build.parsed.source.lang.or(Language::of_path(&case.program));
        let compiled = (language != Some(Language::Brainfuck))
            .then(|| compile(&case.program, &build.words, ourselves))
            .transpose()?;
        let cell = build.parsed.options().cell;
        Ok(Self { original: case.program.clone(), compiled, flags, cell })
    }

    fn contenders<'a>(
        &'a self,
        args: &'a Args,
        engine_names: &'a [String],
        ourselves: &'a Ourselves,
    ) -> Vec<Contender<'a>> {
        let program = self.compiled.as_deref().unwrap_or(&self.original);
        let ours = args.engines.iter().zip(engine_names).map(|(engine, name)| {
            let own = ["--lang", "brainfuck", "--engine", engine].map(OsString::from);
            let flags = [&self.flags[..], &own].concat();
            let command = Box::new(move || ourselves.command("run", &flags, program));
            Contender { name, role: Role::Engine, command }
        });
        let peers = args.peers.iter().map(|(name, template)| {
            let command = Box::new(move || template.command(program, self.cell));
            Contender { name, role: Role::Peer, command }
        });
        ours.chain(peers).collect()
    }
}

/// Compiles in another process: a child's peak memory is never reported below this one's.
fn compile(source: &Path, flags: &[OsString], ourselves: &Ourselves) -> Result<TempPath, Failure> {
    let failed = |error| Failure::io(format_args!("compile {}", source.display()), &error);
    let (file, path) = tempfile::NamedTempFile::with_suffix(".b").map_err(failed)?.into_parts();
    let mut command = ourselves.command("compile", flags, source);
    if command.stdin(Stdio::null()).stdout(file).status().map_err(failed)?.success() {
        Ok(path)
    } else {
        Err(Failure::refused(format!("cannot time {}: it was not compiled", source.display())))
    }
}
