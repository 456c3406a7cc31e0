//! Programs whose counters grow with the input, and are tested, printed, multiplied by and used as
//! addresses. A and B are the counters, C is a large number, D is a temporary, E a byte of
//! input and F a count that is only tested at the end.

use super::{COMPARISONS, Writer};

/// Round the longest step, and the farthest mark that a test looks at.
const STEPS: [u32; 7] = [1, 1, 1, 2, 6, 7, 12];
const BOUNDS: [u32; 7] = [0, 0, 1, 2, 10, 11, 30];

pub fn program(out: &mut Writer) {
    let has_memory = out.rng.percent(60);
    out.write("MOV C 1");
    out.forever(|out, end| {
        out.write(format_args!("READ E {end}; ADD A 1; LT E '3'; ADD F 1"));
        if out.take_near_miss() {
            out.when("LT A 40", |out| out.write("ADD A A; ADD B A"));
        }
        (0..out.rng.within(2..=5)).for_each(|_| statement(out, has_memory));
    });
    let (relation, bound) = (out.rng.pick(&["EQ", "GT"]), out.rng.pick(&BOUNDS));
    out.write(format_args!("{relation} F {bound}; WRITE '?'; LT A B; WRITE '<'; PRINT C"));
    if has_memory {
        out.while_("NEQ A 0", |out, _| out.write("SUB A 1; WRITE $A"));
    }
}

fn statement(out: &mut Writer, has_memory: bool) {
    let (x, y) = out.rng.pick(&[("A", "B"), ("B", "A")]);
    let (step, bound) = (out.rng.pick(&STEPS), out.rng.pick(&BOUNDS).to_string());
    let other = out.rng.pick(&[&bound[..], &bound, y, y, "E"]);
    let relation = out.rng.pick(COMPARISONS);
    match out.rng.below(if has_memory { 14 } else { 10 }) {
        0 | 1 => out.write(format_args!("LT E '5'; ADD {x} {step}")),
        2 => out.write(format_args!("LT {x} {step}; SUB {x} {step}")),
        3 => out.write(format_args!("NEQ E '9'; MOV {x} {other}")),
        4 | 5 => out.write(format_args!("{relation} {x} {other}; WRITE '!'")),
        6 => out.write(format_args!("MOV D {x}; ADD D 1; MUL C D")),
        7 => out.write(format_args!("PRINT {x}; WRITE ' '")),
        8 => {
            let inside =
                out.rng.pick(&["WRITE '*'", "ADD C C", "LT A 3; WRITE '*'", "LT D 5; ADD B 1"]);
            out.write(format_args!("MOV D {x}"));
            out.while_("NEQ D 0", |out, _| out.write(format_args!("SUB D 1; {inside}")));
        }
        11 => out.write(format_args!("MOV ${x} E")),
        9 => out.write(format_args!("MOV D {x}; MOD D {}; WRITE D", step + 2)),
        12 => out.write(format_args!("MOV ${x} {bound}; WRITE ${y}")),
        10 => out.write(format_args!("MOV D E; MOD D 4; MOV $D E; WRITE ${x}; WRITE $2")),
        _ => out.write(format_args!("MOV D {x}; DIV D 2; WRITE $D")),
    }
}
