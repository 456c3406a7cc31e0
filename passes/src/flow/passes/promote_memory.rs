//! Turns constant addresses that no pointer reaches into variables.
//!
//! It supposes that all can go, and checks the ranges of the pointers under that supposition. This
//! is sound, since both programs behave alike until a pointer first hits a promoted address.

use std::collections::{BTreeMap, BTreeSet};

use crate::flow::analysis::{Graph, Liveness, Ranges};
use crate::flow::{Flow, Op, PromotedAddress, Range, Statement, Value};

/// With more variables than this, walking to one is longer than an access to memory.
const MOST_PROMOTED: usize = 48;
/// Where memory stays anyway, only the busiest addresses are worth a cell near it.
const MOST_PROMOTED_OF_MANY: usize = 12;
/// Each failed attempt drops the addresses that a pointer may hit, and costs a range analysis.
const MOST_ATTEMPTS: usize = 3;

pub fn promote_memory(flow: &mut Flow) {
    if !has_pointers(flow) {
        return promote_without_pointers(flow);
    }
    let mut candidates = addresses_by_use(flow);
    candidates.truncate(room(flow, candidates.len()));
    for _attempt in 0..MOST_ATTEMPTS {
        if candidates.is_empty() {
            return;
        }
        let mut promoted = flow.clone();
        promote(&mut promoted, &candidates);
        let pointers = pointer_ranges(&promoted);
        let supposed = candidates.len();
        candidates.retain(|&address| !pointers.iter().any(|range| range.contains(address)));
        if candidates.len() == supposed {
            return *flow = promoted;
        }
    }
}

/// The addresses that are left move to the start of memory, where they are quick to reach.
pub fn promote_without_pointers(flow: &mut Flow) {
    if has_pointers(flow) {
        return;
    }
    let addresses = addresses_by_use(flow);
    let (promoted, left) = addresses.split_at(addresses.len().min(room(flow, addresses.len())));
    promote(flow, promoted);
    let packed: BTreeMap<u32, u32> = left.iter().copied().zip(0..).collect();
    for statement in flow.blocks.iter_mut().flat_map(|block| &mut block.statements) {
        if let Some(Value::Const(address)) = address(statement) {
            statement.inputs[0] = Value::Const(packed[&address]);
        }
    }
}

/// How many more of this many addresses may become variables.
fn room(flow: &Flow, addresses: usize) -> usize {
    let promoted: BTreeSet<_> = flow.variables.iter().filter_map(|it| it.promoted_from).collect();
    if promoted.len() + addresses <= MOST_PROMOTED {
        addresses
    } else {
        MOST_PROMOTED_OF_MANY.saturating_sub(promoted.len())
    }
}

fn address(statement: &Statement) -> Option<Value> {
    matches!(statement.op, Op::Load | Op::Store).then(|| statement.inputs[0])
}

fn has_pointers(flow: &Flow) -> bool {
    flow.statements().filter_map(address).any(|address| address.var().is_some())
}

fn addresses_by_use(flow: &Flow) -> Vec<u32> {
    let mut uses: BTreeMap<u32, usize> = BTreeMap::new();
    for address in flow.statements().filter_map(|statement| address(statement)?.constant()) {
        *uses.entry(address).or_default() += 1;
    }
    let mut addresses: Vec<_> = uses.keys().copied().collect();
    addresses.sort_by_key(|address| std::cmp::Reverse(uses[address]));
    addresses
}

fn promote(flow: &mut Flow, addresses: &[u32]) {
    let bits = flow.word.bits();
    let variable = |&address: &u32| {
        let var = flow.add_variable(bits, Some(format!("@{address}").into()));
        flow.variables[var.index()].promoted_from = Some(PromotedAddress(address));
        (address, var)
    };
    let variables: BTreeMap<_, _> = addresses.iter().map(variable).collect();
    for statement in flow.blocks.iter_mut().flat_map(|block| &mut block.statements) {
        if let Some(&var) =
            address(statement).and_then(|address| variables.get(&address.constant()?))
        {
            *statement = match statement.op {
                Op::Load => Statement::copy(statement.outputs[0], var.into(), statement.origin),
                _ => Statement::copy(var, statement.inputs[1], statement.origin),
            };
        }
    }
}

fn pointer_ranges(flow: &Flow) -> Vec<Range> {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);
    let mut pointers = Vec::new();
    for &id in &graph.order {
        let Some(mut scope) = ranges.scope(flow, id) else { continue };
        for statement in &flow[id].statements {
            pointers.extend(
                address(statement).filter(|it| it.var().is_some()).map(|it| scope.range(it)),
            );
            scope.execute(statement);
        }
    }
    pointers
}
