//! Follows which cells hold a known number, or at least not zero. It puts the numbers into
//! expressions, drops assignments that change nothing, and settles the tests of loops.
//!
//! ```text
//! [0] = 3; if [0] { [1] += [0]; [0] = 0 }    =>    [0] = 3; [1] += 3; [0] = 0
//! ```
//!
//! It does not unroll, and knows nothing at the start of a round of a loop that moves.

use crate::brainfuck::LoopId;
use crate::brainfuck::dialect::Width;
use crate::fold::analysis::{Effects, State};
use crate::fold::ir::{Expr, Fate, Loop, Node, Offset, Tree};

/// The oldest fact is forgotten to stay within this, which keeps the pass linear.
const MAX_FACTS: usize = 48;

/// A longer conditional is cheaper to jump over than to run for nothing.
const MAX_UNCONDITIONAL: usize = 8;

pub fn propagate_values(tree: &mut Tree) {
    let mut known = Known::default();
    if tree.blank {
        known.0.extend((0..MAX_FACTS as i32).rev().map(|cell| (Offset(cell), Fact::Is(0))));
    }
    Propagation { width: tree.dialect.cell, fates: &mut tree.fates }
        .block(&mut tree.nodes, &mut known);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fact {
    Is(u32),
    NonZero,
}

#[derive(Clone, Default)]
struct Known(Vec<(Offset, Fact)>);

impl Known {
    fn fact(&self, cell: Offset) -> Option<Fact> {
        self.0.iter().rev().find(|(known, _)| *known == cell).map(|(_, fact)| *fact)
    }

    fn number(&self, cell: Offset) -> Option<u32> {
        if let Fact::Is(value) = self.fact(cell)? { Some(value) } else { None }
    }

    fn learn(&mut self, cell: Offset, fact: Option<Fact>) {
        if let Some(place) = self.0.iter().rposition(|(known, _)| *known == cell) {
            self.0.remove(place);
        } else if fact.is_some() && self.0.len() == MAX_FACTS {
            self.0.remove(0);
        }
        self.0.extend(fact.map(|fact| (cell, fact)));
    }

    fn value(&self, width: Width, cell: Offset) -> Expr {
        self.number(cell)
            .map_or_else(|| Expr::cell(width, cell), |value| Expr::number(width, value))
    }

    /// What holds at the start of every round of `repeated`, given `self` before the first.
    fn throughout(&self, repeated: &Loop) -> Self {
        if repeated.once || self.0.is_empty() {
            return self.clone();
        }
        let Some(effects) = Effects::of(repeated) else { return Self::default() };
        let kept = self.0.iter().filter(|&&(cell, fact)| match fact {
            Fact::Is(value) => effects.keeps(cell, value),
            Fact::NonZero => !effects.writes(cell),
        });
        Self(kept.copied().collect())
    }
}

struct Propagation<'a> {
    width: Width,
    fates: &'a mut Vec<(LoopId, Fate)>,
}

impl Propagation<'_> {
    fn block(&mut self, nodes: &mut Vec<Node>, known: &mut Known) {
        let mut rest = std::mem::replace(nodes, Vec::with_capacity(nodes.len())).into_iter();
        while let Some(mut node) = rest.next() {
            if let Node::Loop(inner) = &mut node
                && let Some(next) = rest.as_slice().first()
                && let Some(hoisted) = self.hoist(inner, next, known)
            {
                nodes.push(hoisted);
                rest.next();
            }
            match &mut node {
                Node::Assign(cell, value) => {
                    if !self.assign(*cell, value, known) {
                        continue;
                    }
                }
                Node::Read(cell) => known.learn(*cell, None),
                Node::Write(_) | Node::Guard(..) | Node::Mark => {}
                Node::Charge(charge) => {
                    let value = |read| known.value(self.width, read);
                    if let Some(cost) = charge.cost.map(|factor| factor.substitute(value)) {
                        nodes.extend(Node::charge(cost, charge.check));
                        continue;
                    }
                }
                Node::Skip(_) | Node::Rewind(_) => known.0.clear(),
                Node::Move(distance, _) => {
                    known.0.iter_mut().for_each(|(cell, _)| *cell = *cell - *distance)
                }
                Node::Scan(scan) if known.number(scan.cell) == Some(0) => continue,
                Node::Scan(scan) => {
                    known.0.clear();
                    known.learn(scan.cell, Some(Fact::Is(0)));
                }
                Node::Loop(inner) if known.number(inner.cell) == Some(0) => {
                    self.fates.push((inner.id, Fate::Dead));
                    continue;
                }
                Node::Loop(inner) => {
                    if self.enter(inner, known) {
                        nodes.append(&mut inner.body);
                        continue;
                    }
                }
            }
            nodes.push(node);
        }
    }

    /// Moves the addition after a conditional that moves into both of its paths, if its cell is
    /// known on the path that skips it. That path then stores a number, and waits for no load.
    /// Returns the store, which goes first.
    ///
    /// ```text
    /// [1] = 0; if [0] { move 2 }; [1] += 1    =>    [1] = 1; if [0] { [1] = 0; move 2; [1] += 1 }
    /// ```
    fn hoist(&self, inner: &mut Loop, next: &Node, known: &mut Known) -> Option<Node> {
        let (cell, amount) = next.as_add()?;
        let is_undecided = !inner.entered && known.fact(inner.cell).is_none();
        let old = known.number(cell).filter(|_| inner.once && inner.moves && is_undecided)?;
        let new = self.width.wrap(old.wrapping_add(amount));
        inner.body.insert(0, Node::Assign(cell, Expr::number(self.width, old)));
        inner.body.push(next.clone());
        known.learn(cell, Some(Fact::Is(new)));
        Some(Node::Assign(cell, Expr::number(self.width, new)))
    }

    /// Returns whether the assignment changes anything.
    fn assign(&self, cell: Offset, value: &mut Expr, known: &mut Known) -> bool {
        if value.cells().any(|read| known.number(read).is_some())
            && let Some(simpler) = value.substitute(|read| known.value(self.width, read))
        {
            *value = simpler;
        }
        let number = value.as_number();
        let idle =
            value.as_increment(cell) == Some(0) || number.is_some() && number == known.number(cell);
        if !idle {
            known.learn(cell, number.map(Fact::Is));
        }
        !idle
    }

    /// Returns whether the loop's body can stand in its place.
    fn enter(&mut self, inner: &mut Loop, known: &mut Known) -> bool {
        inner.entered |= known.fact(inner.cell).is_some();
        let mut inside = known.throughout(inner);
        if inside.fact(inner.cell).is_none() {
            inside.learn(inner.cell, Some(Fact::NonZero));
        }
        self.block(&mut inner.body, &mut inside);
        inner.moves = inner.body.iter().any(Node::moves);
        if !inner.once && inside.number(inner.cell) == Some(0) {
            inner.once = true;
            self.fates.push((inner.id, Fate::Conditional));
        }
        known.learn(inner.cell, Some(Fact::Is(0)));
        let unconditional = inner.once && (inner.entered || self.is_idle(&inner.body, known));
        if !inner.entered {
            inside.0.retain(|&(cell, fact)| known.fact(cell) == Some(fact));
        }
        *known = inside;
        known.learn(inner.cell, Some(Fact::Is(0)));
        unconditional
    }

    /// Whether `body` is a few assignments that change nothing, given what is known.
    fn is_idle(&self, body: &[Node], known: &Known) -> bool {
        let value = |cell| known.value(self.width, cell);
        body.len() <= MAX_UNCONDITIONAL
            && State::new(self.width).after(body).is_some_and(|state| {
                state.cost().map(|it| it.substitute(value)).is_some_and(|cost| cost.is_zero())
                    && state
                        .changed()
                        .iter()
                        .all(|(cell, new)| new.substitute(value) == Some(value(*cell)))
            })
    }
}
