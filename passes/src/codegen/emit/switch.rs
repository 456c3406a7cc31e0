//! Switches on one digit: it is counted down from case to case, and all arms share one flag.

use super::Emitter;
use super::values::{Owner, Slot};
use crate::codegen::choices::Topic;
use crate::codegen::sketch::{Cell, Step};
use crate::flow::{BlockId, Value};

impl Emitter<'_, '_> {
    /// `else+ t[- t[- … else- last ] else[- second ] ] else[- first ]`
    pub(super) fn switch(
        &mut self,
        from: BlockId,
        on: Value,
        cases: &[(u32, BlockId)],
        default: Option<BlockId>,
    ) {
        self.clear_spares();
        let live = self.liveness.after_exit(&self.flow[from]);
        self.bind_inputs(&[on]);
        self.drop_values(|owner| owner.variable().is_some_and(|var| !live.contains(var)));
        let key = Owner::Input(0).digit(0);
        let mut targets = cases.iter().map(|case| case.1).chain(default);
        // The default arm finds its value in the tested cell, so that needs no copy.
        if let Some(own) = self.values.get(key).cell
            && default.is_some()
            && !targets.any(|to| self.is_expected_beyond(own, from, to))
            && self.decide(Topic::Branch, true)
        {
            let flag = self.raise_else_flag(None);
            return self.switch_from(from, (own, flag), cases, default);
        }
        // The switches of a dispatch loop share their cells, so placement sees how busy those are.
        let shared = self
            .switch_cells
            .remove(&on)
            .unwrap_or_else(|| (self.tape.new_cell(), self.tape.new_cell()));
        let (mut cell, flag) = shared;
        let bias = match self.values.get(key) {
            Slot { cell: Some(own), bias }
                if self.values.is_alone(key) && !self.laid_out.contains(&own) =>
            {
                cell = own;
                bias
            }
            _ => {
                self.tape.claim(cell);
                self.add_into(key, cell, 1)
            }
        };
        // Recorded as a digit, so that the parallel move relocates it if a variable needs its cell.
        self.values.set(key, Slot { cell: Some(cell), bias });
        self.go_home();
        let cell = self.cell_of(key);
        self.raise_else_flag(Some(flag));
        self.switch_from(from, (cell, flag), cases, default);
        self.switch_cells.insert(on, shared);
    }

    fn switch_from(
        &mut self,
        from: BlockId,
        (cell, flag): (Cell, Cell),
        cases: &[(u32, BlockId)],
        default: Option<BlockId>,
    ) {
        let key = Owner::Input(0).digit(0);
        match (cases, default) {
            ([], _) | ([_], None) => {
                if let [(value, _)] = cases {
                    let left = value.wrapping_sub(self.values.take(key).bias);
                    self.clear_known(cell, left);
                }
                self.clear_spares();
                let target = cases.first().map(|case| case.1).or(default);
                self.edge(from, target.expect("a switch has a way out"));
            }
            ([(value, target), rest @ ..], _) => {
                self.rebias(&[(key, *value)], &[]);
                let otherwise = self.when_zero(cell);
                self.tape.step(Step::Open(cell));
                self.pinning(&[cell, flag], |this| {
                    this.switch_from(from, (cell, flag), rest, default)
                });
                self.tape.step(Step::Close(cell));
                self.else_arm(otherwise, flag, |this| this.edge(from, *target));
            }
        }
    }
}
