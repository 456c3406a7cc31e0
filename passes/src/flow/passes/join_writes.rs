//! Makes one write of several that end the ways into a block. The ways then differ by a small
//! constant, where each had to build a whole character.
//!
//! ```text
//! if t: print "a"   =>   if t: c = 97
//! else: print "b"        else: c = 98
//!                        write c
//! ```

use crate::flow::analysis::Graph;
use crate::flow::{Block, BlockId, Exit, Flow, Op, Statement, Value};

pub fn join_writes(flow: &mut Flow) {
    let graph = Graph::new(flow);
    for &id in &graph.order {
        let sources = graph.predecessors[id].iter().copied();
        let writers: Vec<_> =
            sources.filter_map(|source| Some((source, last_byte(&flow[source], id)?))).collect();
        let [(first, _), _, ..] = writers[..] else { continue };
        let (byte, origin) = (flow.temporary(), flow[first].exit_origin);
        let write = Statement::new(Op::Write, &[byte.into()], &[], origin);
        let joined = flow.add_block(Block { statements: vec![write], ..Block::jump(id, origin) });
        for (source, value) in writers {
            let block = &mut flow[source];
            let Some(last) = block.statements.pop() else { continue };
            if let Op::Print(text) = &last.op
                && let [rest @ .., _] = &text[..]
                && !rest.is_empty()
            {
                block.statements.push(Statement::new(
                    Op::Print(rest.into()),
                    &[],
                    &[],
                    last.origin,
                ));
            }
            block.statements.push(Statement::copy(byte, value, last.origin));
            block.exit = Exit::Goto(joined);
        }
    }
}

/// What a block writes just before it goes to `target`.
fn last_byte(block: &Block, target: BlockId) -> Option<Value> {
    let last = block.statements.last().filter(|_| block.exit == Exit::Goto(target))?;
    match &last.op {
        Op::Write => Some(last.inputs[0]),
        Op::Print(text) => Some(Value::Const((*text.last()?).into())),
        _ => None,
    }
}
