//! Generated six-register assembly.

use crate::brainfuck::dialect::Width;
use crate::micro::Relation;

use super::builder::{Builder, Label, Stack, Syntax, Test, Value, Variable, emit, opposite};
use super::six_register_additions::computed_constant;

pub struct SixRegister;

pub fn register(variable: Variable) -> char {
    char::from(b'A' + variable.0 as u8)
}

/// A constant in any of its spellings, where a bare number is not an address.
fn constant(out: &mut Builder, number: u32) -> String {
    if out.features.additions && out.rng.percent(8) {
        return computed_constant(out, number);
    }
    let mark = if out.settings.literal || out.rng.percent(10) { "#" } else { "" };
    let signed =
        if out.settings.natural { number as i32 } else { out.settings.word.signed(number) };
    match (out.rng.below(10), char::from_u32(number)) {
        (0, _) => format!("{mark}{number:#x}"),
        (1, _) if number < 16 => format!("{mark}{number:#b}"),
        (2..=4, Some(letter)) if letter.is_ascii_alphanumeric() => format!("'{letter}'"),
        (2..=4, Some('\n')) => r"'\n'".to_owned(),
        (5, _) => format!("{mark}{number}"),
        _ => format!("{mark}{signed}"),
    }
}

fn spell(out: &mut Builder, value: Value) -> String {
    match value {
        Value::Number(number) => constant(out, number),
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
    fn memory(&self, out: &mut Builder, bare: bool) -> String {
        if out.features.pointers && out.rng.percent(50) {
            return format!("${}", register(out.pointer(self)));
        }
        let bare = (bare || out.settings.literal) && out.rng.percent(50);
        format!("{}{}", if bare { "" } else { "$" }, out.address())
    }

    pub(super) fn operand(&self, out: &mut Builder) -> String {
        match out.rng.below(40) {
            0 => "IP".to_owned(),
            1..=6 => self.memory(out, false),
            _ => {
                let value = out.value();
                spell(out, value)
            }
        }
    }

    fn divide(&self, out: &mut Builder, target: char) {
        let mnemonic = out.rng.pick(&["DIV", "MOD"]);
        if out.omits_guard() {
            return emit!(out, "{mnemonic} {target} {}", self.operand(out));
        }
        let divisor = if out.rng.percent(30) { Value::Of(out.source()) } else { out.value() };
        let divisor = match divisor {
            Value::Number(number) => Value::Number(number.max(1)),
            other => other,
        };
        let guarded = matches!(divisor, Value::Of(_));
        let divisor = spell(out, divisor);
        let divide = |out: &mut Builder, mnemonic: &str, target: char| {
            if guarded {
                emit!(out, "EQ {divisor} #0");
            }
            emit!(out, "{mnemonic} {target} {divisor}");
        };
        if out.rng.percent(30) {
            // The quotient and the remainder of the same operands.
            let copy = register(out.target());
            emit!(out, "MOV {copy} {target}");
            divide(out, if mnemonic == "DIV" { "MOD" } else { "DIV" }, copy);
        }
        divide(out, mnemonic, target);
    }

    fn skip_one(&self, out: &mut Builder, target: char) {
        let (left, right) = (self.operand(out), register(out.source()).to_string());
        let right = if out.rng.percent(25) { self.memory(out, false) } else { right };
        let (left, right) = out.rng.pick(&[(&left, &right), (&right, &left)]);
        emit!(out, "{} {left}, {right}", skip(out.test().1));
        if out.rng.percent(20) {
            let Test(subject, relation, value) = out.test();
            emit!(out, "{} {} {}", skip(relation), register(subject), spell(out, value));
        }
        let (mnemonic, value) = (out.rng.pick(&["MOV", "ADD", "sub"]), out.value());
        let mnemonic = if out.settings.natural && mnemonic == "sub" { "add" } else { mnemonic };
        emit!(out, "{mnemonic} {target} {}", spell(out, value));
    }
}

impl Syntax for SixRegister {
    fn prologue(&self, out: &mut Builder) {
        if out.array == 2 || out.rng.percent(50) {
            out.array = 0;
        }
    }

    fn set(&self, out: &mut Builder, target: Variable, value: Value) {
        emit!(out, "MOV {} {}", register(target), spell(out, value));
    }

    fn add(&self, out: &mut Builder, target: Variable, value: Value) {
        match value {
            Value::Number(number) if number > out.settings.word.sign_bit() => {
                let negated = out.settings.word.wrap(number.wrapping_neg());
                let amount = constant(out, negated);
                self.subtract(out, register(target), &amount);
            }
            _ => emit!(out, "ADD {} {}", register(target), spell(out, value)),
        }
    }

    fn reduce_below(&self, out: &mut Builder, target: Variable, limit: u32) {
        let target = register(target);
        if out.features.arithmetic {
            emit!(out, "MOD {target} {}", constant(out, limit));
            emit!(out, "ABS {target}");
        } else {
            emit!(out, "LT {target} {}", constant(out, limit));
            emit!(out, "MOV {target} {}", constant(out, limit - 1));
            emit!(out, "GTE {target} #0");
            emit!(out, "MOV {target} #1");
        }
    }

    fn widen(&self, out: &mut Builder, target: Variable) {
        emit!(out, "MUL {} #256", register(target));
    }

    fn read(&self, out: &mut Builder, target: Variable) {
        emit!(out, "READ {}", register(target));
    }

    fn write(&self, out: &mut Builder, source: Variable) {
        emit!(out, "WRITE {}", register(source));
    }

    fn write_high_bits(&self, out: &mut Builder, source: Variable) {
        let source = register(source);
        if out.features.additions {
            return emit!(out, "PRINT {source}");
        }
        emit!(out, "GT {source} #255");
        emit!(out, "WRITE '<'");
        let bytes = if out.settings.word == Width::W16 { 1 } else { 3 };
        for _ in 0..if out.features.arithmetic { bytes } else { 0 } {
            emit!(out, "DIV {source} #256");
            emit!(out, "WRITE {source}");
        }
    }

    fn load(&self, out: &mut Builder, target: Variable, pointer: Variable) {
        emit!(out, "MOV {} ${}", register(target), register(pointer));
    }

    fn store(&self, out: &mut Builder, pointer: Variable, source: Variable) {
        emit!(out, "MOV ${} {}", register(pointer), register(source));
    }

    fn goto(&self, out: &mut Builder, label: Label) {
        let computed = out.features.computed_jumps && out.rng.percent(15);
        emit!(out, "{} {label}", if computed { "JMP" } else { "GOTO" });
    }

    fn branch(&self, out: &mut Builder, Test(subject, relation, value): Test, label: Label) {
        emit!(out, "{} {} {}", skip(opposite(relation)), register(subject), spell(out, value));
        self.goto(out, label);
    }

    fn jump_via(&self, out: &mut Builder, address: Variable) {
        if out.rng.percent(20) {
            out.reserved.push(address);
            let slot = self.memory(out, false);
            out.reserved.pop();
            emit!(out, "MOV {slot} {}", register(address));
            emit!(out, "JMP {slot}");
        } else {
            emit!(out, "JMP {}", register(address));
        }
    }

    fn operation(&self, out: &mut Builder) -> Variable {
        let result = out.target();
        let target = register(result);
        let features = out.features;
        match out.rng.below(if features.additions { 34 } else { 24 }) {
            24.. => self.addition(out, result),
            0..=2 | 16 | 17 if features.arithmetic => self.divide(out, target),
            3 | 4 if features.arithmetic => {
                let factor = self.operand(out);
                self.multiply(out, target, &factor);
            }
            5 if features.arithmetic => {
                if !out.omits_guard() {
                    emit!(out, "LT {target} #0");
                }
                emit!(out, "SQR {target}");
            }
            6 if out.rng.percent(25) => emit!(out, "NOP"),
            6 => emit!(out, "ABS {target}"),
            7 | 8 => {
                let place = self.memory(out, true);
                emit!(out, "MOV {place} {}", self.operand(out));
            }
            9 => emit!(out, "WRITE {}", self.memory(out, true)),
            10 if out.rng.percent(15) => emit!(out, "WRITE IP"),
            10 => emit!(out, "WRITE #{}", out.constant()),
            11..=13 => self.skip_one(out, target),
            14 if features.stack => {
                emit!(out, "PUSH {}", self.operand(out));
                emit!(out, "TOP {target}");
                let (other, amount) = (register(out.target()), out.value());
                emit!(out, "ADD {target} {}", spell(out, amount));
                emit!(out, "POP {other}");
            }
            15 if features.computed_jumps => {
                emit!(out, "MOV {target} IP");
                emit!(out, "ADD {target} #{}", out.rng.within(3..=4));
                emit!(out, "JMP {target}");
                emit!(out, "WRITE '!'");
            }
            _ => match (out.rng.pick(&["ADD", "SUB", "MOV"]), self.operand(out)) {
                ("SUB", operand) => self.subtract(out, target, &operand),
                (mnemonic, operand) => emit!(out, "{mnemonic} {target} {operand}"),
            },
        }
        result
    }

    fn arithmetic(&self, out: &mut Builder) -> Variable {
        let target = out.target();
        let has_bits = out.settings.additions && !out.settings.natural;
        match out.rng.below(if has_bits { 9 } else { 6 }) {
            6.. => self.bits(out, register(target)),
            0 => emit!(out, "MUL {} {}", register(target), self.operand(out)),
            1 => emit!(out, "MUL {} {}", register(target), register(out.target())),
            2 => self.skip_one(out, register(target)),
            _ => self.divide(out, register(target)),
        }
        target
    }

    fn has_additions(&self) -> bool {
        true
    }

    fn stack(&self) -> Option<&dyn Stack> {
        Some(self)
    }
}

impl Stack for SixRegister {
    fn push(&self, out: &mut Builder, value: Value) {
        emit!(out, "PUSH {}", spell(out, value));
    }

    fn pop(&self, out: &mut Builder, target: Variable) {
        if out.rng.percent(15) {
            emit!(out, "TOP {}", register(out.target()));
        }
        emit!(out, "POP {}", register(target));
    }
}
