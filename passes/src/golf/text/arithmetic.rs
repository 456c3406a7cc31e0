//! What it costs to turn one byte into another: by counting, by clearing first, or by a *transfer*,
//! a loop that empties the neighbouring cell into it.

use std::sync::LazyLock;

use super::window::{Lanes, lanes};
use crate::brainfuck::dialect::Width;
use crate::golf::emit::Emit;

/// The search holds every cell as a byte. On wider cells it keeps them within 0..=255, so that the
/// byte is the cell's exact value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Wrapping,
    Exact,
}

/// `[-]`
pub const CLEAR: u8 = 3;

/// A loop that empties a cell into its neighbour: bring it to `start`, then `[step>factor<]>`.
#[derive(Clone, Copy)]
pub struct Transfer {
    /// All the `+` and `-`, with those that correct the neighbour afterwards.
    pub cost: u8,
    pub start: u8,
    pub step: i8,
    pub factor: i8,
    pub trips: u8,
}

impl Arithmetic {
    pub fn of(cell: Width) -> Self {
        if cell == Width::W8 { Self::Wrapping } else { Self::Exact }
    }

    /// The smallest amount that has the effect of `amount`.
    #[inline]
    pub fn reduce(self, amount: i32) -> i32 {
        match self {
            Self::Wrapping => (amount as i8).into(),
            Self::Exact => amount,
        }
    }

    #[inline]
    pub fn difference(self, from: u8, to: u8) -> i32 {
        self.reduce(i32::from(to) - i32::from(from))
    }

    #[inline]
    pub fn distance(self, from: u8, to: u8) -> u8 {
        self.difference(from, to).unsigned_abs() as u8
    }

    /// Counts from `from` to `to`, or from zero where that is shorter.
    pub fn adjust(self, from: u8, to: u8, code: &mut impl Emit) {
        if self.distance(0, to).saturating_add(CLEAR) < self.distance(from, to) {
            code.zero().add(self.difference(0, to));
        } else {
            code.add(self.difference(from, to));
        }
    }

    /// The length of [`Self::adjust`] for each of the cells.
    #[inline]
    pub fn adjustments(self, cells: &Lanes, to: u8) -> Lanes {
        let afresh = self.distance(0, to).saturating_add(CLEAR);
        match self {
            Self::Wrapping => {
                lanes(|i| cells[i].wrapping_sub(to).min(to.wrapping_sub(cells[i])).min(afresh))
            }
            Self::Exact => {
                lanes(|i| (cells[i].saturating_sub(to) | to.saturating_sub(cells[i])).min(afresh))
            }
        }
    }

    /// The value from which a counter that gains `step` reaches zero after exactly `trips`.
    pub fn counter_start(self, step: i8, trips: u8) -> Option<u8> {
        let start = -i32::from(step) * i32::from(trips);
        match self {
            Self::Wrapping => {
                (u32::from(trips) < 256 >> step.trailing_zeros()).then_some(start as u8)
            }
            Self::Exact => u8::try_from(start).ok(),
        }
        .filter(|&start| start != 0)
    }

    pub fn transfers(self) -> &'static Transfers {
        static WRAPPING: LazyLock<Transfers> =
            LazyLock::new(|| Transfers::new(Arithmetic::Wrapping));
        static EXACT: LazyLock<Transfers> = LazyLock::new(|| Transfers::new(Arithmetic::Exact));
        match self {
            Self::Wrapping => &WRAPPING,
            Self::Exact => &EXACT,
        }
    }
}

/// The cheapest transfer for each value of the emptied cell and each gain of its neighbour.
pub struct Transfers {
    /// How many gains there are; a power of two.
    gains: usize,
    table: Vec<Transfer>,
}

impl Transfers {
    /// The largest step and factor tried. A loop with larger ones is seldom the shortest.
    const MAX_STEP: i8 = 9;
    const MAX_FACTOR: i8 = 16;
    /// A sweep goes this far into a second lap, to carry corrections round the wrap.
    const OVERLAP: i32 = 32;

    fn new(arithmetic: Arithmetic) -> Self {
        let gains = if arithmetic == Arithmetic::Wrapping { 256 } else { 512 };
        let none = Transfer { cost: u8::MAX, start: 0, step: 0, factor: 0, trips: 0 };
        let mut this = Self { gains, table: vec![none; 256 * gains] };
        for (step, trips) in (-Self::MAX_STEP..=Self::MAX_STEP)
            .flat_map(|step| (1..=255).map(move |trips| (step, trips)))
        {
            let Some(start) = arithmetic.counter_start(step, trips) else { continue };
            for factor in -Self::MAX_FACTOR..=Self::MAX_FACTOR {
                let gain = arithmetic.reduce(i32::from(factor) * i32::from(trips));
                let cost = step.unsigned_abs() + factor.unsigned_abs();
                if gain.abs() < 256 {
                    this.keep_cheaper(
                        this.index(start, gain),
                        Transfer { cost, start, step, factor, trips },
                    );
                }
            }
        }
        // One more command corrects the gain or the start by one.
        for direction in [1, -1] {
            let sweep = |length: i32| (0..length + Self::OVERLAP).map(move |i| i * direction);
            for (source, gain) in
                (0..=255).flat_map(|source| sweep(gains as i32).map(move |gain| (source, gain)))
            {
                this.relax(this.index(source, gain), this.index(source, gain + direction));
            }
            for (from, to) in sweep(256).map(|source| (source as u8, (source + direction) as u8)) {
                for gain in (0..gains as i32).filter(|_| arithmetic.distance(from, to) == 1) {
                    this.relax(this.index(from, gain), this.index(to, gain));
                }
            }
        }
        this
    }

    fn index(&self, source: u8, gain: i32) -> usize {
        usize::from(source) * self.gains + (gain as usize & (self.gains - 1))
    }

    fn relax(&mut self, from: usize, to: usize) {
        let transfer = self.table[from];
        self.keep_cheaper(to, Transfer { cost: transfer.cost.saturating_add(1), ..transfer });
    }

    fn keep_cheaper(&mut self, index: usize, transfer: Transfer) {
        if transfer.cost < self.table[index].cost {
            self.table[index] = transfer;
        }
    }

    /// The best way to turn `from` into `to` by emptying a neighbour that holds `source`.
    #[inline]
    pub fn best(&self, source: u8, from: u8, to: u8) -> Transfer {
        self.table[self.index(source, i32::from(to) - i32::from(from))]
    }
}
