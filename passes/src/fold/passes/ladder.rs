//! Chains like `[->+<[->+<[->+<` become one table lookup, and `[-[-[-` one computed jump: the
//! chain's branches are as hard to predict as the value is.
//!
//! Between two tests there may only be additions of numbers, with a step of one on the tested cell.

use crate::brainfuck::dialect::Width;
use crate::fold::ir::{Flat, Inst, Label, Ladder, Offset};

/// A shorter chain costs no more than its table. A computed jump costs more, so it needs more.
const MIN_RUNGS: usize = 3;
const MIN_JUMPING_RUNGS: usize = 5;
/// As many as a byte can count.
const MAX_RUNGS: usize = 255;
/// The VM has a handler for each number of cells up to this.
const MAX_CELLS: usize = 4;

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
    let mut ladder = Ladder {
        cell,
        rising: false,
        rungs: 0,
        sums: Vec::new(),
        costs: Vec::new(),
        targets: Vec::new(),
    };
    let mut length = 0;
    while ladder.targets.len() < MAX_RUNGS
        && let Some(Rung { adds, cost, target, length: rung_length }) = rung(cell, &insts[length..])
    {
        let step = adds
            .iter()
            .filter(|(added, _)| *added == cell)
            .fold(0, |sum, add| add.1.wrapping_add(sum));
        ladder.rising |= length == 0 && width.signed(step) == 1;
        let is_new = |cell| ladder.sums.iter().all(|(summed, _)| *summed != cell);
        let cells = ladder.sums.len() + adds.iter().filter(|(cell, _)| is_new(*cell)).count();
        if width.signed(step) != if ladder.rising { 1 } else { -1 } || cells > MAX_CELLS {
            break;
        }
        add_rung(&mut ladder, &adds, width);
        ladder.targets.push(target);
        ladder.costs.push(ladder.costs.last().unwrap_or(&0) + cost);
        length += rung_length;
    }
    let jumps = ladder.targets.iter().any(|other| *other != target);
    if ladder.targets.len() < if jumps { MIN_JUMPING_RUNGS } else { MIN_RUNGS } {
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
    for (index, inst) in insts.iter().enumerate().take(MAX_CELLS + 2) {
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

fn add_rung(ladder: &mut Ladder, adds: &[(Offset, u32)], width: Width) {
    for (cell, _) in adds {
        if ladder.sums.iter().all(|(summed, _)| summed != cell) {
            ladder.sums.push((*cell, vec![0; ladder.rungs as usize + 1]));
        }
    }
    for (cell, sums) in &mut ladder.sums {
        let amounts = adds.iter().filter(|(added, _)| added == cell);
        let sum = amounts.fold(sums[ladder.rungs as usize], |sum, add| sum.wrapping_add(add.1));
        sums.push(width.wrap(sum));
    }
    ladder.rungs += 1;
}
