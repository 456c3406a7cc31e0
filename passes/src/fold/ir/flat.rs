//! The tree laid out as a list with jumps: what both engines translate.

use super::cost::{Charge, Cost};
use super::expr::Expr;
use super::ladder::Ladder;
use super::loops::{Leg, RoundTrip, Scan, Skip};
use super::place::{Offset, Reach, Resume};
use super::tree::{Loop, Node, Purpose, Tree, with_stack_for};
use crate::brainfuck::dialect::Width;

/// How many steps of a scan an engine may take before it checks the pointer.
pub const UNCHECKED_SCAN_STEPS: i32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub u32);

impl Label {
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Inst {
    Assign(Offset, Expr),
    Read(Offset),
    Write(Offset),
    Move(Offset, Resume),
    Guard(Offset, Resume),
    Scan(Scan),
    Skip(Box<Skip>),
    RoundTrip(Box<RoundTrip>),
    /// Where forward jumps land. None enters a loop except through its head.
    Label(Label),
    JumpIfZero(Offset, Label),
    Ladder(Box<Ladder>),
    /// The start of a round: only its own `Repeat` jumps here.
    Head(Label),
    /// Goes back to a head if the cell is not zero.
    Repeat(Offset, Label),
    Charge(Box<Charge>),
    Mark,
    Rewind(Scan),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flat {
    pub width: Width,
    pub insts: Vec<Inst>,
    pub labels: u32,
    pub end: Resume,
    /// Whether it charges anything.
    pub metered: bool,
    /// The cells that the source may touch before the pointer next moves.
    touched: Reach,
}

impl Flat {
    /// With `ticks`, every round of every loop costs one, unless its steps are counted anyway.
    pub fn new(tree: Tree, ticks: bool) -> Self {
        let (width, end, touched) = (tree.dialect.cell, tree.end, tree.reach);
        let metered = ticks || tree.purpose == Purpose::CountingEngine;
        let ticks = ticks && tree.purpose != Purpose::CountingEngine;
        let mut flat = Self { width, insts: Vec::new(), labels: 0, end, metered, touched };
        with_stack_for(tree.height, || flat.lay_out(tree.nodes, ticks));
        flat
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    /// The cells that must be on the tape for this to run. Memory safety rests on it, so it comes
    /// from the instructions themselves and trusts no pass.
    pub fn reach(&self) -> Reach {
        let mut reach = self.touched;
        let mut include = |cell| reach.include(cell);
        let scan_ends =
            |scan: &Scan| [scan.cell, scan.cell + Offset(scan.stride.0 * UNCHECKED_SCAN_STEPS)];
        for inst in &self.insts {
            match inst {
                Inst::Assign(cell, value) => value.cells().chain([*cell]).for_each(&mut include),
                Inst::Read(cell) | Inst::Write(cell) | Inst::Guard(cell, _) => include(*cell),
                Inst::JumpIfZero(cell, _) | Inst::Repeat(cell, _) => include(*cell),
                Inst::Scan(scan) => scan_ends(scan).into_iter().for_each(&mut include),
                Inst::RoundTrip(round_trip) => {
                    include(round_trip.cell);
                    for leg in &round_trip.legs {
                        match leg {
                            Leg::Add(cell, _) => include(*cell),
                            Leg::Scan(scan) => scan_ends(scan).into_iter().for_each(&mut include),
                            Leg::Move(..) | Leg::Guard(..) | Leg::Charge(_) => {}
                        }
                    }
                }
                Inst::Skip(skip) => {
                    skip.expressions()
                        .flat_map(Expr::cells)
                        .chain(skip.cost.cells())
                        .for_each(&mut include);
                    skip.steps.iter().for_each(|(cell, _)| include(*cell));
                }
                Inst::Ladder(ladder) => {
                    include(ladder.cell);
                    ladder.sums.iter().for_each(|(cell, _)| include(*cell));
                }
                Inst::Charge(charge) => charge.cost.cells().for_each(&mut include),
                Inst::Move(..) | Inst::Label(_) | Inst::Head(_) | Inst::Mark | Inst::Rewind(_) => {}
            }
        }
        reach
    }

    /// Drops the labels that nothing jumps to, which would only keep neighbours apart.
    pub fn drop_unused_labels(&mut self) {
        let mut used = vec![false; self.labels as usize];
        for inst in &self.insts {
            match inst {
                Inst::JumpIfZero(_, target) => used[target.index()] = true,
                Inst::Ladder(ladder) => {
                    ladder.targets.iter().for_each(|target| used[target.index()] = true)
                }
                _ => {}
            }
        }
        self.insts.retain(|inst| !matches!(inst, Inst::Label(label) if !used[label.index()]));
    }

    fn lay_out(&mut self, nodes: Vec<Node>, ticks: bool) {
        for node in nodes {
            let inst = match node {
                Node::Assign(cell, value) => Inst::Assign(cell, value),
                Node::Read(cell) => Inst::Read(cell),
                Node::Write(cell) => Inst::Write(cell),
                Node::Move(distance, resume) => Inst::Move(distance, resume),
                Node::Guard(cell, resume) => Inst::Guard(cell, resume),
                Node::Scan(scan) => Inst::Scan(scan),
                Node::Skip(skip) => Inst::Skip(skip),
                Node::Charge(charge) => Inst::Charge(charge),
                Node::Mark => Inst::Mark,
                Node::Rewind(scan) => Inst::Rewind(scan),
                Node::Loop(inner) => Inst::Label(self.lay_out_loop(inner, ticks)),
            };
            self.insts.push(inst);
        }
    }

    /// Returns the label that must follow.
    fn lay_out_loop(&mut self, mut inner: Loop, ticks: bool) -> Label {
        self.insts.extend(inner.round_trip.take().map(Inst::RoundTrip));
        let exit = self.new_label();
        self.insts.extend((!inner.entered).then_some(Inst::JumpIfZero(inner.cell, exit)));
        if inner.once {
            self.lay_out(inner.body, ticks);
            return exit;
        }
        let (head, check) = (self.new_label(), Some(inner.resume()));
        self.insts.push(Inst::Head(head));
        // The check at the start of each round is what stops an endless loop.
        let start = inner.body.iter_mut().find(|it| !matches!(it, Node::Guard(..) | Node::Skip(_)));
        if let Some(Node::Charge(charge)) = start {
            charge.check = check;
        } else if ticks {
            self.insts.push(Inst::Charge(Box::new(Charge { cost: Cost::number(1), check })));
        }
        self.lay_out(inner.body, ticks);
        self.insts.push(Inst::Repeat(inner.cell, head));
        exit
    }
}
