//! Loops: their variables, and the unrolling of walks so that several moves share one check.

use tapesmith_passes::fold::{self, Inst, Offset, Resume};

use super::Builder;
use super::cells::{Promoted, TEMPORARIES};
use super::nest::Nest;
use crate::jit::ir::{Check, Label, Op, Test, Tested};

/// A walk is unrolled to about this many instructions of flat code, and at most so many rounds.
/// With eight rounds, the ends of a program's many short walks are predicted worse.
const UNROLLED_LENGTH: usize = 32;
const MAX_UNROLLED_ROUNDS: usize = 4;

impl Builder {
    /// Returns how many of the instructions `ahead` it has translated: the whole loop if it is a
    /// [`Nest`], and otherwise none.
    pub(super) fn begin_loop(&mut self, head: fold::Label, ahead: &[Inst]) -> usize {
        // One register is left for the cells that are not promoted.
        let registers = self.registers - TEMPORARIES - 1;
        let nest = self.nest_labels.is_none().then(|| Nest::of(head, ahead, registers));
        let Some(mut nest) = nest.flatten() else {
            self.targets[head.index()] = Some(self.place_head());
            return 0;
        };
        self.enter_nest(&mut nest);
        let start = self.place_head().label;
        match nest.step {
            Some((stride, resume)) => self.walk(&nest, stride, resume, start),
            None => {
                self.sequence(nest.body);
                self.branch_back(nest.tested, start);
            }
        }
        let variables = self.promoted.drain(..).map(|promoted| promoted.variable).collect();
        self.push(Op::Keep(variables));
        self.nest_labels = None;
        nest.body.len() + usize::from(nest.step.is_some()) + 1
    }

    pub(super) fn repeat(&mut self, cell: Offset, head: fold::Label) {
        let head = self.targets[head.index()].take().expect("a loop's head is before its end");
        self.branch_back(cell, head.label);
    }

    fn enter_nest(&mut self, nest: &mut Nest) {
        // A cell that the nest only reads counts as clean in it.
        if nest.promoted.iter().any(|&(_, written)| !written) {
            self.store_all();
        }
        for &(cell, written) in &nest.promoted {
            let variable = self.new_value(false);
            self.promoted.push(Promoted { cell, variable, written, holds: None });
        }
        self.nest_labels = Some(std::mem::take(&mut nest.labels));
    }

    fn branch_back(&mut self, cell: Offset, head: Label) {
        self.settle();
        let tested = Tested::Operand(self.read(cell));
        self.push(Op::Branch(Test::NonZero(tested), head));
    }

    fn walk(&mut self, nest: &Nest, stride: Offset, resume: Resume, head: Label) {
        let rounds = (UNROLLED_LENGTH / nest.body.len().max(1)).clamp(1, MAX_UNROLLED_ROUNDS);
        // All rounds but the first run from a pointer that has not been checked.
        let unchecked = Offset(stride.0 * (rounds as i32 - 1));
        self.function.reach.include(self.flat_reach.left + unchecked);
        self.function.reach.include(self.flat_reach.right + unchecked);
        let mut done = self.new_target();
        for _ in 1..rounds {
            self.sequence(nest.body);
            self.step(stride);
            self.settle();
            let tested = Tested::Operand(self.read(nest.tested));
            self.branch(Test::Zero(tested), &mut done);
        }
        self.sequence(nest.body);
        self.step(stride);
        self.leave_if(Check::Bound(stride), resume);
        self.branch_back(nest.tested, head);
        if rounds > 1 {
            self.land(done);
            self.leave_if(Check::Bound(stride), resume);
        }
    }
}
