//! The shortest way to add constants to cells, with at most one counter cell.
//!
//! Adding 65 takes 65 commands plainly, and 23 as `++++++++[>++++++++<-]>+`. On 8-bit cells the
//! counter may wrap round, as in `----[>+<----]>++`, which takes 16.

use std::sync::LazyLock;

use crate::brainfuck::dialect::Width;

/// A loop's counter: it gets `start`, then `step` on each iteration until it is zero again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counter {
    pub start: i32,
    pub step: i32,
}

/// Add `start` to the counter; loop { add `step` to the counter, add `factors[i]` to cell `i` };
/// add `rests[i]` to cell `i`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    /// Without one there is no loop, and every factor is zero.
    pub counter: Option<Counter>,
    pub factors: Vec<i32>,
    pub rests: Vec<i32>,
    /// Commands, when the cells follow the counter and the pointer goes from the first cell in use
    /// to the last. A `start` above [`LONGEST_PLAIN_START`] counts as the length of its own plan.
    pub length: usize,
}

/// On wide cells, a larger `start` is meant to be planned again, with a further counter.
pub const LONGEST_PLAIN_START: u32 = 64;

/// A loop has at least a start, a step and a factor.
const MIN_LOOP_AMOUNTS: usize = 3;
/// On wide cells the best trip count is near the root of the amounts; it is sought this far around.
const ROOT_RADIUS: u32 = 12;
/// The factors tried with a trip count that needs a loop of its own. Each level of loops costs
/// about eight commands, so the best factor lies between these.
const NESTED_FACTORS: std::ops::RangeInclusive<u32> = 3..=12;

/// Plans the addition of `deltas` to as many cells. Only 8-bit counters wrap round.
pub fn plan(deltas: &[u32], cell: Width) -> Plan {
    let rests: Vec<i32> = deltas.iter().map(|&delta| cell.signed(delta)).collect();
    let length = magnitude(&rests).saturating_add(deltas.len().saturating_sub(1));
    let plain = Plan { counter: None, factors: vec![0; deltas.len()], rests, length };
    if length <= overhead(deltas.len()) + MIN_LOOP_AMOUNTS {
        return plain;
    }
    let looped = match cell {
        Width::W8 => wrapping_loop(deltas),
        Width::W16 | Width::W32 => counting_loop(&plain.rests),
    };
    if looped.length < plain.length { looped } else { plain }
}

/// How often `step` must be added to `value` to make zero, if that ever happens.
#[inline]
pub(super) fn trip_count(value: u32, step: u32, cell: Width) -> Option<u32> {
    let (distance, step) = (cell.wrap(value.wrapping_neg()), cell.wrap(step));
    let twos = step.trailing_zeros();
    if step == 0 || distance.trailing_zeros() < twos {
        return (distance == 0).then_some(0);
    }
    // An odd number is its own inverse in three bits, and each of Newton's steps doubles them.
    let odd = step >> twos;
    let refine =
        |inverse: u32, _| inverse.wrapping_mul(2_u32.wrapping_sub(odd.wrapping_mul(inverse)));
    let inverse = (1..cell.bits().ilog2()).fold(odd, refine);
    Some((distance >> twos).wrapping_mul(inverse) & cell.mask() >> twos)
}

fn magnitude(values: &[i32]) -> usize {
    values.iter().fold(0, |sum, value| sum.saturating_add(value.unsigned_abs() as usize))
}

/// The brackets, the way out and back inside them, and the way out after them.
const fn overhead(cells: usize) -> usize {
    2 + 3 * cells
}

/// The best counters and factors for 8-bit loops, by their number of iterations.
pub(super) struct ByteLoops {
    /// The cheapest counter that makes this many iterations.
    counters: [Counter; 256],
    /// `costs[delta][trips]`: the commands in the best factor and its rest.
    costs: Vec<[u8; 256]>,
    /// `factors[delta][trips]`
    factors: Vec<[i8; 256]>,
}

pub(super) static BYTE_LOOPS: LazyLock<ByteLoops> = LazyLock::new(ByteLoops::new);

impl Counter {
    pub(super) fn cost(self) -> usize {
        magnitude(&[self.start, self.step])
    }
}

impl ByteLoops {
    /// No best plan has a larger factor or step.
    const REACH: i8 = 16;

    fn new() -> Self {
        let mut costs = vec![[u8::MAX; 256]; 256];
        let mut factors = vec![[0; 256]; 256];
        for (delta, (costs, factors)) in (0..=255_u8).zip(costs.iter_mut().zip(&mut factors)) {
            for factor in -Self::REACH..=Self::REACH {
                for trips in 0..256 {
                    let rest = delta.wrapping_sub((trips as u8).wrapping_mul(factor as u8)) as i8;
                    let cost = factor.unsigned_abs().wrapping_add(rest.unsigned_abs());
                    factors[trips] = if cost < costs[trips] { factor } else { factors[trips] };
                    costs[trips] = cost.min(costs[trips]);
                }
            }
        }
        Self {
            counters: std::array::from_fn(|trips| Self::cheapest_counter(trips as i32)),
            costs,
            factors,
        }
    }

    fn cheapest_counter(trips: i32) -> Counter {
        (1..=i32::from(Self::REACH))
            .flat_map(|size| [-size, size])
            // A step with n trailing zeros comes back to its start after 256 >> n iterations.
            .filter(|step| trips < 256 >> step.trailing_zeros())
            .map(|step| Counter { start: Width::W8.signed((-step * trips) as u32), step })
            .min_by_key(|counter| counter.cost())
            .expect("a step of one makes any number of trips")
    }

    pub(super) fn counter(&self, trips: u8) -> Counter {
        self.counters[usize::from(trips)]
    }

    /// The factor and the rest that make `delta` in this many iterations.
    pub(super) fn split(&self, delta: u8, trips: u8) -> (i32, i32) {
        let factor = self.factors[usize::from(delta)][usize::from(trips)];
        let rest = delta.wrapping_sub(trips.wrapping_mul(factor as u8)) as i8;
        (factor.into(), rest.into())
    }
}

fn wrapping_loop(deltas: &[u32]) -> Plan {
    let loops = &*BYTE_LOOPS;
    let mut totals = loops.counters.map(|counter| counter.cost() as u32);
    for &delta in deltas {
        for (total, &cost) in totals.iter_mut().zip(&loops.costs[usize::from(delta as u8)]) {
            *total += u32::from(cost);
        }
    }
    // A tie goes to the fewest iterations, which run fastest.
    let trips =
        (1..=255).min_by_key(|&trips| totals[usize::from(trips)]).expect("the range is not empty");
    let (factors, rests) = deltas.iter().map(|&delta| loops.split(delta as u8, trips)).unzip();
    let length = totals[usize::from(trips)] as usize + overhead(deltas.len());
    Plan { counter: Some(loops.counter(trips)), factors, rests, length }
}

/// The nearest multiple of `trips`, as a factor and a rest.
fn divide(delta: i32, trips: i32) -> (i32, i32) {
    let (delta, trips) = (i64::from(delta), i64::from(trips));
    let factor = (delta.abs() + (trips - 1) / 2) / trips * delta.signum();
    (factor as i32, (delta - factor * trips) as i32)
}

fn counting_loop(deltas: &[i32]) -> Plan {
    let largest = deltas.iter().map(|delta| delta.unsigned_abs()).max().unwrap_or(0);
    let total: u64 = deltas.iter().map(|delta| u64::from(delta.unsigned_abs())).sum();
    let root = total.isqrt() as u32;
    let near_root = root.saturating_sub(ROOT_RADIUS).max(2)..root + ROOT_RADIUS;
    let large = NESTED_FACTORS
        .map(|factor| (largest + factor / 2) / factor)
        .filter(|&n| n > LONGEST_PLAIN_START);
    let parts = |trips: u32| deltas.iter().map(move |&delta| divide(delta, trips as i32));
    let body =
        |trips: u32| parts(trips).map(|(factor, rest)| magnitude(&[factor, rest])).sum::<usize>();
    // A nested plan takes about four commands for each bit.
    let estimate = |trips: u32| {
        if trips > LONGEST_PLAIN_START { u64::from(trips).pow(2).ilog2() * 2 } else { trips }
    };
    let trips = near_root
        .chain(large)
        .min_by_key(|&trips| estimate(trips) as usize + body(trips))
        .expect("the range is not empty");
    let start = if trips > LONGEST_PLAIN_START {
        plan(&[trips], Width::W32).length
    } else {
        trips as usize
    };
    let (factors, rests) = parts(trips).unzip();
    let length = start + 1 + body(trips) + overhead(deltas.len());
    Plan { counter: Some(Counter { start: trips as i32, step: -1 }), factors, rests, length }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn carry_out(plan: &Plan, cell: Width) -> Vec<u32> {
        let trips = plan.counter.map_or(0, |Counter { start, step }| match (cell, step) {
            (Width::W16 | Width::W32, -1) => start,
            _ => (0..256).find(|trips| (start + trips * step) as u8 == 0).expect("the loop ends"),
        });
        let sum = |(factor, rest): (&i32, &i32)| {
            cell.wrap(factor.wrapping_mul(trips).wrapping_add(*rest) as u32)
        };
        plan.factors.iter().zip(&plan.rests).map(sum).collect()
    }

    #[test]
    fn the_bytes_total_at_most_3763_commands() {
        let mut total = 0;
        for byte in 0..256 {
            let plan = plan(&[byte], Width::W8);
            assert_eq!(carry_out(&plan, Width::W8), [byte]);
            let frame = plan.counter.map_or(0, |counter| counter.cost() + "[><]>".len());
            assert_eq!(plan.length, frame + magnitude(&plan.factors) + magnitude(&plan.rests));
            total += plan.length;
        }
        assert!(total <= 3763, "{total}");
    }

    #[test]
    fn plans_add_what_was_asked() {
        let mut rng = fastrand::Rng::with_seed(1);
        for cell in Width::ALL {
            for _ in 0..2000 {
                let deltas: Vec<u32> =
                    (0..rng.usize(..5)).map(|_| cell.wrap(rng.u32(..) >> rng.u32(..32))).collect();
                assert_eq!(carry_out(&plan(&deltas, cell), cell), deltas);
            }
        }
    }

    #[test]
    fn large_constants_stay_short() {
        for value in [1_000_000, 0x7FFF_FFFF, 0x8000_0000, 0xDEAD_BEEF] {
            let plan = plan(&[value], Width::W32);
            assert!(plan.length < 170, "{plan:?}");
        }
    }
}
