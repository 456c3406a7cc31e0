//! The differential properties: quickcheck draws the fuzzer's cases and shrinks them its way.

mod forms;
mod planted;

use quickcheck::{Arbitrary, Gen, QuickCheck};
use tapesmith_passes::generate::{Case, Rng};
use tapesmith_passes::lang::Language;

use super::stages::{Stage, Symptom, Tally, Trial};
use super::{Menu, Subject};

fn draw(subject: Subject, rng: &mut Rng) -> Case {
    Menu { subjects: vec![subject], ..Menu::default() }.draw(rng).1
}

fn first_cases(subject: Subject, count: u64) -> impl Iterator<Item = Case> {
    (0..count).map(move |number| draw(subject, &mut Rng::numbered(0, number)))
}

/// A case of `Subject::ALL[SUBJECT]`.
#[derive(Clone, Debug)]
struct Drawn<const SUBJECT: usize> {
    case: Case,
    is_shrunk: bool,
}

impl<const SUBJECT: usize> Arbitrary for Drawn<SUBJECT> {
    fn arbitrary(source: &mut Gen) -> Self {
        let mut rng = Rng::from_bits(|| bool::arbitrary(source));
        Self { case: draw(Subject::ALL[SUBJECT], &mut rng), is_shrunk: false }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.case.shrinks().map(|case| Self { case, is_shrunk: true }))
    }
}

fn every_stage_agrees<const SUBJECT: usize>(drawn: Drawn<SUBJECT>) -> Result<(), String> {
    match Trial::new(&drawn.case, None).run() {
        // Shrinking may cut a label.
        Err(failure) if drawn.is_shrunk && failure.problem.symptom == Symptom::Refuses => Ok(()),
        result => result.map_err(|failure| failure.to_string()),
    }
}

fn check<const SUBJECT: usize>(subject: Subject, tests: u64) {
    assert_eq!(Subject::ALL[SUBJECT], subject);
    let property = every_stage_agrees::<SUBJECT> as fn(_) -> _;
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(tests).quickcheck(property);
}

#[test]
fn six_register_programs_translate_faithfully() {
    check::<0>(Subject::Source(Language::SixRegister), 40);
}

#[test]
fn micro_programs_translate_faithfully() {
    check::<1>(Subject::Source(Language::Micro), 25);
}

#[test]
fn masfix_programs_translate_faithfully() {
    check::<2>(Subject::Source(Language::Masfix), 25);
}

#[test]
fn ama_programs_translate_faithfully() {
    check::<3>(Subject::Source(Language::Ama), 20);
}

#[test]
fn mcpc_programs_translate_faithfully() {
    check::<4>(Subject::Source(Language::Mcpc), 25);
}

#[test]
fn brainfuck_runs_alike_everywhere_and_minifies_soundly() {
    check::<5>(Subject::Brainfuck, 200);
}

#[test]
fn texts_are_printed_exactly() {
    check::<6>(Subject::Text, 15);
}

#[test]
fn damaged_files_never_panic() {
    check::<7>(Subject::Parsers, 1500);
}

#[test]
fn no_proof_is_false() {
    let mut tally = Tally::default();
    for case in first_cases(Subject::Proofs, 40) {
        let trial = Trial::new(&case, None).only(Stage::Proofs);
        trial.run().unwrap_or_else(|failure| panic!("{failure}\n{case:?}"));
        tally += trial.tally();
    }
    assert!(tally.proofs > 20 && tally.proofs < tally.pairs, "{tally:?}");
}

#[test]
fn most_generated_programs_finish() {
    for subject in Language::ALL.map(Subject::Source).into_iter().chain([Subject::Brainfuck]) {
        let mut tally = Tally::default();
        for case in first_cases(subject, 500) {
            let trial = Trial::new(&case, None).only(Stage::Interpreter);
            trial.run().unwrap();
            tally += trial.tally();
        }
        assert!(tally.finished * 100 >= tally.runs() * 80, "{subject:?}: {tally:?}");
        assert!(tally.finished < tally.runs(), "{subject:?} never faults or runs long");
    }
}
