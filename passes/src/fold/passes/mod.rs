//! The passes over folded code, one to a file, and the order in which they run.

mod bounds;
mod clear;
mod closed_form;
mod combine;
mod dead_loops;
mod dead_stores;
mod known_values;
mod ladder;
mod multiply;
mod offsets;
mod once;
mod round_trip;
mod scan;
mod set;
mod skip;
mod thread;

pub use set::{Pass, PassSet};

use crate::fold::ir::{Flat, Tree};

/// Each sweep closes at least one level of a nest, and a polynomial has degree three at most.
const MAX_SWEEPS: usize = 4;

impl PassSet {
    pub(super) fn improve_tree(self, tree: &mut Tree) {
        self.apply(Pass::Offsets, offsets::sink_moves, tree);
        self.apply(Pass::Scan, scan::fold_scans, tree);
        bounds::record_bounds(tree);
        self.apply(Pass::Clear, clear::fold_clears, tree);
        self.apply(Pass::Multiply, multiply::fold_multiplications, tree);
        self.apply(Pass::DeadLoops, dead_loops::drop_dead_loops, tree);
        self.apply(Pass::Once, once::mark_conditionals, tree);
        // A closed loop lets values flow further, and those may close the loop around it.
        for _ in 0..MAX_SWEEPS {
            self.apply(Pass::Combine, combine::combine_assignments, tree);
            self.apply(Pass::KnownValues, known_values::propagate_values, tree);
            let rewritten = tree.fates.len();
            self.apply(Pass::ClosedForm, closed_form::close_loops, tree);
            if tree.fates.len() == rewritten {
                break;
            }
        }
        self.apply(Pass::Combine, combine::combine_assignments, tree);
        self.apply(Pass::DeadStores, dead_stores::drop_dead_stores, tree);
        self.apply(Pass::RoundTrip, round_trip::mark_round_trips, tree);
        self.apply(Pass::Skip, skip::add_skips, tree);
    }

    pub(super) fn improve_flat(self, flat: &mut Flat) {
        self.apply(Pass::Thread, thread::thread_jumps, flat);
        flat.drop_unused_labels();
        self.apply(Pass::Ladder, ladder::fold_ladders, flat);
        flat.drop_unused_labels();
    }

    fn apply<T>(self, pass: Pass, run: fn(&mut T), code: &mut T) {
        if self.contains(pass) {
            run(code);
        }
    }
}
