//! Generated AMA. The variables are r1 to r6, and r7 is scratch.

use crate::micro::Relation;

use super::builder::{Builder, Label, Stack, Syntax, Test, Value, Variable, emit};

/// The last byte of the array, from its first: room for any pointer and a four-byte value there.
const ARRAY_END: u32 = 0x17;

pub struct Ama;

fn register(variable: Variable) -> String {
    format!("r{}", variable.0 + 1)
}

fn spell(value: Value) -> String {
    match value {
        Value::Number(number) => format!("!{number:x}"),
        Value::Of(variable) => register(variable),
        Value::At(label) => format!("@{label}"),
    }
}

/// Picks the form of an instruction that takes the value: in a register, or immediate.
fn form(value: Value, [of_register, of_immediate]: [&'static str; 2]) -> &'static str {
    if matches!(value, Value::Of(_)) { of_register } else { of_immediate }
}

fn compare(out: &mut Builder, forms: [&'static str; 2], subject: Variable, value: Value) {
    emit!(out, "{} {} {}", form(value, forms), register(subject), spell(value));
}

impl Ama {
    /// Sets the flag to whether the test holds.
    fn flag(&self, out: &mut Builder, Test(subject, relation, value): Test) {
        match relation {
            Relation::Equal | Relation::NotEqual => compare(out, ["sfe", "sfei"], subject, value),
            Relation::Less | Relation::GreaterOrEqual => {
                compare(out, ["sfl", "sfli"], subject, value)
            }
            Relation::Greater | Relation::LessOrEqual => {
                emit!(out, "{} {} r7", form(value, ["ld-rr", "ld-ir"]), spell(value));
                emit!(out, "sfl r7 {}", register(subject));
            }
        }
        if matches!(relation, Relation::NotEqual | Relation::GreaterOrEqual | Relation::LessOrEqual)
        {
            emit!(out, "nf");
        }
    }

    /// The prefix of a load, after whatever sets the flag for it.
    fn maybe_conditional(&self, out: &mut Builder) -> &'static str {
        match out.rng.below(8) {
            0..=2 => return "",
            3 => emit!(out, "{}", out.rng.pick(&["sf", "rf", "nf"])),
            4 => {}
            _ => {
                let test = out.test();
                self.flag(out, test);
            }
        }
        "c"
    }

    fn memory(&self, out: &mut Builder, target: &str, source: &str) {
        let pointer = register(out.pointer(self));
        let c = self.maybe_conditional(out);
        match out.rng.below(7) {
            0 | 1 => emit!(out, "{c}ld-im ${:x} {pointer}", out.constant() & 0xff),
            2 | 3 => emit!(out, "{c}ld-rm {source} {pointer}"),
            4 => emit!(out, "ld-ra {source} !{:x}", out.address()),
            _ => emit!(out, "{c}ld-mr {pointer} {target}"),
        }
    }

    fn streams(&self, out: &mut Builder, target: &str, source: &str) {
        let stream = out.rng.weighted(&[(1, 0), (5, 2), (5, 3), (1, 4), (1, 5), (1, 6), (2, 7)]);
        for _ in 0..out.rng.within(1..=4) {
            match out.rng.below(10) {
                0..=2 => emit!(out, "o #{stream} {source}"),
                3 => emit!(out, "oi #{stream} !{:x}", out.constant()),
                4 if out.features.input => {
                    out.constants.push(b'\n'.into());
                    emit!(out, "sys #0 ${stream}");
                }
                5 | 6 => emit!(out, "sys #{} #{stream}", out.rng.pick(&[1, 1, 1, 5])),
                _ => emit!(out, "i #{stream} {target}"),
            }
        }
    }

    fn compute(&self, out: &mut Builder, target: &str, source: &str) {
        let operation = out.rng.below(if out.features.arithmetic { 8 } else { 2 });
        let value = if matches!(operation, 2 | 3) && out.rng.percent(60) {
            Value::Number(out.rng.pick(&[0, 1, 3, 4, 7, 8, 9, 16, 24, 31, 32, 33]))
        } else {
            out.value()
        };
        let mnemonic = form(value, ["ali", "alii"]);
        emit!(out, "{mnemonic} #{operation} {source} {} {target}", spell(value));
    }
}

impl Syntax for Ama {
    fn prologue(&self, out: &mut Builder) {
        out.extent = 0;
        if !out.features.pointers {
            return;
        }
        out.array = out.rng.pick(&[0, 0, 8, 0xf8, 0xfff8, 0xffff_0000, u32::MAX - ARRAY_END]);
        let (first, last) = (out.array, out.array + ARRAY_END);
        // Ranges that touch or overlap act as one.
        let mut ranges = match out.rng.below(4) {
            0 => vec![(first, first + 5), (first + 6, last)],
            1 => vec![(first, first + 9), (first + 4, last), (0x5000, 0x5007)],
            _ => vec![(first, last)],
        };
        out.rng.shuffle(&mut ranges);
        for (first, last) in ranges {
            emit!(out, "alloc !{first:x} !{last:x}");
        }
    }

    fn set(&self, out: &mut Builder, target: Variable, value: Value) {
        emit!(out, "{} {} {}", form(value, ["ld-rr", "ld-ir"]), spell(value), register(target));
    }

    fn add(&self, out: &mut Builder, target: Variable, value: Value) {
        let (operation, value) = match value {
            Value::Number(number) if number > 0x8000_0000 => {
                (1, Value::Number(number.wrapping_neg()))
            }
            _ => (0, value),
        };
        let (mnemonic, target) = (form(value, ["ali", "alii"]), register(target));
        emit!(out, "{mnemonic} #{operation} {target} {} {target}", spell(value));
    }

    fn reduce_below(&self, out: &mut Builder, target: Variable, limit: u32) {
        emit!(out, "alii #5 {0} !{1:x} {0}", register(target), limit - 1);
    }

    fn widen(&self, out: &mut Builder, target: Variable) {
        emit!(out, "alii #2 {0} !8 {0}", register(target));
    }

    fn read(&self, out: &mut Builder, target: Variable) {
        emit!(out, "i #1 {}", register(target));
    }

    fn write(&self, out: &mut Builder, source: Variable) {
        emit!(out, "o #1 {}", register(source));
    }

    fn write_high_bits(&self, out: &mut Builder, source: Variable) {
        for shift in [8, 16, 24] {
            emit!(out, "alii #3 {} !{shift:x} r7", register(source));
            emit!(out, "o #1 r7");
        }
    }

    fn load(&self, out: &mut Builder, target: Variable, pointer: Variable) {
        emit!(out, "ld-mr {} {}", register(pointer), register(target));
    }

    fn store(&self, out: &mut Builder, pointer: Variable, source: Variable) {
        emit!(out, "ld-rm {} {}", register(source), register(pointer));
    }

    fn goto(&self, out: &mut Builder, label: Label) {
        emit!(out, "ld-ir @{label} r0");
    }

    fn branch(&self, out: &mut Builder, test: Test, label: Label) {
        self.flag(out, test);
        emit!(out, "cld-ir @{label} r0");
    }

    fn jump_via(&self, out: &mut Builder, address: Variable) {
        let address = register(address);
        match out.rng.below(6) {
            0 if out.features.stack => {
                emit!(out, "push {address}");
                emit!(out, "pop r0");
            }
            1 => emit!(out, "alii #0 {address} !0 r0"),
            2 => {
                emit!(out, "sf");
                emit!(out, "cld-rr {address} r0");
            }
            _ => emit!(out, "ld-rr {address} r0"),
        }
    }

    fn operation(&self, out: &mut Builder) -> Variable {
        let result = out.target();
        let target = register(result);
        let source = if out.rng.percent(3) { "r0".to_owned() } else { register(out.source()) };
        match out.rng.below(24) {
            0..=4 if out.features.pointers => self.memory(out, &target, &source),
            5..=7 if out.features.stack => self.streams(out, &target, &source),
            8..=11 => {
                let (c, value) = (self.maybe_conditional(out), out.value());
                emit!(out, "{c}{} {} {target}", form(value, ["ld-rr", "ld-ir"]), spell(value));
            }
            12 | 13 => emit!(out, "subi !{:x} {source} {target}", out.constant()),
            14 => emit!(out, "oi #1 !{:x}", out.constant()),
            15 => emit!(out, "{}", out.rng.pick(&["nop", "debug", "alii #0 r0 !1 r0"])),
            16 if out.rng.percent(40) => {
                let (past, test) = (out.label(), out.test());
                self.branch(out, test, past);
                emit!(out, "exit #{}", out.rng.below(3));
                out.lines.push(self.declare(past));
            }
            _ => self.compute(out, &target, &source),
        }
        result
    }

    fn arithmetic(&self, out: &mut Builder) -> Variable {
        let (target, source) = (out.target(), out.target());
        self.compute(out, &register(target), &register(source));
        target
    }

    fn stack(&self) -> Option<&dyn Stack> {
        Some(self)
    }
}

impl Stack for Ama {
    fn push(&self, out: &mut Builder, value: Value) {
        emit!(out, "{} {}", form(value, ["push", "pushi"]), spell(value));
    }

    fn pop(&self, out: &mut Builder, target: Variable) {
        emit!(out, "pop {}", register(target));
    }
}
