//! Turns each move of the head, each access and each comparison of positions into actions.
//!
//! A live position is *implied* where it is a known distance from the head, from 0, or from an end
//! of the data that a scan can find. Anywhere else it must be marked, and the mark can only be put
//! down or picked up near the head.

use std::collections::BTreeSet;

use super::action::{Action, Landmark, Motion, Plan, PlannedBlock, Whereabouts};
use crate::flow::analysis::{
    Interval, Node, PerBlock, Point, Term, UNBOUNDED, VarSet, Zone, Zones,
};
use crate::flow::lanes::Records;
use crate::flow::{BlockId, Exit, Op, Statement, Test, Value, Var};
use crate::span::Span;

mod compare;
mod route;

/// A record farther from the head than this costs more to visit in place than to move to.
const NEAR: i64 = 4;
/// The head may visit any address up to this on its way, though the program may never use it.
pub const FREELY_VISITED: i64 = 1024;

pub struct Rules<'a> {
    pub positions: &'a VarSet,
    /// The variables that stay at the start of the array, and can be used only there.
    pub parked: &'a VarSet,
    /// Whether the head may go anywhere.
    pub may_roam: bool,
    /// Whether the elements are kept so that those which were stored to are not zero.
    pub has_blanks: bool,
    /// The address of the first element.
    pub base: Term,
}

/// The head must be at the term at this point.
#[derive(Clone, Copy)]
pub struct Demand {
    pub point: Point,
    pub term: Term,
    /// Whether that is for a mark, before any other move at the point.
    pub is_first: bool,
}

pub enum Failure {
    Demand(Demand),
    /// No move of the head would help.
    Lost,
}

type Planned<T = ()> = Result<T, Failure>;

impl Rules<'_> {
    /// Whether the head may go to a term that the program might not use as an address.
    pub fn may_visit(&self, zone: &Zone, term: Term) -> bool {
        let Interval { least, most } = zone.difference(term, self.base);
        let is_among_data = zone.difference(term, Node::Top).most <= NEAR;
        least >= -NEAR && (self.may_roam || most <= FREELY_VISITED || is_among_data)
    }
}

/// How far a term is from the head, if that is known and little.
pub fn near(zone: &Zone, term: Term) -> Option<Records> {
    zone.difference(term, Node::Head)
        .constant()
        .filter(|it| it.abs() <= NEAR)
        .map(|it| it as Records)
}

pub fn plan(zones: &Zones, rules: &Rules) -> Planned<Plan> {
    let plan = Plan {
        blocks: PerBlock::new(zones.flow, None),
        landmarks: BTreeSet::new(),
        collisions: BTreeSet::new(),
        abandoned: BTreeSet::new(),
        head: Interval::exactly(0),
    };
    let mut this = Planner {
        zones,
        rules,
        plan,
        block: PlannedBlock::default(),
        zone: Zone::zeros([]),
        marked: VarSet::default(),
        point: Point { block: BlockId::ENTRY, index: 0 },
        origin: Span::default(),
    };
    let mut marked_at_exit = PerBlock::new(zones.flow, VarSet::default());
    for &id in zones.graph.order.iter().filter(|&&id| id != BlockId::HALT) {
        let Some(zone) = zones.on_entry(id) else { continue };
        this.marked = match zones.graph.predecessors[id][..] {
            [only] => marked_at_exit[only].clone(),
            _ => this.marked_at_join(id),
        };
        this.zone = zone;
        this.block(id)?;
        marked_at_exit[id] = std::mem::take(&mut this.marked);
        this.plan.blocks[id] = Some(std::mem::take(&mut this.block));
    }
    Ok(this.plan)
}

struct Planner<'a> {
    zones: &'a Zones<'a>,
    rules: &'a Rules<'a>,
    plan: Plan,
    block: PlannedBlock,
    zone: Zone,
    marked: VarSet,
    point: Point,
    origin: Span,
}

impl Planner<'_> {
    fn act(&mut self, action: Action) {
        self.block.actions.push((action, self.origin));
    }

    /// How many records after the first element's a term may be.
    fn index(&self, term: impl Into<Term>) -> Interval {
        self.zone.difference(term, self.rules.base)
    }

    fn is_position(&self, value: Value) -> bool {
        value.var().is_some_and(|var| self.rules.positions.contains(var))
    }

    fn travels(&self, var: Var) -> bool {
        !self.rules.positions.contains(var) && !self.rules.parked.contains(var)
    }

    fn is_implied(&self, var: Var, zone: &Zone) -> bool {
        let is_fixed_to = |node| zone.difference(var, node).constant().is_some();
        is_fixed_to(Node::Head)
            || is_fixed_to(Node::Zero)
            || (self.rules.has_blanks && is_fixed_to(Node::Top))
    }

    fn marked_at_join(&self, join: BlockId) -> VarSet {
        let mut marked = VarSet::default();
        if let Some(zone) = self.zones.on_entry(join) {
            let live = self.zones.liveness.on_entry[join].iter();
            marked.extend(
                live.filter(|&var| self.is_position(var.into()) && !self.is_implied(var, &zone)),
            );
        }
        marked
    }

    /// How far a term is from the head, or the demand that the head go there.
    fn reach(&self, term: impl Into<Term>, is_first: bool) -> Planned<Records> {
        let term = term.into();
        near(&self.zone, term).ok_or(Failure::Demand(Demand { point: self.point, term, is_first }))
    }

    fn block(&mut self, id: BlockId) -> Planned {
        let (zones, block) = (self.zones, &self.zones.flow[id]);
        let live_after = zones.liveness.after_each(block);
        let is_join = |to: BlockId| to != BlockId::HALT && zones.graph.predecessors[to].len() > 1;
        let wanted = match block.exit {
            Exit::Goto(to) if is_join(to) => Some(self.marked_at_join(to)),
            _ => None,
        };
        let mut live = &zones.liveness.on_entry[id];
        for index in 0..=block.statements.len() {
            let statement = block.statements.get(index);
            self.point = Point { block: id, index };
            self.origin = statement.map_or(block.exit_origin, |it| it.origin);
            for &term in zones.seeks(self.point) {
                self.tidy_marks(live, wanted.as_ref());
                self.seek(term, live, statement)?;
            }
            self.tidy_marks(live, wanted.as_ref());
            self.give_up_marks(live, wanted.as_ref())?;
            if let Some((statement, after)) = statement.zip(live_after.get(index)) {
                live = after;
                if self.statement(statement, live)?.is_none() {
                    self.block.exit = Exit::Goto(BlockId::HALT);
                    return Ok(());
                }
            }
        }
        self.unpark(&block.exit.inputs())?;
        self.block.exit = match block.exit {
            Exit::Branch { test, yes, no } => self.branch(test, yes, no)?,
            ref exit => exit.clone(),
        };
        Ok(())
    }

    /// Picks up the nearby marks that are not needed, and puts down those that a join wants.
    fn tidy_marks(&mut self, live: &VarSet, wanted: Option<&VarSet>) {
        let needless: Vec<_> =
            self.marked.iter().filter(|&var| !wanted.unwrap_or(live).contains(var)).collect();
        needless.into_iter().for_each(|var| _ = self.unmark(var));
        wanted.into_iter().flat_map(VarSet::iter).for_each(|var| _ = self.mark(var));
    }

    /// Deals with what [`Self::tidy_marks`] could not reach.
    fn give_up_marks(&mut self, live: &VarSet, wanted: Option<&VarSet>) -> Planned {
        for var in self.marked.clone().iter().filter(|&var| !wanted.unwrap_or(live).contains(var)) {
            if live.contains(var) || self.is_assigned_again(var) {
                self.unmark(var)?;
            }
            self.marked.remove(var);
            self.plan.abandoned.insert(Landmark::Mark(var));
        }
        wanted.into_iter().flat_map(VarSet::iter).try_for_each(|var| self.mark(var))
    }

    fn is_assigned_again(&self, var: Var) -> bool {
        let seen = self.zones.graph.reachable_from(self.point.block);
        let later = seen.iter().flat_map(|&id| &self.zones.flow[id].statements);
        let here = &self.zones.flow[self.point.block].statements[self.point.index..];
        later.chain(here).any(|statement| statement.outputs.contains(&var))
    }

    fn mark(&mut self, var: Var) -> Planned {
        if !self.marked.contains(var) {
            let record = self.reach(var, true)?;
            let others = self.marked.iter().map(|other| (Landmark::Mark(other), Term::from(other)));
            for (other, term) in others.chain([(Landmark::Home, self.rules.base.plus(-1))]) {
                if self.zone.difference(var, term).contains(0) {
                    self.plan.collisions.insert((Landmark::Mark(var), other));
                }
            }
            self.plan.landmarks.insert(Landmark::Mark(var));
            self.marked.insert(var);
            self.act(Action::Mark(var, record));
        }
        Ok(())
    }

    fn unmark(&mut self, var: Var) -> Planned {
        if self.marked.contains(var) {
            let record = self.reach(var, true)?;
            self.marked.remove(var);
            self.act(Action::Unmark(var, record));
        }
        Ok(())
    }

    /// Moves the head, after marking the positions that it leaves behind.
    fn seek(&mut self, to: Term, live: &VarSet, next: Option<&Statement>) -> Planned {
        let is_address = |it: &Statement| {
            matches!(it.op, Op::Load | Op::Store) && self.zones.integers.term(it.inputs[0]) == to
        };
        if !self.rules.may_visit(&self.zone, to) && !next.is_some_and(is_address) {
            return Err(Failure::Lost);
        }
        let mut after = self.zone.clone();
        after.copy(Node::Head, to);
        for var in live.iter() {
            if self.is_position(var.into()) && !self.is_implied(var, &after) {
                self.mark(var)?;
            }
        }
        let (from, arrival) = (self.index(Node::Head), Whereabouts::of(&after, self.rules.base));
        self.plan.head = self.plan.head.hull(arrival.head);
        let legs = self.route(to, live).ok_or(Failure::Lost)?;
        for (index, &(motion, least)) in legs.iter().enumerate() {
            let head = Interval { least, most: from.hull(arrival.head).most };
            let anywhere = Interval { least: -UNBOUNDED, most: UNBOUNDED };
            let is_arrival = index + 1 == legs.len() && matches!(motion, Motion::By(_));
            self.plan.head.least = self.plan.head.least.min(least);
            if let Motion::Scan { landmark, .. } = motion {
                self.plan.landmarks.insert(landmark);
            }
            let whereabouts =
                if is_arrival { arrival } else { Whereabouts { head, below_top: anywhere } };
            self.act(Action::Move(motion, whereabouts));
        }
        // A counter whose value is known need not travel through a loop.
        if legs.iter().any(|leg| !matches!(leg.0, Motion::By(_))) {
            for var in live.iter().filter(|&var| self.travels(var)).collect::<Vec<_>>() {
                if let Some(value) = after.interval(var).constant() {
                    let value = Value::Const(self.zones.flow.word.wrap(value as u32));
                    self.act(Action::Keep(Statement::copy(var, value, self.origin)));
                }
            }
        }
        self.zone = after;
        Ok(())
    }

    /// Clears the data from its last element back.
    fn erase(&mut self) -> Planned {
        self.rules.has_blanks.then_some(()).ok_or(Failure::Lost)?;
        let record = self.reach(Term::from(Node::Top).plus(-1), true)?;
        let head = self.index(Node::Head).hull(Interval::exactly((-1 - record).into()));
        self.plan.head = self.plan.head.hull(head);
        self.plan.landmarks.insert(Landmark::Blank);
        let below_top = Interval { least: -UNBOUNDED, most: UNBOUNDED };
        self.act(Action::Move(Motion::Erase(record), Whereabouts { head, below_top }));
        Ok(())
    }

    fn be_at_start(&self) -> Planned {
        let demand = Demand { point: self.point, term: self.rules.base, is_first: false };
        (self.index(Node::Head).constant() == Some(0)).then_some(()).ok_or(Failure::Demand(demand))
    }

    fn unpark(&mut self, inputs: &[Value]) -> Planned {
        let parked = self.rules.parked;
        for var in parked.iter().filter(|&var| inputs.contains(&var.into())) {
            self.be_at_start()?;
            self.act(Action::Unpark(var, self.zone.interval(var)));
        }
        Ok(())
    }

    /// Gives nothing if the statement must fault.
    fn statement(&mut self, statement: &Statement, live_after: &VarSet) -> Planned<Option<()>> {
        let Statement { op, inputs, outputs, .. } = statement;
        let is_needed = live_after.needs(statement);
        if is_needed {
            self.unpark(inputs)?;
        }
        match op {
            _ if !is_needed => {}
            Op::Load | Op::Store => {
                let address = self.zones.integers.term(inputs[0]);
                match self.index(address).least {
                    0.. => {}
                    // The blank before the data reads as 0, as that address does in the source.
                    -1 if *op == Op::Load && self.rules.has_blanks => {
                        self.plan.landmarks.insert(Landmark::Blank);
                    }
                    _ => return Err(Failure::Lost),
                }
                let record = self.reach(address, false)?;
                if *op == Op::Store && self.zone.difference(address, Node::Top).least >= 0 {
                    // Ahead of what makes the value, which can then be made in the element.
                    let actions = &mut self.block.actions;
                    let last = actions.iter().rposition(|it| !matches!(it.0, Action::Keep(_)));
                    actions.insert(
                        last.map_or(0, |it| it + 1),
                        (Action::AssumeBlank(record), self.origin),
                    );
                }
                self.act(match outputs.first() {
                    Some(&to) => Action::Load(record, to),
                    None => Action::Store(record, inputs[1]),
                });
            }
            Op::ForgetMemory => self.erase()?,
            Op::ForgetLast => {
                let last = Term::from(Node::Top).plus(-1);
                (self.index(last).least >= 0).then_some(()).ok_or(Failure::Lost)?;
                self.act(Action::Clear(self.reach(last, false)?));
            }
            _ if outputs.iter().any(|&it| self.is_position(it.into())) => {
                for from in statement.reads().filter(|&from| !self.is_implied(from, &self.zone)) {
                    self.reach(from, false)?;
                }
            }
            _ => self.act(Action::Keep(statement.clone())),
        }
        for &output in outputs {
            self.unmark(output)?;
            if self.rules.parked.contains(output) && live_after.contains(output) {
                self.be_at_start()?;
                self.act(Action::Park(output));
            }
        }
        if self.zones.execute(statement, live_after, &mut self.zone).is_none() {
            return Ok(None);
        }
        let is_lost = |var: Var| {
            self.is_position(var.into())
                && !self.marked.contains(var)
                && !self.is_implied(var, &self.zone)
        };
        if live_after.iter().any(is_lost) { Err(Failure::Lost) } else { Ok(Some(())) }
    }

    fn branch(&mut self, test: Test, yes: BlockId, no: BlockId) -> Planned<Exit> {
        let exit = Exit::Branch { test, yes, no };
        match self.zones.integers.edges(&exit, &self.zone)[..] {
            [None, _] => Ok(Exit::Goto(no)),
            [_, None] => Ok(Exit::Goto(yes)),
            _ if test.inputs().iter().any(|&it| self.is_position(it)) => {
                self.compare(test, yes, no)
            }
            _ => Ok(exit),
        }
    }
}
