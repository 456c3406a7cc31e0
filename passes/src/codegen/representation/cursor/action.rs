//! What a program with a cursor does, before its marks have lanes and its window has variables.
//!
//! Addresses here are counted from the first element.

use std::collections::BTreeSet;

use crate::flow::analysis::{Interval, Node, PerBlock, Term, Zone};
use crate::flow::lanes::Records;
use crate::flow::{BlockId, Exit, Statement, Value, Var};
use crate::span::Span;

/// Something on the tape that a scan can find.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Landmark {
    /// A mark at address -1.
    Home,
    /// The mark of a position that is away from the head.
    Mark(Var),
    /// An element that is 0, where all that were stored are not: address -1, or the end of the data.
    Blank,
}

/// What is known of the head after a move.
#[derive(Clone, Copy, Debug)]
pub struct Whereabouts {
    pub head: Interval,
    /// How far [`Node::Top`] is above it.
    pub below_top: Interval,
}

impl Whereabouts {
    pub fn of(zone: &Zone, base: Term) -> Self {
        Self {
            head: zone.difference(Node::Head, base),
            below_top: zone.difference(Node::Top, Node::Head),
        }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { head: self.head.hull(other.head), below_top: self.below_top.hull(other.below_top) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motion {
    By(Records),
    /// A record at a time, to the right or the left, until the landmark is at that record.
    Scan {
        landmark: Landmark,
        record: Records,
        by: Records,
    },
    /// To the left, clearing the element at that record, until it is blank.
    Erase(Records),
    /// To the right, by as many records as the value says.
    Count(Value),
}

/// Records are counted from the head.
#[derive(Clone, Debug)]
pub enum Action {
    Keep(Statement),
    Load(Records, Var),
    Store(Records, Value),
    /// Makes an element blank again.
    Clear(Records),
    /// A promise that the element is blank, so that a store need not clear it.
    AssumeBlank(Records),
    Mark(Var, Records),
    Unmark(Var, Records),
    Move(Motion, Whereabouts),
    /// These two are only done with the head at 0. The interval is what the variable then holds.
    Park(Var),
    Unpark(Var, Interval),
}

#[derive(Clone, Default)]
pub struct PlannedBlock {
    pub actions: Vec<(Action, Span)>,
    /// Before the exit: go to the block if the landmark is at that record.
    pub probes: Vec<(Landmark, Records, BlockId)>,
    pub exit: Exit,
}

pub struct Plan {
    /// None for a block that cannot run.
    pub blocks: PerBlock<Option<PlannedBlock>>,
    /// The landmarks that are scanned or probed for, or put down.
    pub landmarks: BTreeSet<Landmark>,
    /// Pairs of marks that may be at one address at one time.
    pub collisions: BTreeSet<(Landmark, Landmark)>,
    /// Marks that are left on the tape when their positions die, and so may collide with any.
    pub abandoned: BTreeSet<Landmark>,
    /// All that the head ever is.
    pub head: Interval,
}
