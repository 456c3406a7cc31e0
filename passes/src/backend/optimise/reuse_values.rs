//! Propagates copies, and reuses a costly result that is still at hand: one `divmod` for a
//! division and a remainder, a load after a store, a pop after a push.
//!
//! It knows nothing at the head of a loop, and does not reuse sums: keeping a value alive costs
//! brainfuck a copy, which is as long as adding again.

use smallvec::SmallVec;

use crate::backend::analysis::{Graph, Liveness, PerBlock, VarSet};
use crate::backend::flow::{Block, BlockId, Flow, Op, Statement, Value, Var};

pub fn reuse_values(flow: &mut Flow) {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let mut assignments = vec![0; flow.variables.len()];
    flow.statements()
        .flat_map(|it| &it.outputs)
        .for_each(|output| assignments[output.index()] += 1);
    share_names(flow);
    let mut at_exit = PerBlock::new(flow, Facts::default());
    for &id in &graph.order {
        let mut facts = Facts::default();
        if let [first, rest @ ..] = &graph.predecessors[id][..]
            && !graph.is_header(id)
            // Values kept alive across a switch would burden all its cases.
            && graph.predecessors[id].iter().all(|&source| graph.successors[source].len() <= 2)
        {
            facts.clone_from(&at_exit[*first]);
            facts.0.retain(|fact| rest.iter().all(|&source| at_exit[source].0.contains(fact)));
        }
        let block = &mut flow.blocks[id.index()];
        let live_out = liveness.after_exit(block);
        assign_directly(block, &live_out);
        let live_after = liveness.after_each(block);
        let mut statements = Vec::with_capacity(block.statements.len());
        for (mut statement, live) in block.statements.drain(..).zip(live_after) {
            statement.inputs.iter_mut().for_each(|input| *input = facts.original(*input));
            for statement in facts.simplify(statement) {
                // A copy that lives on is better read itself, if it will be changed or its source dies.
                let is_handover = statement.op == Op::Copy
                    && live_out.contains(statement.outputs[0])
                    && statement.reads().any(|source| {
                        !live.contains(source) || assignments[statement.outputs[0].index()] > 1
                    });
                facts.record(&statement, is_handover);
                statements.push(statement);
            }
        }
        block.statements = statements;
        block.exit.inputs_mut().into_iter().for_each(|input| *input = facts.original(*input));
        cancel_pushes(flow, id);
        at_exit[id] = facts;
    }
}

/// A temporary may come to stand for the variable that it is copied to, so it takes that name.
fn share_names(flow: &mut Flow) {
    for statement in flow.blocks.iter().flat_map(|block| &block.statements) {
        if let (Op::Copy, &[Value::Var(from)]) = (&statement.op, &statement.inputs[..])
            && flow.variables[from.index()].name.is_none()
        {
            flow.variables[from.index()].name =
                flow.variables[statement.outputs[0].index()].name.clone();
        }
    }
}

/// Turns `t = op; x = t` into `x = op; t = x`, where only `x` outlives the block.
fn assign_directly(block: &mut Block, live_out: &VarSet) {
    for index in 1..block.statements.len() {
        let [producer, copy] = &mut block.statements[index - 1..=index] else { continue };
        if let (Op::Copy, &[Value::Var(from)], &[to]) =
            (&copy.op, &copy.inputs[..], &copy.outputs[..])
            && live_out.contains(to)
            && !live_out.contains(from)
            && !producer.outputs.contains(&to)
            && let Some(output) = producer.outputs.iter_mut().find(|output| **output == from)
        {
            *output = to;
            *copy = Statement::copy(from, to.into(), copy.origin);
        }
    }
}

fn cancel_pushes(flow: &mut Flow, id: BlockId) {
    let mut pushes = Vec::new();
    for index in 0..flow[id].statements.len() {
        if flow[id].statements[index].op == Op::Push {
            pushes.push(index);
        } else if flow[id].statements[index].op == Op::Pop
            && let Some(pushed_at) = pushes.pop()
        {
            let kept = flow.temporary();
            let Ok([push, pop]) = flow[id].statements.get_disjoint_mut([pushed_at, index]) else {
                continue;
            };
            *push = Statement::copy(kept, push.inputs[0], push.origin);
            *pop = Statement::copy(pop.outputs[0], kept.into(), pop.origin);
        }
    }
}

/// An operation that would give these results if it ran now.
#[derive(Clone, PartialEq)]
struct Fact {
    op: Op,
    inputs: SmallVec<[Value; 2]>,
    results: SmallVec<[Value; 2]>,
}

#[derive(Clone, Default)]
struct Facts(Vec<Fact>);

impl Facts {
    /// Older facts are forgotten: it bounds the time, and how many values stay alive.
    const MOST: usize = 16;

    fn original(&self, value: Value) -> Value {
        let copy = self.0.iter().find(|fact| fact.op == Op::Copy && fact.results[0] == value);
        copy.map_or(value, |fact| fact.inputs[0])
    }

    fn simplify(&self, statement: Statement) -> SmallVec<[Statement; 2]> {
        let matches = |fact: &&Fact| fact.op == statement.op && fact.inputs == statement.inputs;
        let known = self.0.iter().find(matches).filter(|fact| {
            // The first copy must not overwrite the source of the second.
            fact.op != Op::Copy && fact.results.get(1) != Some(&statement.outputs[0].into())
        });
        match known {
            Some(fact) => (statement.outputs.iter().zip(&fact.results))
                .map(|(&output, &result)| Statement::copy(output, result, statement.origin))
                .collect(),
            None => [statement].into_iter().collect(),
        }
    }

    fn record(&mut self, statement: &Statement, is_handover: bool) {
        let Statement { op, inputs, outputs, .. } = statement;
        let mentions = |fact: &Fact, var: Var| {
            fact.inputs.iter().chain(&fact.results).any(|&it| it == var.into())
        };
        self.0.retain(|fact| !outputs.iter().any(|&output| mentions(fact, output)));
        let fact = match op {
            Op::Store => {
                let differs =
                    |other: Value| other.var().or(inputs[0].var()).is_none() && other != inputs[0];
                self.0.retain(|fact| fact.op != Op::Load || differs(fact.inputs[0]));
                Fact { op: Op::Load, inputs: inputs[..1].into(), results: inputs[1..].into() }
            }
            Op::Add | Op::Subtract => return,
            _ if op.has_effect()
                || is_handover
                || statement.reads().any(|it| outputs.contains(&it)) =>
            {
                return;
            }
            _ => {
                let results = outputs.iter().map(|&output| output.into()).collect();
                Fact { op: op.clone(), inputs: inputs.clone(), results }
            }
        };
        if self.0.len() == Self::MOST {
            self.0.remove(0);
        }
        self.0.push(fact);
    }
}
