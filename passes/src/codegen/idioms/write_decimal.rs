//! Idioms that print a number of one or two digits in decimal. Both lay its decimal digits out
//! along the tape, lowest first, and print them on the way back.

use super::Tape;
use crate::brainfuck::dialect::Width;
use crate::codegen::sketch::{Cell, Offset, Step};

/// Each division leaves its quotient this far on, beyond the two zeros that its test needs.
const STRIDE: Offset = 3;
/// The largest number of two bytes has five decimal digits.
const ODOMETER_PLACES: Offset = 5;

/// A cell that holds `sign` times a number from `least` to `most`, with free cells around it.
#[derive(Clone, Copy)]
pub struct DecimalRow {
    pub number: Cell,
    pub sign: i32,
    pub least: u32,
    pub most: u32,
}

impl DecimalRow {
    /// The other cells that printing uses: a zero that stops the way back, then the row itself.
    pub fn scratch(self) -> impl Iterator<Item = Cell> {
        let places = self.most.max(1).ilog10() as Offset + 1;
        let offsets = [-1 - STRIDE, -1].into_iter().chain(1..=places * STRIDE + 1);
        offsets.map(move |offset| self.number.at(offset))
    }
}

impl Tape {
    /// `n -> 0`, printing `n + bias`. It divides by ten for as long as a quotient is left.
    ///
    /// A division counts n + 1 into a residue that starts at 0, and so gives one more than the
    /// quotient with no constant to set up. Where n + 1 may not fit, the residue starts at -9.
    pub fn write_by_division(&mut self, row: DecimalRow, bias: u32) {
        let DecimalRow { number, sign, least, most } = row;
        let (residue, quotient) = (number.at(-1), number.at(STRIDE));
        let may_overflow = most == self.digits.cell.mask();
        let starts_raised = !may_overflow && least == 0;
        self.add_constants(&[(number, bias.wrapping_add_signed(sign * i32::from(starts_raised)))]);
        row.scratch().for_each(|cell| _ = self.claim(cell));
        let last_digit = if may_overflow {
            self.add(residue, -1);
            self.while_nonzero(residue, |tape| {
                tape.add(residue, -8);
                tape.split_off_digit(number, sign);
                tape.while_nonzero(quotient, |tape| {
                    tape.add(quotient.at(-1), -1);
                    tape.step(Step::Rebase { at: quotient.at(1), is: quotient });
                });
                tape.step(Step::Rebase { at: quotient.at(-2), is: residue });
            });
            residue.at(-2)
        } else if starts_raised {
            self.while_nonzero(number, |tape| {
                tape.split_off_digit(number, sign);
                tape.add(quotient, -sign);
                tape.while_nonzero(quotient, |tape| {
                    tape.add(quotient, sign);
                    tape.step(Step::Rebase { at: quotient.at(1), is: quotient });
                });
                tape.step(Step::Rebase { at: quotient.at(-1), is: number });
            });
            residue.at(1 - STRIDE)
        } else {
            self.while_nonzero(number, |tape| {
                tape.add(number, sign);
                tape.split_off_digit(number, sign);
                tape.add(quotient, -sign);
                tape.step(Step::Rebase { at: quotient, is: number });
            });
            residue.at(-STRIDE)
        };
        self.while_nonzero(last_digit, |tape| {
            tape.step(Step::Write(last_digit));
            tape.step(Step::Clear(last_digit));
            tape.step(Step::Rebase { at: last_digit.at(-STRIDE), is: last_digit });
        });
        self.step(Step::Rebase { at: last_digit, is: residue.at(-STRIDE) });
        row.scratch().for_each(|cell| self.release(cell));
    }

    /// Counts n into a residue that goes from -9 to 0, and makes that a character. The quotient
    /// counts the restarts, with the sign of n. It uses no cell outside the row, which moves.
    ///
    /// `-9 n 0 0 0 -> '0'+n%10 0 0 0 n/10`
    fn split_off_digit(&mut self, number: Cell, sign: i32) {
        let (residue, far, quotient) = (number.at(-1), number.at(2), number.at(STRIDE));
        self.while_nonzero(number, |tape| {
            // A scan that raises the residue raises a negated number too. It passes over another.
            let raised = i32::from(sign < 0);
            tape.while_nonzero(residue, |tape| {
                tape.add(residue, 1);
                tape.step(Step::Rebase { at: number.at(1 - raised), is: residue });
            });
            tape.step(Step::Open(number));
            tape.add(number, raised);
            tape.add(residue, -9);
            tape.add(quotient, sign);
            tape.step(Step::Close(far));
            tape.add(number, raised - 1);
        });
        // '9' is 57: on bytes the inverse of 9, and elsewhere 7 * 8 + 1.
        let (start, step, factor, rest) =
            if self.digits.cell == Width::W8 { (1, -9, 1, 0) } else { (7, -1, 8, 1) };
        self.add(number, start);
        self.while_nonzero(number, |tape| {
            tape.add(residue, factor);
            tape.add(number, step);
        });
        self.add(residue, rest);
    }

    /// `n -> 0`, printing n, on 8-bit cells. It counts n into a row of decimal digits, each with a
    /// marker before it, so unlike all other idioms it takes steps in proportion to the value.
    pub fn write_by_odometer(&mut self, number: &[Cell]) {
        let more = self.claim_new();
        let (marker, digit) = (more.at(2), more.at(3));
        let scratch = [-3, -2].into_iter().chain(2..=2 * ODOMETER_PLACES + 2).map(|it| more.at(it));
        scratch.clone().for_each(|cell| _ = self.claim(cell));
        // It counts once too often, from -1, which marks the first digit even for 0.
        self.add(digit, -1);
        self.add(more, 1);
        self.while_nonzero(more, |tape| {
            tape.while_nonzero(more, |tape| {
                tape.step(Step::Clear(marker));
                tape.add(marker, 1);
                tape.add(digit, -9);
                // A 9 has become 0 and carries. Any other digit is restored, and ends the loop.
                tape.while_nonzero(digit, |tape| {
                    tape.add(digit, 10);
                    tape.scan(marker, -2);
                    tape.step(Step::Rebase { at: marker, is: digit });
                });
                tape.step(Step::Rebase { at: marker, is: more });
            });
            tape.step(Step::Rebase { at: more, is: more.at(-3) });
            tape.count(number, -1, Some((more, -1)));
        });
        number.iter().for_each(|&cell| self.add(cell, 1));
        self.scan(marker, 2);
        self.step(Step::Rebase { at: more, is: marker });
        self.while_nonzero(marker, |tape| {
            // From -1, steps of -5 reach zero in 51 passes.
            tape.add(marker, -2);
            tape.while_nonzero(marker, |tape| {
                tape.add(digit, 1);
                tape.add(marker, -5);
            });
            tape.add(digit, i32::from(b'0') - 51);
            tape.step(Step::Write(digit));
            tape.step(Step::Clear(digit));
            tape.step(Step::Rebase { at: more, is: marker });
        });
        self.step(Step::Rebase { at: marker, is: more });
        scratch.chain([more]).for_each(|cell| self.release(cell));
    }
}
