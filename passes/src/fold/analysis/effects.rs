//! What a loop may do to each cell, over any number of rounds.

use smallvec::SmallVec;

use crate::fold::ir::{Loop, Node, Offset};

/// Larger loops get no summary, which keeps the passes that ask for one linear.
const MAX_NODES: usize = 160;

/// Each written cell, with the only number that it can be left changed to, if there is just one.
#[derive(Default)]
pub struct Effects(SmallVec<[(Offset, Option<u32>); 8]>);

impl Effects {
    /// `None` for a loop that moves or is too large.
    pub fn of(summarised: &Loop) -> Option<Self> {
        let mut budget = MAX_NODES;
        Self::within(summarised, &mut budget)
    }

    pub fn writes(&self, cell: Offset) -> bool {
        self.left_in(cell).is_some()
    }

    /// Whether `cell` holds `value` after every round if it did before the first.
    pub fn keeps(&self, cell: Offset, value: u32) -> bool {
        self.left_in(cell).is_none_or(|left| left == Some(value))
    }

    fn within(summarised: &Loop, budget: &mut usize) -> Option<Self> {
        *budget = budget.checked_sub(summarised.body.len() + 1).filter(|_| !summarised.moves)?;
        let mut effects = Self::default();
        for node in &summarised.body {
            match node {
                Node::Assign(cell, value) => effects.leave(*cell, value.as_number()),
                Node::Read(cell) => effects.leave(*cell, None),
                Node::Write(_) | Node::Charge(_) | Node::Mark => {}
                Node::Loop(inner) => {
                    for (cell, value) in Self::within(inner, budget)?.0 {
                        effects.leave(cell, value.filter(|&value| effects.keeps(cell, value)));
                    }
                    effects.leave(inner.cell, Some(0));
                }
                Node::Move(..)
                | Node::Guard(..)
                | Node::Scan(_)
                | Node::Skip(_)
                | Node::Rewind(_) => return None,
            }
        }
        Some(effects)
    }

    fn left_in(&self, cell: Offset) -> Option<Option<u32>> {
        self.0.iter().find(|(written, _)| *written == cell).map(|(_, value)| *value)
    }

    fn leave(&mut self, cell: Offset, value: Option<u32>) {
        match self.0.iter_mut().find(|(written, _)| *written == cell) {
            Some(entry) => entry.1 = value,
            None => self.0.push((cell, value)),
        }
    }
}
