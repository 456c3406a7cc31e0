//! Liveness of a word of micro assembly's memory, searched for on demand.

use std::cell::RefCell;
use std::collections::BTreeMap;

use tapesmith_passes::micro::{MicroProgram, Op, Operand, Place};

pub struct Liveness {
    has_pointers: bool,
    /// The instruction after each call. A return may go to any of them.
    return_sites: Vec<usize>,
    /// By instruction and address.
    answers: RefCell<BTreeMap<(usize, u64), bool>>,
}

impl Liveness {
    pub fn new(code: &MicroProgram) -> Self {
        let calls = code.ops().enumerate().filter(|(_, op)| matches!(op, Op::Call(_)));
        let return_sites = calls.map(|(index, _)| index + 1).collect();
        Self { has_pointers: code.has_pointers(), return_sites, answers: RefCell::default() }
    }

    /// Whether some path from instruction `from` may read the word at `address` before writing it.
    pub fn is_live(&self, code: &MicroProgram, from: usize, address: u64) -> bool {
        if self.has_pointers && address < code.word.modulus() {
            return true;
        }
        let search = || self.reaches_use(code, from, address);
        *self.answers.borrow_mut().entry((from, address)).or_insert_with(search)
    }

    fn reaches_use(&self, code: &MicroProgram, from: usize, address: u64) -> bool {
        let mut visited = vec![false; code.instructions.len()];
        let mut pending = vec![from];
        while let Some(index) = pending.pop() {
            if visited.get_mut(index).is_none_or(|visited| std::mem::replace(visited, true)) {
                continue;
            }
            let op = code.instructions[index].op;
            if let Some(Operand::Memory(Place::Direct(at) | Place::Indirect(at))) = op.operand()
                && at.0 == address
            {
                match op {
                    Op::Dump(Place::Direct(_)) => continue,
                    _ => return true,
                }
            }
            match op {
                Op::Jump(target) | Op::Call(target) => pending.push(target.index()),
                Op::ReadOr(target) | Op::ReadDecimal(target) => {
                    pending.extend([index + 1, target.index()]);
                }
                Op::JumpVia(table, _) => {
                    pending
                        .extend(code.tables[table.0 as usize].targets.iter().map(|to| to.index()));
                }
                Op::SkipIf(..) => pending.extend([index + 1, index + 2]),
                Op::Return => pending.extend(&self.return_sites),
                _ => pending.push(index + 1),
            }
        }
        false
    }
}
