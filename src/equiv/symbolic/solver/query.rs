//! Bit-blasting: the question whether some facts can hold, as a circuit for the SAT solver.

use std::collections::HashMap;

use batsat::Lit;
use tapesmith_passes::micro::Operator;

use super::byte_set::ByteSet;
use super::circuit::{Bits, Circuit};
use super::facts::Facts;
use super::term::{Atom, AtomId, Term, Terms};

/// A larger circuit is not built to the end, and its query is never answered. About 100 MB.
const MAX_GATES: usize = 1 << 18;

pub struct Query {
    pub(super) circuit: Circuit,
    domains: Vec<ByteSet>,
    /// The bits of the variables that the relations mention.
    variables: Vec<Option<Bits>>,
    atoms: HashMap<(AtomId, usize), Bits>,
}

impl Query {
    /// `None` if the circuit would be too large.
    pub(super) fn new(terms: &Terms, facts: &Facts) -> Option<Self> {
        let mut query = Self {
            circuit: Circuit::new(),
            domains: facts.domains.clone(),
            variables: vec![None; facts.domains.len()],
            atoms: HashMap::new(),
        };
        for relation in &facts.relations {
            let bits = query.term(terms, relation.term)?;
            query.require_member(&bits, relation.values);
        }
        Some(query)
    }

    /// A value for each variable, after the circuit has been satisfied.
    pub(super) fn model(&self) -> Vec<u8> {
        let value = |(bits, domain): (&Option<Bits>, &ByteSet)| match bits {
            Some(bits) => self.circuit.value(bits) as u8,
            None => domain.iter().next().unwrap_or_default(),
        };
        self.variables.iter().zip(&self.domains).map(value).collect()
    }

    fn require_member(&mut self, bits: &[Lit], values: ByteSet) {
        let one = self.circuit.one;
        let mut leaves: Bits =
            (0..=u8::MAX).map(|byte| if values.contains(byte) { one } else { !one }).collect();
        for &bit in bits {
            let select = |pair: &[Lit]| self.circuit.select(bit, pair[1], pair[0]);
            leaves = leaves.chunks(2).map(select).collect();
        }
        self.circuit.require(&leaves);
    }

    fn term(&mut self, terms: &Terms, term: Term) -> Option<Bits> {
        let length = term.width.bits() as usize;
        let mut sum = self.circuit.constant(term.constant, length);
        for &(atom, scale) in &**terms.sum(term) {
            let bits = self.atom(terms, atom, length)?;
            // The non-adjacent form: 255 is 256 - 1, and so takes one adder, not eight.
            let mut rest = u64::from(scale);
            for place in 0..length {
                let shifted = self.circuit.shifted_left(&bits, place);
                if rest % 4 == 1 {
                    sum = self.circuit.add(&sum, &shifted);
                } else if rest % 4 == 3 {
                    sum = self.circuit.subtract(&sum, &shifted).0;
                    rest += 1;
                }
                rest /= 2;
            }
        }
        Some(sum)
    }

    /// The low `length` bits of an atom.
    fn atom(&mut self, terms: &Terms, atom: AtomId, length: usize) -> Option<Bits> {
        if self.circuit.gates() > MAX_GATES {
            return None;
        }
        if let Some(bits) = self.atoms.get(&(atom, length)) {
            return Some(bits.clone());
        }
        let mut bits = match *terms.atom(atom) {
            Atom::Byte(variable) => self.variable(variable.0 as usize),
            Atom::Product(ref factors) => {
                factors.iter().try_fold(self.circuit.constant(1, length), |product, &factor| {
                    let factor = self.atom(terms, factor, length)?;
                    Some(self.circuit.multiply(&product, &factor))
                })?
            }
            Atom::Widened(term) => self.term(terms, term)?,
            Atom::Apply(operator, left, right) => {
                let (left, right) = (self.term(terms, left)?, self.term(terms, right)?);
                apply(&mut self.circuit, operator, &left, &right)
            }
            Atom::Less(left, right) => {
                let (left, right) = (self.term(terms, left)?, self.term(terms, right)?);
                vec![self.circuit.subtract(&left, &right).1]
            }
            Atom::IsZero(term) => {
                let bits = self.term(terms, term)?;
                vec![self.circuit.is_zero(&bits)]
            }
        };
        bits.resize(length, !self.circuit.one);
        self.atoms.insert((atom, length), bits.clone());
        Some(bits)
    }

    fn variable(&mut self, index: usize) -> Bits {
        if let Some(bits) = &self.variables[index] {
            return bits.clone();
        }
        let bits: Bits = (0..u8::BITS).map(|_| self.circuit.input()).collect();
        self.require_member(&bits, self.domains[index]);
        self.variables[index].insert(bits).clone()
    }
}

fn apply(circuit: &mut Circuit, operator: Operator, left: &[Lit], right: &[Lit]) -> Bits {
    let reversed = |bits: &[Lit]| bits.iter().rev().copied().collect::<Bits>();
    match operator {
        Operator::Add => circuit.add(left, right),
        Operator::Subtract => circuit.subtract(left, right).0,
        Operator::Multiply => circuit.multiply(left, right),
        Operator::Divide => circuit.divide(left, right).0,
        Operator::Remainder => circuit.divide(left, right).1,
        Operator::SignedDivide | Operator::SignedRemainder => {
            let signs = [left[left.len() - 1], right[right.len() - 1]];
            let sizes = [circuit.negate_if(signs[0], left), circuit.negate_if(signs[1], right)];
            let (quotient, remainder) = circuit.divide(&sizes[0], &sizes[1]);
            if operator == Operator::SignedRemainder {
                return circuit.negate_if(signs[0], &remainder);
            }
            let signs_differ = circuit.xor(signs[0], signs[1]);
            circuit.negate_if(signs_differ, &quotient)
        }
        Operator::And => circuit.bitwise(left, right, Circuit::and),
        Operator::Or => circuit.bitwise(left, right, Circuit::or),
        Operator::Xor => circuit.bitwise(left, right, Circuit::xor),
        Operator::ShiftLeft => circuit.shift_left(left, right),
        Operator::ShiftRight => reversed(&circuit.shift_left(&reversed(left), right)),
    }
}
