//! Sorts a run of constant stores by address, so that a cursor fills a table in one sweep.
//!
//! ```text
//! [9] = 1; [2] = 5; [3] = 7    =>    [2] = 5; [3] = 7; [9] = 1
//! ```

use crate::flow::{Flow, Op, Statement, Value};

pub fn sort_stores(flow: &mut Flow) {
    for block in &mut flow.blocks {
        let are_alike = |a: &Statement, b: &Statement| address(a).is_some() && address(b).is_some();
        // The sort is stable, so of two stores to one address the later stays last.
        block.statements.chunk_by_mut(are_alike).for_each(|run| run.sort_by_key(address));
    }
}

fn address(statement: &Statement) -> Option<u32> {
    match (&statement.op, &statement.inputs[..]) {
        (Op::Store, &[Value::Const(address), Value::Const(_)]) => Some(address),
        _ => None,
    }
}
