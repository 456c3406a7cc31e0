//! The passes over folded code, one to a file, and the order in which they run.

mod bounds;
mod charge;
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
mod retrace;
mod round_trip;
mod scan;
mod set;
mod skip;
mod thread;

pub use set::{Pass, PassSet};

use crate::fold::ir::{Flat, Purpose, Tree};

/// Each sweep closes at least one level of a nest, and a polynomial has degree three at most.
const MAX_SWEEPS: usize = 4;

impl PassSet {
    pub(super) fn improve_tree(self, tree: &mut Tree) {
        self.apply(Pass::Offsets, offsets::sink_moves, tree);
        self.apply(Pass::Scan, scan::fold_scans, tree);
        bounds::record_bounds(tree);
        self.apply(Pass::Clear, clear::fold_clears, tree);
        self.apply(Pass::Multiply, multiply::fold_multiplications, tree);
        if tree.purpose == Purpose::CountingEngine {
            charge::charge_rounds(tree);
        }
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
        self.apply(Pass::Retrace, retrace::retrace_walks, tree);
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

#[cfg(test)]
mod tests {
    use quickcheck::{Gen, QuickCheck};

    use super::*;
    use crate::brainfuck::Code;
    use crate::fold::Folder;
    use crate::generate::arbitrary::Brainfuck;

    fn second_run_changes_nothing<T: Clone + PartialEq>(code: &mut T, pass: fn(&mut T)) -> bool {
        pass(code);
        let once = code.clone();
        pass(code);
        *code == once
    }

    /// `combine`, `known_values` and `closed_form` can each open the way for more of their own
    /// work, which is why they run in sweeps. `offsets`, `skip` and `retrace` may run only once.
    #[test]
    fn most_passes_are_idempotent() {
        fn property(Brainfuck(case): Brainfuck) -> bool {
            let passes = [Pass::Runs, Pass::Offsets].into_iter().collect();
            let folder = Folder::new(&Code::parse(&case.bytes).unwrap(), case.dialect, passes);
            let mut tree = folder.fold(folder.runs().whole(), true);
            let on_tree: [fn(&mut Tree); 6] = [
                scan::fold_scans,
                clear::fold_clears,
                multiply::fold_multiplications,
                dead_loops::drop_dead_loops,
                once::mark_conditionals,
                dead_stores::drop_dead_stores,
            ];
            on_tree.into_iter().all(|pass| second_run_changes_nothing(&mut tree, pass))
                && second_run_changes_nothing(&mut Flat::new(tree, false), thread::thread_jumps)
        }
        let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(1, 1)).tests(300);
        check.quickcheck(property as fn(_) -> _);
    }
}
