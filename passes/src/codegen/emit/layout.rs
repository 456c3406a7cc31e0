//! Layouts: the cells and biases in which a label expects the live digits.
//!
//! The first jump to a label fixes its layout. Every jump then gets there by a parallel move, which
//! breaks cycles through a spare cell.

use smallvec::SmallVec;

use super::Emitter;
use super::values::{Key, Owner, Slot, Values};
use crate::codegen::choices::Topic;
use crate::codegen::sketch::Cell;
use crate::codegen::structure::Label;
use crate::flow::{BlockId, Exit, Op, Test, Var};

/// Where one digit is expected.
#[derive(Clone, Copy, Debug)]
pub struct AssignedCell {
    pub key: Key,
    pub cell: Cell,
    pub bias: u32,
}

/// No two digits have the same cell.
pub type Layout = Vec<AssignedCell>;

/// What becomes of other digits that share a cell with one that is moved to its assigned cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharers {
    Follow,
    /// They get a copy, as that cell is about to be overwritten.
    StayOut,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// Where the first path to arrive has them.
    AsTheyAre,
    Unbiased,
    /// Where the label after this one expects them.
    AtHome,
}

/// With more ways in than this, the first has little say in where the others have their digits.
const BUSY_JOIN: usize = 3;
/// A 32-bit word on bytes.
const MOST_DIGITS: u32 = 4;

/// How many blocks of a loop are searched for a good bias.
const LOOK_AHEAD: usize = 24;
/// A smaller constant is not worth building into a bias.
const SMALLEST_OFFSET: u32 = 8;
/// A smaller constant is as short in two arms as on a way of its own before them.
const SMALLEST_SETTLED: u32 = 2;

pub fn values_in(layout: &Layout) -> Values {
    let mut values = Values::default();
    layout.iter().for_each(|assigned| {
        values.set(assigned.key, Slot { cell: Some(assigned.cell), bias: assigned.bias })
    });
    values
}

impl Emitter<'_, '_> {
    /// Where the nearest label that has a layout expects a digit.
    pub(super) fn home(&self, key: Key) -> Option<Slot> {
        // Labels nest as deep as a program is long, so only the innermost and outermost are asked.
        const NEAREST: usize = 12;
        key.owner.variable()?;
        let layouts =
            self.labels.iter().rev().take(NEAREST).chain(self.labels.iter().take(NEAREST).rev());
        let mut cells = layouts.filter_map(|label| label.layout.as_ref()).flatten();
        cells
            .find(|assigned| assigned.key == key)
            .map(|assigned| Slot { cell: Some(assigned.cell), bias: assigned.bias })
            .or_else(|| self.window_cell(key).map(Slot::of))
    }

    fn window_cell(&self, key: Key) -> Option<Cell> {
        self.window.as_ref()?.cell_of(key)
    }

    fn live_digits(&self, block: BlockId) -> Vec<Key> {
        let digits_of = |var: Var| {
            (0..self.digits.count(self.flow[var].bits))
                .map(move |digit| Owner::Variable(var).digit(digit))
        };
        self.liveness.on_entry[block].iter().flat_map(digits_of).collect()
    }

    /// Chooses the layout of a label from `values`, the first state to arrive there.
    pub(super) fn plan_layout(
        &mut self,
        label: Label,
        values: &Values,
        is_barred: impl Fn(&Self, Cell) -> bool,
    ) -> Layout {
        let (block, keys) = (label.block(), self.live_digits(label.block()));
        let styles: &[_] = match label {
            _ if keys.is_empty() => return Layout::new(),
            Label::Again(_) => &[Style::AsTheyAre, Style::AtHome],
            _ if self.shape.graph.predecessors[block].len() > BUSY_JOIN => {
                &[Style::AtHome, Style::AsTheyAre]
            }
            _ => &[Style::AsTheyAre, Style::AtHome, Style::Unbiased],
        };
        let style = self.chooser.pick(
            Topic::Layout,
            block,
            u32::from(label == Label::Again(block)),
            styles,
        );
        let mut layout = Layout::with_capacity(keys.len());
        for key in keys {
            let (slot, home) = (values.get(key), self.home(key));
            let is_open = |cell: &Cell| {
                !is_barred(self, *cell) && layout.iter().all(|assigned| assigned.cell != *cell)
            };
            let home_cell = home.and_then(|home| home.cell).filter(is_open);
            let in_window = self.window_cell(key).filter(is_open);
            let cell = match style {
                _ if in_window.is_some() && matches!(label, Label::Again(_)) => in_window,
                Style::AtHome => home_cell.or(slot.cell.filter(is_open)),
                _ => {
                    slot.cell.filter(is_open).or(home_cell.filter(|&cell| !self.tape.is_held(cell)))
                }
            };
            let cell = cell.unwrap_or_else(|| self.tape.new_cell());
            let bias = match (label, style) {
                _ if !self.digits.wrap() || self.is_resident(key) => 0,
                (Label::Again(_), _) => self.bias_in_loop(block, key, slot.bias),
                (_, Style::AsTheyAre) => slot.bias,
                (_, Style::AtHome) => home.map_or(0, |home| home.bias),
                (_, Style::Unbiased) => 0,
            };
            layout.push(AssignedCell { key, cell, bias });
            self.laid_out.insert(cell);
            self.tape.sketch.homes.extend(key.owner.variable().map(|var| (cell, var, key.digit)));
        }
        layout
    }

    /// A counter is best kept as its distance from the value that it is tested for, and a digit
    /// that goes in or out as a character with the offset of that character.
    fn bias_in_loop(&mut self, header: BlockId, key: Key, present: u32) -> u32 {
        let Some(var) = key.owner.variable() else { return 0 };
        let tested =
            self.first_tested_value(header, var).map(|value| self.digits.of(value, key.digit));
        let added = self
            .first_large_offset(header, key)
            .into_iter()
            .flat_map(|it| [it, self.digits.cell.wrap(it.wrapping_neg())]);
        let present = self.digits.cell.wrap(present);
        let is_stepped =
            self.is_short && self.flow.statements().any(|it| it.step_of(var).is_some());
        let mut biases: SmallVec<[_; 5]> = SmallVec::new();
        let usual = tested.filter(|_| is_stepped).unwrap_or(0);
        let guess = if self.passes_through(header, var) { present } else { usual };
        for bias in [guess, 0, present].into_iter().chain(tested).chain(added) {
            if !biases.contains(&bias) {
                biases.push(bias);
            }
        }
        self.chooser.pick(
            Topic::LoopOffset,
            header,
            var.0 * MOST_DIGITS + key.digit as u32,
            &biases,
        )
    }

    /// The first large constant that is added in a block that reads the variable.
    fn first_large_offset(&self, header: BlockId, key: Key) -> Option<u32> {
        let (graph, var) = (&self.shape.graph, key.owner.variable().filter(|_| key.digit == 0)?);
        let blocks = graph.order[graph.rank[header] as usize..].iter().take(LOOK_AHEAD);
        let statements = blocks
            .map(|&id| &self.flow[id].statements)
            .filter(|statements| statements.iter().any(|it| it.reads().any(|read| read == var)));
        let sums = statements
            .flatten()
            .filter(|it| it.op == Op::Add && !self.flow[it.outputs[0]].is_resident);
        let mut offsets =
            sums.filter_map(|it| Some(self.digits.cell.wrap(it.inputs[1].constant()?)));
        offsets.find(|&it| self.digits.cell.signed(it).unsigned_abs() >= SMALLEST_OFFSET)
    }

    /// Whether a short loop neither reads nor writes the variable, so that any bias does.
    fn passes_through(&self, header: BlockId, var: Var) -> bool {
        const LONGEST_LOOP: usize = 24;
        let graph = &self.shape.graph;
        let last = graph.predecessors[header].last().map_or(header, |&latch| latch);
        let blocks = &graph.order[graph.rank[header] as usize..=graph.rank[last] as usize];
        let is_used = |&id: &BlockId| {
            let block = &self.flow[id];
            block.exit.inputs().contains(&var.into())
                || block
                    .statements
                    .iter()
                    .any(|it| it.outputs.contains(&var) || it.inputs.contains(&var.into()))
        };
        blocks.len() <= LONGEST_LOOP && !blocks.iter().any(is_used)
    }

    fn first_tested_value(&self, header: BlockId, var: Var) -> Option<u32> {
        let graph = &self.shape.graph;
        graph.order[graph.rank[header] as usize..].iter().take(LOOK_AHEAD).find_map(
            |&id| match self.flow[id].exit {
                Exit::Branch { test: Test::Within { value, range, .. }, .. }
                    if value == var.into() =>
                {
                    Some(range.constant().unwrap_or(range.start().wrapping_sub(1)))
                }
                _ => None,
            },
        )
    }

    /// Moves every variable that has a home there, so that the arms of a branch need not each do so.
    pub(super) fn go_home(&mut self) {
        let mut layout = Layout::new();
        for (key, slot) in self.values.iter() {
            if let Some(Slot { cell: Some(cell), .. }) = self.home(key)
                && slot.cell.is_some()
                && layout.iter().all(|assigned| assigned.cell != cell)
            {
                layout.push(AssignedCell { key, cell, bias: slot.bias });
            }
        }
        self.parallel_move(&layout, Sharers::Follow);
    }

    /// Adds pending constants before a branch, so that its arms need not each do so. A digit gets
    /// the bias of its home. Those in the tested cell keep theirs.
    pub(super) fn settle_biases(&mut self, tested: Cell) {
        let mut wanted: SmallVec<[_; 4]> = SmallVec::new();
        for (key, slot) in self.values.clone().iter().filter(|it| it.1.cell != Some(tested)) {
            let Some(var) = key.owner.variable() else { continue };
            let bias = self.home(key).map_or(0, |home| home.bias);
            let amount = self.digits.cell.signed(slot.bias.wrapping_sub(bias)).unsigned_abs();
            let detail = var.0 * MOST_DIGITS + key.digit as u32;
            if amount >= SMALLEST_SETTLED
                && (slot.cell.is_none() || self.values.is_alone(key))
                && self.chooser.decide(Topic::Settle, self.block, detail, false)
            {
                let cell = slot.cell.unwrap_or_else(|| self.claim_for(Some(key)));
                self.values.set(key, Slot { cell: Some(cell), ..slot });
                wanted.push((key, bias));
            }
        }
        self.rebias(&wanted, &[]);
    }

    /// Moves digits to their assigned cells, all at once. Whatever else is there moves out.
    pub(super) fn parallel_move(&mut self, layout: &[AssignedCell], sharers: Sharers) {
        let is_assigned = |key: Key| layout.iter().any(|assigned| assigned.key == key);
        loop {
            let is_settled = |assigned: &&AssignedCell| match self.values.get(assigned.key).cell {
                None => true,
                Some(cell) => {
                    cell == assigned.cell
                        && (sharers == Sharers::Follow || self.values.is_alone(assigned.key))
                }
            };
            let unsettled: SmallVec<[_; 8]> =
                layout.iter().filter(|assigned| !is_settled(assigned)).collect();
            let Some(first) = unsettled.first() else { break };
            let source_of = |assigned: &AssignedCell| self.values.get(assigned.key).cell;
            let leaving = |source: Cell| {
                unsettled
                    .iter()
                    .copied()
                    .filter(move |it| source_of(it) == Some(source) && it.cell != source)
            };
            let is_clear =
                |&source: &Cell| leaving(source).all(|assigned| !self.tape.is_held(assigned.cell));
            let Some(source) =
                unsettled.iter().filter_map(|assigned| source_of(assigned)).find(is_clear)
            else {
                let blocked = source_of(first)
                    .and_then(|source| leaving(source).find(|it| self.tape.is_held(it.cell)));
                let cell = blocked.expect("a source that cannot move is blocked").cell;
                self.evict(cell);
                continue;
            };
            let moves: SmallVec<[_; 2]> = leaving(source).copied().collect();
            let in_place = layout
                .iter()
                .find(|assigned| assigned.cell == source && source_of(assigned) == Some(source));
            if let ([only], None) = (&moves[..], in_place)
                && (sharers == Sharers::Follow || self.values.is_alone(only.key))
            {
                self.relocate(source, only.cell);
                continue;
            }
            let mut targets: SmallVec<[_; 2]> = SmallVec::new();
            for assigned in &moves {
                targets.push(self.tape.claim(assigned.cell));
                self.values.set(
                    assigned.key,
                    Slot { cell: Some(assigned.cell), ..self.values.get(assigned.key) },
                );
            }
            // Copying empties the source, so a digit that belongs there goes through a spare cell.
            if let Some(&AssignedCell { key, .. }) = in_place {
                targets.push(self.tape.claim_new());
                self.values
                    .set(key, Slot { cell: targets.last().copied(), ..self.values.get(key) });
            }
            if sharers == Sharers::Follow {
                self.values.update(source, |slot| Slot { cell: Some(targets[0]), ..slot });
            }
            debug_assert!(!self.values.sharing(source).any(is_assigned));
            let new_cell =
                self.values.is_in_use(source).then(|| self.claim_outside(source, layout));
            self.tape.repeat(source, |tape| {
                targets.iter().chain(&new_cell).for_each(|&cell| tape.add(cell, 1))
            });
            self.values.update(source, |slot| Slot { cell: new_cell, ..slot });
            self.tape.release(source);
        }
        for assigned in layout {
            let slot = self.values.get(assigned.key);
            if slot.cell.is_none() {
                self.evict(assigned.cell);
                self.values
                    .set(assigned.key, Slot { cell: Some(self.tape.claim(assigned.cell)), ..slot });
            }
        }
        let biases: SmallVec<[_; 8]> =
            layout.iter().map(|assigned| (assigned.key, assigned.bias)).collect();
        self.rebias(&biases, &[]);
    }

    fn claim_outside(&mut self, source: Cell, layout: &[AssignedCell]) -> Cell {
        let homes = self.values.sharing(source).filter_map(|key| self.home(key)?.cell);
        let mut free = homes.filter(|&cell| {
            !self.tape.is_held(cell) && layout.iter().all(|assigned| assigned.cell != cell)
        });
        let cell = free.next();
        drop(free);
        let cell = cell.unwrap_or_else(|| self.tape.new_cell());
        self.tape.claim(cell)
    }

    /// Like [`Self::vacate`], but to a new cell, which no layout names.
    pub(super) fn evict(&mut self, cell: Cell) {
        if !self.values.is_in_use(cell) {
            return self.vacate(cell);
        }
        let new_cell = self.tape.new_cell();
        self.relocate(cell, new_cell);
    }

    /// Moves all digits in a cell to a free one.
    pub(super) fn relocate(&mut self, from: Cell, to: Cell) {
        self.tape.relocate(from, to);
        self.values.update(from, |slot| Slot { cell: Some(to), ..slot });
    }
}
