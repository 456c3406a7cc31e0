//! Chooses the operation on rows for each step. A dead number stays in its row until that is
//! needed, so a program that ends need not clear it.

use std::collections::BTreeMap;

use super::Legal;
use super::fuse::{Action, Linear, Step, Steps};
use crate::flow::analysis::{Graph, PerBlock};
use crate::flow::decimal::{Addend, DecimalOp, Fate, Row};
use crate::flow::{BlockId, Builder, Exit, Flow, Op, Statement, Test, Value, Var};

pub(super) fn select(legal: &Legal, steps: &Steps, rows: &BTreeMap<Var, Row>) -> Flow {
    let mut flow = legal.flow.emptied();
    let mut this = Selector { legal, rows, out: Builder::new(&mut flow) };
    for &id in steps.graph.order.iter().filter(|&&id| id != BlockId::HALT) {
        this.out.begin(id);
        if id == BlockId::ENTRY {
            for row in steps.liveness.on_entry[id].iter().filter_map(|var| rows.get(&var)) {
                this.op(DecimalOp::Constant(*row, 0));
            }
        }
        steps.of_block[id].iter().for_each(|step| this.step(step));
        this.out.origin = legal.flow[id].exit_origin;
        this.exit(legal.flow[id].exit.clone());
    }
    drop_needless_clears(&mut flow);
    flow
}

struct Selector<'a> {
    legal: &'a Legal,
    rows: &'a BTreeMap<Var, Row>,
    out: Builder<'a>,
}

impl Selector<'_> {
    fn row(&self, value: Value) -> Option<Row> {
        self.legal.decimal(value).map(|var| self.rows[&var])
    }

    fn op(&mut self, op: DecimalOp) {
        self.out.add(Op::Decimal(op), &[], &[]);
    }

    fn step(&mut self, step: &Step) {
        self.out.origin = step.origin;
        match &step.action {
            Action::Assign { to, sum, copy } => self.assign(*to, sum, *copy, step),
            Action::Other(statement) => self.statement(statement, step),
        }
    }

    fn copy(&mut self, to: Row, from: Row, keeps: bool) {
        if to != from {
            self.op(DecimalOp::Clear(to));
            self.op(DecimalOp::Copy { to, from, keeps });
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
                self.op(DecimalOp::Clear(to));
                self.op(DecimalOp::Constant(to, value));
            }
            ([], added) => {
                self.op(DecimalOp::Clear(to));
                self.op(DecimalOp::Constant(to, 0));
                self.add(to, added);
            }
            (&[Addend { row, factor: 1, fate }], added) if copy.is_none() => {
                self.copy(to, row, fate == Fate::Kept);
                self.add(to, added);
            }
            (_, added) => {
                for output in [to].into_iter().chain(copy.map(|it| self.rows[&it.0])) {
                    if addends.iter().all(|it| it.row != output) {
                        self.op(DecimalOp::Clear(output));
                    }
                }
                self.out.add(Op::Decimal(DecimalOp::Sum { to, addends }), &[added], &[]);
            }
        }
    }

    fn add(&mut self, to: Row, added: Value) {
        match added {
            Value::Const(0) => {}
            Value::Const(1) => self.op(DecimalOp::Increment(to)),
            _ => self.out.add(Op::Decimal(DecimalOp::Add(to)), &[added], &[]),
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
            (Op::WriteDecimal, _) => self.op(DecimalOp::Print { row, keeps }),
            (Op::Copy, None) => self.out.add(Op::Decimal(DecimalOp::LowByte(row)), &[], outputs),
            (Op::DivMod, None) => {
                self.out.add(Op::Decimal(DecimalOp::LastDigit(row)), &[], &outputs[1..])
            }
            (Op::Subtract, Some(to)) if inputs[0] == inputs[1] => {
                self.op(DecimalOp::Clear(to));
                self.op(DecimalOp::Constant(to, 0));
            }
            (Op::Subtract, Some(to)) => {
                self.copy(to, row, keeps);
                let other = self.row(inputs[1]);
                let small = if other.is_some() { Value::Const(0) } else { inputs[1] };
                self.out.add(Op::Decimal(DecimalOp::Subtract { from: to, other }), &[small], &[]);
            }
            (Op::DivMod, Some(to)) if let Value::Const(by) = inputs[1] => {
                self.copy(to, row, keeps);
                let keeps_quotient = step.live_after.contains(outputs[0]);
                let divide = DecimalOp::Divide { row: to, by, keeps_quotient };
                self.out.add(Op::Decimal(divide), &[], &outputs[1..]);
            }
            _ => unreachable!("`legalise` and `fuse` leave no other form"),
        }
    }

    fn exit(&mut self, mut exit: Exit) {
        if let Exit::Branch { test, .. } = &mut exit
            && let Some(row) = self.row(test.inputs()[0])
        {
            let result = self.out.flow.temporary();
            let op = match (*test, test.last_edge()) {
                (Test::Within { range, .. }, Some(limit)) => {
                    *test = Test::within(result.into(), range);
                    DecimalOp::Saturated { row, limit }
                }
                _ => {
                    let right = self.row(test.inputs()[1]).expect("both sides were made decimal");
                    *test = self.out.equals(result, 1);
                    DecimalOp::Less(row, right)
                }
            };
            self.out.add(Op::Decimal(op), &[], &[result]);
        }
        self.out.leave(exit);
    }
}

/// Drops each clear of a row that is empty on every path there.
fn drop_needless_clears(flow: &mut Flow) {
    /// A bit for each row that may hold a number.
    fn after(filled: u64, statement: &Statement) -> u64 {
        let Op::Decimal(op) = &statement.op else { return filled };
        op.rows()
            .iter()
            .fold(filled, |all, &(row, is)| all & !(1 << row.0) | u64::from(is) << row.0)
    }
    let graph = Graph::new(flow);
    let mut on_entry = PerBlock::new(flow, 0);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &id in &graph.order {
            let filled = flow[id].statements.iter().fold(on_entry[id], after);
            for &target in &graph.successors[id] {
                changed |= filled & !on_entry[target] != 0;
                on_entry[target] |= filled;
            }
        }
    }
    for &id in &graph.order {
        let mut filled = on_entry[id];
        flow[id].statements.retain(|statement| {
            let before = std::mem::replace(&mut filled, 0);
            filled = after(before, statement);
            !matches!(statement.op, Op::Decimal(DecimalOp::Clear(_))) || filled != before
        });
    }
}
