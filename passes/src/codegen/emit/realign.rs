//! An `if` without an `else` that keeps its tested digit and needs no flag: `x[ … >]<[<]`.
//!
//! The loop leaves the pointer in one of two places: on x if that is zero, or else beside it. One
//! step back and a scan bring both to the same cell, as long as x is still not zero and both its
//! neighbours are.

use super::Emitter;
use super::condition::Condition;
use super::layout::{AssignedCell, Sharers};
use super::values::Key;
use crate::codegen::sketch::{Cell, Offset, Step};
use crate::codegen::structure::Label;
use crate::flow::{BlockId, Var};

/// A larger arm is not searched for assignments.
const MOST_BLOCKS: usize = 32;

/// A tested digit that is the same on both ways to a label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Kept {
    key: Key,
    label: Label,
    /// The side on which the arm ends.
    side: Offset,
}

impl Emitter<'_, '_> {
    /// Gives nothing where this form does not apply.
    pub(super) fn kept_digit(
        &self,
        from: BlockId,
        condition: &Condition,
        cell: Cell,
    ) -> Option<Kept> {
        let label = self.shape.label(from, condition.zero)?;
        let mut sharers = self.values.sharing(cell).filter(|&key| key != Condition::KEY);
        let key = sharers.next().filter(|_| sharers.next().is_none())?;
        let var = key.owner.variable().filter(|&var| self.liveness.is_live(var, label.block()))?;
        let (neighbours, bias) = ([cell.at(-1), cell.at(1)], self.values.get(key).bias);
        let suits = |assigned: &AssignedCell| match assigned.key == key {
            true => assigned.cell == cell && self.digits.cell.wrap(assigned.bias ^ bias) == 0,
            false => !neighbours.contains(&assigned.cell),
        };
        let applies = self.shape.label(from, condition.nonzero).is_none()
            && self.shape.nodes[condition.nonzero].exits.as_deref() == Some(&[label])
            && (self.digits.wrap() || self.digits.cell.wrap(bias) == 0)
            && neighbours.iter().all(|&it| self.tape.is_free(it))
            && !self.is_pinned(cell, label)
            && self.open(label).layout.iter().flatten().all(suits)
            && self.can_jump_first(cell, label)
            && self.is_unassigned_between(var, condition.nonzero, label.block());
        applies.then_some(Kept { key, label, side: self.tape.side })
    }

    fn is_unassigned_between(&self, var: Var, first: BlockId, end: BlockId) -> bool {
        let (mut blocks, mut visited) = (vec![first], 0);
        while let Some(&id) = blocks.get(visited) {
            let is_assigned = self.flow[id].statements.iter().any(|it| it.outputs.contains(&var));
            if is_assigned || visited == MOST_BLOCKS {
                return false;
            }
            for &next in &self.shape.graph.successors[id] {
                if next != end && !blocks.contains(&next) {
                    blocks.push(next);
                }
            }
            visited += 1;
        }
        true
    }

    pub(super) fn realigned(&mut self, from: BlockId, condition: &Condition, kept: Kept) {
        let cell = self.cell_of(kept.key);
        let neighbours @ [before, after] = [cell.at(-kept.side), cell.at(kept.side)];
        let staying = AssignedCell { key: kept.key, cell, bias: self.values.get(kept.key).bias };
        let layout = self.layout_keeping(kept.label, staying, &neighbours);
        let needless = self.constants_to_take_back(&layout, condition.nonzero);
        // Held, so that nothing that moves out of the way lands there.
        neighbours.into_iter().for_each(|it| _ = self.tape.claim(it));
        self.parallel_move(&layout, Sharers::Follow);
        neighbours.into_iter().for_each(|it| self.tape.release(it));
        self.arrive_early(kept.label, &layout, cell);

        self.tape.step(Step::Open(cell));
        self.pinning(&neighbours, |this| {
            needless.into_iter().for_each(|(cell, value)| this.assume_value(cell, value));
            this.clear_spares();
            this.edge(from, condition.nonzero);
        });
        self.tape.step(Step::Rebase { at: after, is: cell });
        self.tape.step(Step::Close(cell));
        self.tape.scan(before, -kept.side);
    }
}
