//! Reorders a chain of comparisons of one variable with constants. Brainfuck goes from each
//! constant to the next by their difference, which is least in ascending order. As a switch, the
//! chain also shares one flag among all its arms.
//!
//! ```text
//! if c == 93 b2      =>   if c == 43 b3      or   switch c 43: b3, 93: b2, else b4
//! if c == 43 b3           if c == 93 b2
//! goto b4                 goto b4
//! ```

use std::collections::BTreeMap;

use crate::flow::analysis::{Graph, PerBlock};
use crate::flow::{BlockId, Equality, Exit, Flow, Var};

struct Chain {
    var: Var,
    /// The blocks whose exits make the tests. All but the first are empty.
    links: Vec<BlockId>,
    cases: BTreeMap<u32, BlockId>,
    default: BlockId,
}

pub fn sort_tests(flow: &mut Flow) {
    for Chain { var, links, cases, default } in chains(flow) {
        let next = links[1..].iter().copied().chain([default]);
        for ((&link, (value, equal)), unequal) in links.iter().zip(cases).zip(next) {
            let sorted = Equality { var, value, equal, unequal };
            if flow[link].exit.as_equality() != Some(sorted) {
                flow[link].exit = sorted.exit(flow.word.bits());
            }
        }
    }
}

pub fn make_switches(flow: &mut Flow) {
    for Chain { var, links, cases, default } in chains(flow) {
        let cases = cases.into_iter().collect();
        flow[links[0]].exit = Exit::Switch { on: var.into(), cases, default: Some(default) };
    }
}

fn chains(flow: &Flow) -> Vec<Chain> {
    let graph = Graph::new(flow);
    let (mut chains, mut is_linked) = (Vec::new(), PerBlock::new(flow, false));
    for &id in &graph.order {
        let Some(first) = flow[id].exit.as_equality().filter(|_| !is_linked[id]) else { continue };
        let cases = [(first.value, first.equal)].into();
        let mut chain = Chain { var: first.var, links: vec![id], cases, default: first.unequal };
        while flow[chain.default].statements.is_empty()
            && graph.predecessors[chain.default].len() == 1
            && let Some(next) = flow[chain.default].exit.as_equality()
            && next.var == chain.var
            && !chain.cases.contains_key(&next.value)
        {
            is_linked[chain.default] = true;
            chain.cases.insert(next.value, next.equal);
            chain.links.push(std::mem::replace(&mut chain.default, next.unequal));
        }
        if chain.links.len() > 1 {
            chains.push(chain);
        }
    }
    chains
}
