//! Cursors and decimal numbers: generated programs take them, near misses do not, and whatever
//! form and idioms are picked, the code does what the source does.

use rayon::prelude::*;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::codegen::Passes;
use tapesmith_passes::generate::{Rng, Task};

use crate::subject::{Subject, cases, inputs};

fn takes(subject: &Subject, kind: Task) -> bool {
    let (pass, sign) = match kind {
        Task::Arrays => ("cursor", "advance"),
        Task::Counters => ("lift", "tally"),
        _ => ("decimal", "row0"),
    };
    // Naturals get their representation as they are lifted.
    let pass = if subject.lowered().natural { "lift" } else { pass };
    subject.forms(&Passes::StopAfter(pass.into())).iter().any(|form| form.contains(sign))
}

/// Checks the programs that take the representation, and gives their share in per cent.
fn share_that_takes(kind: Task, has_near_miss: bool, words: &[&str]) -> u64 {
    let cases = cases(30);
    let takes = |&number: &u64| {
        let mut rng = Rng::numbered(u64::from(has_near_miss), number);
        let word = rng.pick(words);
        let subject = Subject::draw(&mut rng, kind, has_near_miss, word);
        // The longest makes an index of one byte wrap round.
        let longest = if word == "u8" && kind == Task::Arrays { 260 } else { 24 };
        let inputs = inputs(&mut rng, &[0, 1, 2, 5, 9, longest]);
        let takes = takes(&subject, kind);
        if takes || subject.forms(&Passes::StopAfter("lift".into()))[0].contains("row0") {
            subject.check(rng.seed(), &inputs);
        }
        takes
    };
    let share = (0..cases).into_par_iter().filter(takes).count() as u64 * 100 / cases;
    println!("{kind:?} in {words:?}, near miss {has_near_miss}: {share}%");
    share
}

#[test]
fn indices_without_bound_become_positions() {
    assert!(share_that_takes(Task::Arrays, false, &["nat"]) >= 50);
    assert!(share_that_takes(Task::Arrays, true, &["nat"]) <= 25);
}

#[test]
fn indices_of_fixed_words_travel_with_the_head() {
    assert!(share_that_takes(Task::Arrays, false, &["u8", "u8", "u16", "i16"]) >= 60);
    assert!(share_that_takes(Task::Arrays, true, &["u8"]) >= 60);
}

#[test]
fn printed_numbers_become_decimal() {
    assert!(share_that_takes(Task::Numbers, false, &["nat", "nat", "u16", "u8"]) >= 50);
    assert!(share_that_takes(Task::Numbers, true, &["nat", "u16"]) > 0);
}

#[test]
fn counters_become_tallies() {
    assert!(share_that_takes(Task::Counters, false, &["nat"]) >= 60);
    assert!(share_that_takes(Task::Counters, true, &["nat"]) < 100);
}

#[test]
fn one_instruction_can_rule_a_representation_out() {
    let takes = |kind, word: &str, body: &str| {
        let text = format!("; word: {word}\nl: READ C end\n{body}\nADD E 1\nGOTO l\nend:\n");
        takes(&Subject { text, dialect: Dialect::GENERATING }, kind)
    };
    assert!(takes(Task::Arrays, "nat", "MOV $E C\nWRITE $0"));
    assert!(!takes(Task::Arrays, "nat", "MOV $E C\nWRITE $0\nWRITE E"));
    assert!(takes(Task::Arrays, "u32", "SUB C 1\nMOV $E C\nWRITE $0"));
    assert!(takes(Task::Numbers, "nat", "PRINT E"));
    assert!(takes(Task::Counters, "nat", "MOV $E C\nWRITE $0\nWRITE E"));
    assert!(takes(Task::Counters, "nat", "EQ E 3\nWRITE C"));
    assert!(!takes(Task::Counters, "nat", "EQ E 3\nWRITE C\nADD E E"));
    assert!(takes(Task::Numbers, "nat", "PRINT E\nMOV $C E\nPRINT $7"));
    assert!(!takes(Task::Numbers, "nat", "PRINT E\nMOV $E E\nPRINT $7"));
    // The counter may wrap.
    assert!(!takes(Task::Numbers, "u16", "PRINT E"));
}
