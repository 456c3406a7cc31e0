//! Programs that fill an array and walk over it. E is its length, A and F are indices, B is a
//! neighbouring address, and C and D are values.

use super::Writer;

pub fn program(out: &mut Writer) {
    fill(out);
    for _ in 0..out.rng.within(0..=2) {
        walk(out, "A", "E", true);
    }
    out.write("MOV A 0");
    out.while_("NEQ A E", |out, _| {
        miss(out, "A");
        out.write("WRITE $A; ADD A 1");
    });
}

fn fill(out: &mut Writer) {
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
        let length = out.rng.within(1..=9);
        return out
            .while_(format!("NEQ E {length}"), |out, _| out.write("READ C; MOV $E C; ADD E 1"));
    }
    let has_lines = out.rng.percent(15);
    out.forever(|out, end| {
        out.write(format_args!("READ C {end}"));
        if has_lines {
            out.when("EQ C '\\n'", |out| {
                walk(out, "A", "E", false);
                out.write("MOV E 0; MOV C '>'");
            });
        }
        out.write(store);
    });
}

/// A loop that takes the index over the addresses below a bound.
fn walk(out: &mut Writer, index: &str, bound: &str, may_nest: bool) {
    let below = out.rng.pick(&["NEQ", "LT"]);
    match out.rng.below(if may_nest { 8 } else { 4 }) {
        0 | 1 => {
            out.write(format_args!("MOV {index} 0"));
            out.while_(format!("{below} {index} {bound}"), |out, end| {
                visit(out, index, end);
                let step = if below == "LT" { out.rng.weighted(&[(4, 1), (1, 2)]) } else { 1 };
                out.write(format_args!("ADD {index} {step}"));
            });
        }
        2 => {
            out.write(format_args!("MOV {index} {bound}"));
            let above = out.rng.pick(&["NEQ", "GT"]);
            out.while_(format!("{above} {index} 0"), |out, end| {
                out.write(format_args!("SUB {index} 1"));
                visit(out, index, end);
            });
        }
        3 => {
            out.write(format_args!("MOV {index} 0"));
            out.while_(format!("NEQ ${index} 0"), |out, _| {
                out.write(format_args!("WRITE ${index}; ADD {index} 1"));
            });
        }
        4 => {
            out.write("MOV A 0; MOV F E");
            out.while_("LT A F", |out, _| {
                out.write("SUB F 1; MOV C $A; MOV D $F; MOV $F C; MOV $A D; ADD A 1");
            });
        }
        5 => {
            out.write("MOV F E");
            out.while_("NEQ F 0", |out, _| {
                out.write("SUB F 1");
                walk(out, "A", "F", false);
            });
        }
        6 => {
            out.write("MOV F 0");
            out.while_(format!("{below} F E"), |out, _| {
                walk(out, "A", "F", false);
                out.write("WRITE $F; ADD F 1");
            });
        }
        _ => {
            // Keeps some elements, with one index to read and one to write.
            out.write("MOV A 0; MOV F 0");
            out.while_(format!("{below} A E"), |out, _| {
                out.write("MOV C $A; ADD A 1");
                out.when("GT C '1'", |out| out.write("MOV $F C; ADD F 1"));
            });
            out.write("MOV E F");
        }
    }
}

fn visit(out: &mut Writer, index: &str, end: &str) {
    miss(out, index);
    match out.rng.below(7) {
        0 => out.write(format_args!("WRITE ${index}")),
        1 => out.write(format_args!("MOV C ${index}; MOD C 7; ADD C 1; MOV ${index} C")),
        2 => out.write(format_args!("MOV C ${index}; MOV ${index} D; MOV D C")),
        3 => out.write(format_args!("NEQ ${index} '5'; GOTO {end}; WRITE ${index}")),
        4 => out.when(format!("NEQ {index} 0"), |out| {
            out.write(format_args!("MOV B {index}; SUB B 1; EQ $B ${index}; WRITE $B"));
        }),
        _ => {
            out.write(format_args!("MOV B {index}; ADD B 1; MOV C ${index}; MOV D $B"));
            out.when("GT C D", |out| out.write(format_args!("MOV ${index} D; MOV $B C")));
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
