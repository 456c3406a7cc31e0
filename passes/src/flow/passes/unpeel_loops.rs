//! Undoes loop peeling: where the text before a loop is what the end of a round would print, the
//! loop is entered there instead.
//!
//! ```text
//! print "1\n"; n = 1                n = 1
//! loop: n = n * 2              =>   loop: write decimal n; print "\n"
//!       write decimal n; print "\n"       n = n * 2
//! ```

use std::collections::BTreeMap;

use super::{gather_text, simplify_graph};
use crate::flow::analysis::{Graph, Liveness, Point};
use crate::flow::{BlockId, Exit, Flow, Op, Statement, Value, Var};

/// No sum that it undoes wraps, so it is right for naturals too.
pub fn unpeel_loops(flow: &mut Flow) {
    let mut gathered = flow.clone();
    gather_text(&mut gathered);
    while unpeel_one(&mut gathered).is_some() {
        simplify_graph(&mut gathered);
        flow.clone_from(&gathered);
    }
}

fn unpeel_one(flow: &mut Flow) -> Option<()> {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let (entry, text_index, cut, state) = graph.order.iter().find_map(|&header| {
        let [entry, latch] = graph.predecessors[header][..] else { return None };
        let are_jumps = [entry, latch].iter().all(|&id| flow[id].exit == Exit::Goto(header));
        (are_jumps && !graph.retreats(entry, header) && graph.retreats(latch, header))
            .then_some(())?;
        let (text_index, mut state) = State::after(flow, entry, liveness.on_entry[header].iter())?;
        for (index, statement) in flow[latch].statements.iter().enumerate().rev() {
            state.undo(statement)?;
            if matches!(statement.op, Op::Write | Op::WriteDecimal) {
                return Some((entry, text_index, Point { block: latch, index }, state));
            }
        }
        None
    })?;
    let target = flow.split_block(cut);
    let block = &mut flow[entry];
    let origin = block.origin_at(text_index);
    block.statements.truncate(text_index);
    if !state.text.is_empty() {
        block.statements.push(Statement::new(Op::Print(state.text.into()), &[], &[], origin));
    }
    let set = |(var, value)| Statement::copy(var, Value::Const(value), origin);
    block.statements.extend(state.values.into_iter().map(set));
    block.exit = Exit::Goto(target);
    Some(())
}

/// The text so far, and the value of each live variable.
struct State {
    text: Vec<u8>,
    values: BTreeMap<Var, u32>,
}

impl State {
    /// For a block that ends in a text and some constants. Also gives the index of the text.
    fn after(flow: &Flow, id: BlockId, live: impl Iterator<Item = Var>) -> Option<(usize, Self)> {
        let statements = &flow[id].statements;
        let index = statements.iter().rposition(|it| it.op != Op::Copy)?;
        let Op::Print(text) = &statements[index].op else { return None };
        let known = |var| match statements.iter().rfind(|it| it.outputs.contains(&var)) {
            Some(statement) => Some((var, statement.constant_for(var)?)),
            None => (id == BlockId::ENTRY).then_some((var, 0)),
        };
        Some((index, Self { text: text.to_vec(), values: live.map(known).collect::<Option<_>>()? }))
    }

    /// Becomes a state from which the statement leads to this one.
    fn undo(&mut self, statement: &Statement) -> Option<()> {
        let inputs = &statement.inputs[..];
        match &statement.op {
            Op::Print(text) => self.take_back(text),
            Op::Write => self.take_back(&[self.value(inputs[0])? as u8]),
            Op::WriteDecimal => self.take_back(self.value(inputs[0])?.to_string().as_bytes()),
            Op::Copy => {
                let result = self.values.remove(&statement.outputs[0])?;
                self.require(inputs[0], result)
            }
            Op::Add => {
                let sum = self.values.remove(&statement.outputs[0])?;
                let known = inputs.iter().position(|&it| self.value(it).is_some())?;
                self.require(inputs[1 - known], sum.checked_sub(self.value(inputs[known])?)?)
            }
            _ => None,
        }
    }

    fn take_back(&mut self, printed: &[u8]) -> Option<()> {
        let rest = self.text.strip_suffix(printed)?.len();
        self.text.truncate(rest);
        Some(())
    }

    fn value(&self, value: Value) -> Option<u32> {
        value.constant().or_else(|| self.values.get(&value.var()?).copied())
    }

    fn require(&mut self, value: Value, wanted: u32) -> Option<()> {
        if let Value::Var(var) = value {
            self.values.entry(var).or_insert(wanted);
        }
        (self.value(value) == Some(wanted)).then_some(())
    }
}
