//! Where the live digits are, at one point of one path.

use smallvec::SmallVec;

use crate::codegen::sketch::Cell;
use crate::flow::Var;

/// One digit of something that the emitter keeps track of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub owner: Owner,
    pub digit: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Variable(Var),
    /// Of the statement being emitted. An idiom may use up what only an input refers to.
    Input(usize),
    Output(usize),
}

pub const LEFT: Owner = Owner::Input(0);
pub const RIGHT: Owner = Owner::Input(1);
pub const RESULT: Owner = Owner::Output(0);

impl Owner {
    pub fn digit(self, digit: usize) -> Key {
        Key { owner: self, digit }
    }

    pub fn variable(self) -> Option<Var> {
        match self {
            Self::Variable(var) => Some(var),
            _ => None,
        }
    }
}

/// An output that is live: how many digits it has, and the variable whose home it prefers.
#[derive(Clone, Copy)]
pub struct Output {
    pub length: usize,
    pub variable: Owner,
}

/// A digit is its cell, if it has one, plus `bias`, modulo the cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slot {
    pub cell: Option<Cell>,
    pub bias: u32,
}

impl Slot {
    pub fn constant(value: u32) -> Self {
        Self { cell: None, bias: value }
    }

    pub fn of(cell: Cell) -> Self {
        Self { cell: Some(cell), bias: 0 }
    }

    pub fn plus(self, amount: u32) -> Self {
        Self { bias: self.bias.wrapping_add(amount), ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Values {
    /// A digit that is missing is 0.
    slots: Vec<(Key, Slot)>,
    /// Cells that belong to no digit but hold a known value, such as a character just printed.
    pub spares: SmallVec<[(Cell, u32); 2]>,
}

impl Values {
    pub fn get(&self, key: Key) -> Slot {
        self.slots.iter().find(|entry| entry.0 == key).map_or_else(Slot::default, |entry| entry.1)
    }

    pub fn set(&mut self, key: Key, slot: Slot) {
        match self.slots.iter_mut().find(|entry| entry.0 == key) {
            Some(entry) => entry.1 = slot,
            None => self.slots.push((key, slot)),
        }
    }

    pub fn take(&mut self, key: Key) -> Slot {
        let index = self.slots.iter().position(|entry| entry.0 == key);
        index.map_or_else(Slot::default, |index| self.slots.remove(index).1)
    }

    pub fn swap(&mut self, one: Key, other: Key) {
        let (first, second) = (self.take(one), self.take(other));
        self.set(one, second);
        self.set(other, first);
    }

    pub fn iter(&self) -> impl Iterator<Item = (Key, Slot)> {
        self.slots.iter().copied()
    }

    pub fn sharing(&self, cell: Cell) -> impl Iterator<Item = Key> {
        self.slots.iter().filter(move |entry| entry.1.cell == Some(cell)).map(|entry| entry.0)
    }

    pub fn is_in_use(&self, cell: Cell) -> bool {
        self.sharing(cell).next().is_some()
    }

    /// Whether the digit has a cell to itself.
    pub fn is_alone(&self, key: Key) -> bool {
        self.get(key).cell.is_some_and(|cell| self.sharing(cell).count() == 1)
    }

    /// Changes the slot of every digit in a cell.
    pub fn update(&mut self, cell: Cell, change: impl Fn(Slot) -> Slot) {
        let slots = self.slots.iter_mut().map(|entry| &mut entry.1);
        slots.filter(|slot| slot.cell == Some(cell)).for_each(|slot| *slot = change(*slot));
    }

    /// Forgets digits, and returns the cells that this leaves unused.
    pub fn forget(&mut self, is_dead: impl Fn(Owner) -> bool) -> SmallVec<[Cell; 4]> {
        let dead = self.slots.extract_if(.., |entry| is_dead(entry.0.owner));
        let mut cells: SmallVec<[_; 4]> = dead.filter_map(|entry| entry.1.cell).collect();
        cells.sort_unstable();
        cells.dedup();
        cells.retain(|cell| !self.is_in_use(*cell));
        cells
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        let spares = self.spares.iter().map(|spare| spare.0);
        self.slots.iter().filter_map(|entry| entry.1.cell).chain(spares)
    }
}
