//! Plain micro assembly, as a `.masm` file has it: nine instructions, one a line.

use std::fmt;

use super::{Located, Word};
use crate::brainfuck::dialect::Width;
pub use crate::micro::{Address, Operand, Place};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MasmProgram {
    pub word: Width,
    /// One for each line; the first is line 1.
    pub instructions: Vec<Located<Instruction>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    /// An empty line or a comment: it does nothing, but a skip passes it.
    Blank,
    Load(Operand),
    Dump(Place),
    Add(Operand),
    Subtract(Operand),
    /// To a line, whose number may exceed the word.
    Jump(u64),
    /// To the line whose number is stored at the place.
    JumpVia(Place),
    SkipIfEqual(Operand),
    SkipIfLess(Operand),
    SkipIfGreater(Operand),
    Read,
    Write,
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (letter, operand) = match *self {
            Self::Blank => return Ok(()),
            Self::Read => return f.write_str("R"),
            Self::Write => return f.write_str("W"),
            Self::Jump(line) => return write!(f, "J {line}"),
            Self::JumpVia(place) => ('J', Operand::Memory(place)),
            Self::Dump(place) => ('D', Operand::Memory(place)),
            Self::Load(operand) => ('L', operand),
            Self::Add(operand) => ('+', operand),
            Self::Subtract(operand) => ('-', operand),
            Self::SkipIfEqual(operand) => ('=', operand),
            Self::SkipIfLess(operand) => ('<', operand),
            Self::SkipIfGreater(operand) => ('>', operand),
        };
        match operand {
            Operand::Immediate(value) => write!(f, "{letter} {value}"),
            Operand::Memory(Place::Direct(address)) => write!(f, "{letter} @{}", address.0),
            Operand::Memory(Place::Indirect(address)) => write!(f, "{letter} *{}", address.0),
        }
    }
}

/// The `; word:` comment takes the first blank line, or else a line after the last, so that no
/// line's number changes.
impl fmt::Display for MasmProgram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut unstated = Some(Word::unsigned(self.word));
        for &Located { instruction, .. } in &self.instructions {
            match unstated.take_if(|_| instruction == Instruction::Blank) {
                Some(word) => writeln!(f, "; word: {word}")?,
                None => writeln!(f, "{instruction}")?,
            }
        }
        unstated.map_or(Ok(()), |word| writeln!(f, "; word: {word}"))
    }
}
