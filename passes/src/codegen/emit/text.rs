//! Constant output inside a program. A short text is printed byte by byte from cells that keep
//! their values meanwhile. A long one comes from the text generator, as finished code.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::Emitter;
use crate::brainfuck::Command;
use crate::brainfuck::dialect::{Dialect, TapeShape};
use crate::codegen::choices::Topic;
use crate::codegen::sketch::{Offset, Step};
use crate::golf::text::{self, Work};

/// Below this length the generator cannot win; from the second on it nearly always does.
const SHORTEST_GENERATED: usize = 3;
const SURELY_GENERATED: usize = 10;

/// The text generator's answers, kept for the many times that a search emits the same program.
pub struct Texts {
    dialect: Option<Dialect>,
    known: Mutex<BTreeMap<Vec<u8>, Fragment>>,
}

/// Code that prints a text and leaves its cells zero.
#[derive(Clone)]
struct Fragment {
    code: Arc<[Command]>,
    last_cell: Offset,
    end: Offset,
}

impl Texts {
    /// Without a dialect, the generator is not used.
    pub fn new(dialect: Option<Dialect>) -> Self {
        Self {
            dialect: dialect.map(|it| Dialect { tape: TapeShape::Right, ..it }),
            known: Mutex::default(),
        }
    }

    fn fragment(&self, dialect: Dialect, bytes: &[u8]) -> Fragment {
        let generate = || {
            let printed = text::print(
                bytes,
                &text::Options { work: Work::Quick, tidy: true, ..text::Options::new(dialect) },
            );
            Fragment {
                code: printed.commands.into(),
                last_cell: printed.highest as Offset,
                end: printed.pointer as Offset,
            }
        };
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        // Not under the lock: the generator may hand its thread to a search that wants it too.
        let fragment = known().get(bytes).cloned();
        fragment.unwrap_or_else(|| {
            let fragment = generate();
            known().insert(bytes.to_vec(), fragment.clone());
            fragment
        })
    }
}

impl Emitter<'_, '_> {
    pub(super) fn print(&mut self, bytes: &[u8]) {
        let dialect = self.texts.dialect;
        match dialect {
            Some(dialect)
                if bytes.len() >= SHORTEST_GENERATED
                    && self.decide(Topic::Text, bytes.len() >= SURELY_GENERATED) =>
            {
                let Fragment { code, last_cell, end } = self.texts.fragment(dialect, bytes);
                let enter = self.tape.new_cell();
                (0..=last_cell).for_each(|offset| _ = self.tape.claim(enter.at(offset)));
                self.tape.step(Step::Verbatim { enter, leave: enter.at(end), code });
                (0..=last_cell).for_each(|offset| self.tape.release(enter.at(offset)));
            }
            _ => bytes.iter().for_each(|&byte| self.print_byte(byte.into())),
        }
    }

    /// Reaches the byte from a cell that printed another, or from zero if that pays for a new cell.
    fn print_byte(&mut self, byte: u32) {
        const NEW_CELL: usize = "[-]><".len();
        // More cells than this cost more in travel than they save.
        const MOST_SPARES: usize = 3;
        let spares = &self.values.spares;
        let cost = |index: usize| {
            self.tape.constant_length(byte.wrapping_sub(spares[index].1)) + spares.len() - index
        };
        let nearest = (0..spares.len()).min_by_key(|&index| cost(index));
        let is_near = |&index: &usize| {
            spares.len() >= MOST_SPARES || cost(index) <= self.tape.constant_length(byte) + NEW_CELL
        };
        let (cell, value) = match nearest.filter(is_near) {
            Some(index) => self.values.spares.remove(index),
            None => (self.tape.claim_new(), 0),
        };
        self.tape.add_constants(&[(cell, byte.wrapping_sub(value))]);
        self.tape.step(Step::Write(cell));
        self.values.spares.push((cell, byte));
    }
}
