//! Propagates copies, and reuses a costly result that is still at hand: one `divmod` for a
//! division and a remainder, a load after a store, a pop after a push, `a` for `a + b - b`.
//!
//! It knows nothing at the head of a loop, and does not reuse sums: keeping a value alive costs
//! brainfuck a copy, which is as long as adding again.

use smallvec::{SmallVec, smallvec};

use crate::flow::analysis::{Graph, Liveness, PerBlock, VarSet};
use crate::flow::{Block, BlockId, Flow, Op, Statement, Value, Var};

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
            rest.iter().for_each(|&source| facts.meet(&at_exit[source]));
        }
        let block = &mut flow.blocks[id.index()];
        let live_out = liveness.after_exit(block);
        assign_directly(block, &live_out);
        let live_after = liveness.after_each(block);
        let mut statements = Vec::with_capacity(block.statements.len());
        for (mut statement, live) in block.statements.drain(..).zip(live_after) {
            statement.inputs.iter_mut().for_each(|input| *input = facts.original(*input));
            for statement in facts.simplify(statement, &live) {
                // A copy that lives on is better read itself, if it will be changed or its source dies.
                let replaces_source = statement.op == Op::Copy
                    && live_out.contains(statement.outputs[0])
                    && statement.reads().any(|source| {
                        !live.contains(source) || assignments[statement.outputs[0].index()] > 1
                    });
                facts.record(&statement, replaces_source);
                statements.push(statement);
            }
        }
        block.statements = statements;
        block.exit.inputs_mut().into_iter().for_each(|input| *input = facts.original(*input));
        cancel_pushes(flow, id);
        at_exit[id] = facts;
    }
}

/// A temporary may come to stand for the variable that it is copied to, so it takes that identity.
fn share_names(flow: &mut Flow) {
    for statement in flow.blocks.iter().flat_map(|block| &block.statements) {
        if let (Op::Copy, &[Value::Var(from)]) = (&statement.op, &statement.inputs[..])
            && flow.variables[from.index()].name.is_none()
        {
            flow.variables[from.index()] = flow.variables[statement.outputs[0].index()].clone();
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
    /// None for one that has been overwritten since.
    results: SmallVec<[Option<Value>; 2]>,
}

#[derive(Clone, Default)]
struct Facts(Vec<Fact>);

impl Facts {
    /// Older facts are forgotten: it bounds the time, and how many values stay alive.
    const MOST: usize = 16;

    fn original(&self, value: Value) -> Value {
        let copy = self.0.iter().find(|fact| fact.op == Op::Copy && fact.results[0] == Some(value));
        copy.map_or(value, |fact| fact.inputs[0])
    }

    /// Keeps what also holds on another way here.
    fn meet(&mut self, other: &Self) {
        self.keep_results(|fact, index| {
            other.0.iter().any(|it| {
                (&it.op, &it.inputs) == (&fact.op, &fact.inputs)
                    && it.results[index] == fact.results[index]
            })
        });
    }

    fn keep_results(&mut self, holds: impl Fn(&Fact, usize) -> bool) {
        self.0.retain_mut(|fact| {
            let kept = |(index, result): (usize, &Option<_>)| result.filter(|_| holds(fact, index));
            fact.results = fact.results.iter().enumerate().map(kept).collect();
            fact.results.iter().any(Option::is_some)
        });
    }

    fn simplify(&self, statement: Statement, live: &VarSet) -> SmallVec<[Statement; 2]> {
        let matches = |fact: &&Fact| {
            fact.op != Op::Copy && fact.op == statement.op && fact.inputs == statement.inputs
        };
        let copies = |fact: &Fact| {
            let pairs = statement.outputs.iter().zip(&fact.results);
            let wanted =
                pairs.filter(|(output, result)| live.contains(**output) || result.is_some());
            let copy = |(&to, &from): (&Var, &Option<Value>)| {
                Some(Statement::copy(to, from?, statement.origin))
            };
            // The first copy must not overwrite the source of the second.
            (fact.results.get(1) != Some(&Some(statement.outputs[0].into()))).then_some(())?;
            wanted.map(copy).collect()
        };
        let known = self.0.iter().filter(matches).find_map(copies);
        known.unwrap_or_else(|| smallvec![statement])
    }

    fn record(&mut self, statement: &Statement, replaces_source: bool) {
        let Statement { op, inputs, outputs, .. } = statement;
        let is_kept = |value: &Value| value.var().is_none_or(|var| !outputs.contains(&var));
        self.keep_results(|fact, index| {
            fact.inputs.iter().chain(&fact.results[index]).all(is_kept)
        });
        let fact = match op {
            Op::Store => {
                let differs =
                    |other: Value| other.var().or(inputs[0].var()).is_none() && other != inputs[0];
                self.0.retain(|fact| fact.op != Op::Load || differs(fact.inputs[0]));
                Fact {
                    op: Op::Load,
                    inputs: inputs[..1].into(),
                    results: smallvec![Some(inputs[1])],
                }
            }
            // Code that is short of registers adds to one, and later takes the same away again.
            Op::Add | Op::Subtract
                if statement.reads().count() == 2 && inputs.iter().all(is_kept) =>
            {
                Fact {
                    op: if *op == Op::Add { Op::Subtract } else { Op::Add },
                    inputs: smallvec![outputs[0].into(), inputs[1]],
                    results: smallvec![Some(inputs[0])],
                }
            }
            Op::Add | Op::Subtract => return,
            _ if op.has_effect()
                || replaces_source
                || statement.reads().any(|it| outputs.contains(&it)) =>
            {
                return;
            }
            _ => {
                let results = outputs.iter().map(|&output| Some(output.into())).collect();
                Fact { op: op.clone(), inputs: inputs.clone(), results }
            }
        };
        if self.0.len() == Self::MOST {
            self.0.remove(0);
        }
        self.0.push(fact);
    }
}
