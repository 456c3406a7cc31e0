//! Carries values from one state of a dispatch loop to the next in a few shared variables.
//!
//! Whatever is alive at one state would seem alive at all of them, and each would need a cell of
//! its own. So values take turns in slots, and a slot that a state does not use holds zero.

use std::collections::BTreeMap;

use crate::flow::analysis::VarSet;
use crate::flow::{Flow, Op, Statement, Value, Var};
use crate::span::Span;

pub struct Slots {
    slot_of: BTreeMap<Var, Var>,
    slots: Vec<Var>,
}

impl Slots {
    /// `carried` has the variables of each state. Those in `fixed` are their own slots.
    pub fn new(flow: &mut Flow, carried: &[VarSet], fixed: &VarSet) -> Self {
        let mut states_of: BTreeMap<Var, Vec<usize>> = BTreeMap::new();
        for (state, variables) in carried.iter().enumerate() {
            variables
                .iter()
                .filter(|&var| !fixed.contains(var))
                .for_each(|var| states_of.entry(var).or_default().push(state));
        }
        let mut slot_of: BTreeMap<_, _> = fixed.iter().map(|var| (var, var)).collect();
        let mut shared: Vec<Var> = Vec::new();
        let mut taken = vec![VarSet::default(); carried.len()];
        for (var, states) in states_of {
            let fits = |slot: &&Var| {
                flow[**slot].bits == flow[var].bits
                    && states.iter().all(|&state| !taken[state].contains(**slot))
            };
            // A slot that other values of the same register use needs no move between them.
            let best = shared
                .iter()
                .filter(fits)
                .min_by_key(|&&slot| flow[slot].name != flow[var].name)
                .copied();
            let slot = best.unwrap_or_else(|| {
                shared.push(flow.add_variable(flow[var].bits, flow[var].name.clone()));
                shared[shared.len() - 1]
            });
            states.into_iter().for_each(|state| taken[state].insert(slot));
            slot_of.insert(var, slot);
        }
        Self { slot_of, slots: fixed.iter().chain(shared).collect() }
    }

    /// Each slot with the variable that it carries, if any.
    fn contents(&self, carried: &VarSet) -> impl Iterator<Item = (Var, Option<Var>)> {
        let used: BTreeMap<_, _> = carried.iter().map(|var| (self.slot_of[&var], var)).collect();
        self.slots.iter().map(move |slot| (*slot, used.get(slot).copied()))
    }

    /// What goes before a jump to a state.
    pub fn fill(&self, carried: &VarSet, origin: Span) -> impl Iterator<Item = Statement> {
        let changed = self.contents(carried).filter(|&(slot, var)| var != Some(slot));
        changed.map(move |(slot, var)| {
            Statement::copy(slot, var.map_or(Value::Const(0), Value::Var), origin)
        })
    }

    /// What a state starts with.
    pub fn unpack(&self, carried: &VarSet, origin: Span) -> impl Iterator<Item = Statement> {
        self.contents(carried).filter(|&(slot, var)| var != Some(slot)).map(move |(slot, var)| {
            match var {
                Some(var) => Statement::copy(var, slot.into(), origin),
                None => Statement::new(Op::AssumeZero, &[slot.into()], &[slot], origin),
            }
        })
    }
}
