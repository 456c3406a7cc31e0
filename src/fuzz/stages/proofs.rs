//! The stage that looks for a false proof by `equiv`.
//!
//! A program is paired with itself or its translation, and with mutants of that. Whatever is then
//! proved the same must agree on every short input of a few letters, on the reference interpreters.

use tapesmith_passes::brainfuck::{Code, Listing, to_text};
use tapesmith_passes::generate::{Case, Form, Rng};
use tapesmith_passes::golf::minify;
use tapesmith_passes::lang::SourceProgram;
use tapesmith_passes::span::Span;
use tapesmith_passes::{codegen, lower};
use tapesmith_vm::{Engine, Runner};

use super::engines::patient;
use super::golf::showing;
use super::{Problem, Run, Symptom, Trial, parse};
use crate::behaviour::{Agreement, Behaviour, End, MAX_OUTPUT};
use crate::equiv::symbolic::{Finding, Provers};
use crate::equiv::{self, Alphabet, Comparand, Options, Proof, Verdict};

const MUTANTS: usize = 4;
/// Every input of this many letters is run, up to this length.
const LETTERS: usize = 3;
const LENGTH: usize = 4;
/// The limits on a reference run, and on a proof: each a few milliseconds.
const STEPS: u64 = 20_000;
const PROOF_WORK: u64 = 100_000;

enum Program {
    Brainfuck(Code),
    Source(SourceProgram),
}

impl Program {
    fn of(case: &Case) -> Option<Self> {
        match &case.form {
            Form::Source(reading) => parse(reading, &case.bytes).ok().map(Self::Source),
            _ => Code::parse(&case.bytes).ok().map(Self::Brainfuck),
        }
    }

    fn comparand(&self, case: &Case) -> Comparand<'_> {
        match self {
            Self::Brainfuck(code) => Comparand::brainfuck(code, case.dialect),
            Self::Source(program) => Comparand::source(program, case.dialect),
        }
    }

    fn run(&self, case: &Case, input: &[u8]) -> Behaviour {
        match self {
            Self::Brainfuck(code) => {
                let mut runner =
                    Runner::new(code, &patient(Engine::Reference, case.dialect, STEPS));
                Behaviour::of_brainfuck(&mut runner, input, MAX_OUTPUT)
            }
            Self::Source(program) => Behaviour::of_source(program, case.dialect, input, STEPS),
        }
    }

    /// Minified or compiled.
    fn translated(&self, case: &Case) -> Option<Case> {
        let listing = match self {
            Self::Brainfuck(code) => {
                let original = Listing::from_commands(code.commands().to_vec(), Span::default());
                let options =
                    minify::Options { reprint: false, ..minify::Options::new(case.dialect) };
                minify::minify(&original, &options)
            }
            Self::Source(program) => {
                let options = lower::Options { eof: case.dialect.eof, runner_halts_at_eof: false };
                let quick = codegen::Options::new(case.dialect, codegen::Level::Quick);
                codegen::compile(&lower::lower(program, options), &quick).ok()?.listing
            }
        };
        Some(Case {
            form: Form::Brainfuck,
            bytes: to_text(&listing.commands).into(),
            ..case.clone()
        })
    }
}

pub fn check(trial: &Trial) -> Result<(), Problem> {
    let (case, rng) = (trial.case, &mut Rng::new(trial.case.choices));
    let original = Program::of(case).ok_or(Problem::new(Symptom::Refuses, "it does not parse"))?;
    check_endless(case, &original, rng)?;

    let bytes = [case.inputs.concat(), vec![0, 1, 2, u8::MAX]].concat();
    let letters: Alphabet = (0..LETTERS).map(|_| rng.pick(&bytes)).collect();
    let options = Options {
        alphabet: if rng.percent(60) { letters.clone() } else { Alphabet::all() },
        max_length: rng.pick(&[None, None, Some(2), Some(LENGTH)]),
        max_rounds: STEPS,
        output_only: rng.percent(10),
        ..Options::default()
    };
    let inputs = inputs(case, &letters, &options);
    let partner = rng.percent(60).then(|| original.translated(case)).flatten();
    let partner = partner.unwrap_or_else(|| case.clone());
    let mutants: Vec<Case> = (0..MUTANTS).filter_map(|_| mutant(&partner, rng)).collect();
    for other in [partner].iter().chain(&mutants) {
        let Some(program) = Program::of(other) else { continue };
        trial.count(|tally| &mut tally.pairs);
        let pair = [&original, &program].map(|program| program.comparand(case));
        let Some(proof) = prove(pair, &options, rng) else { continue };
        trial.count(|tally| &mut tally.proofs);
        for input in &inputs {
            let (behaviour, actual) = (original.run(case, input), program.run(case, input));
            if options.agreement([&behaviour, &actual]) == Agreement::Different {
                let mut problem =
                    Run { input: input.clone(), behaviour }.contrast(Symptom::Differs, &actual);
                problem.detail += &format!("\nproved the same {proof}");
                return Err(showing(problem, &String::from_utf8_lossy(&other.bytes)));
            }
        }
    }
    Ok(())
}

/// Mostly by the symbolic provers alone, since the other searches would find a difference first.
fn prove(pair: [Comparand; 2], options: &Options, rng: &mut Rng) -> Option<Proof> {
    if rng.percent(15) {
        let report =
            equiv::compare(pair, options, &mut |it| !it.is_shrinking && it.work < PROOF_WORK);
        return if let Verdict::Proved(proof) = report.verdict { Some(proof) } else { None };
    }
    let mut provers = Provers::new(pair, options);
    while provers.work < PROOF_WORK && !provers.have_given_up() {
        if let Some(Finding::Proved(proof)) = provers.advance() {
            return Some(proof);
        }
    }
    None
}

/// A run that is stopped early and said never to end must not end later, or print otherwise.
fn check_endless(case: &Case, program: &Program, rng: &mut Rng) -> Result<(), Problem> {
    let options = Options { max_steps: Some(rng.pick(&[100, 300, 2000])), ..Options::default() };
    case.inputs.iter().try_for_each(|input| {
        let claimed = equiv::run(program.comparand(case), &options, input);
        if !matches!(claimed.end, End::Cycles { .. } | End::Endless) {
            return Ok(());
        }
        let run = Run { input: input.clone(), behaviour: program.run(case, input) };
        if run.behaviour.end.is_limit() && run.behaviour.compare(&claimed) != Agreement::Different {
            return Ok(());
        }
        Err(run.contrast(Symptom::Differs, &claimed))
    })
}

/// Every short input of the letters, and the case's own, as far as they are within the bounds.
fn inputs(case: &Case, letters: &Alphabet, options: &Options) -> Vec<Vec<u8>> {
    let mut inputs = vec![Vec::new()];
    for shorter in 0.. {
        let Some(input) = inputs.get(shorter).filter(|input| input.len() < LENGTH).cloned() else {
            break;
        };
        inputs.extend(letters.bytes().iter().map(|&letter| [&input[..], &[letter]].concat()));
    }
    inputs.extend(case.inputs.iter().cloned());
    for input in &mut inputs {
        input.retain(|&byte| options.alphabet.contains(byte));
        input.truncate(options.max_length.unwrap_or(usize::MAX));
    }
    inputs.sort();
    inputs.dedup();
    inputs
}

/// The case with one command changed, or with a line or two cut or a number lowered.
fn mutant(case: &Case, rng: &mut Rng) -> Option<Case> {
    if case.form != Form::Brainfuck {
        let is_close =
            |other: &Case| other.bytes != case.bytes && other.bytes.len() + 24 > case.bytes.len();
        let mut mutants: Vec<Case> = case.shrinks().filter(is_close).collect();
        return (!mutants.is_empty()).then(|| mutants.swap_remove(rng.index(mutants.len())));
    }
    let (mut mutant, at) = (case.clone(), rng.index(case.bytes.len() + 1));
    let replaces = case.bytes.get(at).is_some_and(|it| !b"[]".contains(it)) && rng.percent(50);
    let patch = rng.pick(&["", "+", "-", ".", ",", "<", ">", "[-]", ">+<", "+-", "[]"]);
    mutant.bytes.splice(at..at + usize::from(replaces), patch.bytes());
    Some(mutant)
}
