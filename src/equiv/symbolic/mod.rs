//! Symbolic execution of both programs on the same unknown input.
//!
//! Brainfuck runs in its folded form, and a source program as micro assembly. Two provers share the
//! machines (`explore`) and the `solver`: `bounded` follows every path and finds counterexamples,
//! and `induction` handles programs that read in a loop.

mod affine;
mod bounded;
mod brainfuck;
mod explore;
mod induction;
mod liveness;
mod machine;
mod micro;
mod side;
mod solver;

use std::rc::Rc;

use bounded::Bounded;
use induction::Induction;
use machine::Ending;
use side::Program;
use solver::ByteSet;
use tapesmith_passes::lower;
use tapesmith_passes::micro::{MicroProgram, Operand};
use tapesmith_vm::Overflow;

use super::proof::{Method, Proof};
use super::{Comparand, Options, Subject};

/// The programs, and the rules under which they are compared.
struct Problem {
    programs: [Program; 2],
    letters: ByteSet,
    max_length: Option<usize>,
    /// What it counts as when each program hangs.
    hanging: [Ending; 2],
}

/// What a prover has come to after a little work.
enum Outcome {
    Pending,
    /// An input on which the programs may differ.
    Candidate(Vec<u8>),
    Proved(Method),
    GaveUp,
}

pub enum Finding {
    Proved(Proof),
    /// An input on which the programs may differ. Only running them can tell.
    Candidate(Vec<u8>),
}

/// The provers that have not given up.
#[derive(Default)]
pub struct Provers {
    bounded: Option<Bounded>,
    induction: Option<Induction>,
    folds: bool,
    lowers: bool,
    /// The time spent so far, counted in symbolic instructions.
    pub work: u64,
}

impl Problem {
    fn new(comparands: [Comparand; 2], options: &Options) -> Option<Self> {
        // Lowering drops AMA's exit status.
        if comparands.iter().all(Comparand::is_ama) && !options.output_only {
            return None;
        }
        let [first, second] = comparands.map(|comparand| program(comparand, options));
        let hanging = if options.output_only { Ending::Finished } else { Ending::Hangs };
        Some(Self {
            programs: [first?, second?],
            letters: options.alphabet.bytes().iter().copied().collect(),
            max_length: options.max_length,
            hanging: [
                if options.first_is_specification { Ending::Fault } else { hanging },
                hanging,
            ],
        })
    }

    /// Brainfuck runs first. It compares numbers by counting them down, which leaves them known
    /// when the other program compares them.
    fn order(&self) -> [usize; 2] {
        if matches!(self.programs[0], Program::Micro(_)) { [1, 0] } else { [0, 1] }
    }
}

/// `None` if the symbolic machines cannot run it as its interpreter would.
fn program(comparand: Comparand, options: &Options) -> Option<Program> {
    let Comparand { subject, dialect, data } = comparand;
    match subject {
        _ if data.is_some() => None,
        Subject::Brainfuck(_) if options.numeric || options.overflow != Overflow::Wrap => None,
        Subject::Brainfuck(code) => brainfuck::Program::new(code, dialect).map(Program::Brainfuck),
        // The interpreter reads this byte, but the lowered program halts at it.
        _ if comparand.reserved_byte().is_some_and(|byte| options.alphabet.contains(byte)) => None,
        Subject::Source(_) => micro::Program::new(lowered(comparand)?, dialect).map(Program::Micro),
    }
}

fn lowered(Comparand { subject, dialect, .. }: Comparand) -> Option<MicroProgram> {
    let Subject::Source(source) = subject else { return None };
    Some(lower::lower(source, lower::Options { eof: dialect.eof, runner_halts_at_eof: false }))
}

/// The numbers that a program mentions, each also negated.
pub fn constants(comparand: Comparand) -> Vec<u32> {
    let (width, numbers): (_, Vec<u32>) = match (comparand.subject, lowered(comparand)) {
        (Subject::Brainfuck(code), _) => {
            let folded = brainfuck::Program::new(code, comparand.dialect);
            (comparand.dialect.cell, folded.iter().flat_map(|it| it.constants()).collect())
        }
        (_, Some(code)) => {
            let number =
                |operand| if let Operand::Immediate(it) = operand { Some(it) } else { None };
            (code.word, code.ops().filter_map(|op| number(op.operand()?)).collect())
        }
        (_, None) => return Vec::new(),
    };
    numbers.into_iter().flat_map(|number| [number, width.wrap(number.wrapping_neg())]).collect()
}

impl Provers {
    pub fn new(comparands: [Comparand; 2], options: &Options) -> Self {
        let Some(problem) = Problem::new(comparands, options).map(Rc::new) else {
            return Self::default();
        };
        let is_folded = |program: &Program| matches!(program, Program::Brainfuck(_));
        Self {
            folds: problem.programs.iter().any(is_folded),
            lowers: !problem.programs.iter().all(is_folded),
            bounded: Some(Bounded::new(Rc::clone(&problem))),
            induction: Some(Induction::new(problem)),
            work: 0,
        }
    }

    pub fn have_given_up(&self) -> bool {
        self.bounded.is_none() && self.induction.is_none()
    }

    /// Lets the prover that has had less time do a little work.
    pub fn advance(&mut self) -> Option<Finding> {
        let bounded = self.bounded.as_ref().map_or(u64::MAX, |it| it.explorer.solver.work);
        let induction = self.induction.as_ref().map_or(u64::MAX, |it| it.explorer.solver.work);
        let is_bounded = bounded <= induction;
        let (outcome, solver) = if is_bounded {
            self.bounded.as_mut().map(|it| (it.advance(), &it.explorer.solver))?
        } else {
            self.induction.as_mut().map(|it| (it.advance(), &it.explorer.solver))?
        };
        self.work += 1 + solver.work - bounded.min(induction);
        match outcome {
            Outcome::Pending => {}
            Outcome::Candidate(input) => return Some(Finding::Candidate(input)),
            Outcome::Proved(method) => {
                let (folds, lowers, uses_sat) = (self.folds, self.lowers, solver.relied_on_sat);
                return Some(Finding::Proved(Proof { method, folds, lowers, uses_sat }));
            }
            Outcome::GaveUp if is_bounded => self.bounded = None,
            Outcome::GaveUp => self.induction = None,
        }
        None
    }
}
