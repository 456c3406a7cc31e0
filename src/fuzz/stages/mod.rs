//! Holding each stage to the plainest interpreter of the case, in the order of the pipeline.

mod brainfuck;
pub mod c;
mod compiled;
mod damaged;
mod engines;
mod golf;
pub mod peer;
mod proofs;
pub mod search;
mod source;

use std::cell::Cell;
use std::fmt;

use c::CCompiler;
use peer::Peer;
pub use source::parse;
use tapesmith_passes::generate::{Case, Form, Rng};

use super::{Quirk, panics};
use crate::behaviour::{Agreement, Behaviour, End, quote};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Parser,
    Interpreter,
    Printer,
    Xap,
    Lowering,
    PlainMicro,
    Unoptimised,
    Optimised,
    CompiledPlainMicro,
    Vm,
    Jit,
    Auto,
    C,
    Minify,
    Text,
    Golf,
    /// It is tried only when asked for by [`Trial::only`].
    Proofs,
    Peer,
    /// Any of them, in a case that hangs.
    Unknown,
}

impl Stage {
    pub fn picks_idioms(self) -> bool {
        matches!(self, Self::Optimised | Self::CompiledPlainMicro)
    }

    pub const fn name(self) -> &'static str {
        match self {
            Self::Parser => "parser",
            Self::Interpreter => "reference interpreter",
            Self::Printer => "printer",
            Self::Xap => "XAP",
            Self::Lowering => "lowering",
            Self::PlainMicro => "emitted micro",
            Self::Unoptimised => "-O0",
            Self::Optimised => "-Os",
            Self::CompiledPlainMicro => "emitted micro, compiled",
            Self::Vm => "vm",
            Self::Jit => "jit",
            Self::Auto => "auto",
            Self::C => "C",
            Self::Minify => "minify",
            Self::Text => "text",
            Self::Golf => "golf",
            Self::Proofs => "equiv",
            Self::Peer => "--against",
            Self::Unknown => "unknown",
        }
    }
}

/// Shrinking keeps the symptom, so that it does not wander from one fault to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symptom {
    Panics,
    Refuses,
    Differs,
    Endless,
    BreaksPromise,
    /// The stage could not be tried at all, which ends the campaign.
    Unavailable,
}

/// What is wrong, before it is known in which stage.
#[derive(Clone, Debug)]
pub struct Problem {
    pub symptom: Symptom,
    /// What is to blame, if that is not the stage itself but a pass or an engine that it uses.
    pub culprit: Option<String>,
    pub detail: String,
    /// The input on which it shows, and what should happen on it.
    pub expected: Option<Run>,
}

impl Problem {
    fn new(symptom: Symptom, detail: impl Into<String>) -> Self {
        Self { symptom, culprit: None, detail: detail.into(), expected: None }
    }
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub stage: Stage,
    pub problem: Problem,
}

impl Failure {
    pub fn hang(seconds: u64) -> Self {
        let problem = Problem::new(Symptom::Endless, format!("still at work after {seconds} s"));
        Self { stage: Stage::Unknown, problem }
    }

    /// The first stage that disagrees.
    pub fn culprit(&self) -> &str {
        self.problem.culprit.as_deref().unwrap_or(self.stage.name())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symptom = match self.problem.symptom {
            Symptom::Panics => "panics",
            Symptom::Refuses => "refuses a valid program",
            Symptom::Differs => "disagrees",
            Symptom::Endless => "does not finish",
            Symptom::BreaksPromise => "breaks a promise",
            Symptom::Unavailable => "cannot be run",
        };
        write!(f, "stage `{}` {symptom}", self.culprit())?;
        if let Some(run) = &self.problem.expected {
            write!(f, " on input {}", quote(&run.input))?;
        }
        self.problem.detail.lines().try_for_each(|line| write!(f, "\n  {line}"))
    }
}

/// An input and what the reference does on it.
#[derive(Clone, Debug)]
pub struct Run {
    pub input: Vec<u8>,
    pub behaviour: Behaviour,
}

impl Run {
    /// Enough room for a wrong output to show itself.
    fn max_output(&self) -> usize {
        self.behaviour.output.len() + 64
    }

    fn problem(&self, symptom: Symptom, detail: impl Into<String>) -> Problem {
        Problem { expected: Some(self.clone()), ..Problem::new(symptom, detail) }
    }

    fn contrast(&self, symptom: Symptom, actual: &Behaviour) -> Problem {
        let focus = self.behaviour.common_length(actual);
        let [expected, actual] = [&self.behaviour, actual].map(|run| run.describe(focus));
        self.problem(symptom, format!("expected: {expected}\nactual:   {actual}"))
    }

    /// Holds a run to this one, given that it had many more steps than it should need.
    fn expect(&self, actual: &Behaviour) -> Result<(), Problem> {
        let Behaviour { output, end } = &self.behaviour;
        let faults_early = actual.end == End::Fault
            && (actual.output.len() < output.len() || *end != End::Fault && !end.is_limit());
        match self.behaviour.compare(actual) {
            Agreement::Different => Err(self.contrast(Symptom::Differs, actual)),
            Agreement::Unknown if !self.behaviour.end.is_limit() => {
                Err(self.contrast(Symptom::Endless, actual))
            }
            // Only the reference may excuse the rest of a run by faulting.
            Agreement::Same if faults_early => Err(self.contrast(Symptom::Differs, actual)),
            Agreement::Same | Agreement::Unknown => Ok(()),
        }
    }
}

/// How the reference runs of some cases ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub finished: u64,
    pub faulted: u64,
    pub out_of_steps: u64,
    /// Runs of compiled code that were too long to wait for, and so showed nothing.
    pub undecided: u64,
    /// How many times a program was compiled.
    pub compilations: u64,
    /// How many pairs of programs went to the provers, and how many they proved the same.
    pub pairs: u64,
    pub proofs: u64,
}

impl Tally {
    pub fn runs(&self) -> u64 {
        self.finished + self.faulted + self.out_of_steps
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.finished += other.finished;
        self.faulted += other.faulted;
        self.out_of_steps += other.out_of_steps;
        self.undecided += other.undecided;
        self.compilations += other.compilations;
        self.pairs += other.pairs;
        self.proofs += other.proofs;
    }
}

/// One case on its way through the stages.
pub struct Trial<'a> {
    case: &'a Case,
    /// Takes the place of our own engines and tools.
    peer: Option<&'a Peer>,
    /// Without one, the C stage is left out.
    c_compiler: Option<&'a dyn CCompiler>,
    /// The one stage to try, while shrinking.
    only: Option<Stage>,
    left_out: &'static [Stage],
    tally: Cell<Tally>,
}

impl<'a> Trial<'a> {
    pub fn new(case: &'a Case, peer: Option<&'a Peer>) -> Self {
        Self { case, peer, c_compiler: None, only: None, left_out: &[], tally: Cell::default() }
    }

    pub fn with_c(self, c_compiler: Option<&'a dyn CCompiler>) -> Self {
        Self { c_compiler, ..self }
    }

    pub fn only(self, stage: Stage) -> Self {
        Self { only: Some(stage), ..self }
    }

    /// Compiling costs fifty times as much as the stages before it, so a campaign finds more by
    /// leaving it out of most cases.
    pub fn sampled(self, rng: &mut Rng) -> Self {
        use Stage::{CompiledPlainMicro, Optimised, Unoptimised};
        // The cost grows with the program.
        let uncompiled = if self.case.bytes.len() < 300 { 6 } else { 20 };
        let choices: [(u32, &[Stage]); 3] = [
            (uncompiled, &[Unoptimised, Optimised, CompiledPlainMicro]),
            (3, &[Unoptimised, CompiledPlainMicro]),
            (1, &[]),
        ];
        Self { left_out: rng.weighted(&choices), ..self }
    }

    pub fn run(&self) -> Result<(), Box<Failure>> {
        if let Some(peer) = self.peer {
            return peer.check(self);
        }
        match &self.case.form {
            _ if self.only == Some(Stage::Proofs) => {
                self.require(Stage::Proofs, || proofs::check(self))
            }
            _ if self.case.damaged => damaged::check(self),
            Form::Xap => damaged::check(self),
            Form::Source(reading) => source::check(self, reading),
            Form::Brainfuck => brainfuck::check(self),
            Form::Text => self.stage(Stage::Text, || golf::check_text(self.case)),
        }?;
        if !search::takes(self.case) {
            return Ok(());
        }
        self.stage(Stage::Golf, || search::check(self.case))
    }

    /// The runs that another tool can be held to; none if the case fails.
    pub fn portable_runs(&self, waived: &[Quirk]) -> Vec<Run> {
        peer::jobs(self, waived).into_iter().flatten().map(|job| job.run).collect()
    }

    pub fn tally(&self) -> Tally {
        self.tally.get()
    }

    /// A stage that nothing later depends on.
    fn stage(
        &self,
        stage: Stage,
        work: impl FnOnce() -> Result<(), Problem>,
    ) -> Result<(), Box<Failure>> {
        if self.only.is_some_and(|only| only != stage) || self.left_out.contains(&stage) {
            Ok(())
        } else {
            self.require(stage, work)
        }
    }

    /// A stage whose result later ones need.
    fn require<T>(
        &self,
        stage: Stage,
        work: impl FnOnce() -> Result<T, Problem>,
    ) -> Result<T, Box<Failure>> {
        let result =
            panics::catch(work).unwrap_or_else(|panic| Err(Problem::new(Symptom::Panics, panic)));
        result.map_err(|problem| Box::new(Failure { stage, problem }))
    }

    fn record(&self, input: &[u8], behaviour: Behaviour) -> Run {
        self.count(|tally| match behaviour.end {
            End::Finished | End::Exited(_) => &mut tally.finished,
            End::Fault | End::LeftOfTape | End::Overflow => &mut tally.faulted,
            _ => &mut tally.out_of_steps,
        });
        Run { input: input.to_vec(), behaviour }
    }

    fn count(&self, counter: impl FnOnce(&mut Tally) -> &mut u64) {
        let mut tally = self.tally.get();
        *counter(&mut tally) += 1;
        self.tally.set(tally);
    }
}
