//! Chains like `[->+<[->+<[->+<` become one table lookup, and `[-[-[-` one computed jump: the
//! chain's branches are as hard to predict as the value is.
//!
//! Between two tests there may only be additions of numbers, with a step of one on the tested cell.

use crate::brainfuck::dialect::Width;
use crate::fold::ir::{Flat, Inst, Label, Ladder, Offset};

/// A computed jump costs more than a table, so it needs more rungs to pay.
const MIN_JUMPING_RUNGS: u32 = 5;

/// Expects no unused labels.
pub fn fold_ladders(flat: &mut Flat) {
    let mut rest = std::mem::take(&mut flat.insts).into_iter();
    while let Some(first) = rest.next() {
        let found = match first {
            Inst::JumpIfZero(cell, target) => {
                match_ladder(cell, target, rest.as_slice(), flat.width)
            }
            _ => None,
        };
        let Some((mut ladder, length)) = found else {
            flat.insts.push(first);
            continue;
        };
        // The chain's last test stays, for the values that outlast the ladder.
        rest.nth(length - 2);
        let onward = flat.new_label();
        if let Some(last) = ladder.targets.last_mut() {
            *last = onward;
        }
        flat.insts.extend([Inst::Ladder(Box::new(ladder)), Inst::Label(onward)]);
    }
}

/// The ladder whose first test comes just before `insts`, and how many of them it spans.
fn match_ladder(
    cell: Offset,
    target: Label,
    insts: &[Inst],
    width: Width,
) -> Option<(Ladder, usize)> {
    let (mut ladder, mut length) = (Ladder::new(cell), 0);
    while let Some(Rung { adds, cost, target, length: rung_length }) = rung(cell, &insts[length..])
        && ladder.push(&adds, width)
    {
        ladder.targets.push(target);
        ladder.costs.push(ladder.costs.last().unwrap_or(&0) + cost);
        length += rung_length;
    }
    let jumps = ladder.targets.iter().any(|other| *other != target);
    if ladder.rungs < if jumps { MIN_JUMPING_RUNGS } else { Ladder::MIN_RUNGS } {
        return None;
    }
    ladder.costs.insert(0, 0);
    if ladder.costs.last() == Some(&0) {
        ladder.costs.clear();
    }
    ladder.targets.insert(0, target);
    if !jumps {
        ladder.targets.clear();
    }
    Some((ladder, length))
}

/// What comes between two tests.
struct Rung {
    adds: Vec<(Offset, u32)>,
    cost: u32,
    /// Where the second test jumps.
    target: Label,
    /// How many instructions, with that test.
    length: usize,
}

/// The additions at the start of `insts`, if a test of `cell` follows them.
fn rung(cell: Offset, insts: &[Inst]) -> Option<Rung> {
    let (mut adds, mut cost) = (Vec::new(), 0);
    for (index, inst) in insts.iter().enumerate().take(Ladder::MAX_CELLS + 2) {
        match inst {
            Inst::Assign(added, value) => adds.push((*added, value.as_increment(*added)?)),
            Inst::Charge(charge) if charge.check.is_none() => {
                cost += u32::from(u16::try_from(charge.cost.as_number()?).ok()?);
            }
            Inst::JumpIfZero(tested, target) if *tested == cell => {
                return Some(Rung { adds, cost, target: *target, length: index + 1 });
            }
            _ => break,
        }
    }
    None
}
