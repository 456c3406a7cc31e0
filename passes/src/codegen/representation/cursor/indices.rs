//! Finds the variables that index memory, and those of them that need no cell.
//!
//! Variables that are copied, stepped or compared with each other form a family, which is kept
//! either all as positions or all as counters.

use crate::flow::analysis::{Node, VarSet, Zones};
use crate::flow::{Exit, Op, Var};

#[derive(Default)]
pub struct Indices {
    /// The variables from which an address is made by copies and constant steps.
    pub addresses: VarSet,
    /// Where the array may start, the best guess first: at the lowest store, at the lowest access,
    /// or at 0.
    pub bases: Vec<i64>,
    /// The families that are only stepped without wrapping, compared, and used as addresses.
    families: Vec<VarSet>,
}

impl Indices {
    pub fn new(zones: &Zones) -> Self {
        let (flow, integers) = (zones.flow, zones.integers);
        let (mut steps, mut comparisons) = (Vec::new(), Vec::new());
        let (mut addresses, mut numbers) = (VarSet::default(), VarSet::default());
        let mut lowest_addresses = Vec::new();
        for &id in &zones.graph.order {
            let at_exit = zones.walk(id, |statement, zone| match integers.affine(statement) {
                Some(term) => {
                    let to = statement.outputs[0];
                    steps.extend(if let Node::Var(from) = term.node {
                        Some((to, from))
                    } else {
                        None
                    });
                    numbers
                        .extend(integers.correction(zone.interval(term)).is_none().then_some(to));
                }
                None => {
                    let is_access = matches!(statement.op, Op::Load | Op::Store);
                    let (address, rest) = statement.inputs.split_at(is_access.into());
                    addresses.extend(address.iter().filter_map(|it| it.var()));
                    lowest_addresses
                        .extend(address.iter().map(|&it| zone.interval(integers.term(it)).least));
                    numbers.extend(rest.iter().filter_map(|it| it.var()));
                    numbers.extend(statement.outputs.iter().copied());
                }
            });
            let tested: Vec<_> = flow[id].exit.inputs().iter().filter_map(|it| it.var()).collect();
            match (&flow[id].exit, at_exit) {
                (_, None) => {}
                (Exit::Branch { test, .. }, Some(zone))
                    if integers.comparison(test, &zone).is_some() =>
                {
                    comparisons.extend(tested.windows(2).map(|pair| (pair[0], pair[1])));
                }
                _ => numbers.extend(tested),
            }
        }
        addresses.spread(&steps);
        let links: Vec<_> =
            steps.iter().chain(&comparisons).flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
        numbers.spread(&links);

        let mut families: Vec<VarSet> = Vec::new();
        for var in (0..flow.variables.len() as u32).map(Var).filter(|&var| !numbers.contains(var)) {
            if families.iter().all(|family| !family.contains(var)) {
                let mut family = VarSet::default();
                family.insert(var);
                family.spread(&links);
                families.push(family);
            }
        }
        let lowest = [zones.lowest_store, lowest_addresses.into_iter().min()];
        let mut bases: Vec<_> = lowest.into_iter().flatten().filter(|&it| it > 0).collect();
        bases.dedup();
        bases.push(0);
        Self { addresses, bases, families }
    }

    /// The whole families of those wanted variables that can be positions.
    pub fn positions(&self, is_wanted: impl Fn(Var) -> bool) -> VarSet {
        let mut positions = VarSet::default();
        let families = self.families.iter().filter(|family| family.iter().any(&is_wanted));
        families.for_each(|family| positions.extend(family.iter()));
        positions
    }
}
