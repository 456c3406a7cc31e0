//! Uses what one run shows of a program that reads nothing and ends, since all its runs are that
//! one. A branch that goes one way at regular intervals gets a countdown in place of its test:
//!
//! ```text
//! do n = n + odd …         =>   left = 101
//! while n <= 10000              do n = n + odd …; left = left - 1
//!                               while left != 0
//! ```
//!
//! And a variable is masked to the digits that it is seen to fill, which `narrow` then keeps.

use std::collections::BTreeMap;

use crate::flow::analysis::counters;
use crate::flow::digits::Digits;
use crate::flow::evaluate::{Machine, Stop};
use crate::flow::{Block, BlockId, Equality, Exit, Flow, Op, Statement, Value, mask_of};

/// Some milliseconds. An endless program takes them all, for each of its forms.
const MOST_STEPS: usize = 400_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Branches {
    /// Those that go one way only the last time.
    Exits,
    Periodic,
}

pub fn count_branches(flow: &mut Flow, which: Branches) {
    let Some(run) = Run::of(flow) else { return };
    let counters = counters(flow);
    let mut starts = Vec::new();
    for (id, outcomes) in run.outcomes {
        let Block { exit: ref exit @ Exit::Branch { yes, no, .. }, exit_origin: origin, .. } =
            flow[id]
        else {
            continue;
        };
        let is_counted = exit.as_equality().is_some_and(|it| counters.contains_key(&it.var));
        let schedules = [(true, yes, no), (false, no, yes)]
            .map(|(outcome, rare, usual)| Some((Schedule::of(&outcomes, outcome)?, rare, usual)));
        let Some((Schedule { first, period }, mut rare, usual)) =
            schedules.into_iter().flatten().max_by_key(|it| it.0.period.unwrap_or(u32::MAX))
        else {
            continue;
        };
        if is_counted
            || period.is_some() && which == Branches::Exits
            || first.max(period.unwrap_or(0)) > flow.word.mask()
        {
            continue;
        }
        let left = flow.temporary();
        if let Some(period) = period {
            let statements = vec![Statement::copy(left, Value::Const(period), origin)];
            rare = flow.add_block(Block { statements, ..Block::jump(rare, origin) });
        }
        let step = [left.into(), Value::Const(flow.word.mask())];
        flow[id].statements.push(Statement::new(Op::Add, &step, &[left], origin));
        flow[id].exit =
            Equality { var: left, value: 0, equal: rare, unequal: usual }.exit(flow.word.bits());
        starts.push((left, first));
    }
    if !starts.is_empty() {
        flow.prepend(|out| starts.iter().for_each(|&(left, first)| out.set(left, first.into())));
    }
}

pub fn mask_variables(flow: &mut Flow, digits: Digits) {
    if let Some(largest) = (flow.word.bits() > digits.bits).then(|| largest_values(flow)).flatten()
    {
        mask_to(flow, &largest, digits);
    }
}

/// Masks the first variables to the digits that these values fill.
pub fn mask_to(flow: &mut Flow, largest: &[u32], digits: Digits) {
    let word_bits = flow.word.bits();
    flow.rewrite(|out, _, statement| {
        let outputs = statement.outputs.clone();
        out.push(statement);
        for var in outputs {
            let bits = largest
                .get(var.index())
                .map(|&it| (it.max(1).ilog2() + 1).next_multiple_of(digits.bits));
            if let Some(bits) = bits.filter(|&it| it < word_bits) {
                out.add(Op::And, &[var.into(), Value::Const(mask_of(bits))], &[var]);
            }
        }
    });
}

/// The largest value in a program of naturals, if its run is the same with words of 32 bits.
pub fn largest_natural(flow: &Flow) -> Option<u32> {
    let run = Run::of(flow).filter(|run| !run.has_wrapped)?;
    Some(run.largest.into_iter().max().unwrap_or(0))
}

/// The largest value of each variable.
pub fn largest_values(flow: &Flow) -> Option<Vec<u32>> {
    Some(Run::of(flow)?.largest)
}

struct Run {
    /// Whether each branch's test held, each time.
    outcomes: BTreeMap<BlockId, Vec<bool>>,
    /// For each variable.
    largest: Vec<u32>,
    /// Whether any result has passed either end of 32 bits.
    has_wrapped: bool,
}

impl Run {
    fn of(flow: &Flow) -> Option<Self> {
        flow.statements().all(|it| !matches!(it.op, Op::Read(_))).then_some(())?;
        let largest = vec![0; flow.variables.len()];
        let mut run = Self { outcomes: BTreeMap::new(), largest, has_wrapped: false };
        let mut machine = Machine::new(flow, None);
        for _ in 0..MOST_STEPS {
            let (id, block) = (machine.block, &flow[machine.block]);
            let statement = block.statements.get(machine.statement);
            // What rows hold and texts say cannot reach a variable or a test this way.
            if statement.is_some_and(|it| {
                matches!(it.op, Op::Row(_) | Op::Print(_)) && it.outputs.is_empty()
            }) {
                machine.statement += 1;
                continue;
            }
            run.has_wrapped |= statement.is_some_and(|it| wraps(it, &machine));
            if let Err(stop) = machine.step() {
                return (stop == Stop::Halted).then_some(run);
            }
            for &var in statement.iter().flat_map(|it| &it.outputs) {
                run.largest[var.index()] = run.largest[var.index()].max(machine.value(var.into()));
            }
            if let (None, &Exit::Branch { yes, .. }) = (statement, &block.exit) {
                run.outcomes.entry(id).or_default().push(machine.block == yes);
            }
        }
        None
    }
}

fn wraps(statement: &Statement, machine: &Machine) -> bool {
    let exact = match statement.op {
        Op::Add => u32::checked_add,
        Op::Subtract => u32::checked_sub,
        Op::Multiply => u32::checked_mul,
        _ => return false,
    };
    exact(machine.value(statement.inputs[0]), machine.value(statement.inputs[1])).is_none()
}

/// When a test has one of its outcomes, counting its runs from 1.
struct Schedule {
    first: u32,
    /// None if the first time is the test's last.
    period: Option<u32>,
}

impl Schedule {
    fn of(outcomes: &[bool], outcome: bool) -> Option<Self> {
        let mut times = (1..).zip(outcomes).filter(|it| *it.1 == outcome).map(|it| it.0);
        let (first, count): (u32, _) = (times.next()?, outcomes.len() as u32);
        if first == count {
            return Some(Self { first, period: None });
        }
        let period = times.next().unwrap_or(count + 1) - first;
        let later = (first + period..=count).step_by(period as usize).skip(1);
        times.eq(later).then_some(Self { first, period: Some(period) })
    }
}
