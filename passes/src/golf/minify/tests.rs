use std::num::NonZeroU32;

use quickcheck::{Gen, QuickCheck};

use super::*;
use crate::brainfuck::dialect::{TapeShape, Width};
use crate::brainfuck::machine::{Machine, Stop};
use crate::brainfuck::{Code, Command, commands, to_text};
use crate::generate::arbitrary::Brainfuck;
use crate::generate::{Case, Form, Rng};
use crate::span::Span;

fn listing(code: &str) -> Listing {
    Listing::from_commands(commands(code.as_bytes()), Span::default())
}

fn without_reprinting(dialect: Dialect) -> Options<'static> {
    Options { reprint: false, ..Options::new(dialect) }
}

fn case(code: String, dialect: Dialect, inputs: Vec<Vec<u8>>) -> Case {
    Case { form: Form::Brainfuck, bytes: code.into(), damaged: false, dialect, inputs, choices: 0 }
}

fn program(case: &Case) -> Listing {
    Listing::from_commands(Code::parse(&case.bytes).unwrap().commands().to_vec(), Span::default())
}

fn run(commands: &[Command], dialect: Dialect, input: &[u8], max_steps: u64) -> (Vec<u8>, Stop) {
    let mut machine = Machine::new(commands, dialect);
    let stop = machine.run_on(input, max_steps);
    (machine.output, stop)
}

/// Whether `after` writes what `before` does and ends the same way, faults included. Where only one
/// of them ends in time, the other gets far longer; on 8-bit cells it must then end too.
fn behaves_alike(before: &[Command], after: &[Command], dialect: Dialect, input: &[u8]) -> bool {
    let mut runs = [before, after].map(|commands| run(commands, dialect, input, 10_000));
    let patience = if dialect.cell == Width::W8 { 300_000_000 } else { 100_000 };
    match (runs[0].1, runs[1].1) {
        (Stop::OutOfSteps, Stop::OutOfSteps) => {}
        (Stop::OutOfSteps, _) => runs[0] = run(before, dialect, input, patience),
        (_, Stop::OutOfSteps) => runs[1] = run(after, dialect, input, patience),
        _ => {}
    }
    let unfinished = runs.iter().filter(|run| run.1 == Stop::OutOfSteps).count();
    let may_differ = unfinished == 2 || unfinished == 1 && dialect.cell != Width::W8;
    runs[0] == runs[1] || may_differ && runs[0].0.iter().zip(&runs[1].0).all(|(a, b)| a == b)
}

fn is_sound(case: &Case, transform: impl Fn(&Listing) -> Listing) -> bool {
    let before = program(case);
    let after = transform(&before);
    let two_way = (case.dialect.tape == TapeShape::Right)
        .then_some(Dialect { tape: TapeShape::Both, ..case.dialect });
    let mut runs = [case.dialect]
        .into_iter()
        .chain(two_way)
        .flat_map(|d| case.inputs.iter().map(move |i| (d, i)));
    after.origins.len() == after.len()
        && runs.all(|(dialect, input)| {
            behaves_alike(&before.commands, &after.commands, dialect, input)
        })
}

fn pass_is_sound(case: &Case, pass: Pass) -> bool {
    let semantics = Semantics::new(case.dialect, false);
    is_sound(case, |listing| ops::emit(&apply(pass, semantics.parse(listing), semantics)))
}

fn check(cases: u64, property: fn(Brainfuck) -> bool) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(8, cases))
        .tests(cases)
        .max_tests(cases)
        .quickcheck(property);
}

#[test]
fn using_known_values_is_sound() {
    check(2000, |Brainfuck(case)| {
        pass_is_sound(&case, PASSES[0]) && pass_is_sound(&case, PASSES[3])
    });
}

#[test]
fn dropping_dead_work_is_sound() {
    check(2001, |Brainfuck(case)| pass_is_sound(&case, dead::drop_dead_work));
}

#[test]
fn reordering_is_sound() {
    check(2002, |Brainfuck(case)| pass_is_sound(&case, schedule::reorder));
}

#[test]
fn rewriting_is_sound() {
    check(1001, |Brainfuck(case)| pass_is_sound(&case, rewrite::apply_rules));
}

/// Short runs of transfers among four cells, some of them zero, which most rules match.
#[test]
fn rewriting_transfers_is_sound() {
    let mut rng = Rng::new(1);
    let mut shortened = 0;
    for _ in 0..3000 {
        let mut code: String = (0..4).map(|_| rng.pick(&[",>", ">"])).collect();
        code += rng.pick(&["<<<", "<<<", "<<<<<"]);
        for _ in 0..rng.within(2..=5) {
            let statement = rng.pick(&[
                "[->+<]",
                "[-<+>]",
                "[+>+<]",
                "[-<->]",
                "[->+<<+>]",
                "[->+>-<<]",
                "[-]",
                "+",
                "---",
            ]);
            code += &rng.pick(&["_", "_", ">_<", ">>_<<"]).replace('_', statement);
        }
        let dialect = Dialect { cell: rng.pick(&Width::ALL), ..Dialect::GENERATING };
        let inputs = vec![vec![rng.byte(), 3, 7, 20], vec![]];
        let case = case(code + "<.>.>.>.>.>.", dialect, inputs);
        assert!(pass_is_sound(&case, rewrite::apply_rules), "{case:?}");
        let semantics = Semantics::new(dialect, false);
        let ops = semantics.parse(&program(&case));
        shortened += usize::from(rewrite::apply_rules(&ops, semantics).len() < ops.len());
    }
    assert!(shortened > 1000, "{shortened}");
}

#[test]
fn relocating_is_sound() {
    check(1000, |Brainfuck(case)| pass_is_sound(&case, relocate::relocate));
}

#[test]
fn minifying_is_sound() {
    check(3000, |Brainfuck(case)| {
        is_sound(&case, |listing| minify(listing, &without_reprinting(case.dialect)))
    });
}

#[test]
fn the_result_is_never_longer_and_stays_as_it_is() {
    check(2003, |Brainfuck(case)| {
        let options = without_reprinting(case.dialect);
        let once = minify(&program(&case), &options);
        once.len() <= program(&case).len() && minify(&once, &options) == once
    });
}

#[test]
fn a_constant_prefix_is_reprinted() {
    let greeting: String =
        b"Your name? ".iter().map(|&byte| "+".repeat(byte.into()) + ".[-]").collect();
    let code = format!(">+++>{greeting},[.<.>,]<<<.");
    let case = case(code, Dialect::GENERATING, vec![vec![], b"Al".to_vec()]);
    let options = Options::new(case.dialect);
    let once = minify(&program(&case), &options);
    assert!(is_sound(&case, |_| once.clone()));
    assert!(once.len() < minify(&program(&case), &without_reprinting(case.dialect)).len());
    assert_eq!(minify(&once, &options), once);
}

#[test]
fn each_kind_of_saving_is_made() {
    let examples = [
        (",+-><.", ",."),
        (",[->+<]>[<+>-]<.", ",."),
        (",>,<[->+<]>[<+>-]<.", ",>,[<+>-]<."),
        ("[.]>[.]<,[.,][.]", ",[.,]"),
        (",.>+++[-]<[->+<]>,", ",."),
        ("+++[-],.", ",."),
        (",[>[-]+.-<,]", ",[>+.-<,]"),
        (">,[>,]>[-]<<[.<]", ">,[>,]<[.<]"),
        (",[[.,]]", ",[.,]"),
        ("+[>,.<-]", ">,."),
        (",>+++.[-]++.<.", ",>+++.-.<."),
        (",[>>+<<->+<]>.>.", ",[->+>+<<]>.>."),
        (",[>+>+<<-]>.", ",[>+<-]>."),
    ];
    for (code, expected) in examples {
        let options = Options { relocate: false, ..without_reprinting(Dialect::GENERATING) };
        assert_eq!(minify(&listing(code), &options).len(), expected.len(), "{code}");
    }
}

#[test]
fn constants_take_the_shorter_way() {
    let minified = |code: String, dialect| {
        to_text(&minify(&listing(&code), &without_reprinting(dialect)).commands)
    };
    assert_eq!(minified(format!(",{}.", "+".repeat(254)), Dialect::GENERATING), ",--.");
    assert!(minified(format!(",[{}.,]", "+".repeat(64)), Dialect::GENERATING).len() <= 22);
    let circle =
        Dialect { tape: TapeShape::Wrap(NonZeroU32::new(5).unwrap()), ..Dialect::GENERATING };
    assert_eq!(minified(",>>>>.".into(), circle), ",<.");
}

#[test]
fn faults_and_endless_loops_stay() {
    for code in [",.[]", ",.[--]", ",.[<]", ".<+", ",[<]<+-."] {
        assert!(
            minify(&listing(code), &without_reprinting(Dialect::GENERATING)).len()
                >= code.len().min(6),
            "{code}"
        );
    }
    let trusting = Options { never_faults: true, ..without_reprinting(Dialect::GENERATING) };
    assert_eq!(to_text(&minify(&listing(">,[.>,]<[[-]<]"), &trusting).commands), ">,[.>,]");
}

#[test]
fn a_slow_loop_stays_behind_a_fault() {
    let dialect = Dialect { cell: Width::W32, ..Dialect::GENERATING };
    let short = minify(&listing(",>,<<<+>>>[+<+>]<."), &without_reprinting(dialect));
    assert_eq!(to_text(&short.commands).split('[').next(), Some(",>,<<<+>>>"));
}

#[test]
fn deep_nesting_needs_no_stack() {
    let code = format!(",{}.{}", "[>,".repeat(100_000), "<-]".repeat(100_000));
    assert_eq!(minify(&listing(&code), &without_reprinting(Dialect::GENERATING)).len(), code.len());
}
