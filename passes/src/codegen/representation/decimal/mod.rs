//! Keeps chosen variables as rows of decimal digits, so that printing them never divides and they
//! may grow without bound.
//!
//! ```text
//! c = a + b
//! a = b              row1 = 1 * take row0 + 1 * (row0 = take row1) + 0
//! b = c         ->   write decimal row0
//! write decimal a
//! ```
//!
//! It does not put such numbers in memory or on the stack, nor use them as addresses.

mod allocate;
mod fuse;
mod legalise;
mod select;

pub use self::legalise::MOST_ROUNDS;

use self::legalise::legalise;
use crate::brainfuck::dialect::Width;
use crate::flow::analysis::{VarSet, Zones};
use crate::flow::{Flow, Value, Var};

/// A program whose decimal variables appear only in the forms that [`legalise`] lists.
struct Legal {
    flow: Flow,
    decimals: VarSet,
    /// The largest value of each other variable.
    most: Vec<i64>,
}

impl Legal {
    /// The value's variable, if that is decimal.
    fn decimal(&self, value: Value) -> Option<Var> {
        value.var().filter(|&var| self.decimals.contains(var))
    }

    fn most(&self, value: Value) -> i64 {
        match value {
            Value::Const(constant) => constant.into(),
            Value::Var(var) => self.most[var.index()],
        }
    }
}

/// The program with these variables in rows, unless it does something else with one of them.
/// Also gives the largest value of the variables that are left.
pub fn use_decimals(zones: &Zones, decimals: VarSet, cell: Width) -> Option<(Flow, i64)> {
    let legal = legalise(zones, decimals, cell)?;
    let steps = fuse::fuse(&legal);
    let rows = allocate::allocate(&legal, &steps)?;
    let others = (0..).map(Var).zip(&legal.most).filter(|it| !legal.decimals.contains(it.0));
    let most = others.map(|it| *it.1).max().unwrap_or(0);
    Some((select::select(&legal, &steps, &rows), most))
}
