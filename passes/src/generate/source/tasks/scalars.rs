//! Programs that loop over a counter or the input, with texts, remainders and chains of tests:
//! what strength reduction, resident characters and the reshaping of loops look for.
//!
//! A is the counter, B the byte read last, C and D are temporaries, E is a sum and F counts the
//! rounds of an inner loop.

use super::Writer;
use super::byte_maps::byte_map;
use crate::generate::Rng;

const TEXTS: [&str; 9] = ["!", " ", "\\n", "Fizz", "Buzz", ", ", "on the wall", "\\xff\\0", "aab"];
/// Neighbours, so that tests merge into short ranges, and the edges of a byte.
const BYTES: [u32; 10] = [0, 1, 9, 10, 11, 32, 48, 49, 97, 254];
/// The least and the greatest with one, two and three decimal places.
const BOUNDS: [u32; 7] = [2, 3, 9, 10, 99, 100, 254];

pub fn program(out: &mut Writer) {
    for _ in 0..out.rng.within(1..=2) {
        if out.rng.percent(30) {
            text(out);
        }
        match out.rng.below(9) {
            8 => peeled_loop(out),
            7 => primed_loop(out),
            6 => flushes(out),
            0 | 1 => counted_loop(out),
            2 | 3 => out.forever(|out, end| {
                out.write(format_args!("READ B {end}"));
                body(out, end);
            }),
            4 => first_matches(out),
            _ => groups_of_input(out),
        }
    }
    if out.rng.percent(50) {
        out.write("PRINT E");
    }
}

fn counted_loop(out: &mut Writer) {
    let (low, high) = (out.rng.below(2), out.rng.pick(&BOUNDS));
    let (start, stop, step) =
        if out.rng.percent(65) { (low, high, "ADD A 1") } else { (high, low, "SUB A 1") };
    match out.take_near_miss().then(|| out.rng.percent(70)) {
        None => out.write(format_args!("MOV A {start}")),
        // In a word of one byte the counter wraps, and its remainders jump.
        Some(true) => out.write(format_args!("MOV A {}", if start < stop { 255 } else { 0 })),
        // It is no counter if it starts from the input.
        Some(false) => out.write("READ A; MOD A 2"),
    }
    let (steps_first, ends_in_text) = (out.rng.percent(50), out.rng.percent(30));
    out.forever(|out, end| {
        if steps_first {
            out.write(step);
        }
        body(out, end);
        if !steps_first {
            out.write(step);
        }
        out.write(format_args!("NEQ A {stop}; GOTO {end}"));
        if ends_in_text {
            text(out);
        }
    });
}

/// Reads before the loop, and again at its end.
fn primed_loop(out: &mut Writer) {
    let end = out.new_label();
    out.write(format_args!("READ B {end}"));
    out.forever(|out, _| {
        body(out, &end);
        out.write(format_args!("READ B {end}"));
    });
    out.place(&end);
}

/// The text before the loop may be what the end of a round prints, or nearly.
fn peeled_loop(out: &mut Writer) {
    let (before, start) = (out.rng.pick(&["1 ", "1 ", "11 ", "0 1 ", "2 "]), out.rng.below(3));
    let step =
        out.rng.pick(&["ADD A 1", "ADD A E", "MOV C A; ADD C E; MOV E A; MOV A C", "MOV E A"]);
    out.write(format_args!("WRITE \"{before}\"; MOV A {}; MOV E {}", start + 1, start % 2));
    out.forever(|out, end| {
        out.write(format_args!("READ B {end}; ADD A A; PRINT A; WRITE ' '; {step}"));
    });
}

/// Reads until it has counted some bytes of one kind.
fn first_matches(out: &mut Writer) {
    let (count, byte) = (out.rng.below(4), out.rng.pick(&BYTES));
    out.write(format_args!("MOV A {count}"));
    out.forever(|out, end| {
        out.write(format_args!("READ B {end}"));
        body(out, end);
        out.when(format!("LTE B {byte}"), |out| {
            out.write(format_args!("SUB A 1; NEQ A 0; GOTO {end}"))
        });
    });
}

/// The same code runs at some bytes of the input, and again at its end. That time, two of its
/// registers may have changed places, or one may stand for both.
fn flushes(out: &mut Writer) {
    let (seed, byte) = (out.rng.seed(), out.rng.pick(&BYTES));
    let flush = |out: &mut Writer, [b, e]: [&str; 2]| {
        let done = out.new_label();
        let (rng, labels, natural) = (&mut Rng::new(seed), out.labels, out.natural);
        let mut same = Writer { rng, text: String::new(), labels, near_miss: false, natural };
        body(&mut same, &done);
        out.labels = same.labels;
        for line in same.text.lines() {
            let words = line.split(' ').map(|it| match it {
                "B" => b,
                "E" => e,
                _ => it,
            });
            out.text += &(words.collect::<Vec<_>>().join(" ") + "\n");
        }
        out.place(&done);
    };
    out.forever(|out, end| {
        out.write(format_args!("READ D {end}; MOV A D"));
        out.when(format!("LTE A {byte}"), |out| flush(out, ["B", "E"]));
        out.write("MOV B A; ADD E 3");
    });
    let registers = out.rng.pick(&[["B", "E"], ["B", "E"], ["E", "B"], ["E", "E"]]);
    flush(out, registers);
    if out.rng.percent(30) {
        out.write("ADD B 1");
        flush(out, ["B", "E"]);
    }
}

/// Two nested loops, both left at the end of input.
fn groups_of_input(out: &mut Writer) {
    let size = out.rng.within(1..=4);
    out.forever(|out, end| {
        out.write(format_args!("MOV A {size}"));
        if out.rng.percent(30) {
            out.while_("NEQ A 0", |out, _| {
                out.write(format_args!("READ B {end}; ADD E B; SUB A 1"))
            });
            return out.write("WRITE E");
        }
        out.forever(|out, full| {
            out.write(format_args!("READ B {end}"));
            body(out, end);
            out.write(format_args!("SUB A 1; NEQ A 0; GOTO {full}"));
        });
        out.write("WRITE E; MOV E 0");
    });
}

fn body(out: &mut Writer, end: &str) {
    (0..out.rng.within(1..=3)).for_each(|_| statement(out, end));
}

fn text(out: &mut Writer) {
    let text = out.rng.pick(&TEXTS);
    out.write(format_args!("WRITE \"{text}\""));
}

fn statement(out: &mut Writer, end: &str) {
    let [divisor, other] = [(); 2].map(|()| out.rng.pick(&[2, 3, 4, 5, 10, 20]));
    let (byte, bound) = (out.rng.pick(&BYTES), out.rng.pick(&BOUNDS));
    let (subject, relation) = (out.rng.pick(&["A", "B", "E"]), out.rng.pick(&["EQ", "NEQ"]));
    match out.rng.below(28) {
        0 => text(out),
        1 => out.when(format!("{relation} {subject} {byte}"), text),
        2 => {
            out.write(format_args!("MOV C A; MOD C {divisor}"));
            out.when("EQ C 0", text);
            out.write(format_args!("MOV D A; MOD D {other}"));
            out.when("EQ D 0", text);
            out.write("MUL C D");
            out.when("NEQ C 0", |out| out.write("PRINT A"));
        }
        3 => out.write(format_args!("MOV C A; DIV C {divisor}; WRITE C")),
        4 => out.when(format!("{relation} B {byte}"), |out| {
            out.write(format_args!("MOV C A; MOD C {divisor}; ADD C '0'; WRITE C"))
        }),
        5 => {
            let factor = out.rng.pick(&["A", "A", "7"]);
            out.write(format_args!("MOV C A; MUL C {factor}; PRINT C"));
        }
        6 => out.write(format_args!("PRINT {subject}")),
        7 => out.write(format_args!("MOV C {subject}; MOD C {bound}; ADD C {}; PRINT C", byte % 2)),
        8 => out.write(format_args!("MUL E {divisor}; ADD E B; SUB E '0'")),
        9 => chain_of_tests(out),
        10 => out.write(format_args!("{relation} {subject} {byte}; GOTO {end}")),
        11 => {
            let (otherwise, join) = (out.new_label(), out.new_label());
            out.write(format_args!("{relation} B {byte}; GOTO {otherwise}; ADD E 1; GOTO {join}"));
            out.place(&otherwise);
            out.write("WRITE E");
            out.place(&join);
        }
        12 => {
            // 300 rounds need two bytes, and are 44 where the word has only one.
            let rounds = out.rng.pick(&[
                "MOV F 3",
                "MOV F 150; ADD F F",
                "MOV F B; MOD F 4; ADD F 1",
                "MOV F A; ADD F 1",
            ]);
            let again = out.new_label();
            out.write(rounds);
            out.place(&again);
            out.write(format_args!("WRITE '*'; SUB F 1; EQ F 0; GOTO {again}"));
        }
        13 => {
            out.when(format!("NEQ {subject} 0"), |out| out.write(format_args!("WRITE {subject}")))
        }
        14 => out.write(format_args!("ADD E 1; MOD E {divisor}; WRITE E")),
        15 if !out.natural => {
            // A remainder by 3 or more does not fit under the shifted bits.
            let merge = out.rng.pick(&["OR", "XOR"]);
            out.write(format_args!("MOV C {subject}; MOD C {divisor}; SHL E 1; {merge} E C"));
        }
        16 if !out.natural => {
            let op = out.rng.pick(&["AND", "OR", "XOR"]);
            let mask = out.rng.pick(&[1, 5, 12, 32, 128, 223, 240]);
            out.write(format_args!("MOV C {subject}; {op} C {mask}; WRITE C"));
        }
        17 => {
            let if_less = out.rng.pick(&["MOV D C; MOV C E; MOV E D", "WRITE C", "SUB E C"]);
            let kept = out.rng.pick(&["C", "E", "B"]);
            out.write("MOV C B; MOD E 200");
            out.when("LT C E", |out| out.write(format_args!("{if_less}; WRITE '<'")));
            out.write(format_args!("WRITE {kept}"));
        }
        18 => {
            // By 3, one addend is no bit.
            let by = out.rng.pick(&[2, 2, 3]);
            out.write(format_args!("MOD E 2; MOV C B; MOD C {by}; ADD E C; MOD E 2; WRITE E"))
        }
        19 => {
            let order = out.rng.pick(&["LT", "GT"]);
            out.write(format_args!("MOV C {subject}; ADD C 3; {order} C {bound}; WRITE C"))
        }
        20 => {
            let (first, second) = (out.rng.pick(&TEXTS), out.rng.pick(&TEXTS));
            let (otherwise, join) = (out.new_label(), out.new_label());
            out.write(format_args!(
                "LT B {bound}; GOTO {otherwise}; WRITE \"{first}ab\"; GOTO {join}"
            ));
            out.place(&otherwise);
            out.write(format_args!("WRITE \"{second}ab\""));
            out.place(&join);
        }
        21 => {
            // With another step, the loop is no division.
            let step = out.rng.weighted(&[(4, divisor), (1, divisor - 1)]);
            let count = out.rng.pick(&["", "; ADD E 1", "; ADD E 2"]);
            out.write("MOV C B");
            out.while_(format!("GTE C {divisor}"), |out, _| {
                out.write(format_args!("SUB C {step}{count}"))
            });
            out.write("WRITE C");
        }
        22 => {
            let (forth, back) = out.rng.pick(&[("ADD", "SUB"), ("ADD", "SUB"), ("ADD", "ADD")]);
            let between = out.rng.pick(&["WRITE E", "WRITE E; ADD E 1", "MOV C 0"]);
            out.write(format_args!("MOV C B; {forth} E C; {between}; {back} E C; WRITE E"));
        }
        23 | 24 => byte_map(out),
        25 => multiples(out, subject, [divisor, other]),
        26 => {
            let between = out.rng.pick(&["ADD E 1", "ADD E B", "ADD B 1", "WRITE E"]);
            out.write(format_args!("{relation} B {byte}; {between}; WRITE B"));
        }
        _ => out.write("PUSH 0; PUSH B; READ B; EQ B 48; PUSH B; POP C; WRITE C"),
    }
}

/// Tests for a multiple of both divisors first. They need not be coprime.
fn multiples(out: &mut Writer, subject: &str, [one, other]: [u32; 2]) {
    let done = out.new_label();
    for (divisor, text) in [((one * other).min(255), "one, two"), (one, "one, "), (other, "two")] {
        out.write(format_args!("MOV C {subject}; MOD C {divisor}"));
        out.when("EQ C 0", |out| out.write(format_args!("WRITE \"{text}\"; GOTO {done}")));
    }
    out.place(&done);
}

fn chain_of_tests(out: &mut Writer) {
    let (arm, join) = (out.new_label(), out.new_label());
    for _ in 0..out.rng.within(2..=4) {
        let (byte, target) = (out.rng.pick(&BYTES), out.rng.pick(&[&arm, &join]));
        out.write(format_args!("NEQ B {byte}; GOTO {target}"));
    }
    out.write(format_args!("WRITE B; GOTO {join}"));
    out.place(&arm);
    text(out);
    out.place(&join);
}
