//! Compares two digits by counting both down together, and lets each arm put together what it
//! needs from the pieces. Neither digit is copied, and an arm that swaps them moves only the excess.
//!
//! ```text
//! if a < b: …      =>   e, m = excess b a
//! else: …               if e != 0: b = a + e; a = m; …
//!                       else: b = m; …
//! ```

use crate::flow::analysis::{Graph, Liveness, Ranges};
use crate::flow::digits::Digits;
use crate::flow::{Block, BlockId, Equality, Exit, Flow, Op, Statement, Test, Value, Var};

pub fn subtract_to_compare(flow: &mut Flow, digits: Digits) {
    let before = flow.clone();
    let graph = Graph::new(&before);
    let liveness = Liveness::new(&before, &graph);
    let ranges = Ranges::new(&before, &graph, &liveness);
    for &id in graph.order.iter().filter(|_| digits.wrap()) {
        let Block { ref statements, ref exit, exit_origin: origin } = before[id];
        let &Exit::Branch {
            test: Test::Less { left: Value::Var(low), right: Value::Var(high), signed: false },
            yes,
            no,
        } = exit
        else {
            continue;
        };
        let Some(mut scope) = ranges.scope(&before, id) else { continue };
        statements.iter().for_each(|statement| scope.execute(statement));
        let (operands, copies) = ([high, low], copies_of([high, low], statements));
        let live_into = |to: BlockId| {
            let mut live = liveness.on_entry[to].clone();
            copies.iter().for_each(|copy| live.step_back(copy));
            live
        };
        if low == high
            || operands.iter().any(|&it| scope.range(it.into()).bounds().1 > digits.mask())
            || operands.iter().all(|&it| [yes, no].iter().all(|&to| !live_into(to).contains(it)))
        {
            continue;
        }
        let [excess, smaller, sum] = [(); 3].map(|()| flow.temporary());
        // Where the other arm keeps a count of `low`, this arm has that to use up.
        let base = if live_into(no).contains(low) { low } else { smaller };
        let if_less = vec![
            Statement::new(Op::Add, &[base.into(), excess.into()], &[sum], origin),
            Statement::new(Op::And, &[sum.into(), Value::Const(digits.mask())], &[high], origin),
            Statement::copy(low, smaller.into(), origin),
        ];
        let otherwise = vec![Statement::copy(high, smaller.into(), origin)];
        let [unequal, equal] = [(if_less, yes), (otherwise, no)].map(|(mut statements, to)| {
            statements.extend(copies.iter().cloned());
            flow.add_block(Block { statements, ..Block::jump(to, origin) })
        });
        let inputs = operands.map(Value::from);
        flow[id].statements.push(Statement::new(Op::Excess, &inputs, &[excess, smaller], origin));
        flow[id].exit = Equality { var: excess, value: 0, equal, unequal }.exit(flow.word.bits());
    }
}

/// The copies of the operands that still hold at the end of a block. Made again in the arms, they
/// do not keep the operands alive.
fn copies_of(operands: [Var; 2], statements: &[Statement]) -> Vec<Statement> {
    let (mut copies, mut assigned) = (Vec::new(), Vec::new());
    for statement in statements.iter().rev() {
        if let (Op::Copy, &[Value::Var(from)], &[to]) =
            (&statement.op, &statement.inputs[..], &statement.outputs[..])
            && operands.contains(&from)
            && !operands.contains(&to)
            && ![from, to].iter().any(|var| assigned.contains(var))
        {
            copies.push(statement.clone());
        }
        assigned.extend_from_slice(&statement.outputs);
    }
    copies
}
