//! Puts the whole program into one dispatch loop: for computed jumps that may go anywhere, for
//! shared routines, and for jumps too tangled to nest.

use std::collections::BTreeMap;

use super::jump_table::jump_table;
use super::numbering::Counter;
use super::regions::Regions;
use super::share::{Call, Calls};
use super::slots::Slots;
use crate::flow::analysis::{Graph, Liveness, PerBlock, VarSet};
use crate::flow::digits::Digits;
use crate::flow::{Block, BlockId, Exit, Flow, Range, Test, mask_of};
use crate::span::Span;

/// The commands of an empty dispatch loop, and those that each block adds: rough figures that only
/// set the search's first guess.
const LOOP_LENGTH: usize = 300;
const STATE_LENGTH: usize = 15;

/// About how many commands flattening adds.
pub fn overhead(flow: &Flow) -> usize {
    LOOP_LENGTH + STATE_LENGTH * flow.blocks.len()
}

pub fn flatten(flow: &mut Flow, calls: &Calls, digits: Digits) {
    let table = jump_table(flow, &Graph::new(flow)).map(|block| isolate_table(flow, block));
    let (start, callers) = isolate_start(flow, calls);
    let cases = table.map_or_else(Vec::new, |table| match &flow[table].exit {
        Exit::Switch { cases, .. } => cases.clone(),
        _ => Vec::new(),
    });
    skip_empty_continuations(flow, &callers);
    let continuations = callers.keys().flat_map(|&caller| flow[caller].exit.targets());
    let seeds = cases.iter().map(|case| case.1).chain([start]).chain(continuations).collect();
    let regions = Regions::new(flow, seeds, table);
    let numbers = regions.number(&cases);

    let Carried { by_state: carried, at_table, fixed } =
        Carried::new(flow, &regions, &callers, table);
    let slots = Slots::new(flow, &carried.values().cloned().collect::<Vec<_>>(), &fixed);

    let last_entry = numbers.values().map(|number| number.entry).max().unwrap_or(0);
    let counter = Counter::new(flow, last_entry, digits);
    let head = flow.add_block(Block::default());
    let stopping = slots
        .fill(&VarSet::default(), Span::default())
        .chain(counter.stop(Span::default()))
        .collect();
    let stop = flow.add_block(Block { statements: stopping, ..Block::jump(head, Span::default()) });

    for &id in regions.graph.order.iter().filter(|&&id| Some(id) != table) {
        let (mut exit, origin) = (flow[id].exit.clone(), flow[id].exit_origin);
        let from = regions.owner[id].map(|owner| numbers[&owner]);
        let next = callers.get(&id).map_or(head, |call| call.routine);
        exit.retarget(|target| match numbers.get(&target) {
            Some(&to) => {
                let statements = slots
                    .fill(&carried[&target], origin)
                    .chain(counter.go(from, to, flow, origin))
                    .collect();
                flow.add_block(Block { statements, ..Block::jump(next, origin) })
            }
            None if target == BlockId::HALT => stop,
            None => target,
        });
        flow[id].exit = exit;
    }
    callers.values().for_each(|call| flow[call.routine].exit = Exit::Goto(head));
    if let Some(table) = table {
        let origin = flow[table].exit_origin;
        let on = flow[table].exit.inputs()[0];
        let statements = counter
            .go_computed(on, origin)
            .into_iter()
            .chain(slots.fill(&at_table, origin))
            .collect();
        flow[table] = Block { statements, ..Block::jump(head, origin) };
    }
    for (&state, carried) in &carried {
        let origin =
            flow[state].statements.first().map_or(flow[state].exit_origin, |first| first.origin);
        flow[state].statements.splice(0..0, slots.unpack(carried, origin));
    }
    let states: Vec<_> = numbers.iter().map(|(&state, &number)| (number, state)).collect();
    flow[head].exit = counter.dispatch(flow, &states);
}

/// Moves the switch into a block of its own that sees only its cases, each with its own target.
fn isolate_table(flow: &mut Flow, block: BlockId) -> BlockId {
    let (Exit::Switch { on, mut cases, default }, origin) =
        (flow[block].exit.clone(), flow[block].exit_origin)
    else {
        return block;
    };
    let mut seen = PerBlock::new(flow, false);
    (seen[BlockId::HALT], seen[block]) = (true, true);
    for (_, target) in cases.iter_mut().filter(|case| std::mem::replace(&mut seen[case.1], true)) {
        *target = flow.add_block(Block::jump(*target, origin));
    }
    let bits = on.var().map_or(flow.word.bits(), |var| flow[var].bits);
    let range = Range::between(
        cases[0].0.min(mask_of(bits)),
        cases[cases.len() - 1].0.min(mask_of(bits)),
        bits,
    );
    let table = flow.add_block(Block::empty(Exit::Switch { on, cases, default: None }, origin));
    flow[block].exit = match default {
        Some(no) if !range.is_full() => {
            Exit::Branch { test: Test::within(on, range), yes: table, no }
        }
        _ => Exit::Goto(table),
    };
    table
}

/// Leaves the entry empty, since it runs outside the loop. Returns its new block, and the calls.
fn isolate_start<'a>(flow: &mut Flow, calls: &'a Calls) -> (BlockId, BTreeMap<BlockId, &'a Call>) {
    let body = std::mem::take(&mut flow[BlockId::ENTRY]);
    let start = flow.add_block(body);
    flow[BlockId::ENTRY] = Block::jump(start, Span::default());
    let moved = |caller| if caller == BlockId::ENTRY { start } else { caller };
    (start, calls.by_caller.iter().map(|(&caller, call)| (moved(caller), call)).collect())
}

fn skip_empty_continuations(flow: &mut Flow, callers: &BTreeMap<BlockId, &Call>) {
    for &caller in callers.keys() {
        let continuation = flow[caller].exit.targets()[0];
        if let Exit::Goto(next) = flow[continuation].exit
            && next != BlockId::HALT
            && flow[continuation].statements.is_empty()
            && !callers.contains_key(&continuation)
        {
            flow[caller].exit = Exit::Goto(next);
        }
    }
}

/// The variables that cross the head of the loop.
struct Carried {
    /// What each state needs, and what a routine or the table leaves behind on the way there.
    by_state: BTreeMap<BlockId, VarSet>,
    at_table: VarSet,
    /// Those that the table or a routine names, and that so cannot move to a shared slot.
    fixed: VarSet,
}

impl Carried {
    fn new(
        flow: &Flow,
        regions: &Regions,
        callers: &BTreeMap<BlockId, &Call>,
        table: Option<BlockId>,
    ) -> Self {
        let mut inlined = flow.clone();
        for (&caller, call) in callers {
            inlined[caller].statements.extend_from_slice(&flow[call.routine].statements);
        }
        let liveness = Liveness::new(&inlined, &regions.graph);
        let mut by_state: BTreeMap<_, _> =
            regions.states().map(|state| (state, liveness.on_entry[state].clone())).collect();
        let at_table =
            table.map_or_else(VarSet::default, |table| liveness.after_exit(&flow[table]));
        for case in table.iter().flat_map(|&table| flow[table].exit.targets()) {
            by_state.insert(case, at_table.clone());
        }
        let mut fixed = at_table.clone();
        for (&caller, call) in callers {
            let shared = &flow[call.routine].statements[0];
            for var in shared
                .reads()
                .chain(shared.outputs.iter().copied())
                .filter(|var| !call.parameters.contains(var))
            {
                by_state.entry(flow[caller].exit.targets()[0]).or_default().insert(var);
                fixed.insert(var);
            }
        }
        Self { by_state, at_table, fixed }
    }
}
