//! Peephole rewriting from a generated table. The rules are about additions and loops that move one
//! cell into others, and hold in every context: `[->+<]>[-<+>]` becomes `>[-<+>]`.
//!
//! The statements of a match need not be adjacent, if those between them use other cells. A rule is
//! applied only where no cell of it can fault, and only if it shortens the code as the cells lie.

mod generate;
mod rule;

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

pub use self::generate::generate_table;
use self::rule::{CELLS, MAX_STATEMENTS, Statement, Statements, rules_for};
use super::floor::floors;
use super::known::{IsZero, visit_with_zeros};
use super::ops::{Kind, Op, Position, Semantics, length};
use super::summary::Summaries;

/// How many statements a match may stretch over. The bound keeps the time linear.
const MAX_SPAN: usize = 8;

pub fn apply_rules(ops: &[Op], semantics: Semantics) -> Vec<Op> {
    let floors = floors(ops, &Summaries::new(ops, semantics), semantics);
    let (mut result, mut done) = (Vec::with_capacity(ops.len()), 0);
    visit_with_zeros(ops, semantics, |start, is_zero| {
        if start >= done
            && let Some((end, code)) = rewrite_at(ops, start, floors[start], is_zero, semantics)
        {
            ops[done..start].iter().chain(&code).for_each(|&op| semantics.push(&mut result, op));
            done = end;
        }
    });
    ops[done..].iter().for_each(|&op| semantics.push(&mut result, op));
    result
}

/// An addition, or a loop that counts one cell down and adds to others.
struct Linear {
    ops: Range<usize>,
    counter: Option<Position>,
    adds: SmallVec<[(Position, i32); CELLS]>,
}

impl Linear {
    fn at(ops: &[Op], start: usize, semantics: Semantics) -> Option<Self> {
        let as_add = |op: &Op| if let Kind::Add(by) = op.kind { Some((op.at, by)) } else { None };
        let first = ops.get(start)?;
        if first.kind != Kind::Open {
            let adds = smallvec![as_add(first)?];
            return Some(Self { ops: start..start + 1, counter: None, adds });
        }
        let mut adds: SmallVec<[_; CELLS]> =
            ops[start + 1..].iter().take(CELLS).map_while(as_add).collect();
        let close = start + 1 + adds.len();
        let (_, step) = adds.remove(adds.iter().position(|add| add.0 == first.at)?);
        // On bytes, counting up is counting down with the other sign.
        let counts = step == -1 || step == 1 && semantics.clearing_is_quick();
        let is_distinct = adds.iter().all(|add| add.0 != first.at)
            && !matches!(adds[..], [(one, _), (other, _)] if one == other);
        adds.iter_mut().for_each(|add| add.1 = add.1.wrapping_mul(-step.signum()));
        (counts && is_distinct && ops[close].kind == Kind::Close && ops[close].at == first.at)
            .then_some(Self { ops: start..close + 1, counter: Some(first.at), adds })
    }

    fn cells(&self) -> impl Iterator<Item = Position> {
        self.counter.into_iter().chain(self.adds.iter().map(|add| add.0))
    }
}

/// Shorter code for the operations from `start`, and the index where those end.
fn rewrite_at(
    ops: &[Op],
    start: usize,
    floor: Position,
    is_zero: IsZero,
    semantics: Semantics,
) -> Option<(usize, Vec<Op>)> {
    let mut span: SmallVec<[Linear; MAX_SPAN]> = SmallVec::new();
    let mut end = start;
    while span.len() < MAX_SPAN {
        let next = Linear::at(ops, end, semantics)?;
        if !next.cells().all(|at| at >= floor || is_zero(at)) {
            return None;
        }
        end = next.ops.end;
        span.push(next);
        let found = Match::within(&span)?;
        let entry = start.checked_sub(1).map_or(0, |before| ops[before].at);
        let length = |code: &[Op]| length(entry, code, ops.get(end).map(|op| op.at));
        let applicable = rules_for(&found.pattern).iter().filter(|rule| {
            let mut cells = found.cells.iter().enumerate();
            cells.all(|(cell, &at)| rule.zeros >> cell & 1 == 0 || is_zero(at))
                && (!rule.needs_bytes || semantics.clearing_is_quick())
        });
        let candidates = applicable.flat_map(|rule| {
            let new = found.instantiate(&rule.replacement, ops[start], semantics);
            let others: Vec<Op> =
                found.others.iter().flat_map(|range| &ops[range.clone()]).copied().collect();
            [[&new[..], &others].concat(), [others, new].concat()]
        });
        let best = candidates.min_by_key(|code| length(code));
        if let Some(code) = best.filter(|code| length(code) < length(&ops[start..end])) {
            return Some((end, code));
        }
    }
    None
}

/// Statements in the form of a rule's pattern, and what its names stand for.
#[derive(Default)]
struct Match {
    pattern: Statements,
    cells: SmallVec<[Position; CELLS]>,
    constant: Option<i32>,
    /// The operations in between, which use none of the cells.
    others: SmallVec<[Range<usize>; MAX_SPAN]>,
}

impl Match {
    /// The first statement and all that are linked to it by shared cells, if a pattern can say
    /// them.
    fn within(span: &[Linear]) -> Option<Self> {
        let mut linked: SmallVec<[Position; 2 * CELLS]> = span[0].cells().collect();
        for statement in span.iter().chain(span) {
            if statement.cells().any(|at| linked.contains(&at)) {
                for at in statement.cells() {
                    linked.extend((!linked.contains(&at)).then_some(at));
                }
            }
            if linked.len() > CELLS {
                return None;
            }
        }
        let mut found = Self::default();
        for statement in span {
            match statement.cells().filter(|at| linked.contains(at)).count() {
                0 => found.others.push(statement.ops.clone()),
                count if count == statement.cells().count() => found.push(statement)?,
                _ => return None,
            }
        }
        (found.pattern.len() <= MAX_STATEMENTS).then_some(found)
    }

    fn push(&mut self, statement: &Linear) -> Option<()> {
        let statement = match statement.counter {
            Some(counter) => {
                let (counter, mut factors) = (self.name(counter), [0; CELLS]);
                for &(at, amount) in &statement.adds {
                    factors[self.name(at)] = i8::try_from(amount).ok()?;
                }
                Statement::Loop { counter, factors }
            }
            None => {
                let (at, amount) = statement.adds[0];
                let constant = *self.constant.get_or_insert(amount.checked_abs()?);
                let factor = (amount.checked_abs() == Some(constant)).then(|| amount.signum())?;
                Statement::Add { cell: self.name(at), factor: factor as i8 }
            }
        };
        self.pattern.push(statement);
        Some(())
    }

    fn name(&mut self, at: Position) -> usize {
        self.cells.iter().position(|&cell| cell == at).unwrap_or_else(|| {
            self.cells.push(at);
            self.cells.len() - 1
        })
    }

    /// The statements as operations, which take their origin from `like`.
    fn instantiate(&self, statements: &[Statement], like: Op, semantics: Semantics) -> Vec<Op> {
        let op = |cell: usize, kind| Op { at: self.cells[cell], kind, ..like };
        let mut ops = Vec::new();
        for &statement in statements {
            match statement {
                Statement::Add { cell, factor } => {
                    let amount = self.constant.unwrap_or(0).wrapping_mul(factor.into());
                    ops.push(op(cell, Kind::Add(semantics.sum(0, amount))));
                }
                Statement::Loop { counter, factors } => {
                    ops.extend([op(counter, Kind::Open), op(counter, Kind::Add(-1))]);
                    let targets = statement.cells().skip(1);
                    ops.extend(targets.map(|cell| op(cell, Kind::Add(factors[cell].into()))));
                    ops.push(op(counter, Kind::Close));
                }
            }
        }
        ops
    }
}
