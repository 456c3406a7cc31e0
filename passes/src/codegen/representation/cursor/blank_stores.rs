//! Drops the store of a zero to an address that was never stored to, as when a program ends its data
//! with one. All that is stored may then be nonzero, so that the elements need no bias.
//!
//! ```text
//! loop: c = read; [n] = c        loop: c = read
//!       if c == 0 break     ->         if c == 0 break
//!       n = n + 1                      [n] = c; n = n + 1
//! ```

use crate::flow::analysis::{Cursors, Integers, Node, Zones};
use crate::flow::{Block, BlockId, Equality, Flow, Op, Value};

/// The program without such stores, if it has any.
pub fn drop_blank_stores(flow: &Flow, integers: Integers) -> Option<Flow> {
    let zones = Zones::new(flow, integers, Cursors::default())?;
    let mut result = flow.clone();
    for &id in &zones.graph.order {
        let statements = flow[id].statements.iter().zip(zones.at_each_point(id));
        let last_fresh_store = statements.enumerate().rfind(|(_, (statement, zone))| {
            statement.op == Op::Store
                && zone.difference(integers.term(statement.inputs[0]), Node::Top).least >= 0
        });
        let Some((index, (store, _))) = last_fresh_store else { continue };
        if store.inputs[1] == Value::Const(0) {
            result[id].statements.remove(index);
        } else if let Some(test) = flow[id].exit.as_equality()
            && (store.inputs[1], test.value) == (test.var.into(), 0)
            && flow[id].statements[index..].iter().all(|it| !it.outputs.contains(&test.var))
        {
            test_first(&mut result, id, index, test);
        }
    }
    (result != *flow).then_some(result)
}

/// Moves the store at this index, and what follows it, into the arms of the block's test.
fn test_first(flow: &mut Flow, id: BlockId, index: usize, test: Equality) {
    let (rest, origin) = (flow[id].statements.split_off(index), flow[id].exit_origin);
    let [equal, unequal] =
        [(&rest[1..], test.equal), (&rest[..], test.unequal)].map(|(rest, to)| {
            flow.add_block(Block { statements: rest.into(), ..Block::jump(to, origin) })
        });
    flow[id].exit = Equality { equal, unequal, ..test }.exit(flow.word.bits());
}
