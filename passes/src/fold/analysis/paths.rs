//! The ways through one round of a small loop, each with its conditions and its effect.
//!
//! Only ways that bring the pointer back and go on to another round are kept. An inner loop that
//! moves is taken at most once, which is how brainfuck tests a cell without destroying it; that its
//! neighbours are zero, as the trick requires, comes out among the conditions.

use super::state::State;
use crate::brainfuck::dialect::Width;
use crate::fold::ir::{Expr, Loop, Node, Offset, Reach, Term, rounds_per_unit};

/// Larger loops are not explored. This also bounds the recursion.
const MAX_NODES: usize = 64;
const MAX_PATHS: usize = 24;

/// Conditions on the cells at the start of a round. Methods give `None` for conditions that cannot
/// hold together, or cannot be expressed.
#[derive(Clone)]
pub struct Conditions {
    /// The equations, each solved for one cell in terms of cells that no equation is solved for.
    pub solved: State,
    pub nonzero: Vec<Expr>,
}

impl Conditions {
    /// The simplest expression that the equations make equal to `expr`.
    pub fn reduce(&self, expr: &Expr) -> Option<Expr> {
        self.solved.evaluate(expr)
    }

    /// The equations, as expressions that are zero.
    pub fn zero(&self) -> impl Iterator<Item = Expr> {
        self.solved.changed().iter().map(|(cell, value)| self.solved.initial(*cell) - value)
    }

    /// Returns whether the equation is new.
    pub fn assume_zero(&mut self, expr: &Expr) -> Option<bool> {
        let expr = self.reduce(expr).filter(Expr::is_linear)?;
        if let Some(value) = expr.as_number() {
            return (value == 0).then_some(false);
        }
        let solvable = |term: &Term| Some((term.single()?, rounds_per_unit(term.scale)?));
        let (cell, scale) = expr.terms().iter().find_map(solvable)?;
        let mut solution = State::new(expr.width());
        solution.set(cell, expr.scaled(scale) + &solution.initial(cell));
        self.solved = solution.then(&self.solved)?;
        for nonzero in std::mem::take(&mut self.nonzero) {
            self.assume_nonzero(&nonzero)?;
        }
        Some(true)
    }

    pub fn assume_nonzero(&mut self, expr: &Expr) -> Option<()> {
        let expr = self.reduce(expr).filter(|expr| !expr.is_zero())?;
        if expr.as_number().is_none() && !self.nonzero.contains(&expr) {
            self.nonzero.push(expr);
        }
        Some(())
    }
}

#[derive(Clone)]
pub struct Path {
    pub conditions: Conditions,
    pub effect: State,
    /// The leftmost cell that a guard on the way checks.
    pub guarded: Option<Offset>,
    /// Where the pointer has been.
    pub travel: Reach,
    pointer: Offset,
}

pub fn paths(explored: &Loop, width: Width) -> Option<Vec<Path>> {
    let mut budget = MAX_NODES;
    is_simple(&explored.body, &mut budget).then_some(())?;
    let start = Path {
        conditions: Conditions { solved: State::new(width), nonzero: Vec::new() },
        effect: State::new(width),
        guarded: None,
        travel: Reach::default(),
        pointer: Offset::ZERO,
    };
    let ends = follow(&explored.body, vec![start])?.into_iter();
    let returning = ends.filter(|path| path.pointer == Offset::ZERO);
    Some(returning.filter_map(|path| path.with_nonzero(explored.cell)).collect())
}

/// Small, without input or output, and without inner loops that are likely to repeat.
fn is_simple(nodes: &[Node], budget: &mut usize) -> bool {
    let Some(rest) = budget.checked_sub(nodes.len()) else { return false };
    *budget = rest;
    nodes.iter().all(|node| match node {
        Node::Read(_) | Node::Write(_) | Node::Skip(_) => false,
        Node::Loop(inner) => {
            (inner.once || inner.moves)
                && inner.round_trip.is_none()
                && is_simple(&inner.body, budget)
        }
        _ => true,
    })
}

fn follow(nodes: &[Node], mut paths: Vec<Path>) -> Option<Vec<Path>> {
    for node in nodes {
        match node {
            Node::Assign(cell, value) => {
                paths.retain_mut(|path| path.assign(*cell, value).is_some())
            }
            Node::Move(distance, _) => paths.iter_mut().for_each(|path| path.travel(*distance)),
            Node::Guard(cell, _) => paths.iter_mut().for_each(|path| path.guard(*cell)),
            Node::Loop(inner) => {
                paths = branch(paths, inner.cell, |taken| follow(&inner.body, taken))?
            }
            Node::Scan(scan) => {
                paths = branch(paths, scan.cell, |mut taken| {
                    for path in &mut taken {
                        path.add(scan.cell, scan.leaving);
                        path.travel(scan.stride);
                        path.add(scan.cell, scan.arriving);
                    }
                    Some(taken)
                })?;
            }
            Node::Read(_) | Node::Write(_) | Node::Skip(_) => return None,
        }
    }
    Some(paths)
}

/// Takes a loop on `cell` no times or once.
fn branch(
    paths: Vec<Path>,
    cell: Offset,
    body: impl FnOnce(Vec<Path>) -> Option<Vec<Path>>,
) -> Option<Vec<Path>> {
    let taken = body(paths.iter().filter_map(|path| path.clone().with_nonzero(cell)).collect())?;
    let ends: Vec<Path> =
        taken.into_iter().chain(paths).filter_map(|path| path.with_zero(cell)).collect();
    (ends.len() <= MAX_PATHS).then_some(ends)
}

impl Path {
    fn assign(&mut self, cell: Offset, value: &Expr) -> Option<()> {
        let value = value.substitute(|read| self.effect.get(read + self.pointer))?;
        self.effect.set(cell + self.pointer, value);
        Some(())
    }

    fn add(&mut self, cell: Offset, amount: u32) {
        let cell = cell + self.pointer;
        self.effect.set(cell, self.effect.get(cell).plus(amount));
    }

    fn travel(&mut self, distance: Offset) {
        self.pointer += distance;
        self.travel.include(self.pointer);
    }

    fn guard(&mut self, cell: Offset) {
        let cell = cell + self.pointer;
        self.guarded = Some(self.guarded.map_or(cell, |leftmost| leftmost.min(cell)));
    }

    fn with_zero(mut self, cell: Offset) -> Option<Self> {
        self.conditions.assume_zero(&self.effect.get(cell + self.pointer)).map(|_| self)
    }

    fn with_nonzero(mut self, cell: Offset) -> Option<Self> {
        self.conditions.assume_nonzero(&self.effect.get(cell + self.pointer)).map(|()| self)
    }
}
