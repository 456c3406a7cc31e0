//! Loop rotation and tail duplication. Both copy or move a few statements so that a flag is no
//! longer needed. Whether that is shorter is left to the search.

use smallvec::{SmallVec, smallvec};

use crate::codegen::choices::{Chooser, Topic};
use crate::flow::analysis::{Graph, Liveness, Loops, PerBlock};
use crate::flow::digits::Digits;
use crate::flow::{
    Block, BlockId, Equality, Exit, Flow, Op, Range, Side, Statement, Test, Value, Var, mask_of,
};

/// A flag takes about ten commands, which more statements than this nearly always exceed.
const MOST_DUPLICATED: usize = 3;
/// How many blocks back a value is followed.
const LOOK_BACK: usize = 6;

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

/// Returns whether a loop needs another round, because its edges have changed.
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
        let exits = &exits[header][..];
        let Some(&(tester, exit)) =
            exits.first().filter(|it| exits.iter().all(|other| other.1 == it.1))
        else {
            continue;
        };
        let (latches, entries): (Vec<_>, Vec<_>) =
            graph.predecessors[header].iter().partition(|&&it| graph.retreats(it, header));
        let sources: Vec<_> = exits.iter().map(|edge| edge.0).collect();
        let involved = || entries.iter().chain(&latches).chain(&sources);
        if involved().any(|&block| touched[block]) {
            is_unfinished = true;
            continue;
        }
        if sources.len() > 1 {
            let edges =
                LoopEdges { header, entries: &entries, latches: &latches, sources: &sources, exit };
            if edges.merge_exits(flow, &liveness, digits, chooser) {
                involved().for_each(|&block| touched[block] = true);
                is_unfinished = true;
            }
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
                    !may_hold(flow, &graph, (entry, header), (var, stop), LOOK_BACK)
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
            empty_header(flow, header, &entries, &latches);
        } else if latches == [stay]
            && stay != header
            && graph.predecessors[stay][..] == [tester]
            && flow[stay].exit == Exit::Goto(header)
            && flow[stay].statements.iter().all(|it| !it.outputs.contains(&var))
            && chooser.decide(Topic::Rotate, header, 2, false)
        {
            test_again(flow, header, tester, stay);
            is_unfinished = true;
        } else {
            continue;
        }
        involved().for_each(|&block| touched[block] = true);
    }
    is_unfinished
}

/// Moves the header's statements to the edges that lead there.
fn empty_header(flow: &mut Flow, header: BlockId, entries: &[BlockId], latches: &[BlockId]) {
    let statements = std::mem::take(&mut flow[header].statements);
    flow.split_edges(entries, header, header, statements.clone());
    flow.split_edges(latches, header, header, statements);
}

/// A loop that several edges leave, all for the same block.
struct LoopEdges<'a> {
    header: BlockId,
    entries: &'a [BlockId],
    latches: &'a [BlockId],
    /// The blocks from which it is left.
    sources: &'a [BlockId],
    exit: BlockId,
}

impl LoopEdges<'_> {
    /// Leaves only the test at the start or the end of the loop as a way out. Every other exit
    /// sets the tested variable to its stopping value, and goes there. Returns whether it did.
    fn merge_exits(
        &self,
        flow: &mut Flow,
        liveness: &Liveness,
        digits: Digits,
        chooser: &mut Chooser,
    ) -> bool {
        let Self { header, entries, latches, sources, exit } = *self;
        let mut options: SmallVec<[_; 3]> = smallvec![None];
        for tester in [header, latches[0]].into_iter().filter(|it| sources.contains(it)) {
            let Some((var, stop, stay)) = stopping_test(flow, tester, digits) else { continue };
            let fits = match tester == header {
                true => flow[header].statements.len() <= MOST_DUPLICATED,
                false => latches.len() == 1 && stay == header,
            };
            if fits && stay != exit && !liveness.is_live(var, exit) {
                options.push(Some((tester, var, stop)));
            }
        }
        let Some((tester, var, stop)) = chooser.pick(Topic::MergeExits, header, 0, &options) else {
            return false;
        };
        let origin = flow[tester].exit_origin;
        let test = if tester == header {
            empty_header(flow, header, entries, latches);
            header
        } else {
            let test = flow.add_block(Block::empty(flow[tester].exit.clone(), origin));
            flow[tester].exit = Exit::Goto(test);
            test
        };
        let others: Vec<_> = sources.iter().copied().filter(|&it| it != tester).collect();
        flow.split_edges(
            &others,
            exit,
            test,
            vec![Statement::copy(var, Value::Const(stop), origin)],
        );
        true
    }
}

/// A test of one cell for one value: the variable, the value, and where any other value leads.
pub fn stopping_test(flow: &Flow, block: BlockId, digits: Digits) -> Option<(Var, u32, BlockId)> {
    let Equality { var, value, unequal, .. } = flow[block].exit.as_equality()?;
    (flow[var].bits == digits.bits && (digits.wrap() || value == 0))
        .then_some((var, value, unequal))
}

/// Whether a variable may hold a value on an edge, as far as the last `depth` blocks show.
fn may_hold(
    flow: &Flow,
    graph: &Graph,
    (from, to): (BlockId, BlockId),
    (mut var, mut value): (Var, u32),
    depth: usize,
) -> bool {
    let (block, bits) = (&flow[from], flow[var].bits);
    // The graph does not show the edges that this round has split.
    if depth == 0 || !block.exit.targets().contains(&to) {
        return true;
    }
    let is_ruled_out =
        |side: Side| side.value == var.into() && side.range.contains(value) && side.inside != to;
    if block.exit.sides().any(is_ruled_out) {
        return false;
    }
    for statement in block.statements.iter().rev() {
        if !statement.outputs.contains(&var) {
            continue;
        }
        let (source, added) = match (&statement.op, &statement.inputs[..]) {
            (Op::Copy, &[Value::Const(constant)]) => return constant & mask_of(bits) == value,
            (Op::Copy, &[Value::Var(source)]) => (source, 0),
            (Op::Add, &[Value::Var(source), Value::Const(added)]) => (source, added),
            _ => return true,
        };
        if flow[source].bits != bits {
            return true;
        }
        (var, value) = (source, value.wrapping_sub(added) & mask_of(bits));
    }
    match &graph.predecessors[from][..] {
        [] => value == 0,
        sources @ ([_] | [_, _]) => {
            sources.iter().any(|&it| may_hold(flow, graph, (it, from), (var, value), depth - 1))
        }
        _ => true,
    }
}

/// Turns `loop { a; if !test break; b }` into `do { a; if test b } while test`, where the block b
/// leaves the tested variable alone.
fn test_again(flow: &mut Flow, header: BlockId, tester: BlockId, rest: BlockId) {
    let mut second = Block::empty(flow[tester].exit.clone(), flow[tester].exit_origin);
    second.exit.retarget(|target| if target == rest { header } else { target });
    let second = flow.add_block(second);
    flow[tester].exit.retarget(|target| if target == rest { rest } else { second });
    flow[rest].exit = Exit::Goto(second);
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
    flow.split_edges(entries, header, test, setup.collect());
}
