//! What is known about a cell's value.

use super::ops::Rules;
use crate::golf::constants::passes_until_zero;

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

/// How often a loop goes round, if it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passes {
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

    pub fn plus(self, amount: i32, rules: Rules) -> Self {
        match self {
            Self::Plus(sum) => Self::Plus(rules.sum(sum, amount)),
            Self::Exactly(value) => Self::Exactly(rules.sum(value, amount)),
            _ if amount == 0 => self,
            _ => Self::Unknown,
        }
    }

    /// The value after some passes of a body that has `effect` on the cell.
    pub fn after(self, effect: Self, passes: Passes, rules: Rules) -> Self {
        match (effect, passes) {
            (Self::UNCHANGED, _) | (_, Passes::Exactly(0)) => self,
            (Self::Plus(amount), Passes::Exactly(passes)) => {
                self.plus(amount.wrapping_mul(passes as i32), rules)
            }
            (Self::Exactly(_), Passes::AtLeastOne | Passes::Exactly(_)) => effect,
            (Self::Exactly(value) | Self::UnchangedOr(value), _) => match self {
                Self::Exactly(old) | Self::UnchangedOr(old) if old == value => self,
                Self::UNCHANGED => Self::UnchangedOr(value),
                _ => Self::Unknown,
            },
            _ => Self::Unknown,
        }
    }
}

impl Passes {
    /// For a loop that finds `counter` in its cell; `effect` is what a pass does to the cell it tests next.
    pub fn of(counter: Value, effect: Value, rules: Rules) -> Self {
        match (counter, effect) {
            (Value::ZERO, _) => Self::Exactly(0),
            (Value::Exactly(value), Value::Plus(step)) => {
                passes_until_zero(value as u32, step as u32, rules.cell)
                    .map_or(Self::AtLeastOne, Self::Exactly)
            }
            (Value::Exactly(_), _) => Self::AtLeastOne,
            _ => Self::Any,
        }
    }
}
