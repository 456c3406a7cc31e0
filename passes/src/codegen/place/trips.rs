//! The pointer's travel, as trips between the steps whose order is fixed. The additions and clears
//! on the way commute, so a trip takes them in whichever order is shortest.

use fxhash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::codegen::sketch::{Cell, GroupId, Offset, Sketch, Step};

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Trip {
    pub from: Option<Cell>,
    pub stops: SmallVec<[Cell; 3]>,
    pub to: Option<Cell>,
    /// Whether it is the way there and back in a move, whose other commands depend on it too.
    pub is_move: bool,
}

pub struct Trips {
    /// Each distinct trip, with how often it is made.
    pub all: Vec<(Trip, u32)>,
    /// The trips whose length depends on each group.
    pub of_group: Vec<Vec<u32>>,
    /// Commands that no placement changes.
    pub fixed_length: usize,
    pub first_cell: Option<Cell>,
}

/// The travel from `from` to `to` by way of both `low` and `high`, and whether it goes low first.
pub fn travel(
    from: Option<Offset>,
    (low, high): (Offset, Offset),
    to: Option<Offset>,
) -> (u32, bool) {
    let leg = |end: Option<Offset>, stop: Offset| end.map_or(0, |end| end.abs_diff(stop));
    let (upward, downward) = (leg(from, low) + leg(to, high), leg(from, high) + leg(to, low));
    (upward.min(downward) + high.abs_diff(low), upward <= downward)
}

/// A move over no distance is left out altogether.
pub fn with_move(travel: u32, is_move: bool) -> u32 {
    if is_move && travel > 0 { travel + "[-+]".len() as u32 } else { travel }
}

impl Trip {
    /// Cells without a position yet are left out.
    pub fn length(&self, locate: impl Fn(Cell) -> Option<Offset>) -> u32 {
        let (from, to) = (self.from.and_then(&locate), self.to.and_then(&locate));
        let stops = self.stops.iter().filter_map(|&stop| locate(stop));
        match stops
            .fold((Offset::MAX, Offset::MIN), |(low, high), stop| (low.min(stop), high.max(stop)))
        {
            (low, high) if low <= high => with_move(travel(from, (low, high), to).0, self.is_move),
            _ => from.zip(to).map_or(0, |(from, to)| from.abs_diff(to)),
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.from.into_iter().chain(self.stops.iter().copied()).chain(self.to)
    }

    fn groups(&self) -> SmallVec<[GroupId; 4]> {
        let mut groups: SmallVec<_> = self.cells().map(|cell| cell.group).collect();
        groups.sort_unstable();
        groups.dedup();
        groups
    }
}

/// The net effect on one cell of the steps in a trip.
struct Change {
    cell: Cell,
    clears: bool,
    amount: i32,
}

#[derive(Default)]
struct Changes(Vec<Change>);

impl Changes {
    fn of(&mut self, cell: Cell) -> &mut Change {
        let index = self.0.iter().position(|it| it.cell == cell).unwrap_or_else(|| {
            self.0.push(Change { cell, clears: false, amount: 0 });
            self.0.len() - 1
        });
        &mut self.0[index]
    }
}

impl Trips {
    pub fn new(sketch: &Sketch) -> Self {
        let mut this = Self {
            all: Vec::new(),
            of_group: vec![Vec::new(); sketch.groups.len()],
            fixed_length: 0,
            first_cell: None,
        };
        let mut numbers = FxHashMap::default();
        let (mut trip, mut changes) = (Trip::default(), Changes::default());
        for (step, _) in &sketch.steps {
            let (commands, barrier) = match *step {
                Step::Add(cell, amount) => {
                    changes.of(cell).amount += amount;
                    continue;
                }
                Step::Clear(cell) | Step::Abandon(cell) => {
                    *changes.of(cell) = Change { cell, clears: true, amount: 0 };
                    continue;
                }
                Step::Move { from, to } => {
                    let (end, stops) = (Some(from), smallvec![to]);
                    this.record(Trip { from: end, stops, to: end, is_move: true }, &mut numbers);
                    (0, Some((from, from)))
                }
                Step::Open(cell) | Step::Close(cell) | Step::Read(cell) | Step::Write(cell) => {
                    (1, Some((cell, cell)))
                }
                Step::Rebase { at, is } => (0, Some((at, is))),
                Step::Verbatim { enter, leave, ref code } => (code.len(), Some((enter, leave))),
                Step::Slide { ref cells, by } => {
                    trip.stops.extend_from_slice(cells);
                    (
                        cells.len() * ("[-+]".len() + 2 * by.unsigned_abs() as usize)
                            + by.unsigned_abs() as usize,
                        None,
                    )
                }
            };
            this.fixed_length += commands;
            for Change { cell, clears, amount } in changes.0.drain(..) {
                let length = usize::from(clears) * "[-]".len() + amount.unsigned_abs() as usize;
                this.fixed_length += length;
                trip.stops.extend((length > 0).then_some(cell));
            }
            if let Some((arrival, departure)) = barrier {
                trip.to = Some(arrival);
                this.record(
                    std::mem::replace(&mut trip, Trip { from: Some(departure), ..Trip::default() }),
                    &mut numbers,
                );
            }
        }
        this
    }

    /// How many trips depend on the group.
    pub fn traffic(&self, group: GroupId) -> u32 {
        self.of_group[group.index()].iter().map(|&trip| self.all[trip as usize].1).sum()
    }

    fn record(&mut self, mut trip: Trip, numbers: &mut FxHashMap<Trip, u32>) {
        self.first_cell = self.first_cell.or(trip.cells().next().filter(|_| !trip.is_move));
        let ends = [trip.from, trip.to];
        trip.stops.retain(|stop| !ends.contains(&Some(*stop)));
        trip.stops.sort_unstable();
        trip.stops.dedup();
        let groups = trip.groups();
        if groups.len() == 1 {
            self.fixed_length += trip.length(|cell| Some(cell.offset)) as usize;
            return;
        }
        if trip.from > trip.to {
            std::mem::swap(&mut trip.from, &mut trip.to);
        }
        let number = *numbers.entry(trip).or_insert_with_key(|trip| {
            groups
                .iter()
                .for_each(|group| self.of_group[group.index()].push(self.all.len() as u32));
            self.all.push((trip.clone(), 0));
            self.all.len() as u32 - 1
        });
        self.all[number as usize].1 += 1;
    }
}
