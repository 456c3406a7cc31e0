//! Our additions to six-register assembly, for generated programs.

use super::builder::{Builder, Variable, emit};
use super::six_register::{SixRegister, register};

/// Keeps a product of naturals to some forty digits, so that a loop cannot square it for ever.
const NATURAL_MODULUS: &str = "#100000000000000000039";

const STRINGS: [&str; 6] = ["", "a", "Fizz", r"; \'\x00\\", "é\\n", r#"say \"it\", twice"#];

/// A number as a named constant or an expression. Neither is ever a bare number.
pub fn computed_constant(out: &mut Builder, number: u32) -> String {
    let (part, factor) = (out.rng.below(100), out.rng.within(2..=9));
    let sum = u64::from(number) + u64::from(part);
    let expression = match out.rng.below(3) {
        0 => format!("{sum}-{part}"),
        1 => format!("{}*{factor}+{}", number / factor, number % factor),
        _ => format!("-({part}-{sum})*{factor}/{factor}"),
    };
    if out.rng.percent(60) {
        return expression;
    }
    let name = format!("K_{}", out.label());
    emit!(out, "{name} = {expression}");
    name
}

impl SixRegister {
    pub(super) fn addition(&self, out: &mut Builder, result: Variable) {
        let target = register(result);
        match out.rng.below(10) {
            0 | 1 => emit!(out, "WRITE \"{}\"", out.rng.pick(&STRINGS)),
            2 | 3 => emit!(out, "PRINT {}", self.operand(out)),
            4 | 5 if out.features.input => self.input(out, target),
            6 if out.rng.percent(30) => {
                emit!(out, "NEQ {target} {}", self.operand(out));
                emit!(out, "{}", if out.omits_guard() { "RET" } else { "HALT" });
            }
            _ if out.settings.natural => {
                let large = u128::from(out.rng.seed()) << out.rng.below(40);
                match out.rng.below(4) {
                    0 if out.features.pointers => emit!(out, "MOV ${large} {target}"),
                    _ => emit!(out, "{} {target} #{large}", out.rng.pick(&["ADD", "MOV", "MOD"])),
                }
            }
            _ => self.bits(out, target),
        }
    }

    fn input(&self, out: &mut Builder, target: char) {
        let (mnemonic, at_end) = (out.rng.pick(&["READ", "SCAN"]), out.label());
        if mnemonic == "SCAN" && out.rng.percent(40) {
            return emit!(out, "SCAN {target}");
        }
        emit!(out, "{mnemonic} {target} {at_end}");
        emit!(out, "WRITE '+'");
        emit!(out, "{at_end}:");
    }

    pub(super) fn bits(&self, out: &mut Builder, target: char) {
        let mnemonic = out.rng.pick(&["AND", "OR", "XOR", "SHL", "SHR"]);
        let operand = match mnemonic.starts_with("SH") && out.rng.percent(70) {
            true => format!("#{}", out.rng.below(out.settings.word.bits() + 2)),
            false => self.operand(out),
        };
        emit!(out, "{mnemonic} {target} {operand}");
    }

    pub(super) fn multiply(&self, out: &mut Builder, target: char, operand: &str) {
        emit!(out, "MUL {target} {operand}");
        if out.settings.natural {
            emit!(out, "MOD {target} {NATURAL_MODULUS}");
        }
    }

    /// A natural is guarded against going below zero, which would end the run.
    pub(super) fn subtract(&self, out: &mut Builder, target: char, operand: &str) {
        if out.settings.natural && !out.omits_guard() {
            emit!(out, "LT {target} {operand}");
        }
        emit!(out, "SUB {target} {operand}");
    }
}
