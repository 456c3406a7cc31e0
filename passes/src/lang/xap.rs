//! XAP, the binary form of an AMA program.
//!
//! Version 1 is the magic number, the version as one byte, the instructions, and an end mark. An
//! instruction is its opcode and then its operands: four big-endian bytes for `!`, else one byte.

use std::fmt::Write;

use thiserror::Error;

use super::MAX_INSTRUCTIONS;
use super::ama::{AmaProgram, Encoded, OPCODES};

const MAGIC: &[u8] = b"\x7fXAP";
const VERSION: u8 = 1;
/// Without it, a file cut between two instructions would pass for a whole one.
const END_MARK: u8 = 0xff;

#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
pub enum Error {
    #[error("not a XAP file: it does not start with the bytes 7f 58 41 50")]
    NotXap,
    #[error("the file is XAP version {0}, and this tapesmith reads only version {VERSION}")]
    Version(u8),
    #[error("the XAP file is truncated: it stops after {length} bytes, before its end mark")]
    Truncated { length: usize },
    #[error("the XAP file has the unknown opcode {opcode:#04x} at byte {offset}")]
    Opcode { opcode: u8, offset: usize },
    #[error("the XAP file goes on at byte {offset}, after its end mark")]
    Trailing { offset: usize },
    #[error("the XAP file has more than the limit of {MAX_INSTRUCTIONS} instructions")]
    TooLong,
}

const fn operand_size(sigil: u8) -> usize {
    if sigil == b'!' { 4 } else { 1 }
}

pub fn assemble(program: &AmaProgram) -> Vec<u8> {
    let mut bytes = [MAGIC, &[VERSION]].concat();
    for located in &program.instructions {
        let Encoded { opcode, operands } = located.instruction.encode();
        bytes.push(opcode);
        for (sigil, operand) in OPCODES[usize::from(opcode)].1.bytes().zip(operands) {
            bytes.extend(&operand.to_be_bytes()[4 - operand_size(sigil)..]);
        }
    }
    bytes.push(END_MARK);
    bytes
}

/// The program as AMA text, one instruction a line. Parsing that text checks the operands, and
/// gives messages and the debugger something to point at.
pub fn disassemble(file: &[u8]) -> Result<String, Error> {
    if !file.iter().zip(MAGIC).all(|(byte, magic)| byte == magic) {
        return Err(Error::NotXap);
    }
    let mut reader = Reader { file, offset: MAGIC.len() };
    match reader.byte()? {
        VERSION => {}
        other => return Err(Error::Version(other)),
    }
    let mut text = String::new();
    for _ in 0..=MAX_INSTRUCTIONS {
        match reader.instruction()? {
            Some(encoded) => writeln!(text, "{encoded}").expect("a string takes any text"),
            None if reader.offset == file.len() => return Ok(text),
            None => return Err(Error::Trailing { offset: reader.offset }),
        }
    }
    Err(Error::TooLong)
}

struct Reader<'f> {
    file: &'f [u8],
    offset: usize,
}

impl Reader<'_> {
    fn byte(&mut self) -> Result<u8, Error> {
        let byte = self.file.get(self.offset).ok_or(Error::Truncated { length: self.file.len() });
        self.offset += 1;
        byte.copied()
    }

    fn operand(&mut self, sigil: u8) -> Result<u32, Error> {
        (0..operand_size(sigil)).try_fold(0, |high, _| Ok(high << 8 | u32::from(self.byte()?)))
    }

    /// `None` at the end mark.
    fn instruction(&mut self) -> Result<Option<Encoded>, Error> {
        let offset = self.offset;
        let opcode = self.byte()?;
        if opcode == END_MARK {
            return Ok(None);
        }
        let (_, sigils) =
            OPCODES.get(usize::from(opcode)).ok_or(Error::Opcode { opcode, offset })?;
        let operands = sigils.bytes().map(|sigil| self.operand(sigil)).collect::<Result<_, _>>()?;
        Ok(Some(Encoded { opcode, operands }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::ama::{Instruction, Operator, Register, Value};

    const FILE: &[u8] = b"\x7fXAP\x01\x17\x06\x01\xed\xb8\x83\x20\x02\x1f\x03\xff";

    #[test]
    fn version_1_keeps_its_bytes() {
        let polynomial = Value::Immediate(0xedb8_8320);
        let xor = Instruction::Compute(Operator::Xor, Register(1), polynomial, Register(2));
        let instructions = vec![xor.into(), Instruction::Exit(3).into()];
        assert_eq!(assemble(&AmaProgram { meta: Vec::new(), instructions }), FILE);
        assert_eq!(disassemble(FILE).unwrap(), "alii #6 r1 !edb88320 r2\nexit $3\n");
    }

    #[test]
    fn a_cut_at_any_byte_is_noticed() {
        for length in 0..FILE.len() {
            assert_eq!(disassemble(&FILE[..length]), Err(Error::Truncated { length }));
        }
    }

    #[test]
    fn other_files_are_refused() {
        assert_eq!(disassemble(b"nop\n"), Err(Error::NotXap));
        assert_eq!(disassemble(b"\x7fXAP\x02\xff"), Err(Error::Version(2)));
        assert_eq!(disassemble(b"\x7fXAP\x01\x20"), Err(Error::Opcode { opcode: 0x20, offset: 5 }));
        assert_eq!(disassemble(b"\x7fXAP\x01\xff\x00"), Err(Error::Trailing { offset: 6 }));
    }
}
