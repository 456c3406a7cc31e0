//! Programs whose numbers grow, and are halved and tested but never printed. A and B are the
//! numbers, C is a count of which only a remainder matters, D is a temporary and E a byte of input.

use super::{COMPARISONS, Writer};

/// Powers of two, their neighbours, and the edges of the idioms.
const CONSTANTS: [u32; 12] = [0, 1, 1, 2, 3, 4, 10, 25, 64, 246, 247, 1024];
const FACTORS: [u32; 4] = [2, 3, 10, 25];

pub fn program(out: &mut Writer) {
    let start = out.rng.pick(&CONSTANTS);
    out.write(format_args!("MOV A {start}"));
    out.forever(|out, end| {
        out.write(format_args!("READ E {end}; ADD A E"));
        (0..out.rng.within(3..=6)).for_each(|_| statement(out));
        let (factor, constant) = (out.rng.pick(&FACTORS), out.rng.pick(&CONSTANTS));
        out.write(format_args!("MUL C {factor}; ADD C E; ADD C {constant}"));
        if out.rng.percent(30) {
            out.write(format_args!("SUB C {}", constant / 2));
        }
    });
    if out.take_near_miss() {
        let miss = out.rng.pick(&["PRINT A", "DIV A 3", "GT A 0; ADD A 1; SUB A 1", "PRINT C"]);
        out.write(miss);
    }
    for number in ["A", "B"] {
        out.while_(format!("NEQ {number} 0"), |out, _| {
            out.write(format_args!("MOV D {number}; MOD D 2; WRITE D; ADD C D; DIV {number} 2"));
        });
    }
    let modulus = out.rng.pick(&[2, 3, 7, 16, 100, 128]);
    out.write(format_args!("MOD C {modulus}; WRITE C"));
}

fn statement(out: &mut Writer) {
    let (x, y) = out.rng.pick(&[("A", "B"), ("B", "A")]);
    let (constant, factor) = (out.rng.pick(&CONSTANTS).to_string(), out.rng.pick(&FACTORS));
    let any = out.rng.pick(&[&constant[..], &constant, "E", y]);
    let relation = out.rng.pick(COMPARISONS);
    match out.rng.below(12) {
        0 => out.write(format_args!("ADD {x} {any}")),
        1 => out.write(format_args!("MUL {x} {factor}; ADD {x} {any}")),
        2 => out.write(format_args!("DIV {x} 2")),
        3 => out.write(format_args!("MOV {x} {y}; DIV {x} 2")),
        4 => out.write(format_args!("MOV D {x}; MOD D 2; EQ D 0; DIV {x} 2")),
        5 | 6 => out.when(format!("{relation} {x} {any}"), |out| {
            let start = out.rng.pick(&["0", "1", "5", y]);
            out.write(format_args!("WRITE '!'; MOV {x} {start}"));
        }),
        7 => out.write(format_args!("MOV D {x}; ADD D {y}; MOV {x} {y}; MOV {y} D")),
        // The number often becomes short, so that the next statement meets few digits or none.
        8 => out.while_(format!("GTE {x} {}", factor / 2), |out, _| {
            out.write(format_args!("DIV {x} 2"))
        }),
        9 => out.write(format_args!("WRITE {x}")),
        10 => {
            let between = out.rng.pick(&["ADD C 1", "ADD C 1", "ADD D 1", "WRITE E"]);
            out.write(format_args!("MOV D {x}; DIV {x} 2; {between}; MOV E D; MOD E 2; WRITE E"));
        }
        _ => out.write(format_args!("SCAN {x}")),
    }
}
