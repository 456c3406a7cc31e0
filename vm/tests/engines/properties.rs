//! Seeded differential properties. `QUICKCHECK_TESTS` sets how many cases each takes.

use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::fold::{Pass, PassSet};
use tapesmith_vm::{Config, Ending, Engine, Runner};

use crate::case::Case;
use crate::{OPTIMISING, run};

const STEPS: u64 = 30_000;

fn check(seed: u64, property: impl Testable) {
    let cases = std::env::var("QUICKCHECK_TESTS").map_or(600, |cases| cases.parse().unwrap());
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(1, seed))
        .tests(cases)
        .max_tests(cases)
        .quickcheck(property);
}

fn config(case: &Case, engine: Engine) -> Config {
    Config { max_tape: case.max_tape, ..Config::new(engine, case.dialect) }
}

/// Whether every engine, with these passes, gives the reference's output, ending and final tape.
/// Where the reference runs out of steps, the outputs must agree as far as both go.
fn is_sound(case: &Case, passes: PassSet) -> bool {
    let limited = Config { max_steps: Some(STEPS), ..config(case, Engine::Reference) };
    let expected = run(&case.text, &limited, &case.input);
    OPTIMISING.iter().all(|&engine| {
        let mut config = Config { passes, max_rounds: Some(STEPS), ..config(case, engine) };
        if expected.0.ending != Ending::StepLimit {
            return run(&case.text, &config, &case.input) == expected;
        }
        config.max_tape = config.max_tape.min(1 << 20);
        let (_, output) = run(&case.text, &config, &case.input);
        output.starts_with(&expected.1)
    })
}

/// Most passes find little to do until moves have become offsets, so each is also tried after that.
fn is_sound_alone(case: &Case, pass: Pass) -> bool {
    let prepared = [Pass::Runs, Pass::Offsets, Pass::Clear, Pass::Multiply, pass];
    is_sound(case, PassSet::NONE.with(pass)) && is_sound(case, prepared.into_iter().collect())
}

macro_rules! each_pass {
    ($($name:ident: $pass:ident,)*) => {
        $(
            #[test]
            fn $name() {
                check(Pass::$pass as u64, (|case| is_sound_alone(&case, Pass::$pass)) as fn(Case) -> bool);
            }
        )*

        #[test]
        fn no_pass_is_left_out() {
            assert_eq!([$(Pass::$pass),*], Pass::ALL);
        }
    };
}

each_pass! {
    runs_is_sound: Runs,
    offsets_is_sound: Offsets,
    clear_is_sound: Clear,
    multiply_is_sound: Multiply,
    scan_is_sound: Scan,
    dead_loops_is_sound: DeadLoops,
    combine_is_sound: Combine,
    known_values_is_sound: KnownValues,
    once_is_sound: Once,
    closed_form_is_sound: ClosedForm,
    dead_stores_is_sound: DeadStores,
    round_trip_is_sound: RoundTrip,
    skip_is_sound: Skip,
    thread_is_sound: Thread,
    ladder_is_sound: Ladder,
}

#[test]
fn all_passes_together_are_sound() {
    for seed in 100..106 {
        check(seed, (|case| is_sound(&case, PassSet::ALL)) as fn(Case) -> bool);
    }
}

#[test]
fn any_set_of_passes_is_sound() {
    fn property(case: Case, a: bool, b: bool) -> bool {
        let mut random =
            fastrand::Rng::with_seed(case.text.len() as u64 * 4 + u64::from(a) * 2 + u64::from(b));
        is_sound(&case, Pass::ALL.iter().copied().filter(|_| random.u8(..4) > 0).collect())
    }
    check(200, property as fn(Case, bool, bool) -> bool);
}

#[test]
fn a_step_limit_stops_every_engine_at_the_same_place() {
    fn property(case: Case, steps: u16) -> bool {
        let limited =
            |engine| Config { max_steps: Some(u64::from(steps % 2000)), ..config(&case, engine) };
        let expected = run(&case.text, &limited(Engine::Reference), &case.input);
        OPTIMISING.iter().all(|&engine| run(&case.text, &limited(engine), &case.input) == expected)
    }
    check(201, property as fn(Case, u16) -> bool);
}

#[test]
fn a_runner_starts_afresh_each_time() {
    fn property(case: Case) -> bool {
        let program = Code::parse(case.text.as_bytes()).unwrap();
        OPTIMISING.iter().all(|&engine| {
            let config =
                Config { max_rounds: Some(STEPS), max_tape: 1 << 16, ..config(&case, engine) };
            let mut runner = Runner::new(&program, &config);
            runner.run(&mut &[7, 200, 3][..], &mut Vec::new()).unwrap();
            let mut output = Vec::new();
            let ending = runner.run(&mut &case.input[..], &mut output).unwrap();
            let (fresh, expected) = run(&case.text, &config, &case.input);
            [ending, fresh.ending].contains(&Ending::StepLimit)
                || (ending, runner.tape(), output) == (fresh.ending, fresh.tape, expected)
        })
    }
    check(202, property as fn(Case) -> bool);
}

#[test]
fn most_cases_finish_and_some_fault() {
    let mut source = Gen::from_size_and_seed(1, 203);
    let endings: Vec<Ending> = (0..500)
        .map(|_| {
            let case = Case::arbitrary(&mut source);
            let config = Config { max_steps: Some(STEPS), ..config(&case, Engine::Reference) };
            run(&case.text, &config, &case.input).0.ending
        })
        .collect();
    let count = |wanted| endings.iter().filter(|&&ending| ending == wanted).count();
    assert!(count(Ending::Finished) > 250, "{}", count(Ending::Finished));
    assert!(count(Ending::LeftOfTape) > 10 && count(Ending::TapeLimit) > 10);
}
