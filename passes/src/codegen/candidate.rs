//! One candidate for the whole program: a search over some flow, and before it, if the program's
//! start was run at compile time, a prologue that prints what that start prints.

use super::place::{Work, render};
use super::search::{Attempt, Search};
use super::sketch::Offset;
use super::{CellUse, Compiled, Error};
use crate::brainfuck::Listing;
use crate::brainfuck::dialect::{Dialect, TapeShape};
use crate::effort::Effort;
use crate::golf::text::{self, Printed};
use crate::span::Span;

/// A full search seldom takes more than a sixth off a trial compile, or a third off a quick text.
const GAIN_DIVISOR: usize = 6;
const PROLOGUE_GAIN_DIVISOR: usize = 3;

/// An access uses the lanes of up to this many records beyond its own: four digits each of value
/// and address.
const PACKET_RECORDS: u32 = 8;

pub struct Candidate<'a> {
    pub prologue: Option<Prologue>,
    pub search: Search<'a>,
}

/// A text at the very start. It has the whole tape, and need not clear what it uses.
#[derive(Clone)]
pub struct Prologue {
    text: Vec<u8>,
    origin: Span,
    dialect: Dialect,
    printed: Printed,
}

impl Prologue {
    pub fn new(text: Vec<u8>, origin: Span, dialect: Dialect) -> Self {
        let printed = text::print(
            &text,
            &text::Options { work: text::Work::Quick, ..text::Options::new(dialect) },
        );
        Self { text, origin, dialect, printed }
    }

    pub fn improve(&mut self, effort: Effort) {
        let options = text::Options {
            work: text::Work::Moderate,
            effort,
            ..text::Options::new(self.dialect)
        };
        let printed = text::print(&self.text, &options);
        if printed.commands.len() < self.printed.commands.len() {
            self.printed = printed;
        }
    }
}

impl Candidate<'_> {
    /// An estimate.
    pub fn length(&self) -> usize {
        self.prologue.as_ref().map_or(0, |prologue| prologue.printed.commands.len())
            + self.search.length()
    }

    /// The least length that improving it is likely to reach.
    pub fn lower_bound(&self) -> usize {
        self.length()
            - self.length()
                / if self.prologue.is_some() { PROLOGUE_GAIN_DIVISOR } else { GAIN_DIVISOR }
    }

    pub fn improve(&mut self, work: Work) {
        let Self { prologue, search } = self;
        let prologue = prologue.as_mut().filter(|prologue| prologue.text.len() > 1);
        rayon::join(
            || prologue.map(|prologue| prologue.improve(Effort::Fixed)),
            || search.improve_twice(work),
        );
    }

    /// Writes the commands of the best attempt so far.
    pub fn render(&self, tape: TapeShape) -> Result<Compiled, Error> {
        let Attempt { emission, placement } = &self.search.best;
        let (left, right) = placement.extent;
        let (mut listing, mut used) = (Listing::default(), right - left + 1);
        // Where the first cell of the tape is, among the positions of the placement.
        let first_cell = match &self.prologue {
            Some(Prologue { printed, origin, .. }) => {
                listing = Listing::from_commands(printed.commands.clone(), *origin);
                let dirty = printed
                    .cells
                    .iter()
                    .rposition(|&cell| cell != 0)
                    .map_or(0, |last| last as Offset + 1);
                used = (used + dirty).max(printed.cells.len() as Offset);
                Some(left - dirty - printed.lowest as Offset)
            }
            None => (tape == TapeShape::Right).then_some(left),
        };
        if let TapeShape::Wrap(cells) = tape
            && used as u32 > cells.get()
        {
            return Err(Error::TapeTooSmall { needed: used as u32, available: cells.get() });
        }
        let moved = self.prologue.as_ref().map_or(0, |prologue| prologue.printed.pointer as Offset);
        let (body, start) =
            render(&emission.sketch, placement, first_cell.map(|first| first + moved));
        listing.commands.extend(body.commands);
        listing.origins.extend(body.origins);

        let named = emission.sketch.homes.iter().filter_map(|&(cell, var, digit)| {
            let variable = &emission.flow[var];
            let name = variable.name.as_deref()?;
            let name = if variable.bits > self.search.setting.target.digits.bits {
                format!("{name}[{digit}]")
            } else {
                name.into()
            };
            Some(CellUse { position: placement.locate(cell) - (start - moved), name })
        });
        let mut cells: Vec<_> = named.collect();
        cells.sort_unstable();
        cells.dedup();
        let capacity = match tape {
            TapeShape::Wrap(circle) => {
                (circle.get() - used as u32).checked_div(emission.sketch.record_cells)
            }
            _ => None,
        };
        let capacity = capacity.map(|records| records.saturating_sub(PACKET_RECORDS));
        Ok(Compiled { listing, cells, capacity, ..Compiled::default() })
    }
}
