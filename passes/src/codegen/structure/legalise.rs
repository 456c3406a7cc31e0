//! Rewrites the exits that the emitter has no idiom for, or only a long one.

use crate::codegen::choices::{Chooser, Topic};
use crate::flow::digits::Digits;
use crate::flow::{Block, BlockId, Equality, Exit, Flow, Op, Range, Side, Statement, Test, Value};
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

/// Tests for a range of very few values one value at a time, which needs no counting.
pub fn split_short_ranges(flow: &mut Flow, digits: Digits, chooser: &mut Chooser) {
    /// Three tests can still be shorter than a count; two nearly always are.
    const WIDEST_SPAN: u32 = 2;
    for id in flow.block_ids().filter(|_| digits.wrap()) {
        let is_short = |side: &Side| (1..=WIDEST_SPAN).contains(&side.range.span());
        let Some(Side { value: Value::Var(var), range, inside, outside }) =
            flow[id].exit.sides().find(is_short).filter(|side| side.range.bits() == digits.bits)
        else {
            continue;
        };
        let is_equality = flow[id].exit.as_equality().is_some();
        let mut orders = [Some(false), Some(true), None];
        orders.rotate_right(usize::from(range.span() > 1));
        let Some(descends) =
            (!is_equality).then(|| chooser.pick(Topic::Chain, id, 0, &orders)).flatten()
        else {
            continue;
        };
        let (mut rest, origin) = (outside, flow[id].exit_origin);
        for index in (0..=range.span()).rev() {
            let value =
                if descends { range.end().wrapping_sub(index) } else { range.start() + index };
            let test = Equality { var, value: value & digits.mask(), equal: inside, unequal: rest };
            match index {
                0 => flow[id].exit = test.exit(digits.bits),
                _ => rest = flow.add_block(Block::empty(test.exit(digits.bits), origin)),
            }
        }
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
