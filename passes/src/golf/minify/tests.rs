use std::num::NonZeroU32;

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen, QuickCheck};

use super::*;
use crate::brainfuck::dialect::{Eof, TapeShape, Width};
use crate::brainfuck::machine::{Machine, Stop};
use crate::brainfuck::{Command, commands, to_text};
use crate::span::Span;

fn listing(code: &str) -> Listing {
    Listing::from_commands(commands(code.as_bytes()), Span::default())
}

fn without_reprinting(dialect: Dialect) -> Options<'static> {
    Options { reprint: false, ..Options::new(dialect) }
}

#[derive(Clone, Debug)]
struct Case {
    code: String,
    dialect: Dialect,
    inputs: Vec<Vec<u8>>,
}

/// Statements around a pointer that mostly comes back to where a loop found it.
fn statements(rng: &mut Rng, depth: u32, code: &mut String) {
    const IDIOMS: [&str; 16] = [
        "[-]",
        "[-]",
        "[+]",
        "[->+<]",
        "[-<+>]",
        "[->+>+<<]",
        "[--->++<]",
        "[-->+<]",
        "[>]",
        "[<]",
        "[[-]<]",
        "[-<]",
        "+-",
        "[-]+",
        "[]",
        ">+<[>-]>[->]<<",
    ];
    let mut at = 0;
    let mut go = |to: i32, code: &mut String| {
        code.push_str(&if to < at { "<" } else { ">" }.repeat(to.abs_diff(at) as usize));
        at = to;
    };
    for _ in 0..rng.u32(1..14 >> depth.min(2)) {
        go(rng.i32(-1..4) * if rng.u8(..30) == 0 { 5 } else { 1 }, code);
        match rng.u8(..14) {
            0..4 => code.push_str(
                &["+", "-"][rng.usize(..2)].repeat([1, 1, 2, 3, 8, 21, 70, 200][rng.usize(..8)]),
            ),
            4..6 => code.push('.'),
            6 => code.push(','),
            7..11 => code.push_str(IDIOMS[rng.usize(..14 + 2 * usize::from(rng.clone().bool()))]),
            _ if depth < 4 => {
                code.push('[');
                statements(rng, depth + 1, code);
                code.push_str(
                    ["-]", "-]", "[-]]", "[-]]", ",]", "]", ">]", ">[-]]"][rng.usize(..8)],
                );
            }
            _ => {}
        }
    }
    go(0, code);
}

impl Arbitrary for Case {
    fn arbitrary(source: &mut Gen) -> Self {
        let mut rng = Rng::with_seed(u64::arbitrary(source));
        let mut code = ["", ">", ">>>>", ",>,>,", ">>,[>,]"][rng.usize(..5)].to_owned();
        statements(&mut rng, 0, &mut code);
        code.push_str(["", ".", "<.>.>.>.>."][rng.usize(..3)]);
        let circle = TapeShape::Wrap(
            NonZeroU32::new([rng.u32(1..12), rng.u32(12..90)][rng.usize(..2)]).unwrap(),
        );
        let dialect = Dialect {
            cell: [Width::W8, Width::W8, Width::W16, Width::W32][rng.usize(..4)],
            eof: [Eof::Zero, Eof::Unchanged, Eof::MinusOne][rng.usize(..3)],
            tape: [TapeShape::Right, TapeShape::Right, TapeShape::Both, circle][rng.usize(..4)],
        };
        let mut input =
            |length| (0..length).map(|_| [0, 1, 2, 3, rng.u8(..)][rng.usize(..5)]).collect();
        Self { code, dialect, inputs: vec![input(0), input(3), input(12)] }
    }

    /// Drops a run of commands whose brackets match.
    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let case = self.clone();
        let cuts = [32, 8, 4, 3, 2, 1].into_iter().flat_map({
            let length = self.code.len();
            move |size| (size..=length).map(move |end| end - size..end)
        });
        Box::new(cuts.filter_map(move |cut| {
            let depth = case.code[cut.clone()].bytes().try_fold(0_u32, |depth, byte| match byte {
                b'[' => Some(depth + 1),
                b']' => depth.checked_sub(1),
                _ => Some(depth),
            });
            let code = [&case.code[..cut.start], &case.code[cut.end..]].concat();
            (depth == Some(0)).then(|| Self { code, ..case.clone() })
        }))
    }
}

fn run(
    commands: &[Command],
    dialect: Dialect,
    mut input: &[u8],
    max_steps: u64,
) -> (Vec<u8>, Stop) {
    let mut machine = Machine::new(commands, dialect);
    loop {
        match machine.run(commands.len(), max_steps) {
            Stop::Read => {
                let cell = machine.tape.current();
                *cell = match (input.split_off_first(), dialect.eof) {
                    (Some(&byte), _) => byte.into(),
                    (None, Eof::Zero) => 0,
                    (None, Eof::Unchanged) => *cell,
                    (None, Eof::MinusOne) => dialect.cell.mask(),
                };
                machine.next += 1;
            }
            stop => return (machine.output, stop),
        }
    }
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
    let before = listing(&case.code);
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

fn check(cases: u64, property: fn(Case) -> bool) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(8, cases))
        .tests(cases)
        .max_tests(cases)
        .quickcheck(property);
}

#[test]
fn using_known_values_is_sound() {
    check(2000, |case| pass_is_sound(&case, PASSES[0]) && pass_is_sound(&case, PASSES[3]));
}

#[test]
fn dropping_dead_work_is_sound() {
    check(2001, |case| pass_is_sound(&case, dead::drop_dead_work));
}

#[test]
fn reordering_is_sound() {
    check(2002, |case| pass_is_sound(&case, schedule::reorder));
}

#[test]
fn relocating_is_sound() {
    check(1000, |case| pass_is_sound(&case, relocate::relocate));
}

#[test]
fn minifying_is_sound() {
    check(3000, |case| {
        is_sound(&case, |listing| minify(listing, &without_reprinting(case.dialect)))
    });
}

#[test]
fn the_result_is_never_longer_and_stays_as_it_is() {
    check(2003, |case| {
        let options = without_reprinting(case.dialect);
        let once = minify(&listing(&case.code), &options);
        once.len() <= case.code.len() && minify(&once, &options) == once
    });
}

#[test]
fn a_constant_prefix_is_reprinted() {
    let greeting: String =
        b"Your name? ".iter().map(|&byte| "+".repeat(byte.into()) + ".[-]").collect();
    let case = Case {
        code: format!(">+++>{greeting},[.<.>,]<<<."),
        dialect: Dialect::GENERATING,
        inputs: vec![vec![], b"Al".to_vec()],
    };
    let options = Options::new(case.dialect);
    let once = minify(&listing(&case.code), &options);
    assert!(is_sound(&case, |_| once.clone()));
    assert!(once.len() < minify(&listing(&case.code), &without_reprinting(case.dialect)).len());
    assert_eq!(minify(&once, &options), once);
}

#[test]
fn each_kind_of_saving_is_made() {
    let examples = [
        (",+-><.", ",."),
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
