//! Generated Masfix. Variable `n` is memory cell `n`, and `r` is scratch.

use crate::micro::Relation;

use super::builder::{Builder, Label, Syntax, Test, Value, Variable, emit};

const CONDITIONS: [&str; 10] = ["eq", "ne", "lt", "le", "gt", "ge", "ab", "ae", "bl", "be"];

pub struct Masfix;

fn select(out: &mut Builder, variable: Variable) {
    emit!(out, "mov {}", variable.0);
}

/// Selects `target` and gives the suffix and operand that stand for `value` there.
fn select_with(out: &mut Builder, target: Variable, value: Value) -> String {
    let suffix = match value {
        Value::Number(number) => format!(" {number}"),
        Value::At(label) => format!(" {label}"),
        Value::Of(source) => {
            select(out, source);
            emit!(out, "ldm");
            "r".to_owned()
        }
    };
    select(out, target);
    suffix
}

fn operator(out: &mut Builder) -> char {
    let operators: &[u8] = if out.features.arithmetic { b"aasst&|^<>." } else { b"as" };
    out.rng.pick(operators).into()
}

fn immediate_for(out: &mut Builder, operator: char) -> u32 {
    let counts = "<>.".contains(operator) && out.rng.percent(85);
    if counts {
        out.rng.pick(&[0, 1, 1, 2, 3, 4, 7, 8, 9, 15, 16, 31, 32, 33])
    } else {
        out.constant()
    }
}

/// The suffixes and operand of any target value; `outer` is the operator that will take it.
fn target_value(out: &mut Builder, outer: char) -> String {
    let register = out.rng.weighted(&[(8, 'r'), (8, 'm'), (1, 'h'), (1, 'p')]);
    match out.rng.below(3) {
        0 => format!(" {}", immediate_for(out, outer)),
        1 => register.to_string(),
        _ => {
            let inner = operator(out);
            format!("{register}{inner} {}", immediate_for(out, inner))
        }
    }
}

fn condition(out: &mut Builder) -> String {
    format!("{}{}", out.rng.pick(&["", "r", "m"]), out.rng.pick(&CONDITIONS))
}

impl Masfix {
    /// One instruction that leaves the head where it is and goes on to the next.
    fn in_place(&self, out: &mut Builder) {
        let destination = out.rng.pick(&["ld", "str"]);
        match out.rng.below(20) {
            0 | 1 => emit!(out, "swap"),
            2..=4 => {
                let kind = out.rng.pick(&['l', 's']);
                emit!(out, "{kind}{}{}", condition(out), target_value(out, ' '));
            }
            5 | 6 => {
                let kind = out.rng.pick(&["outc", "outc", "outu"]);
                emit!(out, "{kind}{}", target_value(out, ' '));
            }
            7 if out.features.input => {
                let kind = out.rng.pick(&["inc", "ipc", "ipc", "inu", "inu", "inl"]);
                let register = if kind == "inl" { "" } else { out.rng.pick(&["", "r", "m"]) };
                out.constants.extend([b'\n', b'1', b'6', b'8'].map(u32::from));
                emit!(out, "{kind}{register}");
            }
            8..=10 => emit!(out, "{destination}{}", target_value(out, ' ')),
            _ => {
                let modifier = operator(out);
                emit!(out, "{destination}{modifier}{}", target_value(out, modifier));
            }
        }
    }

    fn move_head(&self, out: &mut Builder) {
        if out.features.pointers && out.rng.percent(50) {
            let pointer = out.pointer(self);
            select(out, pointer);
            emit!(out, "{}", out.rng.pick(&["movm", "movma 1", "movm| 1"]));
        } else {
            emit!(out, "mov {}", out.address());
        }
        if out.rng.percent(50) {
            emit!(out, "{}", out.rng.pick(&["mova 1", "mova 2", "movs 1", "movha 1", "mov^ 1"]));
        }
    }
}

impl Syntax for Masfix {
    fn declare(&self, label: Label) -> String {
        format!(":{label}")
    }

    fn set(&self, out: &mut Builder, target: Variable, value: Value) {
        emit!(out, "str{}", select_with(out, target, value));
    }

    fn add(&self, out: &mut Builder, target: Variable, value: Value) {
        match value {
            Value::Number(number) if number > 0x8000 => {
                emit!(out, "strs{}", select_with(out, target, Value::Number(0x1_0000 - number)));
            }
            _ => emit!(out, "stra{}", select_with(out, target, value)),
        }
    }

    fn reduce_below(&self, out: &mut Builder, target: Variable, limit: u32) {
        select(out, target);
        emit!(out, "str& {}", limit - 1);
    }

    fn widen(&self, out: &mut Builder, target: Variable) {
        select(out, target);
        emit!(out, "str< 8");
    }

    fn read(&self, out: &mut Builder, target: Variable) {
        select(out, target);
        emit!(out, "incm");
    }

    fn write(&self, out: &mut Builder, source: Variable) {
        select(out, source);
        emit!(out, "outcm");
    }

    fn write_high_bits(&self, out: &mut Builder, source: Variable) {
        select(out, source);
        emit!(out, "{}", out.rng.pick(&["outcm> 8", "outcm> 8", "outum"]));
    }

    fn load(&self, out: &mut Builder, target: Variable, pointer: Variable) {
        select(out, pointer);
        emit!(out, "movm");
        emit!(out, "ldm");
        select(out, target);
        emit!(out, "strr");
    }

    fn store(&self, out: &mut Builder, pointer: Variable, source: Variable) {
        select_with(out, pointer, Value::Of(source));
        emit!(out, "movm");
        emit!(out, "strr");
    }

    fn goto(&self, out: &mut Builder, label: Label) {
        emit!(out, "jmp {label}");
    }

    fn branch(&self, out: &mut Builder, Test(subject, relation, value): Test, label: Label) {
        let [signed, unsigned] = match relation {
            Relation::Equal => ["eq", "eq"],
            Relation::NotEqual => ["ne", "ne"],
            Relation::Less => ["lt", "bl"],
            Relation::LessOrEqual => ["le", "be"],
            Relation::Greater => ["gt", "ab"],
            Relation::GreaterOrEqual => ["ge", "ae"],
        };
        let condition = out.rng.pick(&[signed, unsigned]);
        let operand = select_with(out, subject, value);
        if matches!(value, Value::Number(0)) {
            emit!(out, "bm{condition} {label}");
        } else {
            emit!(out, "lm{condition}{operand}");
            emit!(out, "bne {label}");
        }
    }

    fn jump_via(&self, out: &mut Builder, address: Variable) {
        select(out, address);
        match out.rng.below(4) {
            0 => emit!(out, "bmaem"),
            1 => {
                emit!(out, "ldma 3");
                emit!(out, "jmprs 3");
            }
            _ => emit!(out, "jmpm"),
        }
    }

    fn operation(&self, out: &mut Builder) -> Variable {
        let (source, target) = (out.source(), out.target());
        // Otherwise `r` carries over from whatever ran before.
        if out.rng.percent(60) {
            select(out, source);
            emit!(out, "ldm");
        }
        if out.rng.percent(20) {
            self.move_head(out);
        } else {
            select(out, target);
        }
        let past = out.label();
        match out.rng.below(16) {
            0 | 1 => emit!(out, "b{} {past}", condition(out)),
            2 => emit!(out, "b{}pa 2", condition(out)),
            3 if out.rng.percent(30) => emit!(out, "jmpa {}", out.rng.within(1..=2)),
            4 if out.features.computed_jumps => {
                emit!(out, "ld& 1");
                emit!(out, "jmpara 1");
            }
            5 if out.rng.percent(20) => emit!(out, "b{} end", condition(out)),
            _ => {}
        }
        for _ in 0..out.rng.within(1..=3) {
            self.in_place(out);
        }
        out.lines.push(self.declare(past));
        if out.rng.percent(50) {
            select(out, target);
            emit!(out, "strar");
        }
        target
    }
}
