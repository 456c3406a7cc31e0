//! Rewritings that hold only under a condition, each on a program that meets it and on near misses.

use rayon::prelude::*;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::codegen::Passes;
use tapesmith_passes::generate::Rng;

use crate::subject::{Subject, inputs};

const FILL: &str = "take: READ A go; MOV $E A; ADD E 1; GOTO take; go:";

fn subject(word: &str, program: &str) -> Subject {
    let text = format!("; word: {word}\n{}\n", program.replace(';', "\n"));
    Subject { text, dialect: Dialect::GENERATING }
}

fn forms(subject: &Subject, passes: &str) -> Vec<String> {
    subject.forms(&Passes::Only(passes.split(',').map(String::from).collect()))
}

/// The seeds reach each form several times.
fn check(subject: &Subject, lengths: &[u32]) {
    let inputs = inputs(&mut Rng::numbered(0, 0), lengths);
    (0..12).into_par_iter().for_each(|seed| assert_eq!(subject.check(seed, &inputs), inputs.len()));
}

#[test]
fn an_element_travels_unless_the_loop_may_reach_it_another_way() {
    for (start, if_less, is_cached) in [
        ("ADD A 1", "MOV $A D; MOV $B C", true),
        ("ADD A 1", "MOV B A", true),
        ("", "MOV B A", true),
        ("", "MOV $A D; MOV $B C; MOV $A 9", false),
        ("ADD A 1", "MOV B A; MOV $A 200", false),
    ] {
        let program = format!(
            "{FILL} LT F E; HALT; MOV B F; MOV A F; {start}; \
             inner: LT A E; GOTO put; MOV C $A; MOV D $B; LTE C D; GOTO next; {if_less}; \
             next: ADD A 1; GOTO inner; put: WRITE $B; ADD F 1; GOTO go"
        );
        let subject = subject("nat", &program);
        assert_eq!(forms(&subject, "lift").len(), 1 + usize::from(is_cached), "{program}");
        check(&subject, &[0, 1, 2, 3, 9]);
    }
}

#[test]
fn an_element_is_used_up_unless_the_head_comes_back() {
    for (after, is_used_up) in [("HALT", true), ("GOTO again", false)] {
        let program = format!(
            "{FILL} MOV B E; back: NEQ B 0; {after}; SUB B 1; MOV A $B; \
             star: WRITE '*'; SUB A 1; EQ A 0; GOTO star; GOTO back; \
             again: LT B E; HALT; WRITE $B; ADD B 1; GOTO again"
        );
        let subject = subject("nat", &program);
        let is_changed = forms(&subject, "optimise,forget-passed") != forms(&subject, "optimise");
        assert_eq!(is_changed, is_used_up, "{after}");
        check(&subject, &[0, 1, 5]);
    }
}

#[test]
fn a_histogram_is_walked_until_its_index_wraps() {
    let program = "take: READ A show; MOV B $A; ADD B 1; MOV $A B; GOTO take; show: MOV B $A; \
                   again: NEQ B 0; GOTO next; WRITE A; SUB B 1; GOTO again; \
                   next: ADD A 1; EQ A 0; GOTO show";
    let subject = subject("u8", program);
    assert!(forms(&subject, "optimise,cursor")[0].contains("advance"));
    check(&subject, &[0, 1, 40]);
}

#[test]
fn a_print_starts_the_sum_that_uses_its_number_up() {
    for (step, gathers) in [
        ("ADD A A", true),
        ("MUL A 2; ADD A 1", true),
        ("MUL A 3", true),
        ("MUL A 25; ADD A C", true),
        ("ADD A B; ADD B 7", true),
        ("MOV D A; ADD D B; MOV A B; MOV B D", true),
        ("ADD B A; MOV D B; SUB D A; MOV A D", true),
        ("ADD B A; ADD A 1", false),
        ("PRINT B; ADD A A; ADD B 1", false),
    ] {
        let program = format!(
            "MOV A 1; MOV B 1; l: READ C end; PRINT A; WRITE ' '; {step}; GOTO l; end: PRINT B"
        );
        let subject = subject("nat", &program);
        assert_eq!(
            forms(&subject, "lift").iter().any(|it| it.contains("gathered")),
            gathers,
            "{step}"
        );
        check(&subject, &[0, 1, 30]);
    }
}

#[test]
fn the_only_run_shows_whether_a_printed_sum_wraps() {
    for (start, is_decimal) in [(0, true), (60_000, false)] {
        let program = format!(
            "MOV A {start}; MOV B 1; l: PRINT A; WRITE ' '; ADD A B; ADD B 2; ADD C 1; EQ C 101; GOTO l"
        );
        let subject = subject("u16", &program);
        assert_eq!(forms(&subject, "optimise,decimal")[0].contains("row0"), is_decimal);
        check(&subject, &[0]);
    }
}

#[test]
fn naturals_lose_their_calls_and_squares() {
    let program = "l: READ C end; MOV A B; MUL A B; CALL show; ADD B 1; GOTO l; \
                   end: MOV A B; CALL show; HALT; show: PRINT A; WRITE ' '; RET";
    let subject = subject("nat", program);
    assert!(
        forms(&subject, "lift").iter().any(|it| !it.contains("switch") && !it.contains("tally"))
    );
    check(&subject, &[0, 1, 40]);
}

#[test]
fn a_range_test_keeps_the_byte_for_the_arm_that_needs_it() {
    let every_byte = [(1..=u8::MAX).collect::<Vec<_>>()];
    for (low, high) in [(1, 31), (48, 57), (200, 255)] {
        for (inside, outside) in [("WRITE A", ""), ("", "WRITE A"), ("WRITE A", "WRITE A; WRITE A")]
        {
            let program = format!(
                "l: READ A end; GTE A {low}; GOTO out; LTE A {high}; GOTO out; {inside}; GOTO l; \
                 out: {outside}; GOTO l; end:"
            );
            let subject = subject("u8", &program);
            (0..8).for_each(|seed| assert_eq!(subject.check(seed, &every_byte), 1));
        }
    }
}
