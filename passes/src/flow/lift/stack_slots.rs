//! Takes off the stack what needs no stack, such as the return address of a call that does not
//! recurse, even where the depth differs from call to call.
//!
//! Pushes that one pop may undo form a web. If no entry of a web can lie above another, the web has
//! at most one at a time, and a variable can hold it. The other webs stay on the stack.
//!
//! ```text
//! push back; jump f          slot = back; jump f
//! f: pop; jump there   =>    f: load slot; jump there
//! ```

use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use petgraph::unionfind::UnionFind;

use super::targets::Targets;
use crate::micro::{Address, MicroProgram, Op, Operand, Place};

/// With more variables than this alive at once, walking past them is longer than a push.
const MOST_NESTED: usize = 12;

/// Every instruction keeps its index.
pub fn promote_stack_slots(program: &mut MicroProgram, targets: &Targets) {
    let mut webs = UnionFind::new(program.instructions.len());
    for pushes in targets.popped.values() {
        pushes.iter().zip(pushes.iter().skip(1)).for_each(|(&a, &b)| _ = webs.union(a, b));
    }
    let mut lies_on = DiGraphMap::<usize, ()>::new();
    for (&push, below) in &targets.below {
        let web = lies_on.add_node(webs.find_mut(push));
        below.iter().for_each(|&under| _ = lies_on.add_edge(web, webs.find_mut(under), ()));
    }

    // The components come lowest first. A height counts the promoted webs up to and with this one.
    let (mut heights, mut slots) = (BTreeMap::<usize, usize>::new(), BTreeMap::new());
    let first_free = program.first_free_variable();
    for component in kosaraju_scc(&lies_on) {
        let under = component.iter().flat_map(|&web| lies_on.neighbors(web));
        let mut height = under.filter_map(|web| heights.get(&web).copied()).max().unwrap_or(0);
        if let [web] = component[..]
            && !lies_on.contains_edge(web, web)
            && height < MOST_NESTED
        {
            slots.insert(web, Place::Direct(Address(first_free.0 + slots.len() as u64)));
            height += 1;
        }
        heights.extend(component.into_iter().map(|web| (web, height)));
    }

    for (index, instruction) in program.instructions.iter_mut().enumerate() {
        let slot = |push: usize| slots.get(&webs.find(push)).copied();
        let source = targets.popped.get(&index).and_then(|pushes| pushes.first());
        instruction.op = match (instruction.op, source) {
            // These never run, or only to fault.
            (Op::Push, _) if !targets.below.contains_key(&index) => Op::Nop,
            (Op::Pop, None) => Op::Nop,
            (Op::Push, _) => slot(index).map_or(Op::Push, Op::Dump),
            (Op::Pop, Some(&push)) => {
                slot(push).map_or(Op::Pop, |it| Op::Load(Operand::Memory(it)))
            }
            (op, _) => op,
        };
    }
}
