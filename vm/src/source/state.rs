//! What the interpreters keep between instructions.

use std::cmp::Ordering;
use std::collections::{BTreeSet, VecDeque};
use std::io;

use fxhash::FxHashMap;
use tapesmith_passes::brainfuck::dialect::{Dialect, Eof, Width};
use tapesmith_passes::lang::Word;
use tapesmith_passes::micro::{Address, Operand, Place, Relation};

use super::{Console, Fault};

/// Room for any of the languages; each uses the parts that it has.
#[derive(Clone, Debug)]
pub struct State {
    pub word: Word,
    pub dialect: Dialect,
    /// The instruction to run, from 0. While one runs, it is that one.
    pub index: usize,
    pub registers: [u32; 8],
    pub memory: FxHashMap<Address, u32>,
    pub stack: Vec<u32>,
    pub compared: Option<(u32, u32)>,
    pub peeked: Option<u32>,
    pub flag: bool,
    pub queues: [VecDeque<u32>; 8],
    /// The first and last address of each allocation.
    pub allocated: BTreeSet<(u32, u32)>,
}

/// What follows an instruction.
pub enum Flow {
    Next,
    /// The instruction after the next.
    Skip,
    /// An index; one outside the program halts.
    Jump(usize),
    Halt,
    Exit(u8),
}

/// Why an instruction was not completed.
pub enum Failure {
    Fault(Fault),
    Io(io::Error),
}

pub type Step = Result<Flow, Failure>;

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl Flow {
    pub fn skip_if(holds: bool) -> Self {
        if holds { Self::Skip } else { Self::Next }
    }

    /// A jump in a language that numbers from 1.
    pub fn to_number(number: u64) -> Self {
        let index = number.checked_sub(1).and_then(|index| usize::try_from(index).ok());
        index.map_or(Self::Halt, Self::Jump)
    }
}

impl State {
    pub fn new(word: Word, dialect: Dialect) -> Self {
        Self {
            word,
            dialect,
            index: 0,
            registers: [0; 8],
            memory: FxHashMap::default(),
            stack: Vec::new(),
            compared: None,
            peeked: None,
            flag: false,
            queues: Default::default(),
            allocated: BTreeSet::new(),
        }
    }

    /// Roughly, in bytes.
    pub fn size(&self) -> usize {
        let words = self.stack.len() + self.queues.iter().map(VecDeque::len).sum::<usize>();
        words * size_of::<u32>() + self.memory.capacity() * size_of::<(Address, u32)>()
    }

    pub fn wrap(&self, number: i64) -> u32 {
        self.word.width.wrap(number as u32)
    }

    pub fn load(&self, address: impl Into<u64>) -> u32 {
        self.memory.get(&Address(address.into())).copied().unwrap_or(0)
    }

    pub fn store(&mut self, address: impl Into<u64>, value: u32) {
        self.memory.insert(Address(address.into()), value);
    }

    /// The address that a place of micro assembly stands for.
    pub fn address(&self, place: Place) -> u64 {
        match place {
            Place::Direct(address) => address.0,
            Place::Indirect(pointer) => self.load(pointer.0).into(),
        }
    }

    /// The value of an operand of micro assembly.
    pub fn value(&self, operand: Operand) -> u32 {
        match operand {
            Operand::Immediate(value) => value,
            Operand::Memory(place) => self.load(self.address(place)),
        }
    }

    pub fn pop(&mut self) -> Result<u32, Fault> {
        self.stack.pop().ok_or(Fault::EmptyStack)
    }

    /// Compares two words, and remembers them.
    pub fn holds(&mut self, left: u32, relation: Relation, right: u32, signed: bool) -> bool {
        self.compared = Some((left, right));
        let word = Word { signed, ..self.word };
        let test = match relation {
            Relation::Equal => Ordering::is_eq,
            Relation::NotEqual => Ordering::is_ne,
            Relation::Less => Ordering::is_lt,
            Relation::LessOrEqual => Ordering::is_le,
            Relation::Greater => Ordering::is_gt,
            Relation::GreaterOrEqual => Ordering::is_ge,
        };
        test(word.number(left).cmp(&word.number(right)))
    }

    /// What a read gives at the end of input.
    pub fn end_of_input(&self) -> u32 {
        match self.dialect.eof {
            Eof::Zero | Eof::Unchanged => 0,
            Eof::MinusOne => self.word.width.mask(),
        }
    }

    pub fn read(&mut self, console: &mut dyn Console) -> io::Result<u32> {
        if let Some(peeked) = self.peeked.take() {
            return Ok(peeked);
        }
        let all_ones_ends = self.dialect.eof == Eof::MinusOne && self.dialect.cell == Width::W8;
        Ok(match console.read()? {
            None => self.end_of_input(),
            Some(u8::MAX) if all_ones_ends => self.end_of_input(),
            Some(byte) => byte.into(),
        })
    }

    /// `None` at the end of input, and at the byte that brainfuck cannot tell from it.
    pub fn read_until_end(&mut self, console: &mut dyn Console) -> io::Result<Option<u32>> {
        Ok(Some(self.read(console)?).filter(|&value| value != self.end_of_input()))
    }
}
