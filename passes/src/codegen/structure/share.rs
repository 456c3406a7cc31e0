//! Emits a long operation once, as a routine that the dispatch loop runs between two states. A
//! caller sets the state to go on with and jumps to the routine, so there is no return address.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::jump_table::jump_table;
use crate::flow::analysis::{Graph, Liveness, VarSet};
use crate::flow::digits::Digits;
use crate::flow::estimate::estimated_length;
use crate::flow::{Block, BlockId, Exit, Flow, Op, Statement, Value, Var};

/// About how many commands a call takes, and each digit that it passes.
const CALL_LENGTH: usize = 40;
const ARGUMENT_LENGTH: usize = 18;

/// Until the program is flattened, each caller jumps to its continuation and nothing reaches a
/// routine.
#[derive(Default)]
pub struct Calls {
    pub by_caller: BTreeMap<BlockId, Call>,
    saving: usize,
}

pub struct Call {
    pub routine: BlockId,
    /// Variables that the routine reads but that are only its parameters.
    pub parameters: SmallVec<[Var; 2]>,
}

impl Calls {
    pub fn is_empty(&self) -> bool {
        self.by_caller.is_empty()
    }

    /// An estimate, in commands.
    pub fn saving(&self) -> usize {
        self.saving
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Operand {
    /// The same at every call.
    Fixed(Value),
    /// Passed in or out, with this many bits.
    Passed(u32),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Signature {
    op: Op,
    inputs: SmallVec<[Operand; 2]>,
    outputs: SmallVec<[Operand; 2]>,
}

pub fn share_operations(flow: &mut Flow, digits: Digits) -> Calls {
    let graph = Graph::new(flow);
    let table = jump_table(flow, &graph);
    let blocks = || graph.order.iter().copied().filter(|&id| Some(id) != table);
    let candidates =
        blocks().flat_map(|id| (0..flow[id].statements.len()).map(move |index| (id, index)));
    let mut sites: Vec<_> = candidates
        .filter(|&(id, index)| {
            estimated_length(flow, &flow[id].statements[index], digits) > 2 * CALL_LENGTH
        })
        .collect();
    let mut calls = Calls::default();
    if sites.len() < 2 {
        return calls;
    }
    // Registers that are alive at a computed jump are the same everywhere and need no passing.
    let globals = table
        .map_or_else(VarSet::default, |table| Liveness::new(flow, &graph).after_exit(&flow[table]));
    let mut chosen = BTreeMap::new();
    for fixes_operands in [true, false] {
        let mut groups: BTreeMap<Signature, Vec<_>> = BTreeMap::new();
        for (id, index) in sites.drain(..) {
            let signature = signature(
                flow,
                &flow[id].statements[index],
                digits,
                fixes_operands.then_some(&globals),
            );
            groups.entry(signature).or_default().push((id, index));
        }
        for (signature, group) in groups {
            let passed = |operand: &Operand| {
                if let Operand::Passed(bits) = operand { digits.count(*bits) } else { 0 }
            };
            let call = CALL_LENGTH
                + ARGUMENT_LENGTH
                    * signature.inputs.iter().chain(&signature.outputs).map(passed).sum::<usize>();
            let lengths = group
                .iter()
                .map(|&(id, index)| estimated_length(flow, &flow[id].statements[index], digits));
            let (inline, once) = (lengths.clone().sum::<usize>(), lengths.max().unwrap_or(0));
            let saving = inline.saturating_sub(once + call * group.len());
            // A routine for a few calls with these very operands costs more than passing them.
            if saving > 0 && (!fixes_operands || group.len() * 2 * ARGUMENT_LENGTH > once) {
                calls.saving += saving;
                chosen.extend(group.into_iter().map(|site| (site, signature.clone())));
            } else {
                sites.extend(group);
            }
        }
    }
    let (mut routines, mut results) = (BTreeMap::new(), BTreeMap::new());
    // Last first, so that splitting a block leaves the earlier sites where they are.
    for ((id, index), signature) in chosen.into_iter().rev() {
        let routine = *routines
            .entry(signature.clone())
            .or_insert_with(|| add_routine(flow, &signature, &mut results));
        let (continuation, call) = call(flow, id, index, &signature, routine);
        if let Some(later) = calls.by_caller.insert(id, call) {
            calls.by_caller.insert(continuation, later);
        }
    }
    calls
}

fn signature(
    flow: &Flow,
    statement: &Statement,
    digits: Digits,
    globals: Option<&VarSet>,
) -> Signature {
    let operand = |value: Value| match (value, globals) {
        (Value::Const(_), Some(_)) => Operand::Fixed(value),
        (Value::Var(var), Some(globals)) if globals.contains(var) => Operand::Fixed(value),
        _ => Operand::Passed(digits.count_of(flow, value) as u32 * digits.bits),
    };
    Signature {
        op: match statement.op {
            Op::WriteDecimalWithin { .. } => Op::WriteDecimal,
            ref op => op.clone(),
        },
        inputs: statement.inputs.iter().map(|&input| operand(input)).collect(),
        outputs: statement.outputs.iter().map(|&output| operand(output.into())).collect(),
    }
}

/// All routines give their results in the same variables, by place and width.
fn add_routine(
    flow: &mut Flow,
    signature: &Signature,
    results: &mut BTreeMap<(usize, u32), Var>,
) -> BlockId {
    let input = |operand: &Operand| match *operand {
        Operand::Fixed(value) => value,
        Operand::Passed(bits) => flow.add_variable(bits, None).into(),
    };
    let inputs = signature.inputs.iter().map(input).collect();
    let output = |(place, operand): (usize, &Operand)| match *operand {
        Operand::Fixed(value) => value.var(),
        Operand::Passed(bits) => {
            Some(*results.entry((place, bits)).or_insert_with(|| flow.add_variable(bits, None)))
        }
    };
    let outputs = signature.outputs.iter().enumerate().filter_map(output).collect();
    let mut routine = Block::jump(BlockId::HALT, Default::default());
    routine.statements.push(Statement {
        op: signature.op.clone(),
        inputs,
        outputs,
        origin: Default::default(),
    });
    flow.add_block(routine)
}

/// Replaces a statement by a call, and returns the block with what came after it.
fn call(
    flow: &mut Flow,
    id: BlockId,
    index: usize,
    signature: &Signature,
    routine: BlockId,
) -> (BlockId, Call) {
    let after = flow[id].statements.split_off(index + 1);
    let site = flow[id].statements.remove(index);
    // The routine's commands count towards its first caller.
    (flow[routine].statements[0].origin, flow[routine].exit_origin) = (site.origin, site.origin);
    let shared = flow[routine].statements[0].clone();
    let is_passed =
        |place: &usize, operands: &[Operand]| matches!(operands[*place], Operand::Passed(_));

    let mut parameters = SmallVec::new();
    for place in (0..site.inputs.len()).filter(|place| is_passed(place, &signature.inputs)) {
        if let Value::Var(parameter) = shared.inputs[place] {
            flow[id].statements.push(Statement::copy(parameter, site.inputs[place], site.origin));
            parameters.push(parameter);
        }
    }
    let results = (0..site.outputs.len()).filter(|place| is_passed(place, &signature.outputs));
    let results = results.map(|place| {
        Statement::copy(site.outputs[place], shared.outputs[place].into(), site.origin)
    });
    let exit = std::mem::take(&mut flow[id].exit);
    let rest = Block {
        statements: results.chain(after).collect(),
        exit,
        exit_origin: flow[id].exit_origin,
    };
    let continuation = flow.add_block(rest);
    (flow[id].exit, flow[id].exit_origin) = (Exit::Goto(continuation), site.origin);
    (continuation, Call { routine, parameters })
}
