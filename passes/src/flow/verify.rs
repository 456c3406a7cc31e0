//! The invariants that every pass keeps:
//!
//! - The halt block is empty and no other halts; nothing jumps to the entry.
//! - Every block and variable that is named exists, and every constant fits the word.
//! - A statement has the inputs and outputs of its operation, and its outputs differ.
//! - A range test is as wide as its variable, and some values fail it.
//! - A switch has cases, in ascending order.

use super::{Block, BlockId, Exit, Flow, Test, Value};

pub fn verify(flow: &Flow) -> Result<(), String> {
    flow.block_ids().try_for_each(|id| {
        verify_block(flow, id, &flow[id]).map_err(|broken| format!("{id}: {broken}"))
    })
}

fn verify_block(flow: &Flow, id: BlockId, block: &Block) -> Result<(), &'static str> {
    let require = |holds: bool, broken| if holds { Ok(()) } else { Err(broken) };
    let is_valid = |value: Value| match value {
        Value::Const(constant) => constant <= flow.word.mask(),
        Value::Var(var) => var.index() < flow.variables.len(),
    };
    require((id == BlockId::HALT) == (block.exit == Exit::Halt), "a misplaced halt")?;
    require(id != BlockId::HALT || block.statements.is_empty(), "statements in the halt block")?;
    for statement in &block.statements {
        let (inputs, outputs) = (&statement.inputs, &statement.outputs);
        require((inputs.len(), outputs.len()) == statement.op.arity(), "a wrong arity")?;
        require(inputs.iter().all(|&input| is_valid(input)), "a bad input")?;
        require(outputs.iter().all(|&output| is_valid(output.into())), "a bad output")?;
        require(outputs.len() < 2 || outputs[0] != outputs[1], "an output given twice")?;
    }
    require(block.exit.inputs().into_iter().all(is_valid), "a bad input to the exit")?;
    for target in block.exit.targets() {
        require(target != BlockId::ENTRY && target.index() < flow.blocks.len(), "a bad target")?;
    }
    match &block.exit {
        Exit::Branch { test: Test::Within { value, range, known }, .. } => {
            let fits = value.var().is_none_or(|var| flow[var].bits == range.bits());
            require(fits && known.bits() == range.bits() && !range.is_full(), "a bad range")
        }
        Exit::Switch { cases, .. } => {
            require(!cases.is_empty() && cases.is_sorted_by(|a, b| a.0 < b.0), "bad cases")
        }
        _ => Ok(()),
    }
}
