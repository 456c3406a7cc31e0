//! Reshapes flow until nested loops and ifs can express it, and says how they nest.

mod flatten;
mod legalise;
mod numbering;
mod pool;
mod regions;
mod rotate;
mod shape;
mod share;
mod slots;
mod untangle;

pub use shape::{Label, Role, Shape};

use self::flatten::{flatten, jump_table};
use self::legalise::{legalise_switches, legalise_tests};
use self::pool::pool_characters;
use self::rotate::{duplicate_tails, rotate_loops};
use self::share::share_operations;
use self::untangle::untangle;
use super::choices::{Chooser, Topic};
use crate::flow::analysis::Graph;
use crate::flow::digits::Digits;
use crate::flow::passes::run;
use crate::flow::{BlockId, Flow};

/// Flags for more blocks than this at once spread the variables too far apart.
const MOST_OPEN_LABELS: usize = 24;
/// A larger jump table is only ever a dispatch loop.
const MOST_NESTED_CASES: usize = 100;

pub fn structure(flow: &Flow, digits: Digits, chooser: &mut Chooser) -> (Flow, Shape) {
    let mut flow = flow.clone();
    run(("legalise-tests", legalise_tests), &mut flow);

    run(("pool-characters", |flow: &mut Flow| pool_characters(flow, digits, chooser)), &mut flow);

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
    run(("flatten", |flow: &mut Flow| flatten(flow, &calls, digits)), &mut flow);
    run(("legalise-switches", |flow: &mut Flow| legalise_switches(flow, digits)), &mut flow);
    let shape = Shape::new(&flow, digits);
    (flow, shape)
}

/// The program without a dispatch loop around all of it, unless it is too tangled for that.
fn nest(flow: &Flow, digits: Digits, chooser: &mut Chooser) -> Option<(Flow, Shape)> {
    let mut flow = flow.clone();
    run(("legalise-switches", |flow: &mut Flow| legalise_switches(flow, digits)), &mut flow);
    let selectors = untangle(&mut flow, digits)?;
    if selectors > 0 && chooser.decide(Topic::Flatten, BlockId::ENTRY, 0, false) {
        return None;
    }
    run(("duplicate-tails", |flow: &mut Flow| duplicate_tails(flow, chooser)), &mut flow);
    run(("rotate-loops", |flow: &mut Flow| rotate_loops(flow, digits, chooser)), &mut flow);
    let shape = Shape::new(&flow, digits);
    (shape.most_open_labels <= MOST_OPEN_LABELS).then_some((flow, shape))
}
