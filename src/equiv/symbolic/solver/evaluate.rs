//! Giving values to the variables of a term: to some of them, or every value to its only one.

use std::collections::HashMap;
use std::rc::Rc;

use tapesmith_passes::brainfuck::dialect::Width;

use super::algebra::compute;
use super::term::{Atom, AtomId, Support, Term, Terms, Variable};

/// Each table takes 1 KiB. With more than this, all are dropped and made again when needed.
const MAX_TABLES: usize = 1 << 15;

/// Replaces the variables whose value is known, in any number of terms.
pub struct Substitution<F> {
    value: F,
    done: HashMap<(AtomId, Width), Term>,
}

impl<F: Fn(Variable) -> Option<u8>> Substitution<F> {
    pub fn new(value: F) -> Self {
        Self { value, done: HashMap::new() }
    }

    pub fn apply(&mut self, terms: &mut Terms, term: Term) -> Term {
        match terms.support(term) {
            Support::None => term,
            Support::One(variable) => (self.value)(variable).map_or(term, |byte| {
                Term::number(term.width, terms.sum_table(term)[usize::from(byte)])
                    .plus(term.constant)
            }),
            Support::Many => {
                let mut result = Term::number(term.width, term.constant);
                for &(atom, scale) in &*Rc::clone(terms.sum(term)) {
                    let part = self.atom(terms, atom, term.width);
                    result = terms.add_scaled(result, scale, part);
                }
                result
            }
        }
    }

    fn atom(&mut self, terms: &mut Terms, atom: AtomId, width: Width) -> Term {
        if let Some(&done) = self.done.get(&(atom, width)) {
            return done;
        }
        let own = match terms.atom(atom).clone() {
            Atom::Byte(variable) => match (self.value)(variable) {
                Some(byte) => Term::number(width, byte.into()),
                None => terms.byte(variable),
            },
            Atom::Product(factors) => {
                factors.iter().fold(Term::number(width, 1), |product, &factor| {
                    let factor = self.atom(terms, factor, width);
                    terms.multiply(product, factor)
                })
            }
            Atom::Widened(term) => self.apply(terms, term),
            Atom::Apply(operator, left, right) => {
                let [left, right] = [left, right].map(|term| self.apply(terms, term));
                terms.apply(operator, left, right)
            }
            Atom::Less(left, right) => {
                let [left, right] = [left, right].map(|term| self.apply(terms, term));
                terms.less(left, right)
            }
            Atom::IsZero(term) => {
                let term = self.apply(terms, term);
                terms.zero_flag(term)
            }
        };
        let result = terms.resize(own, width);
        self.done.insert((atom, width), result);
        result
    }
}

impl Terms {
    /// The values of a term of at most one variable, for each value of that.
    pub(super) fn table(&mut self, term: Term) -> [u32; 256] {
        self.sum_table(term).map(|sum| term.width.wrap(sum.wrapping_add(term.constant)))
    }

    /// The same without the term's constant, and not wrapped to its width.
    pub(super) fn sum_table(&mut self, term: Term) -> Rc<[u32; 256]> {
        if let Some(table) = self.tables.get(&term.sum) {
            return Rc::clone(table);
        }
        let mut table = [0_u32; 256];
        for &(atom, scale) in &*Rc::clone(self.sum(term)) {
            for (sum, value) in table.iter_mut().zip(self.atom_table(atom)) {
                *sum = sum.wrapping_add(value.wrapping_mul(scale));
            }
        }
        Rc::clone(self.tables.entry(term.sum).or_insert(table.into()))
    }

    fn atom_table(&mut self, atom: AtomId) -> [u32; 256] {
        let combine = |left: [u32; 256], right: [u32; 256], combine: &dyn Fn(u32, u32) -> u32| {
            std::array::from_fn(|byte| combine(left[byte], right[byte]))
        };
        match self.atom(atom).clone() {
            Atom::Byte(_) => std::array::from_fn(|byte| byte as u32),
            Atom::Product(factors) => factors.iter().fold([1; 256], |product, &factor| {
                combine(product, self.atom_table(factor), &u32::wrapping_mul)
            }),
            Atom::Widened(term) => self.table(term),
            Atom::Apply(operator, left, right) => {
                let compute = |this, that| compute(operator, left.width, this, that);
                combine(self.table(left), self.table(right), &compute)
            }
            Atom::Less(left, right) => {
                combine(self.table(left), self.table(right), &|this, that| (this < that).into())
            }
            Atom::IsZero(term) => self.table(term).map(|value| (value == 0).into()),
        }
    }

    /// Keeps the tables within their memory.
    pub fn trim_tables(&mut self) {
        if self.tables.len() > MAX_TABLES {
            self.tables.clear();
        }
    }
}
