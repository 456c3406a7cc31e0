//! Symbolic execution: what cells hold now, in terms of what they held at the start.

use crate::brainfuck::dialect::Width;
use crate::fold::ir::{Expr, Node, Offset};

/// Meant for a few dozen cells at most. Methods give `None` where a polynomial grows too large.
#[derive(Clone, Debug)]
pub struct State {
    width: Width,
    /// In the order of their first assignment. No cell here holds its starting value.
    changed: Vec<(Offset, Expr)>,
}

impl State {
    pub fn new(width: Width) -> Self {
        Self { width, changed: Vec::new() }
    }

    /// Runs `nodes`, if they are all assignments.
    pub fn after(mut self, nodes: &[Node]) -> Option<Self> {
        for node in nodes {
            let Node::Assign(cell, value) = node else { return None };
            self.set(*cell, self.evaluate(value)?);
        }
        Some(self)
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
        for (cell, value) in &later.changed {
            result.set(*cell, self.evaluate(value)?);
        }
        Some(result)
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
