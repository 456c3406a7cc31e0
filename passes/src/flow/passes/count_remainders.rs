//! Strength reduction of divisions: the remainder and the quotient of a counter by a constant
//! become counters themselves. It leaves a counter that may wrap, as its remainder would jump.
//!
//! ```text
//! i = i + 1     =>   r = r + 1
//! r = i % 3          if r == 3: r = 0
//! ```

use std::collections::{BTreeMap, BTreeSet};

use crate::flow::analysis::{Counter, Graph, Liveness, PerBlock, counters};
use crate::flow::{BlockId, Builder, Flow, Op, Statement, Value, Var};

/// Each takes an analysis of the whole program.
const MOST_DIVISIONS: usize = 6;

/// Where the new counters are stepped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Update {
    /// In place of the division, which must be at most one step behind. A test of the remainder
    /// there can then share the branch that resets it.
    AtDivision,
    /// Beside the counter's own step.
    AtStep,
}

/// Returns whether it changed anything.
pub fn count_remainders(flow: &mut Flow, update: Update) -> bool {
    let mut has_changed = false;
    for division in divisions(flow).into_iter().take(MOST_DIVISIONS) {
        let survives_wrapping = division.divisor.is_power_of_two() && !division.wants_quotient;
        let schedule = match update {
            Update::AtDivision => [0, 1].into_iter().find_map(|lag| division.schedule(flow, lag)),
            Update::AtStep => Some(Schedule::AT_STEP),
        };
        if let Some(schedule) = schedule
            && (survives_wrapping || !division.counter.may_wrap(flow))
        {
            division.reduce(flow, &schedule);
            has_changed = true;
        }
    }
    has_changed
}

/// The same where words have no bound. Only rising counters are taken, so no step is negative.
pub fn count_natural_remainders(flow: &mut Flow) {
    let rising = divisions(flow).into_iter().filter(|it| it.counter.step > 0);
    rising.take(MOST_DIVISIONS).for_each(|it| it.reduce(flow, &Schedule::AT_STEP));
}

/// All divisions of one counter by one constant.
#[derive(Clone, Copy)]
struct Division {
    counter: Counter,
    divisor: u32,
    wants_quotient: bool,
}

struct Schedule {
    /// How many steps the new counters are behind when the old one is set to a constant.
    initial_lag: u8,
    /// The divisions that take a step. Without them, each step is taken at once.
    catching_up: Option<BTreeSet<(BlockId, usize)>>,
}

impl Schedule {
    const AT_STEP: Self = Self { initial_lag: 0, catching_up: None };
}

#[derive(Clone, Copy)]
struct Results {
    quotient: Var,
    remainder: Var,
    /// For a falling counter: the steps until the remainder is next 0.
    countdown: Var,
}

fn divisions(flow: &Flow) -> Vec<Division> {
    let (counters, graph) = (counters(flow), Graph::new(flow));
    let (liveness, in_cycle) = (Liveness::new(flow, &graph), graph.in_cycle(flow));
    let (mut found, mut repeated) = (BTreeMap::new(), BTreeSet::new());
    for &id in &graph.order {
        for (statement, live) in flow[id].statements.iter().zip(liveness.after_each(&flow[id])) {
            if let (Op::DivMod, &[Value::Var(var), Value::Const(divisor @ 2..)]) =
                (&statement.op, &statement.inputs[..])
                && let Some(&counter) = counters.get(&var)
            {
                let first = Division { counter, divisor, wants_quotient: false };
                found.entry((var, divisor)).or_insert(first).wants_quotient |=
                    live.contains(statement.outputs[0]);
                repeated.extend(in_cycle[id].then_some((var, divisor)));
            }
        }
    }
    repeated.iter().map(|key| found[key]).collect()
}

impl Division {
    fn is(self, statement: &Statement) -> bool {
        statement.op == Op::DivMod
            && statement.inputs[..] == [self.counter.var.into(), Value::Const(self.divisor)]
    }

    /// Follows how many steps the counter has taken since the last division. Gives nothing if that
    /// is more than one at some division, or depends on the way there.
    fn schedule(self, flow: &Flow, initial_lag: u8) -> Option<Schedule> {
        const UNKNOWN: u8 = 2;
        let (graph, var) = (Graph::new(flow), self.counter.var);
        let mut on_entry = PerBlock::new(flow, None);
        on_entry[BlockId::ENTRY] = Some(initial_lag);
        let (mut catching_up, mut changed) = (BTreeSet::new(), true);
        while std::mem::take(&mut changed) {
            for &id in &graph.order {
                let Some(mut lag) = on_entry[id] else { continue };
                for (index, statement) in flow[id].statements.iter().enumerate() {
                    if self.is(statement) {
                        (lag != UNKNOWN).then_some(())?;
                        catching_up.extend((std::mem::take(&mut lag) == 1).then_some((id, index)));
                    } else if statement.step_of(var).is_some() {
                        lag = UNKNOWN.min(lag + 1);
                    } else if statement.outputs.contains(&var) {
                        lag = initial_lag;
                    }
                }
                for &target in &graph.successors[id] {
                    let met =
                        if on_entry[target].is_none_or(|it| it == lag) { lag } else { UNKNOWN };
                    changed |= on_entry[target].replace(met) != Some(met);
                }
            }
        }
        Some(Schedule { initial_lag, catching_up: Some(catching_up) })
    }

    fn reduce(self, flow: &mut Flow, schedule: &Schedule) {
        let [quotient, remainder, countdown] = [(); 3].map(|()| flow.temporary());
        let (results, var) = (Results { quotient, remainder, countdown }, self.counter.var);
        let behind = i64::from(schedule.initial_lag) * self.counter.step;
        flow.rewrite(|out, place, statement| {
            if self.is(&statement) {
                if schedule.catching_up.as_ref().is_some_and(|places| places.contains(&place)) {
                    self.step(out, results);
                }
                out.copy(statement.outputs[0], quotient);
                return out.copy(statement.outputs[1], remainder);
            }
            let (constant, is_step) =
                (statement.constant_for(var), statement.step_of(var).is_some());
            out.push(statement);
            if let Some(constant) = constant {
                self.set(out, results, i64::from(constant) - behind);
            } else if is_step && schedule.catching_up.is_none() {
                self.step(out, results);
            }
        });
        flow.prepend(|out| self.set(out, results, -behind));
    }

    fn set(self, out: &mut Builder, results: Results, dividend: i64) {
        let divisor = i64::from(self.divisor);
        out.set(results.quotient, dividend.div_euclid(divisor));
        out.set(results.remainder, dividend.rem_euclid(divisor));
        out.set(results.countdown, (dividend - 1).rem_euclid(divisor) + 1);
    }

    fn step(self, out: &mut Builder, Results { quotient, remainder, countdown }: Results) {
        if self.counter.step > 0 {
            out.step(remainder, 1);
            out.if_equal(remainder, self.divisor, |out| {
                out.set(remainder, 0);
                out.step(quotient, 1);
            });
        } else if self.wants_quotient {
            out.if_equal(remainder, 0, |out| {
                out.set(remainder, self.divisor.into());
                out.step(quotient, -1);
            });
            out.step(remainder, -1);
        } else {
            out.step(countdown, -1);
            out.copy(remainder, countdown);
            out.if_equal(countdown, 0, |out| out.set(countdown, self.divisor.into()));
        }
    }
}
