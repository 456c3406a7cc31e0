//! Forward branches, and what is still known where they land.

use tapesmith_passes::fold::{self, Offset};

use super::Builder;
use super::cells::{Entry, Promoted};
use crate::jit::ir::{Label, Op, Test, Tested};

/// A place to jump to, with the cells on which all jumps to it so far agree.
#[derive(Clone)]
pub struct Target {
    pub label: Label,
    cells: Option<Vec<Entry>>,
}

impl Builder {
    pub(super) fn new_target(&mut self) -> Target {
        Target { label: self.new_label(), cells: None }
    }

    pub(super) fn jump_if_zero(&mut self, cell: Offset, target: fold::Label) {
        self.settle();
        let tested = Tested::Operand(self.read(cell));
        let target = self.edge_to(target);
        self.push(Op::Branch(Test::Zero(tested), target));
    }

    /// The cells must be settled.
    pub(super) fn branch(&mut self, test: Test, target: &mut Target) {
        target.meet(self.cells_at_label());
        self.push(Op::Branch(test, target.label));
    }

    /// Notes that a jump to a label of the flat code comes next. The cells must be settled.
    pub(super) fn edge_to(&mut self, label: fold::Label) -> Label {
        let leaves_nest = self.nest_labels.as_ref().is_some_and(|inner| !inner.contains(&label));
        let cells = if leaves_nest {
            self.store_all();
            Vec::new()
        } else {
            self.cells_at_label()
        };
        let mut target = self.targets[label.index()].take().unwrap_or_else(|| self.new_target());
        target.meet(cells);
        self.targets[label.index()].insert(target).label
    }

    pub(super) fn place(&mut self, label: fold::Label) {
        if let Some(target) = self.targets[label.index()].take() {
            self.land(target);
        }
    }

    pub(super) fn land(&mut self, mut target: Target) {
        self.settle();
        target.meet(self.cells_at_label());
        self.cells = target.cells.unwrap_or_default();
        self.promoted.iter_mut().for_each(|promoted| promoted.holds = None);
        self.push(Op::Label(target.label));
    }

    /// Starts a round, where only the variables are known.
    pub(super) fn place_head(&mut self) -> Target {
        let head = Target { label: self.new_label(), cells: None };
        self.settle();
        self.cells.retain(|entry| self.promoted.iter().any(|it| it.cell == entry.cell));
        self.land(head.clone());
        head
    }

    fn cells_at_label(&self) -> Vec<Entry> {
        let loose = self.cells.iter().filter(|entry| !self.is_promoted(entry.cell));
        loose.copied().chain(self.promoted.iter().map(Promoted::entry)).collect()
    }
}

impl Target {
    fn meet(&mut self, mut cells: Vec<Entry>) {
        if let Some(earlier) = &self.cells {
            cells.retain(|entry| earlier.contains(entry));
        }
        self.cells = Some(cells);
    }
}
