//! If-conversion: a short conditional runs either way, and selects pick its results.
//!
//! ```text
//! if [0] { [1] = 0; [2] = [0] }    =>    [1] = [0] ? 0 : [1]; [2] = [0] ? [0] : [2]
//! ```
//!
//! Such tests are mostly of digits and carries, which the processor cannot predict. If `[2]` was
//! zero, its select is just `[0]`, so the usual copy through a scratch cell costs nothing.

use smallvec::SmallVec;
use tapesmith_passes::fold::{Inst, Label, Offset};

use super::Builder;
use crate::jit::ir::{Compute, Op, Operand};

/// A select takes about four instructions, and a mispredicted branch the time of some fifty.
const MAX_SELECTS: usize = 3;
/// Loads and multiplications that run for nothing when the test fails.
const MAX_SPECULATED_READS: usize = 6;

impl Builder {
    /// Returns the length of the conditional's body, which starts `ahead`, if it is converted.
    pub(super) fn convert_to_selects(
        &mut self,
        cell: Offset,
        end: Label,
        ahead: &[Inst],
    ) -> Option<usize> {
        let (body, written) = speculable(cell, end, ahead)?;
        let tested = self.read(cell);
        let old: SmallVec<[Operand; 4]> = written.iter().map(|&cell| self.read(cell)).collect();
        let mut cost = Operand::number(0);
        for inst in body {
            match inst {
                Inst::Assign(cell, value) => self.assign(*cell, value),
                Inst::Charge(charge) => {
                    let more = self.cost(&charge.cost);
                    cost = self.add(cost, more);
                }
                _ => unreachable!("nothing else is speculated"),
            }
        }
        if cost != Operand::number(0) {
            let zero = Operand::number(0);
            let cost = self.define(Compute::Select { tested, nonzero: cost, zero });
            self.push(Op::Charge(cost));
        }
        for (cell, old) in written.into_iter().zip(old) {
            let new = self.read(cell);
            let value = self.select(tested, new, old);
            self.write(cell, value);
        }
        Some(body.len())
    }

    fn select(&mut self, tested: Operand, nonzero: Operand, zero: Operand) -> Operand {
        if let Some(number) = tested.as_number() {
            return if number == 0 { zero } else { nonzero };
        }
        let given_zero = |value: Operand| match value.base == tested.base {
            true => self.wrapped(Operand::number(value.addend - tested.addend)),
            false => value,
        };
        if given_zero(nonzero) == given_zero(zero) {
            return nonzero;
        }
        self.define(Compute::Select { tested, nonzero, zero })
    }
}

/// The body of a conditional on `tested` and the cells that it writes, if it is cheap and has no
/// other effect.
pub fn speculable(
    tested: Offset,
    end: Label,
    ahead: &[Inst],
) -> Option<(&[Inst], SmallVec<[Offset; 4]>)> {
    let (mut written, mut reads) = (SmallVec::<[Offset; 4]>::new(), 0);
    for (length, inst) in ahead.iter().enumerate() {
        match inst {
            Inst::Assign(cell, value) if !written.contains(cell) => {
                written.push(*cell);
                reads += value.cells().count();
            }
            Inst::Charge(charge) if charge.check.is_none() && charge.cost.rounds().is_empty() => {}
            Inst::Label(label) if *label == end => return Some((&ahead[..length], written)),
            _ => break,
        }
        // The tested cell is usually cleared, which needs no select.
        let selects = written.iter().filter(|&&cell| cell != tested).count();
        if selects > MAX_SELECTS || reads > MAX_SPECULATED_READS {
            break;
        }
    }
    None
}
