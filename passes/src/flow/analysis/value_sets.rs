//! The set of values that each variable can have at the start of each block, where that is small.
//!
//! Unlike a range, a set can say that a byte is a digit or a newline. There is no widening: a set
//! that outgrows its limit is dropped, which bounds the work.

use std::collections::{BTreeMap, BTreeSet};

use super::{Graph, Liveness, PerBlock};
use crate::flow::{BlockId, EndMarker, Exit, Flow, Op, Statement, Test, Value, Var};

/// Every byte, and the end of input.
const LARGEST_SET: usize = 257;
/// An operation is done on each pair of operands.
const MOST_PAIRS: usize = 1024;
/// A counter's set grows by one value a round, so after this many rounds it is given up.
const MOST_GROWTHS: u32 = 12;

/// A variable that is missing may have any value.
#[derive(Clone, Default, PartialEq)]
pub struct ValueSets(BTreeMap<Var, BTreeSet<u32>>);

impl ValueSets {
    /// The sets before the exit of each block that can run.
    pub fn at_exits(flow: &Flow) -> PerBlock<Option<Self>> {
        let graph = Graph::new(flow);
        let liveness = Liveness::new(flow, &graph);
        let (mut on_entry, mut at_exit) = (PerBlock::new(flow, None), PerBlock::new(flow, None));
        let zeros = liveness.on_entry[BlockId::ENTRY].iter().map(|var| (var, [0].into()));
        on_entry[BlockId::ENTRY] = Some(Self(zeros.collect()));
        let (mut growths, mut stale) = (PerBlock::new(flow, 0), PerBlock::new(flow, true));
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &id in &graph.order {
                let is_stale = std::mem::take(&mut stale[id]);
                let Some(mut sets) = on_entry[id].clone().filter(|_| is_stale) else { continue };
                flow[id].statements.iter().for_each(|statement| sets.execute(statement, flow));
                for (edge, target) in flow[id].exit.targets().into_iter().enumerate() {
                    let Some(mut arriving) = sets.along(&flow[id].exit, edge) else { continue };
                    arriving.0.retain(|&var, _| liveness.is_live(var, target));
                    if let Some(old) = &on_entry[target] {
                        arriving.join(old, growths[target] < MOST_GROWTHS);
                    }
                    if on_entry[target].as_ref() != Some(&arriving) {
                        growths[target] += u32::from(!stale[target]);
                        (on_entry[target], stale[target], changed) = (Some(arriving), true, true);
                    }
                }
                at_exit[id] = Some(sets);
            }
        }
        at_exit
    }

    pub fn of(&self, value: Value) -> Option<BTreeSet<u32>> {
        match value {
            Value::Const(constant) => Some([constant].into()),
            Value::Var(var) => self.0.get(&var).cloned(),
        }
    }

    fn execute(&mut self, statement: &Statement, flow: &Flow) {
        let results = self.results(statement, flow);
        for (index, &output) in statement.outputs.iter().enumerate() {
            let set: Option<BTreeSet<u32>> =
                results.as_ref().map(|all| all.iter().map(|it| it[index]).collect());
            match set.filter(|set| set.len() <= LARGEST_SET) {
                Some(set) => self.0.insert(output, set),
                None => self.0.remove(&output),
            };
        }
    }

    fn results(&self, statement: &Statement, flow: &Flow) -> Option<Vec<[u32; 2]>> {
        match (&statement.op, &statement.inputs[..]) {
            (Op::Read(marker), _) => {
                let end = if *marker == EndMarker::Zero { 0 } else { flow.word.mask() };
                Some(flow.alphabet.bytes().map(u32::from).chain([end]).map(|it| [it, 0]).collect())
            }
            (Op::Copy, &[from]) => Some(self.of(from)?.into_iter().map(|it| [it, 0]).collect()),
            (op, &[left, right]) if op.is_arithmetic() => {
                let (left, right) = (self.of(left)?, self.of(right)?);
                (left.len() * right.len() <= MOST_PAIRS).then_some(())?;
                let pairs = left.iter().flat_map(|&a| right.iter().map(move |&b| (a, b)));
                pairs.map(|(a, b)| op.calculate(a, b, flow.word)).collect()
            }
            _ => None,
        }
    }

    /// The sets on one edge of an exit, if that can be taken.
    fn along(&self, exit: &Exit, edge: usize) -> Option<Self> {
        let mut sets = self.clone();
        if let Exit::Branch { test: Test::Within { value: Value::Var(var), range, .. }, .. } = exit
            && let Some(set) = sets.0.get_mut(var)
        {
            set.retain(|&value| range.contains(value) == (edge == 0));
            set.first()?;
        }
        Some(sets)
    }

    fn join(&mut self, old: &Self, may_grow: bool) {
        self.0.retain(|var, set| {
            old.0.get(var).is_some_and(|old| {
                set.extend(old);
                set.len() <= if may_grow { LARGEST_SET } else { old.len() }
            })
        });
    }
}
