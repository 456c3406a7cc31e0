//! Folding brainfuck into the code that the engines run.
//!
//! A [`Code`] becomes [`Runs`], which is all that cold code ever needs. Any balanced stretch of
//! those can become a [`Tree`], which the passes improve, and then [`Flat`] code for an engine.

mod analysis;
mod c;
mod ir;
mod passes;
mod report;

use std::ops::Range;
use std::sync::Arc;

pub use c::c_text;
pub use ir::{
    Charge, Cost, CostTerm, Expr, Fate, Flat, Inst, Label, Ladder, Leg, Limit, MAX_HEIGHT,
    MAX_LEGS, MAX_STEPS, Margin, Offset, Reach, Resume, RoundTrip, Scan, Skip, Term, Tree,
    UNCHECKED_SCAN_STEPS, rounds_per_unit,
};
pub use passes::{Pass, PassSet};
pub use report::{LoopFate, loop_fates};

use self::ir::{Prepaid, Purpose};
use crate::brainfuck::dialect::Dialect;
use crate::brainfuck::{Code, LoopId, Run, RunIndex, Runs};

/// A program with the dialect and the passes to fold it for.
pub struct Folder {
    runs: Arc<Runs>,
    dialect: Dialect,
    passes: PassSet,
    purpose: Purpose,
    /// Only if steps are counted.
    prepaid: Option<Prepaid>,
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
        Self {
            runs: program.runs(passes.contains(Pass::Runs)),
            dialect,
            passes,
            purpose: Purpose::Engine,
            prepaid: None,
        }
    }

    /// Makes the folded code charge for every step of the source.
    pub fn counting_steps(self) -> Self {
        self.counting(false)
    }

    /// Also counts the rounds of each loop. That rules out the passes whose operations know only
    /// their steps.
    pub fn counting_rounds(self) -> Self {
        let left_out = [Pass::Scan, Pass::Skip, Pass::RoundTrip, Pass::Ladder, Pass::Retrace];
        Self { passes: left_out.into_iter().fold(self.passes, PassSet::without), ..self }
            .counting(true)
    }

    fn counting(self, counts_rounds: bool) -> Self {
        let prepaid = Some(Prepaid::new(&self.runs, counts_rounds));
        Self { purpose: Purpose::CountingEngine, prepaid, ..self }
    }

    #[inline]
    pub fn counts_rounds(&self) -> bool {
        self.prepaid.as_ref().is_some_and(|it| it.counts_rounds)
    }

    /// The steps that code folded up to `end` has paid for in advance, when it is at `run`.
    pub fn prepaid(&self, run: RunIndex, end: RunIndex) -> u64 {
        self.prepaid.as_ref().map_or(0, |prepaid| prepaid.between(run, end).into())
    }

    #[inline]
    pub fn runs(&self) -> &Runs {
        &self.runs
    }

    /// Folds `span`, which is balanced and no higher than [`MAX_HEIGHT`].
    /// `blank` promises that it runs only at the start of the program.
    pub fn fold(&self, span: Range<RunIndex>, blank: bool) -> Tree {
        let mut tree = Tree::new(&self.runs, self.prepaid.as_ref(), span, self.dialect, blank);
        tree.purpose = self.purpose;
        ir::with_stack_for(tree.height, || self.passes.improve_tree(&mut tree));
        tree
    }

    /// Lays `tree` out for an engine. With `ticks`, its loops count their rounds.
    pub fn flatten(&self, tree: Tree, ticks: bool) -> Flat {
        let mut flat = Flat::new(tree, ticks);
        self.passes.improve_flat(&mut flat);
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
}

/// The tree after every pass, as text.
pub fn folded_text(program: &Code, dialect: Dialect) -> String {
    Folder::new(program, dialect, PassSet::ALL).text()
}
