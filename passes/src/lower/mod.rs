//! Lowering of each source language to micro assembly.
//!
//! A lowering writes the plainest code that is right and leaves improving it to the back end. What
//! follows a fault is unspecified, so none is checked for.

mod ama;
mod ama_layout;
mod ama_storage;
mod input;
mod masfix;
mod masm;
mod mcpc;
mod plain;
mod routines;
mod six_register;

pub use plain::{plain_text, to_plain};

use crate::brainfuck::dialect::{Eof, Width};
use crate::lang::{self, Located, SourceProgram};
use crate::micro::{self, Assembler};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Decides which value marks the end of input.
    pub eof: Eof,
    /// Whether whatever runs the program will itself stop at a read past the end of input. MCPC's
    /// `read` then needs no test, and so can return every byte.
    pub runner_halts_at_eof: bool,
}

impl Options {
    /// What a read gives at the end of input.
    fn end_of_input(self, word: Width) -> u32 {
        if self.eof == Eof::MinusOne { word.mask() } else { 0 }
    }
}

pub fn lower(program: &SourceProgram, options: Options) -> micro::MicroProgram {
    match program {
        SourceProgram::SixRegister(program) => six_register::lower(program, options),
        SourceProgram::Micro(program) => masm::lower(program),
        SourceProgram::Masfix(program) => masfix::lower(program, options),
        SourceProgram::Ama(program) => ama::lower(program, options, ama_layout::Stack::Apart),
        SourceProgram::Mcpc(program) => mcpc::lower(program, options),
    }
}

/// The program in the nine instructions of plain micro assembly.
pub fn lower_to_plain(program: &SourceProgram, options: Options) -> lang::masm::MasmProgram {
    match program {
        SourceProgram::Micro(program) => program.clone(),
        // The expansion's stack could meet the program's bytes; in a lane of its own it cannot.
        SourceProgram::Ama(program) => {
            to_plain(&ama::lower(program, options, ama_layout::Stack::InMemory), options.eof)
        }
        _ => to_plain(&lower(program, options), options.eof),
    }
}

/// Has `lower` write each instruction, given its index.
fn each<I: Clone>(
    asm: &mut Assembler,
    instructions: &[Located<I>],
    lower: impl Fn(&mut Assembler, usize, I),
) {
    for (index, located) in instructions.iter().enumerate() {
        asm.begin(index, located.span);
        lower(asm, index, located.instruction.clone());
    }
}
