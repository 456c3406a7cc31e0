//! Gives each independent use of a variable a variable of its own, so that each can have its own
//! width and cell. Assignments that reach a common use stay together.
//!
//! ```text
//! a = read; write a   =>   a1 = read; write a1
//! a = 1000; push a         a2 = 1000; push a2
//! ```

use fxhash::FxHashMap;

use crate::flow::analysis::{Graph, Liveness, PerBlock, UnionFind};
use crate::flow::{Flow, Value, Var};

/// Dead statements must not be left to read variables that are not live, so they go too.
pub fn split_variables(flow: &mut Flow) {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    // First a new variable for each assignment and for each live variable at each block's start.
    let mut webs = Webs { sets: UnionFind::new(0), original: Vec::new() };
    let mut on_entry = PerBlock::new(flow, Vec::new());
    for &id in &graph.order {
        on_entry[id] = liveness.on_entry[id].iter().map(|var| webs.add(var)).collect();
    }
    for &id in &graph.order {
        let live_after = liveness.after_each(&flow[id]);
        let block = &mut flow[id];
        let mut needed = live_after.iter();
        block
            .statements
            .retain(|statement| needed.next().is_some_and(|live| live.needs(statement)));

        let mut current: FxHashMap<Var, Var> =
            liveness.on_entry[id].iter().zip(on_entry[id].iter().copied()).collect();
        for statement in &mut block.statements {
            statement.inputs.iter_mut().for_each(|input| rename(input, |var| current[&var]));
            for output in &mut statement.outputs {
                let piece = webs.add(*output);
                current.insert(std::mem::replace(output, piece), piece);
            }
        }
        block.exit.inputs_mut().into_iter().for_each(|input| rename(input, |var| current[&var]));
        for &target in &graph.successors[id] {
            for (var, &piece) in liveness.on_entry[target].iter().zip(&on_entry[target]) {
                webs.sets.join(current[&var].index(), piece.index());
            }
        }
    }

    let old_variables = std::mem::take(&mut flow.variables);
    let mut numbers = vec![None; webs.original.len()];
    let mut number = |piece: Var| {
        let root = webs.sets.root(piece.index());
        *numbers[root].get_or_insert_with(|| {
            flow.variables.push(old_variables[webs.original[root].index()].clone());
            Var(flow.variables.len() as u32 - 1)
        })
    };
    for &id in &graph.order {
        let block = &mut flow.blocks[id.index()];
        for statement in &mut block.statements {
            statement.inputs.iter_mut().for_each(|input| rename(input, &mut number));
            statement.outputs.iter_mut().for_each(|output| *output = number(*output));
        }
        block.exit.inputs_mut().into_iter().for_each(|input| rename(input, &mut number));
    }
}

fn rename(value: &mut Value, new_name: impl FnOnce(Var) -> Var) {
    if let Value::Var(var) = value {
        *var = new_name(*var);
    }
}

/// A web is a set of pieces of one variable that reach a common use.
struct Webs {
    sets: UnionFind,
    /// The variable of which each piece is a part.
    original: Vec<Var>,
}

impl Webs {
    fn add(&mut self, original: Var) -> Var {
        self.original.push(original);
        Var(self.sets.add() as u32)
    }
}
