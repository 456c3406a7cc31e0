//! Turns a branch that only picks the smaller or the larger of two digits into one operation,
//! which counts both down together and needs no copies to compare.
//!
//! ```text
//! if b < a: t = a; a = b; b = t   =>   a, b = order a b
//! ```
//!
//! It does not look into memory; with a cursor, neighbouring elements are variables.

use fxhash::FxHashMap;

use crate::flow::analysis::{Graph, Liveness, Ranges};
use crate::flow::digits::Digits;
use crate::flow::{BlockId, Exit, Flow, Op, Statement, Test, Value, Var};

pub fn order_pairs(flow: &mut Flow, digits: Digits) {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);
    for &id in &graph.order {
        let Exit::Branch { test: Test::Less { left, right, signed: false }, yes, no } =
            flow[id].exit
        else {
            continue;
        };
        let Some(mut scope) = ranges.scope(flow, id) else { continue };
        flow[id].statements.iter().for_each(|statement| scope.execute(statement));
        let is_digit = |it: &Value| scope.range(*it).bounds().1 <= digits.mask();
        let [(if_less, join), (otherwise, other_join)] = [yes, no].map(|to| arm(flow, &graph, to));
        if join != other_join || ![left, right].iter().all(is_digit) {
            continue;
        }
        let before = Sums::default().after(Some(id), flow);
        let [if_less, otherwise] = [if_less, otherwise].map(|it| before.clone().after(it, flow));
        let offset = |var: Var, side: &Sums, from: Value| {
            side.of(var.into()).distance_from(before.of(from), flow)
        };
        let is_changed = |var: &Var| {
            [&if_less, &otherwise].iter().any(|it| it.of((*var).into()) != before.of((*var).into()))
        };
        // Each variable that the arms change must be the smaller or the larger, plus a constant.
        let choice = |var: Var| {
            [(0, left, right), (1, right, left)].into_iter().find_map(|(output, one, other)| {
                let offset = offset(var, &if_less, one)
                    .filter(|&it| Some(it) == offset(var, &otherwise, other))?;
                Some((var, output, offset))
            })
        };
        let choices: Option<Vec<_>> =
            liveness.on_entry[join].iter().filter(is_changed).map(choice).collect();
        let Some(choices) = choices.filter(|it| !it.is_empty()) else { continue };

        let (outputs, origin) = ([flow.temporary(), flow.temporary()], flow[id].exit_origin);
        let block = &mut flow[id];
        block.statements.push(Statement::new(Op::Order, &[left, right], &outputs, origin));
        block.statements.extend(choices.into_iter().map(|(var, output, offset)| {
            Statement::new(Op::Add, &[outputs[output].into(), Value::Const(offset)], &[var], origin)
        }));
        block.exit = Exit::Goto(join);
    }
}

/// The block on the way from a branch to a join, if it has no effect, and that join.
fn arm(flow: &Flow, graph: &Graph, start: BlockId) -> (Option<BlockId>, BlockId) {
    let statements = &flow[start].statements;
    match flow[start].exit {
        Exit::Goto(join)
            if graph.predecessors[start].len() == 1
                && !statements.iter().any(|it| it.op.has_effect()) =>
        {
            (Some(start), join)
        }
        _ => (None, start),
    }
}

/// A value that is not looked into, plus a constant.
#[derive(Clone, Copy, PartialEq)]
struct Sum {
    base: Base,
    offset: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Base {
    Zero,
    /// What a variable held at the start of the block.
    Initial(Var),
    /// The output of the statement at this index of a block.
    Output(Var, BlockId, usize),
}

impl Sum {
    fn distance_from(self, other: Self, flow: &Flow) -> Option<u32> {
        (self.base == other.base).then(|| flow.word.wrap(self.offset.wrapping_sub(other.offset)))
    }
}

/// The variables that have been assigned.
#[derive(Clone, Default)]
struct Sums(FxHashMap<Var, Sum>);

impl Sums {
    fn of(&self, value: Value) -> Sum {
        match value {
            Value::Const(offset) => Sum { base: Base::Zero, offset },
            Value::Var(var) => {
                *self.0.get(&var).unwrap_or(&Sum { base: Base::Initial(var), offset: 0 })
            }
        }
    }

    fn after(mut self, block: Option<BlockId>, flow: &Flow) -> Self {
        let Some(block) = block else { return self };
        for (index, statement) in flow[block].statements.iter().enumerate() {
            let sum = match (&statement.op, &statement.inputs[..]) {
                (Op::Copy, &[from]) => Some(self.of(from)),
                (Op::Add, &[from, Value::Const(by)]) => {
                    let Sum { base, offset } = self.of(from);
                    Some(Sum { base, offset: flow.word.wrap(offset.wrapping_add(by)) })
                }
                _ => None,
            };
            for &var in &statement.outputs {
                self.0.insert(
                    var,
                    sum.unwrap_or(Sum { base: Base::Output(var, block, index), offset: 0 }),
                );
            }
        }
        self
    }
}
