//! Joins neighbouring sums and copies of numbers in rows, so that one walk along the rows does
//! them all and their temporaries need no row.

use std::collections::BTreeMap;

use super::Kinds;
use crate::flow::analysis::{Graph, Liveness, PerBlock, VarSet};
use crate::flow::rows::{MOST_FACTOR, MOST_GATHERED, RADIX};
use crate::flow::{Block, Flow, Op, Statement, Value, Var};
use crate::span::Span;

/// A longer run is seldom one sum, and each length is tried.
const LONGEST_RUN: usize = 12;

/// A sum of multiples of numbers in rows, and of one ordinary value.
#[derive(Clone, PartialEq)]
pub struct Linear {
    pub factors: BTreeMap<Var, u32>,
    pub added: Value,
}

pub enum Action {
    /// `to = sum`, and at the same time `copy.0 = copy.1`, which is an addend that dies.
    Assign {
        to: Var,
        sum: Linear,
        copy: Option<(Var, Var)>,
    },
    Other(Statement),
}

pub struct Step {
    pub action: Action,
    pub live_after: VarSet,
    pub origin: Span,
}

pub struct Steps {
    pub graph: Graph,
    pub liveness: Liveness,
    pub of_block: PerBlock<std::rc::Rc<[Step]>>,
}

pub(super) fn fuse(flow: &Flow, kinds: &Kinds) -> Steps {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let mut of_block = PerBlock::new(flow, [].into());
    for &id in &graph.order {
        let all = flow[id].statements.iter().zip(liveness.after_each(&flow[id]));
        let needed: Vec<_> = all.filter(|(statement, live)| live.needs(statement)).collect();
        let block =
            Block { statements: gathered(kinds, needed.iter().map(|it| it.0)), ..flow[id].clone() };
        let needed: Vec<_> = block.statements.iter().zip(liveness.after_each(&block)).collect();
        let (mut steps, mut rest) = (Vec::new(), &needed[..]);
        while let Some((first, _)) = rest.first() {
            let fused = (1..=rest.len().min(LONGEST_RUN))
                .rev()
                .find_map(|length| Some((length, assignment(kinds, &rest[..length])?)));
            let (length, action) = fused.unwrap_or_else(|| (1, Action::Other((*first).clone())));
            steps.push(Step {
                action,
                live_after: rest[length - 1].1.clone(),
                origin: first.origin,
            });
            rest = &rest[length..];
        }
        of_block[id] = steps.into();
    }
    Steps { graph, liveness, of_block }
}

/// The statements, with ordinary ones moved ahead of the sums of rows that they would part.
fn gathered<'a>(kinds: &Kinds, statements: impl Iterator<Item = &'a Statement>) -> Vec<Statement> {
    let mut all: Vec<Statement> = Vec::new();
    for statement in statements {
        let is_ordinary =
            !statement.reads().chain(statement.outputs.iter().copied()).any(|it| kinds.has_row(it));
        let may_pass = |earlier: &&Statement| {
            is_ordinary
                && matches!(earlier.outputs[..], [only] if kinds.numbers.contains(only))
                && !earlier.reads().any(|var| statement.outputs.contains(&var))
        };
        let passed = all.iter().rev().take(LONGEST_RUN).take_while(may_pass).count();
        all.insert(all.len() - passed, statement.clone());
    }
    all
}

/// What a run of statements comes to, if that is one assignment.
fn assignment(kinds: &Kinds, run: &[(&Statement, VarSet)]) -> Option<Action> {
    let mut sums: BTreeMap<Var, Linear> = BTreeMap::new();
    for (statement, _) in run {
        let output = kinds.number((*statement.outputs.first()?).into())?;
        let input = |index: usize| match kinds.number(statement.inputs[index]) {
            Some(var) => sums.get(&var).cloned().unwrap_or_else(|| Linear::of(var)),
            None => Linear { factors: BTreeMap::new(), added: statement.inputs[index] },
        };
        let sum = match statement.op {
            Op::Copy => input(0),
            Op::Add => input(0).plus(&input(1))?,
            Op::Subtract => input(0).minus(&input(1))?,
            Op::Multiply => input(0).times(statement.inputs[1].constant()?)?,
            _ => return None,
        };
        sums.insert(output, sum);
    }
    let live = &run.last()?.1;
    sums.retain(|&var, _| live.contains(var));
    let mut assigned: Vec<_> = sums.iter().collect();
    assigned.sort_by_key(|it| it.1.as_variable().is_some());
    let (&to, sum) = *assigned.first()?;
    let copy = match assigned[1..] {
        [] => None,
        [(&other, copied)] if sum.as_variable().is_none() => {
            let dies = |var: &Var| !live.contains(*var) || sums.contains_key(var);
            Some((
                other,
                copied.as_variable().filter(|it| sum.factors.contains_key(it) && dies(it))?,
            ))
        }
        _ => return None,
    };
    let factors: u32 = sum.factors.values().sum();
    let gathered = i64::from(factors.max(1) * (RADIX - 1)) + kinds.most(sum.added);
    let is_constant = factors == 0 && sum.added.constant().is_some();
    (is_constant || gathered <= MOST_GATHERED.into()).then(|| Action::Assign {
        to,
        sum: sum.clone(),
        copy,
    })
}

impl Linear {
    fn of(var: Var) -> Self {
        Self { factors: [(var, 1)].into(), added: Value::Const(0) }
    }

    pub fn as_variable(&self) -> Option<Var> {
        self.factors.keys().next().copied().filter(|&var| *self == Self::of(var))
    }

    fn plus(mut self, other: &Self) -> Option<Self> {
        other
            .factors
            .iter()
            .for_each(|(&var, factor)| *self.factors.entry(var).or_default() += factor);
        self.added = match (self.added, other.added) {
            (Value::Const(one), Value::Const(other)) => Value::Const(one.checked_add(other)?),
            (Value::Const(0), added) | (added, Value::Const(0)) => added,
            _ => return None,
        };
        self.checked()
    }

    /// Only where all of the other cancels.
    fn minus(mut self, other: &Self) -> Option<Self> {
        (other.added == Value::Const(0)).then_some(())?;
        for (var, &taken) in &other.factors {
            let left = self.factors.remove(var)?.checked_sub(taken)?;
            self.factors.extend((left > 0).then_some((*var, left)));
        }
        Some(self)
    }

    fn times(mut self, by: u32) -> Option<Self> {
        self.factors.values_mut().for_each(|factor| *factor *= by);
        self.added = Value::Const(self.added.constant()?.checked_mul(by)?);
        self.checked()
    }

    fn checked(self) -> Option<Self> {
        (self.factors.values().sum::<u32>() <= MOST_FACTOR).then_some(self)
    }
}
