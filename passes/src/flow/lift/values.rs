//! Small sets of words: what the search for jump targets knows of a value.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::flow;
use crate::micro::{MicroProgram, Operator};

/// A set with more members than this is no jump table, and is not worth following.
const MOST_MEMBERS: usize = 256;
/// An index into a table takes a few steps of arithmetic; a loop counter takes ever more.
const MOST_DERIVATIONS: u8 = 6;

#[derive(Clone, PartialEq)]
pub enum Values {
    /// `derivations` counts the arithmetic that was done on sets of several members.
    Few {
        members: Rc<BTreeSet<u32>>,
        derivations: u8,
    },
    Any,
}

impl Values {
    pub fn none() -> Self {
        Self::new(BTreeSet::new(), 0)
    }

    pub fn one(value: u32) -> Self {
        Self::new([value].into(), 0)
    }

    fn new(members: BTreeSet<u32>, derivations: u8) -> Self {
        match members.len() <= MOST_MEMBERS && derivations <= MOST_DERIVATIONS {
            true => Self::Few { members: members.into(), derivations },
            false => Self::Any,
        }
    }

    /// About how much work it is to copy or compare.
    pub fn weight(&self) -> usize {
        match self {
            Self::Few { members, .. } => 1 + members.len(),
            Self::Any => 1,
        }
    }

    pub fn may_satisfy(&self, test: impl Fn(u32) -> bool) -> bool {
        match self {
            Self::Few { members, .. } => members.iter().copied().any(test),
            Self::Any => true,
        }
    }

    /// Returns whether it grew.
    pub fn include(&mut self, other: &Self) -> bool {
        *self = match (&*self, other) {
            (Self::Any, _) => return false,
            (_, Self::Any) => Self::Any,
            (
                Self::Few { members, derivations },
                Self::Few { members: more, derivations: count },
            ) => {
                if Rc::ptr_eq(members, more) || more.is_subset(members) {
                    return false;
                }
                Self::new(&**members | &**more, *derivations.max(count))
            }
        };
        true
    }

    pub fn apply(&self, operator: Operator, right: &Self, program: &MicroProgram) -> Self {
        let Self::Few { members: others, derivations: count } = right else { return Self::Any };
        if let Some(remainders) = remainders(operator, others, program) {
            return Self::new(remainders, 0);
        }
        match self {
            Self::Few { members, derivations } if members.len() * others.len() <= MOST_MEMBERS => {
                let pairs = members.iter().flat_map(|&a| others.iter().map(move |&b| (a, b)));
                let results: Option<_> =
                    pairs.map(|(a, b)| fold(operator, a, b, program)).collect();
                let several = members.len() * others.len() > 1;
                let derivations = derivations.max(count) + u8::from(several);
                results.map_or(Self::Any, |results| Self::new(results, derivations))
            }
            _ => Self::Any,
        }
    }
}

/// Every remainder of a division by one small constant, whatever the dividend.
fn remainders(
    operator: Operator,
    divisors: &BTreeSet<u32>,
    program: &MicroProgram,
) -> Option<BTreeSet<u32>> {
    let &divisor = divisors.first().filter(|_| divisors.len() == 1)?;
    (divisor as usize <= MOST_MEMBERS / 2).then_some(())?;
    let negated = |remainder: u32| program.word.wrap(remainder.wrapping_neg());
    match operator {
        Operator::Remainder => Some((0..divisor).collect()),
        Operator::SignedRemainder => Some((0..divisor).flat_map(|it| [it, negated(it)]).collect()),
        _ => None,
    }
}

/// The result of the arithmetic that addresses are made with. There is none for another operator,
/// or where naturals would not give what 32-bit words do.
pub fn fold(operator: Operator, left: u32, right: u32, program: &MicroProgram) -> Option<u32> {
    let (op, exact) = match operator {
        Operator::Add => (flow::Op::Add, left.checked_add(right)),
        Operator::Subtract => (flow::Op::Subtract, left.checked_sub(right)),
        Operator::Multiply => (flow::Op::Multiply, left.checked_mul(right)),
        Operator::And => (flow::Op::And, None),
        Operator::ShiftLeft => (flow::Op::ShiftLeft, None),
        _ => return None,
    };
    if program.natural { exact } else { Some(op.calculate(left, right, program.word)?[0]) }
}
