//! What a processor must provide: a small assembler with three addresses and condition flags.

use dynasmrt::{DynamicLabel, DynasmError};
use tapesmith_passes::brainfuck::dialect::Width;

use super::ir::Binary;

/// A register's number in the instruction encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub u8);

impl Register {
    pub const fn all<const N: usize>(numbers: [u8; N]) -> [Self; N] {
        let (mut registers, mut index) = ([Self(0); N], 0);
        while index < N {
            registers[index] = Self(numbers[index]);
            index += 1;
        }
        registers
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Source {
    Register(Register),
    Number(i32),
}

/// A distance in bytes from the pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Displacement(pub i32);

/// A 64-bit word in memory.
#[derive(Clone, Copy, Debug)]
pub enum Word {
    /// At this offset in the context.
    Field(usize),
    Slot(usize),
}

/// Of the last comparison. Orders are signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
}

pub enum Finished<I> {
    Code(Vec<u8>),
    /// The lengths of the branches are now known. The same calls must be made again on this.
    Again(I),
}

/// A result may be in the same register as an operand. `number`, `add_number` and `load_word` keep
/// the flags, so that they can stand between a comparison and its use.
pub trait Isa: Sized {
    /// Calls preserve these four.
    const POINTER: Register;
    const CONTEXT: Register;
    const FUEL: Register;
    /// Always holds zero.
    const ZERO: Register;
    /// Free between any two operations.
    const SCRATCH: [Register; 2];
    /// Of the platform's C convention.
    const ARGUMENTS: [Register; 3];
    const RESULT: Register;

    /// The registers for values. Unmetered code may have the fuel's too.
    fn allocatable(metered: bool) -> &'static [Register];

    fn new(width: Width) -> Self;
    fn finish(self) -> Result<Finished<Self>, DynasmError>;

    /// Saves registers, makes a frame of `slots` words, and fills `CONTEXT` and `ZERO`.
    fn enter(&mut self, slots: usize);
    /// Undoes that, and returns `RESULT`.
    fn leave(&mut self, slots: usize);
    fn call(&mut self, function: *const ());

    fn new_label(&mut self) -> DynamicLabel;
    fn bind(&mut self, label: DynamicLabel);
    fn jump(&mut self, target: DynamicLabel);
    fn branch(&mut self, condition: Condition, target: DynamicLabel);
    fn switch(&mut self, index: Register, targets: &[DynamicLabel]);

    fn number(&mut self, to: Register, number: i64);
    fn add_number(&mut self, to: Register, from: Register, number: i64);
    fn multiply_number(&mut self, to: Register, from: Register, number: i32);
    fn binary(&mut self, binary: Binary, to: Register, left: Register, right: Register);
    fn shift_right(&mut self, to: Register, from: Register, bits: u32);
    fn widen(&mut self, to: Register, from: Register);
    /// `to` becomes `equal` or `different`, by the flags.
    fn select(&mut self, to: Register, equal: Register, different: Register);
    /// Subtracts from the fuel, and compares what it was with `cost`.
    fn charge(&mut self, cost: Source);

    fn load_word(&mut self, to: Register, word: Word);
    fn store_word(&mut self, word: Word, from: Register);
    /// Adds to the 64 bits at an address.
    fn add_to_word(&mut self, address: Register, gain: Register);
    /// Loads the 32-bit entry at `index` of the table at the address in `table`.
    fn lookup(&mut self, to: Register, table: Register, index: Register);
    fn load(&mut self, to: Register, cell: Displacement);
    fn store(&mut self, cell: Displacement, from: Source);
    fn add_to_cell(&mut self, cell: Displacement, gain: Source);
    fn subtract_from_cell(&mut self, cell: Displacement, loss: Register);
    fn clear(&mut self, first: Displacement, bytes: u8);

    fn compare(&mut self, left: Register, right: Register);
    /// With the word at this offset in the context.
    fn compare_field(&mut self, left: Register, offset: usize);
    /// For equality of the low bits only.
    fn compare_low(&mut self, width: Width, left: Register, right: i32);
    /// For equality with zero.
    fn test_cell(&mut self, cell: Displacement);
}
