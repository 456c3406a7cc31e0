//! The tree that the passes work on: one balanced stretch of a program.
//!
//! Folded code never faults. It may run only while every cell in [`Tree::reach`] of the pointer is
//! on the tape, and it checks that whenever the pointer moves. When the check fails, the engine
//! goes on in unfolded code at a [`Resume`] point. So at every node that has one, the tape must be
//! exactly what the source would have made it; between them, passes are free.

use std::ops::Range;

use super::cost::{Charge, Cost};
use super::expr::Expr;
use super::fate::Fate;
use super::loops::{RoundTrip, Scan, Skip};
use super::place::{Offset, Reach, Resume};
use super::prepaid::Prepaid;
use crate::brainfuck::dialect::{Dialect, Width};
use crate::brainfuck::{LoopId, Run, RunIndex, Runs};

/// Passes recurse, so loops that nest deeper than this are not folded; those inside them are.
pub const MAX_HEIGHT: u32 = 2048;

/// What folded code is made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Engine,
    /// An engine that must count every step of the source.
    CountingEngine,
    /// A program with no interpreter to resume in: each of its guards is a certain fault.
    Standalone,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    Assign(Offset, Expr),
    Read(Offset),
    Write(Offset),
    Move(Offset, Resume),
    /// Gives up if this cell is left of the first.
    Guard(Offset, Resume),
    Scan(Scan),
    Loop(Loop),
    /// Stands only at the start of a loop's body.
    Skip(Box<Skip>),
    Charge(Box<Charge>),
    /// Remembers the pointer.
    Mark,
    /// Puts the pointer back at the mark, in place of that many rounds of this scan.
    Rewind(Scan),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    pub id: LoopId,
    pub open: RunIndex,
    /// The cell that both brackets test.
    pub cell: Offset,
    pub body: Vec<Node>,
    /// What a round costs without its inner loops; zero unless steps are counted.
    pub steps: u32,
    /// Whether its rounds are counted too.
    pub is_profiled: bool,
    /// Whether the body may move the pointer or give up.
    pub moves: bool,
    /// The cell is never zero at `[`.
    pub entered: bool,
    /// The cell is always zero at `]`.
    pub once: bool,
    /// Runs before the loop.
    pub round_trip: Option<Box<RoundTrip>>,
}

impl Loop {
    /// Right both before a round and after the last.
    pub fn resume(&self) -> Resume {
        Resume { run: self.open, cell: self.cell }
    }

    pub fn round_cost(&self) -> Cost {
        let steps = Cost::number(self.steps.into());
        if self.is_profiled { steps.as_round_of(self.id) } else { steps }
    }

    /// What stands before the nodes that run `rounds` rounds in place of this innermost loop.
    pub fn charge(&self, rounds: &Expr) -> Option<Node> {
        let cost = self.round_cost().times(rounds)?;
        Node::charge(cost, Some(self.resume()))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub dialect: Dialect,
    pub purpose: Purpose,
    pub nodes: Vec<Node>,
    /// How deep the source's loops nest.
    pub height: u32,
    pub start: RunIndex,
    pub end: Resume,
    /// Whether this starts the program, with every cell zero.
    pub blank: bool,
    /// The cells that the source may touch before the pointer next moves, folded away or not.
    pub reach: Reach,
    /// What the passes did to loops, oldest first.
    pub fates: Vec<(LoopId, Fate)>,
}

impl Tree {
    /// One node for each run of `span`, which is balanced and no higher than [`MAX_HEIGHT`].
    /// With `prepaid`, each loop knows what a round costs.
    pub fn new(
        runs: &Runs,
        prepaid: Option<&Prepaid>,
        span: Range<RunIndex>,
        dialect: Dialect,
        blank: bool,
    ) -> Self {
        let here = Offset::ZERO;
        let mut nodes = Vec::new();
        let mut outer = Vec::new();
        let mut height = 0;
        for (&run, index) in runs.slice(span.clone()).iter().zip(span.start.0..) {
            let node = match run {
                Run::Add(count) => Node::add(dialect.cell, here, count as u32),
                Run::Move(count) => {
                    Node::Move(Offset(count), Resume { run: RunIndex(index + 1), cell: here })
                }
                Run::Read => Node::Read(here),
                Run::Write => Node::Write(here),
                Run::Open(_) => {
                    outer.push(std::mem::take(&mut nodes));
                    height = height.max(outer.len() as u32);
                    continue;
                }
                Run::Close(id) => {
                    let body = std::mem::replace(&mut nodes, outer.pop().expect("a balanced span"));
                    Node::Loop(Loop {
                        id,
                        open: runs.loops[id.index()].open,
                        cell: here,
                        moves: body.iter().any(Node::moves),
                        body,
                        steps: prepaid.map_or(0, |it| it.round(runs.loops[id.index()])),
                        is_profiled: prepaid.is_some_and(|it| it.counts_rounds),
                        entered: false,
                        once: false,
                        round_trip: None,
                    })
                }
            };
            nodes.push(node);
        }
        let end = Resume { run: span.end, cell: here };
        Self {
            dialect,
            purpose: Purpose::Engine,
            nodes,
            height,
            start: span.start,
            end,
            blank,
            reach: Reach::default(),
            fates: Vec::new(),
        }
    }

    /// Offers every loop to `rule`, inner ones first. The rule may change the loop in place.
    pub fn rewrite_loops(&mut self, mut rule: impl FnMut(&mut Loop) -> Option<Rewrite>) {
        rewrite_loops(&mut self.nodes, &mut self.fates, &mut rule);
    }
}

/// What a rule did with a loop.
pub enum Rewrite {
    Changed(Fate),
    Replaced(Fate, Vec<Node>),
}

fn rewrite_loops(
    nodes: &mut Vec<Node>,
    fates: &mut Vec<(LoopId, Fate)>,
    rule: &mut impl FnMut(&mut Loop) -> Option<Rewrite>,
) {
    let mut replacements = Vec::new();
    for (index, node) in nodes.iter_mut().enumerate() {
        let Node::Loop(inner) = node else { continue };
        rewrite_loops(&mut inner.body, fates, rule);
        match rule(inner) {
            Some(Rewrite::Changed(fate)) => fates.push((inner.id, fate)),
            Some(Rewrite::Replaced(fate, replacement)) => {
                fates.push((inner.id, fate));
                replacements.push((index, replacement));
            }
            None => {}
        }
    }
    if replacements.is_empty() {
        return;
    }
    let mut replacements = replacements.into_iter().peekable();
    let old = std::mem::replace(nodes, Vec::with_capacity(nodes.len() + 2 * replacements.len()));
    for (index, node) in old.into_iter().enumerate() {
        match replacements.next_if(|(replaced, _)| *replaced == index) {
            Some((_, replacement)) => nodes.extend(replacement),
            None => nodes.push(node),
        }
    }
}

/// Runs `walk`, which recurses through loops nested `height` deep, with enough stack for that.
pub fn with_stack_for<T>(height: u32, walk: impl FnOnce() -> T) -> T {
    // Any thread has room for this much, and asking how much there is would slow a small run.
    const SHALLOW: u32 = 32;
    const BYTES_PER_LOOP: usize = 8 << 10;
    if height <= SHALLOW {
        walk()
    } else {
        stacker::grow((height + SHALLOW) as usize * BYTES_PER_LOOP, walk)
    }
}

impl Node {
    pub fn add(width: Width, cell: Offset, amount: u32) -> Self {
        Self::Assign(cell, Expr::cell(width, cell).plus(amount))
    }

    pub fn clear(width: Width, cell: Offset) -> Self {
        Self::Assign(cell, Expr::number(width, 0))
    }

    /// `None` for a cost of zero.
    pub fn charge(cost: Cost, resume: Option<Resume>) -> Option<Self> {
        (!cost.is_zero()).then(|| Self::Charge(Box::new(Charge::new(cost, resume))))
    }

    /// Whether this assigns a number other than zero.
    pub fn sets_nonzero(&self) -> bool {
        matches!(self, Self::Assign(_, value) if value.as_number().is_some_and(|it| it != 0))
    }

    /// The cell and the amount, if this adds a number to a cell.
    pub fn as_add(&self) -> Option<(Offset, u32)> {
        let Self::Assign(cell, value) = self else { return None };
        Some((*cell, value.as_increment(*cell)?))
    }

    /// Whether this may move the pointer, or give up for want of a cell.
    pub fn moves(&self) -> bool {
        match self {
            Self::Assign(..) | Self::Read(_) | Self::Write(_) | Self::Skip(_) => false,
            Self::Charge(_) | Self::Mark => false,
            Self::Move(..) | Self::Guard(..) | Self::Scan(_) | Self::Rewind(_) => true,
            Self::Loop(inner) => inner.moves,
        }
    }
}
