//! How often each command runs, for the profiler.
//!
//! The rounds of each loop are counted as they are paid for, closed loops by formula. A command has
//! run once for each round of the loop that it stands in, unless the last round stopped before it.

use std::io::{self, Read, Write};

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::brainfuck::{Code, Run, Runs};

use crate::baseline::{Baseline, Observer, Place};
use crate::cell::Cell;
use crate::io::Buffered;
use crate::{Config, Ending, Engine};

/// How many steps run between two calls of `go_on`: some hundredths of a second.
const PAUSE_INTERVAL: u64 = 1 << 26;

#[derive(Debug)]
pub struct Counts {
    /// `None` if the caller stopped the run.
    pub ending: io::Result<Option<Ending>>,
    /// One for each command. A `[` counts entries into its loop and a `]` counts rounds.
    pub executions: Vec<u64>,
}

/// Runs `program` and counts exactly. After an I/O error the last rounds may be missing.
/// Now and then `go_on` is told the steps so far, and may stop the run.
pub fn count_commands(
    program: &Code,
    config: &Config,
    input: &mut dyn Read,
    output: &mut dyn Write,
    go_on: &mut dyn FnMut(u64) -> bool,
) -> Counts {
    count_commands_on(program, config, &mut Buffered::new(input, output), go_on)
}

/// [`count_commands`] on a port of the caller's own, which it flushes at the end.
pub fn count_commands_on(
    program: &Code,
    config: &Config,
    port: &mut Buffered,
    go_on: &mut dyn FnMut(u64) -> bool,
) -> Counts {
    match config.dialect.cell {
        Width::W8 => count::<u8>(program, config, port, go_on),
        Width::W16 => count::<u16>(program, config, port, go_on),
        Width::W32 => count::<u32>(program, config, port, go_on),
    }
}

struct Profiler<'a> {
    /// For each loop.
    rounds: Vec<u64>,
    go_on: &'a mut dyn FnMut(u64) -> bool,
    stopped: bool,
}

impl Observer for Profiler<'_> {
    const PAUSE_INTERVAL: Option<u64> = Some(PAUSE_INTERVAL);

    #[inline]
    fn rounds(&mut self) -> &mut [u64] {
        &mut self.rounds
    }

    fn go_on(&mut self, steps: u64) -> bool {
        self.stopped = !(self.go_on)(steps);
        !self.stopped
    }
}

fn count<C: Cell>(
    program: &Code,
    config: &Config,
    port: &mut Buffered,
    go_on: &mut dyn FnMut(u64) -> bool,
) -> Counts {
    let engine = if config.engine == Engine::Vm { Engine::Vm } else { Engine::Auto };
    let mut baseline = Baseline::<C>::profiling(program, &Config { engine, ..*config });
    let rounds = vec![0; baseline.runs().loops.len()];
    let mut profiler = Profiler { rounds, go_on, stopped: false };
    let ending = baseline.run(port, &mut profiler);
    Counts {
        ending: port.flush().and(ending).map(|ending| (!profiler.stopped).then_some(ending)),
        executions: executions(baseline.runs(), &profiler.rounds, baseline.place()),
    }
}

fn executions(runs: &Runs, rounds: &[u64], stop: Place) -> Vec<u64> {
    let mut executions = Vec::new();
    // The finished rounds of each open loop, and whether the run stopped inside it.
    let mut enclosing = vec![(0, true)];
    for (index, &run) in runs.runs.iter().enumerate() {
        let (finished, unfinished) = *enclosing.last().expect("the program itself");
        let commands = (0..run.steps()).map(|part| Place { run: index, part });
        executions.extend(commands.map(|place| finished + u64::from(unfinished && place < stop)));
        match run {
            Run::Open(id) => {
                let inside = index + 1..=runs.loops[id.index()].close.index();
                let is_unfinished = inside.contains(&stop.run);
                enclosing
                    .push((rounds[id.index()].saturating_sub(is_unfinished.into()), is_unfinished));
            }
            Run::Close(_) => drop(enclosing.pop()),
            _ => {}
        }
    }
    executions
}
