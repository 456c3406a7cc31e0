//! Folds the memory in half, so that its highest addresses lie between its lowest.
//!
//! The addresses 0, -1, 1, -2 become 0, 1, 2, 3. No program can tell, since no two addresses meet.
//! But a stack that grows down from the top is then within reach of a brainfuck tape.

use super::Operator::{Add, Subtract};
use super::Relation::GreaterOrEqual;
use super::{Address, Assembler, Op, Place, Program};
use crate::dialect::Width;

pub fn fold_memory(program: &Program) -> Program {
    let in_memory = |place| match place {
        Place::Direct(Address(address)) => address < program.word.modulus(),
        Place::Indirect(_) => true,
    };
    let kept = |mut op: Op| !op.place_mut().is_some_and(|place| in_memory(*place));
    Assembler::rewrite(program, kept, |asm, index, mut op| {
        if let Some(place) = op.place_mut() {
            *place = match *place {
                Place::Direct(address) => Place::Direct(folded(program.word, address)),
                Place::Indirect(pointer) => {
                    Place::Indirect(fold(asm, folded(program.word, pointer)))
                }
            };
        }
        match op {
            Op::SkipIf(test, operand) => asm.jump_if(test, operand, asm.instruction(index + 2)),
            _ => asm.op(op),
        }
    })
}

/// An address beyond the word stays where it is.
fn folded(word: Width, Address(address): Address) -> Address {
    Address(match u64::from(word.mask()).checked_sub(address) {
        None => address,
        Some(below_top) if below_top < address => 2 * below_top + 1,
        Some(_) => 2 * address,
    })
}

/// Gives a variable that holds the folded value of `pointer`. The accumulator is kept.
fn fold(asm: &mut Assembler, pointer: Address) -> Address {
    let [saved, folded] = ["before folding", "folded pointer"].map(|name| asm.variable(name));
    asm.dump(saved);
    asm.load(pointer);
    asm.apply(Add, pointer);
    asm.dump(folded);
    asm.load(pointer);
    asm.when(GreaterOrEqual, asm.word().sign_bit(), |asm| {
        asm.load(asm.word().mask());
        asm.apply(Subtract, folded);
        asm.dump(folded);
    });
    asm.load(saved);
    folded
}
