//! The cells of resident characters. Unlike other digits they never carry a bias, since their plan
//! has already decided where each change is cheapest.

use smallvec::SmallVec;

use super::Emitter;
use super::values::{Key, Owner};
use crate::codegen::choices::{Chooser, Topic};
use crate::flow::analysis::{Graph, Liveness, VarSet};
use crate::flow::{BlockId, Flow, Var};

/// Liveness in which the residents may live until the halt, so that they are never cleared.
pub fn liveness(flow: &Flow, graph: &Graph, chooser: &mut Chooser) -> Liveness {
    let mut residents = VarSet::default();
    residents
        .extend((0..flow.variables.len() as u32).map(Var).filter(|&var| flow[var].is_resident));
    if residents.iter().len() > 0 && !chooser.decide(Topic::Resident, BlockId::HALT, 0, true) {
        residents = VarSet::default();
    }
    Liveness::with_live_at_halt(flow, graph, residents)
}

impl Emitter<'_, '_> {
    pub(super) fn is_resident(&self, key: Key) -> bool {
        key.owner.variable().is_some_and(|var| self.flow[var].is_resident)
    }

    /// Gives a cell to each resident that is still a constant. One loop fills them all.
    pub(super) fn fill_residents(&mut self) {
        let residents =
            self.values.iter().filter(|it| it.1.cell.is_none() && self.is_resident(it.0));
        let unbiased: SmallVec<[_; 8]> = residents.map(|it| (it.0, 0)).collect();
        if !unbiased.is_empty() {
            unbiased.iter().for_each(|it| _ = self.cell_of(it.0));
            self.rebias(&unbiased, &[]);
        }
    }

    /// Before a read, the pointer may have less far to go for the residents than after it.
    pub(super) fn consider_filling_residents(&mut self) {
        let is_unfilled =
            self.values.iter().any(|it| it.1.cell.is_none() && self.is_resident(it.0));
        if is_unfilled && self.decide(Topic::FillEarly, false) {
            self.fill_residents();
        }
    }

    /// Carries out a change to a resident at once.
    pub(super) fn update_resident(&mut self, var: Var) {
        let key = Owner::Variable(var).digit(0);
        if self.flow[var].is_resident && self.values.get(key).cell.is_some() {
            self.rebias(&[(key, 0)], &[]);
        }
    }
}
