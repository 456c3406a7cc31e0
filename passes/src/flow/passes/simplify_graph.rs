//! Skips empty blocks, joins chains of blocks and drops unreachable ones. It moves no statement
//! past a branch.

use crate::flow::analysis::{Graph, PerBlock};
use crate::flow::{BlockId, Exit, Flow};

pub fn simplify_graph(flow: &mut Flow) {
    while skip_empty_blocks(flow) {}
    join_chains(flow);
    renumber(flow);
}

/// Returns whether a branch turned out to go one way only, which may leave its block empty.
fn skip_empty_blocks(flow: &mut Flow) -> bool {
    let mut destination: PerBlock<Option<BlockId>> = PerBlock::new(flow, None);
    let mut again = false;
    // Backwards, so that a chain of such branches collapses in one sweep.
    for id in flow.block_ids().rev() {
        let mut exit = std::mem::take(&mut flow[id].exit);
        exit.retarget(|target| resolve(flow, &mut destination, target));
        if let [first, rest @ ..] = &exit.targets()[..]
            && !matches!(exit, Exit::Goto(_))
            && rest.iter().all(|other| other == first)
        {
            exit = Exit::Goto(*first);
            again = true;
        }
        flow[id].exit = exit;
    }
    again
}

fn resolve(flow: &Flow, destination: &mut PerBlock<Option<BlockId>>, start: BlockId) -> BlockId {
    let (mut path, mut block) = (Vec::new(), start);
    while let (None, Exit::Goto(next), []) =
        (destination[block], &flow[block].exit, &flow[block].statements[..])
    {
        // A cycle of empty blocks ends where it meets itself.
        destination[block] = Some(block);
        path.push(block);
        block = *next;
    }
    let end = destination[block].unwrap_or(block);
    path.into_iter().for_each(|passed| destination[passed] = Some(end));
    end
}

fn join_chains(flow: &mut Flow) {
    let graph = Graph::new(flow);
    for &id in &graph.order {
        while let Exit::Goto(next) = flow[id].exit
            && next != BlockId::HALT
            && graph.predecessors[next].len() == 1
        {
            let tail = std::mem::take(&mut flow[next]);
            let block = &mut flow[id];
            block.statements.extend(tail.statements);
            (block.exit, block.exit_origin) = (tail.exit, tail.exit_origin);
        }
    }
}

fn renumber(flow: &mut Flow) {
    let reachable = Graph::new(flow).order.into_iter().filter(|&id| id != BlockId::HALT);
    let kept: Vec<_> = std::iter::once(BlockId::HALT).chain(reachable).collect();
    let mut renamed = PerBlock::new(flow, BlockId::HALT);
    kept.iter().zip(0..).for_each(|(&old, new)| renamed[old] = BlockId(new));
    flow.blocks = kept.iter().map(|&old| std::mem::take(&mut flow[old])).collect();
    flow.blocks.iter_mut().for_each(|block| block.exit.retarget(|target| renamed[target]));
}
