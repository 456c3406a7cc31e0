//! Seeded differential properties. `QUICKCHECK_TESTS` sets how many cases each takes.

use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::fold::{Pass, PassSet};
use tapesmith_passes::generate;
use tapesmith_vm::io::Memory;
use tapesmith_vm::{Config, Ending, Engine, Overflow, Runner, Snapshot, count_commands, reference};

use crate::case::Case;
use crate::{OPTIMISING, run};

const CASES: u64 = 100;
const STEPS: u64 = 50_000;

fn check(seed: u64, property: impl Testable) {
    let cases = std::env::var("QUICKCHECK_TESTS").map_or(CASES, |cases| cases.parse().unwrap());
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(1, seed))
        .tests(cases)
        .max_tests(cases)
        .quickcheck(property);
}

/// The ending, the final tape, the output, and the steps if there was a limit on them.
fn observe(case: &Case, config: &Config) -> (Ending, Snapshot, Vec<u8>, Option<u64>) {
    let program = Code::parse(&case.0.bytes).unwrap();
    let (mut runner, mut output) = (Runner::new(&program, config), Vec::new());
    let ending = runner.run(&mut case.input(), &mut output).unwrap();
    (ending, runner.tape(), output, config.max_steps.map(|_| runner.steps()))
}

/// Whether every engine, with these passes, gives the reference's output, ending and final tape:
/// under the watchdog, with no limit at all as users run it, and counting steps. Where the
/// reference runs out of steps, the watchdog's output must agree as far as both go.
fn is_sound(case: &Case, passes: PassSet) -> bool {
    let limited = |engine| Config { passes, max_steps: Some(STEPS), ..case.config(engine) };
    let expected = observe(case, &limited(Engine::Reference));
    let uncounted = (expected.0, expected.1.clone(), expected.2.clone(), None);
    OPTIMISING.iter().all(|&engine| {
        let free = Config { passes, ..case.config(engine) };
        let watched = Config { max_rounds: Some(STEPS), ..free };
        if observe(case, &limited(engine)) != expected {
            return false;
        }
        if expected.0 == Ending::StepLimit {
            let watched = Config { max_tape: free.max_tape.min(1 << 20), ..watched };
            return observe(case, &watched).2.starts_with(&expected.2);
        }
        // Only a generous limit lets all of the counted code run.
        let generous = Config { max_steps: Some(u64::MAX), ..free };
        observe(case, &watched) == uncounted
            && observe(case, &free) == uncounted
            && observe(case, &generous) == expected
    })
}

/// Most passes find little to do until moves have become offsets, so each is also tried after that.
fn is_sound_alone(case: &Case, pass: Pass) -> bool {
    let prepared = [Pass::Runs, Pass::Offsets, Pass::Clear, Pass::Multiply, Pass::Scan, pass];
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
    retrace_is_sound: Retrace,
}

#[test]
fn all_passes_together_are_sound() {
    for seed in 100..106 {
        check(seed, (|case| is_sound(&case, PassSet::ALL)) as fn(Case) -> bool);
    }
}

#[test]
fn any_set_of_passes_is_sound() {
    fn property(case: Case) -> bool {
        let mut rng = case.rng();
        is_sound(&case, Pass::ALL.iter().copied().filter(|_| rng.percent(75)).collect())
    }
    check(200, property as fn(Case) -> bool);
}

fn engines_agree(case: &Case, configure: impl Fn(Config) -> Config) -> bool {
    let expected = observe(case, &configure(case.config(Engine::Reference)));
    OPTIMISING.iter().all(|&engine| observe(case, &configure(case.config(engine))) == expected)
}

#[test]
fn a_step_limit_stops_every_engine_at_the_same_place() {
    fn property(case: Case) -> bool {
        // Repeated for ever, a program is still running when the limit comes.
        let text = format!("+[{}[-]+]", case.text());
        let endless = Case(generate::Case { bytes: text.into(), ..case.0.clone() });
        let steps = case.rng().below(200_000).into();
        engines_agree(&case, |config| Config { max_steps: Some(steps % 2000), ..config })
            && engines_agree(&endless, |config| Config { max_steps: Some(steps), ..config })
    }
    check(201, property as fn(Case) -> bool);
}

#[test]
fn overflow_faults_and_numbers_are_the_same_on_every_engine() {
    fn property(case: Case) -> bool {
        let max_steps = Some(STEPS);
        engines_agree(&case, |config| Config { max_steps, overflow: Overflow::Fault, ..config })
            && engines_agree(&case, |config| Config { max_steps, numeric: true, ..config })
    }
    check(204, property as fn(Case) -> bool);
}

#[test]
fn the_profiler_counts_what_the_reference_runs() {
    fn property(case: Case) -> bool {
        let (program, mut rng) = (Code::parse(&case.0.bytes).unwrap(), case.rng());
        let config = Config {
            // Optimised code runs only while more steps are left than its margin.
            max_steps: Some(rng.pick(&[4000, 300_000]).min(rng.below(400_000)).into()),
            overflow: rng.pick(&[Overflow::Wrap, Overflow::Wrap, Overflow::Fault]),
            eager: true,
            ..case.config(rng.pick(&[Engine::Auto, Engine::Auto, Engine::Vm]))
        };
        let mut output = Vec::new();
        let counts =
            count_commands(&program, &config, &mut case.input(), &mut output, &mut |_| true);
        let mut port = Memory { input: case.input(), output: Vec::new() };
        let mut machine = reference::Machine::new(&program, &config);
        let mut expected = vec![0; program.commands().len()];
        let ending = loop {
            let position = machine.position();
            match machine.step(&mut port).unwrap() {
                Some(ending) => break ending,
                None => expected[position] += 1,
            }
        };
        (counts.ending.unwrap(), counts.executions, output) == (Some(ending), expected, port.output)
    }
    check(205, property as fn(Case) -> bool);
}

#[test]
fn a_runner_starts_afresh_each_time() {
    fn property(case: Case) -> bool {
        let program = Code::parse(&case.0.bytes).unwrap();
        OPTIMISING.iter().all(|&engine| {
            let config =
                Config { max_rounds: Some(STEPS), max_tape: 1 << 16, ..case.config(engine) };
            let mut runner = Runner::new(&program, &config);
            runner.run(&mut &[7, 200, 3][..], &mut Vec::new()).unwrap();
            let mut output = Vec::new();
            let ending = runner.run(&mut case.input(), &mut output).unwrap();
            let (fresh, expected) = run(case.text(), &config, case.input());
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
            let config = Config { max_steps: Some(STEPS), ..case.config(Engine::Reference) };
            run(case.text(), &config, case.input()).0.ending
        })
        .collect();
    let count = |wanted| endings.iter().filter(|&&ending| ending == wanted).count();
    assert!(count(Ending::Finished) > 250, "{}", count(Ending::Finished));
    assert!(count(Ending::LeftOfTape) > 2 && count(Ending::TapeLimit) > 10);
}
