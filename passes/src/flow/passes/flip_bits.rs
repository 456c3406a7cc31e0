//! Turns the parity of a sum of two bits into a branch on one that flips the other.
//!
//! ```text
//! t = p + b; p = t % 2   =>   if b != 0: p = 1 - p
//! ```

use crate::flow::analysis::{Graph, Ranges};
use crate::flow::{Flow, Op, Statement, Value, Var};

pub fn flip_bits(flow: &mut Flow) {
    let sums = Ranges::find_statements(flow, &Graph::new(flow), |_, statement, scope| {
        let (Op::Add, &[Value::Var(a), Value::Var(b)]) = (&statement.op, &statement.inputs[..])
        else {
            return None;
        };
        let sum = statement.outputs[0];
        let is_kept_bit = |&var: &Var| var != sum && scope.range(var.into()).bounds().1 <= 1;
        [a, b].iter().all(is_kept_bit).then_some((sum, a, b))
    });
    let before = flow.clone();
    flow.rewrite(|out, (id, index), statement| {
        let sum = index.checked_sub(1).and_then(|previous| sums.get(&(id, previous)));
        let found = sum.and_then(|&(sum, a, b)| Some((parity_of(sum, &statement, &before)?, a, b)));
        let Some((parity, a, b)) = found else { return out.push(statement) };
        let (flipped, tested) = if b == parity { (b, a) } else { (a, b) };
        let (flipped, origin) = (Value::from(flipped), statement.origin);
        let flip = Statement::new(Op::Subtract, &[Value::Const(1), flipped], &[parity], origin);
        out.choose(out.equals(tested, 0), [Statement::copy(parity, flipped, origin), flip]);
    });
}

/// The statement's output, if all that it does is to take the lowest bit of `sum`.
fn parity_of(sum: Var, statement: &Statement, flow: &Flow) -> Option<Var> {
    (statement.inputs.first() == Some(&sum.into())).then_some(())?;
    match (&statement.op, statement.inputs.get(1)?, &statement.outputs[..]) {
        (Op::And, Value::Const(1), &[parity]) => Some(parity),
        (Op::DivMod, Value::Const(2), &[half, parity]) if !flow.is_read(half) => Some(parity),
        _ => None,
    }
}
