//! Generated micro assembly. It has no labels, so they become line numbers at the end.

use fxhash::FxHashMap;
use tapesmith_passes::micro::Relation;

use super::script::{Label, Phrasebook, Script, Test, Value, Variable, say};

/// Ends each line whose number is a line number, for the shrinker to keep it up to date.
pub const LINE_NUMBER_MARK: &str = " ; line";

pub struct Micro;

/// Half of the variables lie beyond the word, where no pointer reaches.
fn address(script: &Script, variable: Variable) -> u64 {
    let beyond = if variable.0 % 2 == 1 { script.setting.word.modulus() } else { 0 };
    beyond + u64::from(variable.0)
}

fn spell(script: &Script, value: Value) -> String {
    match value {
        Value::Number(number) => number.to_string(),
        Value::Of(variable) => format!("@{}", address(script, variable)),
        Value::At(label) => label.to_string(),
    }
}

fn apply(script: &mut Script, instruction: char, value: Value) {
    say!(script, "{instruction} {}", spell(script, value));
}

fn keep(script: &mut Script, target: Variable) {
    let instruction = script.dice.weighted(&[(9, 'D'), (1, 'S')]);
    apply(script, instruction, Value::Of(target));
}

impl Phrasebook for Micro {
    fn set(&self, script: &mut Script, target: Variable, value: Value) {
        apply(script, 'L', value);
        keep(script, target);
    }

    fn add(&self, script: &mut Script, target: Variable, value: Value) {
        let word = script.setting.word;
        apply(script, 'L', Value::Of(target));
        match value {
            Value::Number(number) if number > word.sign_bit() => {
                say!(script, "- {}", word.wrap(number.wrapping_neg()));
            }
            _ => apply(script, '+', value),
        }
        keep(script, target);
    }

    fn confine(&self, script: &mut Script, target: Variable, limit: u32) {
        apply(script, 'L', Value::Of(target));
        say!(script, "< {limit}");
        say!(script, "L {}", script.dice.below(limit));
        keep(script, target);
    }

    fn read(&self, script: &mut Script, target: Variable) {
        say!(script, "R");
        keep(script, target);
    }

    fn write(&self, script: &mut Script, source: Variable) {
        apply(script, 'L', Value::Of(source));
        say!(script, "W");
    }

    fn reveal(&self, script: &mut Script, source: Variable) {
        apply(script, 'L', Value::Of(source));
        for bound in [256, script.setting.word.sign_bit(), script.constant()] {
            say!(script, "< {bound}");
            say!(script, "W");
        }
    }

    fn load(&self, script: &mut Script, target: Variable, pointer: Variable) {
        say!(script, "L *{}", address(script, pointer));
        keep(script, target);
    }

    fn store(&self, script: &mut Script, pointer: Variable, source: Variable) {
        apply(script, 'L', Value::Of(source));
        say!(script, "D *{}", address(script, pointer));
    }

    fn goto(&self, script: &mut Script, label: Label) {
        say!(script, "J {label}");
    }

    fn branch(&self, script: &mut Script, Test(subject, relation, value): Test, label: Label) {
        apply(script, 'L', Value::Of(subject));
        let (skip, when_it_holds) = match relation {
            Relation::Equal => ('=', true),
            Relation::NotEqual => ('=', false),
            Relation::Less => ('<', true),
            Relation::GreaterOrEqual => ('<', false),
            Relation::Greater => ('>', true),
            Relation::LessOrEqual => ('>', false),
        };
        apply(script, skip, value);
        if when_it_holds {
            let past = script.label();
            self.goto(script, past);
            self.goto(script, label);
            script.lines.push(self.declare(past));
        } else {
            self.goto(script, label);
        }
    }

    fn jump_via(&self, script: &mut Script, target: Variable) {
        if script.features.pointers && script.dice.percent(40) {
            let (slot, pointer) = (script.address(), script.setting.word.modulus() + 9);
            apply(script, 'L', Value::Of(target));
            say!(script, "D @{slot}");
            say!(script, "L {slot}");
            say!(script, "D @{pointer}");
            say!(script, "J *{pointer}");
        } else {
            apply(script, 'J', Value::Of(target));
        }
    }

    fn operation(&self, script: &mut Script) -> Variable {
        let pointer =
            (script.features.pointers && script.dice.percent(50)).then(|| script.pointer(self));
        let memory = |script: &mut Script| match pointer {
            Some(pointer) if script.dice.percent(70) => format!("*{}", address(script, pointer)),
            _ => format!("@{}", script.address()),
        };
        // Otherwise the accumulator carries over from whatever ran before.
        if script.dice.percent(75) {
            let source = script.source();
            apply(script, 'L', Value::Of(source));
        }
        for _ in 0..script.dice.within(1..=4) {
            match script.dice.pick(b"+++---L=<>DW; ") {
                b'D' => say!(script, "D {}", memory(script)),
                b'W' => say!(script, "W"),
                b';' => say!(script, "; nothing"),
                b' ' => say!(script, ""),
                instruction if script.dice.percent(35) => {
                    say!(script, "{} {}", char::from(instruction), memory(script));
                }
                instruction => {
                    let value = script.value();
                    apply(script, instruction.into(), value);
                }
            }
        }
        let target = script.target();
        keep(script, target);
        target
    }

    fn finish(&self, lines: &[String]) -> String {
        let mut numbers = FxHashMap::default();
        let mut instructions = Vec::new();
        for line in lines {
            match line.strip_suffix(':') {
                Some(label) => _ = numbers.insert(label, instructions.len() + 1),
                None => instructions.push(line),
            }
        }
        let resolve = |line: &String| {
            let (instruction, operand) = line.split_once(' ')?;
            Some(format!("{instruction} {}{LINE_NUMBER_MARK}\n", numbers.get(operand)?))
        };
        instructions
            .into_iter()
            .map(|line| resolve(line).unwrap_or_else(|| format!("{line}\n")))
            .collect()
    }
}
