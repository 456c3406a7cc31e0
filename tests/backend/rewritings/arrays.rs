//! Those for arrays and their cursors.

use super::{check, forms, is_changed_by, subject};

const FILL: &str = "take: READ A go; MOV $E A; ADD E 1; GOTO take; go:";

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

#[test]
fn a_popped_element_is_cleared_unless_it_may_be_read_again() {
    for (pop, is_cleared) in [
        ("SUB E 1", true),
        ("SUB E 1; WRITE $E", true),
        ("MOV C E; SUB C 1; EQ $C A; MOV E C", true),
        ("SUB E 1; EQ A '1'; WRITE $E", false),
        ("SUB E 1; EQ A '1'; ADD E 1", false),
    ] {
        let program = format!(
            "take: READ A show; GT A '3'; GOTO pop; MOV $E A; ADD E 1; GOTO take; \
             pop: NEQ E 0; GOTO take; {pop}; GOTO take; \
             show: LT B E; HALT; WRITE $B; ADD B 1; GOTO show"
        );
        let subject = subject("nat", &program);
        assert_eq!(forms(&subject, "lift").len(), 1 + usize::from(is_cleared), "{pop}");
        check(&subject, &[0, 1, 5, 60]);
    }
}

#[test]
fn a_loaded_element_tells_nothing_once_it_is_cleared() {
    for forget in ["", "MOV E 0;"] {
        let program = format!(
            "take: READ A end; LT A '7'; GOTO pop; MOV $E A; ADD E 1; GOTO take; \
             pop: NEQ E 0; GOTO take; SUB E 1; MOV C $E; {forget} \
             star: WRITE '*'; SUB C 1; EQ C 0; GOTO star; GOTO take; \
             end: NEQ E 0; HALT; SUB E 1; WRITE $E; GOTO end"
        );
        let subject = subject("nat", &program);
        assert!(forms(&subject, "lift").len() > 1, "{forget}");
        check(&subject, &[0, 1, 60]);
    }
}
