//! Generated six-register assembly.

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::micro::Relation;

use super::script::{Label, Phrasebook, Script, Stack, Test, Value, Variable, opposite, say};

pub struct SixRegister;

fn register(variable: Variable) -> char {
    char::from(b'A' + variable.0 as u8)
}

/// A constant in any of its spellings, where a bare number is not an address.
fn constant(script: &mut Script, number: u32) -> String {
    let mark = if script.setting.literal || script.dice.percent(10) { "#" } else { "" };
    let signed = script.setting.word.signed(number);
    match (script.dice.below(10), char::from_u32(number)) {
        (0, _) => format!("{mark}{number:#x}"),
        (1, _) if number < 16 => format!("{mark}{number:#b}"),
        (2..=4, Some(letter)) if letter.is_ascii_alphanumeric() => format!("'{letter}'"),
        (2..=4, Some('\n')) => r"'\n'".to_owned(),
        (5, _) => format!("{mark}{number}"),
        _ => format!("{mark}{signed}"),
    }
}

fn spell(script: &mut Script, value: Value) -> String {
    match value {
        Value::Number(number) => constant(script, number),
        Value::Of(variable) => register(variable).to_string(),
        Value::At(label) => label.to_string(),
    }
}

/// The mnemonic that skips when the relation holds.
fn skip(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "EQ",
        Relation::NotEqual => "NEQ",
        Relation::Less => "LT",
        Relation::LessOrEqual => "LTE",
        Relation::Greater => "GT",
        Relation::GreaterOrEqual => "GTE",
    }
}

impl SixRegister {
    /// A word of memory; `bare` says whether a number alone is an address here.
    fn memory(&self, script: &mut Script, bare: bool) -> String {
        if script.features.pointers && script.dice.percent(50) {
            return format!("${}", register(script.pointer(self)));
        }
        let bare = (bare || script.setting.literal) && script.dice.percent(50);
        format!("{}{}", if bare { "" } else { "$" }, script.address())
    }

    fn operand(&self, script: &mut Script) -> String {
        match script.dice.below(40) {
            0 => "IP".to_owned(),
            1..=6 => self.memory(script, false),
            _ => {
                let value = script.value();
                spell(script, value)
            }
        }
    }

    fn divide(&self, script: &mut Script, target: char) {
        let mnemonic = script.dice.pick(&["DIV", "MOD"]);
        if script.dares() {
            return say!(script, "{mnemonic} {target} {}", self.operand(script));
        }
        let divisor =
            if script.dice.percent(30) { Value::Of(script.source()) } else { script.value() };
        let divisor = match divisor {
            Value::Number(number) => Value::Number(number.max(1)),
            other => other,
        };
        let guarded = matches!(divisor, Value::Of(_));
        let divisor = spell(script, divisor);
        let divide = |script: &mut Script, mnemonic: &str, target: char| {
            if guarded {
                say!(script, "EQ {divisor} #0");
            }
            say!(script, "{mnemonic} {target} {divisor}");
        };
        if script.dice.percent(30) {
            // The quotient and the remainder of the same operands.
            let copy = register(script.target());
            say!(script, "MOV {copy} {target}");
            divide(script, if mnemonic == "DIV" { "MOD" } else { "DIV" }, copy);
        }
        divide(script, mnemonic, target);
    }

    fn skip_one(&self, script: &mut Script, target: char) {
        let (left, right) = (self.operand(script), register(script.source()).to_string());
        let right = if script.dice.percent(25) { self.memory(script, false) } else { right };
        let (left, right) = script.dice.pick(&[(&left, &right), (&right, &left)]);
        say!(script, "{} {left}, {right}", skip(script.test().1));
        if script.dice.percent(20) {
            let Test(subject, relation, value) = script.test();
            say!(script, "{} {} {}", skip(relation), register(subject), spell(script, value));
        }
        let (mnemonic, value) = (script.dice.pick(&["MOV", "ADD", "sub"]), script.value());
        say!(script, "{mnemonic} {target} {}", spell(script, value));
    }
}

impl Phrasebook for SixRegister {
    fn prologue(&self, script: &mut Script) {
        if script.array == 2 || script.dice.percent(50) {
            script.array = 0;
        }
    }

    fn set(&self, script: &mut Script, target: Variable, value: Value) {
        say!(script, "MOV {} {}", register(target), spell(script, value));
    }

    fn add(&self, script: &mut Script, target: Variable, value: Value) {
        match value {
            Value::Number(number) if number > script.setting.word.sign_bit() => {
                let negated = script.setting.word.wrap(number.wrapping_neg());
                say!(script, "SUB {} {}", register(target), constant(script, negated));
            }
            _ => say!(script, "ADD {} {}", register(target), spell(script, value)),
        }
    }

    fn confine(&self, script: &mut Script, target: Variable, limit: u32) {
        let target = register(target);
        if script.features.arithmetic {
            say!(script, "MOD {target} {}", constant(script, limit));
            say!(script, "ABS {target}");
        } else {
            say!(script, "LT {target} {}", constant(script, limit));
            say!(script, "MOV {target} {}", constant(script, limit - 1));
            say!(script, "GTE {target} #0");
            say!(script, "MOV {target} #1");
        }
    }

    fn widen(&self, script: &mut Script, target: Variable) {
        say!(script, "MUL {} #256", register(target));
    }

    fn read(&self, script: &mut Script, target: Variable) {
        say!(script, "READ {}", register(target));
    }

    fn write(&self, script: &mut Script, source: Variable) {
        say!(script, "WRITE {}", register(source));
    }

    fn reveal(&self, script: &mut Script, source: Variable) {
        let source = register(source);
        say!(script, "GT {source} #255");
        say!(script, "WRITE '<'");
        let bytes = if script.setting.word == Width::W16 { 1 } else { 3 };
        for _ in 0..if script.features.arithmetic { bytes } else { 0 } {
            say!(script, "DIV {source} #256");
            say!(script, "WRITE {source}");
        }
    }

    fn load(&self, script: &mut Script, target: Variable, pointer: Variable) {
        say!(script, "MOV {} ${}", register(target), register(pointer));
    }

    fn store(&self, script: &mut Script, pointer: Variable, source: Variable) {
        say!(script, "MOV ${} {}", register(pointer), register(source));
    }

    fn goto(&self, script: &mut Script, label: Label) {
        let computed = script.features.computed_jumps && script.dice.percent(15);
        say!(script, "{} {label}", if computed { "JMP" } else { "GOTO" });
    }

    fn branch(&self, script: &mut Script, Test(subject, relation, value): Test, label: Label) {
        say!(script, "{} {} {}", skip(opposite(relation)), register(subject), spell(script, value));
        self.goto(script, label);
    }

    fn jump_via(&self, script: &mut Script, address: Variable) {
        if script.dice.percent(20) {
            script.reserved.push(address);
            let slot = self.memory(script, false);
            script.reserved.pop();
            say!(script, "MOV {slot} {}", register(address));
            say!(script, "JMP {slot}");
        } else {
            say!(script, "JMP {}", register(address));
        }
    }

    fn operation(&self, script: &mut Script) -> Variable {
        let result = script.target();
        let target = register(result);
        let features = script.features;
        match script.dice.below(24) {
            0..=2 | 16 | 17 if features.arithmetic => self.divide(script, target),
            3 | 4 if features.arithmetic => say!(script, "MUL {target} {}", self.operand(script)),
            5 if features.arithmetic => {
                if !script.dares() {
                    say!(script, "LT {target} #0");
                }
                say!(script, "SQR {target}");
            }
            6 if script.dice.percent(25) => say!(script, "NOP"),
            6 => say!(script, "ABS {target}"),
            7 | 8 => {
                let place = self.memory(script, true);
                say!(script, "MOV {place} {}", self.operand(script));
            }
            9 => say!(script, "WRITE {}", self.memory(script, true)),
            10 if script.dice.percent(15) => say!(script, "WRITE IP"),
            10 => say!(script, "WRITE #{}", script.constant()),
            11..=13 => self.skip_one(script, target),
            14 if features.stack => {
                say!(script, "PUSH {}", self.operand(script));
                say!(script, "TOP {target}");
                let (other, amount) = (register(script.target()), script.value());
                say!(script, "ADD {target} {}", spell(script, amount));
                say!(script, "POP {other}");
            }
            15 if features.computed_jumps => {
                say!(script, "MOV {target} IP");
                say!(script, "ADD {target} #{}", script.dice.within(3..=4));
                say!(script, "JMP {target}");
                say!(script, "WRITE '!'");
            }
            _ => {
                let mnemonic = script.dice.pick(&["ADD", "SUB", "MOV"]);
                say!(script, "{mnemonic} {target} {}", self.operand(script));
            }
        }
        result
    }

    fn arithmetic(&self, script: &mut Script) -> Variable {
        let target = script.target();
        match script.dice.below(6) {
            0 => say!(script, "MUL {} {}", register(target), self.operand(script)),
            1 => say!(script, "MUL {} {}", register(target), register(script.target())),
            2 => self.skip_one(script, register(target)),
            _ => self.divide(script, register(target)),
        }
        target
    }

    fn stack(&self) -> Option<&dyn Stack> {
        Some(self)
    }
}

impl Stack for SixRegister {
    fn push(&self, script: &mut Script, value: Value) {
        say!(script, "PUSH {}", spell(script, value));
    }

    fn pop(&self, script: &mut Script, target: Variable) {
        if script.dice.percent(15) {
            say!(script, "TOP {}", register(script.target()));
        }
        say!(script, "POP {}", register(target));
    }
}
