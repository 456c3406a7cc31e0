//! The transfer functions of range analysis: what one statement or one edge does to the ranges of
//! the variables.

use fxhash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::brainfuck::dialect::Width;
use crate::flow::{Block, EndMarker, Exit, Flow, Op, Range, Statement, Test, Value, Var};

/// The ranges at one point of a program whose variables are all as wide as the word.
#[derive(Clone)]
pub struct Scope {
    word: Width,
    /// The largest byte of input.
    most_read: u8,
    variables: FxHashMap<Var, Range>,
    /// All that memory ever holds.
    pub memory: Range,
    /// All that is ever pushed.
    pub stack: Option<Range>,
}

/// What taking an edge tells of some variables. Later entries override earlier ones.
pub type Refinement = SmallVec<[(Var, Range); 2]>;

impl Scope {
    pub(super) fn new(flow: &Flow, memory: Range, stack: Option<Range>) -> Self {
        Self {
            word: flow.word,
            most_read: flow.alphabet.most(),
            variables: FxHashMap::default(),
            memory,
            stack,
        }
    }

    pub fn range(&self, value: Value) -> Range {
        match value {
            Value::Const(constant) => Range::exactly(constant, self.word.bits()),
            Value::Var(var) => *self.variables.get(&var).unwrap_or(&Range::full(self.word.bits())),
        }
    }

    pub fn refine(&mut self, facts: impl IntoIterator<Item = (Var, Range)>) {
        self.variables.extend(facts);
    }

    /// Only these variables, so that the scope is cheap to clone.
    pub fn limited_to(&self, values: &[Value]) -> Self {
        let known = values.iter().filter_map(|&value| Some((value.var()?, self.range(value))));
        Self { variables: known.collect(), ..*self }
    }

    pub fn execute(&mut self, statement: &Statement) {
        let bits = self.word.bits();
        let input = |index: usize| self.range(statement.inputs[index]);
        let results = match statement.op {
            Op::Write | Op::WriteDecimal | Op::Print(_) | Op::PushReturn | Op::Seek(_) => return,
            Op::ForgetMemory | Op::ForgetLast => return,
            Op::Store => return self.memory = self.memory.hull(input(1)),
            Op::Push => return self.stack = Some(self.stack.unwrap_or(input(0)).hull(input(0))),
            Op::Copy | Op::AssumeZero => [input(0); 2],
            Op::AssumeWithin { least, most } => {
                let promised = Range::between(least, most, bits);
                [promised.restrict(input(0)).unwrap_or(promised); 2]
            }
            Op::PopReturn | Op::Piecewise(_) => [Range::of_integers(0, 255, bits); 2],
            Op::Read(EndMarker::Zero) => [Range::of_integers(0, self.most_read.into(), bits); 2],
            Op::Read(EndMarker::AllOnes) => {
                [Range::of_integers(-1, self.most_read.into(), bits); 2]
            }
            Op::Load => [self.memory; 2],
            Op::Pop => [self.stack.unwrap_or(Range::exactly(0, bits)); 2],
            Op::Advance(ref advance) => {
                let ranges = advance.values.iter().map(|values| values.range(bits));
                return self.refine(statement.outputs.iter().copied().zip(ranges));
            }
            Op::Row(ref op) => [op.output().map_or(Range::full(bits), |it| it.range(bits)); 2],
            Op::Fetch(ref table) => table.most.map(|most| Range::between(0, most, bits)),
            ref op => calculate(op, input(0), input(1), self.word),
        };
        self.refine(statement.outputs.iter().copied().zip(results));
    }

    /// For each edge out of a block that has been executed: what it tells, if it can be taken.
    pub fn edges(&self, block: &Block) -> Vec<Option<Refinement>> {
        let mut edges = match &block.exit {
            Exit::Halt => vec![],
            Exit::Goto(_) => vec![Some(Refinement::new())],
            Exit::Branch { test, .. } => vec![self.assume(test, true), self.assume(test, false)],
            Exit::Switch { on, cases, default } => {
                let known = self.range(*on);
                let case =
                    |case: &(u32, _)| self.restrict(*on, Range::exactly(case.0, known.bits()));
                let mut edges: Vec<_> = cases.iter().map(case).collect();
                let misses = edges.iter().flatten().count() as u64 <= u64::from(known.span());
                edges.extend(default.map(|_| misses.then(Refinement::new)));
                edges
            }
        };
        for refinement in edges.iter_mut().flatten() {
            for (var, range) in refinement.clone() {
                for (copy, distance) in offset_copies(block, var) {
                    let narrower = self.range(copy.into()).restrict(range.shifted(distance));
                    refinement.extend(narrower.map(|narrower| (copy, narrower)));
                }
            }
        }
        edges
    }

    fn restrict(&self, value: Value, to: Range) -> Option<Refinement> {
        let range = self.range(value).restrict(to)?;
        Some(value.var().map(|var| (var, range)).into_iter().collect())
    }

    fn restrict_both(&self, left: (Value, Range), right: (Value, Range)) -> Option<Refinement> {
        let mut refinement = self.restrict(left.0, left.1)?;
        refinement.extend(self.restrict(right.0, right.1)?);
        Some(refinement)
    }

    /// What follows if the test has this outcome; nothing if it cannot.
    pub fn assume(&self, test: &Test, holds: bool) -> Option<Refinement> {
        match *test {
            Test::Within { value, range, .. } => {
                self.restrict(value, if holds { range } else { range.complement()? })
            }
            Test::Equal(left, right) => {
                let allowed = |other: Value| match self.range(other) {
                    range if holds => Some(range),
                    range if range.constant().is_some() => range.complement(),
                    range => Some(Range::full(range.bits())),
                };
                self.restrict_both((left, allowed(right)?), (right, allowed(left)?))
            }
            Test::Less { left, right, signed } => {
                let (low, high) = if holds { (left, right) } else { (right, left) };
                let (gap, bits) = (u32::from(holds), self.word.bits());
                let flip = if signed { self.word.sign_bit() } else { 0 };
                let least = self.range(low).shifted(flip).bounds().0.checked_add(gap)?;
                let most = self.range(high).shifted(flip).bounds().1;
                (least <= most).then_some(())?;
                self.restrict_both(
                    (low, Range::between(0, most - gap, bits).shifted(flip)),
                    (high, Range::between(least, u32::MAX, bits).shifted(flip)),
                )
            }
        }
    }
}

/// Variables that the last statements of the block leave at a fixed distance from `var`.
fn offset_copies(block: &Block, var: Var) -> SmallVec<[(Var, u32); 2]> {
    // Enough for the statements of one source instruction.
    const LOOK_BACK: usize = 8;
    let mut overwritten: SmallVec<[Var; 8]> = smallvec![];
    let mut found = smallvec![];
    for statement in block.statements.iter().rev().take(LOOK_BACK) {
        let link = match (&statement.op, &statement.inputs[..]) {
            (Op::Copy, &[Value::Var(from)]) => Some((from, 0)),
            (Op::Add, &[Value::Var(from), Value::Const(distance)]) => Some((from, distance)),
            _ => None,
        };
        if let Some((from, distance)) = link {
            let to = statement.outputs[0];
            let still_holds = from != to && !overwritten.iter().any(|&it| it == from || it == to);
            if still_holds && from == var {
                found.push((to, distance));
            } else if still_holds && to == var {
                found.push((from, distance.wrapping_neg()));
            }
        }
        overwritten.extend_from_slice(&statement.outputs);
    }
    found
}

pub(super) fn calculate(op: &Op, left: Range, right: Range, word: Width) -> [Range; 2] {
    let bits = word.bits();
    let constants = left.constant().zip(right.constant());
    if let Some(results) = constants.and_then(|(left, right)| op.calculate(left, right, word)) {
        return results.map(|result| Range::exactly(result, bits));
    }
    let ((a, b), (c, d)) = (left.integers(), right.integers());
    let ((left_least, left_most), (right_least, right_most)) = (left.bounds(), right.bounds());
    let result = match op {
        Op::Add => Range::of_integers(a + c, b + d, bits),
        Op::Subtract => Range::of_integers(a - d, b - c, bits),
        Op::Multiply => {
            let mut corners = [a * c, a * d, b * c, b * d];
            corners.sort_unstable();
            Range::of_integers(corners[0], corners[3], bits)
        }
        Op::SignedDivMod if left.signed_bounds().0.min(right.signed_bounds().0) < 0 => {
            let ((least, most), (c, d)) = (left.signed_bounds(), right.signed_bounds());
            let (size, limit) = (most.max(-least), d.max(-c).max(1) - 1);
            let (low, high) = if c >= 0 {
                (least.min(0) / c.max(1), most.max(0) / c.max(1))
            } else {
                (-size, size)
            };
            let remainder = Range::of_integers(least.clamp(-limit, 0), most.clamp(0, limit), bits);
            return [Range::of_integers(low, high, bits), remainder];
        }
        Op::DivMod | Op::SignedDivMod => {
            let (least, most) = (right_least.max(1), right_most.max(1));
            let quotient = Range::between(left_least / most, left_most / least, bits);
            return [quotient, Range::between(0, left_most.min(most - 1), bits)];
        }
        Op::Order => {
            return [u32::min, u32::max].map(|pick| {
                Range::between(pick(left_least, right_least), pick(left_most, right_most), bits)
            });
        }
        Op::Excess => {
            let [smaller, _] = calculate(&Op::Order, left, right, word);
            let least = left_least.saturating_sub(right_most);
            return [Range::between(least, left_most.saturating_sub(right_least), bits), smaller];
        }
        Op::And => Range::between(0, left_most.min(right_most), bits),
        Op::Or | Op::Xor => {
            let ones = u32::MAX.unbounded_shr((left_most | right_most).leading_zeros());
            Range::between(0, ones, bits)
        }
        Op::ShiftLeft => Range::of_integers(0, i128::from(left_most) << right_most.min(32), bits),
        Op::ShiftRight => {
            let least = left_least.unbounded_shr(right_most);
            Range::between(least, left_most.unbounded_shr(right_least), bits)
        }
        _ => Range::full(bits),
    };
    [result; 2]
}
