//! The instructions of x86-64. None needs an extension.

#![expect(clippy::useless_conversion, reason = "in the code that `dynasm!` writes")]

use dynasmrt::x64::X64Relocation;
use dynasmrt::{
    AssemblyOffset, DynamicLabel, DynasmApi, DynasmError, DynasmLabelApi, VecAssembler,
};
use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::fold::MAX_STEPS;

use super::ir::Binary;
use super::isa::{Condition, Displacement, Finished, Isa, Register, Source, Word};

macro_rules! asm {
    ($this:ident; $($code:tt)*) => {
        dynasmrt::dynasm!($this.code; .arch x64; $($code)*)
    };
}

/// Emits `$before [$base + $bytes] $after`, with the short form of the displacement where it fits.
macro_rules! memory {
    ($this:ident; [$($before:tt)*] [$($base:tt)*] $bytes:expr, [$($after:tt)*]) => {
        match i8::try_from($bytes) {
            Ok(short) => asm!($this; $($before)* [BYTE $($base)* + short] $($after)*),
            Err(_) => asm!($this; $($before)* [$($base)* + $bytes] $($after)*),
        }
    };
}

/// Emits `$mnemonic [cell], source` in the width of a cell.
macro_rules! on_cell {
    ($this:ident; $mnemonic:ident $cell:expr, $source:expr) => {{
        let Displacement(bytes) = $cell;
        match ($this.width, $source) {
            (Width::W8, Source::Register(it)) => memory!($this; [$mnemonic BYTE] [rbx] bytes, [, Rb(it.0)]),
            (Width::W16, Source::Register(it)) => memory!($this; [$mnemonic WORD] [rbx] bytes, [, Rw(it.0)]),
            (Width::W32, Source::Register(it)) => memory!($this; [$mnemonic DWORD] [rbx] bytes, [, Rd(it.0)]),
            (Width::W8, Source::Number(it)) => memory!($this; [$mnemonic BYTE] [rbx] bytes, [, it as i8]),
            (Width::W16, Source::Number(it)) => memory!($this; [$mnemonic WORD] [rbx] bytes, [, it as i16]),
            (Width::W32, Source::Number(it)) => memory!($this; [$mnemonic DWORD] [rbx] bytes, [, it]),
        }
    }};
}

const RAX: Register = Register(0);
const RDX: Register = Register(2);
/// From the start of a branch of two bytes, either way.
const MAX_SHORT_DISTANCE: usize = 126;
/// The space above the return address that a callee may use on Windows.
const SHADOW_BYTES: i32 = if cfg!(windows) { 32 } else { 0 };

pub struct Assembler {
    code: VecAssembler<X64Relocation>,
    width: Width,
    /// The end of the last addition to a cell, and that cell: the flags there already test it.
    tested: Option<(AssemblyOffset, Displacement)>,
    /// Where each branch starts and what it jumps to, and where each label is.
    branches: Vec<(usize, DynamicLabel)>,
    labels: Vec<usize>,
    /// In the second pass, whether each branch gets the short form. Those were near enough when
    /// all were long, and the code has only shrunk since.
    is_short: Option<Vec<bool>>,
}

impl Assembler {
    /// An odd number of words, which aligns the stack for calls.
    fn frame_bytes(slots: usize) -> i32 {
        SHADOW_BYTES + (slots | 1) as i32 * 8
    }

    fn copy(&mut self, to: Register, from: Register) {
        if to != from {
            asm!(self; mov Rq(to.0), Rq(from.0));
        }
    }

    /// Puts one of two interchangeable operands in `to`, and returns the other.
    fn commute(&mut self, to: Register, left: Register, right: Register) -> u8 {
        if to == right {
            return left.0;
        }
        self.copy(to, left);
        right.0
    }

    /// Lends the zero register, `r15`, as a third scratch. Keeps the flags.
    fn with_r15(&mut self, emit: impl FnOnce(&mut Self)) {
        emit(self);
        asm!(self; mov r15d, 0);
    }
}

impl Isa for Assembler {
    const POINTER: Register = Register(3);
    const CONTEXT: Register = Register(5);
    const FUEL: Register = Register(14);
    /// A comparison with it fuses with the jump after it, where one with a number may not.
    const ZERO: Register = Register(15);
    const SCRATCH: [Register; 2] = [RAX, RDX];
    const ARGUMENTS: [Register; 3] = if cfg!(windows) {
        [Register(1), RDX, Register(8)]
    } else {
        [Register(7), Register(6), RDX]
    };
    const RESULT: Register = RAX;

    fn allocatable(metered: bool) -> &'static [Register] {
        const ALL: [Register; 10] = Register::all([1, 6, 7, 8, 9, 10, 11, 12, 13, 14]);
        &ALL[..ALL.len() - usize::from(metered)]
    }

    fn new(width: Width) -> Self {
        let (branches, labels) = (Vec::new(), Vec::new());
        Self { code: VecAssembler::new(0), width, tested: None, branches, labels, is_short: None }
    }

    fn finish(self) -> Result<Finished<Self>, DynasmError> {
        if self.is_short.is_some() {
            return self.code.finalize().map(Finished::Code);
        }
        let is_near = |&(start, target): &(usize, DynamicLabel)| {
            start.abs_diff(self.labels[target.get_id()]) <= MAX_SHORT_DISTANCE
        };
        let is_short = Some(self.branches.iter().map(is_near).collect());
        Ok(Finished::Again(Self { is_short, ..Self::new(self.width) }))
    }

    fn enter(&mut self, slots: usize) {
        asm!(self
            ; push rbx; push rbp; push r12; push r13; push r14; push r15
            ; sub rsp, Self::frame_bytes(slots)
            ; mov rbp, rdi
            ; xor r15d, r15d
        );
    }

    fn leave(&mut self, slots: usize) {
        asm!(self
            ; add rsp, Self::frame_bytes(slots)
            ; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx
            ; ret
        );
    }

    fn call(&mut self, function: *const ()) {
        asm!(self; mov rax, QWORD function.expose_provenance() as i64; call rax);
    }

    fn new_label(&mut self) -> DynamicLabel {
        self.labels.push(0);
        self.code.new_dynamic_label()
    }

    fn bind(&mut self, label: DynamicLabel) {
        self.tested = None;
        self.labels[label.get_id()] = self.code.offset().0;
        asm!(self; =>label);
    }

    fn jump(&mut self, target: DynamicLabel) {
        asm!(self; jmp =>target);
    }

    fn branch(&mut self, condition: Condition, target: DynamicLabel) {
        let is_short = self.is_short.as_ref().is_some_and(|all| all[self.branches.len()]);
        self.branches.push((self.code.offset().0, target));
        macro_rules! jump {
            ($mnemonic:ident) => {
                if is_short { asm!(self; $mnemonic BYTE =>target) } else { asm!(self; $mnemonic =>target) }
            };
        }
        match condition {
            Condition::Equal => jump!(je),
            Condition::NotEqual => jump!(jne),
            Condition::Less => jump!(jl),
            Condition::AtMost => jump!(jle),
            Condition::Greater => jump!(jg),
        }
    }

    fn switch(&mut self, index: Register, targets: &[DynamicLabel]) {
        let table = self.new_label();
        asm!(self; lea rdx, [=>table]; lea rdx, [rdx + 8 * Rq(index.0)]; jmp rdx; =>table);
        for &target in targets {
            asm!(self; jmp =>target; int3; int3; int3);
        }
    }

    fn number(&mut self, to: Register, number: i64) {
        match u32::try_from(number) {
            Ok(0) => self.copy(to, Self::ZERO),
            Ok(short) => asm!(self; mov Rd(to.0), short as i32),
            Err(_) => asm!(self; mov Rq(to.0), QWORD number),
        }
    }

    fn add_number(&mut self, to: Register, from: Register, number: i64) {
        match i32::try_from(number) {
            Ok(0) => self.copy(to, from),
            Ok(bytes) if from == Self::POINTER => memory!(self; [lea Rq(to.0),] [rbx] bytes, []),
            Ok(bytes) => memory!(self; [lea Rq(to.0),] [Rq(from.0)] bytes, []),
            Err(_) => self.with_r15(|this| {
                asm!(this; mov r15, QWORD number; lea Rq(to.0), [r15 + Rq(from.0)]);
            }),
        }
    }

    fn multiply_number(&mut self, Register(to): Register, Register(from): Register, number: i32) {
        match number {
            2 => asm!(self; lea Rq(to), [Rq(from) + Rq(from)]),
            3 => asm!(self; lea Rq(to), [Rq(from) + 2 * Rq(from)]),
            4 => asm!(self; lea Rq(to), [r15 + 4 * Rq(from)]),
            5 => asm!(self; lea Rq(to), [Rq(from) + 4 * Rq(from)]),
            8 => asm!(self; lea Rq(to), [r15 + 8 * Rq(from)]),
            9 => asm!(self; lea Rq(to), [Rq(from) + 8 * Rq(from)]),
            _ => asm!(self; imul Rq(to), Rq(from), number),
        }
    }

    fn binary(&mut self, binary: Binary, to: Register, left: Register, right: Register) {
        match binary {
            Binary::Add => {
                let other = self.commute(to, left, right);
                asm!(self; add Rq(to.0), Rq(other));
            }
            Binary::Subtract if to == right && to != left => {
                asm!(self; neg Rq(to.0); add Rq(to.0), Rq(left.0));
            }
            Binary::Subtract => {
                self.copy(to, left);
                asm!(self; sub Rq(to.0), Rq(right.0));
            }
            Binary::Multiply => {
                let other = self.commute(to, left, right);
                asm!(self; imul Rq(to.0), Rq(other));
            }
            Binary::SaturatingMultiply => {
                self.binary(Binary::Multiply, to, left, right);
                asm!(self; mov rdx, QWORD MAX_STEPS as i64; cmovo Rq(to.0), rdx);
                self.binary(Binary::Minimum, to, to, RDX);
            }
            Binary::Minimum => {
                let other = self.commute(to, left, right);
                asm!(self; cmp Rq(to.0), Rq(other); cmovg Rq(to.0), Rq(other));
            }
            Binary::Divide => self.with_r15(|this| {
                asm!(this; mov eax, Rd(left.0); mov r15d, Rd(right.0); xor edx, edx; div r15d);
                this.copy(to, RAX);
            }),
        }
    }

    fn shift_right(&mut self, to: Register, from: Register, bits: u32) {
        self.copy(to, from);
        asm!(self; shr Rq(to.0), bits as i8);
    }

    fn widen(&mut self, Register(to): Register, Register(from): Register) {
        match self.width {
            Width::W8 => asm!(self; movzx Rd(to), Rb(from)),
            Width::W16 => asm!(self; movzx Rd(to), Rw(from)),
            Width::W32 => asm!(self; mov Rd(to), Rd(from)),
        }
    }

    fn select(&mut self, to: Register, equal: Register, different: Register) {
        if to == different {
            return asm!(self; cmove Rq(to.0), Rq(equal.0));
        }
        self.copy(to, equal);
        asm!(self; cmovne Rq(to.0), Rq(different.0));
    }

    fn charge(&mut self, cost: Source) {
        match cost {
            Source::Register(cost) => asm!(self; sub r14, Rq(cost.0)),
            Source::Number(cost) => match i8::try_from(cost) {
                Ok(short) => asm!(self; sub r14, BYTE short),
                Err(_) => asm!(self; sub r14, cost),
            },
        }
    }

    fn load_word(&mut self, Register(to): Register, word: Word) {
        match word {
            Word::Field(offset) => asm!(self; mov Rq(to), [BYTE rbp + offset as i8]),
            Word::Slot(slot) => asm!(self; mov Rq(to), [rsp + SHADOW_BYTES + 8 * slot as i32]),
        }
    }

    fn store_word(&mut self, word: Word, Register(from): Register) {
        match word {
            Word::Field(offset) => asm!(self; mov [BYTE rbp + offset as i8], Rq(from)),
            Word::Slot(slot) => asm!(self; mov [rsp + SHADOW_BYTES + 8 * slot as i32], Rq(from)),
        }
    }

    fn add_to_word(&mut self, address: Register, gain: Register) {
        asm!(self; add [Rq(address.0)], Rq(gain.0));
    }

    fn lookup(&mut self, to: Register, table: Register, index: Register) {
        asm!(self; mov Rd(to.0), [Rq(table.0) + 4 * Rq(index.0)]);
    }

    fn load(&mut self, Register(to): Register, Displacement(bytes): Displacement) {
        match self.width {
            Width::W8 => memory!(self; [movzx Rd(to), BYTE] [rbx] bytes, []),
            Width::W16 => memory!(self; [movzx Rd(to), WORD] [rbx] bytes, []),
            Width::W32 => memory!(self; [mov Rd(to), DWORD] [rbx] bytes, []),
        }
    }

    fn store(&mut self, cell: Displacement, from: Source) {
        on_cell!(self; mov cell, from);
    }

    fn add_to_cell(&mut self, cell: Displacement, gain: Source) {
        on_cell!(self; add cell, gain);
        self.tested = Some((self.code.offset(), cell));
    }

    fn subtract_from_cell(&mut self, cell: Displacement, loss: Register) {
        on_cell!(self; sub cell, Source::Register(loss));
    }

    fn clear(&mut self, Displacement(first): Displacement, bytes: u8) {
        match bytes {
            2 => memory!(self; [mov WORD] [rbx] first, [, r15w]),
            4 => memory!(self; [mov DWORD] [rbx] first, [, r15d]),
            _ => memory!(self; [mov QWORD] [rbx] first, [, r15]),
        }
    }

    fn compare(&mut self, left: Register, right: Register) {
        asm!(self; cmp Rq(left.0), Rq(right.0));
    }

    fn compare_field(&mut self, left: Register, offset: usize) {
        asm!(self; cmp Rq(left.0), [BYTE rbp + offset as i8]);
    }

    fn compare_low(&mut self, width: Width, Register(left): Register, right: i32) {
        match (width, right) {
            (Width::W8, 0) => asm!(self; test Rb(left), Rb(left)),
            (Width::W16, 0) => asm!(self; test Rw(left), Rw(left)),
            (Width::W32, 0) => asm!(self; test Rd(left), Rd(left)),
            (Width::W8, _) => asm!(self; cmp Rb(left), right as i8),
            (Width::W16, _) => asm!(self; cmp Rw(left), right as i16),
            (Width::W32, _) => asm!(self; cmp Rd(left), right),
        }
    }

    fn test_cell(&mut self, cell: Displacement) {
        if self.tested != Some((self.code.offset(), cell)) {
            on_cell!(self; cmp cell, Source::Register(Self::ZERO));
        }
    }
}
