//! Affine relations between the values of a state, found as in Karr's analysis.
//!
//! Every value is a constant plus multiples of some parameters, and each parameter is one of the
//! values, with the set that it lies in. Joining `(x, y) = (0, 48)` with `(1, 49)` gives `x` in
//! `{0, 1}` and `y = x + 48`. A state that breaks a relation adds a parameter, so joining ends.

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::fold::rounds_per_unit;

use super::solver::{ByteSet, Condition, Facts, Solver, Term, Terms};

/// The values that a parameter may have. `None` is any.
type Domain = Option<ByteSet>;

pub struct Affine {
    width: Width,
    parameters: Vec<Parameter>,
    /// One for each value.
    rows: Vec<Row>,
}

struct Parameter {
    /// Which value it is.
    index: usize,
    domain: Domain,
}

#[derive(Clone)]
struct Row {
    constant: u32,
    /// One for each parameter.
    scales: Vec<u32>,
}

impl Row {
    fn at(&self, terms: &mut Terms, width: Width, arguments: &[Term]) -> Term {
        let add = |sum, (&scale, &argument)| terms.add_scaled(sum, scale, argument);
        self.scales.iter().zip(arguments).fold(Term::number(width, self.constant), add)
    }
}

impl Affine {
    /// Relations that hold of these values.
    pub fn of(solver: &mut Solver, facts: &Facts, width: Width, values: &[Term]) -> Self {
        // Any numbers would do to start from; those of one instance add the least.
        let model = solver.guess(facts);
        let row = |&value: &Term| Row { constant: solver.evaluate(value, &model), scales: vec![] };
        let mut affine = Self { width, parameters: vec![], rows: values.iter().map(row).collect() };
        affine.join(solver, facts, values, false);
        affine
    }

    /// The most general values that the relations allow, in new variables.
    pub fn instantiate(&self, terms: &mut Terms, facts: &mut Facts) -> Vec<Term> {
        let argument = |parameter: &Parameter| {
            let bytes = if parameter.domain.is_some() { 1 } else { self.width.bits() / 8 };
            (0..bytes).fold(Term::number(self.width, 0), |sum, place| {
                let byte = facts.fresh(terms, parameter.domain.unwrap_or(ByteSet::FULL));
                let byte = terms.resize(byte, self.width);
                terms.add_scaled(sum, 1 << (8 * place), byte)
            })
        };
        let arguments: Vec<Term> = self.parameters.iter().map(argument).collect();
        self.rows.iter().map(|row| row.at(terms, self.width, &arguments)).collect()
    }

    /// Weakens the relations until they hold of these values too, and says whether it had to. With
    /// `widen`, a domain that must grow takes in every value at once.
    pub fn join(
        &mut self,
        solver: &mut Solver,
        facts: &Facts,
        values: &[Term],
        widen: bool,
    ) -> bool {
        let arguments: Vec<Term> = self.parameters.iter().map(|it| values[it.index]).collect();
        let mut errors = Vec::new();
        for (index, (row, &value)) in self.rows.iter().zip(values).enumerate() {
            let predicted = row.at(&mut solver.terms, self.width, &arguments);
            let error = solver.terms.subtract(value, predicted);
            if !solver.implies_zero(facts, error) {
                errors.push((index, error));
            }
        }
        let (mut changed, old_parameters) = (!errors.is_empty(), self.parameters.len());
        // The odder an error is, the more of the others are multiples of it.
        errors.sort_by_key(|&(_, error)| solver.terms.leading(error).trailing_zeros());
        while !errors.is_empty() {
            let (pivot, pivot_error) = errors.remove(0);
            let old = self.add_parameter(pivot, domain_of(solver, facts, values[pivot]));
            errors.retain(|&(index, error)| {
                let Some(ratio) = ratio(solver, facts, error, pivot_error) else { return true };
                self.rows[index].follow(ratio, &old);
                false
            });
        }
        for Parameter { index, domain } in &mut self.parameters[..old_parameters] {
            let (Some(old), value) = (*domain, values[*index]) else { continue };
            let new = domain_of(solver, facts, value);
            let is_within = new.is_some_and(|new| new.is_subset(old))
                || self.width == Width::W8
                    && solver.implies(facts, Condition { term: value, values: old });
            if !is_within {
                *domain = new.filter(|_| !widen).map(|new| new | old);
                changed = true;
            }
        }
        changed
    }

    /// Makes a value a parameter, which may also lie in `domain`, and gives its former row.
    fn add_parameter(&mut self, index: usize, domain: Domain) -> Row {
        let domain = domain.zip(self.image(&self.rows[index])).map(|(new, old)| new | old);
        self.parameters.push(Parameter { index, domain });
        self.rows.iter_mut().for_each(|row| row.scales.push(0));
        let mut scales = vec![0; self.parameters.len() - 1];
        scales.push(1);
        std::mem::replace(&mut self.rows[index], Row { constant: 0, scales })
    }

    /// The values that a row can have.
    fn image(&self, row: &Row) -> Domain {
        let mut used = row.scales.iter().zip(&self.parameters).filter(|(scale, _)| **scale != 0);
        let (scale, domain) = match (used.next(), used.next()) {
            (None, _) => (0, ByteSet::of(0)),
            (Some((&scale, parameter)), None) => (scale, parameter.domain?),
            _ => return None,
        };
        let value = |byte: u8| row.constant.wrapping_add(scale.wrapping_mul(byte.into()));
        domain.iter().map(|byte| u8::try_from(self.width.wrap(value(byte))).ok()).collect()
    }
}

impl Row {
    /// Adds `ratio` times the amount by which the newest parameter departs from its former row.
    fn follow(&mut self, ratio: u32, former: &Self) {
        self.constant = self.constant.wrapping_sub(ratio.wrapping_mul(former.constant));
        for (own, &scale) in self.scales.iter_mut().zip(&former.scales) {
            *own = own.wrapping_sub(ratio.wrapping_mul(scale));
        }
        *self.scales.last_mut().expect("a parameter was just added") = ratio;
    }
}

fn domain_of(solver: &mut Solver, facts: &Facts, value: Term) -> Domain {
    let values = facts.values(&mut solver.terms, value)?;
    values.into_iter().map(|value| u8::try_from(value).ok()).collect()
}

/// A number `k` for which `multiple = k * base` follows from the facts.
fn ratio(solver: &mut Solver, facts: &Facts, multiple: Term, base: Term) -> Option<u32> {
    let [above, below] = [multiple, base].map(|term| solver.terms.leading(term));
    let [above, below] = [above, below]
        .map(|number| (base.width.signed(number) >> below.trailing_zeros().min(31)) as u32);
    let inverse = rounds_per_unit(below).map(u32::wrapping_neg);
    let quotient = inverse.map(|inverse| above.wrapping_mul(inverse));
    [1, u32::MAX].into_iter().chain(quotient).find(|ratio| {
        let rest = solver.terms.add_scaled(multiple, ratio.wrapping_neg(), base);
        solver.implies_zero(facts, rest)
    })
}
