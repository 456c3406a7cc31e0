//! Finds two regions of flow that are alike but for their variables.

use std::collections::VecDeque;

use smallvec::SmallVec;

use crate::flow::analysis::{Dominators, Graph};
use crate::flow::digits::Digits;
use crate::flow::estimate::estimated_length;
use crate::flow::{Block, BlockId, Exit, Flow, Op, Value, Var};

/// About how many commands the steps take that have no estimate of their own.
const BRANCH_LENGTH: usize = 15;
const CHARACTER_LENGTH: usize = 10;
const WALK_LENGTH: usize = 30;
const SHORTEST_LENGTH: usize = 4;
/// The same for a way out of the shared region, and for a variable that differs.
const SELECTION_LENGTH: usize = 25;
const COPY_LENGTH: usize = 6;

/// One of the first region, and what stands for it in the second. The index is its *side*.
pub type Pair<T> = [T; 2];

#[derive(Clone, Default)]
pub struct Regions {
    /// The first are the starts.
    pub blocks: Vec<Pair<BlockId>>,
    /// No variable is in two pairs on the same side.
    pub variables: Vec<Pair<Var>>,
    /// Where the regions are left for.
    pub exits: Vec<Pair<BlockId>>,
    /// That of one region.
    length: usize,
}

/// The two regions that promise to save most. Each block must have one statement or one branch.
pub fn best_regions(flow: &Flow, digits: Digits) -> Option<Regions> {
    let graph = Graph::new(flow);
    let matcher = Matcher { flow, dominators: Dominators::new(flow, &graph), digits };
    let with_later = |(index, &one): (usize, &BlockId)| {
        graph.order[index + 1..].iter().map(move |&other| [one, other])
    };
    let starts = graph.order.iter().enumerate().flat_map(with_later);
    starts.filter_map(|it| matcher.best_from(it)).max_by_key(Regions::saving)
}

struct Matcher<'a> {
    flow: &'a Flow,
    dominators: Dominators,
    digits: Digits,
}

impl Matcher<'_> {
    /// Grows two regions breadth first, and gives them as they were when they saved most.
    fn best_from(&self, starts: Pair<BlockId>) -> Option<Regions> {
        let mut regions = Regions::default();
        let (mut pending, mut best) = (VecDeque::from([starts]), None);
        while let Some(pair) = pending.pop_front() {
            let is_new = |id: &BlockId| !regions.blocks.as_flattened().contains(id);
            // A block with another way in would have to stay.
            let is_inside = |side: usize| self.dominators.dominates(starts[side], pair[side]);
            if pair[0] == pair[1] || !pair.iter().all(is_new) || !(0..2).all(is_inside) {
                continue;
            }
            let Some(variables) = self.unify(pair, &regions.variables) else { continue };
            let [one, other] = pair.map(|id| &self.flow[id]);
            regions.variables.extend(variables);
            regions.blocks.push(pair);
            regions.exits.retain(|&it| it != pair);
            regions.length += self.length(one);
            for next in one.exit.targets().into_iter().zip(other.exit.targets()).map(Pair::from) {
                if !regions.blocks.contains(&next) && !regions.exits.contains(&next) {
                    regions.exits.push(next);
                    pending.push_back(next);
                }
            }
            if regions.saving() > best.as_ref().map_or(0, Regions::saving) {
                best = Some(regions.clone());
            }
        }
        best
    }

    fn length(&self, step: &Block) -> usize {
        let Some(statement) = step.statements.first() else { return BRANCH_LENGTH };
        match &statement.op {
            Op::Print(text) => CHARACTER_LENGTH * text.len(),
            Op::Row(_) => WALK_LENGTH,
            _ => estimated_length(self.flow, statement, self.digits).max(SHORTEST_LENGTH),
        }
    }

    /// The further pairs of variables under which two blocks do the same, wherever they then go.
    fn unify(&self, pair: Pair<BlockId>, known: &[Pair<Var>]) -> Option<SmallVec<[Pair<Var>; 4]>> {
        let [one, other] = pair.map(|id| &self.flow[id]);
        let is_alike = match (&one.statements[..], &other.statements[..]) {
            ([one], [other]) => one.op == other.op,
            ([], []) => matches!(one.exit, Exit::Branch { .. }) && shape(one) == shape(other),
            _ => false,
        };
        is_alike.then_some(())?;
        let mut new = SmallVec::<[Pair<Var>; 4]>::new();
        for (one, other) in operands(one).zip(operands(other)) {
            let (Value::Var(one), Value::Var(other)) = (one, other) else {
                (one == other).then_some(())?;
                continue;
            };
            match known.iter().chain(&new).find(|it| it[0] == one || it[1] == other) {
                Some(&found) => (found == [one, other]).then_some(())?,
                None => new.push([one, other]),
            }
        }
        Some(new)
    }
}

/// A block's exit without its operands and targets.
fn shape(block: &Block) -> Exit {
    let mut exit = block.exit.clone();
    exit.retarget(|_| BlockId::HALT);
    exit.inputs_mut().into_iter().for_each(|input| *input = Value::Const(0));
    exit
}

fn operands(block: &Block) -> impl Iterator<Item = Value> {
    let of_statements = block.statements.iter().flat_map(|statement| {
        statement.inputs.iter().copied().chain(statement.outputs.iter().map(|&it| it.into()))
    });
    of_statements.chain(block.exit.inputs())
}

impl Regions {
    fn saving(&self) -> usize {
        let copies = self.variables.iter().filter(|it| it[0] != it[1]).count();
        self.length.saturating_sub(SELECTION_LENGTH * self.exits.len() + COPY_LENGTH * copies)
    }
}
