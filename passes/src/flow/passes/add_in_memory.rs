//! Turns a load, an addition and a store to the same address into one trip to that address.
//!
//! Only for values of one wrapping digit: a carry would need scratch cells at the far end.
//!
//! ```text
//! t = [a]     =>   [a] += 1
//! u = t + 1
//! [a] = u
//! ```

use crate::flow::analysis::{Graph, Liveness, VarSet};
use crate::flow::digits::Digits;
use crate::flow::{Flow, Op, Statement};

pub fn add_in_memory(flow: &mut Flow, digits: Digits) {
    if flow.memory_bits != digits.bits || !digits.wrap() {
        return;
    }
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    for &id in &graph.order {
        let live_after = liveness.after_each(&flow[id]);
        let mut kept = Vec::new();
        for (statement, live) in
            std::mem::take(&mut flow[id].statements).into_iter().zip(live_after)
        {
            kept.push(statement);
            if let Some(fused) = kept.last_chunk().and_then(|last| fuse(last, &live)) {
                kept.truncate(kept.len() - 3);
                kept.push(fused);
            }
        }
        flow[id].statements = kept;
    }
}

fn fuse([load, add, store]: &[Statement; 3], live_after: &VarSet) -> Option<Statement> {
    ([&load.op, &add.op, &store.op] == [&Op::Load, &Op::Add, &Op::Store]).then_some(())?;
    let (address, old, new) = (load.inputs[0], load.outputs[0], add.outputs[0]);
    let gain = add.inputs[1 - add.inputs.iter().position(|&input| input == old.into())?];
    let is_private = |var| !live_after.contains(var) && address.var() != Some(var);
    (store.inputs[..] == [address, new.into()]
        && gain != old.into()
        && is_private(old)
        && is_private(new))
    .then(|| Statement::new(Op::StoreSum, &[address, gain], &[], store.origin))
}
