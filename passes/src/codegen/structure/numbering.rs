//! Numbers the states of a dispatch loop, and builds the switches that find a state by its number.
//!
//! A number is kept in base 16, a variable for each digit, so dispatch takes steps in proportion
//! to the logarithm of the number of states. The top digit is one too high, and 0 stops the loop.
//! A last digit, the phase, tells apart the states that belong to one entry of a jump table, so
//! that going on to the next state mostly changes one digit by one.

use smallvec::SmallVec;

use crate::flow::digits::Digits;
use crate::flow::{Block, BlockId, Exit, Flow, Op, Range, Statement, Test, Value, Var};
use crate::span::Span;

const RADIX_BITS: u32 = 4;
const RADIX: u32 = 1 << RADIX_BITS;
/// A phase is one more digit of the same size.
pub const MOST_PHASES: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Number {
    pub entry: u32,
    pub phase: u32,
}

pub struct Counter {
    /// From the top digit down to the phase.
    variables: Vec<Var>,
    digits: Digits,
}

impl Counter {
    pub fn new(flow: &mut Flow, last_entry: u32, digits: Digits) -> Self {
        let places = (last_entry.max(1).ilog2() / RADIX_BITS + 1) as usize;
        let variables =
            (0..=places).map(|_| flow.add_variable(digits.bits, Some("state".into()))).collect();
        Self { variables, digits }
    }

    fn digits_of(&self, number: Number) -> SmallVec<[u32; 6]> {
        let places = (0..self.variables.len() as u32 - 1).rev();
        let mut digits: SmallVec<_> =
            places.map(|place| (number.entry >> (place * RADIX_BITS)) % RADIX).collect();
        digits[0] += 1;
        digits.push(number.phase);
        digits
    }

    /// The statements that change the counter; `from` is what it holds, if that is known.
    pub fn go(
        &self,
        from: Option<Number>,
        to: Number,
        flow: &Flow,
        origin: Span,
    ) -> Vec<Statement> {
        let from = from.map(|from| self.digits_of(from));
        let change = |(place, (&var, new)): (usize, (&Var, u32))| match from
            .as_ref()
            .map(|from| from[place])
        {
            Some(old) if old == new => None,
            Some(old) if self.digits.wrap() && old.abs_diff(new) <= new + "[-]".len() as u32 => {
                let step = Value::Const(flow.word.wrap(new.wrapping_sub(old)));
                Some(Statement::new(Op::Add, &[var.into(), step], &[var], origin))
            }
            _ => Some(Statement::copy(var, Value::Const(new), origin)),
        };
        self.variables.iter().zip(self.digits_of(to)).enumerate().filter_map(change).collect()
    }

    pub fn stop(&self, origin: Span) -> impl Iterator<Item = Statement> {
        self.variables.iter().map(move |&var| Statement::copy(var, Value::Const(0), origin))
    }

    /// The statements that set the counter to the first phase of the entry that `value` holds.
    pub fn go_computed(&self, value: Value, origin: Span) -> Vec<Statement> {
        let (phase, entry) = self.variables.split_last().expect("a counter has a phase");
        let mut statements = vec![Statement::copy(*phase, Value::Const(0), origin)];
        let mut add = |op, inputs: &[Value], outputs: &[Var]| {
            statements.push(Statement::new(op, inputs, outputs, origin))
        };
        let lowest_first: Vec<_> = entry.iter().copied().rev().collect();
        for (shift, places) in (0..)
            .step_by(self.digits.bits as usize)
            .zip(lowest_first.chunks((self.digits.bits / RADIX_BITS) as usize))
        {
            add(Op::ShiftRight, &[value, Value::Const(shift)], &places[..1]);
            for pair in places.windows(2) {
                add(Op::DivMod, &[pair[0].into(), Value::Const(RADIX)], &[pair[1], pair[0]]);
            }
        }
        add(Op::Add, &[entry[0].into(), Value::Const(1)], &entry[..1]);
        statements
    }

    /// The head of the loop: it halts, or goes to the state that the counter names.
    pub fn dispatch(&self, flow: &mut Flow, states: &[(Number, BlockId)]) -> Exit {
        let mut states: Vec<_> =
            states.iter().map(|&(number, state)| (self.digits_of(number), state)).collect();
        states.sort_unstable();
        let stopped = Test::within(self.variables[0].into(), Range::exactly(0, self.digits.bits));
        Exit::Branch { test: stopped, yes: BlockId::HALT, no: self.switch(flow, &states, 0) }
    }

    fn switch(
        &self,
        flow: &mut Flow,
        states: &[(SmallVec<[u32; 6]>, BlockId)],
        place: usize,
    ) -> BlockId {
        if let [(_, only)] = states {
            return *only;
        }
        let groups = states.chunk_by(|one, other| one.0[place] == other.0[place]);
        let cases =
            groups.map(|group| (group[0].0[place], self.switch(flow, group, place + 1))).collect();
        let exit = Exit::Switch { on: self.variables[place].into(), cases, default: None };
        flow.add_block(Block::empty(exit, Span::default()))
    }
}
