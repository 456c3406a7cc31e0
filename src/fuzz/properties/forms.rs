//! Every form of every instruction is executed by a generated program that passes all stages.

use std::collections::BTreeSet;

use tapesmith_passes::generate::{Case, Form};
use tapesmith_passes::lang::{Language, SourceProgram};
use tapesmith_vm::source::{Buffers, Machine};

use super::first_cases;
use crate::fuzz::Subject;
use crate::fuzz::stages::{Trial, parse};

const SEARCHED_CASES: u64 = 12_000;
const STEPS: u64 = 2000;

/// A variant of a language's instruction type, and a name that appears within it.
type InstructionForm = (String, String);

fn executed_forms(case: &Case) -> BTreeSet<InstructionForm> {
    let Form::Source(reading) = &case.form else { unreachable!() };
    let program = parse(reading, &case.bytes).unwrap();
    let mut executed = BTreeSet::new();
    for input in &case.inputs {
        let (mut machine, mut console) =
            (Machine::new(&program, case.dialect), Buffers::new(input));
        while machine.ending().is_none() && machine.steps() < STEPS {
            executed.insert(machine.index());
            machine.step(&mut console).unwrap();
        }
    }
    let forms = executed.into_iter().flat_map(|index| {
        let text = match &program {
            SourceProgram::SixRegister(code) => {
                format!("{:?}", code.instructions[index].instruction)
            }
            SourceProgram::Micro(code) => format!("{:?}", code.instructions[index].instruction),
            SourceProgram::Masfix(code) => format!("{:?}", code.instructions[index].instruction),
            SourceProgram::Mcpc(code) => format!("{:?}", code.instructions[index].instruction),
            SourceProgram::Ama(code) => {
                let instruction = code.instructions[index].instruction;
                format!("{instruction:?} x{:02x}", instruction.encode().opcode)
            }
        };
        let names: Vec<String> =
            text.split(|c: char| !c.is_alphanumeric()).map(String::from).collect();
        names.iter().map(|name| (names[0].clone(), name.clone())).collect::<Vec<_>>()
    });
    forms.collect()
}

/// Each line of `forms` is some variants, then perhaps a colon and names to be seen within each.
fn assert_reached(language: Language, forms: &str) {
    let mut missing = BTreeSet::new();
    for line in forms.lines() {
        let (variants, names) = line.split_once(':').unwrap_or((line, ""));
        for variant in variants.split_whitespace() {
            let names = names.split_whitespace().chain([variant]);
            missing.extend(names.map(|name| (variant.to_owned(), name.to_owned())));
        }
    }
    for case in first_cases(Subject::Source(language), SEARCHED_CASES)
        .filter(|case| case.bytes.len() < 2000)
    {
        let executed = executed_forms(&case);
        if !executed.is_disjoint(&missing) {
            if let Err(failure) = Trial::new(&case, None).run() {
                panic!("{failure}\n{}", String::from_utf8_lossy(&case.bytes));
            }
            missing = &missing - &executed;
        }
        if missing.is_empty() {
            return;
        }
    }
    panic!("never executed: {missing:?}");
}

#[test]
fn six_register() {
    assert_reached(
        Language::SixRegister,
        "Arithmetic Mov Push Write SkipIf Jmp: Constant Register Memory MemoryAt
         Arithmetic Mov Push Write SkipIf: Ip
         Arithmetic: Add Sub Mul Div Mod
         SkipIf: Equal NotEqual Less LessOrEqual Greater GreaterOrEqual
         Abs Sqr Pop Top Goto Read Nop",
    );
}

#[test]
fn micro() {
    assert_reached(
        Language::Micro,
        "Load Add Subtract SkipIfEqual SkipIfLess SkipIfGreater: Immediate Direct Indirect
         Dump JumpVia: Direct Indirect
         Jump Read Write Blank",
    );
}

#[test]
fn masfix() {
    assert_reached(
        Language::Masfix,
        "Assign Branch Compare OutChar OutUnsigned: Immediate Register Operation M R P
         Assign Compare OutChar: H Add Subtract Times And Or Xor ShiftLeft ShiftRight Bit
         Branch Compare: Eq Ne Lt Le Gt Ge Ab Ae Bl Be
         InChar PeekChar InUnsigned: R M
         InLine Swap",
    );
}

#[test]
fn ama() {
    assert_reached(
        Language::Ama,
        "Compute: x03 x17 Add Subtract ShiftLeft ShiftRight Or And Xor Nand
         Load: x06 x07 x08 x09 x0b
         LoadIfFlag: x0c x0d x0e x0f x10
         Push: x01 x16
         Output: x05 x19
         FlagLess: x12 x1a
         FlagEqual: x13 x1b
         SetFlag: true false
         Nop Pop SubtractFrom Input StoreAt NegateFlag Debug Alloc ReadLine Drain OtherSys Exit",
    );
}

#[test]
fn mcpc() {
    assert_reached(
        Language::Mcpc,
        "Load Increase Jump Skip: None Some
         Jump Skip: Value Register
         Load Jump Check: Equal NotEqual Less LessOrEqual Greater GreaterOrEqual
         Unary: Copy Not Inc Dec ShiftLeft ShiftRight RotateLeft RotateRight Sqrt
         Binary: And Nand Or Nor Xor Xnor Add Subtract Multiply Divide Remainder
         GetBit SetBit Fetch Store Read Poll Write Break Nop",
    );
}
