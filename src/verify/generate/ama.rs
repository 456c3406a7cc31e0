//! Generated AMA. The variables are r1 to r6, and r7 is scratch.

use tapesmith_passes::micro::Relation;

use super::script::{Label, Phrasebook, Script, Stack, Test, Value, Variable, say};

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

fn compare(script: &mut Script, forms: [&'static str; 2], subject: Variable, value: Value) {
    say!(script, "{} {} {}", form(value, forms), register(subject), spell(value));
}

impl Ama {
    /// Sets the flag to whether the test holds.
    fn flag(&self, script: &mut Script, Test(subject, relation, value): Test) {
        match relation {
            Relation::Equal | Relation::NotEqual => {
                compare(script, ["sfe", "sfei"], subject, value)
            }
            Relation::Less | Relation::GreaterOrEqual => {
                compare(script, ["sfl", "sfli"], subject, value)
            }
            Relation::Greater | Relation::LessOrEqual => {
                say!(script, "{} {} r7", form(value, ["ld-rr", "ld-ir"]), spell(value));
                say!(script, "sfl r7 {}", register(subject));
            }
        }
        if matches!(relation, Relation::NotEqual | Relation::GreaterOrEqual | Relation::LessOrEqual)
        {
            say!(script, "nf");
        }
    }

    /// The prefix of a load, after whatever sets the flag for it.
    fn maybe_conditional(&self, script: &mut Script) -> &'static str {
        match script.dice.below(8) {
            0..=2 => return "",
            3 => say!(script, "{}", script.dice.pick(&["sf", "rf", "nf"])),
            4 => {}
            _ => {
                let test = script.test();
                self.flag(script, test);
            }
        }
        "c"
    }

    fn memory(&self, script: &mut Script, target: &str, source: &str) {
        let pointer = register(script.pointer(self));
        let c = self.maybe_conditional(script);
        match script.dice.below(7) {
            0 | 1 => say!(script, "{c}ld-im ${:x} {pointer}", script.constant() & 0xff),
            2 | 3 => say!(script, "{c}ld-rm {source} {pointer}"),
            4 => say!(script, "ld-ra {source} !{:x}", script.address()),
            _ => say!(script, "{c}ld-mr {pointer} {target}"),
        }
    }

    fn streams(&self, script: &mut Script, target: &str, source: &str) {
        let stream =
            script.dice.weighted(&[(1, 0), (5, 2), (5, 3), (1, 4), (1, 5), (1, 6), (2, 7)]);
        for _ in 0..script.dice.within(1..=4) {
            match script.dice.below(10) {
                0..=2 => say!(script, "o #{stream} {source}"),
                3 => say!(script, "oi #{stream} !{:x}", script.constant()),
                4 if script.features.input => {
                    script.constants.push(b'\n'.into());
                    say!(script, "sys #0 ${stream}");
                }
                5 | 6 => say!(script, "sys #{} #{stream}", script.dice.pick(&[1, 1, 1, 5])),
                _ => say!(script, "i #{stream} {target}"),
            }
        }
    }

    fn compute(&self, script: &mut Script, target: &str, source: &str) {
        let operation = script.dice.below(if script.features.arithmetic { 8 } else { 2 });
        let value = if matches!(operation, 2 | 3) && script.dice.percent(60) {
            Value::Number(script.dice.pick(&[0, 1, 3, 4, 7, 8, 9, 16, 24, 31, 32, 33]))
        } else {
            script.value()
        };
        let mnemonic = form(value, ["ali", "alii"]);
        say!(script, "{mnemonic} #{operation} {source} {} {target}", spell(value));
    }
}

impl Phrasebook for Ama {
    fn prologue(&self, script: &mut Script) {
        script.extent = 0;
        if !script.features.pointers {
            return;
        }
        script.array =
            script.dice.pick(&[0, 0, 8, 0xf8, 0xfff8, 0xffff_0000, u32::MAX - ARRAY_END]);
        let (first, last) = (script.array, script.array + ARRAY_END);
        // Ranges that touch or overlap act as one.
        let mut ranges = match script.dice.below(4) {
            0 => vec![(first, first + 5), (first + 6, last)],
            1 => vec![(first, first + 9), (first + 4, last), (0x5000, 0x5007)],
            _ => vec![(first, last)],
        };
        script.dice.shuffle(&mut ranges);
        for (first, last) in ranges {
            say!(script, "alloc !{first:x} !{last:x}");
        }
    }

    fn set(&self, script: &mut Script, target: Variable, value: Value) {
        say!(script, "{} {} {}", form(value, ["ld-rr", "ld-ir"]), spell(value), register(target));
    }

    fn add(&self, script: &mut Script, target: Variable, value: Value) {
        let (operation, value) = match value {
            Value::Number(number) if number > 0x8000_0000 => {
                (1, Value::Number(number.wrapping_neg()))
            }
            _ => (0, value),
        };
        let (mnemonic, target) = (form(value, ["ali", "alii"]), register(target));
        say!(script, "{mnemonic} #{operation} {target} {} {target}", spell(value));
    }

    fn confine(&self, script: &mut Script, target: Variable, limit: u32) {
        say!(script, "alii #5 {0} !{1:x} {0}", register(target), limit - 1);
    }

    fn widen(&self, script: &mut Script, target: Variable) {
        say!(script, "alii #2 {0} !8 {0}", register(target));
    }

    fn read(&self, script: &mut Script, target: Variable) {
        say!(script, "i #1 {}", register(target));
    }

    fn write(&self, script: &mut Script, source: Variable) {
        say!(script, "o #1 {}", register(source));
    }

    fn reveal(&self, script: &mut Script, source: Variable) {
        for shift in [8, 16, 24] {
            say!(script, "alii #3 {} !{shift:x} r7", register(source));
            say!(script, "o #1 r7");
        }
    }

    fn load(&self, script: &mut Script, target: Variable, pointer: Variable) {
        say!(script, "ld-mr {} {}", register(pointer), register(target));
    }

    fn store(&self, script: &mut Script, pointer: Variable, source: Variable) {
        say!(script, "ld-rm {} {}", register(source), register(pointer));
    }

    fn goto(&self, script: &mut Script, label: Label) {
        say!(script, "ld-ir @{label} r0");
    }

    fn branch(&self, script: &mut Script, test: Test, label: Label) {
        self.flag(script, test);
        say!(script, "cld-ir @{label} r0");
    }

    fn jump_via(&self, script: &mut Script, address: Variable) {
        let address = register(address);
        match script.dice.below(6) {
            0 if script.features.stack => {
                say!(script, "push {address}");
                say!(script, "pop r0");
            }
            1 => say!(script, "alii #0 {address} !0 r0"),
            2 => {
                say!(script, "sf");
                say!(script, "cld-rr {address} r0");
            }
            _ => say!(script, "ld-rr {address} r0"),
        }
    }

    fn operation(&self, script: &mut Script) -> Variable {
        let result = script.target();
        let target = register(result);
        let source =
            if script.dice.percent(3) { "r0".to_owned() } else { register(script.source()) };
        match script.dice.below(24) {
            0..=4 if script.features.pointers => self.memory(script, &target, &source),
            5..=7 if script.features.stack => self.streams(script, &target, &source),
            8..=11 => {
                let (c, value) = (self.maybe_conditional(script), script.value());
                say!(script, "{c}{} {} {target}", form(value, ["ld-rr", "ld-ir"]), spell(value));
            }
            12 | 13 => say!(script, "subi !{:x} {source} {target}", script.constant()),
            14 => say!(script, "oi #1 !{:x}", script.constant()),
            15 => say!(script, "{}", script.dice.pick(&["nop", "debug", "alii #0 r0 !1 r0"])),
            16 if script.dice.percent(40) => {
                let (past, test) = (script.label(), script.test());
                self.branch(script, test, past);
                say!(script, "exit #{}", script.dice.below(3));
                script.lines.push(self.declare(past));
            }
            _ => self.compute(script, &target, &source),
        }
        result
    }

    fn arithmetic(&self, script: &mut Script) -> Variable {
        let (target, source) = (script.target(), script.target());
        self.compute(script, &register(target), &register(source));
        target
    }

    fn stack(&self) -> Option<&dyn Stack> {
        Some(self)
    }
}

impl Stack for Ama {
    fn push(&self, script: &mut Script, value: Value) {
        say!(script, "{} {}", form(value, ["push", "pushi"]), spell(value));
    }

    fn pop(&self, script: &mut Script, target: Variable) {
        say!(script, "pop {}", register(target));
    }
}
