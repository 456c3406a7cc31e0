//! Chooses the operation on rows for each step. A dead number stays in its row until that is
//! needed, so a program that ends need not clear it.

use std::collections::{BTreeMap, BTreeSet};

use super::Kinds;
use super::fuse::{Action, Linear, Step, Steps};
use crate::flow::analysis::{Graph, VarSet};
use crate::flow::rows::{Addend, Fate, RADIX, Row, RowOp};
use crate::flow::{BlockId, Builder, Exit, Flow, Op, Statement, Test, Value, Var};

pub(super) fn select(
    legal: &Flow,
    kinds: &Kinds,
    steps: &Steps,
    rows: &BTreeMap<Var, Row>,
) -> Flow {
    let mut flow = legal.emptied();
    let mut this = Selector { kinds, rows, out: Builder::new(&mut flow) };
    let endless = endless_headers(&steps.graph);
    for &id in steps.graph.order.iter().filter(|&&id| id != BlockId::HALT) {
        this.out.begin(id);
        if endless.contains(&id) {
            this.loop_on_a_digit(&steps.liveness.on_entry[id]);
        }
        if id == BlockId::ENTRY {
            for var in steps.liveness.on_entry[id].iter().filter(|&it| kinds.numbers.contains(it)) {
                this.op(RowOp::Constant(rows[&var], 0));
            }
        }
        steps.of_block[id].iter().for_each(|step| this.step(step));
        this.out.origin = legal[id].exit_origin;
        this.exit(legal[id].exit.clone());
    }
    flow
}

fn endless_headers(graph: &Graph) -> Vec<BlockId> {
    let is_closed = |cycle: &Vec<BlockId>| {
        let members: BTreeSet<_> = cycle.iter().collect();
        cycle.iter().flat_map(|&id| &graph.successors[id]).all(|it| members.contains(it))
    };
    graph.cycles_among(&graph.order).into_iter().filter(is_closed).map(|cycle| cycle[0]).collect()
}

struct Selector<'a> {
    kinds: &'a Kinds,
    rows: &'a BTreeMap<Var, Row>,
    out: Builder<'a>,
}

impl Selector<'_> {
    fn row(&self, value: Value) -> Option<Row> {
        value.var().filter(|&var| self.kinds.has_row(var)).map(|var| self.rows[&var])
    }

    fn op(&mut self, op: RowOp) {
        self.out.add(Op::Row(op), &[], &[]);
    }

    /// A decimal number always has a digit, so an endless loop can test it in place of a flag.
    fn loop_on_a_digit(&mut self, live: &VarSet) {
        let numbers = live.iter().filter(|&var| self.kinds.numbers.contains(var));
        if let Some(row) = numbers.map(|var| self.rows[&var]).find(|row| !row.is_binary) {
            let digit = self.out.flow.temporary();
            self.out.add(Op::Row(RowOp::Reaches { row, count: 1, most: RADIX }), &[], &[digit]);
            self.out.leave_if(self.out.equals(digit, 0), BlockId::HALT);
        }
    }

    fn step(&mut self, step: &Step) {
        self.out.origin = step.origin;
        match &step.action {
            Action::Assign { to, sum, copy } => self.assign(*to, sum, *copy, step),
            Action::Other(statement) if self.has_tally(statement) => {
                self.with_tally(statement, step)
            }
            Action::Other(statement) => self.statement(statement, step),
        }
    }

    fn copy(&mut self, to: Row, from: Row, keeps: bool) {
        if to != from {
            self.op(RowOp::Clear(to));
            self.op(RowOp::Copy { to, from, keeps });
        }
    }

    fn assign(&mut self, var: Var, sum: &Linear, copy: Option<(Var, Var)>, step: &Step) {
        let to = self.rows[&var];
        let is_assigned = |it: Var| it == var || copy.is_some_and(|copy| copy.0 == it);
        let addend = |(&from, &factor): (&Var, &u32)| {
            let (row, moved) = (self.rows[&from], copy.filter(|it| it.1 == from));
            let fate = match moved.map(|it| self.rows[&it.0]) {
                Some(other) if other != row => Fate::MovedTo(other),
                None if is_assigned(from) || !step.live_after.contains(from) => Fate::Emptied,
                _ => Fate::Kept,
            };
            Addend { row, factor, fate }
        };
        let mut addends: Vec<_> = sum.factors.iter().map(addend).collect();
        addends.sort_by_key(|it| it.fate);
        match (&addends[..], sum.added) {
            ([], Value::Const(value)) => {
                self.op(RowOp::Clear(to));
                self.op(RowOp::Constant(to, value));
            }
            ([], added) => {
                self.op(RowOp::Clear(to));
                self.op(RowOp::Constant(to, 0));
                self.repeat(RowOp::Increment(to), added);
            }
            (&[Addend { row, factor: 1, fate }], added) if copy.is_none() => {
                self.copy(to, row, fate == Fate::Kept);
                self.repeat(RowOp::Increment(to), added);
            }
            (&[Addend { row, factor: RADIX, fate }], added)
                if copy.is_none() && !to.is_binary && self.kinds.most(added) < RADIX.into() =>
            {
                self.copy(to, row, fate == Fate::Kept);
                self.out.add(Op::Row(RowOp::Append(to)), &[added], &[]);
            }
            (_, added) => {
                for output in [to].into_iter().chain(copy.map(|it| self.rows[&it.0])) {
                    if addends.iter().all(|it| it.row != output) {
                        self.op(RowOp::Clear(output));
                    }
                }
                self.out.add(Op::Row(RowOp::Sum { to, addends, gathered: 0 }), &[added], &[]);
            }
        }
    }

    /// Adding or taking 1 in a loop is shorter than an idiom for any larger amount.
    fn repeat(&mut self, op: RowOp, times: Value) {
        match times {
            Value::Const(0) => {}
            Value::Const(1) => self.op(op),
            _ => {
                let counter = self.out.flow.temporary();
                self.out.copy(counter, times);
                Builder::count_down(&mut self.out, counter, |out| out.add(Op::Row(op), &[], &[]));
            }
        }
    }

    fn statement(&mut self, statement: &Statement, step: &Step) {
        let Statement { op, inputs, outputs, .. } = statement;
        let Some(row) = inputs.first().and_then(|&it| self.row(it)) else {
            return self.out.push(statement.clone());
        };
        let keeps = inputs[0]
            .var()
            .is_some_and(|it| step.live_after.contains(it) && !outputs.contains(&it));
        match (op, outputs.first().and_then(|&it| self.row(it.into()))) {
            (Op::WriteDecimal, _) => self.op(RowOp::Print { row, keeps }),
            (Op::Copy, None) => self.out.add(Op::Row(RowOp::LowByte(row)), &[], outputs),
            (Op::DivMod, None) => self.out.add(Op::Row(RowOp::LastDigit(row)), &[], &outputs[1..]),
            (Op::Subtract, Some(to)) if inputs[0] == inputs[1] => {
                self.op(RowOp::Clear(to));
                self.op(RowOp::Constant(to, 0));
            }
            (Op::Subtract, Some(to)) => {
                self.copy(to, row, keeps);
                match self.row(inputs[1]) {
                    Some(other) => self.op(RowOp::Subtract { from: to, other }),
                    None => self.repeat(RowOp::Decrement(to), inputs[1]),
                }
            }
            (Op::DivMod, Some(to)) if let Value::Const(by) = inputs[1] => {
                self.copy(to, row, keeps);
                let keeps_quotient = step.live_after.contains(outputs[0]);
                let divide = RowOp::Divide { row: to, by, keeps_quotient };
                self.out.add(Op::Row(divide), &[], &outputs[1..]);
            }
            _ => unreachable!("`legalise` and `fuse` leave no other form"),
        }
    }

    fn has_tally(&self, statement: &Statement) -> bool {
        statement
            .reads()
            .chain(statement.outputs.iter().copied())
            .any(|it| self.kinds.is_tally(it.into()))
    }

    fn with_tally(&mut self, Statement { op, inputs, outputs, .. }: &Statement, step: &Step) {
        let lane = self.rows.values().map(|row| row.lane + 1).max().unwrap_or(0);
        let memory = Row { lane, is_binary: false };
        let amount = || inputs[1].constant().expect("a tally takes constant steps") as i32;
        let Some(tally) = self.row(inputs[0]) else {
            return self.op(RowOp::Clear(self.rows[&outputs[0]]));
        };
        let op = match op {
            Op::Copy => {
                let keeps = inputs[0].var().is_some_and(|it| step.live_after.contains(it));
                return self.copy(self.rows[&outputs[0]], tally, keeps);
            }
            Op::Add => return self.op(RowOp::Step { tally, by: amount() }),
            Op::Subtract => return self.op(RowOp::Step { tally, by: -amount() }),
            Op::Store => RowOp::Put { tally, into: memory },
            _ => {
                let most = self.kinds.most_stored.expect("the only other form is a load");
                RowOp::Fetch { tally, from: memory, most }
            }
        };
        self.out.add(Op::Row(op), &inputs[1..], outputs);
    }

    fn exit(&mut self, mut exit: Exit) {
        if let Exit::Branch { test, .. } = &mut exit
            && let Some(row) = self.row(test.inputs()[0])
        {
            let result = self.out.flow.temporary();
            let op = match (*test, test.last_edge()) {
                (Test::Less { right: Value::Const(bound), .. }, _) => {
                    *test = self.out.equals(result, 0);
                    match row.is_binary {
                        true => RowOp::Reaches { row, count: bound.ilog2() + 1, most: row.radix() },
                        false => RowOp::Reaches { row, count: bound, most: 1 },
                    }
                }
                (Test::Within { range, .. }, Some(limit)) => {
                    *test = Test::within(result.into(), range);
                    RowOp::Saturated { row, limit }
                }
                _ => {
                    let is_tally = self.kinds.is_tally(test.inputs()[1]);
                    let right = self.row(test.inputs()[1]).expect("both sides are of one kind");
                    *test = self.out.equals(result, 1);
                    if is_tally {
                        RowOp::Fetch { tally: row, from: right, most: 1 }
                    } else {
                        RowOp::Less(row, right)
                    }
                }
            };
            self.out.add(Op::Row(op), &[], &[result]);
        }
        self.out.leave(exit);
    }
}
