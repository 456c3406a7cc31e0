//! Loop acceleration: skips ahead in loops that branch, such as comparisons, carries and division,
//! however they are written.
//!
//! A path is *steady* if taking it again and again adds the same amounts each time. All its rounds
//! up to the one where some tested cell reaches zero are then one multiplication. If another path
//! handles that event and sets the cell back, the steady rounds and the event form a *cycle*, which
//! may be steady in its turn: all the cycles that fit are one division.
//!
//! The loop itself stays, and runs every round whose conditions fail.

use crate::fold::analysis::{Conditions, Countdown, Path, RoundCost, State, paths};
use crate::fold::ir::{Expr, Fate, Limit, Node, Offset, Rewrite, Skip, Tree};

/// Each one is tried in every round. Two wide numbers, each with a high half or without, need four.
const MAX_SKIPS: usize = 4;

/// Only `retrace` may come after this.
pub fn add_skips(tree: &mut Tree) {
    let width = tree.dialect.cell;
    let (source, mut reach) = (tree.reach, tree.reach);
    tree.rewrite_loops(|candidate| {
        let paths = if candidate.once || candidate.round_trip.is_some() {
            None
        } else {
            paths(candidate, width)
        }?;
        let skips = find_skips(&paths);
        let divides = !skips.first()?.pause.is_zero();
        for path in &paths {
            reach.include(source.left + path.travel.left);
            reach.include(source.right + path.travel.right);
        }
        // The skipped rounds pass no guards, so one before them stands for all.
        let guarded = paths.iter().filter_map(|path| path.guarded).min();
        let guard = guarded.map(|cell| Node::Guard(cell, candidate.resume()));
        let skips = skips.into_iter().map(|skip| Node::Skip(Box::new(skip)));
        candidate.body.splice(..0, guard.into_iter().chain(skips));
        Some(Rewrite::Changed(if divides { Fate::Division } else { Fate::SkipAhead }))
    });
    tree.reach = reach;
}

/// Cycles come first, then steady paths with the fewest equations, as the likeliest.
fn find_skips(paths: &[Path]) -> Vec<Skip> {
    let mut steady: Vec<(usize, Steady)> = paths
        .iter()
        .enumerate()
        .filter_map(|(index, path)| Some((index, Steady::new(path)?)))
        .collect();
    steady.sort_by_key(|(_, steady)| steady.conditions.solved.changed().len());
    let cycle = steady.first().and_then(|(_, first)| {
        paths.iter().enumerate().find_map(|(index, event)| Some((index, first.cycle(event)?)))
    });
    let event = cycle.as_ref().map(|(index, _)| *index);
    let straight = steady.iter().filter(|(index, _)| Some(*index) != event);
    let straight = straight.filter_map(|(_, steady)| steady.skip());
    cycle.map(|(_, skip)| skip).into_iter().chain(straight).take(MAX_SKIPS).collect()
}

struct Steady {
    /// These hold in every round if they hold in the first.
    conditions: Conditions,
    countdowns: Vec<Countdown>,
    steps: Vec<(Offset, Expr)>,
    cost: RoundCost,
}

impl Steady {
    fn new(path: &Path) -> Option<Self> {
        let mut conditions = path.conditions.clone();
        let steps = make_steady(&path.effect, &mut conditions, None)?;
        let mut changing = Vec::new();
        for tested in std::mem::take(&mut conditions.nonzero) {
            match conditions.reduce(&path.effect.change(&tested)?)?.as_number()? {
                0 => conditions.nonzero.push(tested),
                step => changing.push((tested, step)),
            }
        }
        let countdowns = Countdown::for_tests(changing)?;
        let cost = RoundCost::new(&path.effect, &conditions, &countdowns)?;
        (!countdowns.is_empty()).then_some(Self { conditions, countdowns, steps, cost })
    }

    fn skip(&self) -> Option<Skip> {
        let limits: Vec<Limit> =
            self.countdowns.iter().map(|countdown| countdown.rounds.clone()).collect();
        let pause = Expr::number(limits[0].value.width(), 0);
        checked_skip(&self.conditions, limits, pause, self.steps.clone(), &self.cost)
    }

    /// Skips whole cycles of this path until a countdown ends, and then `event`.
    fn cycle(&self, event: &Path) -> Option<Skip> {
        let ends = |countdown: &&Countdown| {
            event.conditions.reduce(&countdown.tested).is_some_and(|it| it.is_zero())
        };
        self.countdowns.iter().all(|countdown| countdown.rounds.divisor == 1).then_some(())?;
        let ending = self.countdowns.iter().find(ends)?;
        let rounds = &ending.rounds.value;
        let others = || self.countdowns.iter().filter(|other| other.tested != ending.tested);

        let mut before_event = State::new(rounds.width());
        for (cell, step) in &self.steps {
            before_event.set(*cell, step.times(rounds)? + &before_event.initial(*cell));
        }
        self.cost.is_fixed.then_some(())?;
        before_event.charge(&self.cost.first.times(rounds)?)?;
        let mut conditions = self.conditions.clone();
        for zero in event.conditions.zero() {
            conditions.assume_zero(&before_event.evaluate(&zero)?)?;
        }
        let effect = before_event.then(&event.effect)?;
        let steps = make_steady(&effect, &mut conditions, Some(rounds))?;

        // The other countdowns must tick in every round of the cycle. They then last through the
        // event, and whatever else either path tests must not change from cycle to cycle.
        let pause = conditions.reduce(rounds)?;
        let (mut limits, mut lasting) = (Vec::new(), Vec::new());
        for other in others() {
            let drift = conditions.reduce(&effect.change(&other.rounds.value)?)? + &pause;
            drift.plus(1).is_zero().then_some(())?;
            limits.push(Limit { value: conditions.reduce(&other.rounds.value)?, divisor: 1 });
            lasting.push(conditions.reduce(&before_event.evaluate(&other.tested)?)?);
        }
        for nonzero in &event.conditions.nonzero {
            let tested = conditions.reduce(&before_event.evaluate(nonzero)?)?;
            if !lasting.contains(&tested) {
                conditions.assume_nonzero(&tested)?;
            }
        }
        for tested in &conditions.nonzero {
            conditions.reduce(&effect.change(tested)?)?.is_zero().then_some(())?;
        }
        let fits =
            pause.as_number().is_none_or(|pause| pause != 0 && pause != rounds.width().mask());
        let cost = RoundCost::new(&effect, &conditions, &[]).filter(|cost| cost.is_fixed)?;
        checked_skip(&conditions, limits, pause, steps, &cost).filter(|_| fits)
    }
}

/// Adds the equations under which repeating `effect` keeps all equations true, leaves `fixed` as it
/// is, and changes each cell by the same amount every time. Returns those amounts.
fn make_steady(
    effect: &State,
    conditions: &mut Conditions,
    fixed: Option<&Expr>,
) -> Option<Vec<(Offset, Expr)>> {
    let gain = |(cell, value): &(Offset, Expr)| value.clone() - &effect.initial(*cell);
    // Each new equation fixes one more of finitely many cells.
    loop {
        let gains = effect.changed().iter().map(gain);
        let invariants: Vec<Expr> = conditions.zero().chain(gains).chain(fixed.cloned()).collect();
        let mut added = false;
        for invariant in &invariants {
            added |= conditions.assume_zero(&effect.change(invariant)?)?;
        }
        if !added {
            break;
        }
    }
    let steps =
        effect.changed().iter().map(|change| Some((change.0, conditions.reduce(&gain(change))?)));
    steps.filter(|step| step.as_ref().is_none_or(|(_, amount)| !amount.is_zero())).collect()
}

/// The skip, if it has the simple form that the engines expect.
fn checked_skip(
    conditions: &Conditions,
    mut limits: Vec<Limit>,
    pause: Expr,
    steps: Vec<(Offset, Expr)>,
    cost: &RoundCost,
) -> Option<Skip> {
    limits.extend(cost.limits.iter().cloned());
    let skip = Skip {
        zero: conditions.zero().collect(),
        nonzero: conditions.nonzero.clone(),
        limits,
        pause,
        steps,
        cost: cost.first.clone(),
        cost_growth: cost.growth,
    };
    let changes = |cell| skip.steps.iter().any(|(changed, _)| *changed == cell);
    let simple = !skip.limits.is_empty()
        && skip.expressions().all(|expr| expr.is_linear() && expr.terms().len() <= 2)
        && !skip.steps.iter().any(|(_, amount)| amount.cells().any(changes));
    simple.then_some(skip)
}
