//! One of the two programs, ready to run.

use tapesmith_passes::lang::Language;
use tapesmith_vm::source::{self, Limits};
use tapesmith_vm::{Config, Engine, Runner};

use super::feed::Feed;
use super::trace::{Coverage, Trace, Tracer};
use super::{Comparand, Options};
use crate::behaviour::{Behaviour, End, MAX_MEMORY, MAX_OUTPUT};

/// A step of a source program takes about as long as this many rounds of a brainfuck loop.
const ROUNDS_PER_SOURCE_STEP: u64 = 8;
const IMPATIENT_STEPS: u64 = 1 << 18;

#[derive(Clone, Copy)]
pub enum Patience {
    Little,
    Full,
}

pub struct Observation {
    pub behaviour: Behaviour,
    /// Whether the program tried to read beyond the input.
    pub starved: bool,
}

pub struct Side<'a> {
    program: Comparand<'a>,
    /// For each degree of patience; a runner is made when a brainfuck program first needs it.
    engines: [(Config, Option<Runner<'a>>); 2],
    tracer: Tracer<'a>,
}

impl<'a> Side<'a> {
    pub fn new(program: Comparand<'a>, options: &Options) -> Self {
        let rounds = options.max_rounds;
        let config = |most: u64| Config {
            max_steps: options.max_steps.map(|steps| steps.min(most)),
            max_rounds: options.max_steps.is_none().then_some(rounds.min(most)),
            max_tape: MAX_MEMORY as u64,
            ..Config::new(Engine::Vm, options.dialect)
        };
        let engines = [IMPATIENT_STEPS, u64::MAX].map(|most| (config(most), None));
        Self { program, engines, tracer: Tracer::new(program, &config(u64::MAX)) }
    }

    pub fn coverage(&self) -> Coverage {
        self.tracer.coverage()
    }

    pub fn run(&mut self, input: &[u8], patience: Patience) -> Observation {
        let (config, runner) = &mut self.engines[patience as usize];
        let mut feed = Feed::new(input);
        let behaviour = match self.program {
            Comparand::Brainfuck(program) => {
                let runner = runner.get_or_insert_with(|| Runner::new(program, config));
                Behaviour::of_reader(runner, &mut feed, MAX_OUTPUT)
            }
            Comparand::Source(program) => {
                let by_rounds = config.max_rounds.map(|rounds| rounds / ROUNDS_PER_SOURCE_STEP);
                let limits =
                    Limits { max_steps: config.max_steps.or(by_rounds), max_memory: MAX_MEMORY };
                let ending = source::Machine::new(program, config.dialect).run(&mut feed, limits);
                let end = ending.map_or(End::OutputLimit, End::from);
                Behaviour { output: std::mem::take(&mut feed.output), end }
            }
        };
        self.observation(behaviour, feed.starved)
    }

    pub fn trace(&mut self, input: &[u8]) -> (Observation, Trace) {
        let (behaviour, mut trace) = self.tracer.trace(input);
        if !behaviour.end.is_limit() {
            return (self.observation(behaviour, trace.starved), trace);
        }
        // What the rest of the run reads is unknown.
        (trace.read, trace.starved) = (input.len(), true);
        (self.run(input, Patience::Little), trace)
    }

    /// An AMA program that runs off its end exits with status 0.
    fn observation(&self, mut behaviour: Behaviour, starved: bool) -> Observation {
        let is_ama =
            matches!(self.program, Comparand::Source(source) if source.language() == Language::Ama);
        if is_ama && behaviour.end == End::Finished {
            behaviour.end = End::Exited(0);
        }
        Observation { behaviour, starved }
    }
}
