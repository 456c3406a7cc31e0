//! Which registers hold which cells.
//!
//! Every assignment also stores, so the tape is always right: a register can be forgotten at any
//! time, and leaving the code takes no work. Nothing waits for a store; it is the loads that would
//! have held up the next test.

use tapesmith_passes::fold::{Inst, Offset};

/// A register's number in the instruction encoding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Register(pub u8);

pub const RAX: Register = Register(0);
pub const RCX: Register = Register(1);
pub const RDX: Register = Register(2);

/// Always zero. A comparison with it fuses with the jump after it, where one with a number may not.
pub const R15: Register = Register(15);

/// rsi, rdi, r8 to r11, and r14.
const REGISTERS: [u8; 7] = [6, 7, 8, 9, 10, 11, 14];
/// The others are enough for any one instruction.
const MAX_PINNED: usize = 4;
const MAX_PINNED_LOOP: usize = 100;
const LOOKAHEAD: usize = 8;

#[derive(Clone, Copy, Default)]
struct Slot {
    cell: Option<Offset>,
    /// It keeps its cell for all of the current loop.
    pinned: bool,
    last_use: u32,
}

#[derive(Clone, Default)]
pub struct Cache {
    slots: [Slot; REGISTERS.len()],
    clock: u32,
}

impl Cache {
    pub fn find(&mut self, cell: Offset) -> Option<Register> {
        let index = self.slots.iter().position(|slot| slot.cell == Some(cell))?;
        self.clock += 1;
        self.slots[index].last_use = self.clock;
        Some(Register(REGISTERS[index]))
    }

    /// The register for `cell`, which the caller is about to fill.
    pub fn claim(&mut self, cell: Offset) -> Register {
        self.find(cell).unwrap_or_else(|| {
            let free = self.slots.iter_mut().filter(|slot| !slot.pinned);
            let slot = free.min_by_key(|slot| (slot.cell.is_some(), slot.last_use));
            slot.expect("some registers are never pinned").cell = Some(cell);
            self.claim(cell)
        })
    }

    pub fn pin(&mut self, cell: Offset) {
        self.slots.iter_mut().for_each(|slot| slot.pinned |= slot.cell == Some(cell));
    }

    pub fn is_pinned(&self, cell: Offset) -> bool {
        self.slots.iter().any(|slot| slot.pinned && slot.cell == Some(cell))
    }

    pub fn unpin_all(&mut self) {
        self.slots.iter_mut().for_each(|slot| slot.pinned = false);
    }

    pub fn forget(&mut self, cell: Offset) {
        self.slots.iter_mut().for_each(|slot| slot.cell = slot.cell.filter(|held| *held != cell));
    }

    pub fn forget_register(&mut self, Register(register): Register) {
        let slots = self.slots.iter_mut().zip(REGISTERS);
        slots.filter(|(_, number)| *number == register).for_each(|(slot, _)| slot.cell = None);
    }

    pub fn forget_unpinned(&mut self) {
        self.slots.iter_mut().for_each(|slot| slot.cell = slot.cell.filter(|_| slot.pinned));
    }

    pub fn follow_move(&mut self, distance: Offset) {
        self.slots.iter_mut().for_each(|slot| slot.cell = slot.cell.map(|cell| cell - distance));
    }

    /// Keeps what holds on both ways to a label.
    pub fn meet(&mut self, other: &Self) {
        for (slot, other) in self.slots.iter_mut().zip(&other.slots) {
            slot.cell = slot.cell.filter(|_| slot.cell == other.cell);
        }
    }
}

/// Whether having `cell` in a register would soon save a load.
pub fn is_read_soon(mut cell: Offset, ahead: &[Inst]) -> bool {
    for inst in ahead.iter().take(LOOKAHEAD) {
        match inst {
            Inst::Assign(_, value) if value.reads(cell) => return true,
            Inst::Assign(written, _) if *written != cell => {}
            Inst::JumpIfZero(tested, _) | Inst::Repeat(tested, _) if *tested == cell => {
                return true;
            }
            Inst::Ladder(ladder) => return ladder.cell == cell,
            Inst::Scan(scan) => return scan.cell == cell,
            Inst::Move(distance, _) => cell = cell - *distance,
            Inst::JumpIfZero(..) | Inst::Guard(..) => {}
            _ => return false,
        }
    }
    false
}

/// The cells that carry a value from round to round in the loop whose body starts `ahead`, if it is
/// an innermost loop that neither moves nor calls.
pub fn cells_to_pin(ahead: &[Inst]) -> Vec<Offset> {
    let mut updated = Vec::new();
    for inst in ahead.iter().take(MAX_PINNED_LOOP) {
        match inst {
            Inst::Assign(cell, value) if value.reads(*cell) && !updated.contains(cell) => {
                updated.push(*cell)
            }
            Inst::Repeat(tested, _) => {
                updated.sort_by_key(|cell| cell != tested);
                updated.truncate(MAX_PINNED);
                return updated;
            }
            Inst::Read(_)
            | Inst::Write(_)
            | Inst::Move(..)
            | Inst::Scan(_)
            | Inst::RoundTrip(_)
            | Inst::Head(_) => {
                break;
            }
            _ => {}
        }
    }
    Vec::new()
}

/// A value that one round of a loop leaves for the next, one move further along the tape.
pub struct Carry {
    pub read: Offset,
    /// The same cell as the next round's `read`.
    pub written: Offset,
}

/// The carry of the loop whose body starts `ahead`, if it is an innermost loop that calls nothing
/// and moves only at its end.
pub fn find_carry(ahead: &[Inst]) -> Option<Carry> {
    let is_plain = |inst: &&Inst| {
        matches!(
            inst,
            Inst::Assign(..)
                | Inst::JumpIfZero(..)
                | Inst::Ladder(_)
                | Inst::Label(_)
                | Inst::Guard(..)
                | Inst::Tick
        )
    };
    let (body, end) =
        ahead.split_at(ahead.iter().take(MAX_PINNED_LOOP).take_while(is_plain).count());
    let [Inst::Move(distance, _), Inst::Repeat(..), ..] = *end else { return None };
    let assignments = || {
        body.iter().filter_map(|inst| {
            if let Inst::Assign(cell, value) = inst { Some((*cell, value)) } else { None }
        })
    };
    let computed = assignments().filter(|(_, value)| value.as_number().is_none());
    let mut carries = computed.map(|(written, _)| Carry { read: written - distance, written });
    carries.find(|carry| assignments().any(|(_, value)| value.reads(carry.read)))
}
