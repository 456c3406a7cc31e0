//! Walks: loops that move by the same stride in every round, such as `[>+>>]`.
//!
//! A walk's *lane* is the cells that it tests, a stride apart. Whether it writes them decides what
//! is known about the stretch that it has crossed, and about where it can stop.

use crate::fold::ir::{Loop, Node, Offset};

/// Larger loops are not examined, which keeps the passes that ask linear.
const MAX_NODES: usize = 160;

pub struct Walk {
    pub stride: Offset,
    /// Whether every cell that it has passed in its lane is still not zero.
    pub keeps_lane_behind: bool,
    /// Whether it writes no cell of its lane before testing it.
    pub keeps_lane_ahead: bool,
}

impl Walk {
    pub fn of(walking: &Loop) -> Option<Self> {
        let (&Node::Move(stride, _), body) = walking.body.split_last()? else { return None };
        let mut walk = Self { stride, keeps_lane_behind: true, keeps_lane_ahead: true };
        let (mut budget, mut own_is_nonzero) = (MAX_NODES, true);
        for node in body {
            visit_writes(
                node,
                &mut budget,
                &mut |cell| match strides(cell - walking.cell, stride) {
                    Some(..0) => walk.keeps_lane_behind = false,
                    Some(0) => own_is_nonzero = node.sets_nonzero(),
                    Some(1..) => walk.keeps_lane_ahead = false,
                    None => {}
                },
            )?;
        }
        walk.keeps_lane_behind &= own_is_nonzero;
        (!walking.once).then_some(walk)
    }
}

/// How many strides make `distance`, if a whole number does.
pub fn strides(distance: Offset, stride: Offset) -> Option<i32> {
    (distance.0 % stride.0 == 0).then_some(distance.0 / stride.0)
}

/// `None` if the node moves the pointer, or is over the budget.
fn visit_writes(node: &Node, budget: &mut usize, visit: &mut impl FnMut(Offset)) -> Option<()> {
    *budget = budget.checked_sub(1)?;
    match node {
        Node::Assign(cell, _) | Node::Read(cell) => visit(*cell),
        Node::Skip(skip) => skip.steps.iter().for_each(|(cell, _)| visit(*cell)),
        Node::Loop(inner) => {
            inner.body.iter().try_for_each(|node| visit_writes(node, budget, visit))?;
        }
        Node::Write(_) | Node::Guard(..) | Node::Charge(_) => {}
        Node::Move(..) | Node::Scan(_) | Node::Mark | Node::Rewind(_) => return None,
    }
    Some(())
}
