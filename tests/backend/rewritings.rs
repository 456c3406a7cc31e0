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

fn is_changed_by(subject: &Subject, pass: &str) -> bool {
    forms(subject, &format!("optimise,{pass}")) != forms(subject, "optimise")
}

#[test]
fn a_zero_ends_the_data_unless_one_may_be_stored_among_it() {
    let walk = "go: MOV A 0; l: NEQ $A 0; GOTO end; WRITE $A; ADD A 1; GOTO l; \
                end: NEQ A E; WRITE '='; LT A E; WRITE '>'";
    for (fill, has_no_zeros) in [
        ("t: READ C; MOV $E C; NEQ C 0; GOTO go; ADD E 1; GOTO t;", true),
        ("t: READ C z; MOV $E C; ADD E 1; GOTO t; z: MOV $E 0;", true),
        ("t: READ C go; MOD C 3; MOV $E C; ADD E 1; GOTO t;", false),
        ("t: READ C z; MOV $E C; ADD E 1; GOTO t; z: MOV $1 0;", false),
        ("t: READ C go; MOV $E C; ADD E 1; LT C '5'; ADD E 1; GOTO t;", false),
        ("MOV $0 7; t: READ C; MOV $E C; NEQ C 0; GOTO go; LT C '5'; ADD E 1; GOTO t;", false),
    ] {
        let subject = subject("nat", &format!("{fill} {walk}"));
        // Where the walk must end at E, the tests of that are decided.
        let is_decided = forms(&subject, "optimise").iter().any(|it| it.contains("\"=>\""));
        assert_eq!(is_decided, has_no_zeros, "{fill}");
        check(&subject, &[0, 1, 2, 3, 9]);
    }
}

#[test]
fn a_loaded_element_tells_nothing_once_its_index_or_memory_has_changed() {
    for between in ["ADD A 1", "MOV $A 9; ADD A 1", "MOV C 0; ADD A 1", "MOV $A 9"] {
        let program = format!(
            "{FILL} MOV C $A; {between}; NEQ C 0; GOTO end; WRITE C; ADD A 1; GOTO go; \
             end: LT A E; WRITE '>'; WRITE $A"
        );
        check(&subject("nat", &program), &[0, 1, 2, 3, 4]);
    }
}

#[test]
fn the_blank_before_the_data_is_a_sentinel() {
    let program = "t: READ C show; ADD E 1; MOV A E; l: MOV B A; SUB B 1; MOV D $B; LT C D; GOTO put; \
                   MOV $A D; MOV A B; GOTO l; put: MOV $A C; GOTO t; \
                   show: NEQ E 0; HALT; WRITE $E; SUB E 1; GOTO show";
    let subject = subject("nat", program);
    assert!(forms(&subject, "lift").iter().any(|it| it.contains("advance")));
    check(&subject, &[0, 1, 2, 9]);
}

#[test]
fn only_a_loop_that_subtracts_its_bound_is_a_division() {
    for (body, is_division) in [
        ("SUB A 7", true),
        ("ADD B 1; SUB A 7", true),
        ("SUB A 6", false),
        ("SUB A 7; ADD B 2", false),
        ("SUB A 7; WRITE A", false),
    ] {
        let program = format!(
            "t: READ A end; l: GTE A 7; GOTO put; {body}; GOTO l; put: WRITE A; WRITE B; GOTO t; end:"
        );
        let subject = subject("u8", &program);
        assert_eq!(is_changed_by(&subject, "divide-loops"), is_division, "{body}");
        check(&subject, &[0, 20]);
    }
}

#[test]
fn a_sum_is_undone_unless_an_operand_has_changed() {
    for (between, is_undone) in [("WRITE A", true), ("WRITE A; READ B", false), ("MUL A 3", false)]
    {
        let subject =
            subject("u8", &format!("READ A; READ B; ADD A B; {between}; SUB A B; WRITE A"));
        assert_eq!(!forms(&subject, "optimise")[0].contains(" - "), is_undone, "{between}");
        check(&subject, &[3, 3]);
    }
}

#[test]
fn a_wide_multiple_is_added_in_place() {
    for (word, factor, is_fused) in [("u16", 10, true), ("u32", 255, true), ("u16", 300, false)] {
        let program = format!("l: READ B end; MUL A {factor}; ADD A B; GOTO l; end: PRINT A");
        let subject = subject(word, &program);
        let flow = &subject.forms(&Passes::Usual)[0];
        assert_eq!(flow.lines().any(|it| it.contains('+') && it.contains('*')), is_fused);
        check(&subject, &[0, 1, 7]);
    }
}

#[test]
fn a_natural_counter_keeps_its_remainder_by_counting() {
    let program =
        "l: READ C end; MOV $A C; ADD A 1; MOV B A; MOD B 3; NEQ B 0; WRITE $0; GOTO l; end:";
    let subject = subject("nat", program);
    assert!(forms(&subject, "lift").iter().any(|it| it.contains("advance")));
    check(&subject, &[0, 2, 3, 10]);
}

#[test]
fn a_number_is_not_copied_for_its_lowest_bit() {
    for (between, is_copied) in [("WRITE '.'", false), ("ADD B B; ADD B A", true)] {
        let program =
            format!("SCAN A; l: MOV B A; DIV A 2; {between}; MOD B 2; WRITE B; EQ A 0; GOTO l");
        let subject = subject("nat", &program);
        assert_eq!(forms(&subject, "lift")[0].contains("bits1"), is_copied, "{between}");
        let inputs = ["0", "5", "1000"].map(Vec::from);
        (0..4).for_each(|seed| assert_eq!(subject.check(seed, &inputs), inputs.len()));
    }
}

#[test]
fn the_only_run_shows_how_many_places_a_number_has() {
    for (step, is_split) in [(1, true), (9, true), (11, false)] {
        let program = format!("l: ADD B {step}; PRINT B; ADD A 1; EQ A 10; GOTO l");
        let subject = subject("u8", &program);
        assert_eq!(is_changed_by(&subject, "split-decimals"), is_split, "{step}");
        check(&subject, &[0]);
    }
}

#[test]
fn a_counter_is_parked_unless_a_walk_needs_its_number() {
    for (bound, in_walk, is_parked) in [
        ("E", "", true),
        ("F", "", true),
        ("F", "MOV $A 7;", true),
        ("E", "WRITE F;", false),
        ("F", "WRITE F;", false),
    ] {
        let program = format!(
            "{FILL} PRINT F; MOV A 0; l: LT A {bound}; GOTO next; WRITE $A; {in_walk} ADD A 1; GOTO l; \
             next: ADD F 1; EQ F 12; GOTO go"
        );
        let subject = subject("nat", &program);
        assert_eq!(forms(&subject, "lift").iter().any(|it| it.contains(", in ")), is_parked);
        check(&subject, &[0, 1, 14]);
    }
}

#[test]
fn regions_are_shared_if_their_variables_pair_off() {
    for (second, is_shared) in [
        ("MUL A B; PRINT A; WRITE B", true),
        ("MUL B A; PRINT B; WRITE A", true),
        ("MUL A A; PRINT A; WRITE A", true),
        ("ADD A B; WRITE A", false),
    ] {
        let program = format!(
            "l: READ C end; NEQ C '5'; GOTO flush; MOV B A; MOV A C; GOTO l; \
             flush: MUL A B; PRINT A; WRITE B; MOV B C; GOTO l; end: {second}"
        );
        let subject = subject("u8", &program);
        assert_eq!(is_changed_by(&subject, "share-regions"), is_shared, "{second}");
        check(&subject, &[0, 3, 40]);
    }
}

#[test]
fn a_buffer_is_cleared_unless_an_old_element_may_be_read() {
    for (shown, is_cleared) in [
        ("WRITE $B", true),
        ("MOV C $B; MOV $B 7; WRITE C; WRITE $0", true),
        ("MOV C B; ADD C 1; WRITE $C", false),
        ("WRITE $B; WRITE $2", false),
    ] {
        let program = format!(
            "line: MOV E 0; take: READ A end; NEQ A '9'; GOTO show; MOV $E A; ADD E 1; GOTO take; \
             show: MOV B 0; l: LT B E; GOTO line; {shown}; ADD B 1; GOTO l; end:"
        );
        let subject = subject("nat", &program);
        assert_eq!(forms(&subject, "lift").len(), 1 + usize::from(is_cleared), "{shown}");
        check(&subject, &[0, 1, 60]);
    }
}

#[test]
fn one_region_stands_for_several_and_for_naturals() {
    let prints =
        subject("u8", "READ A; READ B; READ C; PRINT A; PRINT C; WRITE A; PRINT B; PRINT A");
    assert_eq!(forms(&prints, "optimise,share-regions")[0].matches("write decimal").count(), 1);
    check(&prints, &[0, 3]);

    let scans = subject("nat", "SCAN A; SCAN B; SCAN C; ADD A B; PRINT C; WRITE ' '; PRINT A");
    assert!(forms(&scans, "lift").iter().any(|it| it.matches("= read").count() == 1));
    check(&scans, &[0, 1, 20]);
}

#[test]
fn loops_are_unrolled_unless_an_address_depends_on_the_input() {
    for (read, step, is_unrolled) in [
        ("READ A", "ADD B 2", true),
        ("READ A go", "ADD B 2", true),
        ("READ A", "EQ C '5'; ADD B 1; ADD B 1", true),
        ("READ A", "MOD C 2; ADD B C; ADD B 1", false),
    ] {
        let program = format!(
            "take: {read}; MOV $E A; ADD E 1; EQ E 5; GOTO take; \
             go: MOV C $B; WRITE C; ADD D 1; {step}; GT B 4; GOTO go; WRITE D; WRITE E"
        );
        let subject = subject("u8", &program);
        assert_eq!(is_changed_by(&subject, "specialise-addresses"), is_unrolled, "{step}");
        check(&subject, &[0, 2, 5]);
    }
}

#[test]
fn a_byte_function_becomes_a_table_unless_it_needs_more_than_the_byte() {
    for (word, in_range, is_tabulated) in [
        ("u8", "ADD B 13", true),
        ("u8", "XOR B 32", true),
        ("u16", "SUB B 40", true),
        ("u16", "ADD B 900; PRINT B", false),
        ("u8", "ADD B E", false),
        ("u8", "ADD E 1", false),
        ("u8", "WRITE A", false),
    ] {
        let program = format!(
            "READ E; l: READ A end; MOV B A; NEQ A 9; ADD B 1; GT A 200; GOTO low; SUB B 1; GOTO put; \
             low: GTE A 'a'; GOTO put; LTE A 'z'; GOTO put; {in_range}; \
             put: WRITE B; GOTO l; end: WRITE E"
        );
        let subject = subject(word, &program);
        assert_eq!(is_changed_by(&subject, "tabulate-bytes"), is_tabulated, "{in_range}");
        let every_byte = [(1..=255).collect()];
        (0..12).for_each(|seed| assert_eq!(subject.check(seed, &every_byte), 1));
    }
}

#[test]
fn a_table_has_any_of_three_slopes() {
    for (slope, start) in [(0, "MOV B 7"), (1, "MOV B A"), (-1, "MOV B 9; SUB B A")] {
        let program = format!(
            "l: READ A end; {start}; LT A 2; ADD B 1; LT A 100; ADD B 200; LT A 255; SUB B 5; \
             WRITE B; WRITE A; GOTO l; end:"
        );
        let subject = subject("u8", &program);
        assert!(forms(&subject, "optimise,tabulate-bytes")[0].contains(&format!("slope {slope}")));
        let every_byte = [(1..=255).collect()];
        (0..12).for_each(|seed| assert_eq!(subject.check(seed, &every_byte), 1));
    }
}

#[test]
fn a_text_joins_the_loop_whose_round_would_print_it() {
    for (text, step, is_unpeeled) in [
        ("3 ", "MOV B A", true),
        ("=1 ", "ADD A 2", true),
        ("0 ", "ADD A B", true),
        ("3 ", "ADD A 2", false),
        ("3", "MOV B A", false),
        ("3 ", "MOV B 4", false),
    ] {
        let program = format!(
            "WRITE \"{text}\"; MOV A 3; MOV B 3; \
             l: READ C end; ADD A A; ADD A B; PRINT A; WRITE ' '; {step}; GOTO l; end:"
        );
        assert_eq!(is_changed_by(&subject("u8", &program), "unpeel-loops"), is_unpeeled, "{text}");
        ["u8", "nat"].into_iter().for_each(|word| check(&subject(word, &program), &[0, 1, 9]));
    }
}

#[test]
fn a_write_stays_behind_a_loop_and_behind_other_output() {
    for (between, is_hoisted) in [
        ("LT A '5'; ADD B 1", true),
        ("LT A '5'; WRITE B", false),
        ("LT A '5'; ADD A 1", false),
        ("LT A '5'; HALT", false),
        ("spin: ADD B 2; EQ B A; GOTO spin", false),
    ] {
        let subject = subject("u8", &format!("READ A; READ B; {between}; WRITE A; WRITE B"));
        assert_eq!(is_changed_by(&subject, "hoist-writes"), is_hoisted, "{between}");
    }
}

#[test]
fn a_count_is_a_flag_if_it_is_only_tested_for_zero() {
    for (test, is_flag) in [("EQ B 0", true), ("GT B 0", true), ("GT B 1", false)] {
        let program = format!("l: READ A end; LT A '5'; ADD B 1; GOTO l; end: {test}; WRITE '!'");
        let subject = subject("nat", &program);
        let has_count = |form: &String| form.contains("row0") || form.contains("advance");
        assert_eq!(!forms(&subject, "lift").iter().any(has_count), is_flag, "{test}");
        check(&subject, &[0, 1, 2, 9]);
    }
}

#[test]
fn the_only_run_shows_whether_an_index_wraps() {
    for (rounds, wraps) in [(30, false), (250, true)] {
        let program = format!(
            "MOV E 20; MOV D {rounds}; l: MOV B $E; ADD B D; MOV $E B; ADD E 1; SUB D 1; EQ D 0; \
             GOTO l; MOV A 20; show: WRITE $A; ADD A 1; EQ A E; GOTO show"
        );
        let subject = subject("u8", &program);
        assert_eq!(forms(&subject, "optimise,cursor")[0].contains("255 b"), wraps, "{rounds}");
        check(&subject, &[0]);
    }
}
