//! Jumps, moves, scans and calls. Whatever is rare goes after the function, out of the way.

use std::mem::offset_of;
use std::rc::Rc;

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};
use tapesmith_passes::fold::{self, Inst, Label, Offset, Resume, Scan, UNCHECKED_SCAN_STEPS};

use super::cache::{RAX, Register, cells_to_pin, find_carry, is_read_soon};
use super::{Emitter, Target};
use crate::cell::Cell;
use crate::context::{Context, Exit};
use crate::round_trip::{MIN_COUNT, RoundTrip};
use crate::scan::SPARSE_SPACING;

/// A scan whose stops are fewer bytes apart takes a few more single steps before it calls the vector
/// routine, whose wide loads would stall on the cells just stored.
const DENSE_SPACING: usize = 8;

pub enum Cold {
    Leave(Exit),
    /// The rest of a scan that its first few steps did not finish.
    LongScan {
        scan: Scan,
        leave: DynamicLabel,
        back: DynamicLabel,
    },
    Numbers(Vec<u32>),
    /// Eight bytes each.
    Jumps(Vec<DynamicLabel>),
}

impl<C: Cell> Emitter<C> {
    pub(super) fn new_target(&mut self) -> Label {
        self.targets.push(Target { label: self.code.new_dynamic_label(), cache: None });
        Label(self.targets.len() as u32 - 1)
    }

    /// Notes that a forward jump to `target` comes next.
    pub(super) fn jump_to(&mut self, target: Label) -> DynamicLabel {
        let target = &mut self.targets[target.index()];
        target.cache.get_or_insert_with(|| self.cache.clone()).meet(&self.cache);
        target.label
    }

    pub(super) fn land(&mut self, target: Label) {
        let target = &mut self.targets[target.index()];
        if let Some(cache) = target.cache.take() {
            self.cache.meet(&cache);
        }
        asm!(self.code; =>target.label);
    }

    pub(super) fn jump_if_zero(&mut self, cell: Offset, target: Label, ahead: &[Inst]) {
        self.test_cell(cell, is_read_soon(cell, ahead));
        let target = self.jump_to(target);
        asm!(self.code; jz =>target);
    }

    pub(super) fn head(&mut self, label: Label, ahead: &[Inst]) {
        for cell in cells_to_pin(ahead) {
            self.pin(cell);
        }
        let carry = find_carry(ahead);
        let read = carry.as_ref().map(|carry| self.pin(carry.read));
        self.cache.forget_unpinned();
        self.land(label);
        let written = carry.map(|carry| self.pin(carry.written));
        self.carry = read.zip(written);
    }

    pub(super) fn repeat(&mut self, cell: Offset, head: Label) {
        self.test_cell(cell, false);
        if let Some((read, written)) = self.carry.take() {
            asm!(self.code; mov Rd(read.0), Rd(written.0));
            self.cache.forget_register(read);
        }
        asm!(self.code; jnz =>self.targets[head.index()].label);
        self.cache.unpin_all();
    }

    pub(super) fn move_pointer(&mut self, distance: Offset, resume: Resume) {
        self.step_pointer(distance);
        self.cache.follow_move(distance);
        let leave = self.defer_resume(resume);
        self.check_pointer(distance, leave);
    }

    pub(super) fn guard(&mut self, cell: Offset, resume: Resume) {
        let leave = self.defer_resume(resume);
        asm!(self.code
            ; lea rax, [rbx + Self::bytes(cell)]
            ; cmp rax, [rbp + offset_of!(Context, origin) as i32]
            ; jl =>leave
        );
    }

    pub(super) fn scan(&mut self, scan: &Scan) {
        let (check, done) = (self.code.new_dynamic_label(), self.code.new_dynamic_label());
        let leave = self.defer_resume(scan.resume);
        let long = self.defer(Cold::LongScan { scan: *scan, leave, back: check });
        self.test_cell(scan.cell, false);
        self.cache.forget_unpinned();
        // Steps that add twice can be too long for a short jump over all of them.
        if scan.arriving == 0 {
            asm!(self.code; jz BYTE =>done)
        } else {
            asm!(self.code; jz =>done)
        }
        // The reach has room for these steps.
        for _ in 1..UNCHECKED_SCAN_STEPS {
            self.scan_step(scan);
            asm!(self.code; jz BYTE =>check);
        }
        self.scan_step(scan);
        asm!(self.code; jnz =>long);
        asm!(self.code; =>check);
        self.check_pointer(scan.stride, leave);
        asm!(self.code; =>done);
    }

    pub(super) fn round_trip(&mut self, source: &fold::RoundTrip) {
        let round_trip = Rc::new(RoundTrip::new::<C>(source, &mut self.exits, &mut self.plans));
        let done = self.code.new_dynamic_label();
        self.cache.forget_unpinned();
        self.load(RAX, source.cell);
        asm!(self.code
            ; cmp eax, MIN_COUNT as i32
            ; jb =>done
            ; mov [rbp + offset_of!(Context, pointer) as i32], rbx
            ; mov rdi, QWORD Rc::as_ptr(&round_trip) as i64
            ; mov rsi, rbp
            ; mov rax, QWORD RoundTrip::run::<C> as *const () as i64
            ; call rax
            ; mov rbx, [rbp + offset_of!(Context, pointer) as i32]
            ; cmp eax, Exit::END.0 as i32
            ; jne =>self.epilogue
            ; =>done
        );
        self.round_trips.push(round_trip);
    }

    /// Calls [`Context::read`] or [`Context::write`].
    pub(super) fn transfer(&mut self, cell: Offset, method: *const ()) {
        let failed = self.defer(Cold::Leave(Exit::IO_ERROR));
        self.cache.forget_unpinned();
        asm!(self.code
            ; mov rdi, rbp
            ; lea rsi, [rbx + Self::bytes(cell)]
            ; mov rax, QWORD method as i64
            ; call rax
            ; test al, al
            ; jz =>failed
        );
    }

    pub(super) fn tick(&mut self) {
        let leave = self.defer(Cold::Leave(Exit::OUT_OF_ROUNDS));
        asm!(self.code; sub QWORD [rbp + offset_of!(Context, rounds_left) as i32], 1; jb =>leave);
    }

    pub(super) fn defer(&mut self, cold: Cold) -> DynamicLabel {
        let label = self.code.new_dynamic_label();
        self.cold.push((label, cold));
        label
    }

    pub(super) fn cold_code(&mut self) {
        for (label, cold) in std::mem::take(&mut self.cold) {
            asm!(self.code; =>label);
            match cold {
                Cold::Leave(exit) => asm!(self.code; mov eax, exit.0 as i32; jmp =>self.epilogue),
                Cold::LongScan { scan, leave, back } => self.long_scan(&scan, leave, back),
                Cold::Numbers(numbers) => {
                    numbers.into_iter().for_each(|number| self.code.push_u32(number))
                }
                Cold::Jumps(targets) => targets
                    .into_iter()
                    .for_each(|target| asm!(self.code; jmp =>target; int3; int3; int3)),
            }
        }
    }

    /// Sets the zero flag by the cell that it arrives at.
    fn scan_step(&mut self, scan: &Scan) {
        self.add_number_to_memory(scan.cell, scan.leaving);
        self.step_pointer(scan.stride);
        if scan.arriving == 0 {
            self.test_memory(scan.cell);
        } else {
            self.add_number_to_memory(scan.cell, scan.arriving);
        }
    }

    fn long_scan(&mut self, scan: &Scan, leave: DynamicLabel, back: DynamicLabel) {
        let again = self.code.new_dynamic_label();
        asm!(self.code; =>again);
        self.check_pointer(scan.stride, leave);
        let spacing = Self::bytes(scan.stride).unsigned_abs() as usize;
        if !(DENSE_SPACING..SPARSE_SPACING).contains(&spacing) {
            for _ in 0..UNCHECKED_SCAN_STEPS {
                self.scan_step(scan);
                asm!(self.code; jz =>back);
            }
            if spacing >= SPARSE_SPACING {
                return asm!(self.code; jmp =>again);
            }
            self.check_pointer(scan.stride, leave);
        }
        let cell = Self::bytes(scan.cell);
        if scan.stride.0 > 0 {
            asm!(self.code; lea rsi, [r13 + cell])
        } else {
            asm!(self.code; lea rsi, [r12 + cell])
        }
        let plan = self.plans.get::<C>(scan.into());
        asm!(self.code
            ; lea rdi, [rbx + cell]
            ; mov rdx, QWORD std::ptr::from_ref(plan) as i64
            ; mov rax, QWORD plan.routine as usize as i64
            ; call rax
            ; lea rbx, [rax - cell]
            ; jmp =>back
        );
    }

    fn defer_resume(&mut self, resume: Resume) -> DynamicLabel {
        let exit = self.exits.add(resume);
        self.defer(Cold::Leave(exit))
    }

    /// After a move, only the bound in its direction can have been passed. The comparison is signed
    /// so that it stays right for a long move from a low address.
    fn check_pointer(&mut self, direction: Offset, leave: DynamicLabel) {
        if direction.0 > 0 {
            asm!(self.code; cmp rbx, r13; jg =>leave)
        } else {
            asm!(self.code; cmp rbx, r12; jl =>leave)
        }
    }

    fn pin(&mut self, cell: Offset) -> Register {
        let held = self.fetch(cell);
        self.cache.pin(cell);
        held
    }

    fn test_cell(&mut self, cell: Offset, keep: bool) {
        match self.in_register(cell, keep) {
            Some(held) => self.test(held),
            None => self.test_memory(cell),
        }
    }
}
