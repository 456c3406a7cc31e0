//! The abstract values of the minifier's constant propagation, and how a loop transforms them.

use super::ops::Semantics;
use crate::golf::constants::trip_count;

/// "Before" is the start of the loop body being summarised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    /// What it was before, plus this.
    Plus(i32),
    Exactly(i32),
    /// This, or what it was before.
    UnchangedOr(i32),
    Unknown,
}

/// A loop's trip count, if it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TripCount {
    Any,
    AtLeastOne,
    Exactly(u32),
}

impl Value {
    pub const UNCHANGED: Self = Self::Plus(0);
    pub const ZERO: Self = Self::Exactly(0);

    pub fn known(self) -> Option<i32> {
        if let Self::Exactly(value) = self { Some(value) } else { None }
    }

    pub fn plus(self, amount: i32, semantics: Semantics) -> Self {
        match self {
            Self::Plus(sum) => Self::Plus(semantics.sum(sum, amount)),
            Self::Exactly(value) => Self::Exactly(semantics.sum(value, amount)),
            _ if amount == 0 => self,
            _ => Self::Unknown,
        }
    }

    /// The value after some iterations of a body that has `effect` on the cell.
    pub fn after(self, effect: Self, trips: TripCount, semantics: Semantics) -> Self {
        match (effect, trips) {
            (Self::UNCHANGED, _) | (_, TripCount::Exactly(0)) => self,
            (Self::Plus(amount), TripCount::Exactly(trips)) => {
                self.plus(amount.wrapping_mul(trips as i32), semantics)
            }
            (Self::Exactly(_), TripCount::AtLeastOne | TripCount::Exactly(_)) => effect,
            (Self::Exactly(value) | Self::UnchangedOr(value), _) => match self {
                Self::Exactly(old) | Self::UnchangedOr(old) if old == value => self,
                Self::UNCHANGED => Self::UnchangedOr(value),
                _ => Self::Unknown,
            },
            _ => Self::Unknown,
        }
    }
}

impl TripCount {
    /// For a loop that finds `counter` in its cell; `effect` is what an iteration does to the cell
    /// it tests next.
    pub fn of(counter: Value, effect: Value, semantics: Semantics) -> Self {
        match (counter, effect) {
            (Value::ZERO, _) => Self::Exactly(0),
            (Value::Exactly(value), Value::Plus(step)) => {
                trip_count(value as u32, step as u32, semantics.cell)
                    .map_or(Self::AtLeastOne, Self::Exactly)
            }
            (Value::Exactly(_), _) => Self::AtLeastOne,
            _ => Self::Any,
        }
    }
}
