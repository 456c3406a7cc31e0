//! The ways through one round of a small loop, each with its conditions and its effect.
//!
//! Only ways that bring the pointer back and go on to another round are kept. An inner loop that
//! moves is taken at most once, which is how brainfuck tests a cell without destroying it; that its
//! neighbours are zero, as the trick requires, comes out among the conditions. A way ends
//! where it would read, write or enter a loop that repeats.
//!
//! A loop with too many ways, such as one that carries between the halves of several wide numbers,
//! keeps only those on which no cell that changes from round to round is found to be zero.

use super::state::State;
use crate::brainfuck::dialect::Width;
use crate::fold::ir::{Cost, Expr, Loop, Node, Offset, Reach, Scan, Term, rounds_per_unit};

/// Larger loops are not explored. This also bounds the recursion.
const MAX_NODES: usize = 384;
/// Loops up to this size have all their paths followed; larger ones only the likely paths.
const MAX_NODES_IN_FULL: usize = 64;
/// At any one point. Four tests of the high halves of wide numbers make sixteen, and a fifth more.
const MAX_PATHS: usize = 32;
const MAX_SCAN_STEPS: usize = 4;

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
        self.solved.prepend(cell, expr.scaled(scale) + &self.solved.initial(cell))?;
        if self.nonzero.iter().any(|it| it.reads(cell)) {
            for nonzero in std::mem::take(&mut self.nonzero) {
                self.assume_nonzero(&nonzero)?;
            }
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
    /// The loop's own cell, which is not zero at the start of a round.
    counter: Offset,
}

pub fn paths(explored: &Loop, width: Width) -> Option<Vec<Path>> {
    let mut movers = explored.body.iter().filter(|node| node.moves());
    if let (Some(Node::Move(..)), None) = (movers.next(), movers.next()) {
        return None;
    }
    let mut budget = MAX_NODES;
    (explored.body.iter().all(is_followed) && fits(&explored.body, &mut budget)).then_some(())?;
    let small = MAX_NODES - budget <= MAX_NODES_IN_FULL;
    small.then(|| explore(explored, width, &|_| true)).flatten().or_else(|| {
        let usual = usual_effect(&explored.body, State::new(width))?;
        let is_fixed = |tested: &Expr| {
            tested.constant() == 0 && usual.change(tested).is_some_and(|change| change.is_zero())
        };
        explore(explored, width, &is_fixed)
    })
}

/// A guess at what a round does up to its first move, with every test of a variable not zero.
fn usual_effect(nodes: &[Node], mut state: State) -> Option<State> {
    for node in nodes.iter().take_while(|node| matches!(node, Node::Guard(..)) || !node.moves()) {
        match node {
            Node::Assign(cell, value) => state.set(*cell, state.evaluate(value)?),
            Node::Loop(inner) if inner.once && !state.get(inner.cell).is_zero() => {
                state = usual_effect(&inner.body, state)?;
            }
            _ => {}
        }
    }
    Some(state)
}

/// Says of a tested value that could be either whether to follow the way on which it is zero.
type FollowsZero<'a> = &'a dyn Fn(&Expr) -> bool;

fn explore(explored: &Loop, width: Width, follows_zero: FollowsZero) -> Option<Vec<Path>> {
    let start = Path {
        conditions: Conditions { solved: State::new(width), nonzero: Vec::new() },
        effect: State::new(width),
        guarded: None,
        travel: Reach::default(),
        pointer: Offset::ZERO,
        counter: explored.cell,
    };
    let ends = follow(&explored.body, vec![start], follows_zero)?.into_iter();
    let returning = ends.filter(|path| path.pointer == Offset::ZERO);
    let mut paths: Vec<Path> = returning.filter_map(|it| it.with_nonzero(explored.cell)).collect();
    for Path { conditions, .. } in &mut paths {
        // Every round starts with this, so it need not be tested or counted down.
        let counter = conditions.reduce(&Expr::cell(width, explored.cell));
        conditions.nonzero.retain(|tested| Some(tested) != counter.as_ref());
    }
    Some(paths)
}

/// Whether any way leads through `node`.
fn is_followed(node: &Node) -> bool {
    match node {
        Node::Read(_) | Node::Write(_) | Node::Skip(_) | Node::Mark | Node::Rewind(_) => false,
        Node::Loop(inner) => (inner.once || inner.moves) && inner.round_trip.is_none(),
        _ => true,
    }
}

/// Counts the nodes up to where ways end.
fn fits(nodes: &[Node], budget: &mut usize) -> bool {
    nodes.iter().take_while(|node| is_followed(node)).all(|node| {
        let Some(rest) = budget.checked_sub(1) else { return false };
        *budget = rest;
        if let Node::Loop(inner) = node { fits(&inner.body, budget) } else { true }
    })
}

fn follow(nodes: &[Node], mut paths: Vec<Path>, follows_zero: FollowsZero) -> Option<Vec<Path>> {
    for node in nodes {
        if paths.is_empty() || !is_followed(node) {
            return Some(Vec::new());
        }
        match node {
            Node::Assign(cell, value) => {
                paths.retain_mut(|path| path.assign(*cell, value).is_some())
            }
            Node::Charge(charge) => paths.retain_mut(|path| path.charge(&charge.cost).is_some()),
            Node::Move(distance, _) => paths.iter_mut().for_each(|path| path.travel(*distance)),
            Node::Guard(cell, _) => paths.iter_mut().for_each(|path| path.guard(*cell)),
            Node::Loop(inner) => {
                paths = branch(paths, inner.cell, follows_zero, |taken| {
                    let ends = follow(&inner.body, taken, follows_zero)?.into_iter();
                    // A conditional's own clear may have been dropped as a dead store.
                    let leave =
                        |end: Path| if inner.once { Some(end) } else { end.with_zero(inner.cell) };
                    Some(ends.filter_map(leave).collect())
                })?
            }
            Node::Scan(scan) => {
                paths = branch(paths, scan.cell, follows_zero, |taken| {
                    Some(taken.into_iter().filter_map(|path| path.scan(scan)).collect())
                })?;
            }
            _ => unreachable!("no way leads through it"),
        }
    }
    Some(paths)
}

/// Takes a loop on `cell` no times or once.
fn branch(
    paths: Vec<Path>,
    cell: Offset,
    follows_zero: FollowsZero,
    body: impl FnOnce(Vec<Path>) -> Option<Vec<Path>>,
) -> Option<Vec<Path>> {
    let (mut taken, mut passed) = (Vec::new(), Vec::new());
    for path in paths {
        let Some(tested) = path.conditions.reduce(&path.effect.get(cell + path.pointer)) else {
            continue;
        };
        match tested.as_number() {
            Some(0) => passed.push(path),
            Some(_) => taken.push(path),
            None => {
                passed
                    .extend(follows_zero(&tested).then(|| path.clone().with_zero(cell)).flatten());
                taken.extend(path.with_nonzero(cell));
            }
        }
    }
    let mut ends = body(taken)?;
    ends.append(&mut passed);
    (ends.len() <= MAX_PATHS).then_some(ends)
}

impl Path {
    fn assign(&mut self, cell: Offset, value: &Expr) -> Option<()> {
        let value = value.substitute(|read| self.effect.get(read + self.pointer))?;
        self.effect.set(cell + self.pointer, value);
        Some(())
    }

    /// Takes one step of a scan, and more for as long as it arrives on cells that cannot be zero.
    fn scan(mut self, scan: &Scan) -> Option<Self> {
        for _ in 0..MAX_SCAN_STEPS {
            self.charge(&Cost::number(scan.steps.into()))?;
            self.add(scan.cell, scan.leaving);
            self.travel(scan.stride);
            self.add(scan.cell, scan.arriving);
            let tested = self.effect.get(scan.cell + self.pointer);
            let is_set = tested.as_number().is_some_and(|number| number != 0);
            if !is_set && tested != self.effect.initial(self.counter) {
                return self.with_zero(scan.cell);
            }
        }
        None
    }

    fn charge(&mut self, cost: &Cost) -> Option<()> {
        let cost = cost.map(|it| it.substitute(|read| self.effect.get(read + self.pointer)))?;
        self.effect.charge(&cost)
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
