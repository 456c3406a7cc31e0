//! Rewriting a generated program to use only what its language's own specification has, for other
//! people's compilers.
//!
//! Each instruction stays one instruction, so skips and computed jumps keep their targets. One that
//! the specification lacks becomes a simpler one: the result need only be valid, not equivalent.

use std::collections::BTreeMap;

use crate::lang::Language;

/// `text` has one label or one instruction on each line, and none of our new instructions.
pub fn standard(language: Language, text: &str) -> String {
    let labels = |first: usize| {
        let (mut numbers, mut next) = (BTreeMap::new(), first);
        for line in text.lines() {
            match line.strip_suffix(':') {
                Some(label) => _ = numbers.insert(label, next),
                None => next += 1,
            }
        }
        numbers
    };
    let lines: Vec<String> = match language {
        Language::SixRegister => {
            let labels = labels(1);
            text.lines().map(|line| six_register(line, &labels)).collect()
        }
        Language::Ama => {
            let labels = labels(0);
            let instructions = text.lines().filter(|line| !line.ends_with(':'));
            instructions.map(|line| ama(line, &labels)).collect()
        }
        Language::Micro => text.lines().map(|line| line.replacen("S ", "D ", 1)).collect(),
        Language::Mcpc => text.lines().filter(|line| !line.starts_with('!')).map(mcpc).collect(),
        Language::Masfix => return text.to_owned(),
    };
    lines.iter().flat_map(|line| [line, "\n"]).collect()
}

/// Constants are plain decimal numbers, and only `GOTO` takes a label.
fn six_register(line: &str, labels: &BTreeMap<&str, usize>) -> String {
    let Some((mnemonic, operands)) = line.split_once(' ').filter(|_| !line.starts_with("GOTO"))
    else {
        return line.to_owned();
    };
    // A number after `WRITE` is an address, so no constant can be written.
    if mnemonic == "WRITE" && operands.starts_with(['#', '\'']) {
        return "WRITE A".to_owned();
    }
    let operand = |operand: &str| {
        let operand = operand.trim_end_matches(',').trim_start_matches('#');
        let number = match operand.as_bytes() {
            [b'\'', b'\\', b'n', b'\''] => Some(10),
            [b'\'', letter, b'\''] => Some((*letter).into()),
            [b'0', b'x', ..] => usize::from_str_radix(&operand[2..], 16).ok(),
            [b'0', b'b', ..] => usize::from_str_radix(&operand[2..], 2).ok(),
            _ => labels.get(operand).copied(),
        };
        format!(" {}", number.map_or(operand.to_owned(), |number| number.to_string()))
    };
    mnemonic.to_uppercase() + &operands.split(' ').map(operand).collect::<String>()
}

/// There are no labels.
fn ama(line: &str, labels: &BTreeMap<&str, usize>) -> String {
    let word = |word: &str| match word.strip_prefix('@').and_then(|label| labels.get(label)) {
        Some(number) => format!("!{number:x}"),
        None => word.to_owned(),
    };
    line.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

/// Of the later revisions only `read` and `write` stay, without which nothing could be observed.
fn mcpc(line: &str) -> String {
    let simpler = |word| match word {
        "LAST" => "R6",
        "*" => "+",
        "/" => "-",
        "%" => "xor",
        "sqrt" => "not",
        "poll" => "1",
        "break" => "nop",
        word => word,
    };
    match line.split(' ').map(simpler).collect::<Vec<_>>()[..] {
        [target, "=", source, "bit", _] | [target, "bit", _, "=", source] => {
            format!("{target} = {source}")
        }
        ["jump", register] if register.starts_with('R') => format!("PC = {register}"),
        ["skip", register] if register.starts_with('R') => "nop".to_owned(),
        ref words => words.join(" "),
    }
}

#[test]
fn what_the_specifications_lack_is_rewritten() {
    let rewritten =
        |language, text: &str| standard(language, &text.replace('|', "\n")).replace('\n', "|");
    assert_eq!(
        rewritten(Language::SixRegister, "sub A #0x10|to1:|EQ 'a', $3|JMP to1|WRITE '!'|GOTO to1"),
        "SUB A 16|to1:|EQ 97 $3|JMP 2|WRITE A|GOTO to1|"
    );
    assert_eq!(rewritten(Language::Ama, "nop|to1:|ld-ir @to1 r0"), "nop|ld-ir !1 r0|");
    assert_eq!(
        rewritten(Language::Mcpc, "!define LAST R6|R1 = LAST * R2|R1 bit 3 = R2|jump R1"),
        "R1 = R6 + R2|R1 = R2|PC = R1|"
    );
}
