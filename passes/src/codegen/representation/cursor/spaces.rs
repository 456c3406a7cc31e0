//! Where parked variables are kept: in fields before the array, which nothing else ever reaches.

use std::collections::BTreeMap;

use super::action::Plan;
use super::encoding::Encoding;
use crate::flow::analysis::{Loops, VarSet, Zones};
use crate::flow::digits::Digits;
use crate::flow::lanes::{Field, Lane, Records};
use crate::flow::{BlockId, Exit, Test, Value, Var};

#[derive(Clone, Copy)]
pub struct Space {
    /// As the head sees it from address 0.
    pub field: Field,
    /// The value that is kept as zero: the one that ends a loop, whose test is then free.
    pub zero_at: u32,
}

/// Takes the nearest free fields. `window` is all that the other actions use.
pub fn spaces(
    zones: &Zones,
    plan: &Plan,
    encoding: &Encoding,
    window: &BTreeMap<Field, Var>,
    parked: &VarSet,
    digits: Digits,
) -> Option<BTreeMap<Var, Space>> {
    let lowest_head = Records::try_from(plan.head.least).ok()?;
    let first_free = |lane: Lane| {
        let lowest = window.keys().filter(|it| it.lane == lane).map(|it| it.record).min();
        Field { lane, record: lowest_head + lowest.unwrap_or(0).min(0) - 1 }
    };
    let mut free: Vec<_> = (0..encoding.bits.len() as u8).map(Lane).map(first_free).collect();
    let space = |var: Var| {
        let nearest = free.iter_mut().max_by_key(|it| it.record)?;
        let field = std::mem::replace(nearest, Field { record: nearest.record - 1, ..*nearest });
        let mut tests = zones
            .graph
            .order
            .iter()
            .filter(|&&id| zones.flow[id].exit.inputs().contains(&var.into()));
        let last = tests.find_map(|&id| LastValue::at_exit_of(id, zones)).filter(|_| digits.wrap());
        Some((var, Space { field, zero_at: last.map_or(0, |it| it.value) }))
    };
    parked.iter().map(space).collect()
}

/// A test that leaves a loop just if a variable has one value.
pub struct LastValue {
    pub value: u32,
    pub leaves: BlockId,
    pub stays: BlockId,
}

impl LastValue {
    pub fn at_exit_of(id: BlockId, zones: &Zones) -> Option<Self> {
        let exit = &zones.flow[id].exit;
        let &Exit::Branch { test: Test::Within { value: Value::Var(var), .. }, yes, no } = exit
        else {
            return None;
        };
        let loops = Loops::new(zones.flow, &zones.graph);
        let edges = zones.integers.edges(exit, &zones.walk(id, |_, _| {})?);
        edges.into_iter().zip([(yes, no), (no, yes)]).find_map(|(zone, (leaves, stays))| {
            let value = zone?.interval(var).constant()?.try_into().ok()?;
            (!loops.left(id, leaves).is_empty()).then_some(Self { value, leaves, stays })
        })
    }
}
