//! How far one variable is above another, which their separate ranges cannot tell.

use super::{Graph, PerBlock, Ranges, Scope};
use crate::flow::{BlockId, Exit, Flow, Statement, Test, Value, Var};

/// Two variables, both read with a sign or both without.
#[derive(Clone, Copy)]
pub struct Pair {
    pub low: Var,
    pub high: Var,
    pub signed: bool,
}

/// Bounds on `high - low` as integers, with no wrapping.
pub struct Gap {
    pub least: i128,
    pub most: i128,
}

/// A lower bound is kept only within this of zero, so a loop can lower it only so often.
const REACH: i128 = 4;
const UNKNOWN: i128 = i64::MIN as i128;

impl Gap {
    /// The gap at the end of a block, if that can run.
    pub fn at_exit(
        flow: &Flow,
        graph: &Graph,
        ranges: &Ranges,
        pair: Pair,
        block: BlockId,
    ) -> Option<Self> {
        let mut on_entry = PerBlock::new(flow, None);
        on_entry[BlockId::ENTRY] = Some(0);
        let through = |id: BlockId, mut least: i128| {
            let mut scope = ranges.scope(flow, id)?;
            for statement in &flow[id].statements {
                least = pair.after(statement, least.max(pair.by_ranges(&scope).least), flow);
                scope.execute(statement);
            }
            let gap = pair.by_ranges(&scope);
            Some(Self { least: least.max(gap.least), ..gap })
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &id in &graph.order {
                let Some(gap) = on_entry[id].and_then(|least| through(id, least)) else { continue };
                for (edge, &target) in graph.successors[id].iter().enumerate() {
                    let least = pair.along(&flow[id].exit, edge == 0, gap.least);
                    let least = if least < -REACH { UNKNOWN } else { least.min(REACH) };
                    if on_entry[target].is_none_or(|known| least < known) {
                        (on_entry[target], changed) = (Some(least), true);
                    }
                }
            }
        }
        through(block, on_entry[block]?)
    }
}

impl Pair {
    fn by_ranges(self, scope: &Scope) -> Gap {
        let [low, high] = [self.low, self.high].map(|var| {
            let range = scope.range(var.into());
            let (least, most) = range.bounds();
            if self.signed { range.signed_bounds() } else { (least.into(), most.into()) }
        });
        Gap { least: high.0 - low.1, most: high.1 - low.0 }
    }

    /// A step of one towards the other may wrap round, but that only widens the gap.
    fn after(self, statement: &Statement, least: i128, flow: &Flow) -> i128 {
        let step = |var| statement.step_of(var).map(|by| i128::from(flow.word.signed(by)));
        match step(self.low).or(step(self.high).map(|by| -by)) {
            Some(closing @ 0..) => least - closing,
            _ if statement.outputs.iter().any(|it| [self.low, self.high].contains(it)) => UNKNOWN,
            _ => least,
        }
    }

    /// What is known on the edge where an exit's test holds, or on the other.
    fn along(self, exit: &Exit, holds: bool, least: i128) -> i128 {
        let Exit::Branch { test, .. } = *exit else { return least };
        let (low, high) = (Value::Var(self.low), Value::Var(self.high));
        let less = |left, right| test == Test::Less { left, right, signed: self.signed };
        let equal = test == Test::Equal(low, high) || test == Test::Equal(high, low);
        match holds {
            true if less(low, high) => least.max(1),
            false if less(high, low) => least.max(0),
            false if equal && least == 0 => 1,
            _ => least,
        }
    }
}
