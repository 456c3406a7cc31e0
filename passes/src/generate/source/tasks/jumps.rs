//! Programs that repeat a few phrases, and jump to the instruction that a byte of input names. All
//! other jumps go forwards, so a run ends with its input.

use super::Writer;

/// Each `#` becomes a constant.
const INSTRUCTIONS: [&str; 16] = [
    "ADD B #",
    "SUB C #",
    "MOV C #",
    "MOV $2 C",
    "MOV C $2",
    "MOV $1 #",
    "ADD B $1",
    "XOR C B",
    "MUL B 3",
    "WRITE B",
    "WRITE C",
    "PRINT C",
    "WRITE \"ab\"",
    "LT B #",
    "PUSH B; POP C",
    "SCAN C",
];
const CONSTANTS: [u32; 6] = [0, 1, 1, 2, 100, 255];
/// Several pages of bytecode, and still every number fits a byte.
const MOST_PHRASES: u32 = 30;

pub fn program(out: &mut Writer) {
    let phrases: Vec<_> = (0..out.rng.within(1..=4)).map(|_| phrase(out)).collect();
    // With a few possible targets, the jump is an ordinary switch.
    let jump = if out.take_near_miss() { "MOV D 6; LT A '3'; MOV D 1; JMP D" } else { "JMP A" };
    let (mut ahead, end) = (out.new_label(), out.new_label());
    out.write(format_args!("READ A {end}; {jump}"));
    for _ in 0..out.rng.within(1..=MOST_PHRASES) {
        let phrase = out.rng.below(phrases.len() as u32) as usize;
        out.write(&phrases[phrase]);
        match out.rng.below(12) {
            0 => out.write(format_args!("READ A {end}; {jump}")),
            1 => out.write(format_args!("LT B C; GOTO {ahead}")),
            2 => out.write(format_args!("READ C {ahead}")),
            3 | 4 => {
                out.place(&ahead);
                ahead = out.new_label();
            }
            _ => {}
        }
    }
    out.place(&ahead);
    out.write(format_args!("WRITE B; READ A {end}; {jump}"));
    out.place(&end);
}

fn phrase(out: &mut Writer) -> String {
    let length = out.rng.within(1..=4);
    let instruction = |_| {
        let instruction = out.rng.pick(&INSTRUCTIONS);
        instruction.replace('#', &out.rng.pick(&CONSTANTS).to_string())
    };
    (0..length).map(instruction).collect::<Vec<_>>().join("; ")
}
