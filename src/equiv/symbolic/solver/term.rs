//! Symbolic values: polynomials over unknown bytes, modulo the size of a cell or a word.
//!
//! A term is a constant plus a sum of scaled atoms. An atom is an unknown byte, a product of
//! atoms, or an operation that is not a polynomial. Sums and atoms are sorted and hash-consed, so
//! `a*(b+c)` and `c*a + a*b` are the same term, and comparing them needs no solver.

use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::micro::Operator;

/// Terms are walked recursively, so this bounds the stack in use.
const MAX_DEPTH: u32 = 400;
/// About 100 MB.
const MAX_NODES: usize = 1 << 19;

/// An unknown byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AtomId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SumId(u32);

/// Atoms with their coefficients, in the order of the atoms. No coefficient is zero.
pub type Sum = Rc<[(AtomId, u32)]>;

/// The constant is apart from the sum, so that `+` and `-` allocate nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub(super) sum: SumId,
    pub(super) constant: u32,
    pub width: Width,
}

/// An atom stands for an unsigned number, whatever the width of the sum that holds it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Byte(Variable),
    /// Of two or more atoms in order, none of them a product.
    Product(Rc<[AtomId]>),
    /// A term's value after it has wrapped, for use in a wider sum.
    Widened(Term),
    Apply(Operator, Term, Term),
    /// 1 or 0. The comparison is unsigned.
    Less(Term, Term),
    IsZero(Term),
}

/// The variables that something depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Support {
    None,
    One(Variable),
    Many,
}

#[derive(Clone, Copy)]
pub(super) struct Info {
    pub support: Support,
    depth: u32,
    /// An upper bound; for a sum, before it wraps.
    pub max: u64,
}

/// The store of all sums and atoms.
pub struct Terms {
    atoms: Interner<Atom>,
    sums: Interner<Sum>,
    deepest: u32,
    /// For a sum of one variable, its value at each byte.
    pub(super) tables: HashMap<SumId, Rc<[u32; 256]>>,
}

struct Interner<T> {
    items: Vec<(T, Info)>,
    ids: HashMap<T, u32>,
}

impl<T: Clone + Eq + Hash> Interner<T> {
    fn new() -> Self {
        Self { items: Vec::new(), ids: HashMap::new() }
    }

    fn intern(&mut self, item: T, info: Info) -> u32 {
        *self.ids.entry(item).or_insert_with_key(|item| {
            self.items.push((item.clone(), info));
            self.items.len() as u32 - 1
        })
    }
}

impl Info {
    const CONSTANT: Self = Self { support: Support::None, depth: 0, max: 0 };

    /// Of something made of these parts, with this bound.
    fn of(parts: impl IntoIterator<Item = Self>, max: u64) -> Self {
        parts.into_iter().fold(Self { max, ..Self::CONSTANT }, |whole, part| {
            let support = match (whole.support, part.support) {
                (Support::None, support) | (support, Support::None) => support,
                (left, right) if left == right => left,
                _ => Support::Many,
            };
            Self { support, depth: whole.depth.max(part.depth + 1), max }
        })
    }
}

impl Term {
    const EMPTY_SUM: SumId = SumId(0);

    pub fn number(width: Width, value: u32) -> Self {
        Self { sum: Self::EMPTY_SUM, constant: width.wrap(value), width }
    }

    pub fn as_number(self) -> Option<u32> {
        (self.sum == Self::EMPTY_SUM).then_some(self.constant)
    }

    pub fn plus(self, value: u32) -> Self {
        Self { constant: self.width.wrap(self.constant.wrapping_add(value)), ..self }
    }
}

impl Terms {
    pub fn new() -> Self {
        let mut sums = Interner::new();
        sums.intern(Sum::default(), Info::CONSTANT);
        Self { atoms: Interner::new(), sums, deepest: 0, tables: HashMap::new() }
    }

    /// Whether the terms have become too many or too deep to go on with.
    pub fn is_overgrown(&self) -> bool {
        self.deepest > MAX_DEPTH || self.atoms.items.len() + self.sums.items.len() > MAX_NODES
    }

    pub fn support(&self, term: Term) -> Support {
        self.sum_info(term).support
    }

    /// The first coefficient, or the constant if there is none.
    pub fn leading(&self, term: Term) -> u32 {
        self.sum(term).first().map_or(term.constant, |&(_, scale)| scale)
    }

    pub(super) fn sum(&self, term: Term) -> &Sum {
        &self.sums.items[term.sum.0 as usize].0
    }

    pub(super) fn atom(&self, id: AtomId) -> &Atom {
        &self.atoms.items[id.0 as usize].0
    }

    pub(super) fn atom_info(&self, id: AtomId) -> Info {
        self.atoms.items[id.0 as usize].1
    }

    fn sum_info(&self, term: Term) -> Info {
        self.sums.items[term.sum.0 as usize].1
    }

    /// An upper bound on the term, if its sum can never wrap.
    pub(super) fn exact_max(&self, term: Term) -> Option<u32> {
        let max = self.sum_info(term).max.saturating_add(term.constant.into());
        u32::try_from(max).ok().filter(|&max| max <= term.width.mask())
    }

    /// The term for these scaled atoms, which may be in any order and may repeat.
    pub(super) fn collect(
        &mut self,
        width: Width,
        mut parts: Vec<(AtomId, u32)>,
        constant: u32,
    ) -> Term {
        parts.sort_unstable_by_key(|&(atom, _)| atom);
        let total = |same: &[(AtomId, u32)]| {
            let scale = same.iter().fold(0_u32, |sum, &(_, scale)| sum.wrapping_add(scale));
            Some((same[0].0, width.wrap(scale))).filter(|&(_, scale)| scale != 0)
        };
        let sum: Sum = parts.chunk_by(|left, right| left.0 == right.0).filter_map(total).collect();
        let most =
            |&(atom, scale): &(_, u32)| self.atom_info(atom).max.saturating_mul(scale.into());
        let max = sum.iter().map(most).fold(0, u64::saturating_add);
        let info = Info::of(sum.iter().map(|&(atom, _)| self.atom_info(atom)), max);
        self.deepest = self.deepest.max(info.depth);
        Term { sum: SumId(self.sums.intern(sum, info)), constant: width.wrap(constant), width }
    }

    pub(super) fn intern(&mut self, atom: Atom) -> AtomId {
        let max = |term: Term| u64::from(self.exact_max(term).unwrap_or(term.width.mask()));
        let of = |terms: &[Term], max| Info::of(terms.iter().map(|&term| self.sum_info(term)), max);
        let info = match atom {
            Atom::Byte(variable) => Info { support: Support::One(variable), depth: 0, max: 255 },
            Atom::Product(ref factors) => {
                let factors = factors.iter().map(|&factor| self.atom_info(factor));
                let max = factors.clone().map(|factor| factor.max).fold(1, u64::saturating_mul);
                Info::of(factors, max)
            }
            Atom::Widened(term) => of(&[term], max(term)),
            Atom::Apply(Operator::And, left, right) => {
                of(&[left, right], max(left).min(max(right)))
            }
            Atom::Apply(_, left, right) => of(&[left, right], left.width.mask().into()),
            Atom::Less(left, right) => of(&[left, right], 1),
            Atom::IsZero(term) => of(&[term], 1),
        };
        AtomId(self.atoms.intern(atom, info))
    }

    /// The term that is just this atom.
    pub(super) fn lone(&mut self, width: Width, atom: Atom) -> Term {
        let atom = self.intern(atom);
        self.collect(width, vec![(atom, 1)], 0)
    }
}
