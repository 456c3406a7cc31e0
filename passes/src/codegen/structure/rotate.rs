//! Loop rotation and tail duplication. Both copy or move a few statements so that a flag is no
//! longer needed. Whether that is shorter is left to the search.

use crate::codegen::choices::{Chooser, Topic};
use crate::flow::analysis::{Graph, Liveness, Loops, PerBlock};
use crate::flow::digits::Digits;
use crate::flow::{Block, BlockId, Exit, Flow, Op, Range, Statement, Test, Value, Var, mask_of};

/// A flag takes about ten commands, which more statements than this nearly always exceed.
const MOST_DUPLICATED: usize = 3;
/// How many blocks back a constant is looked for.
const LOOK_BACK: usize = 8;

/// Gives each way into a short joining block its own copy.
pub fn duplicate_tails(flow: &mut Flow, chooser: &mut Chooser) {
    let graph = Graph::new(flow);
    for &id in graph.order.iter().rev() {
        let sources = &graph.predecessors[id];
        if matches!(flow[id].exit, Exit::Goto(_))
            && flow[id].statements.len() <= MOST_DUPLICATED
            && (2..=3).contains(&sources.len())
            && !graph.is_header(id)
            && chooser.decide(Topic::Duplicate, id, 0, false)
        {
            for &source in &sources[1..] {
                let copy = flow.add_block(flow[id].clone());
                flow[source].exit.retarget(|target| if target == id { copy } else { target });
            }
        }
    }
}

/// Brings a loop's only exit test to its head, with nothing before it: then brainfuck's own loop
/// can make the test, as in `,[.,]`.
pub fn rotate_loops(flow: &mut Flow, digits: Digits, chooser: &mut Chooser) {
    const MOST_ROUNDS: usize = 4;
    (0..MOST_ROUNDS).find(|_| !rotate_some(flow, digits, chooser));
}

/// Returns whether a loop had to wait, because rotating a neighbour changed its edges.
fn rotate_some(flow: &mut Flow, digits: Digits, chooser: &mut Chooser) -> bool {
    let graph = Graph::new(flow);
    let (loops, liveness) = (Loops::new(flow, &graph), Liveness::new(flow, &graph));
    let mut exits = PerBlock::new(flow, Vec::new());
    for &from in &graph.order {
        for &to in &graph.successors[from] {
            loops.left(from, to).into_iter().for_each(|header| exits[header].push((from, to)));
        }
    }
    let (mut touched, mut is_unfinished) = (PerBlock::new(flow, false), false);
    for &header in &graph.order {
        let [(tester, exit)] = exits[header][..] else { continue };
        let (latches, entries): (Vec<_>, Vec<_>) =
            graph.predecessors[header].iter().partition(|&&it| graph.retreats(it, header));
        let involved = || entries.iter().chain(&latches).chain([&tester]);
        if involved().any(|&block| touched[block]) {
            is_unfinished = true;
            continue;
        }
        let Some((var, stop, stay)) =
            stopping_test(flow, tester, digits).filter(|test| test.2 != exit)
        else {
            continue;
        };
        let statements = &flow[header].statements;
        let dead_at_header =
            liveness.on_entry[exit].iter().chain([var]).filter(|&it| !liveness.is_live(it, header));
        let can_enter_at_test = stay == header
            && latches == [tester]
            && (!liveness.is_live(var, header)
                || entries.iter().all(|&entry| {
                    last_constant(flow, &graph, entry, var).is_some_and(|it| it != stop)
                }));
        if can_enter_at_test
            && !(tester == header && statements.is_empty())
            && chooser.decide(Topic::Rotate, header, 0, true)
        {
            let going = (stop + 1) & digits.mask();
            let setup: Vec<_> =
                dead_at_header.map(|it| (it, if it == var { going } else { 0 })).collect();
            enter_at_test(flow, header, tester, &entries, &setup);
        } else if tester == header
            && (1..=MOST_DUPLICATED).contains(&statements.len())
            && chooser.decide(
                Topic::Rotate,
                header,
                1,
                statements.iter().all(|it| matches!(it.op, Op::Read(_))),
            )
        {
            let statements = std::mem::take(&mut flow[header].statements);
            [&entries, &latches]
                .into_iter()
                .for_each(|sources| split_edges(flow, sources, header, header, statements.clone()));
        } else {
            continue;
        }
        involved().for_each(|&block| touched[block] = true);
    }
    is_unfinished
}

/// A test of one cell for one value: the variable, the value, and where any other value leads.
pub fn stopping_test(flow: &Flow, block: BlockId, digits: Digits) -> Option<(Var, u32, BlockId)> {
    let Exit::Branch { test: Test::Within { value, range, .. }, yes, no } = flow[block].exit else {
        return None;
    };
    let (stop, stay) = match range.constant() {
        Some(stop) => (stop, no),
        None => (range.complement()?.constant()?, yes),
    };
    (range.bits() == digits.bits && (digits.wrap() || stop == 0)).then_some((
        value.var()?,
        stop,
        stay,
    ))
}

/// The constant that a variable holds at the end of a block, if the way there shows it.
fn last_constant(flow: &Flow, graph: &Graph, mut block: BlockId, var: Var) -> Option<u32> {
    for _ in 0..LOOK_BACK {
        if let Some(last) =
            flow[block].statements.iter().rfind(|statement| statement.outputs.contains(&var))
        {
            let constant = last.inputs.first().filter(|_| last.op == Op::Copy)?.constant()?;
            return Some(constant & mask_of(flow[var].bits));
        }
        match graph.predecessors[block][..] {
            [] => return Some(0),
            [only] => block = only,
            _ => break,
        }
    }
    None
}

/// Turns `do body while test` into `while test do body`; the test must pass on the way in.
fn enter_at_test(
    flow: &mut Flow,
    header: BlockId,
    tester: BlockId,
    entries: &[BlockId],
    setup: &[(Var, u32)],
) {
    let Block { mut exit, exit_origin, .. } = flow[tester].clone();
    if let Exit::Branch { test: Test::Within { range, known, .. }, .. } = &mut exit {
        *known = Range::full(range.bits());
    }
    let test = flow.add_block(Block::empty(exit, exit_origin));
    flow[tester].exit = Exit::Goto(test);
    let setup =
        setup.iter().map(|&(var, value)| Statement::copy(var, Value::Const(value), exit_origin));
    split_edges(flow, entries, header, test, setup.collect());
}

/// Leads the edges from `sources` to `from` through some statements and on to `to`.
fn split_edges(
    flow: &mut Flow,
    sources: &[BlockId],
    from: BlockId,
    to: BlockId,
    statements: Vec<Statement>,
) {
    let block = flow.add_block(Block { statements, ..Block::jump(to, flow[to].exit_origin) });
    for &source in sources {
        flow[source].exit.retarget(|target| if target == from { block } else { target });
    }
}
