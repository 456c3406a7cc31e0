//! `tapesmith test`: runs programs in processes of their own, several at a time, and compares each
//! with its expected output and status.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::cases::{self, Ourselves};
use super::external::{self, Limits};
use super::flags::BuildFlags;
use super::forward::Forwarded;
use super::interrupt;
use super::run::RunFlags;
use super::suite::{self, Case};
use super::{Failure, Status, load, output, progress, style, values};
use crate::Language;
use crate::fuzz::Saved;

/// How much of a failed program's standard error is shown.
const ERROR_LINES: usize = 8;
/// A test that takes longer has its time shown.
const SLOW: Duration = Duration::from_secs(1);
/// A test that holds up the report for this long is named, and again at ever longer intervals.
const FIRST_NOTICE: Duration = Duration::from_secs(3);
const NOTICE_BACKOFF: u32 = 4;

/// Run programs and compare them with their expected results
///
/// A test is a program with NAME.out beside it. NAME.in is its input, NAME.args its flags and
/// NAME.exit its exit status. NAME.start, in place of NAME.out, is how an endless program's output
/// begins. A NAME.case that `fuzz` saved is a test too.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith test corpus
  tapesmith test --engine source sieve.asm tests/")]
pub struct Args {
    /// Programs, or folders to search
    #[arg(value_name = "DIR|FILE", required = true)]
    paths: Vec<PathBuf>,
    /// Run N tests at a time [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Fail a program that takes more than S seconds
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    run: Forwarded<RunFlags>,
    #[command(flatten)]
    build: Forwarded<BuildFlags>,
}

struct Verdict {
    outcome: Outcome,
    elapsed: Duration,
}

enum Outcome {
    /// Perhaps with a remark.
    Passed(Option<&'static str>),
    Failed(String),
    Skipped(String),
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let tests = find(&args.paths)?;
    let ourselves = Ourselves::find()?;
    interrupt::catch();
    let progress = progress::bar(tests.len());
    let (mut passed, mut failed) = (0, 0);
    let judge = |path: &Path| {
        progress.set_message(load::name(path));
        let start = Instant::now();
        let outcome = if is_saved_case(path) {
            replay(path)
        } else {
            check(path, &args, &ourselves).map(|()| Outcome::Passed(None))
        };
        progress.inc(1);
        Verdict { outcome: outcome.unwrap_or_else(Outcome::Failed), elapsed: start.elapsed() }
    };
    let jobs = args.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let report = |path: &Path, verdict: Verdict| {
        passed += usize::from(matches!(verdict.outcome, Outcome::Passed(_)));
        failed += usize::from(matches!(verdict.outcome, Outcome::Failed(_)));
        progress.suspend(|| output::print_styled(&describe(path, &verdict)))
    };
    let advice =
        if args.timeout.is_none() { "; --timeout S sets a limit, Ctrl-C stops" } else { "" };
    let wait = |path: &Path, time: Duration| {
        let notice =
            format!("waiting for {} to end ({} s){advice}\n", load::name(path), time.as_secs());
        progress.suspend(|| style::say(&notice));
    };
    in_order(&tests, jobs, judge, report, wait)?;
    progress.finish_and_clear();

    let skipped = tests.len() - passed - failed;
    let rest = if skipped > 0 { format!(", {skipped} skipped") } else { String::new() };
    output::print(format!("{passed} passed, {failed} failed{rest}\n"))?;
    Ok(match (failed, skipped) {
        (0, 0) => Status::Done,
        (0, _) => Status::Limit,
        _ => Status::Failed,
    })
}

fn find(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let tests = cases::find(paths, &|path| {
        let replayed = || path.with_extension("case").is_file();
        is_saved_case(path)
            || (Language::of_path(path).is_some() && has_expectation(path) && !replayed())
    })?;
    match tests.iter().find(|path| !is_saved_case(path) && !has_expectation(path)) {
        Some(path) => Err(Failure::refused(format!(
            "{} is not a test: there is no {}",
            path.display(),
            path.with_extension("out").display()
        ))),
        None => Ok(tests),
    }
}

fn has_expectation(program: &Path) -> bool {
    suite::has_expected_output(program) || suite::has_expected_start(program)
}

fn is_saved_case(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "case")
}

fn replay(path: &Path) -> Result<Outcome, String> {
    let saved = Saved::read(&std::fs::read(path).map_err(|error| error.to_string())?)?;
    if let Some(advice) = saved.needs_peer() {
        return Ok(Outcome::Skipped(advice));
    }
    let remark =
        saved.is_of_peer().then_some("passes on tapesmith; the tool that failed was not run");
    Ok(saved.check(None)?.map_or(Outcome::Passed(remark), Outcome::Failed))
}

/// Each program runs in a process of its own, so a crash or an endless loop fails only its test.
fn check(path: &Path, args: &Args, ourselves: &Ourselves) -> Result<(), String> {
    let case = Case::load(path)?;
    let flags = cases::flags(&[&args.run.words[..], &args.build.words].concat(), &case);
    // Wrong flags give status 2, which must not pass for an expected refusal.
    cases::parse::<super::run::Args>(&case, &[&flags[..], &["-".into()]].concat())?;
    let limits = Limits { time: args.timeout, output: case.output_limit() };
    let command = ourselves.command("run", &flags, path);
    let run = case.input().and_then(|input| external::run(command, input, limits));
    let run = run.map_err(|error| format!("cannot run it: {error}"))?;
    let mut lines = case.complaints(&run);
    if lines.is_empty() {
        return Ok(());
    }
    lines.extend(run.errors.trim_end().lines().take(ERROR_LINES).map(String::from));
    Err(lines.join("\n"))
}

fn describe(path: &Path, verdict: &Verdict) -> String {
    let (mark, remarks) = match &verdict.outcome {
        Outcome::Passed(remark) => (style::good("ok  "), remark.unwrap_or_default()),
        Outcome::Failed(complaint) => (style::bad("FAIL"), complaint.as_str()),
        Outcome::Skipped(reason) => ("skip".to_owned(), reason.as_str()),
    };
    let mut text = format!("{mark} {}", load::name(path));
    if verdict.elapsed >= SLOW {
        text += &format!(" ({:.1} s)", verdict.elapsed.as_secs_f64());
    }
    for line in remarks.lines() {
        text += &format!("\n     {}", style::escaped(line));
    }
    text + "\n"
}

/// Judges the tests on `jobs` threads and reports them in their order. Ctrl-C drops the rest.
/// `wait` is told of a test that holds up the report, and for how long it has.
fn in_order(
    tests: &[PathBuf],
    jobs: usize,
    judge: impl Fn(&Path) -> Verdict + Sync,
    mut report: impl FnMut(&Path, Verdict) -> Result<(), Failure>,
    mut wait: impl FnMut(&Path, Duration),
) -> Result<(), Failure> {
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < tests.len());
    thread::scope(|scope| {
        let (sender, verdicts) = mpsc::channel();
        for (count, sender) in vec![sender; jobs.min(tests.len())].into_iter().enumerate() {
            let judge = &judge;
            let started = thread::Builder::new().spawn_scoped(scope, move || {
                while let Some(index) = take() {
                    let verdict = judge(&tests[index]);
                    if interrupt::requested() || sender.send((index, verdict)).is_err() {
                        break;
                    }
                }
            });
            if let (Err(error), 0) = (started, count) {
                return Err(Failure::io("start a thread", &error));
            }
        }
        let (mut early, mut due) = (BTreeMap::new(), 0);
        let (mut due_since, mut patience) = (Instant::now(), FIRST_NOTICE);
        loop {
            match verdicts.recv_timeout(patience.saturating_sub(due_since.elapsed())) {
                Ok((index, verdict)) => _ = early.insert(index, verdict),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => {
                    tests.get(due).inspect(|path| wait(path, patience));
                    patience *= NOTICE_BACKOFF;
                }
            }
            while let Some(verdict) = early.remove(&due) {
                report(&tests[due], verdict)?;
                (due, due_since, patience) = (due + 1, Instant::now(), FIRST_NOTICE);
            }
        }
        early.into_iter().try_for_each(|(index, verdict)| report(&tests[index], verdict))
    })
}
