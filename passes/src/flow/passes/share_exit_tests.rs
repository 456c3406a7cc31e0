//! Leads every way round a loop through its exit test, where only some ways change what is tested.
//! The test can then become the loop's own.
//!
//! ```text
//! loop: if c != 10 loop       =>   loop: if c != 10 test
//!       n = n - 1                        n = n - 1
//!       if n != 0 loop             test: if n != 0 loop
//! ```

use crate::flow::analysis::{Graph, Liveness, Ranges};
use crate::flow::{Block, BlockId, Exit, Flow, Value};

pub fn share_exit_tests(flow: &mut Flow) {
    let graph = Graph::new(flow);
    let with_latches = |&header: &BlockId| {
        let sources = graph.predecessors[header].iter().copied();
        (header, sources.filter(|&it| graph.retreats(it, header)).collect::<Vec<_>>())
    };
    let loops: Vec<_> = graph.order.iter().map(with_latches).filter(|it| it.1.len() > 1).collect();
    if loops.is_empty() {
        return;
    }
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);
    let before = flow.clone();
    for (header, latches) in loops {
        // The graph does not show what was done for another loop.
        if latches.iter().any(|&it| flow[it].exit != before[it].exit) {
            continue;
        }
        let Some(at_header) = ranges.scope(&before, header) else { continue };
        let always_passes = |&latch: &BlockId| match flow[latch].exit {
            Exit::Branch { test, yes, no } if yes != no => {
                let mut tested = test.inputs().into_iter().filter_map(Value::var);
                tested.all(|var| liveness.is_live(var, header))
                    && (yes == header || no == header)
                    && !graph.retreats(latch, if yes == header { no } else { yes })
                    && at_header.assume(&test, yes != header).is_none()
            }
            _ => false,
        };
        let Some(tester) = latches.iter().copied().find(always_passes) else { continue };
        let test =
            flow.add_block(Block::empty(flow[tester].exit.clone(), flow[tester].exit_origin));
        for latch in latches {
            flow[latch].exit.retarget(|target| if target == header { test } else { target });
        }
        flow[tester].exit = Exit::Goto(test);
    }
}
