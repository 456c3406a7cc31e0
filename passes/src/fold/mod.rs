//! Folding brainfuck into the code that the engines run.
//!
//! A [`Code`] becomes [`Runs`], which is all that cold code ever needs. Any balanced stretch of
//! those can become a [`Tree`], which the passes improve, and then [`Flat`] code for an engine.

mod bounds;
mod clear;
mod closed_form;
mod combine;
mod dead_loops;
mod dead_stores;
mod effects;
mod expr;
mod fate;
mod flat;
mod known_values;
mod ladder;
mod multiply;
mod offsets;
mod once;
mod pass_set;
mod paths;
mod print;
mod scan;
mod shuttle;
mod skip;
mod state;
mod thread;
mod tree;

use std::ops::Range;
use std::sync::Arc;

pub use expr::{Expr, Offset, Term, rounds_per_unit};
pub use fate::{Fate, LoopFate, loop_fates};
pub use flat::{Flat, Inst, Label, Ladder, UNCHECKED_SCAN_STEPS};
pub use pass_set::{Pass, PassSet};
pub use shuttle::{Leg, MAX_LEGS, Shuttle};
pub use tree::{Limit, MAX_HEIGHT, Reach, Resume, Scan, Skip, Tree};

use crate::brainfuck::dialect::Dialect;
use crate::brainfuck::{Code, LoopId, Run, RunIndex, Runs};

/// A program with the dialect and the passes to fold it for.
pub struct Folder {
    runs: Arc<Runs>,
    dialect: Dialect,
    passes: PassSet,
}

/// A part of a whole program.
pub enum Piece {
    Folded(Tree),
    /// The brackets of a loop that nests deeper than [`MAX_HEIGHT`].
    Open,
    Close,
}

impl Folder {
    pub fn new(program: &Code, dialect: Dialect, passes: PassSet) -> Self {
        Self { runs: program.runs(passes.contains(Pass::Runs)), dialect, passes }
    }

    #[inline]
    pub fn runs(&self) -> &Runs {
        &self.runs
    }

    /// Folds `span`, which is balanced and no higher than [`MAX_HEIGHT`].
    /// `blank` promises that it runs only at the start of the program.
    pub fn fold(&self, span: Range<RunIndex>, blank: bool) -> Tree {
        let mut tree = Tree::new(&self.runs, span, self.dialect, blank);
        tree::with_stack_for(tree.height, || self.improve(&mut tree));
        tree
    }

    fn improve(&self, tree: &mut Tree) {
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
        self.apply(Pass::Shuttle, shuttle::mark_shuttles, tree);
        self.apply(Pass::Skip, skip::add_skips, tree);
    }

    /// Lays `tree` out for an engine. With `ticks`, its loops count their rounds.
    pub fn flatten(&self, tree: Tree, ticks: bool) -> Flat {
        let mut flat = Flat::new(tree, ticks);
        self.apply(Pass::Thread, thread::thread_jumps, &mut flat);
        flat.drop_unused_labels();
        self.apply(Pass::Ladder, ladder::fold_ladders, &mut flat);
        flat.drop_unused_labels();
        flat
    }

    /// The whole program, folded in stretches as long as they can be.
    pub fn pieces(&self) -> impl Iterator<Item = Piece> {
        let too_high = |id: LoopId| self.runs.loops[id.index()].height > MAX_HEIGHT;
        let divides =
            move |run: &Run| matches!(*run, Run::Open(id) | Run::Close(id) if too_high(id));
        let mut rest = self.runs.whole();
        std::iter::from_fn(move || {
            let (start, runs) = (rest.start, self.runs.slice(rest.clone()));
            let length = runs.iter().position(divides).unwrap_or(runs.len());
            rest.start.0 += length.max(1) as u32;
            rest.start = rest.start.min(rest.end);
            Some(match runs.first()? {
                _ if length > 0 => Piece::Folded(self.fold(start..rest.start, start.0 == 0)),
                Run::Open(_) => Piece::Open,
                _ => Piece::Close,
            })
        })
    }

    /// The folded tree as text.
    pub fn text(&self) -> String {
        let texts = self.pieces().map(|piece| match piece {
            Piece::Folded(tree) => tree.to_string(),
            Piece::Open => "while [0] {\n".to_owned(),
            Piece::Close => "}\n".to_owned(),
        });
        texts.collect()
    }

    fn apply<T>(&self, pass: Pass, run: fn(&mut T), code: &mut T) {
        if self.passes.contains(pass) {
            run(code);
        }
    }
}

const MAX_SWEEPS: usize = 4;

/// The tree after every pass, as text.
pub fn folded_text(program: &Code, dialect: Dialect) -> String {
    Folder::new(program, dialect, PassSet::ALL).text()
}
