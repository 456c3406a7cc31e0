//! Rewrites the exits that the emitter has no idiom for.

use crate::flow::digits::Digits;
use crate::flow::{Block, BlockId, Exit, Flow, Op, Range, Statement, Test, Value};
use crate::span::Span;

/// Turns `a == b` into a test of their difference.
pub fn legalise_tests(flow: &mut Flow) {
    for id in flow.block_ids() {
        let Exit::Branch { test: Test::Equal(left, right), yes, no } = flow[id].exit else {
            continue;
        };
        let bits = flow.bits_of(left).max(flow.bits_of(right));
        let difference = flow.add_variable(bits, None);
        let block = &mut flow[id];
        block.statements.push(Statement::new(
            Op::Differ,
            &[left, right],
            &[difference],
            block.exit_origin,
        ));
        block.exit = Exit::Branch {
            test: Test::within(difference.into(), Range::exactly(0, bits)),
            yes,
            no,
        };
    }
}

/// Leaves only switches on one digit with at least three ways out.
pub fn legalise_switches(flow: &mut Flow, digits: Digits) {
    for id in flow.block_ids() {
        let Exit::Switch { on, cases, default } = flow[id].exit.clone() else { continue };
        let origin = flow[id].exit_origin;
        let count = digits.count_of(flow, on);
        let cases: Vec<_> = cases
            .into_iter()
            .filter(|case| digits.count(flow.bits_of(Value::Const(case.0))) <= count)
            .collect();
        let tree = Tree { digits, on, default, origin }.on_digit(flow, &cases, count - 1);
        flow[id].statements.extend(tree.statements);
        flow[id].exit = tree.exit;
    }
}

/// Switches on one digit after another, from the most significant.
struct Tree {
    digits: Digits,
    on: Value,
    default: Option<BlockId>,
    origin: Span,
}

impl Tree {
    fn on_digit(&self, flow: &mut Flow, cases: &[(u32, BlockId)], index: usize) -> Block {
        let digit_of = |case: &(u32, BlockId)| self.digits.of(case.0, index);
        let mut arms = Vec::new();
        for group in cases.chunk_by(|one, other| digit_of(one) == digit_of(other)) {
            let target = match index.checked_sub(1) {
                None => group[0].1,
                Some(lower) => {
                    let block = self.on_digit(flow, group, lower);
                    flow.add_block(block)
                }
            };
            arms.push((digit_of(&group[0]), target));
        }
        let mut block = Block::empty(Exit::Halt, self.origin);
        let mut on = self.on;
        if self.digits.count_of(flow, on) > 1 {
            let (digit, shift) =
                (flow.add_variable(self.digits.bits, None), index as u32 * self.digits.bits);
            block.statements.push(Statement::new(
                Op::ShiftRight,
                &[on, Value::Const(shift)],
                &[digit],
                self.origin,
            ));
            on = digit.into();
        }
        block.exit = match (&arms[..], self.default) {
            ([], default) => Exit::Goto(default.unwrap_or(BlockId::HALT)),
            (&[(_, only)], None) => Exit::Goto(only),
            (&[(value, yes)], Some(no)) | (&[(value, yes), (_, no)], None) => Exit::Branch {
                test: Test::within(on, Range::exactly(value, self.digits.bits)),
                yes,
                no,
            },
            _ => Exit::Switch { on, cases: arms, default: self.default },
        };
        block
    }
}
