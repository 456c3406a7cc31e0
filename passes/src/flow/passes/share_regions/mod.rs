//! Procedural abstraction: two regions that are alike but for their variables become one, and a
//! selector says how to go on. A loop's last flush and two prints of a number are the usual cases.
//!
//! ```text
//! a: write decimal x; goto c       a: t = x; s = 1; goto r
//! b: write decimal y; goto d   =>  b: t = y; s = 0; goto r
//!                                  r: write decimal t; if s != 0 c else d
//! ```

mod find;

use self::find::{Pair, Regions, best_regions};
use super::simplify_graph;
use crate::flow::analysis::{Graph, Liveness, Ranges, VarSet};
use crate::flow::digits::Digits;
use crate::flow::{Block, BlockId, Equality, Exit, Flow, Statement, Value, Var};

/// Every two statements are tried as the starts of regions.
const LARGEST_PROGRAM: usize = 120;

pub fn share_regions(flow: &mut Flow, digits: Digits) {
    if flow.size() <= LARGEST_PROGRAM {
        let mut steps = one_step_a_block(flow);
        if let Some(regions) = best_regions(&steps, digits) {
            Sharing::new(&regions, &mut steps).apply(&mut steps);
            simplify_graph(&mut steps);
            *flow = steps;
        }
    }
}

/// The same program, in blocks of one statement or one branch.
fn one_step_a_block(flow: &Flow) -> Flow {
    let mut steps = flow.clone();
    for id in flow.block_ids().filter(|&id| !flow[id].statements.is_empty()) {
        let Block { statements, mut exit, exit_origin } = flow[id].clone();
        if !matches!(exit, Exit::Goto(_)) {
            exit = Exit::Goto(steps.add_block(Block::empty(exit, exit_origin)));
        }
        for statement in statements.into_iter().rev() {
            let step = Block { exit_origin: statement.origin, statements: vec![statement], exit };
            exit = Exit::Goto(steps.add_block(step));
        }
        steps[id].statements.clear();
        steps[id].exit = exit;
    }
    // Only the entry, and an empty endless loop, are left without a step.
    let before = steps.clone();
    let skip = |id: BlockId| match before[id].exit {
        Exit::Goto(next) if before[id].statements.is_empty() => next,
        _ => id,
    };
    steps.blocks.iter_mut().for_each(|block| block.exit.retarget(skip));
    steps
}

struct Sharing<'a> {
    regions: &'a Regions,
    /// The variables that differ, each pair with the one that the shared region has for them. All
    /// are copied in, and out again if they are assigned. Most of those copies are dead.
    parameters: Vec<(Pair<Var>, Var)>,
    /// What the first region assigns.
    assigned: VarSet,
    /// What only the other side needs afterwards. Unless it is cleared, it seems alive and is kept.
    unneeded: Pair<VarSet>,
    selector: Selector,
}

/// It is zero on one side, and not on the other.
struct Selector {
    var: Var,
    nonzero_side: usize,
    is_new: bool,
}

impl<'a> Sharing<'a> {
    fn new(regions: &'a Regions, flow: &mut Flow) -> Self {
        let (graph, starts) = (Graph::new(flow), regions.blocks[0]);
        let liveness = Liveness::new(flow, &graph);
        let statements = regions.blocks.iter().flat_map(|it| &flow[it[0]].statements);
        let assigned: VarSet = statements.flat_map(|it| it.outputs.iter().copied()).collect();
        let differing = || regions.variables.iter().filter(|it| it[0] != it[1]);
        let targets = |side: usize| regions.exits.iter().map(move |it| it[side]);
        let live_after: Pair<VarSet> =
            [0, 1].map(|side| targets(side).flat_map(|id| liveness.on_entry[id].iter()).collect());
        let unneeded: Pair<VarSet> = [0, 1].map(|side| {
            let is_read =
                |var| liveness.is_live(var, starts[side]) && differing().all(|it| it[side] != var);
            let others = live_after[1 - side].iter();
            others.filter(|&var| !live_after[side].contains(var) && !is_read(var)).collect()
        });

        // One that is cleared on one side may be known not to be zero on the other.
        let ranges = Ranges::new(flow, &graph, &liveness);
        let existing = (0..2).find_map(|side| {
            let scope = ranges.scope(flow, starts[side])?;
            let is_kept =
                |&var: &Var| liveness.is_live(var, starts[side]) && !assigned.contains(var);
            let mut cleared = unneeded[1 - side].iter().filter(is_kept);
            let var = cleared.find(|&var| !scope.range(var.into()).contains(0))?;
            Some(Selector { var, nonzero_side: side, is_new: false })
        });
        // A nonzero selector can open the bracket that leads back to the shared region.
        let comes_back = |side| {
            let mut later =
                targets(side).flat_map(|id| graph.reachable_from(id).into_iter().chain([id]));
            later.any(|id| starts.contains(&id))
        };
        let selector = existing.unwrap_or_else(|| Selector {
            var: flow.temporary(),
            nonzero_side: usize::from(comes_back(1) && !comes_back(0)),
            is_new: true,
        });
        let parameters = differing().map(|&pair| (pair, flow.temporary())).collect();
        Self { regions, parameters, assigned, unneeded, selector }
    }

    /// The regions' old blocks stay, but for their starts.
    fn apply(&self, flow: &mut Flow) {
        let Regions { blocks, exits, .. } = self.regions;
        let shared: Vec<_> = blocks.iter().map(|it| self.add_shared(it[0], flow)).collect();
        let selections: Vec<_> = exits.iter().map(|&it| self.add_selection(it, flow)).collect();
        let places: Vec<_> =
            blocks.iter().zip(&shared).chain(exits.iter().zip(&selections)).collect();
        for (&[_, other], &id) in blocks.iter().zip(&shared) {
            let others = flow[other].exit.targets();
            for (target, other) in flow[id].exit.targets_mut().into_iter().zip(others) {
                let place = places.iter().find(|it| *it.0 == [*target, other]);
                *target = *place.expect("an edge stays in the regions or leaves them").1;
            }
        }
        for (side, start) in blocks[0].into_iter().enumerate() {
            let (Selector { var, nonzero_side, is_new }, origin) =
                (&self.selector, flow[start].exit_origin);
            let arguments = self.parameters.iter().map(|it| (it.1, it.0[side].into()));
            let clears = self.unneeded[side].iter().map(|var| (var, Value::Const(0)));
            let selection = is_new.then_some((*var, Value::Const((side == *nonzero_side).into())));
            let copies = arguments.chain(clears).chain(selection);
            let statements = copies.map(|(to, from)| Statement::copy(to, from, origin)).collect();
            flow[start] = Block { statements, ..Block::jump(shared[0], origin) };
        }
    }

    /// A copy of a block of the first region, over the parameters.
    fn add_shared(&self, original: BlockId, flow: &mut Flow) -> BlockId {
        let mut block = flow[original].clone();
        let of_statements = block.statements.iter_mut().flat_map(|statement| {
            statement.inputs.iter_mut().filter_map(Value::var_mut).chain(&mut statement.outputs)
        });
        let tested = block.exit.inputs_mut().into_iter().filter_map(Value::var_mut);
        for var in of_statements.chain(tested) {
            *var = self.parameters.iter().find(|it| it.0[0] == *var).map_or(*var, |it| it.1);
        }
        flow.add_block(block)
    }

    /// A block that goes on to the target of the side that was entered.
    fn add_selection(&self, targets: Pair<BlockId>, flow: &mut Flow) -> BlockId {
        let Selector { var, nonzero_side, .. } = self.selector;
        let origin = flow[self.regions.blocks[0][0]].exit_origin;
        let [equal, unequal] = [1 - nonzero_side, nonzero_side].map(|side| {
            let results = self.parameters.iter().filter(|it| self.assigned.contains(it.0[0]));
            let copies = results.map(|it| Statement::copy(it.0[side], it.1.into(), origin));
            flow.add_block(Block {
                statements: copies.collect(),
                ..Block::jump(targets[side], origin)
            })
        });
        let test = Equality { var, value: 0, equal, unequal };
        flow.add_block(Block::empty(test.exit(flow.word.bits()), origin))
    }
}
