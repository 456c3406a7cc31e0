//! Finds the instructions whose blocks are alike, but for the names of their temporaries and for
//! one constant, the operand.

use std::hash::Hash;

use fxhash::FxHashMap;

use crate::flow::analysis::{Graph, Liveness, PerBlock, VarSet};
use crate::flow::{Block, BlockId, Flow, Op, Statement, Value, Var};
use crate::span::Span;

/// Where an edge leads, as seen from an instruction.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Successor {
    Next,
    Instruction(u16),
    /// The instruction whose number is the operand.
    Operand,
    /// One of the instruction's own blocks, in the order in which they are met.
    Own(usize),
    /// A block of no one instruction: the hub, the halt, or part of a routine.
    Shared(BlockId),
}

/// A block, with a successor for each target of its exit.
#[derive(Clone)]
pub struct Part {
    pub id: BlockId,
    pub block: Block,
    pub successors: Vec<Successor>,
}

pub struct Handler {
    /// The first is its entry.
    pub parts: Vec<Part>,
    /// The instructions that it stands for, each with its operand.
    pub uses: Vec<(u16, u16)>,
}

pub struct Handlers {
    /// In the order of their first uses.
    pub all: Vec<Handler>,
    /// What runs before the first instruction, and what several share.
    pub shared: Vec<Part>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Nobody,
    /// The instruction that starts at this block.
    Instruction(BlockId),
    Several,
}

/// The blocks of an instruction without their origins and targets, and where those lead.
type Shape = Vec<(Block, Vec<Successor>)>;

struct Instructions<'a> {
    flow: &'a Flow,
    starts: &'a [BlockId],
    /// The instruction that starts at each block.
    index: PerBlock<Option<u16>>,
    owner: PerBlock<Owner>,
    /// The variables that carry a value from one instruction to another.
    registers: VarSet,
}

impl Handlers {
    /// Each instruction starts at a block of its own. A handler finds its operand in `operand`.
    pub fn new(flow: &Flow, hub: BlockId, starts: &[BlockId], operand: Var) -> Self {
        let instructions = Instructions::new(flow, hub, starts);
        let mut alike: FxHashMap<Shape, Handler> = FxHashMap::default();
        for index in (0..).take(starts.len()) {
            let mut parts = instructions.parts(index);
            let value = take_operand(&mut parts, operand).unwrap_or(0);
            let shape = instructions.shape(&parts, operand);
            alike.entry(shape).or_insert(Handler { parts, uses: vec![] }).uses.push((index, value));
        }
        let mut all: Vec<_> = alike.into_values().collect();
        all.sort_by_key(|handler| handler.uses[0]);
        // A constant is shorter to work with, and an operand of 0 to store.
        for Handler { parts, uses } in &mut all {
            if uses.iter().all(|it| it.1 == uses[0].1) {
                *parts = instructions.parts(uses[0].0);
                uses.iter_mut().for_each(|it| it.1 = 0);
                let first = &mut parts[0].block;
                let origin = first.exit_origin;
                let promise = Statement::new(Op::AssumeZero, &[operand.into()], &[operand], origin);
                first.statements.insert(0, promise);
            }
        }
        let is_shared = |&id: &BlockId| id != hub && instructions.owner[id] == Owner::Several;
        let shared = flow.block_ids().filter(is_shared).flat_map(|id| instructions.walk(id, None));
        Self { all, shared: shared.collect() }
    }
}

/// Makes the first target of a jump the operand, or else the first constant that is plain data.
fn take_operand(parts: &mut [Part], operand: Var) -> Option<u16> {
    for successor in parts.iter_mut().flat_map(|part| &mut part.successors) {
        if let Successor::Instruction(index) = *successor {
            *successor = Successor::Operand;
            return Some(index);
        }
    }
    let statements = parts.iter_mut().flat_map(|part| &mut part.block.statements);
    let data = statements
        .filter(|it| matches!(it.op, Op::Copy | Op::Add | Op::Subtract | Op::Load | Op::Store));
    let input = data.flat_map(|it| &mut it.inputs).find(|it| it.constant().is_some())?;
    let value = input.constant()?.try_into().ok()?;
    *input = operand.into();
    Some(value)
}

impl<'a> Instructions<'a> {
    fn new(flow: &'a Flow, hub: BlockId, starts: &'a [BlockId]) -> Self {
        let mut index = PerBlock::new(flow, None);
        starts.iter().zip(0..).for_each(|(&start, at)| index[start] = Some(at));

        let mut owner = PerBlock::new(flow, Owner::Nobody);
        let mut pending: Vec<_> = starts.iter().map(|&it| (it, Owner::Instruction(it))).collect();
        pending.extend([BlockId::ENTRY, BlockId::HALT, hub].map(|it| (it, Owner::Several)));
        while let Some((id, reaching)) = pending.pop() {
            if owner[id] != reaching && owner[id] != Owner::Several {
                owner[id] = if owner[id] == Owner::Nobody { reaching } else { Owner::Several };
                let within = flow[id].exit.targets().into_iter().filter(|&it| index[it].is_none());
                pending.extend(within.map(|target| (target, owner[id])));
            }
        }
        let liveness = Liveness::new(flow, &Graph::new(flow));
        let borders =
            flow.block_ids().filter(|&id| index[id].is_some() || owner[id] == Owner::Several);
        let registers = borders.flat_map(|id| liveness.on_entry[id].iter()).collect();
        Self { flow, starts, index, owner, registers }
    }

    fn parts(&self, instruction: u16) -> Vec<Part> {
        self.walk(self.starts[instruction as usize], self.starts.get(instruction as usize + 1))
    }

    /// The block, and those that it reaches within its instruction.
    fn walk(&self, first: BlockId, next: Option<&BlockId>) -> Vec<Part> {
        let (mut own, mut parts) = (Numbering::new(), Vec::new());
        own.place_of(first);
        while let Some(&id) = own.met.get(parts.len()) {
            let successor = |target: BlockId| match (self.index[target], self.owner[target]) {
                (Some(_), _) if Some(&target) == next => Successor::Next,
                (Some(index), _) => Successor::Instruction(index),
                (None, Owner::Several) => Successor::Shared(target),
                (None, _) => Successor::Own(own.place_of(target)),
            };
            let successors = self.flow[id].exit.targets().into_iter().map(successor).collect();
            parts.push(Part { id, block: self.flow[id].clone(), successors });
        }
        parts
    }

    fn shape(&self, parts: &[Part], operand: Var) -> Shape {
        let mut temporaries = Numbering::new();
        let mut rename = |var: &mut Var| {
            if *var != operand && !self.registers.contains(*var) {
                *var = Var((self.flow.variables.len() + temporaries.place_of(*var)) as u32);
            }
        };
        let blank = |part: &Part| {
            let mut block = Block { exit_origin: Span::default(), ..part.block.clone() };
            block.exit.retarget(|_| BlockId::HALT);
            for statement in &mut block.statements {
                statement.origin = Span::default();
                let inputs = statement.inputs.iter_mut().filter_map(Value::var_mut);
                inputs.chain(&mut statement.outputs).for_each(&mut rename);
            }
            block.exit.inputs_mut().into_iter().filter_map(Value::var_mut).for_each(&mut rename);
            (block, part.successors.clone())
        };
        parts.iter().map(blank).collect()
    }
}

/// Numbers things in the order in which they are first met.
struct Numbering<T> {
    met: Vec<T>,
    places: FxHashMap<T, usize>,
}

impl<T: Copy + Eq + Hash> Numbering<T> {
    fn new() -> Self {
        Self { met: Vec::new(), places: FxHashMap::default() }
    }

    fn place_of(&mut self, item: T) -> usize {
        *self.places.entry(item).or_insert_with(|| {
            self.met.push(item);
            self.met.len() - 1
        })
    }
}
