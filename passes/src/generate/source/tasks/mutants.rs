//! Small random edits of a six-register program. They keep most of its shape, so the same
//! representations are tried on it, but make near misses that no generator was written for.

use super::COMPARISONS;
use crate::generate::Rng;

const MOST_EDITS: u32 = 4;
/// How many lines an instruction moves at most.
const FARTHEST_MOVE: u32 = 4;

const REGISTERS: &[&str] = &["A", "B", "C", "D", "E", "F"];
const ELEMENTS: &[&str] = &["$A", "$B", "$C", "$D", "$E", "$F"];
const OPERATIONS: &[&str] = &["MOV", "ADD", "SUB", "MUL", "DIV", "MOD"];
const CONSTANTS: &[&str] = &["0", "1", "2", "3", "9", "10"];

/// Each label must have a line of its own. The result parses if the program does.
pub fn mutant(rng: &mut Rng, program: &str) -> String {
    let mut lines: Vec<String> = program.lines().map(String::from).collect();
    for _ in 0..rng.within(1..=MOST_EDITS) {
        edit(rng, &mut lines);
    }
    lines.join("\n") + "\n"
}

fn edit(rng: &mut Rng, lines: &mut Vec<String>) {
    let instructions: Vec<usize> =
        (0..lines.len()).filter(|&at| is_instruction(&lines[at])).collect();
    if instructions.is_empty() {
        return;
    }
    let (at, elsewhere) = (rng.pick(&instructions), rng.pick(&instructions));
    match rng.below(8) {
        0 => _ = lines.remove(at),
        1 => lines.insert(elsewhere, lines[at].clone()),
        2 => {
            let line = lines.remove(at);
            let to = at.saturating_add_signed(rng.step(FARTHEST_MOVE) as isize);
            lines.insert(to.min(lines.len()), line);
        }
        3 | 4 => _ = lines.splice(at..at, another_use(rng).lines().map(|it| format!("    {it}"))),
        _ => lines[at] = with_a_word_changed(rng, &lines[at], lines),
    }
}

fn is_instruction(line: &str) -> bool {
    line.starts_with(' ') && line.trim_start().starts_with(char::is_alphabetic)
}

/// It keeps a value alive for longer, and some end a block.
fn another_use(rng: &mut Rng) -> String {
    let [one, other, element] = [REGISTERS, REGISTERS, ELEMENTS].map(|it| rng.pick(it));
    let (comparison, constant) = (rng.pick(COMPARISONS), rng.pick(CONSTANTS));
    match rng.below(6) {
        0 => format!("WRITE {one}"),
        1 => format!("MOV {one} {other}"),
        2 => format!("MOV {one} {element}"),
        3 => format!("{comparison} {one} {other}\nWRITE '?'"),
        4 => format!("{comparison} {one} {constant}\nWRITE {other}"),
        _ => format!("MOV {one} {element}\n{comparison} {other} {constant}\nWRITE {one}"),
    }
}

/// A mnemonic, register, address, label or small constant becomes another of its kind.
fn with_a_word_changed(rng: &mut Rng, line: &str, program: &[String]) -> String {
    let labels: Vec<&str> = program.iter().filter_map(|it| it.strip_suffix(':')).collect();
    let mut words: Vec<&str> = line.trim_start().split(' ').collect();
    let at = rng.index(words.len());
    // Only `MOV` can store to memory.
    let has_register = words.get(1).is_some_and(|it| REGISTERS.contains(it));
    let operations = if has_register { OPERATIONS } else { &[] };
    let kinds = [REGISTERS, ELEMENTS, COMPARISONS, operations, CONSTANTS, &labels];
    if let Some(kind) = kinds.iter().find(|kind| kind.contains(&words[at])) {
        words[at] = rng.pick(kind);
    }
    format!("    {}", words.join(" "))
}
