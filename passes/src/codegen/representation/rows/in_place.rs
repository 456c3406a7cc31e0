//! Counts through a tally in place of a copy of it, which may free a lane. A gap moves down from
//! the tally's end, so the marks before the gap are the count that is left.
//!
//! ```text
//! c = n                  =>                            n: 1 1 1 0
//! while c: c -= 1; …          while n: lower gap; …       1 1 0 1  ..  0 1 1 1
//!                             fill the gap; n -= 1        1 1 1 0
//! ```

use crate::flow::analysis::Graph;
use crate::flow::rows::{Row, RowOp};
use crate::flow::{BlockId, Flow, Op, Statement};

/// Clears must have been shortened already: a tally with a gap at its start is not empty.
pub fn count_in_place(flow: &mut Flow) {
    while count_one_in_place(flow).is_some() {}
    renumber_lanes(flow);
}

fn count_one_in_place(flow: &mut Flow) -> Option<()> {
    let graph = Graph::new(flow);
    let mut headers = graph.order.iter().copied().filter(|&id| graph.is_header(id));
    let Countdown { preheader, header, body, exit, copy, original } =
        headers.find_map(|header| Countdown::new(flow, &graph, header))?;

    flow[preheader].statements.pop();
    for id in body {
        for op in row_ops(&mut flow[id].statements) {
            match op {
                RowOp::Reaches { row, .. } if *row == copy => *row = original,
                RowOp::Step { tally, .. } if *tally == copy => *op = RowOp::LowerGap(original),
                _ => {}
            }
        }
    }
    let restore = [RowOp::Constant(original, 0), RowOp::Step { tally: original, by: -1 }];
    let restore = restore.map(|op| Statement::new(Op::Row(op), &[], &[], flow[header].exit_origin));
    flow.split_edges(&[header], exit, exit, restore.into());
    Some(())
}

/// A loop that takes one from a copy in each round, and is left only when that is empty.
struct Countdown {
    preheader: BlockId,
    header: BlockId,
    body: Vec<BlockId>,
    exit: BlockId,
    copy: Row,
    original: Row,
}

impl Countdown {
    fn new(flow: &Flow, graph: &Graph, header: BlockId) -> Option<Self> {
        let (preheader, body) = (graph.predecessors[header][0], graph.small_loop(flow, header)?);
        let Op::Row(RowOp::Copy { to: copy, from: original, keeps: true }) =
            flow[preheader].statements.last()?.op
        else {
            return None;
        };
        let (probe, test) = flow[header].as_zero_test()?;
        (*probe == Op::Row(RowOp::Reaches { row: copy, count: 1, most: 1 })).then_some(())?;
        let exit = test.equal;

        let step = RowOp::Step { tally: copy, by: -1 };
        let suits = |statement: &Statement| match &statement.op {
            Op::Row(op) if *op != step => {
                op.rows().iter().all(|it| ![copy.lane, original.lane].contains(&it.0.lane))
            }
            _ => true,
        };
        let block_suits = |&id: &BlockId| {
            flow[id].statements.iter().all(suits)
                && graph.successors[id].iter().all(|next| body.contains(next))
        };
        (!body.contains(&exit) && body[1..].iter().all(block_suits)).then_some(Self {
            preheader,
            header,
            body,
            exit,
            copy,
            original,
        })
    }
}

fn row_ops(statements: &mut [Statement]) -> impl Iterator<Item = &mut RowOp> {
    statements
        .iter_mut()
        .filter_map(|it| if let Op::Row(op) = &mut it.op { Some(op) } else { None })
}

fn renumber_lanes(flow: &mut Flow) {
    let ops = flow.blocks.iter_mut().flat_map(|block| row_ops(&mut block.statements));
    let rows: Vec<_> = ops.flat_map(RowOp::rows_mut).collect();
    let used = rows.iter().fold(0_u64, |used, row| used | 1 << row.lane);
    rows.into_iter().for_each(|row| row.lane = (used & ((1 << row.lane) - 1)).count_ones() as u8);
}
