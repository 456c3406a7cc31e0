//! Memory as lanes along the whole tape, with all other cells in the gaps between them.
//!
//! ```text
//! record    -1       0        1
//! cells     e m . .  e m . .  e m . .      e: elements, m: marks, .: free for other cells
//! ```
//!
//! An advance slides the held cells along the gaps, so every name keeps its meaning.

use fxhash::FxHashMap;
use smallvec::SmallVec;

use super::Emitter;
use super::values::{Key, Owner, Slot};
use crate::codegen::choices::{Chooser, Topic};
use crate::codegen::idioms::Tape;
use crate::codegen::sketch::{Anchor, Cell, Lattice, Offset};
use crate::flow::analysis::{UNBOUNDED, VarSet};
use crate::flow::lanes::Advance;
use crate::flow::{BlockId, Flow, Op, Statement, Var};

/// How many free cells a record may have, the best guess first.
const GAPS: [usize; 4] = [2, 1, 3, 4];

type Digits = SmallVec<[Cell; 2]>;

pub struct Window {
    stride: Offset,
    /// The cells of each field.
    fields: Vec<Digits>,
    /// The field that a variable is written to or read from.
    of_variable: FxHashMap<Var, usize>,
}

impl Window {
    /// Gives nothing for a program that has no cursor.
    pub fn new(flow: &Flow, tape: &mut Tape, chooser: &mut Chooser) -> Option<Self> {
        let advances = flow.statements().filter_map(|statement| match &statement.op {
            Op::Advance(advance) => Some((statement, &advance.lanes)),
            _ => None,
        });
        let advances: Vec<_> = advances.collect();
        let lanes = advances.first()?.1;
        // The lane of each cell of a record.
        let each_digit = |(lane, &bits)| vec![Some(lane); tape.digits.count(bits)];
        let mut record: Vec<_> = lanes.bits.iter().enumerate().flat_map(each_digit).collect();
        let data = record.len();
        record.resize(data + chooser.pick(Topic::Lanes, BlockId::ENTRY, 0, &GAPS), None);
        if data > 1 && chooser.decide(Topic::Lanes, BlockId::ENTRY, 1, false) {
            record[..data].reverse();
        }
        if data > 1 && chooser.decide(Topic::Lanes, BlockId::ENTRY, 2, false) {
            record.swap(data - 1, data);
        }

        let (first, stride) = (tape.new_cell(), record.len() as Offset);
        let taken = record.iter().rev().fold(0, |mask, lane| mask << 1 | u32::from(lane.is_some()));
        // A head with no bound may go round any circle, as a stack may.
        let most = if lanes.head.most == UNBOUNDED { 0 } else { lanes.head.most };
        let farthest = i64::from(Offset::MAX / 2);
        let travel = [lanes.head.least, most]
            .map(|it| (it * i64::from(stride)).clamp(-farthest, farthest) as Offset);
        tape.sketch.anchor = Some(Anchor::Lanes(first.group, Lattice { stride, taken, travel }));
        tape.sketch.record_cells = stride as u32;
        let fields = lanes.window.iter().map(|field| {
            let places = (0..).zip(&record).filter(|it| *it.1 == Some(field.lane.index()));
            places.map(|(place, _)| first.at(field.record * stride + place)).collect()
        });
        let mut of_variable = FxHashMap::default();
        for (statement, _) in &advances {
            let inputs =
                statement.inputs.iter().enumerate().filter_map(|(at, it)| Some((it.var()?, at)));
            for (var, field) in statement.outputs.iter().copied().zip(0..).chain(inputs) {
                of_variable.entry(var).or_insert(field);
            }
        }
        Some(Self { stride, fields: fields.collect(), of_variable })
    }

    /// The cell of the window that a digit belongs in.
    pub fn cell_of(&self, key: Key) -> Option<Cell> {
        self.fields[*self.of_variable.get(&key.owner.variable()?)?].get(key.digit).copied()
    }
}

impl Emitter<'_, '_> {
    /// Slides the frame. A digit may instead stay where it is: if it was made just that far from its
    /// home, it is then at home without a move.
    fn slide_past(&mut self, window: &[Cell], by: Offset) {
        self.clear_spares();
        self.drop_values(|owner| owner.variable().is_none());
        let mut cells: SmallVec<[_; 4]> = self.values.cells().collect();
        cells.sort_unstable();
        cells.dedup();
        if !cells.is_empty() && !self.decide(Topic::Slide, false) {
            cells.clear();
        }
        let mut staying = SmallVec::<[_; 4]>::new();
        for cell in cells {
            let spot = self.tape.new_cell();
            self.tape.sketch.unmirrored.push(spot.group);
            self.relocate(cell, spot);
            staying.push(spot);
        }
        self.slide(&[window, &staying].concat(), by);
        self.rename_staying(&staying, by);
        for cell in staying.into_iter().map(|it| it.at(-by)) {
            let home = self.values.sharing(cell).find_map(|key| self.home(key)?.cell);
            let to = home.filter(|&it| !self.tape.is_held(it));
            let to = to.unwrap_or_else(|| self.tape.new_cell());
            self.relocate(cell, to);
        }
    }

    /// The inputs are bound, and nothing dead is left.
    pub(super) fn advance(
        &mut self,
        advance: &Advance,
        statement: &Statement,
        live_after: &VarSet,
    ) {
        let window = self.window.as_ref().expect("a program that advances has a window");
        let (fields, stride) = (window.fields.clone(), window.stride);
        let digits_of = |(field, cells): (usize, &Digits)| {
            let keys = (0..).map(move |digit| Owner::Input(field).digit(digit));
            keys.zip(cells.clone())
        };
        let cells = self.marshal(fields.iter().enumerate().flat_map(digits_of), &[]);
        self.slide_past(&cells, advance.by * stride);
        for ((cells, &var), values) in fields.iter().zip(&statement.outputs).zip(&advance.values) {
            let kept =
                if live_after.contains(var) { self.digits.count(self.flow[var].bits) } else { 0 };
            for (digit, &cell) in cells.iter().enumerate() {
                if values.least >= 0 && values.most >> (digit as u32 * self.digits.bits) == 0 {
                    self.tape.release(cell);
                } else if digit < kept {
                    self.values.set(Owner::Variable(var).digit(digit), Slot::of(cell));
                } else {
                    self.tape.discard(cell);
                }
            }
        }
    }
}
