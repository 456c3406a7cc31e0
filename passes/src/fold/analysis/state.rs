//! Symbolic execution: what cells hold now, in terms of what they held at the start.

use crate::brainfuck::dialect::Width;
use crate::fold::ir::{Cost, Expr, Node, Offset};

/// Meant for a few dozen cells at most. Methods give `None` where a polynomial grows too large.
#[derive(Clone, Debug)]
pub struct State {
    width: Width,
    /// In the order of their first assignment. No cell here holds its starting value.
    changed: Vec<(Offset, Expr)>,
    /// All that was charged.
    cost: Cost,
}

impl State {
    pub fn new(width: Width) -> Self {
        Self { width, changed: Vec::new(), cost: Cost::default() }
    }

    /// Runs `nodes`, if they are all assignments and charges.
    pub fn after(mut self, nodes: &[Node]) -> Option<Self> {
        for node in nodes {
            match node {
                Node::Assign(cell, value) => self.set(*cell, self.evaluate(value)?),
                Node::Charge(charge) => self.charge(&charge.cost.map(|it| self.evaluate(it))?)?,
                _ => return None,
            }
        }
        Some(self)
    }

    pub fn cost(&self) -> &Cost {
        &self.cost
    }

    /// Adds a cost that is in terms of the starting values.
    pub fn charge(&mut self, cost: &Cost) -> Option<()> {
        self.cost = std::mem::take(&mut self.cost).plus(cost)?;
        Some(())
    }

    /// The value that `cell` had at the start.
    pub fn initial(&self, cell: Offset) -> Expr {
        Expr::cell(self.width, cell)
    }

    pub fn get(&self, cell: Offset) -> Expr {
        let found = self.changed.iter().find(|(changed, _)| *changed == cell);
        found.map_or_else(|| self.initial(cell), |(_, value)| value.clone())
    }

    pub fn set(&mut self, cell: Offset, value: Expr) {
        let place = self.changed.iter().position(|(changed, _)| *changed == cell);
        match (place, value.as_increment(cell) == Some(0)) {
            (Some(place), true) => drop(self.changed.remove(place)),
            (Some(place), false) => self.changed[place].1 = value,
            (None, true) => {}
            (None, false) => self.changed.push((cell, value)),
        }
    }

    pub fn evaluate(&self, expr: &Expr) -> Option<Expr> {
        expr.substitute(|cell| self.get(cell))
    }

    /// By how much `expr` has changed since the start.
    pub fn change(&self, expr: &Expr) -> Option<Expr> {
        Some(self.evaluate(expr)? - expr)
    }

    /// The effect of `self` and then `later`.
    pub fn then(&self, later: &Self) -> Option<Self> {
        let mut result = self.clone();
        result.charge(&later.cost.map(|factor| self.evaluate(factor))?)?;
        for (cell, value) in &later.changed {
            result.set(*cell, self.evaluate(value)?);
        }
        Some(result)
    }

    /// Makes `cell = value` the first thing that happened. The cell must not have changed, and
    /// nothing have been charged.
    pub fn prepend(&mut self, cell: Offset, value: Expr) -> Option<()> {
        let before = |it| if it == cell { value.clone() } else { Expr::cell(self.width, it) };
        for (_, later) in self.changed.iter_mut().filter(|it| it.1.reads(cell)) {
            *later = later.substitute(before)?;
        }
        self.changed.insert(0, (cell, value));
        Some(())
    }

    pub fn has_changed(&self, cell: Offset) -> bool {
        self.changed.iter().any(|(changed, _)| *changed == cell)
    }

    pub fn changed(&self) -> &[(Offset, Expr)] {
        &self.changed
    }

    pub fn into_changed(self) -> Vec<(Offset, Expr)> {
        self.changed
    }
}
