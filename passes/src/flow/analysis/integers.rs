//! Flow's operations and tests as facts about integers: the transfer functions of a [`Zone`].
//!
//! A word is read as an integer in one fixed way. A result that may wrap round is any word.

use smallvec::{SmallVec, smallvec};

use super::transfer::calculate;
use super::zone::{Interval, Node, Term, UNBOUNDED, Zone};
use crate::brainfuck::dialect::Width;
use crate::flow::{Exit, Op, Range, Statement, Test, Value, Var};

/// Which integer a word stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integers {
    Unsigned(Width),
    Signed(Width),
    /// Words of any size. A range that reaches the largest 32-bit value has no upper end.
    Natural,
}

/// What is known of a result: its distance from each of some terms.
pub type Distances = SmallVec<[(Term, Interval); 3]>;

/// The values of `left - right` for which a test holds. For all others it fails.
pub struct Comparison {
    pub left: Term,
    pub right: Term,
    pub holds: SmallVec<[Interval; 2]>,
}

const ZERO: Term = Term::constant(0);

impl Integers {
    pub fn all(self) -> Interval {
        match self {
            Self::Unsigned(word) => Interval { least: 0, most: word.mask().into() },
            Self::Signed(word) => Interval {
                least: -i64::from(word.sign_bit()),
                most: i64::from(word.sign_bit()) - 1,
            },
            Self::Natural => Interval { least: 0, most: UNBOUNDED },
        }
    }

    pub fn word(self) -> Option<Width> {
        match self {
            Self::Unsigned(word) | Self::Signed(word) => Some(word),
            Self::Natural => None,
        }
    }

    pub fn of(self, bits: u32) -> i64 {
        if let Self::Signed(word) = self { word.signed(bits).into() } else { bits.into() }
    }

    pub fn term(self, value: Value) -> Term {
        match value {
            Value::Const(bits) => Term::constant(self.of(bits)),
            Value::Var(var) => var.into(),
        }
    }

    /// The statement's result as an input plus a constant, if it has that form. It may wrap.
    pub fn affine(self, statement: &Statement) -> Option<Term> {
        let step = |bits| self.word().map_or(i64::from(bits), |word| word.signed(bits).into());
        match (&statement.op, &statement.inputs[..]) {
            (Op::Copy | Op::AssumeZero, &[value]) => Some(self.term(value)),
            (Op::Add, &[value, Value::Const(by)] | &[Value::Const(by), value]) => {
                Some(self.term(value).plus(step(by)))
            }
            (Op::Subtract, &[value, Value::Const(by)]) => Some(self.term(value).plus(-step(by))),
            _ => None,
        }
    }

    /// What must be added to results in this interval to make words of them, if one amount does.
    /// A natural difference below zero is a fault, so it need not be made into anything.
    pub fn correction(self, results: Interval) -> Option<i64> {
        let Some(word) = self.word() else { return Some(0) };
        let modulus = word.modulus() as i64;
        let fits = |&by: &i64| self.all().covers(results.plus(Interval::exactly(by)));
        [0, modulus, -modulus].into_iter().find(fits)
    }

    /// The values that an arithmetic statement's outputs would have if nothing wrapped.
    pub fn unwrapped(self, statement: &Statement, zone: &Zone) -> [Distances; 2] {
        if let Some(term) = self.affine(statement) {
            return [smallvec![(term, Interval::exactly(0))], smallvec![]];
        }
        let between = |least, most| (ZERO, Interval { least, most });
        let [left, right] = match statement.inputs[..] {
            [left, right] => [left, right].map(|input| self.term(input)),
            _ => return [smallvec![(ZERO, self.all())], smallvec![]],
        };
        let (a, b) = (zone.interval(left), zone.interval(right));
        let product = |x: i64, y: i64| x.saturating_mul(y).min(UNBOUNDED);
        let is_natural = a.least >= 0 && b.least >= 0;
        let first = match (&statement.op, self.word()) {
            (Op::Add, _) => smallvec![(left, b), (right, a)],
            (Op::Subtract, _) => {
                smallvec![(left, b.negated()), (ZERO, zone.difference(left, right))]
            }
            (Op::Multiply, _) if is_natural => {
                // A lower bound may be loosened, and must stay finite.
                smallvec![between(
                    product(a.least, b.least).min(UNBOUNDED / 4),
                    product(a.most, b.most)
                )]
            }
            (Op::DivMod, _) if is_natural => {
                let at_most_left = (left, Interval { least: -UNBOUNDED, most: 0 });
                let most = if a.most == UNBOUNDED { UNBOUNDED } else { a.most / b.least.max(1) };
                let below_right = (right, Interval { least: -UNBOUNDED, most: -1 });
                return [
                    smallvec![between(a.least / b.most.max(1), most), at_most_left],
                    smallvec![between(0, UNBOUNDED), at_most_left, below_right],
                ];
            }
            (op, Some(word)) => {
                return calculate(op, a.range(word.bits()), b.range(word.bits()), word)
                    .map(|result| smallvec![(ZERO, self.hull_of(result))]);
            }
            (Op::And, None) => smallvec![between(0, b.most)],
            (_, None) => smallvec![(ZERO, self.all())],
        };
        [first, smallvec![]]
    }

    /// The integers of a range, in ascending order.
    fn intervals(self, range: Range) -> SmallVec<[Interval; 2]> {
        let (all, least) = (self.all(), self.of(range.start()));
        let is_open = self == Self::Natural && range.end() == u32::MAX;
        match if is_open { UNBOUNDED } else { self.of(range.end()) } {
            most if least <= most => smallvec![Interval { least, most }],
            most => smallvec![Interval { most, ..all }, Interval { least, ..all }],
        }
    }

    pub fn hull_of(self, range: Range) -> Interval {
        self.intervals(range).into_iter().reduce(Interval::hull).unwrap_or(self.all())
    }

    /// Gives nothing where the test orders the words in another way than these integers are.
    pub fn comparison(self, test: &Test, zone: &Zone) -> Option<Comparison> {
        let compare = |left, right, holds| {
            Some(Comparison { left: self.term(left), right: self.term(right), holds })
        };
        match *test {
            Test::Within { value, range, .. } => {
                compare(value, Value::Const(0), self.intervals(range))
            }
            Test::Equal(left, right) => compare(left, right, smallvec![Interval::exactly(0)]),
            Test::Less { left, right, signed } => {
                let has_no_sign = |value, word: Width| {
                    Interval { least: 0, most: i64::from(word.sign_bit()) - 1 }
                        .covers(zone.interval(self.term(value)))
                };
                let agrees = self.word().is_none_or(|word| {
                    signed == matches!(self, Self::Signed(_))
                        || (has_no_sign(left, word) && has_no_sign(right, word))
                });
                compare(left, right, smallvec![Interval { least: -UNBOUNDED, most: -1 }])
                    .filter(|_| agrees)
            }
        }
    }

    /// The zone on each edge of an exit, if that can be taken.
    pub fn edges(self, exit: &Exit, zone: &Zone) -> Vec<Option<Zone>> {
        let confined = |left: Term, right: Term, parts: &[Interval]| {
            let each = parts.iter().filter_map(|&part| {
                let mut zone = zone.clone();
                zone.assume_difference(left, right, part).map(|()| zone)
            });
            each.reduce(|one, other| one.join(&other))
        };
        match exit {
            Exit::Halt => vec![],
            Exit::Goto(_) => vec![Some(zone.clone())],
            Exit::Branch { test, .. } => match self.comparison(test, zone) {
                Some(it) => [&it.holds[..], &it.fails()[..]]
                    .map(|parts| confined(it.left, it.right, parts))
                    .into(),
                None => vec![Some(zone.clone()); 2],
            },
            Exit::Switch { on, cases, default } => {
                let case = |it: &(u32, _)| {
                    confined(self.term(*on), ZERO, &[Interval::exactly(self.of(it.0))])
                };
                cases.iter().map(case).chain(default.map(|_| Some(zone.clone()))).collect()
            }
        }
    }

    /// Gives the outputs of an arithmetic statement their values. Gives nothing if it must fault.
    pub fn calculate(self, statement: &Statement, zone: &mut Zone) -> Option<()> {
        // The first output may overwrite an input of the second, which so waits in a spare node.
        const SPARE: Node = Node::Var(Var(u32::MAX));
        let [first, second] = self.unwrapped(statement, zone);
        if statement.outputs.len() > 1 {
            self.assign(SPARE, second, zone)?;
        }
        self.assign(Node::Var(statement.outputs[0]), first, zone)?;
        if let Some(&output) = statement.outputs.get(1) {
            zone.copy(Node::Var(output), SPARE.into());
            zone.retain(|node| node != SPARE);
        }
        Some(())
    }

    fn assign(self, node: Node, mut distances: Distances, zone: &mut Zone) -> Option<()> {
        match self.correction(values_of(&distances, zone)) {
            Some(by) => distances.iter_mut().for_each(|it| it.0 = it.0.plus(by)),
            None => distances.clear(),
        }
        distances.push((ZERO, self.all()));
        zone.assign(node, &distances)
    }
}

/// The values that lie at all these distances.
pub fn values_of(distances: &Distances, zone: &Zone) -> Interval {
    let each = distances.iter().map(|&(term, by)| zone.interval(term).plus(by));
    each.fold(Interval { least: -UNBOUNDED, most: UNBOUNDED }, |all, one| Interval {
        least: all.least.max(one.least),
        most: all.most.min(one.most),
    })
}

impl Comparison {
    /// Those of the possible differences for which the test holds, and those for which it fails.
    pub fn outcomes(&self, possible: Interval) -> [SmallVec<[Interval; 3]>; 2] {
        [&self.holds[..], &self.fails()[..]].map(|parts| {
            let clipped = parts.iter().map(|it| Interval {
                least: it.least.max(possible.least),
                most: it.most.min(possible.most),
            });
            clipped.filter(|it| it.least <= it.most).collect()
        })
    }

    /// The differences for which the test fails.
    fn fails(&self) -> SmallVec<[Interval; 3]> {
        let (mut gaps, mut next) = (SmallVec::new(), Some(-UNBOUNDED));
        for part in &self.holds {
            gaps.extend(
                next.filter(|&least| least < part.least)
                    .map(|least| Interval { least, most: part.least - 1 }),
            );
            next = (part.most != UNBOUNDED).then_some(part.most + 1);
        }
        gaps.extend(next.map(|least| Interval { least, most: UNBOUNDED }));
        gaps
    }
}
