//! Memory, and a stack beside it, as a row of records to the right of all other cells.
//!
//! A record is `lane, memory digits…, marker, stack digits…`, without the parts that the program
//! does not use. The lanes are zero at rest. A packet of digits travels along them, a digit to a
//! lane, so the code is the same for every address. The markers are 1 as far as the stack goes.

use super::Tape;
use crate::codegen::sketch::{Anchor, Cell, Offset, Step};

#[derive(Clone, Copy)]
pub struct Array {
    first_lane: Cell,
    pub memory_digits: usize,
    pub stack_digits: usize,
    /// Where in a record the stack's marker is.
    marker: Offset,
    stride: Offset,
    /// Where in a record the cells for rows of decimal digits start.
    rows: Offset,
}

/// The digits that travel: the value, then the address with its lowest digit in front.
#[derive(Clone, Copy)]
pub struct Packet {
    pub value_digits: usize,
    pub address_digits: usize,
}

/// What a store does with the value that it finds. One that is kept is added to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OldValue {
    Cleared,
    Kept,
}

impl OldValue {
    pub fn prepare(self, tape: &mut Tape, cell: Cell) {
        if self == Self::Cleared {
            tape.step(Step::Clear(cell));
        }
    }
}

impl Array {
    pub fn new(
        tape: &mut Tape,
        memory_digits: usize,
        stack_digits: usize,
        row_cells: usize,
    ) -> Self {
        let first_lane = tape.new_cell();
        tape.sketch.anchor = Some(Anchor::Array(first_lane.group));
        let marker = 1 + memory_digits as Offset;
        let rows = marker + Offset::from(stack_digits > 0) + stack_digits as Offset;
        Self {
            first_lane,
            memory_digits,
            stack_digits,
            marker,
            stride: rows + row_cells as Offset,
            rows,
        }
    }

    /// Adds a marker and one digit to each record, for a second stack.
    pub fn with_return_stack(self) -> Self {
        Self { stride: self.stride + 2, ..self }
    }

    /// The same array, whose pushes and pops use that second stack.
    pub fn return_stack(self) -> Self {
        Self { marker: self.stride - 2, stack_digits: 1, ..self }
    }

    pub fn first_row_cell(self) -> Cell {
        self.first_lane.at(self.rows)
    }

    pub fn stride(self) -> Offset {
        self.stride
    }

    /// Records count from the one that the pointer is at. The lane before the very first must be
    /// zero to stop the way back, and so must the marker there.
    pub fn lane(self, record: Offset) -> Cell {
        self.first_lane.at(record * self.stride())
    }

    pub fn memory(self, record: Offset, digit: usize) -> Cell {
        self.lane(record).at(1 + digit as Offset)
    }

    pub fn marker(self, record: Offset) -> Cell {
        self.lane(record).at(self.marker)
    }

    fn stack(self, digit: usize) -> Cell {
        self.marker(0).at(1 + digit as Offset)
    }

    /// `address -> value`, in the first lanes.
    pub fn load(self, tape: &mut Tape, Packet { value_digits, address_digits }: Packet) {
        self.seek(tape, Packet { value_digits: 0, address_digits });
        for digit in 0..value_digits {
            let lane = self.lane(digit as Offset);
            tape.copy_through(self.memory(0, digit), lane, lane.at(self.stride()));
        }
        self.walk_back(tape, self.lane(-1), value_digits, -1);
    }

    /// `value address -> 0 0`, in the first lanes. A small constant need not travel: it is `added`
    /// to the first digit on arrival.
    pub fn store(self, tape: &mut Tape, packet: Packet, added: i32, old: OldValue) {
        self.seek(tape, packet);
        for digit in 0..self.memory_digits {
            old.prepare(tape, self.memory(0, digit));
            if digit < packet.value_digits {
                tape.move_to(self.lane(digit as Offset), self.memory(0, digit));
            }
        }
        tape.add(self.memory(0, 0), added);
        self.walk_back(tape, self.lane(-1), 0, -1);
    }

    /// `value -> 0`, in the first lanes.
    pub fn push(self, tape: &mut Tape, value_digits: usize) {
        self.walk_to_free_record(tape, value_digits);
        (0..value_digits)
            .for_each(|digit| tape.move_to(self.lane(digit as Offset), self.stack(digit)));
        tape.add(self.marker(0), 1);
        self.walk_back(tape, self.marker(-1), 0, 0);
    }

    /// `0 -> value`, in the first lanes.
    pub fn pop(self, tape: &mut Tape) {
        self.walk_to_free_record(tape, 0);
        tape.step(Step::Rebase { at: self.marker(-1), is: self.marker(0) });
        tape.add(self.marker(0), -1);
        (0..self.stack_digits)
            .for_each(|digit| tape.move_to(self.stack(digit), self.lane(digit as Offset)));
        self.walk_back(tape, self.marker(-1), self.stack_digits, 0);
    }

    fn walk_to_free_record(self, tape: &mut Tape, carried: usize) {
        tape.while_nonzero(self.marker(0), |tape| {
            self.shift_lanes(tape, carried, 1);
            tape.step(Step::Rebase { at: self.marker(1), is: self.marker(0) });
        });
    }

    /// Follows a trail of ones back to the first record, adding `trail_change` to each.
    fn walk_back(self, tape: &mut Tape, trail: Cell, carried: usize, trail_change: i32) {
        tape.while_nonzero(trail, |tape| {
            tape.add(trail, trail_change);
            self.shift_lanes(tape, carried, -1);
            tape.step(Step::Rebase { at: trail.at(-self.stride()), is: trail });
        });
    }

    fn shift_lanes(self, tape: &mut Tape, count: usize, by: Offset) {
        for index in 0..count as Offset {
            let lane = if by > 0 { count as Offset - 1 - index } else { index };
            tape.move_to(self.lane(lane), self.lane(lane + by));
        }
    }

    /// Uses up the address, digit by digit, and leaves a trail of ones in the lanes behind.
    fn seek(self, tape: &mut Tape, packet: Packet) {
        for place in 0..packet.address_digits {
            self.count_down_front(tape, packet.value_digits + packet.address_digits - place, place);
        }
    }

    /// Goes on by `radix^place` records for each unit in the packet's front lane.
    fn count_down_front(self, tape: &mut Tape, length: usize, place: usize) {
        tape.repeat(self.lane(length as Offset - 1), |tape| self.advance(tape, length, place));
    }

    fn advance(self, tape: &mut Tape, length: usize, place: usize) {
        let front = self.lane(length as Offset);
        let Some(lower) = place.checked_sub(1) else {
            self.shift_lanes(tape, length, 1);
            tape.add(self.lane(0), 1);
            return tape.step(Step::Rebase { at: front, is: self.lane(length as Offset - 1) });
        };
        // A digit counts to one less than the radix, so one stretch goes first.
        self.advance(tape, length, lower);
        if tape.digits.wrap() {
            tape.add(front, -1);
        } else {
            let passes = front.at(self.stride());
            // 255 is 15 times 17.
            tape.add(passes, 15);
            tape.repeat(passes, |tape| tape.add(front, 17));
        }
        self.count_down_front(tape, length + 1, lower);
    }
}
