//! Generated micro assembly. It has no labels, so they become line numbers at the end.

use crate::micro::Relation;
use fxhash::FxHashMap;

use super::builder::{Builder, Label, Syntax, Test, Value, Variable, emit};

/// Ends each line whose number is a line number, for the shrinker to keep it up to date.
pub const LINE_NUMBER_MARK: &str = " ; line";

pub struct Micro;

/// Half of the variables lie beyond the word, where no pointer reaches.
fn address(out: &Builder, variable: Variable) -> u64 {
    let beyond = if variable.0 % 2 == 1 { out.settings.word.modulus() } else { 0 };
    beyond + u64::from(variable.0)
}

fn spell(out: &Builder, value: Value) -> String {
    match value {
        Value::Number(number) => number.to_string(),
        Value::Of(variable) => format!("@{}", address(out, variable)),
        Value::At(label) => label.to_string(),
    }
}

fn apply(out: &mut Builder, instruction: char, value: Value) {
    emit!(out, "{instruction} {}", spell(out, value));
}

fn keep(out: &mut Builder, target: Variable) {
    let instruction = out.rng.weighted(&[(9, 'D'), (1, 'S')]);
    apply(out, instruction, Value::Of(target));
}

impl Syntax for Micro {
    fn set(&self, out: &mut Builder, target: Variable, value: Value) {
        apply(out, 'L', value);
        keep(out, target);
    }

    fn add(&self, out: &mut Builder, target: Variable, value: Value) {
        let word = out.settings.word;
        apply(out, 'L', Value::Of(target));
        match value {
            Value::Number(number) if number > word.sign_bit() => {
                emit!(out, "- {}", word.wrap(number.wrapping_neg()));
            }
            _ => apply(out, '+', value),
        }
        keep(out, target);
    }

    fn reduce_below(&self, out: &mut Builder, target: Variable, limit: u32) {
        apply(out, 'L', Value::Of(target));
        emit!(out, "< {limit}");
        emit!(out, "L {}", out.rng.below(limit));
        keep(out, target);
    }

    fn read(&self, out: &mut Builder, target: Variable) {
        emit!(out, "R");
        keep(out, target);
    }

    fn write(&self, out: &mut Builder, source: Variable) {
        apply(out, 'L', Value::Of(source));
        emit!(out, "W");
    }

    fn write_high_bits(&self, out: &mut Builder, source: Variable) {
        apply(out, 'L', Value::Of(source));
        for bound in [256, out.settings.word.sign_bit(), out.constant()] {
            emit!(out, "< {bound}");
            emit!(out, "W");
        }
    }

    fn load(&self, out: &mut Builder, target: Variable, pointer: Variable) {
        emit!(out, "L *{}", address(out, pointer));
        keep(out, target);
    }

    fn store(&self, out: &mut Builder, pointer: Variable, source: Variable) {
        apply(out, 'L', Value::Of(source));
        emit!(out, "D *{}", address(out, pointer));
    }

    fn goto(&self, out: &mut Builder, label: Label) {
        emit!(out, "J {label}");
    }

    fn branch(&self, out: &mut Builder, Test(subject, relation, value): Test, label: Label) {
        apply(out, 'L', Value::Of(subject));
        let (skip, when_it_holds) = match relation {
            Relation::Equal => ('=', true),
            Relation::NotEqual => ('=', false),
            Relation::Less => ('<', true),
            Relation::GreaterOrEqual => ('<', false),
            Relation::Greater => ('>', true),
            Relation::LessOrEqual => ('>', false),
        };
        apply(out, skip, value);
        if when_it_holds {
            let past = out.label();
            self.goto(out, past);
            self.goto(out, label);
            out.lines.push(self.declare(past));
        } else {
            self.goto(out, label);
        }
    }

    fn jump_via(&self, out: &mut Builder, target: Variable) {
        if out.features.pointers && out.rng.percent(40) {
            let (slot, pointer) = (out.address(), out.settings.word.modulus() + 9);
            apply(out, 'L', Value::Of(target));
            emit!(out, "D @{slot}");
            emit!(out, "L {slot}");
            emit!(out, "D @{pointer}");
            emit!(out, "J *{pointer}");
        } else {
            apply(out, 'J', Value::Of(target));
        }
    }

    fn operation(&self, out: &mut Builder) -> Variable {
        let pointer = (out.features.pointers && out.rng.percent(50)).then(|| out.pointer(self));
        let memory = |out: &mut Builder| match pointer {
            Some(pointer) if out.rng.percent(70) => format!("*{}", address(out, pointer)),
            _ => format!("@{}", out.address()),
        };
        // Otherwise the accumulator carries over from whatever ran before.
        if out.rng.percent(75) {
            let source = out.source();
            apply(out, 'L', Value::Of(source));
        }
        for _ in 0..out.rng.within(1..=4) {
            match out.rng.pick(b"+++---L=<>DW; ") {
                b'D' => emit!(out, "D {}", memory(out)),
                b'W' => emit!(out, "W"),
                b';' => emit!(out, "; nothing"),
                b' ' => emit!(out, ""),
                instruction if out.rng.percent(35) => {
                    emit!(out, "{} {}", char::from(instruction), memory(out));
                }
                instruction => {
                    let value = out.value();
                    apply(out, instruction.into(), value);
                }
            }
        }
        let target = out.target();
        keep(out, target);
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
