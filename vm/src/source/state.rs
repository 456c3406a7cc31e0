//! What the interpreters keep between instructions.

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap, TryReserveError, VecDeque};
use std::io;

use tapesmith_passes::brainfuck::dialect::{Dialect, Eof, Width};
use tapesmith_passes::lang::Word;
use tapesmith_passes::micro::{Address, Operand, Place, Relation};

use super::naturals::Naturals;
use super::{Console, Fault};
use crate::os::fallibly;

/// An entry of a hash table that is, on average, two thirds full.
const MEMORY_ENTRY_BYTES: usize = size_of::<(Address, u32)>() * 3 / 2;

/// Room for any of the languages; each uses the parts that it has.
#[derive(Clone, Debug)]
pub struct State {
    pub word: Word,
    pub dialect: Dialect,
    /// The instruction to run, from 0. While one runs, it is that one.
    pub index: usize,
    pub registers: [u32; 8],
    /// The program chooses the keys, so the hash is a seeded one that mixes all their bits.
    pub memory: HashMap<Address, u32, foldhash::fast::RandomState>,
    pub stack: Vec<u32>,
    /// The index of the instruction after each call that has yet to return.
    pub returns: Vec<u32>,
    /// In place of the registers, memory and stack, if the word is `nat`.
    pub naturals: Naturals,
    /// The byte that a read with a target takes for the end of input, if any does.
    pub end_marker: Option<u8>,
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

    pub fn jump_if(holds: bool, target: Option<usize>) -> Self {
        target.filter(|_| holds).map_or(Self::Next, Self::Jump)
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
            memory: HashMap::default(),
            stack: Vec::new(),
            returns: Vec::new(),
            naturals: Naturals::default(),
            end_marker: match dialect.eof {
                Eof::Zero => Some(0),
                Eof::Unchanged | Eof::MinusOne => (dialect.cell == Width::W8).then_some(u8::MAX),
            },
            compared: None,
            peeked: None,
            flag: false,
            queues: Default::default(),
            allocated: BTreeSet::new(),
        }
    }

    /// Roughly, in bytes.
    pub fn size(&self) -> usize {
        let queued = self.queues.iter().map(VecDeque::len).sum::<usize>();
        let words = self.stack.len() + self.returns.len() + queued;
        let memory = self.memory.len() * MEMORY_ENTRY_BYTES;
        words * size_of::<u32>() + memory + self.naturals.size()
    }

    /// Makes room for so many more words in every store that is in use, so that a refusal by the
    /// system is met here and not in the middle of an instruction.
    pub fn reserve(&mut self, words: usize) -> Result<(), TryReserveError> {
        fallibly(|| {
            for stack in
                [&mut self.stack, &mut self.returns].into_iter().filter(|it| !it.is_empty())
            {
                stack.try_reserve(words)?;
            }
            for queue in self.queues.iter_mut().filter(|queue| !queue.is_empty()) {
                queue.try_reserve(words)?;
            }
            self.naturals.reserve(words)?;
            self.memory.try_reserve(words)
        })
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

    pub fn call(&mut self, target: usize) -> Flow {
        self.returns.push(self.index as u32 + 1);
        Flow::Jump(target)
    }

    pub fn pop_return(&mut self) -> Result<u32, Fault> {
        self.returns.pop().ok_or(Fault::NoCall)
    }

    /// Compares two words, and remembers them.
    pub fn holds(&mut self, left: u32, relation: Relation, right: u32, signed: bool) -> bool {
        self.compared = Some((left, right));
        let word = Word { signed, ..self.word };
        holds(word.number(left).cmp(&word.number(right)), relation)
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

    /// For a read that has a target for the end of input, where it gives `None`.
    pub fn next_byte(&self, console: &mut dyn Console) -> io::Result<Option<u8>> {
        Ok(console.read()?.filter(|&byte| Some(byte) != self.end_marker))
    }

    /// Hands over the ASCII digits of the next number, and says whether there was one.
    pub fn scan(&self, console: &mut dyn Console, mut take: impl FnMut(u8)) -> io::Result<bool> {
        let mut next = self.next_byte(console)?;
        while next.is_some_and(|byte| !byte.is_ascii_digit()) {
            next = self.next_byte(console)?;
        }
        let found = next.is_some();
        while let Some(digit) = next.filter(u8::is_ascii_digit) {
            take(digit);
            next = self.next_byte(console)?;
        }
        Ok(found)
    }

    /// The next number, wrapped at the word.
    pub fn scan_word(&self, console: &mut dyn Console) -> io::Result<Option<u32>> {
        let mut word = 0;
        let append = |digit| word = self.wrap(10 * i64::from(word) + i64::from(digit - b'0'));
        Ok(self.scan(console, append)?.then_some(word))
    }
}

pub fn holds(ordering: Ordering, relation: Relation) -> bool {
    match relation {
        Relation::Equal => ordering.is_eq(),
        Relation::NotEqual => ordering.is_ne(),
        Relation::Less => ordering.is_lt(),
        Relation::LessOrEqual => ordering.is_le(),
        Relation::Greater => ordering.is_gt(),
        Relation::GreaterOrEqual => ordering.is_ge(),
    }
}
