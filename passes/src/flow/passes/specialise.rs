//! Polyvariant specialisation: where no address depends on the input, each block is copied for each
//! state of the counters. All addresses are then constants, and memory can become variables.
//!
//! ```text
//! i = 0; do [i] = read; i += 1 while i != 3   =>   [0] = read; [1] = read; [2] = read
//! ```

use std::collections::BTreeMap;

use super::dead_code::without_dead_code;
use super::simplify_graph;
use crate::flow::analysis::{Graph, Liveness, VarSet};
use crate::flow::{Block, BlockId, Exit, Flow, Op, Statement, Value, Var};

/// A loop over memory takes 200 to 300 commands, and an unrolled statement seldom fewer than 3.
const MOST_STATEMENTS: usize = 100;
/// Most copies of a block are empty.
const MOST_BLOCKS: usize = 400;

/// Changes nothing unless the result is small.
pub fn specialise_addresses(flow: &mut Flow) {
    let accesses = flow.statements().filter(|it| matches!(it.op, Op::Load | Op::Store));
    let mut sources: VarSet = accesses.filter_map(|it| it.inputs[0].var()).collect();
    if sources.iter().len() == 0 || flow.size() > MOST_STATEMENTS {
        return;
    }
    let all = static_variables(flow);
    sources.spread(&dependences(flow).map(|(from, to)| (to, from)).collect::<Vec<_>>());
    if sources.iter().all(|var| all.contains(var)) {
        // A loop may need another counter to end. But one that counts the input never settles.
        // A dead division would be left with 0 for a divisor that no state has kept.
        let live = without_dead_code(flow);
        let specialised = [all, sources].iter().find_map(|it| Specialiser::run(&live, it));
        specialised.into_iter().for_each(|it| *flow = it);
    }
}

/// Each variable that is read, with one that is assigned from it.
fn dependences(flow: &Flow) -> impl Iterator<Item = (Var, Var)> {
    flow.statements()
        .flat_map(|it| it.reads().flat_map(|from| it.outputs.iter().map(move |&to| (from, to))))
}

/// Binding-time analysis: the variables that are only ever worked out from constants.
fn static_variables(flow: &Flow) -> VarSet {
    let is_dynamic = |it: &&Statement| !it.op.is_arithmetic() || it.op.has_effect();
    let mut dynamic: VarSet =
        flow.statements().filter(is_dynamic).flat_map(|it| it.outputs.iter().copied()).collect();
    dynamic.spread(&dependences(flow).collect::<Vec<_>>());
    (0..flow.variables.len() as u32).map(Var).filter(|&var| !dynamic.contains(var)).collect()
}

/// The values of the static variables that are live.
type State = BTreeMap<Var, u32>;

struct Specialiser<'a> {
    flow: &'a Flow,
    statics: &'a VarSet,
    liveness: Liveness,
    result: Flow,
    copies: BTreeMap<(BlockId, State), BlockId>,
    pending: Vec<(BlockId, State, BlockId)>,
}

impl<'a> Specialiser<'a> {
    fn run(flow: &'a Flow, statics: &'a VarSet) -> Option<Flow> {
        let mut this = Self {
            flow,
            statics,
            liveness: Liveness::new(flow, &Graph::new(flow)),
            result: flow.emptied(),
            copies: BTreeMap::new(),
            pending: vec![(BlockId::ENTRY, State::new(), BlockId::ENTRY)],
        };
        let mut statements = 0;
        while let Some((original, state, copy)) = this.pending.pop() {
            this.result[copy] = this.specialised(original, state)?;
            statements += this.result[copy].statements.len();
            (statements <= MOST_STATEMENTS && this.copies.len() <= MOST_BLOCKS).then_some(())?;
        }
        simplify_graph(&mut this.result);
        Some(this.result)
    }

    /// Gives nothing for a division by zero, or a switch on a static variable.
    fn specialised(&mut self, id: BlockId, mut state: State) -> Option<Block> {
        let (Block { statements, exit, exit_origin }, word) = (&self.flow[id], self.flow.word);
        let mut block = Block::empty(exit.clone(), *exit_origin);
        for mut statement in statements.iter().cloned() {
            statement.inputs.iter_mut().for_each(|input| self.substitute(input, &state));
            if !statement.outputs.iter().any(|&var| self.statics.contains(var)) {
                block.statements.push(statement);
                continue;
            }
            let results = match statement.inputs[..] {
                [value] if statement.op == Op::Copy => [value.constant()?; 2],
                [left, right] => {
                    statement.op.calculate(left.constant()?, right.constant()?, word)?
                }
                _ => return None,
            };
            for (&var, value) in statement.outputs.iter().zip(results) {
                match self.statics.contains(var) {
                    true => _ = state.insert(var, value),
                    false => block.statements.push(Statement::copy(
                        var,
                        Value::Const(value),
                        statement.origin,
                    )),
                }
            }
        }
        block.exit.inputs_mut().into_iter().for_each(|input| self.substitute(input, &state));
        match block.exit {
            Exit::Branch { test, yes, no } => block.exit = Exit::branch(test, yes, no, word),
            Exit::Switch { on: Value::Const(_), .. } => return None,
            _ => {}
        }
        block.exit.retarget(|target| self.copy_of(target, &state));
        Some(block)
    }

    /// A variable starts at 0.
    fn substitute(&self, value: &mut Value, state: &State) {
        if let Some(var) = value.var().filter(|&var| self.statics.contains(var)) {
            *value = Value::Const(state.get(&var).copied().unwrap_or(0));
        }
    }

    fn copy_of(&mut self, id: BlockId, state: &State) -> BlockId {
        if id == BlockId::HALT {
            return id;
        }
        let mut state = state.clone();
        state.retain(|&var, value| *value != 0 && self.liveness.is_live(var, id));
        *self.copies.entry((id, state.clone())).or_insert_with(|| {
            let copy = self.result.add_block(Block::default());
            self.pending.push((id, state, copy));
            copy
        })
    }
}
