//! Where each block of a reducible graph goes in the nest of brackets.
//!
//! A block with one way in is written inside the branch that leads to it. One with several follows
//! its nearest dominator, or the loop that it leaves. If some path must pass it by, it is guarded:
//! whoever wants it sets its flag, and it is written `flag[- ... ]`. A loop goes round again in
//! the same way, unless its head is a test that brainfuck's brackets can make themselves.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::rotate::stopping_test;
use crate::flow::analysis::{Dominators, Graph, Loops, PerBlock};
use crate::flow::digits::Digits;
use crate::flow::rows::{Row, RowOp};
use crate::flow::{BlockId, Flow, Op};

/// Somewhere to go that is not written in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    Forward(BlockId),
    /// Round the loop with this header.
    Again(BlockId),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Inline,
    /// Every path that gets this far wants it.
    Follower,
    GuardedFollower,
}

#[derive(Clone, Default)]
pub struct Node {
    pub role: Role,
    /// The blocks written after this one's branches, in order.
    pub followers: Vec<BlockId>,
    /// The blocks written after the loop that this one heads.
    pub after_loop: Vec<BlockId>,
    /// For a loop that brainfuck tests by itself, where its body starts.
    pub direct_body: Option<BlockId>,
    /// The labels that this block and all written with it may leave for, if they are few.
    pub exits: Option<SmallVec<[Label; 4]>>,
}

pub struct Shape {
    pub graph: Graph,
    pub nodes: PerBlock<Node>,
    pub most_open_labels: usize,
}

impl Label {
    pub fn block(self) -> BlockId {
        let (Self::Forward(block) | Self::Again(block)) = self;
        block
    }
}

impl Shape {
    /// Bounds the memory for each block; beyond it, any label counts as a possible exit.
    const MOST_EXITS_KEPT: usize = 8;

    pub fn new(flow: &Flow, digits: Digits) -> Self {
        let nodes = PerBlock::new(flow, Node::default());
        let mut shape = Self { graph: Graph::new(flow), nodes, most_open_labels: 0 };
        shape.assign_followers(flow);
        shape.find_guards(flow, digits);
        shape
    }

    /// None if the target is written in place.
    pub fn label(&self, from: BlockId, to: BlockId) -> Option<Label> {
        if self.graph.retreats(from, to) {
            return Some(Label::Again(to));
        }
        (self.nodes[to].role != Role::Inline).then_some(Label::Forward(to))
    }

    fn assign_followers(&mut self, flow: &Flow) {
        let graph = &self.graph;
        let (dominators, loops) = (Dominators::new(flow, graph), Loops::new(flow, graph));
        let mut exit_targets = PerBlock::new(flow, BTreeSet::new());
        for &from in &graph.order {
            for &to in &graph.successors[from] {
                loops
                    .left(from, to)
                    .into_iter()
                    .for_each(|header| _ = exit_targets[header].insert(to));
            }
        }
        for &block in graph.order[1..].iter().filter(|&&block| block != BlockId::HALT) {
            let parent = dominators.parent[block];
            let ways_in =
                graph.predecessors[block].iter().filter(|&&it| !graph.retreats(it, block)).count();
            match loops.left(parent, block).last() {
                Some(&left) if ways_in > 1 || exit_targets[left].len() == 1 => {
                    self.nodes[left].after_loop.push(block)
                }
                None if ways_in > 1 => self.nodes[parent].followers.push(block),
                _ => continue,
            }
            self.nodes[block].role = Role::Follower;
        }
        self.nodes[BlockId::ENTRY].followers.push(BlockId::HALT);
        self.nodes[BlockId::HALT].role = Role::Follower;
    }

    /// Works from the innermost blocks outwards, with the labels that each leaves for.
    fn find_guards(&mut self, flow: &Flow, digits: Digits) {
        let mut exits: PerBlock<BTreeSet<Label>> = PerBlock::new(flow, BTreeSet::new());
        for block in self.graph.order.clone().into_iter().rev() {
            if self.graph.is_header(block)
                && (flow[block].statements.is_empty() || probed_cell(flow, block).is_some())
            {
                let only_repeats = |&body: &BlockId| match self.label(block, body) {
                    Some(label) => label == Label::Again(block),
                    None => exits[body].iter().eq([&Label::Again(block)]),
                };
                let body =
                    stopping_test(flow, block, digits).map(|test| test.2).filter(only_repeats);
                let leaves = |&exit: &BlockId| match self.label(block, exit) {
                    Some(label) => label != Label::Again(block),
                    None => !exits[exit].contains(&Label::Again(block)),
                };
                let has_exit = self.graph.successors[block].iter().any(leaves);
                self.nodes[block].direct_body =
                    body.filter(|_| has_exit && self.nodes[block].followers.is_empty());
            }
            let mut open = BTreeSet::new();
            for &target in &self.graph.successors[block] {
                match self.label(block, target) {
                    Some(label) => _ = open.insert(label),
                    None => absorb(&mut open, &mut exits[target]),
                }
            }
            self.pass_followers(self.nodes[block].followers.clone(), &mut open, &mut exits);
            open.remove(&Label::Again(block));
            self.pass_followers(self.nodes[block].after_loop.clone(), &mut open, &mut exits);
            self.nodes[block].exits =
                (open.len() <= Self::MOST_EXITS_KEPT).then(|| open.iter().copied().collect());
            exits[block] = open;
        }
    }

    fn pass_followers(
        &mut self,
        followers: Vec<BlockId>,
        open: &mut BTreeSet<Label>,
        exits: &mut PerBlock<BTreeSet<Label>>,
    ) {
        for follower in followers {
            self.most_open_labels = self.most_open_labels.max(open.len());
            open.remove(&Label::Forward(follower));
            if !open.is_empty() {
                self.nodes[follower].role = Role::GuardedFollower;
            }
            absorb(open, &mut exits[follower]);
        }
    }
}

/// The row and the record whose cell a block tests for zero, if it does nothing else.
pub fn probed_cell(flow: &Flow, block: BlockId) -> Option<(Row, u32)> {
    let (Op::Row(RowOp::Reaches { row, count, .. }), test) = flow[block].as_zero_test()? else {
        return None;
    };
    (flow.count_reads(test.var) == 1).then_some((*row, count - 1))
}

/// Moves the smaller set into the larger, so that long chains stay linear.
fn absorb(open: &mut BTreeSet<Label>, more: &mut BTreeSet<Label>) {
    let mut more = std::mem::take(more);
    if more.len() > open.len() {
        std::mem::swap(open, &mut more);
    }
    open.extend(more);
}
