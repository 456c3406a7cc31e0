//! Operations on terms. Each gives a term in normal form, and a number if its operands are numbers.

use std::rc::Rc;

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::micro::Operator;

use super::term::{Atom, AtomId, Term, Terms, Variable};

/// A product that would multiply out to more than this stays one atom.
const MAX_EXPANDED_PARTS: usize = 256;
const MAX_DEGREE: usize = 8;

/// An operator of micro assembly on numbers. Division by zero gives what the circuit for it does;
/// no path that goes on has divided by zero.
pub fn compute(operator: Operator, width: Width, left: u32, right: u32) -> u32 {
    let signed = [left, right].map(|value| width.signed(value));
    width.wrap(match operator {
        Operator::Add => left.wrapping_add(right),
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Remainder | Operator::SignedRemainder if right == 0 => left,
        Operator::SignedDivide if right == 0 && signed[0] < 0 => 1,
        Operator::Divide | Operator::SignedDivide if right == 0 => u32::MAX,
        Operator::Divide => left / right,
        Operator::Remainder => left % right,
        Operator::SignedDivide => signed[0].wrapping_div(signed[1]) as u32,
        Operator::SignedRemainder => signed[0].wrapping_rem(signed[1]) as u32,
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Xor => left ^ right,
        Operator::ShiftLeft => left.unbounded_shl(right),
        Operator::ShiftRight => left.unbounded_shr(right),
    })
}

impl Terms {
    pub fn byte(&mut self, variable: Variable) -> Term {
        self.lone(Width::W8, Atom::Byte(variable))
    }

    /// `left + scale * right`, of one width.
    pub fn add_scaled(&mut self, left: Term, scale: u32, right: Term) -> Term {
        debug_assert_eq!(left.width, right.width);
        let constant = right.constant.wrapping_mul(scale);
        if right.as_number().is_some() || scale == 0 {
            return left.plus(constant);
        }
        if let (Some(number), 1) = (left.as_number(), scale) {
            return right.plus(number);
        }
        let scaled = self.sum(right).iter().map(|&(atom, own)| (atom, own.wrapping_mul(scale)));
        let parts = self.sum(left).iter().copied().chain(scaled).collect();
        self.collect(left.width, parts, left.constant.wrapping_add(constant))
    }

    pub fn scale(&mut self, term: Term, scale: u32) -> Term {
        self.add_scaled(Term::number(term.width, 0), scale, term)
    }

    pub fn subtract(&mut self, left: Term, right: Term) -> Term {
        self.add_scaled(left, u32::MAX, right)
    }

    pub fn multiply(&mut self, left: Term, right: Term) -> Term {
        match (left.as_number(), right.as_number()) {
            (Some(number), _) => self.scale(right, number),
            (_, Some(number)) => self.scale(left, number),
            _ => self.expand(left, right).unwrap_or_else(|| {
                self.lone(left.width, Atom::Apply(Operator::Multiply, left, right))
            }),
        }
    }

    fn expand(&mut self, left: Term, right: Term) -> Option<Term> {
        let (these, those) = (Rc::clone(self.sum(left)), Rc::clone(self.sum(right)));
        if these.len() * those.len() > MAX_EXPANDED_PARTS {
            return None;
        }
        let mut parts = Vec::new();
        for (sum, constant) in [(&these, right.constant), (&those, left.constant)] {
            parts.extend(sum.iter().map(|&(atom, scale)| (atom, scale.wrapping_mul(constant))));
        }
        for &(this, this_scale) in &*these {
            for &(that, that_scale) in &*those {
                let mut factors = [self.factors(this), self.factors(that)].concat();
                if factors.len() > MAX_DEGREE {
                    return None;
                }
                factors.sort_unstable();
                let product = self.intern(Atom::Product(factors.into()));
                parts.push((product, this_scale.wrapping_mul(that_scale)));
            }
        }
        Some(self.collect(left.width, parts, left.constant.wrapping_mul(right.constant)))
    }

    fn factors(&self, atom: AtomId) -> Vec<AtomId> {
        if let Atom::Product(factors) = self.atom(atom) { factors.to_vec() } else { vec![atom] }
    }

    pub fn apply(&mut self, operator: Operator, left: Term, right: Term) -> Term {
        let width = left.width;
        match (operator, left.as_number(), right.as_number()) {
            (_, Some(left), Some(right)) => {
                Term::number(width, compute(operator, width, left, right))
            }
            (Operator::Add, ..) => self.add_scaled(left, 1, right),
            (Operator::Subtract, ..) => self.subtract(left, right),
            (Operator::Multiply, ..) => self.multiply(left, right),
            (Operator::ShiftLeft, _, Some(count)) => self.scale(left, 1_u32.unbounded_shl(count)),
            (Operator::ShiftRight, _, Some(count))
                if let Some(high) = self.high_part(left, count) =>
            {
                high
            }
            _ => self.lone(width, Atom::Apply(operator, left, right)),
        }
    }

    /// `term >> count`, if the term is plainly a multiple of `1 << count` plus something smaller.
    fn high_part(&mut self, term: Term, count: u32) -> Option<Term> {
        let unit = 1_u32.checked_shl(count)?;
        self.exact_max(term)?;
        let (high, low): (Vec<_>, Vec<_>) =
            self.sum(term).iter().partition(|&&(_, scale)| scale % unit == 0);
        let low = self.collect(term.width, low, term.constant % unit);
        self.exact_max(low).filter(|&max| max < unit)?;
        let high = high.into_iter().map(|(atom, scale)| (atom, scale / unit)).collect();
        Some(self.collect(term.width, high, term.constant / unit))
    }

    /// The term's low bits, or the term with zeros above it.
    pub fn resize(&mut self, term: Term, width: Width) -> Term {
        if let Some(number) = term.as_number() {
            return Term::number(width, number);
        }
        if width == term.width {
            return term;
        }
        if width > term.width {
            return match self.exact_max(term) {
                Some(_) => Term { width, ..term },
                None => self.lone(width, Atom::Widened(term)),
            };
        }
        let mut narrow = Term::number(width, term.constant);
        for &(atom, scale) in &*Rc::clone(self.sum(term)) {
            let part = match *self.atom(atom) {
                // The bits that its wrapping lost are dropped here too.
                Atom::Widened(inner) if inner.width >= width => self.resize(inner, width),
                _ => self.collect(width, vec![(atom, 1)], 0),
            };
            narrow = self.add_scaled(narrow, scale, part);
        }
        narrow
    }

    /// A byte that is 1 if `left < right` as unsigned numbers, else 0.
    pub fn less(&mut self, left: Term, right: Term) -> Term {
        match (left.as_number(), right.as_number()) {
            (Some(left), Some(right)) => Term::number(Width::W8, (left < right).into()),
            _ => self.lone(Width::W8, Atom::Less(left, right)),
        }
    }

    /// A byte that is 1 if the term is zero, else 0.
    pub(super) fn zero_flag(&mut self, term: Term) -> Term {
        match term.as_number() {
            Some(number) => Term::number(Width::W8, (number == 0).into()),
            None => self.lone(Width::W8, Atom::IsZero(term)),
        }
    }
}
