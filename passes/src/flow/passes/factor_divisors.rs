//! Tests for a multiple of a product by its coprime factors, where the program divides by those
//! anyway.
//!
//! ```text
//! if x % 15 == 0 yes else no   =>   if x % 3 != 0 no
//! no: … x % 3 … x % 5 …             if x % 5 == 0 yes else no
//! ```

use num_integer::gcd;

use crate::flow::{Block, BlockId, Equality, Flow, Op, Statement, Value};

/// Says whether it found any.
pub fn factor_divisors(flow: &mut Flow) -> bool {
    let tests: Vec<_> = flow.block_ids().filter_map(|id| Some((id, factored(flow, id)?))).collect();
    for &(id, (test, factors)) in &tests {
        let Some(division) = flow[id].statements.pop() else { continue };
        let [first, second] = factors.map(|factor| {
            let outputs = [(); 2].map(|()| flow.temporary());
            let inputs = [division.inputs[0], Value::Const(factor)];
            Statement::new(Op::DivMod, &inputs, &outputs, division.origin)
        });
        let exit = Equality { var: second.outputs[1], ..test }.exit(flow.word.bits());
        let equal = flow.add_block(Block { statements: vec![second], exit, ..flow[id] });
        flow[id].exit = Equality { var: first.outputs[1], equal, ..test }.exit(flow.word.bits());
        flow[id].statements.push(first);
    }
    !tests.is_empty()
}

/// For a block that ends in a division whose only use is to test the remainder for zero.
fn factored(flow: &Flow, id: BlockId) -> Option<(Equality, [u32; 2])> {
    let test = flow[id].exit.as_equality().filter(|test| test.value == 0)?;
    let division = flow[id].statements.last()?;
    let (dividend, product) = by_constant(division)?;
    let [quotient, remainder] = division.outputs[..] else { return None };
    (remainder == test.var && flow.count_reads(remainder) == 1 && !flow.is_read(quotient))
        .then_some(())?;
    let others = flow.statements().filter_map(by_constant).filter(|it| it.0 == dividend);
    let divisors: Vec<_> = others.map(|it| it.1).filter(|&it| it > 1).collect();
    let mut pairs = divisors.iter().flat_map(|&a| divisors.iter().map(move |&b| [a, b]));
    Some((test, pairs.find(|&[a, b]| a.checked_mul(b) == Some(product) && gcd(a, b) == 1)?))
}

fn by_constant(statement: &Statement) -> Option<(Value, u32)> {
    (statement.op == Op::DivMod).then_some(())?;
    Some((statement.inputs[0], statement.inputs[1].constant()?))
}
