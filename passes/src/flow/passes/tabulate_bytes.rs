//! Replaces code that works out one byte from another by the function that it computes. It runs the
//! code on every byte, so it does not matter how that is written.
//!
//! ```text
//! if c in 97..=122: c = c - 32           =>   c = piecewise c with slope 1,
//! else if c in 65..=90: c = c + 32                +32 from 65, +0 from 91, +224 from 97, …
//! ```

use std::collections::BTreeSet;
use std::sync::Arc;

use super::simplify_graph;
use crate::brainfuck::dialect::Width;
use crate::flow::analysis::{Graph, Liveness, Point, Ranges, VarSet};
use crate::flow::digits::Digits;
use crate::flow::evaluate::Machine;
use crate::flow::piecewise::Piecewise;
use crate::flow::{BlockId, Exit, Flow, Op, Statement, Value, Var};

/// Code is run 256 times from each place.
const LARGEST_PROGRAM: usize = 400;
/// Enough for a chain of tests with a case for each letter and digit.
const MOST_STEPS: usize = 300;
/// The table's loops are as long as two range tests, and each test or division buys a few pieces.
const FEWEST_DECISIONS: usize = 3;
const PIECES_PER_DECISION: usize = 2;
const MOST_TABLES: usize = 4;

pub fn tabulate_bytes(flow: &mut Flow, digits: Digits) {
    // The idiom moves negative constants, which takes too long in wider cells.
    if digits.cell != Width::W8 || flow.size() > LARGEST_PROGRAM || flow.has_cursor() {
        return;
    }
    for _ in 0..MOST_TABLES {
        let Some(region) = first_region(flow) else { return };
        region.replace(flow);
        simplify_graph(flow);
    }
}

/// Code whose whole effect follows from one byte.
struct Region {
    start: Point,
    end: Point,
    argument: Var,
    function: Piecewise,
    /// With no variable, it is written.
    results: Vec<(Option<Var>, Outcome)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Constant(u32),
    Argument,
    Function,
}

fn first_region(flow: &Flow) -> Option<Region> {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);
    graph.order.iter().find_map(|&block| {
        let mut scope = ranges.scope(flow, block)?;
        (0..=flow[block].statements.len()).find_map(|index| {
            let start = Point { block, index };
            flow[block].statements[..index].last().inspect(|it| scope.execute(it));
            let argument = first_needed(flow, start)?;
            let range = Some(scope.range(argument.into())).filter(|it| it.bounds().1 <= 255)?;
            let bytes: Vec<_> = (0..=u8::MAX).filter(|&it| range.contains(it.into())).collect();
            Region::new(flow, &liveness, start, argument, &bytes)
        })
    })
}

/// The first variable that the rest of the block reads before it assigns it.
fn first_needed(flow: &Flow, Point { block, index }: Point) -> Option<Var> {
    let mut assigned = VarSet::default();
    for statement in &flow[block].statements[index..] {
        if let Some(var) = statement.reads().find(|&var| !assigned.contains(var)) {
            return Some(var);
        }
        assigned.extend(statement.outputs.iter().copied());
    }
    flow[block].exit.inputs().into_iter().filter_map(Value::var).find(|&it| !assigned.contains(it))
}

impl Region {
    fn new(
        flow: &Flow,
        liveness: &Liveness,
        start: Point,
        argument: Var,
        bytes: &[u8],
    ) -> Option<Self> {
        let (mut runs, mut decisions) = (Vec::<Run>::new(), BTreeSet::new());
        for &byte in bytes {
            let run = Run::new(flow, start, (argument, byte), &mut decisions)?;
            runs.first().is_none_or(|first| first.end() == run.end()).then_some(())?;
            runs.push(run);
        }
        let decisions: usize = decisions.iter().map(|&point| decisions_at(flow, point)).sum();
        let end = runs.first().filter(|_| decisions >= FEWEST_DECISIONS)?.end();
        let mut live = liveness.before_exit(&flow[end.block]);
        flow[end.block].statements[end.index..].iter().rev().for_each(|it| live.step_back(it));

        let (mut results, mut table) = (Vec::new(), None);
        for holder in [None].into_iter().chain(live.iter().map(Some)) {
            let values: Vec<_> = runs.iter().filter_map(|run| run.result(holder)).collect();
            let outcome = match &values[..] {
                [] => continue,
                _ if values.len() < runs.len() => return None,
                [first, rest @ ..] if rest.iter().all(|it| it == first) => {
                    Outcome::Constant(*first)
                }
                _ if values.iter().copied().eq(bytes.iter().map(|&it| it.into())) => {
                    Outcome::Argument
                }
                _ => {
                    (*table.get_or_insert(values.clone()) == values).then_some(Outcome::Function)?
                }
            };
            results.push((holder, outcome));
        }
        let points = bytes.iter().zip(table?).map(|(&x, y)| Some((x, y.try_into().ok()?)));
        let function = Piecewise::through(&points.collect::<Option<Vec<_>>>()?);
        (2..=PIECES_PER_DECISION * decisions + 1).contains(&function.pieces.len()).then_some(())?;
        Some(Self { start, end, argument, function, results })
    }

    fn replace(self, flow: &mut Flow) {
        let Self { start, end, argument, function, results } = self;
        let origin = flow[start.block].origin_at(start.index);
        let [copy, value] = [(); 2].map(|()| flow.temporary());
        let mut statements = vec![
            Statement::copy(copy, argument.into(), origin),
            Statement::new(Op::Piecewise(Arc::new(function)), &[copy.into()], &[value], origin),
        ];
        statements.extend(results.into_iter().map(|(holder, outcome)| {
            let from = match outcome {
                Outcome::Constant(constant) => Value::Const(constant),
                Outcome::Argument => copy.into(),
                Outcome::Function => value.into(),
            };
            let write = || Statement::new(Op::Write, &[from], &[], origin);
            holder.map_or_else(write, |var| Statement::copy(var, from, origin))
        }));
        // Round a loop, the end may come before the start in one block.
        let [first, second] = [start.max(end), start.min(end)].map(|it| flow.split_block(it));
        let (entered, left) = if start > end { (first, second) } else { (second, first) };
        flow[entered].statements = statements;
        flow[entered].exit = Exit::Goto(left);
    }
}

/// How many tests or long operations a step stands for.
fn decisions_at(flow: &Flow, Point { block, index }: Point) -> usize {
    match flow[block].statements.get(index).map(|it| &it.op) {
        Some(Op::DivMod | Op::And | Op::Or | Op::Xor) => 1,
        Some(_) => 0,
        None => flow[block].exit.targets().len() - 1,
    }
}

/// A run from one byte, as far as it needs nothing else and has no effect but to write one byte.
struct Run<'a> {
    machine: Machine<'a>,
    known: VarSet,
}

impl<'a> Run<'a> {
    fn new(
        flow: &'a Flow,
        start: Point,
        (argument, byte): (Var, u8),
        passed: &mut BTreeSet<Point>,
    ) -> Option<Self> {
        let mut machine = Machine::new(flow, None);
        (machine.block, machine.statement) = (start.block, start.index);
        machine.set(argument, byte.into());
        let mut run = Self { machine, known: [argument].into_iter().collect() };
        for _ in 0..MOST_STEPS {
            let point @ Point { block, index } = run.end();
            let statement = flow[block].statements.get(index);
            let inputs = statement.map_or(flow[block].exit.inputs(), |it| it.inputs.clone());
            let can_run = statement.map_or(block != BlockId::HALT, |it| run.allows(&it.op));
            if !can_run || inputs.iter().filter_map(|it| it.var()).any(|it| !run.known.contains(it))
            {
                return Some(run);
            }
            run.machine.step().ok()?;
            run.known.extend(statement.iter().flat_map(|it| it.outputs.iter().copied()));
            passed.insert(point);
        }
        None
    }

    fn allows(&self, op: &Op) -> bool {
        match op {
            Op::Write => self.machine.output.is_empty(),
            Op::Print(text) => self.machine.output.is_empty() && text.len() == 1,
            _ => op.is_arithmetic() && !op.has_effect(),
        }
    }

    fn end(&self) -> Point {
        Point { block: self.machine.block, index: self.machine.statement }
    }

    /// What it has left in a variable, or else what it has written.
    fn result(&self, holder: Option<Var>) -> Option<u32> {
        match holder {
            Some(var) => self.known.contains(var).then(|| self.machine.value(var.into())),
            None => self.machine.output.first().map(|&byte| byte.into()),
        }
    }
}
