//! Plans a row of resident cells by simulated annealing: which cell prints each byte of each text,
//! and what each cell holds at each junction.
//!
//! The cost is in commands: the loop that fills the row, the moves from cell to cell, and the
//! changes from value to value. Each text starts and ends just left of the row.

use fastrand::Rng;

use super::texts::{Junction, Text};
use crate::brainfuck::dialect::Width;
use crate::golf::constants;

/// With more cells, the moves cost more than the changes save.
pub const MOST_CELLS: usize = 10;
/// The loss that the first moves may accept: about what one misplaced letter costs.
const TEMPERATURE: u32 = 7;
/// What a change that needs a loop costs beyond that loop, for the way to its counter and back.
const COUNTER_DETOUR: u32 = 3;
/// A run anneals for this many moves for each byte and each value that it may change.
const MOVES_PER_CHOICE: u32 = 250;

type Row = [u8; MOST_CELLS];

#[derive(Clone, Debug)]
pub struct Plan {
    pub cell_count: usize,
    /// For each text, the cell of each byte.
    pub cells: Vec<Vec<u8>>,
    /// For each junction, the values of the cells.
    values: Vec<Row>,
    pub length: u32,
}

impl Plan {
    pub fn values_at(&self, junction: Junction) -> &[u8] {
        &self.values[junction.0][..self.cell_count]
    }
}

pub struct Planner<'a> {
    texts: &'a [Text],
    cell: Width,
    /// The commands that change a cell by each amount from -255 to 255.
    change_lengths: Vec<u32>,
    /// The texts that start or end at each junction.
    touching: Vec<Vec<usize>>,
    /// Each byte, as its text and its index there.
    bytes: Vec<(usize, usize)>,
    rng: Rng,
}

/// A plan, with the parts of its length.
#[derive(Clone)]
struct State {
    plan: Plan,
    fill_length: u32,
    text_lengths: Vec<u32>,
}

impl<'a> Planner<'a> {
    pub fn new(texts: &'a [Text], cell: Width) -> Self {
        let change_length = |amount: i32| {
            let plain = cell.signed(amount as u32).unsigned_abs();
            plain.min(
                constants::plan(&[cell.wrap(amount as u32)], cell).length as u32 + COUNTER_DETOUR,
            )
        };
        let mut touching = Vec::<Vec<usize>>::new();
        for (index, text) in texts.iter().enumerate() {
            for junction in [text.from].into_iter().chain(text.to.filter(|&to| to != text.from)) {
                touching.resize(touching.len().max(junction.0 + 1), Vec::new());
                touching[junction.0].push(index);
            }
        }
        let places = |(text, it): (usize, &Text)| (0..it.bytes.len()).map(move |at| (text, at));
        Self {
            texts,
            cell,
            change_lengths: (-255..=255).map(change_length).collect(),
            touching,
            bytes: texts.iter().enumerate().flat_map(places).collect(),
            rng: Rng::with_seed(1),
        }
    }

    /// The best of as many runs as fit into this many moves; at least one.
    pub fn plan(&mut self, cell_count: usize, budget: u32) -> Plan {
        let choices = (self.bytes.len() + self.touching.len() * cell_count) as u32;
        let moves = (choices * MOVES_PER_CHOICE).min(budget);
        let runs = (0..budget / moves).map(|_| self.anneal(cell_count, moves));
        runs.min_by_key(|plan| plan.length).expect("the budget has room for one run")
    }

    fn below(&mut self, count: usize) -> usize {
        self.rng.u32(..count as u32) as usize
    }

    fn random_byte(&mut self) -> u8 {
        let index = self.below(self.bytes.len());
        let (text, at) = self.bytes[index];
        self.texts[text].bytes[at]
    }

    fn change_length(&self, from: u8, to: u8) -> u32 {
        self.change_lengths[255 + usize::from(to) - usize::from(from)]
    }

    /// Spreads the cells over the bytes as k-means++ does, and gives each byte to the nearest.
    fn start(&mut self, cell_count: usize) -> State {
        let mut row = [0; MOST_CELLS];
        let distance = |row: &[u8], byte: u8| row.iter().map(|it| it.abs_diff(byte)).min();
        for cell in 0..cell_count {
            let samples: Vec<_> = (0..=2 * cell).map(|_| self.random_byte()).collect();
            row[cell] =
                samples.into_iter().max_by_key(|&it| distance(&row[..cell], it)).unwrap_or(0);
        }
        row[..cell_count].sort_unstable();
        let nearest = |&byte: &u8| {
            (0..cell_count).min_by_key(|&it| row[it].abs_diff(byte)).unwrap_or(0) as u8
        };
        let cells =
            self.texts.iter().map(|text| text.bytes.iter().map(nearest).collect()).collect();
        self.measure(Plan { cell_count, cells, values: vec![row; self.touching.len()], length: 0 })
    }

    fn measure(&self, mut plan: Plan) -> State {
        let text_lengths: Vec<_> =
            (0..self.texts.len()).map(|it| self.text_length(&plan, it)).collect();
        let fill_length = self.fill_length(&plan);
        plan.length = fill_length + text_lengths.iter().sum::<u32>();
        State { plan, fill_length, text_lengths }
    }

    fn fill_length(&self, plan: &Plan) -> u32 {
        let values = plan.values[Junction::START.0].map(u32::from);
        constants::plan(&values[..plan.cell_count], self.cell).length as u32
    }

    fn text_length(&self, plan: &Plan, index: usize) -> u32 {
        let Text { bytes, from, to } = &self.texts[index];
        let mut values = plan.values[from.0];
        let (mut length, mut pointer, mut farthest) = (bytes.len() as u32, 0, 0);
        for (&byte, &cell) in bytes.iter().zip(&plan.cells[index]) {
            let old = std::mem::replace(&mut values[usize::from(cell)], byte);
            length += self.change_length(old, byte) + u32::from((cell + 1).abs_diff(pointer));
            (pointer, farthest) = (cell + 1, farthest.max(cell + 1));
        }
        let Some(to) = to else { return length };
        let mut needed = farthest;
        for (position, (&left, &wanted)) in (1..).zip(values.iter().zip(plan.values_at(*to))) {
            length += self.change_length(left, wanted);
            needed = if left == wanted { needed } else { needed.max(position) };
        }
        length + u32::from(pointer + 2 * (needed - farthest))
    }

    fn anneal(&mut self, cell_count: usize, moves: u32) -> Plan {
        let mut state = self.start(cell_count);
        for left in (0..moves).rev() {
            let temperature = (TEMPERATURE + 1) * left / moves;
            let allowance = self.rng.u32(..=temperature).min(self.rng.u32(..=temperature));
            // The dearer a kind of move is to measure, the rarer it is.
            match self.rng.u32(..64) {
                0 => self.swap_cells(&mut state, allowance),
                1..16 => self.change_value(&mut state, allowance),
                _ => self.move_bytes(&mut state, allowance),
            }
        }
        state.plan
    }

    /// Prints a byte from another cell, and with it any equal bytes just after it.
    fn move_bytes(&mut self, state: &mut State, allowance: u32) {
        let (index, cell) = (self.below(self.bytes.len()), self.below(state.plan.cell_count) as u8);
        let (text, at) = self.bytes[index];
        let (bytes, cells) = (&self.texts[text].bytes, &mut state.plan.cells[text]);
        let old = cells[at];
        if cell == old {
            return;
        }
        let is_alike = |&it: &usize| (bytes[it], cells[it]) == (bytes[at], old);
        let run = at..at + (at..bytes.len()).take_while(is_alike).count();
        cells[run.clone()].fill(cell);
        let (before, after) = (state.text_lengths[text], self.text_length(&state.plan, text));
        if after <= before + allowance {
            state.text_lengths[text] = after;
            state.plan.length = state.plan.length - before + after;
        } else {
            state.plan.cells[text][run].fill(old);
        }
    }

    /// Gives a cell another value at a junction: one beside it, or the one that a text there
    /// needs or leaves.
    fn change_value(&mut self, state: &mut State, allowance: u32) {
        let (junction, cell) = (self.below(self.touching.len()), self.below(state.plan.cell_count));
        let choice = self.below(self.touching[junction].len());
        let index = self.touching[junction][choice];
        let (text, plan) = (&self.texts[index], &mut state.plan);
        let old = plan.values[junction][cell];
        let printed = text.bytes.iter().zip(&plan.cells[index]);
        let mut own = printed.filter(|it| usize::from(*it.1) == cell).map(|it| *it.0);
        let beyond = |end: Option<Junction>| end.map_or(old, |end| plan.values[end.0][cell]);
        plan.values[junction][cell] = match self.rng.u32(..4) {
            0 => old.saturating_add(1),
            1 => old.saturating_sub(1),
            2 => own.next().unwrap_or(beyond(text.to)),
            _ => own.next_back().unwrap_or(beyond(Some(text.from))),
        };
        if plan.values[junction][cell] == old {
            return;
        }
        let is_start = junction == Junction::START.0;
        let fill_length = if is_start { self.fill_length(plan) } else { state.fill_length };
        let touching = &self.touching[junction];
        let lengths: Vec<_> = touching.iter().map(|&it| self.text_length(plan, it)).collect();
        let before =
            state.fill_length + touching.iter().map(|&it| state.text_lengths[it]).sum::<u32>();
        let after = fill_length + lengths.iter().sum::<u32>();
        if after <= before + allowance {
            touching.iter().zip(lengths).for_each(|(&it, length)| state.text_lengths[it] = length);
            (state.fill_length, plan.length) = (fill_length, plan.length - before + after);
        } else {
            plan.values[junction][cell] = old;
        }
    }

    fn swap_cells(&mut self, state: &mut State, allowance: u32) {
        let mut plan = state.plan.clone();
        let (one, other) = (self.below(plan.cell_count), self.below(plan.cell_count));
        plan.values.iter_mut().for_each(|row| row.swap(one, other));
        for cell in plan.cells.iter_mut().flatten() {
            if [one, other].contains(&usize::from(*cell)) {
                *cell ^= (one ^ other) as u8;
            }
        }
        let swapped = self.measure(plan);
        if swapped.plan.length <= state.plan.length + allowance {
            *state = swapped;
        }
    }
}
