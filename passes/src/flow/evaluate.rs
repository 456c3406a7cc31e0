//! Runs flow: at compile time for as long as it needs no input, and in the tests of the passes.

use std::collections::BTreeMap;

use super::{BlockId, EndMarker, Exit, Flow, Op, Statement, Test, Value, Var, mask_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Halted,
    Faulted,
    /// Or it has come to an operation on the tape itself, which only the emitter knows.
    NeedsInput,
}

pub struct Machine<'a> {
    flow: &'a Flow,
    /// Without it, the machine stops before a read.
    input: Option<&'a [u8]>,
    pub block: BlockId,
    /// The next statement of the block; past the last is the exit.
    pub statement: usize,
    variables: Vec<u32>,
    pub memory: BTreeMap<u32, u32>,
    pub stack: Vec<u32>,
    pub returns: Vec<u8>,
    pub output: Vec<u8>,
}

impl<'a> Machine<'a> {
    pub fn new(flow: &'a Flow, input: Option<&'a [u8]>) -> Self {
        Self {
            flow,
            input,
            block: BlockId::ENTRY,
            statement: 0,
            variables: vec![0; flow.variables.len()],
            memory: BTreeMap::new(),
            stack: Vec::new(),
            returns: Vec::new(),
            output: Vec::new(),
        }
    }

    pub fn value(&self, value: Value) -> u32 {
        match value {
            Value::Const(constant) => constant,
            Value::Var(var) => self.variables[var.index()],
        }
    }

    pub fn step(&mut self) -> Result<(), Stop> {
        let block = &self.flow[self.block];
        if let Some(statement) = block.statements.get(self.statement) {
            self.execute(statement)?;
            self.statement += 1;
        } else {
            (self.block, self.statement) = (self.target(&block.exit)?, 0);
        }
        Ok(())
    }

    fn execute(&mut self, statement: &Statement) -> Result<(), Stop> {
        let input = |index: usize| statement.inputs.get(index).map_or(0, |&it| self.value(it));
        let (first, second) = (input(0), input(1));
        let mut results = [first, 0];
        match &statement.op {
            // Bounds need not hold once a natural has gone below zero, which is not seen here.
            Op::AssumeWithin { .. } => {}
            Op::Copy | Op::ForgetMemory | Op::ForgetLast => {}
            Op::AssumeZero => debug_assert_eq!(first, 0, "a broken promise"),
            Op::Piecewise(function) => results[0] = function.at(first as u8).into(),
            Op::Read(marker) => results[0] = self.read(*marker)?,
            Op::Write => self.output.push(first as u8),
            Op::WriteDecimal => self.output.extend(first.to_string().bytes()),
            Op::WriteDecimalWithin { least, most } => {
                debug_assert!((least..=most).contains(&&first), "a value out of its bounds");
                self.output.extend(first.to_string().bytes());
            }
            Op::Print(text) => self.output.extend_from_slice(text),
            Op::Load => results[0] = self.memory.get(&first).copied().unwrap_or(0),
            Op::Store => _ = self.memory.insert(first, second & mask_of(self.flow.memory_bits)),
            Op::StoreSum => {
                let stored = self.memory.entry(first).or_default();
                *stored = stored.wrapping_add(second) & mask_of(self.flow.memory_bits);
            }
            Op::Push => self.stack.push(first & mask_of(self.flow.stack_bits)),
            Op::Pop => results[0] = self.stack.pop().ok_or(Stop::Faulted)?,
            Op::PushReturn => self.returns.push(first as u8),
            Op::PopReturn => results[0] = self.returns.pop().ok_or(Stop::Faulted)?.into(),
            Op::Advance(_) | Op::Row(_) | Op::Seek(_) | Op::Fetch(_) => {
                return Err(Stop::NeedsInput);
            }
            op => results = op.calculate(first, second, self.flow.word).ok_or(Stop::Faulted)?,
        }
        for (&output, result) in statement.outputs.iter().zip(results) {
            self.set(output, result);
        }
        Ok(())
    }

    pub fn set(&mut self, var: Var, value: u32) {
        self.variables[var.index()] = value & mask_of(self.flow[var].bits);
    }

    fn read(&mut self, marker: EndMarker) -> Result<u32, Stop> {
        let at_end = if marker == EndMarker::AllOnes { self.flow.word.mask() } else { 0 };
        let input = self.input.as_mut().ok_or(Stop::NeedsInput)?;
        Ok(input.split_off_first().map_or(at_end, |&byte| byte.into()))
    }

    fn target(&self, exit: &Exit) -> Result<BlockId, Stop> {
        match exit {
            Exit::Halt => Err(Stop::Halted),
            Exit::Goto(target) => Ok(*target),
            Exit::Branch { test, yes, no } => Ok(if self.holds(test) { *yes } else { *no }),
            Exit::Switch { on, cases, default } => {
                let found = cases.binary_search_by_key(&self.value(*on), |case| case.0);
                found.ok().map(|index| cases[index].1).or(*default).ok_or(Stop::Faulted)
            }
        }
    }

    fn holds(&self, test: &Test) -> bool {
        match *test {
            Test::Within { value, range, .. } => range.contains(self.value(value)),
            Test::Equal(left, right) => self.value(left) == self.value(right),
            Test::Less { left, right, signed } => {
                let flip = if signed { self.flow.word.sign_bit() } else { 0 };
                self.value(left) ^ flip < self.value(right) ^ flip
            }
        }
    }
}
