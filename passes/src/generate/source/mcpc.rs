//! Generated MCPC. The variables are R1 to R6, and the condition register is scratch.

use crate::micro::Relation;

use super::builder::{Builder, Label, RELATIONS, Syntax, Test, Value, Variable, emit};

const UNARY: [&str; 8] =
    ["inc", "dec", "not", "shift left", "shift right", "rotate left", "rotate right", "sqrt"];
const BINARY: [&str; 9] = ["+", "-", "*", "and", "nand", "or", "nor", "xor", "xnor"];

pub struct Mcpc;

fn register(variable: Variable) -> String {
    format!("R{}", variable.0 + 1)
}

fn spell(out: &mut Builder, value: Value) -> String {
    match value {
        Value::Number(number) => match out.rng.below(8) {
            0 => format!("0x{number:X}"),
            1 => format!("{number:#010b}"),
            2..=4 => (number as i8).to_string(),
            _ => number.to_string(),
        },
        Value::Of(variable) => register(variable),
        Value::At(label) => format!("@{label}"),
    }
}

fn condition(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "= 0",
        Relation::NotEqual => "!= 0",
        Relation::Less => "< 0",
        Relation::LessOrEqual => "<= 0",
        Relation::Greater => "> 0",
        Relation::GreaterOrEqual => ">= 0",
    }
}

/// The number for `skip` that passes over one instruction.
fn past_one(out: &Builder) -> u32 {
    if out.settings.literal { 1 } else { 2 }
}

impl Mcpc {
    /// Loads the condition register and gives the clause that holds when the test does, overflow
    /// aside.
    fn clause(&self, out: &mut Builder, Test(subject, relation, value): Test) -> String {
        let subject = register(subject);
        match value {
            Value::Number(0) => emit!(out, "RC = {subject}"),
            Value::Of(other) => emit!(out, "R7 = {subject} - {}", register(other)),
            _ => {
                emit!(out, "RC = {}", spell(out, value));
                emit!(out, "RC = {subject} - RC");
            }
        }
        format!("if RC {}", condition(relation))
    }

    fn any_clause(&self, out: &mut Builder) -> String {
        let test = out.test();
        self.clause(out, test)
    }

    fn divide(&self, out: &mut Builder, target: &str, left: &str, right: &str) {
        if !out.omits_guard() {
            emit!(out, "RC = {right}");
            emit!(out, "skip {} if RC = 0", past_one(out));
        }
        emit!(out, "{target} = {left} {} {right}", out.rng.pick(&['/', '%']));
    }
}

impl Syntax for Mcpc {
    fn declare(&self, label: Label) -> String {
        format!("@{label}")
    }

    fn prologue(&self, out: &mut Builder) {
        emit!(out, "!define LAST R6");
        // Memory is small enough for any pointer, and the array may wrap around its end.
        out.array = out.rng.pick(&[0, 0, 8, 120, 232]);
    }

    fn set(&self, out: &mut Builder, target: Variable, value: Value) {
        emit!(out, "{} = {}", register(target), spell(out, value));
    }

    fn add(&self, out: &mut Builder, target: Variable, value: Value) {
        match value {
            Value::Of(source) => {
                emit!(out, "{0} = {0} + {1}", register(target), register(source))
            }
            _ => emit!(out, "{} += {}", register(target), spell(out, value)),
        }
    }

    fn reduce_below(&self, out: &mut Builder, target: Variable, limit: u32) {
        emit!(out, "RC = {}", limit - 1);
        emit!(out, "{0} = {0} and RC", register(target));
    }

    fn read(&self, out: &mut Builder, target: Variable) {
        emit!(out, "{} = read", register(target));
    }

    fn write(&self, out: &mut Builder, source: Variable) {
        emit!(out, "write {}", register(source));
    }

    fn write_high_bits(&self, _: &mut Builder, _: Variable) {}

    fn load(&self, out: &mut Builder, target: Variable, pointer: Variable) {
        emit!(out, "{} = [{}]", register(target), register(pointer));
    }

    fn store(&self, out: &mut Builder, pointer: Variable, source: Variable) {
        emit!(out, "[{}] = {}", register(pointer), register(source));
    }

    fn goto(&self, out: &mut Builder, label: Label) {
        emit!(out, "{} @{label}", out.rng.weighted(&[(6, "jump"), (1, "PC =")]));
    }

    fn branch(&self, out: &mut Builder, test: Test, label: Label) {
        emit!(out, "jump @{label} {}", self.clause(out, test));
    }

    fn jump_via(&self, out: &mut Builder, address: Variable) {
        emit!(out, "{} {}", out.rng.pick(&["jump", "jump", "R0 ="]), register(address));
    }

    fn operation(&self, out: &mut Builder) -> Variable {
        let result = out.target();
        let (target, right) = (register(result), register(out.source()));
        let left = match out.rng.below(30) {
            0 => "PC".to_owned(),
            1 => "LAST".to_owned(),
            _ => register(out.source()),
        };
        let arithmetic = out.features.arithmetic;
        match out.rng.below(28) {
            0..=3 => {
                let (operator, number) = (out.rng.pick(&["=", "+="]), out.constant());
                let value = spell(out, Value::Number(number));
                emit!(out, "{target} {operator} {value} {}", self.any_clause(out));
            }
            4 | 5 => {
                emit!(out, "{target} = check {left} {}", condition(out.rng.pick(&RELATIONS)))
            }
            6 | 7 if arithmetic => self.divide(out, &target, &left, &right),
            8 if arithmetic => emit!(out, "{target} = {left} bit {}", out.rng.below(8)),
            9 if arithmetic => emit!(out, "{target} bit {} = {left}", out.rng.below(8)),
            10 => emit!(out, "{} {target}", out.rng.pick(&["clear", "fill"])),
            11 => emit!(out, "{target} = {}", out.rng.pick(&["poll", &left])),
            12 | 13 => {
                emit!(out, "skip {} {}", past_one(out), self.any_clause(out));
                let plain =
                    [&format!("write {left}"), &format!("{target} = dec {target}"), "nop", "break"];
                emit!(
                    out,
                    "{}",
                    out.rng.weighted(&[(4, plain[0]), (4, plain[1]), (1, plain[2]), (1, plain[3])])
                );
            }
            14 if out.features.computed_jumps => {
                emit!(out, "RC = check {left} {}", condition(out.rng.pick(&RELATIONS)));
                emit!(out, "RC += {}", past_one(out) - 1);
                emit!(out, "skip RC");
                emit!(out, "write {right}");
            }
            15..=20 => {
                let operator = out.rng.pick(if arithmetic { &UNARY } else { &UNARY[..3] });
                emit!(out, "{target} = {operator} {left}");
            }
            _ => {
                let operator = out.rng.pick(if arithmetic { &BINARY } else { &BINARY[..2] });
                emit!(out, "{target} = {left} {operator} {right}");
            }
        }
        result
    }
}
