//! Arithmetic on natural numbers of any size, written in fixed-word micro assembly.
//!
//! Memory is a table of decimal digits with a column for each number and a row for each power of
//! ten: digit `i` of column `c` is at address `i * stride + c`. All numbers have as many rows as the
//! longest, and memory starts at 0, so a number grows without moving. Each operation is one shared
//! routine that takes its columns in variables, and makes a pass or a nest of passes over the rows.

use super::Operator::{Add, Divide, Multiply, Remainder, Subtract};
use super::Relation::{Equal, GreaterOrEqual, Less, NotEqual};
use super::{Address, Assembler, Op, Operand, Place};

const RADIX: u32 = 10;
/// On the stack, this lies under the digits of each number.
const STACK_MARKER: u32 = RADIX;
/// Above every instruction's number, and with room for one more digit in a 32-bit word.
const BEYOND_ALL_JUMPS: u32 = 100_000_000;

pub const ACCUMULATOR: u32 = 0;
const DIFFERENCE: u32 = 1;
/// A product or a quotient.
pub const RESULT: u32 = 2;
pub const REMAINDER: u32 = 3;
pub const FIRST_FREE_COLUMN: u32 = 4;

/// What [`Table::compare`] gives. They compare with [`EQUAL`] as the numbers do with each other.
const LESS: u32 = 0;
pub const EQUAL: u32 = 1;
const GREATER: u32 = 2;

pub struct Table<'a> {
    pub asm: &'a mut Assembler,
    /// The distance between rows: a constant, unless columns are added as the program runs.
    pub stride: Operand,
}

impl Table<'_> {
    /// The variable that holds the address of the first row not in use.
    pub fn top(&mut self) -> Address {
        self.asm.variable("top row")
    }

    /// The digit of a column in the row whose address `row` holds. It takes the accumulator.
    pub fn digit(&mut self, row: Address, column: impl Into<Operand>) -> Place {
        let pointer = self.asm.variable("digit pointer");
        self.asm.load(row);
        self.asm.apply(Add, column);
        self.asm.dump(pointer);
        Place::Indirect(pointer)
    }

    fn load_digit(&mut self, row: Address, column: impl Into<Operand>) {
        let digit = self.digit(row, column);
        self.asm.load(digit);
    }

    /// Calls a routine. `body` gets the variables that hold the arguments.
    pub fn routine<const N: usize>(
        &mut self,
        name: &str,
        arguments: [Operand; N],
        body: impl FnOnce(&mut Table, [Address; N]),
    ) {
        let parameters: [_; N] =
            std::array::from_fn(|index| self.asm.variable(&format!("{name} {index}")));
        for (argument, parameter) in arguments.into_iter().zip(parameters) {
            self.asm.copy(argument, parameter);
        }
        let stride = self.stride;
        self.asm.routine(name, |asm| body(&mut Table { asm, stride }, parameters));
    }

    /// Runs `body` for each row, from the units up.
    fn rows_upward(&mut self, body: impl FnOnce(&mut Table, Address)) {
        let (row, top, stride) = (self.asm.variable("row"), self.top(), self.stride);
        self.asm.copy(0, row);
        let again = self.asm.here();
        body(self, row);
        self.asm.update(row, Add, stride);
        self.asm.jump_if(NotEqual, top, again);
    }

    /// Runs `body` for each row, down to the units. It may make upward passes of its own.
    pub fn rows_downward(&mut self, body: impl FnOnce(&mut Table, Address)) {
        let (row, top, stride) = (self.asm.variable("outer row"), self.top(), self.stride);
        self.asm.copy(top, row);
        let again = self.asm.here();
        self.asm.update(row, Subtract, stride);
        body(self, row);
        self.asm.load(row);
        self.asm.jump_if(NotEqual, 0, again);
    }

    /// `to = scale * to + times * from + addend`, where `scale` is at most 10, `times` at most 9
    /// and `addend` at most 255. It adds rows as the result needs them.
    fn combine(&mut self, to: Operand, scale: u32, from: Operand, times: Operand, addend: Operand) {
        let arguments = [to, scale.into(), from, times, addend];
        self.routine("combine", arguments, |table, [to, scale, from, times, carry]| {
            let (sum, top, stride) = (table.asm.variable("digit sum"), table.top(), table.stride);
            table.rows_upward(|table, row| {
                table.load_digit(row, from);
                table.asm.apply(Multiply, times);
                table.asm.apply(Add, carry);
                table.asm.dump(sum);
                let digit = table.digit(row, to);
                table.asm.load(digit);
                table.asm.apply(Multiply, scale);
                table.asm.apply(Add, sum);
                table.asm.dump(sum);
                table.asm.apply(Remainder, RADIX);
                table.asm.dump(digit);
                table.asm.load(sum);
                table.asm.apply(Divide, RADIX);
                table.asm.dump(carry);
                table.asm.when(NotEqual, 0, |asm| {
                    asm.load(row);
                    asm.apply(Add, stride);
                    asm.when(Equal, top, |asm| asm.update(top, Add, stride));
                });
            });
        });
    }

    pub fn copy(&mut self, from: impl Into<Operand>, to: impl Into<Operand>) {
        self.combine(to.into(), 0, from.into(), 1.into(), 0.into());
    }

    pub fn set(&mut self, to: u32, byte: impl Into<Operand>) {
        self.combine(to.into(), 0, to.into(), 0.into(), byte.into());
    }

    /// `to = 10 * to + digit`
    fn append(&mut self, to: u32, digit: Address) {
        self.combine(to.into(), RADIX, to.into(), 0.into(), digit.into());
    }

    pub fn add(&mut self, right: Operand) {
        self.combine(ACCUMULATOR.into(), 1, right, 1.into(), 0.into());
    }

    /// `to = left - right`. It leaves how the two compare in the machine's accumulator.
    pub fn subtract(&mut self, to: u32, left: Operand, right: Operand) {
        self.routine("subtract", [to.into(), left, right], |table, [to, left, right]| {
            let [borrow, order, taken, rest] =
                ["borrow", "order", "taken", "rest"].map(|name| table.asm.variable(name));
            table.asm.copy(0, borrow);
            table.asm.copy(EQUAL, order);
            table.rows_upward(|table, row| {
                table.load_digit(row, right);
                table.asm.apply(Add, borrow);
                table.asm.dump(taken);
                table.load_digit(row, left);
                table.asm.apply(Add, RADIX);
                table.asm.apply(Subtract, taken);
                table.asm.dump(rest);
                table.asm.truth(Less, RADIX);
                table.asm.dump(borrow);
                table.asm.update(rest, Remainder, RADIX);
                table.asm.when(NotEqual, 0, |asm| asm.copy(GREATER, order));
                let digit = table.digit(row, to);
                table.asm.copy(rest, digit);
            });
            table.asm.load(borrow);
            table.asm.when(NotEqual, 0, |asm| asm.copy(LESS, order));
            table.asm.load(order);
        });
    }

    pub fn compare(&mut self, left: Operand, right: Operand) {
        self.subtract(DIFFERENCE, left, right);
    }

    /// Long multiplication of the accumulator, into [`RESULT`].
    pub fn multiply(&mut self, right: Operand) {
        self.routine("multiply", [right], |table, [right]| {
            let times = table.asm.variable("outer digit");
            table.set(RESULT, 0);
            table.rows_downward(|table, row| {
                table.load_digit(row, right);
                table.asm.dump(times);
                table.combine(RESULT.into(), RADIX, ACCUMULATOR.into(), times.into(), 0.into());
            });
        });
    }

    /// Long division of the accumulator, into [`RESULT`] and [`REMAINDER`].
    pub fn divide(&mut self, right: Operand) {
        self.routine("divide", [right], |table, [right]| {
            let digit = table.asm.variable("outer digit");
            table.set(RESULT, 0);
            table.set(REMAINDER, 0);
            table.rows_downward(|table, row| {
                table.load_digit(row, ACCUMULATOR);
                table.asm.dump(digit);
                table.append(REMAINDER, digit);
                table.asm.copy(0, digit);
                let (again, done) = (table.asm.here(), table.asm.mark());
                table.compare(REMAINDER.into(), right.into());
                table.asm.jump_if(Less, EQUAL, done);
                table.copy(DIFFERENCE, REMAINDER);
                table.asm.update(digit, Add, 1);
                // The bound tells range analysis that this is a digit.
                table.asm.jump_if(Less, RADIX - 1, again);
                table.asm.place(done);
                table.append(RESULT, digit);
            });
        });
    }

    /// Writes the accumulator's low 8 bits.
    pub fn write_byte(&mut self) {
        self.routine("write byte", [], |table, []| {
            let byte = table.asm.variable("low byte");
            table.asm.copy(0, byte);
            table.rows_downward(|table, row| table.append_to_word(byte, row, ACCUMULATOR.into()));
            table.asm.load(byte);
            table.asm.op(Op::Write);
        });
    }

    /// A number as a word, for a computed jump. A large one becomes some other that is no target.
    pub fn jump_target(&mut self, column: Operand) -> Address {
        let word = self.asm.variable("jump target");
        self.routine("to word", [column], |table, [column]| {
            table.asm.copy(0, word);
            table.rows_downward(|table, row| {
                let too_large = table.asm.mark();
                table.asm.load(word);
                table.asm.jump_if(GreaterOrEqual, BEYOND_ALL_JUMPS, too_large);
                table.append_to_word(word, row, column.into());
                table.asm.place(too_large);
            });
        });
        word
    }

    fn append_to_word(&mut self, word: Address, row: Address, column: Operand) {
        self.asm.update(word, Multiply, RADIX);
        self.load_digit(row, column);
        self.asm.apply(Add, word);
        self.asm.dump(word);
    }

    pub fn write_decimal(&mut self) {
        self.routine("write decimal", [], |table, []| {
            let [started, digit] = ["started", "outer digit"].map(|name| table.asm.variable(name));
            table.asm.copy(0, started);
            table.rows_downward(|table, row| {
                table.load_digit(row, ACCUMULATOR);
                table.asm.dump(digit);
                table.asm.when(NotEqual, 0, |asm| asm.copy(1, started));
                table.asm.load(row);
                table.asm.when(Equal, 0, |asm| asm.copy(1, started));
                table.asm.load(started);
                table.asm.when(NotEqual, 0, |asm| {
                    asm.load(digit);
                    asm.apply(Add, u32::from(b'0'));
                    asm.op(Op::Write);
                });
            });
        });
    }

    pub fn push(&mut self) {
        self.routine("push", [], |table, []| {
            table.asm.load(STACK_MARKER);
            table.asm.op(Op::Push);
            table.rows_upward(|table, row| {
                table.load_digit(row, ACCUMULATOR);
                table.asm.op(Op::Push);
            });
        });
    }

    pub fn pop(&mut self) {
        self.routine("pop", [], |table, []| {
            let digit = table.asm.variable("outer digit");
            table.set(ACCUMULATOR, 0);
            let (again, done) = (table.asm.here(), table.asm.mark());
            table.asm.op(Op::Pop);
            table.asm.jump_if(Equal, STACK_MARKER, done);
            table.asm.dump(digit);
            table.append(ACCUMULATOR, digit);
            table.asm.jump(again);
            table.asm.place(done);
        });
    }
}
