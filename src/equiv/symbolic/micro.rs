//! Symbolic execution of a source program, lowered to micro assembly. Addresses and jump targets
//! are always known numbers: the path forks on each value that they may have.

use std::collections::BTreeMap;

use tapesmith_passes::brainfuck::dialect::{Dialect, Eof, Width};
use tapesmith_passes::micro::{
    Comparison, MicroProgram, Op, Operand, Operator, Place, Position, Relation,
};

use super::liveness::Liveness;
use super::machine::{Context, Ending, Stop, UNKNOWN};
use super::solver::{Condition, Term};

/// Every fork copies the memory and the stacks, so larger ones are not followed.
const MAX_WORDS: usize = 1 << 14;

const FINISHED: Stop = Stop::Ended(Ending::Finished);
const FAULT: Stop = Stop::Ended(Ending::Fault);

pub struct Program {
    pub code: MicroProgram,
    dialect: Dialect,
    liveness: Liveness,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Machine {
    next: usize,
    accumulator: Term,
    /// Whether `ReadDecimal` has met a digit, and has the number so far in the accumulator.
    in_number: bool,
    /// By address. The other words are zero.
    memory: BTreeMap<u64, Term>,
    stack: Vec<Term>,
    returns: Vec<usize>,
}

impl Program {
    /// `None` for a program of natural numbers, which no circuit of fixed width can hold.
    pub fn new(code: MicroProgram, dialect: Dialect) -> Option<Self> {
        (!code.natural).then(|| Self { liveness: Liveness::new(&code), code, dialect })
    }

    pub fn start(&self) -> Machine {
        let (memory, stack, returns) = Default::default();
        Machine { next: 0, accumulator: self.word(0), in_number: false, memory, stack, returns }
    }

    fn word(&self, value: u32) -> Term {
        Term::number(self.code.word, value)
    }

    /// The next byte for a read that jumps at the end of input. The byte that compiled code cannot
    /// tell from the end counts as the end.
    fn byte_before_end(&self, cx: &mut Context) -> Result<Option<Term>, Stop> {
        let Some(byte) = cx.peek()? else { return Ok(None) };
        let is_end = match self.dialect.eof {
            Eof::Zero => cx.is_zero(byte)?,
            _ => self.dialect.cell == Width::W8 && cx.equals(byte, 255)?,
        };
        Ok((!is_end).then_some(byte))
    }
}

impl Machine {
    pub fn values(&mut self) -> impl Iterator<Item = &mut Term> {
        [&mut self.accumulator].into_iter().chain(self.memory.values_mut()).chain(&mut self.stack)
    }

    /// Clears what a machine that waits at a read will overwrite before it uses it.
    pub fn normalise(&mut self, program: &Program) {
        if !self.in_number {
            self.accumulator = program.word(0);
        }
        self.memory.retain(|&at, _| program.liveness.is_live(&program.code, self.next, at));
    }

    pub fn step(&mut self, program: &Program, cx: &mut Context) -> Result<(), Stop> {
        if self.memory.len() + self.stack.len() + self.returns.len() > MAX_WORDS {
            return Err(UNKNOWN);
        }
        let mut next = self.next + 1;
        match program.code.instructions.get(self.next).ok_or(FINISHED)?.op {
            Op::Nop => {}
            Op::Load(operand) => self.accumulator = self.value(program, operand, cx)?,
            Op::Dump(place) => {
                self.memory.insert(self.address(program, place, cx)?, self.accumulator);
            }
            Op::Apply(operator, operand) => {
                use Operator::{Divide, Remainder, SignedDivide, SignedRemainder};
                let value = self.value(program, operand, cx)?;
                if matches!(operator, Divide | Remainder | SignedDivide | SignedRemainder)
                    && cx.is_zero(value)?
                {
                    return Err(FAULT);
                }
                self.accumulator = cx.solver.terms.apply(operator, self.accumulator, value);
            }
            Op::Jump(target) => next = target.index(),
            Op::JumpVia(table, operand) => {
                let table = &program.code.tables[table.0 as usize];
                let entry = self.value(program, operand, cx)?;
                let entry = cx.concretise(entry)?.checked_sub(table.first).ok_or(FINISHED)?;
                next = table.targets.get(entry as usize).ok_or(FINISHED)?.index();
            }
            Op::SkipIf(comparison, operand) => {
                let value = self.value(program, operand, cx)?;
                next += usize::from(compare(self.accumulator, comparison, value, cx)?);
            }
            Op::Read => self.read(program, cx)?,
            Op::ReadOr(at_end) => {
                let byte = program.byte_before_end(cx)?;
                cx.consume();
                next = if byte.is_some() { next } else { at_end.index() };
                let word = byte.map(|byte| cx.solver.terms.resize(byte, program.code.word));
                self.accumulator = word.unwrap_or(program.word(0));
            }
            Op::ReadDecimal(at_end) => next = self.read_decimal(program, at_end, cx)?,
            Op::Write => cx.write(self.accumulator),
            Op::WriteDecimal => write_decimal(self.accumulator, cx)?,
            Op::WriteText(text) => {
                let bytes = program.code.text(text).iter();
                cx.output.extend(bytes.map(|&byte| Term::number(Width::W8, byte.into())));
            }
            Op::Push => self.stack.push(self.accumulator),
            Op::Pop => self.accumulator = self.stack.pop().ok_or(FAULT)?,
            Op::Call(target) => self.returns.push(std::mem::replace(&mut next, target.index())),
            Op::Return => next = self.returns.pop().ok_or(FAULT)?,
            // Only the expansion to plain micro assembly has these.
            Op::PushReturn | Op::PopReturn => return Err(UNKNOWN),
        }
        self.next = next;
        Ok(())
    }

    fn read(&mut self, program: &Program, cx: &mut Context) -> Result<(), Stop> {
        let Dialect { cell, eof, .. } = program.dialect;
        let end = program.word(if eof == Eof::MinusOne { u32::MAX } else { 0 });
        // In an 8-bit cell, -1 and the byte 255 are the same.
        let all_ones_ends = eof == Eof::MinusOne && cell == Width::W8;
        self.accumulator = match cx.peek()? {
            Some(byte) if all_ones_ends && cx.equals(byte, 255)? => end,
            Some(byte) => cx.solver.terms.resize(byte, program.code.word),
            None => end,
        };
        cx.consume();
        Ok(())
    }

    /// Takes one byte of the input, and gives the next instruction: this one, until the number ends.
    fn read_decimal(
        &mut self,
        program: &Program,
        at_end: Position,
        cx: &mut Context,
    ) -> Result<usize, Stop> {
        let byte = program.byte_before_end(cx)?;
        let digit = match byte {
            Some(term) if cx.holds(Condition { term, values: (b'0'..=b'9').collect() })? => {
                Some(term.plus(u32::from(b'0').wrapping_neg()))
            }
            _ => None,
        };
        cx.consume();
        let was_in_number = std::mem::replace(&mut self.in_number, digit.is_some());
        if !was_in_number {
            self.accumulator = program.word(0);
        }
        let Some(digit) = digit else {
            return Ok(match byte {
                _ if was_in_number => self.next + 1,
                Some(_) => self.next,
                None => at_end.index(),
            });
        };
        let digit = cx.solver.terms.resize(digit, program.code.word);
        self.accumulator = cx.solver.terms.add_scaled(digit, 10, self.accumulator);
        Ok(self.next)
    }

    fn load(&self, program: &Program, address: u64) -> Term {
        self.memory.get(&address).copied().unwrap_or(program.word(0))
    }

    fn address(&self, program: &Program, place: Place, cx: &mut Context) -> Result<u64, Stop> {
        match place {
            Place::Direct(address) => Ok(address.0),
            Place::Indirect(pointer) => cx.concretise(self.load(program, pointer.0)).map(u64::from),
        }
    }

    fn value(&self, program: &Program, operand: Operand, cx: &mut Context) -> Result<Term, Stop> {
        Ok(match operand {
            Operand::Immediate(value) => program.word(value),
            Operand::Memory(place) => self.load(program, self.address(program, place, cx)?),
        })
    }
}

fn compare(left: Term, test: Comparison, right: Term, cx: &mut Context) -> Result<bool, Stop> {
    // Flipping the sign bits turns the signed order into the unsigned one.
    let bias = if test.signed { left.width.sign_bit() } else { 0 };
    let (left, right) = (left.plus(bias), right.plus(bias));
    Ok(match test.relation {
        Relation::Equal | Relation::NotEqual => {
            let difference = cx.solver.terms.subtract(left, right);
            cx.is_zero(difference)? == (test.relation == Relation::Equal)
        }
        Relation::Less => cx.is_less(left, right)?,
        Relation::Greater => cx.is_less(right, left)?,
        Relation::GreaterOrEqual => !cx.is_less(left, right)?,
        Relation::LessOrEqual => !cx.is_less(right, left)?,
    })
}

/// The path forks on the number of digits, but not on their values.
fn write_decimal(value: Term, cx: &mut Context) -> Result<(), Stop> {
    let number = |number| Term::number(value.width, number);
    let mut powers = vec![1];
    for power in (1..=value.width.mask().ilog10()).map(|exponent| 10_u32.pow(exponent)) {
        if cx.is_less(value, number(power))? {
            break;
        }
        powers.push(power);
    }
    for &power in powers.iter().rev() {
        let high = cx.solver.terms.apply(Operator::Divide, value, number(power));
        let digit = cx.solver.terms.apply(Operator::Remainder, high, number(10));
        cx.write(digit.plus(b'0'.into()));
    }
    Ok(())
}
