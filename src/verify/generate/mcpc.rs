//! Generated MCPC. The variables are R1 to R6, and the condition register is scratch.

use tapesmith_passes::micro::Relation;

use super::script::{Label, Phrasebook, RELATIONS, Script, Test, Value, Variable, say};

const UNARY: [&str; 8] =
    ["inc", "dec", "not", "shift left", "shift right", "rotate left", "rotate right", "sqrt"];
const BINARY: [&str; 9] = ["+", "-", "*", "and", "nand", "or", "nor", "xor", "xnor"];

pub struct Mcpc;

fn register(variable: Variable) -> String {
    format!("R{}", variable.0 + 1)
}

fn spell(script: &mut Script, value: Value) -> String {
    match value {
        Value::Number(number) => match script.dice.below(8) {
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
fn past_one(script: &Script) -> u32 {
    if script.setting.literal { 1 } else { 2 }
}

impl Mcpc {
    /// Loads the condition register and gives the clause that holds when the test does, overflow
    /// aside.
    fn clause(&self, script: &mut Script, Test(subject, relation, value): Test) -> String {
        let subject = register(subject);
        match value {
            Value::Number(0) => say!(script, "RC = {subject}"),
            Value::Of(other) => say!(script, "R7 = {subject} - {}", register(other)),
            _ => {
                say!(script, "RC = {}", spell(script, value));
                say!(script, "RC = {subject} - RC");
            }
        }
        format!("if RC {}", condition(relation))
    }

    fn any_clause(&self, script: &mut Script) -> String {
        let test = script.test();
        self.clause(script, test)
    }

    fn divide(&self, script: &mut Script, target: &str, left: &str, right: &str) {
        if !script.dares() {
            say!(script, "RC = {right}");
            say!(script, "skip {} if RC = 0", past_one(script));
        }
        say!(script, "{target} = {left} {} {right}", script.dice.pick(&['/', '%']));
    }
}

impl Phrasebook for Mcpc {
    fn declare(&self, label: Label) -> String {
        format!("@{label}")
    }

    fn prologue(&self, script: &mut Script) {
        say!(script, "!define LAST R6");
        // Memory is small enough for any pointer, and the array may wrap around its end.
        script.array = script.dice.pick(&[0, 0, 8, 120, 232]);
    }

    fn set(&self, script: &mut Script, target: Variable, value: Value) {
        say!(script, "{} = {}", register(target), spell(script, value));
    }

    fn add(&self, script: &mut Script, target: Variable, value: Value) {
        match value {
            Value::Of(source) => {
                say!(script, "{0} = {0} + {1}", register(target), register(source))
            }
            _ => say!(script, "{} += {}", register(target), spell(script, value)),
        }
    }

    fn confine(&self, script: &mut Script, target: Variable, limit: u32) {
        say!(script, "RC = {}", limit - 1);
        say!(script, "{0} = {0} and RC", register(target));
    }

    fn read(&self, script: &mut Script, target: Variable) {
        say!(script, "{} = read", register(target));
    }

    fn write(&self, script: &mut Script, source: Variable) {
        say!(script, "write {}", register(source));
    }

    fn reveal(&self, _: &mut Script, _: Variable) {}

    fn load(&self, script: &mut Script, target: Variable, pointer: Variable) {
        say!(script, "{} = [{}]", register(target), register(pointer));
    }

    fn store(&self, script: &mut Script, pointer: Variable, source: Variable) {
        say!(script, "[{}] = {}", register(pointer), register(source));
    }

    fn goto(&self, script: &mut Script, label: Label) {
        say!(script, "{} @{label}", script.dice.weighted(&[(6, "jump"), (1, "PC =")]));
    }

    fn branch(&self, script: &mut Script, test: Test, label: Label) {
        say!(script, "jump @{label} {}", self.clause(script, test));
    }

    fn jump_via(&self, script: &mut Script, address: Variable) {
        say!(script, "{} {}", script.dice.pick(&["jump", "jump", "R0 ="]), register(address));
    }

    fn operation(&self, script: &mut Script) -> Variable {
        let result = script.target();
        let (target, right) = (register(result), register(script.source()));
        let left = match script.dice.below(30) {
            0 => "PC".to_owned(),
            1 => "LAST".to_owned(),
            _ => register(script.source()),
        };
        let arithmetic = script.features.arithmetic;
        match script.dice.below(28) {
            0..=3 => {
                let (operator, number) = (script.dice.pick(&["=", "+="]), script.constant());
                let value = spell(script, Value::Number(number));
                say!(script, "{target} {operator} {value} {}", self.any_clause(script));
            }
            4 | 5 => {
                say!(script, "{target} = check {left} {}", condition(script.dice.pick(&RELATIONS)))
            }
            6 | 7 if arithmetic => self.divide(script, &target, &left, &right),
            8 if arithmetic => say!(script, "{target} = {left} bit {}", script.dice.below(8)),
            9 if arithmetic => say!(script, "{target} bit {} = {left}", script.dice.below(8)),
            10 => say!(script, "{} {target}", script.dice.pick(&["clear", "fill"])),
            11 => say!(script, "{target} = {}", script.dice.pick(&["poll", &left])),
            12 | 13 => {
                say!(script, "skip {} {}", past_one(script), self.any_clause(script));
                let plain =
                    [&format!("write {left}"), &format!("{target} = dec {target}"), "nop", "break"];
                say!(
                    script,
                    "{}",
                    script.dice.weighted(&[
                        (4, plain[0]),
                        (4, plain[1]),
                        (1, plain[2]),
                        (1, plain[3])
                    ])
                );
            }
            14 if script.features.computed_jumps => {
                say!(script, "RC = check {left} {}", condition(script.dice.pick(&RELATIONS)));
                say!(script, "RC += {}", past_one(script) - 1);
                say!(script, "skip RC");
                say!(script, "write {right}");
            }
            15..=20 => {
                let operator = script.dice.pick(if arithmetic { &UNARY } else { &UNARY[..3] });
                say!(script, "{target} = {operator} {left}");
            }
            _ => {
                let operator = script.dice.pick(if arithmetic { &BINARY } else { &BINARY[..2] });
                say!(script, "{target} = {left} {operator} {right}");
            }
        }
        result
    }
}
