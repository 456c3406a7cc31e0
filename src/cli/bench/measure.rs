//! Timing whole processes against each other on one program.

use std::io;
use std::process::Command;
use std::time::Duration;

use super::report::{Measurement, Outcome, Role};
use crate::cli::external::{self, Ending, Finished, Limits};
use crate::cli::suite::Case;

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub warm_ups: u32,
    pub runs: u32,
    pub time_limit: Duration,
}

/// One of our engines or a peer, ready to run one program.
pub struct Contender<'a> {
    pub name: &'a str,
    pub role: Role,
    pub command: Box<dyn Fn() -> Command + 'a>,
    /// What the program needs that its command does not say. A failure is then not its fault.
    pub untold: Vec<String>,
}

/// Runs the contenders in turns, so that a drift in the machine's speed hits them all alike.
/// One that fails or times out is not run again. Gives `None` after Ctrl-C.
///
/// Where `case` has no expected output, that of the first of our engines to finish stands for it.
pub fn measure(
    mut case: Case,
    contenders: &[Contender],
    plan: Plan,
    starting: &dyn Fn(&str),
) -> io::Result<Option<Vec<Measurement>>> {
    let mut measurements: Vec<_> = contenders
        .iter()
        .map(|contender| Measurement::new(contender.name, contender.role))
        .collect();
    for round in 0..plan.warm_ups.saturating_add(plan.runs) {
        for turn in 0..contenders.len() {
            let index = (turn + round as usize) % contenders.len();
            let (contender, measurement) = (&contenders[index], &mut measurements[index]);
            if measurement.outcome != Outcome::Ok {
                continue;
            }
            if contender.role == Role::Peer && case.output.is_none() {
                let reason = "left out: there is no output to check it against";
                measurement.fail(Outcome::LeftOut, Some(reason.into()));
                continue;
            }
            starting(contender.name);
            let limits = Limits { time: Some(plan.time_limit), output: case.output_limit() };
            let run =
                external::run((contender.command)(), case.input()?, limits).map_err(|error| {
                    io::Error::new(error.kind(), format!("{}: {error}", contender.name))
                })?;
            if run.ending == Ending::Interrupted {
                return Ok(None);
            } else if let Some((outcome, complaint)) = failure(&case, contender, &run) {
                measurement.fail(outcome, complaint);
            } else {
                if round >= plan.warm_ups {
                    measurement.record(run.elapsed);
                    measurement.record_memory(run.peak_memory, run.peak_memory_is_upper_bound);
                }
                case.output.get_or_insert(run.output);
            }
        }
    }
    Ok(Some(measurements))
}

/// Why a run gives no time, if it gives none.
fn failure(
    case: &Case,
    contender: &Contender,
    run: &Finished,
) -> Option<(Outcome, Option<String>)> {
    let failure = match run.ending {
        Ending::TimedOut => (Outcome::TimedOut, None),
        _ => (Outcome::Wrong, Some(complaint(case, contender.role, run)?)),
    };
    if contender.untold.is_empty() {
        return Some(failure);
    }
    let reason = format!("left out: it failed, but was not told {}", contender.untold.join(" or "));
    Some((Outcome::LeftOut, Some(reason)))
}

/// A peer's exit status is not checked: some exit with a cell's value.
fn complaint(case: &Case, role: Role, run: &Finished) -> Option<String> {
    let exited = matches!(run.ending, Ending::Exited(status) if status.code().is_some());
    if role == Role::Peer && exited && case.output_difference(&run.output).is_none() {
        return None;
    }
    let mut lines = case.complaints(run);
    if lines.is_empty() {
        return None;
    }
    lines.extend(run.errors.lines().next().map(String::from));
    Some(lines.join("\n"))
}
