//! Finds a buffer that is filled again from its start, as for each line of the input. If its old
//! elements are cleared then, a zero ends the new ones, and the length needs no mark.
//!
//! ```text
//! line: n = 0                 line: n = 0
//!       …; [n] = c; …    =>         …; [n] = c; …
//!       goto line                   forget memory; goto line
//! ```

use std::collections::BTreeSet;

use super::indices::Indices;
use crate::flow::analysis::{Cursors, Integers, Zones};
use crate::flow::{Flow, Op, Statement};

/// Each index that is set in a loop takes an analysis of the whole program.
const LARGEST_PROGRAM: usize = 200;

/// The program with memory forgotten wherever one index is set back, if nothing old is ever read.
pub fn forget_buffers(flow: &Flow, integers: Integers) -> Option<Flow> {
    (flow.size() <= LARGEST_PROGRAM).then_some(())?;
    let zones = Zones::new(flow, integers, Cursors::default())?;
    let graph = &zones.graph;
    let (addresses, in_cycle) = (Indices::new(&zones).addresses, graph.in_cycle(flow));
    let repeated = graph.order.iter().filter(|&&id| in_cycle[id]);
    let resets: BTreeSet<_> = repeated
        .flat_map(|&id| &flow[id].statements)
        .filter_map(|it| addresses.iter().find_map(|var| Some((var, it.constant_for(var)?))))
        .collect();
    resets.into_iter().find_map(|(var, start)| {
        let mut forgetful = flow.clone();
        for &id in graph.order.iter().filter(|&&id| in_cycle[id]) {
            let mut statements = flow[id].statements.iter();
            let Some(index) = statements.position(|it| it.constant_for(var) == Some(start)) else {
                continue;
            };
            let forget =
                Statement::new(Op::ForgetMemory, &[], &[], flow[id].statements[index].origin);
            // A header that stays empty can merge with that of the loop which fills the buffer.
            let mut latches = graph.predecessors[id].clone();
            latches.retain(|from| graph.retreats(*from, id));
            match latches.is_empty() {
                true => forgetful[id].statements.insert(index, forget),
                false => forgetful.split_edges(&latches, id, id, vec![forget]),
            }
        }
        let cursors = Cursors { base: integers.of(start), ..Cursors::default() };
        let is_sound = Zones::new(&forgetful, integers, cursors)?.loads_only_data();
        is_sound.then_some(forgetful)
    })
}
