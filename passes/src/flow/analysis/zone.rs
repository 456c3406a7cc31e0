//! A zone: upper bounds on the differences between integers, as a difference-bound matrix.
//!
//! It is Miné's domain of that name. It holds what separate ranges cannot, such as `i < n` or
//! `j = i + 1`, and nothing in it wraps. [`super::Zones`] finds one for each block.

use smallvec::{SmallVec, smallvec};

use crate::flow::{Range, Var};

/// No upper bound; negated, no lower one. Twice this still fits, so sums need no checks.
pub const UNBOUNDED: i64 = 1 << 60;

/// Something with an integer value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Node {
    Zero,
    /// The address that the brainfuck pointer is at, where memory is reached by a cursor.
    Head,
    /// One more than the highest address stored to so far.
    Top,
    Var(Var),
}

/// A node plus a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    pub node: Node,
    pub offset: i64,
}

impl Term {
    pub const fn constant(offset: i64) -> Self {
        Self { node: Node::Zero, offset }
    }

    pub fn plus(self, amount: i64) -> Self {
        Self { offset: self.offset + amount, ..self }
    }
}

impl From<Node> for Term {
    fn from(node: Node) -> Self {
        Self { node, offset: 0 }
    }
}

impl From<Var> for Term {
    fn from(var: Var) -> Self {
        Node::Var(var).into()
    }
}

/// The integers from `least` to `most`, either of which may be [`UNBOUNDED`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interval {
    pub least: i64,
    pub most: i64,
}

impl Interval {
    pub const fn exactly(value: i64) -> Self {
        Self { least: value, most: value }
    }

    pub fn constant(self) -> Option<i64> {
        (self.least == self.most).then_some(self.least)
    }

    pub fn contains(self, value: i64) -> bool {
        self.least <= value && value <= self.most
    }

    pub fn covers(self, other: Self) -> bool {
        self.least <= other.least && other.most <= self.most
    }

    pub fn hull(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    /// The same values as words of so many bits.
    pub fn range(self, bits: u32) -> Range {
        Range::of_integers(self.least.into(), self.most.into(), bits)
    }

    pub fn negated(self) -> Self {
        Self { least: -self.most, most: -self.least }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { least: -add(-self.least, -other.least), most: add(self.most, other.most) }
    }
}

/// The sum of two upper bounds. Clamping only ever loosens it.
fn add(one: i64, other: i64) -> i64 {
    if one == UNBOUNDED || other == UNBOUNDED {
        return UNBOUNDED;
    }
    (one + other).clamp(-UNBOUNDED / 2, UNBOUNDED)
}

/// Each bound is as tight as the others imply, except after [`Zone::widen`].
#[derive(Clone, Debug, PartialEq)]
pub struct Zone {
    /// In ascending order. Nothing is known of a node that is missing.
    nodes: SmallVec<[Node; 12]>,
    /// Row `i`, column `j` bounds node `i` minus node `j`.
    bounds: Vec<i64>,
}

impl Zone {
    /// All of these nodes are 0.
    pub fn zeros(nodes: impl IntoIterator<Item = Node>) -> Self {
        let mut all: SmallVec<[_; 12]> = smallvec![Node::Zero];
        all.extend(nodes);
        all.sort_unstable();
        all.dedup();
        Self { bounds: vec![0; all.len() * all.len()], nodes: all }
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.nodes
            .iter()
            .filter_map(|node| if let Node::Var(var) = node { Some(*var) } else { None })
    }

    fn bound(&self, from: Node, to: Node) -> i64 {
        match (self.nodes.binary_search(&from), self.nodes.binary_search(&to)) {
            (Ok(row), Ok(column)) => self.bounds[row * self.nodes.len() + column],
            _ if from == to => 0,
            _ => UNBOUNDED,
        }
    }

    /// The values of `left - right`.
    pub fn difference(&self, left: impl Into<Term>, right: impl Into<Term>) -> Interval {
        let (left, right) = (left.into(), right.into());
        let least = -self.bound(right.node, left.node);
        Interval { least, most: self.bound(left.node, right.node) }
            .plus(Interval::exactly(left.offset - right.offset))
    }

    pub fn interval(&self, term: impl Into<Term>) -> Interval {
        self.difference(term, Node::Zero)
    }

    /// Learns that `low <= high`. Gives nothing if that cannot be, and the zone is then of no use.
    #[must_use]
    pub fn assume_at_most(&mut self, low: impl Into<Term>, high: impl Into<Term>) -> Option<()> {
        let (low, high) = (low.into(), high.into());
        let known = self.difference(low, high);
        (known.least <= 0).then_some(())?;
        if known.most > 0 {
            self.add_node(low.node);
            self.add_node(high.node);
            let index = |node| self.nodes.partition_point(|&it| it < node);
            let (from, to, size) = (index(low.node), index(high.node), self.nodes.len());
            for row in 0..size {
                let reach = add(self.bounds[row * size + from], high.offset - low.offset);
                for column in 0..size {
                    let through = add(reach, self.bounds[to * size + column]);
                    let bound = &mut self.bounds[row * size + column];
                    *bound = through.min(*bound);
                }
            }
        }
        Some(())
    }

    /// Learns that `left - right` is in an interval.
    #[must_use]
    pub fn assume_difference(&mut self, left: Term, right: Term, within: Interval) -> Option<()> {
        if within.most != UNBOUNDED {
            self.assume_at_most(left, right.plus(within.most))?;
        }
        if within.least != -UNBOUNDED {
            self.assume_at_most(right.plus(within.least), left)?;
        }
        Some(())
    }

    /// Gives a node a new value, whose distance from each of some old terms is known.
    #[must_use]
    pub fn assign(&mut self, node: Node, distances: &[(Term, Interval)]) -> Option<()> {
        let from = |other: Node| {
            let each = distances.iter().map(|&(term, by)| self.difference(term, other).plus(by));
            let open = Interval { least: -UNBOUNDED, most: UNBOUNDED };
            each.fold(open, |all, one| Interval {
                least: all.least.max(one.least),
                most: all.most.min(one.most),
            })
        };
        let others = self.nodes.iter().filter(|&&other| other != node);
        let known: SmallVec<[_; 12]> = others.map(|&other| (other, from(other))).collect();
        self.retain(|other| other != node);
        known
            .iter()
            .try_for_each(|&(other, by)| self.assume_difference(node.into(), other.into(), by))
    }

    /// Gives a node the value of a term.
    pub fn copy(&mut self, node: Node, term: Term) {
        let copied = self.assign(node, &[(term, Interval::exactly(0))]);
        debug_assert!(copied.is_some(), "a copy contradicts nothing");
    }

    /// Forgets the other nodes.
    pub fn retain(&mut self, is_kept: impl Fn(Node) -> bool) {
        if !self.nodes.iter().all(|&node| is_kept(node)) {
            let nodes = self.nodes.iter().copied().filter(|&node| is_kept(node)).collect();
            *self = Self::tabulate(nodes, |from, to| self.bound(from, to));
        }
    }

    fn add_node(&mut self, node: Node) {
        if let Err(place) = self.nodes.binary_search(&node) {
            let mut nodes = self.nodes.clone();
            nodes.insert(place, node);
            *self = Self::tabulate(nodes, |from, to| self.bound(from, to));
        }
    }

    fn tabulate(nodes: SmallVec<[Node; 12]>, bound: impl Fn(Node, Node) -> i64) -> Self {
        let pairs = nodes.iter().flat_map(|&from| nodes.iter().map(move |&to| (from, to)));
        Self { bounds: pairs.map(|(from, to)| bound(from, to)).collect(), nodes }
    }

    /// What holds in both zones.
    pub fn join(&self, other: &Self) -> Self {
        self.widen(other, |bound| bound)
    }

    /// Like [`Self::join`], but a bound that grows is raised further by `raise`.
    pub fn widen(&self, other: &Self, raise: impl Fn(i64) -> i64) -> Self {
        Self::tabulate(self.nodes.clone(), |from, to| {
            let (old, new) = (self.bound(from, to), other.bound(from, to));
            if new > old { raise(new) } else { old }
        })
    }

    /// Tightens every bound by the others, with the Floyd-Warshall algorithm.
    pub fn close(&mut self) {
        let size = self.nodes.len();
        for middle in 0..size {
            for row in 0..size {
                for column in 0..size {
                    let (first, second) = (row * size + middle, middle * size + column);
                    let through = add(self.bounds[first], self.bounds[second]);
                    let bound = &mut self.bounds[row * size + column];
                    *bound = through.min(*bound);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const I: Node = Node::Var(Var(0));
    const N: Node = Node::Var(Var(1));

    #[test]
    fn keeps_an_order_through_a_step() {
        let mut zone = Zone::zeros([I]);
        zone.assign(N, &[(Term::constant(0), Interval { least: 0, most: UNBOUNDED })]).unwrap();
        zone.assume_at_most(Term::from(I).plus(1), N).unwrap();
        zone.copy(I, Term::from(I).plus(1));
        assert_eq!(zone.difference(N, I), Interval { least: 0, most: UNBOUNDED });
        assert_eq!(zone.interval(I), Interval::exactly(1));
        assert_eq!(zone.assume_at_most(N, Node::Zero), None);
    }

    #[test]
    fn a_join_keeps_a_common_difference() {
        let first = Zone::zeros([I, N]);
        let mut second = first.clone();
        second.copy(I, Term::constant(5));
        second.copy(N, I.into());
        let both = first.join(&second);
        assert_eq!(both.difference(I, N), Interval::exactly(0));
        assert_eq!(both.interval(N), Interval { least: 0, most: 5 });
    }
}
