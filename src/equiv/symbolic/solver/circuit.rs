//! Boolean circuits for arithmetic, as clauses of a SAT solver (the Tseitin encoding).
//!
//! Gates with a constant input fold away, and equal gates are shared.

use std::collections::HashMap;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

/// A number, least significant bit first.
pub type Bits = Vec<Lit>;

/// Stops a search after so many more conflicts.
struct ConflictLimit(u32);

impl Callbacks for ConflictLimit {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.0 = self.0.saturating_sub(matches!(kind, ClauseKind::Learnt).into());
    }

    fn stop(&self) -> bool {
        self.0 == 0
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Gate {
    And(Lit, Lit),
    Xor(Lit, Lit),
}

pub struct Circuit {
    solver: Solver<ConflictLimit>,
    /// The constant true.
    pub one: Lit,
    gates: HashMap<Gate, Lit>,
}

impl Circuit {
    pub fn new() -> Self {
        let mut solver = Solver::new(SolverOpts::default(), ConflictLimit(0));
        let one = Lit::new(solver.new_var_default(), true);
        let mut circuit = Self { solver, one, gates: HashMap::new() };
        circuit.require(&[one]);
        circuit
    }

    pub fn gates(&self) -> usize {
        self.gates.len()
    }

    pub fn propagations(&self) -> u64 {
        self.solver.num_propagations()
    }

    /// Whether the requirements can all hold; `None` after so many conflicts. A later call goes on
    /// with what this one has learnt.
    pub fn solve(&mut self, conflicts: u32) -> Option<bool> {
        self.solver.cb_mut().0 = conflicts;
        let answer = self.solver.solve_limited(&[]);
        (answer != lbool::UNDEF).then_some(answer == lbool::TRUE)
    }

    /// After [`Self::solve`] has said yes.
    pub fn value(&self, bits: &[Lit]) -> u32 {
        let is_set = |&bit: &Lit| u32::from(self.solver.value_lit(bit) == lbool::TRUE);
        bits.iter().rev().fold(0, |value, bit| value << 1 | is_set(bit))
    }

    /// Requires that one of the literals holds.
    pub fn require(&mut self, clause: &[Lit]) {
        self.solver.add_clause_reuse(&mut clause.to_vec());
    }

    pub fn input(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn constant(&self, value: u32, length: usize) -> Bits {
        (0..length).map(|bit| if value >> bit & 1 == 1 { self.one } else { !self.one }).collect()
    }

    pub fn and(&mut self, left: Lit, right: Lit) -> Lit {
        // The constants sort first.
        let (left, right) = (left.min(right), left.max(right));
        if left == self.one || left == right {
            return right;
        }
        if left == !self.one || left == !right {
            return !self.one;
        }
        self.gate(Gate::And(left, right))
    }

    pub fn or(&mut self, left: Lit, right: Lit) -> Lit {
        !self.and(!left, !right)
    }

    pub fn xor(&mut self, left: Lit, right: Lit) -> Lit {
        let (left, right) = (left.min(right), left.max(right));
        if left.var() == self.one.var() {
            return if left == self.one { !right } else { right };
        }
        if left.var() == right.var() {
            return if left == right { !self.one } else { self.one };
        }
        self.gate(Gate::Xor(left, right))
    }

    fn gate(&mut self, gate: Gate) -> Lit {
        if let Some(&out) = self.gates.get(&gate) {
            return out;
        }
        let out = self.input();
        let clauses: &[&[Lit]] = match gate {
            Gate::And(a, b) => &[&[!out, a], &[!out, b], &[out, !a, !b]],
            Gate::Xor(a, b) => &[&[!out, a, b], &[!out, !a, !b], &[out, !a, b], &[out, a, !b]],
        };
        clauses.iter().for_each(|clause| self.require(clause));
        self.gates.insert(gate, out);
        out
    }

    pub fn select(&mut self, test: Lit, then: Lit, otherwise: Lit) -> Lit {
        if then == otherwise {
            return then;
        }
        let (then, otherwise) = (self.and(test, then), self.and(!test, otherwise));
        self.or(then, otherwise)
    }

    fn select_bits(&mut self, test: Lit, then: &[Lit], otherwise: &[Lit]) -> Bits {
        self.bitwise(then, otherwise, |circuit, then, other| circuit.select(test, then, other))
    }

    pub fn bitwise(
        &mut self,
        left: &[Lit],
        right: &[Lit],
        gate: impl Fn(&mut Self, Lit, Lit) -> Lit,
    ) -> Bits {
        left.iter().zip(right).map(|(&left, &right)| gate(self, left, right)).collect()
    }

    pub fn is_zero(&mut self, bits: &[Lit]) -> Lit {
        bits.iter().fold(self.one, |zero, &bit| self.and(zero, !bit))
    }

    /// A ripple-carry adder: the sum, and the carry out.
    fn add_with_carry(&mut self, left: &[Lit], right: &[Lit], mut carry: Lit) -> (Bits, Lit) {
        let mut sum = Vec::new();
        for (&left, &right) in left.iter().zip(right) {
            let differ = self.xor(left, right);
            sum.push(self.xor(differ, carry));
            let (generated, propagated) = (self.and(left, right), self.and(differ, carry));
            carry = self.or(generated, propagated);
        }
        (sum, carry)
    }

    pub fn add(&mut self, left: &[Lit], right: &[Lit]) -> Bits {
        self.add_with_carry(left, right, !self.one).0
    }

    /// The difference, and whether `left < right`.
    pub fn subtract(&mut self, left: &[Lit], right: &[Lit]) -> (Bits, Lit) {
        let inverted: Bits = right.iter().map(|&bit| !bit).collect();
        let (difference, carry) = self.add_with_carry(left, &inverted, self.one);
        (difference, !carry)
    }

    pub fn negate_if(&mut self, test: Lit, bits: &[Lit]) -> Bits {
        let negated = self.subtract(&self.constant(0, bits.len()), bits).0;
        self.select_bits(test, &negated, bits)
    }

    pub fn multiply(&mut self, left: &[Lit], right: &[Lit]) -> Bits {
        let mut product = self.constant(0, left.len());
        for (place, &bit) in right.iter().enumerate() {
            let shifted = self.shifted_left(left, place);
            let row: Bits = shifted.into_iter().map(|own| self.and(own, bit)).collect();
            product = self.add(&product, &row);
        }
        product
    }

    /// Restoring division: the quotient and the remainder.
    pub fn divide(&mut self, dividend: &[Lit], divisor: &[Lit]) -> (Bits, Bits) {
        let divisor = [divisor, &[!self.one]].concat();
        let mut remainder = self.constant(0, dividend.len());
        let mut quotient = remainder.clone();
        for (place, &bit) in dividend.iter().enumerate().rev() {
            remainder.insert(0, bit);
            let (difference, is_less) = self.subtract(&remainder, &divisor);
            quotient[place] = !is_less;
            remainder = self.select_bits(is_less, &remainder[..dividend.len()], &difference);
        }
        (quotient, remainder)
    }

    pub fn shifted_left(&self, bits: &[Lit], count: usize) -> Bits {
        std::iter::repeat_n(!self.one, count).chain(bits.iter().copied()).take(bits.len()).collect()
    }

    /// A barrel shifter.
    pub fn shift_left(&mut self, bits: &[Lit], count: &[Lit]) -> Bits {
        count.iter().enumerate().fold(bits.to_vec(), |bits, (place, &is_set)| {
            let shifted = self.shifted_left(&bits, 1 << place);
            self.select_bits(is_set, &shifted, &bits)
        })
    }
}
