//! Reshapes flow until nested loops and ifs can express it, and says how they nest.
//!
//! A reducible graph nests as it is, and an irreducible cycle gets a switch of its own. Where that
//! is not enough, the whole program is flattened into the states of one dispatch loop.

mod flatten;
mod hoist;
mod jump_table;
mod legalise;
mod numbering;
mod reducible;
mod regions;
mod resident;
mod rotate;
mod shape;
mod share;
mod slots;
mod split_counters;
mod split_headers;
mod tally;
#[cfg(test)]
mod tests;

pub use shape::{Label, Role, Shape, probed_cell};

use self::flatten::flatten;
use self::hoist::hoist_arms;
use self::jump_table::jump_table;
use self::legalise::{legalise_switches, legalise_tests, split_short_ranges};
use self::reducible::make_reducible;
use self::resident::keep_characters_resident;
use self::rotate::{duplicate_tails, rotate_loops};
use self::share::share_operations;
use self::split_counters::split_counters;
use self::split_headers::split_headers;
use self::tally::tally_copies;
use super::choices::{Chooser, Topic};
use crate::flow::analysis::Graph;
use crate::flow::digits::Digits;
use crate::flow::passes::run_verified;
use crate::flow::{BlockId, Flow};

/// Flags for more blocks than this at once spread the variables too far apart.
const MOST_OPEN_LABELS: usize = 24;
/// A larger jump table is only ever a dispatch loop.
const MOST_NESTED_CASES: usize = 100;

pub fn structure(flow: &Flow, digits: Digits, chooser: &mut Chooser) -> (Flow, Shape) {
    let mut flow = flow.clone();
    run_verified("legalise-tests", &mut flow, legalise_tests);

    run_verified("resident-characters", &mut flow, |flow| {
        keep_characters_resident(flow, digits, chooser)
    });

    let mut shared = flow.clone();
    let calls = share_operations(&mut shared, digits);
    let table = jump_table(&flow, &Graph::new(&flow));
    let must_flatten =
        table.is_some_and(|table| flow[table].exit.targets().len() > MOST_NESTED_CASES);
    let sharing_pays = calls.saving() > flatten::overhead(&flow);
    let wants_sharing = !must_flatten
        && !calls.is_empty()
        && chooser.decide(Topic::Share, BlockId::ENTRY, 0, sharing_pays);
    if !must_flatten
        && !wants_sharing
        && let Some(nested) = nest(&flow, digits, chooser)
    {
        return nested;
    }
    let mut flow = shared;
    run_verified("flatten", &mut flow, |flow| flatten(flow, &calls, digits));
    run_verified("legalise-switches", &mut flow, |flow| legalise_switches(flow, digits));
    let shape = Shape::new(&flow, digits);
    (flow, shape)
}

/// The program without a dispatch loop around all of it, unless it is too tangled for that.
fn nest(flow: &Flow, digits: Digits, chooser: &mut Chooser) -> Option<(Flow, Shape)> {
    let mut flow = flow.clone();
    run_verified("legalise-switches", &mut flow, |flow| legalise_switches(flow, digits));
    run_verified("split-counters", &mut flow, |flow| split_counters(flow, digits, chooser));
    run_verified("hoist-arms", &mut flow, |flow| hoist_arms(flow, digits, chooser));
    run_verified("split-ranges", &mut flow, |flow| split_short_ranges(flow, digits, chooser));
    let selectors = make_reducible(&mut flow, digits)?;
    if selectors > 0 && chooser.decide(Topic::Flatten, BlockId::ENTRY, 0, false) {
        return None;
    }
    run_verified("split-headers", &mut flow, |flow| split_headers(flow, digits, chooser));
    run_verified("tally-copies", &mut flow, |flow| tally_copies(flow, digits, chooser));
    run_verified("duplicate-tails", &mut flow, |flow| duplicate_tails(flow, chooser));
    run_verified("rotate-loops", &mut flow, |flow| rotate_loops(flow, digits, chooser));
    let shape = Shape::new(&flow, digits);
    (shape.most_open_labels <= MOST_OPEN_LABELS).then_some((flow, shape))
}
