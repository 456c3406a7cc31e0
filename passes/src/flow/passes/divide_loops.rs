//! Turns a loop that only subtracts a constant for as long as it can, and perhaps counts how often,
//! into a division.
//!
//! ```text
//! while x >= 7: x = x - 7; q = q + 1   =>   t, x = x divmod 7; q = q + t
//! ```

use crate::flow::{Block, BlockId, Exit, Flow, Op, Side, Statement, Value, Var};

pub fn divide_loops(flow: &mut Flow) {
    for header in flow.block_ids() {
        let found = flow[header].exit.sides().find_map(|side| Division::of(flow, header, side));
        let Some(Division { dividend, divisor, counters, exit }) = found else { continue };
        let (quotient, origin) = (flow.temporary(), flow[header].exit_origin);
        let inputs = [dividend.into(), Value::Const(divisor)];
        let mut statements =
            vec![Statement::new(Op::DivMod, &inputs, &[quotient, dividend], origin)];
        let count =
            |var: Var| Statement::new(Op::Add, &[var.into(), quotient.into()], &[var], origin);
        statements.extend(counters.into_iter().map(count));
        flow[header] = Block { statements, ..Block::jump(exit, origin) };
    }
}

struct Division {
    dividend: Var,
    divisor: u32,
    /// The variables that go up by one in each round.
    counters: Vec<Var>,
    exit: BlockId,
}

impl Division {
    /// The loop's body is inside the side.
    fn of(flow: &Flow, header: BlockId, side: Side) -> Option<Self> {
        let (dividend, divisor, body) = (side.value.var()?, side.range.start(), &flow[side.inside]);
        let is_loop = flow[header].statements.is_empty() && body.exit == Exit::Goto(header);
        (is_loop && divisor > 1 && side.range.end() == flow.word.mask()).then_some(())?;
        let (subtractions, others): (Vec<_>, Vec<_>) =
            body.statements.iter().partition(|it| it.outputs.contains(&dividend));
        let [subtraction] = subtractions[..] else { return None };
        (subtraction.step_of(dividend)? == flow.word.wrap(divisor.wrapping_neg())).then_some(())?;
        let counter =
            |it: &Statement| it.outputs.first().copied().filter(|&var| it.step_of(var) == Some(1));
        let counters = others.into_iter().map(counter).collect::<Option<_>>()?;
        Some(Self { dividend, divisor, counters, exit: side.outside })
    }
}
