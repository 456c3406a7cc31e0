//! Programs that fill an array and walk over it. E is its length, A and F are indices, B is a
//! neighbouring address, and C and D are values.

use super::Writer;

pub fn program(out: &mut Writer) {
    if out.rng.percent(10) {
        return counted_stack(out);
    }
    if out.rng.percent(8) {
        return histogram(out);
    }
    let first = out.rng.weighted(&[(6, 0), (1, 1), (1, 20)]);
    fill(out, first);
    if out.rng.percent(10) {
        // At the last element, the zero is not on fresh memory.
        let end = out.rng.pick(&["MOV $E 0", "MOV $E 0", "MOV A E; EQ A 0; SUB A 1; MOV $A 0"]);
        out.write(end);
    }
    let has_rounds = out.rng.percent(25);
    for _ in 0..out.rng.within(0..=2).saturating_sub(has_rounds.into()) {
        walk(out, "A", first, "E", true);
    }
    if has_rounds {
        rounds(out, first);
    }
    out.write(format_args!("MOV A {first}"));
    out.while_("NEQ A E", |out, _| {
        miss(out, "A");
        out.write("WRITE $A; ADD A 1");
    });
}

/// A counted loop round a walk. Its counter F is a number between the walks, and may be their bound.
fn rounds(out: &mut Writer, first: u32) {
    let (bound, last) = (out.rng.pick(&["E", "F"]), first + out.rng.within(2..=5));
    let number = |out: &mut Writer| match out.rng.below(5) {
        0 => out.write("WRITE F"),
        1 => out.write("PRINT F"),
        2 => out.write("MOV $F F"),
        3 => {
            out.write(format_args!("MOV A {last}; SUB A F"));
            out.while_("NEQ A 0", |out, _| out.write("WRITE '-'; SUB A 1"));
        }
        _ => {}
    };
    let (start, step, goes_on) = match out.rng.below(3) {
        0 => (last, "SUB F 1", format!("NEQ F {first}")),
        1 => (first, "ADD F 1", format!("NEQ F {last}")),
        _ => (first, "ADD F 2", format!("LT F {}", last - 1)),
    };
    out.write(format_args!("MOV F {start}"));
    out.while_(goes_on, |out, _| {
        number(out);
        walk(out, "A", first, bound, false);
        number(out);
        out.write(step);
    });
}

/// Reverses words, with E as the depth of the stack.
fn counted_stack(out: &mut Writer) {
    let last = out.rng.pick(&["' '", "'5'"]);
    out.forever(|out, end| {
        out.write(format_args!("READ C {end}; PUSH C; ADD E 1"));
        out.when(format!("LTE C {last}"), |out| {
            let kept = out.rng.below(2);
            out.while_(format!("GT E {kept}"), |out, _| out.write("POP D; WRITE D; SUB E 1"));
        });
    });
    miss(out, "E");
    out.while_("NEQ E 0", |out, _| out.write("SUB E 1; POP D; WRITE D"));
}

/// Counts each byte, and goes through the counts once or twice, up to where a byte wraps.
fn histogram(out: &mut Writer) {
    let count = if out.natural { "MOD D 200; MOV $C D" } else { "MOV $C D" };
    out.forever(|out, end| out.write(format_args!("READ C {end}; MOV D $C; ADD D 1; {count}")));
    for _ in 0..out.rng.within(1..=2) {
        let last = out.rng.pick(&[60, if out.natural { 256 } else { 255 }]);
        out.write("MOV A 0");
        out.forever(|out, end| {
            miss(out, "A");
            out.write("MOV D $A");
            out.while_("NEQ D 0", |out, _| out.write("WRITE A; SUB D 1"));
            match last {
                255 => out.write(format_args!("ADD A 1; AND A 255; NEQ A 0; GOTO {end}")),
                _ => out.write(format_args!("ADD A 1; NEQ A {last}; GOTO {end}")),
            }
        });
    }
}

/// An inner loop keeps going back to the element at F, or to the least so far at B. In some
/// programs it also reaches that element by its own index, or changes it.
fn select_least(out: &mut Writer, first: u32) {
    let (skipped, exchanges) = (out.rng.weighted(&[(4, 1), (1, 0)]), out.rng.percent(50));
    let also = out.rng.weighted(&[(4, "WRITE C"), (1, "ADD C 1; MOD C 100; MOV $A C")]);
    out.write(format_args!("MOV F {first}"));
    out.while_("LT F E", |out, _| {
        out.write(format_args!("MOV B F; MOV A F; ADD A {skipped}"));
        out.while_("LT A E", |out, _| {
            out.write(format_args!("MOV C $A; {also}; MOV D $B"));
            let if_less = if exchanges { "MOV $A D; MOV $B C" } else { "MOV B A" };
            out.when("LT C D", |out| out.write(if_less));
            out.write("ADD A 1");
        });
        out.write("WRITE $B; ADD F 1");
    });
}

fn fill(out: &mut Writer, first: u32) {
    out.write(format_args!("MOV E {first}"));
    let store = out.rng.weighted(&[
        (6, "MOV $E C; ADD E 1"),
        (1, "MOD C 2; MOV $E C; ADD E 1"),
        (1, "MOD C 10; MOV $E C; ADD E 1"),
        (1, "MUL C 3; MOV $E C; ADD E 1"),
        (1, "ADD E 1; MOV $E C"),
        (1, "MOV $E C; ADD E 1; MOV $E 7; ADD E 1"),
        (1, "MOV $E C; EQ C 'a'; ADD E 1"),
    ]);
    if out.rng.percent(25) {
        let end = first + out.rng.within(1..=9);
        return out.while_(format!("NEQ E {end}"), |out, _| out.write("READ C; MOV $E C; ADD E 1"));
    }
    if out.rng.percent(12) {
        return fill_without_input(out);
    }
    if out.rng.percent(15) {
        return insert_in_order(out, first);
    }
    if out.rng.percent(20) {
        return fill_with_terminator(out);
    }
    let (has_lines, has_pops) = (out.rng.percent(30), out.rng.percent(25));
    out.forever(|out, end| {
        out.write(format_args!("READ C {end}"));
        if has_pops {
            out.when("LT C '3'", |out| pop(out, first));
        }
        if has_lines {
            out.when("EQ C '\\n'", |out| {
                walk(out, "A", first, "E", false);
                out.write(format_args!("MOV E {first}; MOV C '>'"));
            });
        }
        out.write(store);
    });
}

/// Takes back the last element, if there is one. Some programs go on, or read it again later.
fn pop(out: &mut Writer, first: u32) {
    let pop = out.rng.weighted(&[
        (3, "SUB E 1; WRITE $E"),
        (2, "MOV B E; SUB B 1; EQ $B C; MOV E B"),
        (2, "SUB E 1; MOV B $E; EQ C '1'; WRITE B"),
        (1, "SUB E 1; EQ C '1'; WRITE $E"),
        (1, "SUB E 1; EQ C '1'; ADD E 1"),
    ]);
    let again = out.rng.percent(30);
    out.while_(format!("NEQ E {first}"), |out, end| {
        out.write(pop);
        out.write(format_args!("ADD C 1; {} C '2'; GOTO {end}", if again { "LT" } else { "EQ" }));
    });
}

/// Only running this shows how far the index goes, or that it wraps round a byte.
fn fill_without_input(out: &mut Writer) {
    let rounds = out.rng.pick(&[3, 9, 250]);
    out.write(format_args!("MOV D {rounds}"));
    out.while_("NEQ D 0", |out, _| out.write("MOV $E D; ADD E 1; SUB D 1"));
}

/// Stores each byte before it is tested, so that the last one ends the data. In some programs that
/// is no zero, or is stored over another.
fn fill_with_terminator(out: &mut Writer) {
    let (before, after) =
        out.rng.pick(&[("", "ADD E 1"), ("ADD E 1; ", "MOV D C"), ("", "EQ C 'a'; ADD E 1")]);
    let is_last = out.rng.weighted(&[(4, "NEQ C 0"), (1, "GT C 10")]);
    out.forever(|out, end| {
        out.write(format_args!("READ C; MOV $E C; {before}{is_last}; GOTO {end}; {after}"));
    });
}

/// Moves elements up to make a hole for each new one. Some programs read the hole, or leave it.
fn insert_in_order(out: &mut Writer, first: u32) {
    let relation = out.rng.pick(&["GT", "LT", "NEQ"]);
    let in_loop = out.rng.weighted(&[(6, "MOV $A D"), (1, "WRITE $A; MOV $A D"), (1, "MOV $A C")]);
    let at_end = out.rng.weighted(&[(6, "MOV $A C"), (1, "EQ C '5'; MOV $A C"), (1, "MOV $A 7")]);
    // The zero before the first element can end the search.
    let has_sentinel = first > 0 && relation == "GT" && out.rng.percent(70);
    let goes_on = if has_sentinel { "EQ A A".into() } else { format!("NEQ A {first}") };
    out.forever(|out, end| {
        out.write(format_args!("READ C {end}; MOV A E"));
        out.while_(&goes_on, |out, placed| {
            out.write(format_args!("MOV B A; SUB B 1; MOV D $B; {relation} D C; GOTO {placed}"));
            out.write(format_args!("{in_loop}; MOV A B"));
        });
        out.write(format_args!("{at_end}; ADD E 1"));
    });
}

/// A loop that takes the index over the addresses from `first` to below a bound.
fn walk(out: &mut Writer, index: &str, first: u32, bound: &str, may_nest: bool) {
    let below = out.rng.pick(&["NEQ", "LT"]);
    match out.rng.below(if may_nest { 12 } else { 4 }) {
        0 | 1 => {
            let start = first + u32::from(below == "LT" && out.rng.percent(25));
            out.write(format_args!("MOV {index} {start}"));
            out.while_(format!("{below} {index} {bound}"), |out, end| {
                visit(out, index, first, end);
                let step = if below == "LT" { out.rng.weighted(&[(4, 1), (1, 2)]) } else { 1 };
                out.write(format_args!("ADD {index} {step}"));
            });
        }
        2 => {
            out.write(format_args!("MOV {index} {bound}"));
            let above = out.rng.pick(&["NEQ", "GT"]);
            out.while_(format!("{above} {index} {first}"), |out, end| {
                out.write(format_args!("SUB {index} 1"));
                visit(out, index, first, end);
            });
        }
        3 => {
            out.write(format_args!("MOV {index} {first}"));
            out.while_(format!("NEQ ${index} 0"), |out, end| {
                visit(out, index, first, end);
                out.write(format_args!("ADD {index} 1"));
            });
            out.write(format_args!("{below} {index} {bound}; WRITE '='"));
        }
        4 => {
            out.write(format_args!("MOV A {first}; MOV F E"));
            out.while_("LT A F", |out, _| {
                out.write("SUB F 1; MOV C $A; MOV D $F; MOV $F C; MOV $A D; ADD A 1");
            });
        }
        5 => {
            let kept = out.rng.below(3);
            out.write("MOV F E");
            out.while_(format!("GT F {}", first + kept), |out, _| {
                out.write("SUB F 1");
                walk(out, "A", first, "F", false);
            });
        }
        6 => {
            out.write(format_args!("MOV F {first}"));
            out.while_(format!("{below} F E"), |out, _| {
                walk(out, "A", first, "F", false);
                out.write("WRITE $F; ADD F 1");
            });
        }
        7 => {
            // Goes backwards by a difference, or counts one down.
            let (start, uses) = (out.rng.below(2), out.rng.below(3));
            out.write(format_args!("MOV F {start}"));
            out.while_("LT F E", |out, _| {
                out.write("MOV A E; SUB A F");
                match uses {
                    0 => out.write("SUB A 1; WRITE $A"),
                    1 => out.while_("NEQ A 0", |out, _| out.write("WRITE '-'; SUB A 1")),
                    _ => out.while_("GT A 2", |out, _| out.write("WRITE $F; SUB A 2")),
                }
                out.write("ADD F 1");
            });
        }
        8 => {
            out.write("MOV F 0");
            out.while_(format!("{below} F E"), |out, _| {
                out.write(format_args!("MOV A {first}"));
                out.forever(|out, end| {
                    out.write(format_args!("MOV B E; SUB B F; SUB B 1; LT A B; GOTO {end}"));
                    visit(out, "A", first, end);
                    out.write("ADD A 1");
                });
                out.write("ADD F 1");
            });
        }
        9 | 10 => select_least(out, first),
        _ => {
            // Keeps some elements, with one index to read and one to write.
            out.write(format_args!("MOV A {first}; MOV F {first}"));
            out.while_(format!("{below} A E"), |out, _| {
                out.write("MOV C $A; ADD A 1");
                out.when("GT C '1'", |out| out.write("MOV $F C; ADD F 1"));
            });
            out.write("MOV E F");
        }
    }
}

fn visit(out: &mut Writer, index: &str, first: u32, end: &str) {
    miss(out, index);
    match out.rng.below(7) {
        0 => out.write(format_args!("WRITE ${index}")),
        1 => out.write(format_args!("MOV C ${index}; MOD C 7; ADD C 1; MOV ${index} C")),
        2 => out.write(format_args!("MOV C ${index}; MOV ${index} D; MOV D C")),
        3 => out.write(format_args!("NEQ ${index} '5'; GOTO {end}; WRITE ${index}")),
        4 => out.when(format!("NEQ {index} {first}"), |out| {
            out.write(format_args!("MOV B {index}; SUB B 1; EQ $B ${index}; WRITE $B"));
        }),
        _ => {
            out.write(format_args!("MOV B {index}; ADD B 1; MOV C ${index}; MOV D $B"));
            let also = out.rng.pick(&["", "; WRITE '!'"]);
            out.when("GT C D", |out| out.write(format_args!("MOV ${index} D; MOV $B C{also}")));
        }
    }
}

/// Uses an index as a number, or a number as an index.
fn miss(out: &mut Writer, index: &str) {
    if out.take_near_miss() {
        match out.rng.below(4) {
            0 => out.write(format_args!("WRITE {index}")),
            1 => out.write(format_args!("MOV ${index} {index}")),
            2 => out.write(format_args!("MOV B ${index}; MOD B 5; WRITE $B")),
            _ => out.write(format_args!("MOV B {index}; ADD B B; WRITE $B")),
        }
    }
}
