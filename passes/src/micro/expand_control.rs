//! Expands comparisons into the three unsigned skips, and computed jumps into searches.
//!
//! A search ends in plain jumps, whose line numbers need not fit the word. `J @N` could reach only
//! 255 lines of a program with 8-bit words.

use fxhash::FxHashMap;

use super::Operator::Add;
use super::Relation::{self, Equal, Greater, Less};
use super::{Address, Assembler, Comparison, Mark, MicroProgram, Op, Operand, Position, TableId};

pub fn expand_control(program: &MicroProgram) -> MicroProgram {
    let kept = |op| match op {
        Op::SkipIf(test, _) => is_core(test.relation) && !is_signed(test),
        Op::JumpVia(..) => false,
        _ => true,
    };
    let mut searches = Searches { program, entries: FxHashMap::default() };
    Assembler::rewrite(program, kept, move |asm, index, op| match op {
        Op::SkipIf(test, operand) => {
            let target = asm.instruction(index + 2);
            if is_signed(test) {
                branch_signed(asm, test.relation, operand, target);
            } else {
                branch(asm, test.relation, operand, target);
            }
        }
        Op::JumpVia(table, operand) => searches.jump_via(asm, table, operand),
        _ => unreachable!("{op:?} is kept"),
    })
}

fn is_core(relation: Relation) -> bool {
    matches!(relation, Equal | Less | Greater)
}

fn is_signed(test: Comparison) -> bool {
    test.signed && test.relation.is_ordering()
}

/// Jumps if the accumulator so compares. Of a relation and its negation, exactly one is core.
fn branch(asm: &mut Assembler, relation: Relation, operand: Operand, target: Mark) {
    if is_core(relation) {
        asm.when(relation, operand, |asm| asm.jump(target));
    } else {
        asm.jump_if(relation, operand, target);
    }
}

/// Flipping both sign bits turns the signed order into the unsigned one.
fn branch_signed(asm: &mut Assembler, relation: Relation, operand: Operand, target: Mark) {
    let sign = asm.word().sign_bit();
    let flipped = match operand {
        Operand::Immediate(value) => Operand::Immediate(value ^ sign),
        Operand::Memory(_) => {
            let [saved, flipped] = ["accumulator", "flipped"].map(|name| asm.variable(name));
            asm.dump(saved);
            asm.load(operand);
            asm.apply(Add, sign);
            asm.dump(flipped);
            asm.load(saved);
            flipped.into()
        }
    };
    let fails = asm.mark();
    asm.apply(Add, sign);
    branch(asm, relation.negated(), flipped, fails);
    asm.apply(Add, sign);
    asm.jump(target);
    asm.place(fails);
    asm.apply(Add, sign);
}

/// One binary search for each table, which stands at the first jump through it.
#[derive(Clone)]
struct Searches<'p> {
    program: &'p MicroProgram,
    entries: FxHashMap<TableId, Mark>,
}

impl Searches<'_> {
    fn jump_via(&mut self, asm: &mut Assembler, id: TableId, operand: Operand) {
        let saved = asm.variable("accumulator");
        asm.dump(saved);
        asm.load(operand);
        if let Some(&entry) = self.entries.get(&id) {
            return asm.jump(entry);
        }
        self.entries.insert(id, asm.here());
        let table = &self.program.tables[id.0 as usize];
        let reachable = asm.word().modulus().saturating_sub(table.first.into());
        let targets = &table.targets[..reachable.min(table.targets.len() as u64) as usize];
        let Some(span) = targets.len().checked_sub(1) else { return asm.jump(asm.end()) };
        if table.first > 0 {
            branch(asm, Less, table.first.into(), asm.end());
        }
        branch(asm, Greater, (table.first + span as u32).into(), asm.end());
        self.search(asm, table.first, targets, saved);
    }

    /// The accumulator is `first` plus an index into `targets`.
    fn search(&self, asm: &mut Assembler, first: u32, targets: &[Position], saved: Address) {
        if let [target] = targets {
            let next = self.program.instructions.get(target.index()).map(|next| next.op);
            if !matches!(next, None | Some(Op::Load(_) | Op::Read)) {
                asm.load(saved);
            }
            return asm.jump(asm.instruction(target.index()));
        }
        let (lower, upper) = targets.split_at(targets.len() / 2);
        let middle = first + lower.len() as u32;
        asm.when(Less, middle, |asm| self.search(asm, first, lower, saved));
        self.search(asm, middle, upper, saved);
    }
}
