//! Mends a candidate that is off by a constant, by putting the missing addition where it costs
//! least.
//!
//! An edit then need only be right up to constants. Dropping a loop from `++[>+++<-]>+.` leaves a
//! program that prints 6 too little, which is repaired to `>+++++++.`.

use super::anneal::Failure;
use super::program::{Kind, Op, Position, Program};
use crate::brainfuck::dialect::Width;

/// How far back a place for an addition is looked for.
const MAX_DISTANCE: usize = 24;

/// Edits `program` against `failure`, unless that surely takes it beyond `max_length`. The program
/// must be linked again.
pub fn repair(program: &mut Program, failure: Failure, cell: Width, max_length: usize) -> bool {
    let ops = &mut program.ops;
    // At best, the new additions cancel all that are there.
    let cancelled = |ops: &[Op], at| -> usize {
        let adds = ops.iter().filter(|op| (op.kind, op.at) == (Kind::Add, at));
        adds.map(|op| op.amount.unsigned_abs() as usize).sum()
    };
    let spare = max_length.saturating_sub(program.length);
    let is_hopeless =
        |ops: &[Op], at, cost: u32| cost as usize > spare.saturating_add(2 * cancelled(ops, at));
    match failure {
        Failure::Other => return false,
        Failure::WrongByte { write, missing } => {
            let at = ops[write].at;
            if is_hopeless(ops, at, missing.unsigned_abs()) {
                return false;
            }
            insert_addition(ops, write, at, missing);
        }
        Failure::WrongState { exit, cells } => {
            let end = ops.len() - 1;
            ops[end].at = exit;
            for (at, found, wanted) in cells {
                let (missing, afresh) =
                    (cell.signed(wanted.wrapping_sub(found)), cell.signed(wanted));
                let clearing = afresh.unsigned_abs().saturating_add("[-]".len() as u32);
                let end = ops.len() - 1;
                if is_hopeless(ops, at, missing.unsigned_abs().min(clearing)) {
                    return false;
                } else if clearing < missing.unsigned_abs()
                    && is_hopeless(ops, at, missing.unsigned_abs())
                {
                    ops.splice(end..end, Op::clear(at).into_iter().chain([Op::add(at, afresh)]));
                } else {
                    insert_addition(ops, end, at, missing);
                }
            }
        }
    }
    true
}

/// Adds `amount` to a cell ahead of the operation at `before`, and after the last that looks at it.
fn insert_addition(ops: &mut Vec<Op>, before: usize, at: Position, amount: i32) {
    let cost = |index: usize| {
        let previous = index.checked_sub(1).map_or(Op::NOTHING, |previous| ops[previous]);
        let (from, to) = (previous.at, ops[index].at);
        let detour = i64::from(from.abs_diff(at) + at.abs_diff(to) - from.abs_diff(to));
        let cancels = (previous.kind, from) == (Kind::Add, at) && (previous.amount ^ amount) < 0;
        let cancelled = previous.amount.unsigned_abs().min(amount.unsigned_abs());
        detour - if cancels { 2 * i64::from(cancelled) } else { 0 }
    };
    let mut best = (cost(before), before);
    // The positions of the `]` of the loops that the walk is in.
    let mut loops = smallvec::SmallVec::<[Position; 8]>::new();
    for index in (0..before).rev().take(MAX_DISTANCE) {
        let op = ops[index];
        if op.kind != Kind::Add && op.at == at
            || op.kind == Kind::Open && loops.pop() != Some(op.at)
        {
            break;
        }
        if op.kind == Kind::Close {
            loops.push(op.at);
        }
        if loops.is_empty() && cost(index) < best.0 {
            best = (cost(index), index);
        }
    }
    ops.insert(best.1, Op::add(at, amount));
}
