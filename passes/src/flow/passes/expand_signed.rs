//! Writes each signed division as an unsigned one of the magnitudes. It runs late: by then the
//! ranges have made most of them unsigned, and a division has met its remainder.

use crate::flow::{Block, BlockId, Exit, Flow, Op, Range, Statement, Test, Value, Var};
use crate::span::Span;

pub fn expand_signed_divisions(flow: &mut Flow) {
    for id in flow.block_ids() {
        let Block { statements, exit, exit_origin } = std::mem::take(&mut flow[id]);
        let mut builder = Builder { flow, block: id, origin: exit_origin };
        for statement in statements {
            builder.origin = statement.origin;
            match statement.op {
                Op::SignedDivMod => builder.divide(&statement),
                _ => builder.flow[builder.block].statements.push(statement),
            }
        }
        builder.origin = exit_origin;
        builder.leave(exit);
    }
}

struct Builder<'a> {
    flow: &'a mut Flow,
    block: BlockId,
    origin: Span,
}

impl Builder<'_> {
    fn divide(&mut self, division: &Statement) {
        let word = self.flow.word;
        let (quotient, remainder) = (division.outputs[0], division.outputs[1]);
        let [dividend, divisor] = [0, 1].map(|index| self.variable(division.inputs[index]));
        let (negative, set) = (
            Range::between(word.sign_bit(), word.mask(), word.bits()),
            Range::exactly(1, word.bits()),
        );
        let flips_both = self.variable(Value::Const(0));
        self.only_if(dividend, negative, &[dividend], Some(flips_both));
        let flips_quotient = self.variable(Value::Const(0));
        self.only_if(divisor, negative, &[divisor], Some(flips_quotient));
        self.add(Op::DivMod, &[dividend.into(), divisor.into()], &[quotient, remainder]);
        self.only_if(flips_both, set, &[quotient, remainder], None);
        self.only_if(flips_quotient, set, &[quotient], None);
    }

    fn variable(&mut self, initial: Value) -> Var {
        let var = self.flow.temporary();
        self.add(Op::Copy, &[initial], &[var]);
        var
    }

    /// Negates some variables, and sets a flag, if `tested` is in the range.
    fn only_if(&mut self, tested: Var, range: Range, negated: &[Var], flag: Option<Var>) {
        let [yes, no] = [(); 2].map(|()| self.flow.add_block(Block::default()));
        self.leave(Exit::Branch { test: Test::within(tested.into(), range), yes, no });
        self.block = yes;
        negated
            .iter()
            .for_each(|&var| self.add(Op::Subtract, &[Value::Const(0), var.into()], &[var]));
        flag.into_iter().for_each(|flag| self.add(Op::Copy, &[Value::Const(1)], &[flag]));
        self.leave(Exit::Goto(no));
        self.block = no;
    }

    fn add(&mut self, op: Op, inputs: &[Value], outputs: &[Var]) {
        self.flow[self.block].statements.push(Statement::new(op, inputs, outputs, self.origin));
    }

    fn leave(&mut self, exit: Exit) {
        let block = &mut self.flow[self.block];
        (block.exit, block.exit_origin) = (exit, self.origin);
    }
}
