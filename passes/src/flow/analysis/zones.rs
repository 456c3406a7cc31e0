//! A [`Zone`] for the start of each block: abstract interpretation with widening to thresholds.
//!
//! It takes time cubic in the number of live variables, where [`super::Ranges`] takes linear, so
//! only the choice of representations uses it. Memory and the stack have one interval each.

use std::collections::BTreeMap;

use super::integers::Integers;
use super::zone::{Interval, Node, Term, UNBOUNDED, Zone};
use super::{Graph, Liveness, PerBlock, Scope, VarSet};
use crate::flow::{BlockId, EndMarker, Exit, Flow, Op, Range, Statement, Test, Var};

/// With more variables live at once the analysis takes too long.
const MOST_LIVE: usize = 40;
/// How often a loop's bounds may stop at a threshold before they are given up. Each constant that
/// the program tests for can take three stops.
const MOST_WIDENINGS: u32 = 60;

/// The moment before a statement, or before the exit if that is one past the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    pub block: BlockId,
    pub index: usize,
}

/// What the analysis of a program with cursors must know besides the program.
#[derive(Clone, Default)]
pub struct Cursors {
    /// Where [`Node::Head`] goes at each point, in order.
    pub seeks: BTreeMap<Point, Vec<Term>>,
    /// Variables that are followed beyond their last use, up to the next join.
    pub kept: VarSet,
    /// The address of the first element, where [`Node::Head`] and [`Node::Top`] start.
    pub base: i64,
}

pub struct Zones<'a> {
    pub flow: &'a Flow,
    pub integers: Integers,
    pub graph: Graph,
    pub liveness: Liveness,
    cursors: Cursors,
    /// What each variable is known by other means never to exceed. It may be empty.
    largest: Vec<u32>,
    on_entry: PerBlock<Option<Zone>>,
    /// All that is ever stored, and all that is ever pushed.
    pub stored: Option<Interval>,
    pub pushed: Option<Interval>,
    /// The lowest address that is ever stored to.
    pub lowest_store: Option<i64>,
    /// Whether no store leaves a gap, so that every address from the base to [`Node::Top`] was
    /// stored to.
    pub is_dense: bool,
}

/// The fields of [`Zones`] that are about all of memory or the stack, while they grow.
#[derive(Clone, Copy, PartialEq)]
struct Storage {
    stored: Option<Interval>,
    pushed: Option<Interval>,
    lowest_store: Option<i64>,
    is_dense: bool,
}

impl<'a> Zones<'a> {
    /// Gives nothing if too many variables are live at once.
    pub fn new(flow: &'a Flow, integers: Integers, cursors: Cursors) -> Option<Self> {
        Self::analyse(flow, integers, cursors, Vec::new())
    }

    /// For unsigned words, with a bound for each variable that is known to hold.
    pub fn with_bounds(flow: &'a Flow, largest: Vec<u32>) -> Option<Self> {
        Self::analyse(flow, Integers::Unsigned(flow.word), Cursors::default(), largest)
    }

    /// The bounds may be empty.
    pub fn analyse(
        flow: &'a Flow,
        integers: Integers,
        cursors: Cursors,
        largest: Vec<u32>,
    ) -> Option<Self> {
        let graph = Graph::new(flow);
        let liveness = Liveness::new(flow, &graph);
        let fits = |&id: &BlockId| liveness.on_entry[id].iter().len() <= MOST_LIVE;
        graph.order.iter().all(fits).then_some(())?;
        let on_entry = PerBlock::new(flow, None);
        let mut this = Self {
            flow,
            integers,
            graph,
            liveness,
            cursors,
            largest,
            on_entry,
            stored: None,
            pushed: None,
            lowest_store: None,
            is_dense: true,
        };
        this.solve();
        Some(this)
    }

    fn solve(&mut self) {
        let (flow, order) = (self.flow, self.graph.order.clone());
        let thresholds = thresholds(flow, self.integers, self.cursors.base);
        let raise = |bound: i64, widenings: u32| match widenings {
            0 => bound,
            MOST_WIDENINGS.. => UNBOUNDED,
            _ => thresholds[thresholds.partition_point(|&it| it < bound)],
        };
        let live = self.liveness.on_entry[BlockId::ENTRY].iter().map(Node::Var);
        let mut start = Zone::zeros(live);
        [Node::Head, Node::Top].into_iter().for_each(|it| start.copy(it, self.base()));
        self.on_entry[BlockId::ENTRY] = Some(start);

        let (mut widenings, mut storage_widenings) = (PerBlock::new(flow, 0), 0);
        let mut stale = PerBlock::new(flow, true);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            let mut storage = self.storage();
            for &id in &order {
                if !std::mem::take(&mut stale[id]) {
                    continue;
                }
                let at_exit =
                    self.walk(id, |statement, zone| self.note(statement, zone, &mut storage));
                let Some(zone) = at_exit else { continue };
                let edges = self.integers.edges(&flow[id].exit, &zone);
                for (zone, target) in edges.into_iter().zip(flow[id].exit.targets()) {
                    let Some(mut zone) = zone else { continue };
                    let Some(()) = self.learn_from_loads(id, &mut zone) else { continue };
                    let is_join = self.graph.predecessors[target].len() > 1;
                    self.forget_dead(&mut zone, &self.liveness.on_entry[target], !is_join);
                    let retreats = self.graph.retreats(id, target);
                    let merged = match &self.on_entry[target] {
                        Some(old) if retreats => {
                            old.widen(&zone, |it| raise(it, widenings[target]))
                        }
                        Some(old) => old.join(&zone),
                        None => zone,
                    };
                    if self.on_entry[target].as_ref() != Some(&merged) {
                        widenings[target] += u32::from(retreats && !stale[target]);
                        (self.on_entry[target], stale[target], changed) =
                            (Some(merged), true, true);
                    }
                }
            }
            if storage != self.storage() {
                self.widen_storage(storage, |it| raise(it, storage_widenings));
                storage_widenings += 1;
                (stale, changed) = (PerBlock::new(flow, true), true);
            }
        }
    }

    fn storage(&self) -> Storage {
        let Self { stored, pushed, lowest_store, is_dense, .. } = *self;
        Storage { stored, pushed, lowest_store, is_dense }
    }

    fn widen_storage(&mut self, new: Storage, raise: impl Fn(i64) -> i64) {
        let all = self.integers.all();
        let upper = |old: i64, new: i64| if new > old { raise(new) } else { old };
        let lower = |old: i64, new: i64| (-upper(-old, -new)).max(all.least);
        let widen = |old: Option<Interval>, new: Option<Interval>| {
            let Some((old, new)) = old.zip(new) else { return new };
            let most = upper(old.most, new.most).min(all.most);
            Some(Interval { least: lower(old.least, new.least), most })
        };
        self.stored = widen(self.stored, new.stored);
        self.pushed = widen(self.pushed, new.pushed);
        self.lowest_store =
            new.lowest_store.map(|new| lower(self.lowest_store.unwrap_or(new), new));
        self.is_dense = new.is_dense;
    }

    /// Takes what an edge from a block shows of its last loads, and learns from that where they
    /// were: an element that is not 0 was stored to. Gives nothing if the edge cannot be taken.
    fn learn_from_loads(&self, block: BlockId, zone: &mut Zone) -> Option<()> {
        let has_no_zeros = self.is_dense && self.stored.is_some_and(|it| !it.contains(0));
        let mut assigned = VarSet::default();
        let statements = self.flow[block].statements.iter().rev();
        for statement in statements.take_while(|it| !it.op.changes_memory()) {
            let is_current = statement.outputs.iter().all(|&var| !assigned.contains(var));
            assigned.extend(statement.outputs.iter().copied());
            if statement.op != Op::Load
                || !is_current
                || statement.reads().any(|var| assigned.contains(var))
            {
                continue;
            }
            let address = self.integers.term(statement.inputs[0]);
            let element = zone.interval(statement.outputs[0]);
            if !element.contains(0) {
                zone.assume_at_most(Term::constant(self.lowest_store?), address)?;
                zone.assume_at_most(address.plus(1), Node::Top)?;
            } else if element.constant() == Some(0)
                && has_no_zeros
                && zone.difference(address, self.base()).least >= 0
            {
                zone.assume_at_most(Node::Top, address)?;
            }
        }
        Some(())
    }

    /// Adds what a statement stores or pushes to what is known of all of them.
    fn note(&self, statement: &Statement, zone: &Zone, storage: &mut Storage) {
        let input = |index: usize| self.integers.term(statement.inputs[index]);
        let with = |all: Option<Interval>, one: Interval| Some(all.map_or(one, |it| it.hull(one)));
        match statement.op {
            Op::Store => {
                let least = zone.interval(input(0)).least;
                storage.stored = with(storage.stored, zone.interval(input(1)));
                storage.lowest_store = Some(storage.lowest_store.map_or(least, |it| it.min(least)));
                storage.is_dense &= zone.difference(input(0), Node::Top).most <= 0;
            }
            Op::Push => storage.pushed = with(storage.pushed, zone.interval(input(0))),
            _ => {}
        }
    }

    /// The zone at the start of a block, if that can run.
    pub fn on_entry(&self, block: BlockId) -> Option<Zone> {
        let mut zone = self.on_entry[block].clone()?;
        if self.graph.is_header(block) {
            zone.close();
            // Widening may have gone past what a word can hold.
            for var in self.liveness.on_entry[block].iter() {
                zone.assume_difference(var.into(), Term::constant(0), self.integers.all())?;
                self.bound(var, &mut zone)?;
            }
        }
        Some(zone)
    }

    /// Shows each statement of a block with the zone before it. Returns the zone before the exit,
    /// if that can be reached.
    pub fn walk(&self, block: BlockId, mut visit: impl FnMut(&Statement, &Zone)) -> Option<Zone> {
        let mut zone = self.on_entry(block)?;
        let statements = &self.flow[block].statements;
        let live_after = self.liveness.after_each(&self.flow[block]);
        for index in 0..=statements.len() {
            self.seeks(Point { block, index }).iter().for_each(|&to| zone.copy(Node::Head, to));
            if let Some((statement, live)) = statements.get(index).zip(live_after.get(index)) {
                visit(statement, &zone);
                self.execute(statement, live, &mut zone)?;
            }
        }
        Some(zone)
    }

    /// The zone before each statement of a block and before its exit, as far as it can run.
    pub fn at_each_point(&self, block: BlockId) -> Vec<Zone> {
        let mut all = Vec::new();
        let at_exit = self.walk(block, |_, zone| all.push(zone.clone()));
        all.extend(at_exit);
        all
    }

    pub fn base(&self) -> Term {
        Term::constant(self.cursors.base)
    }

    pub fn seeks(&self, point: Point) -> &[Term] {
        self.cursors.seeks.get(&point).map_or(&[], |seeks| seeks)
    }

    /// Gives nothing if the statement must fault.
    pub fn execute(
        &self,
        statement: &Statement,
        live_after: &VarSet,
        zone: &mut Zone,
    ) -> Option<()> {
        let (all, zero) = (self.integers.all(), Interval::exactly(0));
        let input = |index: usize| self.integers.term(statement.inputs[index]);
        let values = match statement.op {
            // The inputs of a dead statement may have been forgotten.
            _ if !live_after.needs(statement) => all,
            Op::Store => {
                let (mut below, mut above) = (zone.clone(), zone.clone());
                let is_below = below.assume_at_most(input(0).plus(1), Node::Top);
                let is_above = above.assume_at_most(Node::Top, input(0));
                let above =
                    is_above.map(|()| above.copy(Node::Top, input(0).plus(1))).map(|()| above);
                let both = is_below.map(|()| below).into_iter().chain(above);
                *zone = both.reduce(|one, other| one.join(&other))?;
                all
            }
            // The head goes back over all that was stored, to clear it.
            Op::ForgetMemory => {
                let beyond = zone.difference(Node::Head, Node::Top).constant().unwrap_or(0);
                zone.copy(Node::Head, self.base().plus(beyond));
                zone.copy(Node::Top, self.base());
                all
            }
            Op::ForgetLast => {
                zone.copy(Node::Top, Term::from(Node::Top).plus(-1));
                all
            }
            Op::Load => match self.stored {
                Some(stored) if self.is_stored(input(0), zone) => stored,
                stored => stored.map_or(zero, |it| it.hull(zero)),
            },
            Op::Pop => self.pushed?,
            Op::Read(EndMarker::Zero) if self.integers == Integers::Natural => {
                Interval { least: 0, most: self.flow.alphabet.most().into() }
            }
            // The marker for the end of input is masked at once, before anything depends on it.
            Op::Read(_) if self.integers == Integers::Natural => Interval { least: 0, most: 255 },
            _ if statement.op.is_arithmetic() => {
                self.integers.calculate(statement, zone)?;
                statement.outputs.iter().try_for_each(|&var| self.bound(var, zone))?;
                self.forget_dead(zone, live_after, true);
                return Some(());
            }
            _ if statement.outputs.is_empty() => all,
            _ => {
                let mut scope = Scope::new(self.flow, Range::full(self.flow.word.bits()), None);
                scope.execute(statement);
                let ranges = statement.outputs.iter().map(|&var| scope.range(var.into()));
                ranges.map(|range| self.integers.hull_of(range)).reduce(Interval::hull)?
            }
        };
        for &output in &statement.outputs {
            zone.assign(Node::Var(output), &[(Term::constant(0), values)])?;
        }
        self.forget_dead(zone, live_after, true);
        Some(())
    }

    fn bound(&self, var: Var, zone: &mut Zone) -> Option<()> {
        let largest = self.largest.get(var.index());
        largest.map_or(Some(()), |&most| zone.assume_at_most(var, Term::constant(most.into())))
    }

    /// Whether an address has surely been stored to.
    pub fn is_stored(&self, address: Term, zone: &Zone) -> bool {
        self.is_dense
            && zone.interval(address).least >= self.cursors.base
            && zone.difference(address, Node::Top).most < 0
    }

    /// Whether every load is from an address that has been stored to.
    pub fn loads_only_data(&self) -> bool {
        let mut holds = true;
        for &id in &self.graph.order {
            self.walk(id, |statement, zone| {
                holds &= statement.op != Op::Load
                    || self.is_stored(self.integers.term(statement.inputs[0]), zone);
            });
        }
        holds
    }

    fn forget_dead(&self, zone: &mut Zone, live: &VarSet, keeps: bool) {
        zone.retain(|node| match node {
            Node::Var(var) => live.contains(var) || (keeps && self.cursors.kept.contains(var)),
            _ => true,
        });
    }

    /// All the values that each variable ever has.
    pub fn values(&self) -> Vec<Interval> {
        let mut values = vec![None; self.flow.variables.len()];
        let mut note = |zone: &Zone| {
            for var in zone.variables() {
                let (known, now): (&mut Option<Interval>, _) =
                    (&mut values[var.index()], zone.interval(var));
                *known = Some(known.map_or(now, |known| known.hull(now)));
            }
        };
        for &id in &self.graph.order {
            if let Some(zone) = self.walk(id, |_, zone| note(zone)) {
                note(&zone);
            }
        }
        values.into_iter().map(|it| it.unwrap_or(Interval::exactly(0))).collect()
    }
}

/// The bounds at which widening stops, in ascending order: those round 0, a byte, each test and
/// each divisor, and lower bounds round the start of the array.
fn thresholds(flow: &Flow, integers: Integers, base: i64) -> Vec<i64> {
    let mut edges = vec![0, 1, 255];
    for block in &flow.blocks {
        if let Exit::Branch { test: Test::Within { range, .. }, .. } = block.exit {
            edges.extend([range.start(), range.end()].map(|bits| integers.of(bits)));
        }
    }
    let divisions = flow.statements().filter(|it| it.op.is_division());
    edges.extend(divisions.filter_map(|it| it.inputs[1].constant()).map(|bits| integers.of(bits)));
    edges.extend(integers.word().map(|_| integers.all().most));
    let near = edges.into_iter().flat_map(|edge| [edge - 1, edge, edge + 1]);
    let mut bounds: Vec<_> = near.flat_map(|it| [it, -it]).chain([UNBOUNDED]).collect();
    bounds.extend([1 - base, -base, -1 - base]);
    bounds.sort_unstable();
    bounds.dedup();
    bounds
}
