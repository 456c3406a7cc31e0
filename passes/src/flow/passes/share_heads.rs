//! Prints what both arms of a branch start with ahead of the branch.
//!
//! ```text
//! if t: print "FizzBuzz"   =>   print "Fizz"
//! else: print "Fizz"            if t: print "Buzz"
//! ```

use crate::flow::analysis::Graph;
use crate::flow::{BlockId, Exit, Flow, Op, Statement};

pub fn share_heads(flow: &mut Flow) {
    let graph = Graph::new(flow);
    for &id in graph.order.iter().rev() {
        let Exit::Branch { yes, no, .. } = flow[id].exit else { continue };
        let first_text = |arm: BlockId| match &flow[arm].statements[..] {
            [Statement { op: Op::Print(text), origin, .. }, ..]
                if graph.predecessors[arm].len() == 1 =>
            {
                Some((text.clone(), *origin))
            }
            _ => None,
        };
        let Some(((one, origin), (other, _))) = first_text(yes).zip(first_text(no)) else {
            continue;
        };
        let length = one.iter().zip(other.iter()).take_while(|it| it.0 == it.1).count();
        if length == 0 {
            continue;
        }
        // Ahead of what works out the test, which can then be shared with another such test.
        let statements = &mut flow[id].statements;
        let index = statements.iter().rposition(|it| it.op.has_effect()).map_or(0, |it| it + 1);
        statements.insert(index, Statement::new(Op::Print(one[..length].into()), &[], &[], origin));
        for (arm, text) in [(yes, one), (no, other)] {
            match &text[length..] {
                [] => _ = flow[arm].statements.remove(0),
                rest => flow[arm].statements[0].op = Op::Print(rest.into()),
            }
        }
    }
}
