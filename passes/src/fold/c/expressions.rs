//! Cells and polynomials in C. Every product is unsigned, so none can overflow.

use crate::brainfuck::dialect::{Dialect, TapeShape};
use crate::fold::ir::{Expr, Offset};

/// The largest number that is an `int` everywhere.
const MAX_INT: u32 = 32767;

#[derive(Clone, Copy)]
pub struct Syntax(pub Dialect);

impl Syntax {
    pub fn cell(self, cell: Offset) -> String {
        match self.0.tape {
            TapeShape::Wrap(size) => format!("AT({})", i64::from(cell.0) % i64::from(size.get())),
            _ => format!("p[{}]", cell.0),
        }
    }

    pub fn assignment(self, cell: Offset, value: &Expr) -> String {
        let gain = value.clone() - &Expr::cell(value.width(), cell);
        match value.as_number() {
            Some(value) => format!("{} = {};", self.cell(cell), number(value)),
            None if gain.reads(cell) => format!("{} = {};", self.cell(cell), self.sum(value)),
            None => format!("{} {};", self.cell(cell), self.update(&gain, Self::sum)),
        }
    }

    /// `+= gain` or `-= loss`, whichever has no leading minus.
    pub fn update(self, gain: &Expr, show: impl Fn(Self, &Expr) -> String) -> String {
        let first = gain.terms().first().map_or(gain.constant(), |term| term.scale);
        if gain.width().signed(first) < 0 {
            format!("-= {}", show(self, &-gain.clone()))
        } else {
            format!("+= {}", show(self, gain))
        }
    }

    /// As a cell would hold it, in a form that needs no brackets.
    pub fn wrapped(self, expr: &Expr) -> String {
        match (expr.terms(), expr.constant()) {
            ([], value) => number(value),
            ([term], 0) if term.scale == 1 && term.single().is_some() => self.sum(expr),
            _ => format!("(cell)({})", self.sum(expr)),
        }
    }

    fn sum(self, expr: &Expr) -> String {
        let terms = expr.terms().iter().map(|term| (term.scale, term.factors()));
        let constant =
            (expr.constant() != 0 || expr.is_zero()).then_some((expr.constant(), &[][..]));
        let mut text = String::new();
        for (scale, factors) in terms.chain(constant) {
            let scale = expr.width().signed(scale);
            text += match (text.is_empty(), scale < 0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let scale = match (scale.unsigned_abs(), factors) {
                (size, []) => Some(number(size)),
                (1, [_]) => None,
                (size, _) => Some(format!("{size}u")),
            };
            let factors = factors.iter().map(|&factor| self.cell(factor));
            text += &scale.into_iter().chain(factors).collect::<Vec<_>>().join(" * ");
        }
        text
    }
}

fn number(value: u32) -> String {
    if value > MAX_INT { format!("{value}u") } else { value.to_string() }
}
