//! Shows that the generated programs reach every VM handler and every kind of native operation.
//!
//! In this crate's unit tests a handler notes itself when it runs, and a native operation when it
//! is emitted. Every run is held to the reference interpreter.

use std::cell::RefCell;
use std::collections::BTreeSet;

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::fold::{Pass, PassSet};
use tapesmith_passes::generate::brainfuck::fused_operation;
use tapesmith_passes::generate::{Case, Constraints, Rng};

use crate::{Config, Ending, Engine, HAS_NATIVE_CODE, count_commands, run};

/// After so many whole programs come only the short pieces that they hold too: it would take some
/// tens of thousands to meet the rarest combinations there.
const WHOLE_PROGRAMS: u64 = 600;
const MAX_CASES: u64 = 100_000;
const STEPS: u64 = 5000;

/// No action, one of five, or two.
const ACTION_LISTS: usize = 1 + 5 + 5 * 5;
/// Eight controls take actions, and `Next` needs at least one. Sixteen stand alone. The
/// checkpoint of long code has its test in `bytecode::stack`.
const HANDLERS: usize = ACTION_LISTS * 8 - 1 + 16;
/// Thirteen computations, five branches, three checks, three calls and fifteen others.
const NATIVE_KINDS: usize = 13 + 5 + 3 + 3 + 15;

thread_local! {
    static HANDLERS_RUN: RefCell<BTreeSet<&'static str>> = RefCell::default();
    static NATIVE_EMITTED: RefCell<BTreeSet<String>> = RefCell::default();
}

pub fn note_handler(name: &'static str) {
    if !name.contains("Checkpoint") {
        HANDLERS_RUN.with_borrow_mut(|seen| seen.insert(name));
    }
}

#[cfg(native_code)]
pub fn note_native(kind: String) {
    NATIVE_EMITTED.with_borrow_mut(|seen| seen.insert(kind));
}

/// Runs generated cases on `engine` until `is_complete`, and returns whether that came.
fn run_until(engine: Engine, is_complete: impl Fn() -> bool) -> bool {
    (0..MAX_CASES).any(|number| {
        let mut rng = Rng::numbered(1, number);
        let (text, dialect, input) = if number < WHOLE_PROGRAMS {
            let mut case = Case::brainfuck(&mut rng, &Constraints::default());
            (case.bytes, case.dialect, case.inputs.swap_remove(2))
        } else {
            let input = (0..7).map(|_| rng.below(4) as u8).collect();
            (fused_operation(&mut rng, Dialect::RUNNING).into(), Dialect::RUNNING, input)
        };
        let program = Code::parse(&text).unwrap();
        let observe = |config: Config| {
            let mut output = Vec::new();
            (run(&program, &config, &mut &input[..], &mut output).unwrap(), output)
        };
        let reference = Config::new(Engine::Reference, dialect);
        let expected = observe(Config { max_steps: Some(STEPS), ..reference });
        if expected.0.ending != Ending::StepLimit {
            let config = Config { engine, eager: true, ..reference };
            let (mut input_left, mut output) = (&input[..], Vec::new());
            count_commands(&program, &config, &mut input_left, &mut output, &mut |_| true);
            assert_eq!(output, expected.1, "profiled: {}", text.escape_ascii());
            let some = Pass::ALL.iter().copied().filter(|_| rng.percent(85)).collect();
            let counted = rng.percent(25).then_some(u64::MAX);
            for (passes, max_steps) in [(PassSet::ALL, counted), (some, None)] {
                let config = Config { engine, passes, max_steps, eager: true, ..reference };
                assert!(
                    observe(config) == expected,
                    "{config:?} on {input:?}: {}",
                    text.escape_ascii()
                );
            }
        }
        is_complete()
    })
}

#[test]
fn generated_programs_run_every_handler() {
    let complete = run_until(Engine::Vm, || HANDLERS_RUN.with_borrow(BTreeSet::len) == HANDLERS);
    assert!(complete, "only {:#?}", HANDLERS_RUN.take());
}

#[test]
fn generated_programs_emit_every_native_operation() {
    let is_complete = || NATIVE_EMITTED.with_borrow(BTreeSet::len) == NATIVE_KINDS;
    assert!(
        !HAS_NATIVE_CODE || run_until(Engine::Jit, is_complete),
        "only {:?}",
        NATIVE_EMITTED.take()
    );
}
