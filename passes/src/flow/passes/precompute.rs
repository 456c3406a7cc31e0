//! Runs the start of a program at compile time, up to its first read, and splits it into the text
//! that this prints and a program for the rest. It never stops inside a loop.

use crate::flow::analysis::{Graph, Liveness};
use crate::flow::evaluate::{Machine, Stop};
use crate::flow::{Block, BlockId, Flow, Op, Statement, Value};
use crate::span::Span;

pub struct Split {
    pub text: Vec<u8>,
    /// The first instruction that prints.
    pub origin: Span,
    pub rest: Flow,
}

/// More output than this is hardly ever shorter as text than as the program that prints it.
const MOST_BYTES_PER_STATEMENT: usize = 25;

/// Gives nothing where the start neither prints nor finishes a loop.
pub fn precompute(flow: &Flow, most_steps: usize) -> Option<Split> {
    let graph = Graph::new(flow);
    let in_cycle = graph.in_cycle(flow);
    let texts =
        flow.statements().map(|it| if let Op::Print(text) = &it.op { text.len() } else { 0 });
    let most_bytes = flow.size() * MOST_BYTES_PER_STATEMENT + texts.sum::<usize>();

    let mut machine = Machine::new(flow, None);
    let (mut origin, mut steps_to_cut, mut has_looped, mut is_worth_it) =
        (Span::default(), 0, false, false);
    for steps in 0..most_steps {
        has_looped |= in_cycle[machine.block];
        if !in_cycle[machine.block] {
            steps_to_cut = steps;
            is_worth_it = has_looped || !machine.output.is_empty();
        }
        if machine.output.is_empty()
            && let Some(statement) = flow[machine.block].statements.get(machine.statement)
        {
            origin = statement.origin;
        }
        match machine.step() {
            Ok(()) if machine.output.len() <= most_bytes => {}
            Ok(()) | Err(Stop::NeedsInput) => break,
            Err(Stop::Halted | Stop::Faulted) => {
                return Some(Split {
                    text: machine.output,
                    origin,
                    rest: Flow::new(flow.word, flow.eof),
                });
            }
        }
    }
    is_worth_it.then_some(())?;
    let mut machine = Machine::new(flow, None);
    (0..steps_to_cut).try_for_each(|_| machine.step()).ok()?;
    let rest = resume(flow, &graph, &machine, origin)?;
    Some(Split { text: machine.output, origin, rest })
}

/// A program that sets up the machine's state and goes on from there.
fn resume(flow: &Flow, graph: &Graph, machine: &Machine, origin: Span) -> Option<Flow> {
    let memory: Vec<_> = machine.memory.iter().filter(|entry| *entry.1 != 0).collect();
    (memory.len() + machine.stack.len() + machine.returns.len() <= flow.size()).then_some(())?;

    let stopped = &flow[machine.block];
    let remaining = &stopped.statements[machine.statement..];
    let mut live = Liveness::new(flow, graph).before_exit(stopped);
    remaining.iter().rev().for_each(|statement| live.step_back(statement));

    let assignments = live
        .iter()
        .map(|var| Statement::copy(var, Value::Const(machine.value(var.into())), origin));
    let stores = memory.into_iter().map(|(&address, &value)| {
        Statement::new(Op::Store, &[Value::Const(address), Value::Const(value)], &[], origin)
    });
    let pushes = machine
        .stack
        .iter()
        .map(|&value| Statement::new(Op::Push, &[Value::Const(value)], &[], origin));
    let returns = machine
        .returns
        .iter()
        .map(|&byte| Statement::new(Op::PushReturn, &[Value::Const(byte.into())], &[], origin));
    let statements =
        stores.chain(pushes).chain(returns).chain(assignments).chain(remaining.iter().cloned());
    let mut rest = flow.clone();
    rest[BlockId::ENTRY] = Block { statements: statements.collect(), ..stopped.clone() };
    Some(rest)
}
