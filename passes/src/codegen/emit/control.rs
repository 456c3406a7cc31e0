//! Writes blocks in the order that the shape gives them, with their loops, flags and jumps.
//!
//! A jump moves the live digits to the cells that its label expects, and sets the label's flag if
//! it has one. The path then ends, and falls out through the closing brackets around it.

use super::Emitter;
use super::condition::only_other;
use super::layout::{AssignedCell, Layout, Sharers, values_in};
use super::values::{Owner, Values};
use crate::codegen::choices::Topic;
use crate::codegen::sketch::{Cell, Offset, Step, Tick};
use crate::codegen::structure::{Label, Role, probed_cell};
use crate::flow::{BlockId, Exit, Test};
use crate::span::Span;

pub struct OpenLabel {
    label: Label,
    /// Fixed by the first jump here, or on entering a loop.
    pub layout: Option<Layout>,
    /// Set by a jump here, unless no path can pass the label by.
    pub flag: Option<Cell>,
    /// Cells that some jump leaves uncleared.
    pub junk: Vec<Cell>,
    /// The cells that jumps have left something in, and since when.
    reserved: Vec<(Cell, Tick)>,
    depth: u32,
}

/// Junk is a dead value that is cleared at a label and not on the way there. Its cell cannot be
/// reused meanwhile, so a label takes only this much.
pub const MOST_JUNK: usize = 6;

/// With less stack left than the margin, recursion goes on in a new segment.
const STACK_MARGIN: usize = 256 << 10;
const STACK_GROWTH: usize = 16 << 20;

impl Emitter<'_, '_> {
    /// A block, and all the blocks that are written with it.
    pub(super) fn region(&mut self, block: BlockId) {
        // Branches nest as deep as a program is long.
        stacker::maybe_grow(STACK_MARGIN, STACK_GROWTH, || {
            let node = &self.shape.nodes[block];
            self.tape.begin_statement(block, u32::MAX, self.flow[block].exit_origin);
            self.drop_dead(block);
            self.with_followers(&node.after_loop, |this| match node.direct_body {
                Some(body) => this.direct_loop(block, body),
                None if this.shape.graph.is_header(block) => this.flagged_loop(block),
                None => this.with_followers(&node.followers, |this| this.block_body(block)),
            });
        });
    }

    pub(super) fn drop_dead(&mut self, before: BlockId) {
        let live = self.liveness.on_entry[before].clone();
        self.drop_values(|owner| owner.variable().is_none_or(|var| !live.contains(var)));
    }

    fn block_body(&mut self, id: BlockId) {
        let block = &self.flow[id];
        self.block = id;
        for (index, (statement, live)) in
            (0..).zip(block.statements.iter().zip(self.liveness.after_each(block)))
        {
            self.statement = index;
            self.begin_statement(statement.origin);
            self.statement(statement, &live);
        }
        self.statement = block.statements.len() as u32;
        self.begin_statement(block.exit_origin);
        if !block.exit.inputs().is_empty() {
            self.fill_residents();
        }
        match &block.exit {
            Exit::Halt => {}
            Exit::Goto(target) => self.edge(id, *target),
            Exit::Branch { test, yes, no } => self.branch(id, test, *yes, *no),
            Exit::Switch { on, cases, default } => self.switch(id, *on, cases, *default),
        }
    }

    fn begin_statement(&mut self, origin: Span) {
        self.tape.begin_statement(self.block, self.statement, origin);
        self.tape.may_leave_junk =
            self.tape.open_loops == 0 && self.is_short && self.decide(Topic::LeaveJunk, true);
    }

    /// Takes an edge, and so ends the current path.
    pub(super) fn edge(&mut self, from: BlockId, to: BlockId) {
        match self.shape.label(from, to) {
            Some(label) => self.jump(label),
            None => self.region(to),
        }
        self.tape.origin = self.flow[from].exit_origin;
    }

    fn with_followers(&mut self, followers: &[BlockId], first: impl FnOnce(&mut Self)) {
        for &follower in followers.iter().rev() {
            let flag = (self.shape.nodes[follower].role == Role::GuardedFollower)
                .then(|| self.tape.new_cell());
            self.open_label(Label::Forward(follower), None, flag);
        }
        first(self);
        for &follower in followers {
            let OpenLabel { layout, flag, junk, .. } = self.close_label();
            let Some(layout) = layout.filter(|_| follower != BlockId::HALT) else { continue };
            let mut values = values_in(&layout);
            values.spares.extend(junk.iter().chain(&flag).map(|&cell| (cell, 1)));
            self.switch_to(values);
            self.values.spares.clear();
            self.tape.origin = self.flow[follower].exit_origin;
            let body = |this: &mut Self| {
                junk.iter().for_each(|&cell| this.tape.discard(cell));
                this.region(follower);
            };
            match flag {
                Some(flag) => self.guarded(flag, body),
                None => body(self),
            }
        }
    }

    /// `flag[- body ]`, where the flag is held and the body ends its path.
    pub(super) fn guarded(&mut self, flag: Cell, body: impl FnOnce(&mut Self)) {
        self.tape.step(Step::Open(flag));
        self.clear_known(flag, 1);
        self.pinning(&[flag], body);
        self.tape.step(Step::Close(flag));
    }

    /// Runs a body that must leave the cells zero on every path out of it.
    pub(super) fn pinning(&mut self, cells: &[Cell], body: impl FnOnce(&mut Self)) {
        let origin = self.tape.origin;
        self.depth += 1;
        cells.iter().for_each(|&cell| self.pins.entry(cell).or_default().push(self.depth));
        body(self);
        for &cell in cells {
            self.pins.entry(cell).or_default().pop();
            self.tape.claim(cell);
        }
        cells.iter().for_each(|&cell| self.tape.release(cell));
        self.depth -= 1;
        self.tape.origin = origin;
    }

    /// Fixes the layout at the head of a loop, and moves the digits there.
    fn enter_loop(&mut self, header: BlockId, tested: Option<(Owner, u32)>) -> Layout {
        self.clear_spares();
        let mut layout = self.plan_layout(Label::Again(header), &self.values.clone(), |_, _| false);
        for assigned in &mut layout {
            assigned.bias =
                tested.filter(|it| it.0 == assigned.key.owner).map_or(assigned.bias, |it| it.1);
        }
        self.parallel_move(&layout, Sharers::Follow);
        layout
    }

    /// `flag+[- body ]`: a jump back sets the flag again.
    fn flagged_loop(&mut self, header: BlockId) {
        let layout = self.enter_loop(header, None);
        let flag = self.tape.claim_new();
        self.tape.add(flag, 1);
        self.guarded(flag, |this| {
            this.open_label(Label::Again(header), Some(layout), Some(flag));
            this.with_followers(&this.shape.nodes[header].followers, |this| {
                this.block_body(header)
            });
            this.close_label();
        });
    }

    /// `x[ body ]`, with x kept as its distance from the value that ends the loop. It may also be
    /// a cell of a row.
    fn direct_loop(&mut self, header: BlockId, body: BlockId) {
        let Exit::Branch { test: Test::Within { value, range, known }, yes, no } =
            self.flow[header].exit
        else {
            unreachable!("the shape found a range test here");
        };
        let stop = if body == no { range.start() } else { range.start().wrapping_sub(1) };
        let probed = probed_cell(self.flow, header).zip(self.rows.clone());
        let in_row =
            probed.as_ref().map(|((row, record), rows)| rows.digit(*row, *record as Offset));
        let tested = value.var().map(|var| (Owner::Variable(var), stop));
        let layout = self.enter_loop(header, tested);
        let assigned =
            layout.iter().find(|assigned| tested.is_some_and(|it| it.0 == assigned.key.owner));
        let cell = in_row.or(assigned.map(|it| it.cell)).expect("a tested variable is live");
        let at_head = values_in(&layout);

        let opening = self.tape.sketch.steps.len();
        self.tape.step(Step::Open(cell));
        self.open_label(Label::Again(header), Some(layout), None);
        let is_dead = value.var().is_some_and(|var| !self.liveness.is_live(var, body));
        if let Some(held) = only_other(known, stop).filter(|_| is_dead && probed.is_none()) {
            self.assume_value(cell, held);
        }
        self.edge(header, body);
        self.close_label();
        self.switch_to(at_head);
        match probed {
            Some(((row, 0), rows)) => rows.close_loop(&mut self.tape, row, opening),
            Some(_) => self.tape.step(Step::Close(cell)),
            None => {
                self.tape.step(Step::Close(cell));
                self.assume_zero(cell);
            }
        }
        self.edge(header, if body == no { yes } else { no });
    }

    fn open_label(&mut self, label: Label, layout: Option<Layout>, flag: Option<Cell>) {
        self.label_places.insert(label, self.labels.len());
        self.tape.open_loops += u32::from(matches!(label, Label::Again(_)));
        self.labels.push(OpenLabel {
            label,
            layout,
            flag,
            junk: Vec::new(),
            reserved: Vec::new(),
            depth: self.depth,
        });
    }

    fn close_label(&mut self) -> OpenLabel {
        let open = self.labels.pop().expect("labels nest");
        self.label_places.remove(&open.label);
        self.tape.open_loops -= u32::from(matches!(open.label, Label::Again(_)));
        open.reserved.iter().for_each(|&(cell, since)| self.tape.reserve(cell, since));
        open
    }

    pub(super) fn open(&self, label: Label) -> &OpenLabel {
        &self.labels[self.label_places[&label]]
    }

    /// Whether a jump to the label passes a bracket that tests the cell.
    pub(super) fn is_pinned(&self, cell: Cell, label: Label) -> bool {
        self.pins
            .get(&cell)
            .and_then(|depths| depths.last())
            .is_some_and(|&depth| depth > self.open(label).depth)
    }

    /// The label's layout. If this is the first jump there, it is planned from `values`.
    pub(super) fn layout_of(
        &mut self,
        label: Label,
        values: &Values,
        avoided: Option<Cell>,
    ) -> Layout {
        if let Some(layout) = &self.open(label).layout {
            return layout.clone();
        }
        let layout = self.plan_layout(label, values, |this, cell| {
            Some(cell) == avoided || this.is_pinned(cell, label)
        });
        self.labels[self.label_places[&label]].layout = Some(layout.clone());
        layout
    }

    /// The label's layout. If this is the first jump there, one digit stays as it is and the
    /// `avoided` cells stay empty.
    pub(super) fn layout_keeping(
        &mut self,
        label: Label,
        kept: AssignedCell,
        avoided: &[Cell],
    ) -> Layout {
        if let Some(layout) = &self.open(label).layout {
            return layout.clone();
        }
        let mut layout = self.plan_layout(label, &self.values.clone(), |this, cell| {
            cell == kept.cell || avoided.contains(&cell) || this.is_pinned(cell, label)
        });
        layout.iter_mut().filter(|it| it.key == kept.key).for_each(|it| *it = kept);
        self.laid_out.insert(kept.cell);
        self.labels[self.label_places[&label]].layout = Some(layout.clone());
        layout
    }

    fn jump(&mut self, label: Label) {
        let live = self.liveness.on_entry[label.block()].clone();
        let dead =
            self.values.forget(|owner| owner.variable().is_none_or(|var| !live.contains(var)));
        let spares = std::mem::take(&mut self.values.spares);
        let mut junk = Vec::new();
        for (cell, known) in spares
            .into_iter()
            .map(|it| (it.0, Some(it.1)))
            .chain(dead.into_iter().map(|it| (it, None)))
        {
            // What the label clears anyway needs no clearing here, and a halt needs none at all.
            let open = self.open(label);
            let halts = label.block() == BlockId::HALT && open.junk.len() + junk.len() < MOST_JUNK;
            match known {
                _ if (halts || open.junk.contains(&cell)) && !self.is_pinned(cell, label) => {
                    junk.push(cell)
                }
                Some(value) => self.clear_known(cell, value),
                None => self.tape.discard(cell),
            }
        }
        let layout = self.layout_of(label, &self.values.clone(), None);
        self.parallel_move(&layout, Sharers::Follow);
        self.arrive(label, &junk);
        self.switch_to(Values::default());
    }

    /// Sets the label's flag, which stays held, and reserves what this path leaves on the tape.
    pub(super) fn arrive(&mut self, label: Label, junk: &[Cell]) {
        let open = &mut self.labels[self.label_places[&label]];
        if let Some(flag) = open.flag {
            self.tape.claim(flag);
            self.tape.add(flag, 1);
        }
        let cells = open.layout.iter().flatten().map(|assigned| assigned.cell);
        for cell in cells.chain(open.flag).chain(junk.iter().copied()) {
            if open.reserved.iter().all(|reserved| reserved.0 != cell) {
                open.reserved.push((cell, self.tape.now()));
                open.junk.extend(junk.contains(&cell).then_some(cell));
            }
        }
    }
}
