//! The instructions of AArch64. `x16` and `x17` are this file's own scratch, for the numbers and
//! addresses that fit in no instruction; `x18` belongs to the platform.

#![allow(clippy::useless_conversion, reason = "in the code that `dynasm!` writes")]

use dynasmrt::aarch64::Aarch64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmError, DynasmLabelApi, VecAssembler};
use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::fold::MAX_STEPS;

use super::ir::Binary;
use super::isa::{Condition, Displacement, Finished, Isa, Register, Source, Word};

macro_rules! asm {
    ($this:ident; $($code:tt)*) => {
        dynasmrt::dynasm!($this.code; .arch aarch64; $($code)*)
    };
}

/// Emits a load or a store at a distance from the pointer: `$near` with the distance in the
/// instruction if it fits, else `$far` with it in a register.
macro_rules! on_tape {
    ($this:ident; $near:ident $far:ident $size:ident($register:expr), $bytes:expr) => {
        if (-256..256).contains(&$bytes) {
            asm!($this; $near $size($register), [x19, $bytes])
        } else {
            $this.number(X17, $bytes.into());
            asm!($this; $far $size($register), [x19, x17])
        }
    };
}

const X16: Register = Register(16);
const X17: Register = Register(17);
/// The largest number that `add` and `sub` take without a shift.
const MAX_IMMEDIATE: i64 = 4095;

pub struct Assembler {
    code: VecAssembler<Aarch64Relocation>,
    width: Width,
    /// A conditional branch reaches one megabyte; with this it only hops over a jump.
    far: bool,
}

impl Assembler {
    fn frame_bytes(slots: usize) -> u32 {
        slots.next_multiple_of(2) as u32 * 8
    }

    fn in_register(&mut self, source: Source, scratch: Register) -> Register {
        match source {
            Source::Register(register) => register,
            Source::Number(number) => {
                self.number(scratch, number.into());
                scratch
            }
        }
    }

    fn store_bytes(
        &mut self,
        Displacement(at): Displacement,
        Register(from): Register,
        bytes: u32,
    ) {
        match bytes {
            1 => on_tape!(self; sturb strb W(from), at),
            2 => on_tape!(self; sturh strh W(from), at),
            4 => on_tape!(self; stur str W(from), at),
            _ => on_tape!(self; stur str X(from), at),
        }
    }

    fn branch_near(&mut self, condition: Condition, target: DynamicLabel) {
        match condition {
            Condition::Equal => asm!(self; b.eq =>target),
            Condition::NotEqual => asm!(self; b.ne =>target),
            Condition::Less => asm!(self; b.lt =>target),
            Condition::AtMost => asm!(self; b.le =>target),
            Condition::Greater => asm!(self; b.gt =>target),
        }
    }
}

impl Isa for Assembler {
    const POINTER: Register = Register(19);
    const CONTEXT: Register = Register(20);
    const FUEL: Register = Register(21);
    /// Not `xzr`, whose number means the stack pointer in some instructions.
    const ZERO: Register = Register(22);
    const SCRATCH: [Register; 2] = Register::all([14, 15]);
    const ARGUMENTS: [Register; 3] = Register::all([0, 1, 2]);
    const RESULT: Register = Register(0);

    fn allocatable(_metered: bool) -> &'static [Register] {
        &const { Register::all([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13]) }
    }

    fn new(width: Width) -> Self {
        Self { code: VecAssembler::new(0), width, far: false }
    }

    fn finish(self) -> Result<Finished<Self>, DynasmError> {
        match self.code.finalize() {
            Err(_) if !self.far => Ok(Finished::Again(Self { far: true, ..Self::new(self.width) })),
            result => result.map(Finished::Code),
        }
    }

    fn enter(&mut self, slots: usize) {
        asm!(self
            ; stp x29, x30, [sp, -48]!
            ; mov x29, sp
            ; stp x19, x20, [sp, 16]
            ; stp x21, x22, [sp, 32]
            ; sub sp, sp, Self::frame_bytes(slots)
            ; mov x20, x0
            ; mov x22, xzr
        );
    }

    fn leave(&mut self, slots: usize) {
        asm!(self
            ; add sp, sp, Self::frame_bytes(slots)
            ; ldp x21, x22, [sp, 32]
            ; ldp x19, x20, [sp, 16]
            ; ldp x29, x30, [sp], 48
            ; ret
        );
    }

    fn call(&mut self, function: *const ()) {
        self.number(X16, function.expose_provenance() as i64);
        asm!(self; blr x16);
    }

    fn new_label(&mut self) -> DynamicLabel {
        self.code.new_dynamic_label()
    }

    fn bind(&mut self, label: DynamicLabel) {
        asm!(self; =>label);
    }

    fn jump(&mut self, target: DynamicLabel) {
        asm!(self; b =>target);
    }

    fn branch(&mut self, condition: Condition, target: DynamicLabel) {
        if !self.far {
            return self.branch_near(condition, target);
        }
        let (taken, onward) = (self.new_label(), self.new_label());
        self.branch_near(condition, taken);
        asm!(self; b =>onward; =>taken; b =>target; =>onward);
    }

    fn switch(&mut self, index: Register, targets: &[DynamicLabel]) {
        let table = self.new_label();
        asm!(self; adr x16, =>table; add x16, x16, X(index.0), lsl 2; br x16; =>table);
        targets.iter().for_each(|&target| self.jump(target));
    }

    fn number(&mut self, Register(to): Register, number: i64) {
        let part = |index: u32| u32::from((number >> (16 * index)) as u16);
        // The first instruction fills the other three parts with the sign.
        let filler = if number < 0 { 0xffff } else { 0 };
        if number < 0 {
            asm!(self; movn X(to), part(0) ^ 0xffff);
        } else {
            asm!(self; movz X(to), part(0));
        }
        for index in (1..4).filter(|&index| part(index) != filler) {
            asm!(self; movk X(to), part(index), lsl 16 * index);
        }
    }

    fn add_number(&mut self, to: Register, from: Register, number: i64) {
        if number.unsigned_abs() > MAX_IMMEDIATE as u64 {
            self.number(X17, number);
            self.binary(Binary::Add, to, from, X17);
        } else if number < 0 {
            asm!(self; sub XSP(to.0), XSP(from.0), -number as u32);
        } else if number > 0 || to != from {
            asm!(self; add XSP(to.0), XSP(from.0), number as u32);
        }
    }

    fn multiply_number(&mut self, to: Register, from: Register, number: i32) {
        self.number(X17, number.into());
        self.binary(Binary::Multiply, to, from, X17);
    }

    fn binary(&mut self, binary: Binary, to: Register, left: Register, right: Register) {
        let (Register(to), Register(left), Register(right)) = (to, left, right);
        match binary {
            Binary::Add => asm!(self; add X(to), X(left), X(right)),
            Binary::Subtract => asm!(self; sub X(to), X(left), X(right)),
            Binary::Multiply => asm!(self; mul X(to), X(left), X(right)),
            Binary::SaturatingMultiply => {
                self.number(X17, MAX_STEPS as i64);
                asm!(self
                    ; umulh x16, X(left), X(right)
                    ; mul X(to), X(left), X(right)
                    ; cmp x16, xzr
                    ; csel X(to), X(to), x17, eq
                    ; cmp X(to), x17
                    ; csel X(to), X(to), x17, lo
                );
            }
            Binary::Minimum => asm!(self; cmp X(left), X(right); csel X(to), X(left), X(right), lt),
            Binary::Divide => asm!(self; udiv W(to), W(left), W(right)),
        }
    }

    fn shift_right(&mut self, to: Register, from: Register, bits: u32) {
        asm!(self; lsr X(to.0), X(from.0), bits);
    }

    fn widen(&mut self, Register(to): Register, Register(from): Register) {
        match self.width {
            Width::W8 => asm!(self; uxtb W(to), W(from)),
            Width::W16 => asm!(self; uxth W(to), W(from)),
            Width::W32 => asm!(self; mov W(to), W(from)),
        }
    }

    fn select(&mut self, to: Register, equal: Register, different: Register) {
        asm!(self; csel X(to.0), X(equal.0), X(different.0), eq);
    }

    fn charge(&mut self, cost: Source) {
        let cost = self.in_register(cost, X16);
        asm!(self; subs x21, x21, X(cost.0));
    }

    fn load_word(&mut self, Register(to): Register, word: Word) {
        match word {
            Word::Field(offset) => asm!(self; ldr X(to), [x20, offset as u32]),
            Word::Slot(slot) => asm!(self; ldr X(to), [sp, 8 * slot as u32]),
        }
    }

    fn store_word(&mut self, word: Word, Register(from): Register) {
        match word {
            Word::Field(offset) => asm!(self; str X(from), [x20, offset as u32]),
            Word::Slot(slot) => asm!(self; str X(from), [sp, 8 * slot as u32]),
        }
    }

    fn add_to_word(&mut self, Register(address): Register, gain: Register) {
        asm!(self; ldr x16, [XSP(address)]; add x16, x16, X(gain.0); str x16, [XSP(address)]);
    }

    fn lookup(&mut self, to: Register, table: Register, index: Register) {
        asm!(self; ldr W(to.0), [XSP(table.0), X(index.0), lsl 2]);
    }

    fn load(&mut self, Register(to): Register, Displacement(at): Displacement) {
        match self.width {
            Width::W8 => on_tape!(self; ldurb ldrb W(to), at),
            Width::W16 => on_tape!(self; ldurh ldrh W(to), at),
            Width::W32 => on_tape!(self; ldur ldr W(to), at),
        }
    }

    fn store(&mut self, cell: Displacement, from: Source) {
        let from = self.in_register(from, X16);
        self.store_bytes(cell, from, self.width.bits() / 8);
    }

    fn add_to_cell(&mut self, cell: Displacement, gain: Source) {
        self.load(X16, cell);
        match gain {
            Source::Register(gain) => self.binary(Binary::Add, X16, X16, gain),
            Source::Number(gain) => self.add_number(X16, X16, gain.into()),
        }
        self.store(cell, Source::Register(X16));
    }

    fn subtract_from_cell(&mut self, cell: Displacement, loss: Register) {
        self.load(X16, cell);
        self.binary(Binary::Subtract, X16, X16, loss);
        self.store(cell, Source::Register(X16));
    }

    fn clear(&mut self, first: Displacement, bytes: u8) {
        self.store_bytes(first, Self::ZERO, bytes.into());
    }

    fn compare(&mut self, left: Register, right: Register) {
        asm!(self; cmp X(left.0), X(right.0));
    }

    fn compare_field(&mut self, left: Register, offset: usize) {
        self.load_word(X16, Word::Field(offset));
        self.compare(left, X16);
    }

    fn compare_low(&mut self, width: Width, left: Register, right: i32) {
        let Register(difference) = if right == 0 { left } else { X16 };
        self.add_number(Register(difference), left, -i64::from(right));
        match width {
            Width::W8 => asm!(self; tst W(difference), 0xff),
            Width::W16 => asm!(self; tst W(difference), 0xffff),
            Width::W32 => asm!(self; cmp W(difference), wzr),
        }
    }

    fn test_cell(&mut self, cell: Displacement) {
        self.load(X16, cell);
        self.compare(X16, Self::ZERO);
    }
}
