//! The three tiers must agree with plain arithmetic on random expressions.

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::generate::Rng;
use tapesmith_passes::micro::Operator::{self, *};

use super::algebra::compute;
use super::*;

const OPERATORS: [Operator; 16] = [
    Add,
    Add,
    Add,
    Subtract,
    Multiply,
    Multiply,
    Divide,
    Remainder,
    SignedDivide,
    SignedRemainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRight,
];

/// A term over the bytes, and its value when each byte has the value beside it.
fn expression(
    rng: &mut Rng,
    terms: &mut Terms,
    bytes: &[(Term, u32)],
    width: Width,
    depth: u32,
) -> (Term, u32) {
    let inner_width = rng.pick(&Width::ALL);
    let choice = rng.below(if depth == 0 { 2 } else { 9 });
    let mut operand = |rng: &mut Rng, width| expression(rng, terms, bytes, width, depth - 1);
    let (term, value) = match choice {
        0 => {
            let value = rng.value(width);
            (Term::number(width, value), value)
        }
        1 => rng.pick(bytes),
        2 | 3 => operand(rng, inner_width),
        4 => {
            let (left, right) = (operand(rng, inner_width), operand(rng, inner_width));
            (terms.less(left.0, right.0), (left.1 < right.1).into())
        }
        _ => {
            let (left, right) = (operand(rng, width), operand(rng, width));
            let operator = rng.pick(&OPERATORS);
            (terms.apply(operator, left.0, right.0), compute(operator, width, left.1, right.1))
        }
    };
    (terms.resize(term, width), width.wrap(value))
}

#[test]
fn normal_forms_tables_and_circuits_compute_what_was_asked() {
    for number in 0..1500 {
        let (rng, mut solver, mut facts) =
            (&mut Rng::numbered(0, number), Solver::new(), Facts::default());
        let model: Vec<u8> = (0..rng.within(1..=3)).map(|_| rng.value(Width::W8) as u8).collect();
        let fresh = |&byte: &u8| (facts.fresh(&mut solver.terms, ByteSet::FULL), byte.into());
        let bytes: Vec<_> = model.iter().map(fresh).collect();
        let width = rng.pick(&Width::ALL);
        let (term, value) = expression(rng, &mut solver.terms, &bytes, width, 3);
        assert_eq!(solver.evaluate(term, &model), value, "expression {number}");

        facts.domains = model.iter().map(|&byte| ByteSet::of(byte)).collect();
        assert!(
            solver.implies_zero(&facts, term.plus(value.wrapping_neg())),
            "expression {number}"
        );
        assert!(!solver.implies_zero(&facts, term.plus(!value)), "expression {number}");
    }
}

#[test]
fn equal_polynomials_are_one_term() {
    let (mut terms, mut facts) = (Terms::new(), Facts::default());
    let [a, b] = [(); 2].map(|()| facts.fresh(&mut terms, ByteSet::FULL));
    let (sum, difference) = (terms.add_scaled(a, 1, b), terms.subtract(a, b));
    let squares = [a, b].map(|term| terms.multiply(term, term));
    assert_eq!(terms.multiply(sum, difference), terms.subtract(squares[0], squares[1]));
    assert_eq!(terms.scale(sum, 256).as_number(), Some(0));
}
