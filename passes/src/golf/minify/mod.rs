//! Makes any brainfuck program shorter, keeping its output and its ending for every input.
//!
//! A program ends by halting, by touching a cell left of a `Right` tape, or never. What it leaves
//! on the tape, how much input it takes and how many steps it runs may change. No pass relies on a
//! fault, so a program minified for a `Right` tape still does what it did on a two-way one.

mod dead;
mod floor;
mod known;
mod ops;
mod relocate;
mod reprint;
mod rewrite;
mod schedule;
mod segment;
mod summary;
#[cfg(test)]
mod tests;
mod value;

use self::known::Constants;
use self::ops::{Op, Semantics};
use self::reprint::Reprinter;
pub use self::rewrite::generate_table;
use crate::brainfuck::Listing;
use crate::brainfuck::dialect::Dialect;
use crate::effort::Effort;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub dialect: Dialect,
    /// More time goes to the text generator alone.
    pub effort: Effort<'a>,
    /// Whether to try the text generator on output that is known in advance.
    pub reprint: bool,
    /// Whether values may be kept in other cells than they were.
    pub relocate: bool,
    /// A promise that the program never touches a cell left of its first.
    pub never_faults: bool,
}

impl Options<'_> {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, effort: Effort::Fixed, reprint: true, relocate: true, never_faults: false }
    }
}

/// Shortens a whole program, whose brackets must match.
///
/// A change is kept only if it makes the program shorter, and depends on nothing but the commands.
/// So the result is never longer, and with fixed effort minifying it again changes nothing.
pub fn minify(listing: &Listing, options: &Options) -> Listing {
    let mut best = shrink(listing.clone(), options);
    let mut reprinter = Reprinter::default();
    while options.reprint
        && let Some(reprinted) = reprinter.reprint(&best, options)
        && let shrunk = shrink(reprinted, options)
        && shrunk.len() < best.len()
    {
        best = shrunk;
    }
    best
}

type Pass = fn(&[Op], Semantics) -> Vec<Op>;

const PASSES: [Pass; 5] = [
    |ops, semantics| known::use_known_values(ops, semantics, Constants::Replanned),
    dead::drop_dead_work,
    schedule::reorder,
    |ops, semantics| known::use_known_values(ops, semantics, Constants::Kept),
    rewrite::apply_rules,
];

/// Runs rounds of the passes for as long as they gain anything.
fn shrink(mut listing: Listing, options: &Options) -> Listing {
    let semantics = Semantics::new(options.dialect, options.never_faults);
    loop {
        let ops = PASSES
            .into_iter()
            .fold(semantics.parse(&listing), |ops, pass| apply(pass, ops, semantics));
        let is_shorter = |ops: &[Op]| ops::length(0, ops, None) < listing.len();
        // Packing the cells comes last, since it leaves none free to count with.
        let ops = if options.relocate && !is_shorter(&ops) {
            apply(relocate::relocate, ops, semantics)
        } else {
            ops
        };
        if !is_shorter(&ops) {
            return listing;
        }
        listing = ops::emit(&ops);
    }
}

fn apply(pass: Pass, ops: Vec<Op>, semantics: Semantics) -> Vec<Op> {
    if semantics.cells_are_distinct(&ops) { pass(&ops, semantics) } else { ops }
}
