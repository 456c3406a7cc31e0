//! Generated Masfix. Variable `n` is memory cell `n`, and `r` is scratch.

use tapesmith_passes::micro::Relation;

use super::script::{Label, Phrasebook, Script, Test, Value, Variable, say};

const CONDITIONS: [&str; 10] = ["eq", "ne", "lt", "le", "gt", "ge", "ab", "ae", "bl", "be"];

pub struct Masfix;

fn select(script: &mut Script, variable: Variable) {
    say!(script, "mov {}", variable.0);
}

/// Selects `target` and gives the suffix and operand that stand for `value` there.
fn select_with(script: &mut Script, target: Variable, value: Value) -> String {
    let suffix = match value {
        Value::Number(number) => format!(" {number}"),
        Value::At(label) => format!(" {label}"),
        Value::Of(source) => {
            select(script, source);
            say!(script, "ldm");
            "r".to_owned()
        }
    };
    select(script, target);
    suffix
}

fn operator(script: &mut Script) -> char {
    let operators: &[u8] = if script.features.arithmetic { b"aasst&|^<>." } else { b"as" };
    script.dice.pick(operators).into()
}

fn immediate_for(script: &mut Script, operator: char) -> u32 {
    let counts = "<>.".contains(operator) && script.dice.percent(85);
    if counts {
        script.dice.pick(&[0, 1, 1, 2, 3, 4, 7, 8, 9, 15, 16, 31, 32, 33])
    } else {
        script.constant()
    }
}

/// The suffixes and operand of any target value; `outer` is the operator that will take it.
fn target_value(script: &mut Script, outer: char) -> String {
    let register = script.dice.weighted(&[(8, 'r'), (8, 'm'), (1, 'h'), (1, 'p')]);
    match script.dice.below(3) {
        0 => format!(" {}", immediate_for(script, outer)),
        1 => register.to_string(),
        _ => {
            let inner = operator(script);
            format!("{register}{inner} {}", immediate_for(script, inner))
        }
    }
}

fn condition(script: &mut Script) -> String {
    format!("{}{}", script.dice.pick(&["", "r", "m"]), script.dice.pick(&CONDITIONS))
}

impl Masfix {
    /// One instruction that leaves the head where it is and goes on to the next.
    fn in_place(&self, script: &mut Script) {
        let destination = script.dice.pick(&["ld", "str"]);
        match script.dice.below(20) {
            0 | 1 => say!(script, "swap"),
            2..=4 => {
                let kind = script.dice.pick(&['l', 's']);
                say!(script, "{kind}{}{}", condition(script), target_value(script, ' '));
            }
            5 | 6 => {
                let kind = script.dice.pick(&["outc", "outc", "outu"]);
                say!(script, "{kind}{}", target_value(script, ' '));
            }
            7 if script.features.input => {
                let kind = script.dice.pick(&["inc", "ipc", "ipc", "inu", "inu", "inl"]);
                let register = if kind == "inl" { "" } else { script.dice.pick(&["", "r", "m"]) };
                script.constants.extend([b'\n', b'1', b'6', b'8'].map(u32::from));
                say!(script, "{kind}{register}");
            }
            8..=10 => say!(script, "{destination}{}", target_value(script, ' ')),
            _ => {
                let modifier = operator(script);
                say!(script, "{destination}{modifier}{}", target_value(script, modifier));
            }
        }
    }

    fn move_head(&self, script: &mut Script) {
        if script.features.pointers && script.dice.percent(50) {
            let pointer = script.pointer(self);
            select(script, pointer);
            say!(script, "{}", script.dice.pick(&["movm", "movma 1", "movm| 1"]));
        } else {
            say!(script, "mov {}", script.address());
        }
        if script.dice.percent(50) {
            say!(
                script,
                "{}",
                script.dice.pick(&["mova 1", "mova 2", "movs 1", "movha 1", "mov^ 1"])
            );
        }
    }
}

impl Phrasebook for Masfix {
    fn declare(&self, label: Label) -> String {
        format!(":{label}")
    }

    fn set(&self, script: &mut Script, target: Variable, value: Value) {
        say!(script, "str{}", select_with(script, target, value));
    }

    fn add(&self, script: &mut Script, target: Variable, value: Value) {
        match value {
            Value::Number(number) if number > 0x8000 => {
                say!(
                    script,
                    "strs{}",
                    select_with(script, target, Value::Number(0x1_0000 - number))
                );
            }
            _ => say!(script, "stra{}", select_with(script, target, value)),
        }
    }

    fn confine(&self, script: &mut Script, target: Variable, limit: u32) {
        select(script, target);
        say!(script, "str& {}", limit - 1);
    }

    fn widen(&self, script: &mut Script, target: Variable) {
        select(script, target);
        say!(script, "str< 8");
    }

    fn read(&self, script: &mut Script, target: Variable) {
        select(script, target);
        say!(script, "incm");
    }

    fn write(&self, script: &mut Script, source: Variable) {
        select(script, source);
        say!(script, "outcm");
    }

    fn reveal(&self, script: &mut Script, source: Variable) {
        select(script, source);
        say!(script, "{}", script.dice.pick(&["outcm> 8", "outcm> 8", "outum"]));
    }

    fn load(&self, script: &mut Script, target: Variable, pointer: Variable) {
        select(script, pointer);
        say!(script, "movm");
        say!(script, "ldm");
        select(script, target);
        say!(script, "strr");
    }

    fn store(&self, script: &mut Script, pointer: Variable, source: Variable) {
        select_with(script, pointer, Value::Of(source));
        say!(script, "movm");
        say!(script, "strr");
    }

    fn goto(&self, script: &mut Script, label: Label) {
        say!(script, "jmp {label}");
    }

    fn branch(&self, script: &mut Script, Test(subject, relation, value): Test, label: Label) {
        let [signed, unsigned] = match relation {
            Relation::Equal => ["eq", "eq"],
            Relation::NotEqual => ["ne", "ne"],
            Relation::Less => ["lt", "bl"],
            Relation::LessOrEqual => ["le", "be"],
            Relation::Greater => ["gt", "ab"],
            Relation::GreaterOrEqual => ["ge", "ae"],
        };
        let condition = script.dice.pick(&[signed, unsigned]);
        let operand = select_with(script, subject, value);
        if matches!(value, Value::Number(0)) {
            say!(script, "bm{condition} {label}");
        } else {
            say!(script, "lm{condition}{operand}");
            say!(script, "bne {label}");
        }
    }

    fn jump_via(&self, script: &mut Script, address: Variable) {
        select(script, address);
        match script.dice.below(4) {
            0 => say!(script, "bmaem"),
            1 => {
                say!(script, "ldma 3");
                say!(script, "jmprs 3");
            }
            _ => say!(script, "jmpm"),
        }
    }

    fn operation(&self, script: &mut Script) -> Variable {
        let (source, target) = (script.source(), script.target());
        // Otherwise `r` carries over from whatever ran before.
        if script.dice.percent(60) {
            select(script, source);
            say!(script, "ldm");
        }
        if script.dice.percent(20) {
            self.move_head(script);
        } else {
            select(script, target);
        }
        let past = script.label();
        match script.dice.below(16) {
            0 | 1 => say!(script, "b{} {past}", condition(script)),
            2 => say!(script, "b{}pa 2", condition(script)),
            3 if script.dice.percent(30) => say!(script, "jmpa {}", script.dice.within(1..=2)),
            4 if script.features.computed_jumps => {
                say!(script, "ld& 1");
                say!(script, "jmpara 1");
            }
            5 if script.dice.percent(20) => say!(script, "b{} end", condition(script)),
            _ => {}
        }
        for _ in 0..script.dice.within(1..=3) {
            self.in_place(script);
        }
        script.lines.push(self.declare(past));
        if script.dice.percent(50) {
            select(script, target);
            say!(script, "strar");
        }
        target
    }
}
