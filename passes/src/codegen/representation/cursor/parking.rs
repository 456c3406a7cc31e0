//! Finds the variables that can be *parked*: left at the start of the array while the head is away,
//! where they would otherwise travel there and back. An outer loop's counter is the usual one.
//!
//! A counter that is also a bound for the head gets a shadow. The shadow is parked, and the counter
//! can then be a position.
//!
//! ```text
//! row: i = 0                          row: i = 0
//!      while i != n: …[i]…     =>          while i != n: …[i]…
//!      n = n + 1                           n = n + 1; s = s + 1
//!      if n != 32 row                      if s != 32 row
//! ```

use std::collections::BTreeSet;

use super::indices::Indices;
use crate::codegen::representation::shadow::{Shadows, is_counter};
use crate::flow::analysis::{Cursors, Integers, Loops, VarSet, Zones};
use crate::flow::passes::{DEAD_CODE, SPLIT_VARIABLES, Target, run_all};
use crate::flow::{BlockId, Flow, Op, Statement, Value, Var};

/// The program made ready for parking, and the variables to park, if there are any.
pub fn with_parking(flow: &Flow, integers: Integers, target: Target) -> Option<(Flow, VarSet)> {
    let analyse = |flow| Zones::new(flow, integers, Cursors::default());
    let mut restarted = Walks::new(&analyse(flow)?)?.restart_indices();
    run_all(&[SPLIT_VARIABLES, DEAD_CODE], &mut restarted, target);
    let shadowed = Walks::new(&analyse(&restarted)?)?.shadow_bounds();
    let zones = analyse(&shadowed)?;
    let (walks, values) = (Walks::new(&zones)?, zones.values());
    let fits = |var: &Var| {
        values[var.index()].least >= 0 && values[var.index()].most <= target.digits.mask().into()
    };
    let is_idle = |var: &Var| !walks.addresses.contains(*var) && !walks.mentions(*var);
    let parked: VarSet = walks.live_across.iter().filter(is_idle).filter(fits).collect();
    parked.iter().next()?;
    Some((shadowed.clone(), parked))
}

/// A *walk* is a loop that steps an address, and holds no other such loop.
struct Walks<'a> {
    zones: &'a Zones<'a>,
    addresses: VarSet,
    blocks: BTreeSet<BlockId>,
    /// The headers of the walks that are inside another loop.
    repeated: Vec<BlockId>,
    /// What is live at those.
    live_across: VarSet,
}

impl<'a> Walks<'a> {
    /// Gives nothing unless a walk is repeated, since only then does the head come back anyway.
    fn new(zones: &'a Zones<'a>) -> Option<Self> {
        let (flow, graph) = (zones.flow, &zones.graph);
        graph.is_reducible(flow).then_some(())?;
        let (addresses, loops) = (Indices::new(zones).addresses, Loops::new(flow, graph));
        let around = |id: BlockId| loops.left(id, BlockId::ENTRY);
        let steps = |it: &Statement| {
            it.op.is_arithmetic()
                && it.reads().any(|var| addresses.contains(var))
                && it.outputs.iter().any(|&var| addresses.contains(var))
        };
        let stepping = graph.order.iter().filter(|&&id| flow[id].statements.iter().any(steps));
        let mut headers: BTreeSet<_> =
            stepping.flat_map(|&id| around(id).first().copied()).collect();
        let outer: Vec<_> = headers.iter().flat_map(|&id| around(id).split_off(1)).collect();
        headers.retain(|id| !outer.contains(id));

        let is_in_walk = |id: &BlockId| around(*id).iter().any(|it| headers.contains(it));
        let blocks = graph.order.iter().copied().filter(is_in_walk).collect();
        let repeated: Vec<_> = headers.into_iter().filter(|&id| around(id).len() > 1).collect();
        let live_across =
            repeated.iter().flat_map(|&id| zones.liveness.on_entry[id].iter()).collect();
        (!repeated.is_empty()).then_some(Self { zones, addresses, blocks, repeated, live_across })
    }

    fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.blocks.iter().flat_map(|&id| &self.zones.flow[id].statements)
    }

    fn mentions(&self, var: Var) -> bool {
        self.statements().any(|it| it.outputs.contains(&var) || it.reads().any(|it| it == var))
            || self.blocks.iter().any(|&id| self.zones.flow[id].exit.inputs().contains(&var.into()))
    }

    /// Sets each index anew where it enters a walk with a known value. It then no longer shares a
    /// variable with, say, a count that has just run down to 0.
    fn restart_indices(&self) -> Flow {
        let Zones { flow: before, graph, integers, .. } = self.zones;
        let mut flow = (*before).clone();
        for &header in &self.repeated {
            for &from in
                graph.predecessors[header].iter().filter(|it| !graph.retreats(**it, header))
            {
                let Some(at_exit) = self.zones.walk(from, |_, _| {}) else { continue };
                let exit = &before[from].exit;
                let edges = integers.edges(exit, &at_exit).into_iter().zip(exit.targets());
                let entering = edges.filter_map(|(zone, to)| zone.filter(|_| to == header));
                let Some(zone) = entering.reduce(|one, other| one.join(&other)) else { continue };
                let setting = |var: Var| {
                    let value = u32::try_from(zone.interval(var).constant()?).ok()?;
                    Some(Statement::copy(var, Value::Const(value), before[header].exit_origin))
                };
                let indices = self.zones.liveness.on_entry[header].iter();
                let settings =
                    indices.filter(|&it| self.addresses.contains(it)).filter_map(setting);
                flow.split_edges(&[from], header, header, settings.collect());
            }
        }
        flow
    }

    /// Gives a shadow to each counter that is a number outside the walks, and an index in them.
    fn shadow_bounds(&self) -> Flow {
        let Zones { flow: before, integers, .. } = *self.zones;
        let is_address = |value: &Value| value.var().is_some_and(|it| self.addresses.contains(it));
        // How many of a statement's first inputs are used as indices.
        let index_inputs = |statement: &Statement| match integers.affine(statement) {
            Some(_) if self.addresses.contains(statement.outputs[0]) => statement.inputs.len(),
            _ => usize::from(matches!(statement.op, Op::Load | Op::Store)),
        };
        let compares_indices = |id: BlockId| {
            matches!(before[id].exit.inputs()[..], [one, other] if
                one.var().and(other.var()).is_some() && [one, other].iter().any(is_address))
        };
        let is_only_index_in_walks = |var: Var| {
            let is_number = |it: &Statement| {
                it.inputs.iter().skip(index_inputs(it)).any(|it| *it == var.into())
            };
            let is_tested = |id: &BlockId| before[*id].exit.inputs().contains(&var.into());
            !self.statements().any(|it| it.outputs.contains(&var) || is_number(it))
                && self.blocks.iter().copied().filter(is_tested).all(compares_indices)
        };
        let is_bound = |&var: &Var| {
            (self.mentions(var) || self.addresses.contains(var))
                && is_counter(before, var, integers)
                && is_only_index_in_walks(var)
        };
        let (mut flow, bounds) =
            (before.clone(), self.live_across.iter().filter(is_bound).collect());
        let shadows = Shadows::add(&mut flow, &bounds, integers, |shadows, statement| {
            let indices = index_inputs(statement);
            statement.inputs.iter_mut().skip(indices).for_each(|it| shadows.replace(it));
        });
        for id in before.block_ids().filter(|&id| !compares_indices(id)) {
            flow[id].exit.inputs_mut().into_iter().for_each(|it| shadows.replace(it));
        }
        flow
    }
}
