//! The shortest way to add constants to cells, with at most one counter cell.

use std::sync::LazyLock;

use crate::brainfuck::dialect::Width;

/// A loop's counter: it gets `start`, then `step` on each pass until it is zero again.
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

/// Plans the addition of `deltas` to as many cells. Only 8-bit counters wrap round.
pub fn plan(deltas: &[u32], cell: Width) -> Plan {
    let rests: Vec<i32> = deltas.iter().map(|&delta| cell.signed(delta)).collect();
    let length = magnitude(&rests) + deltas.len().saturating_sub(1);
    let plain = Plan { counter: None, factors: vec![0; deltas.len()], rests, length };
    if length <= overhead(deltas.len()) + 3 {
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
pub(super) fn passes_until_zero(value: u32, step: u32, cell: Width) -> Option<u32> {
    let (distance, step) = (cell.wrap(value.wrapping_neg()), cell.wrap(step));
    let twos = step.trailing_zeros();
    if step == 0 || distance.trailing_zeros() < twos {
        return None;
    }
    // An odd number is its own inverse in three bits, and each of Newton's steps doubles them.
    let odd = step >> twos;
    let refine =
        |inverse: u32, _| inverse.wrapping_mul(2_u32.wrapping_sub(odd.wrapping_mul(inverse)));
    let inverse = (1..cell.bits().ilog2()).fold(odd, refine);
    Some((distance >> twos).wrapping_mul(inverse) & cell.mask() >> twos)
}

fn magnitude(values: &[i32]) -> usize {
    values.iter().map(|value| value.unsigned_abs() as usize).sum()
}

/// The brackets, the way out and back inside them, and the way out after them.
const fn overhead(cells: usize) -> usize {
    2 + 3 * cells
}

/// The best counters and factors for 8-bit loops, by their number of passes.
pub(super) struct ByteLoops {
    /// The cheapest counter that makes this many passes.
    counters: [Counter; 256],
    /// `costs[delta][passes]`: the commands in the best factor and its rest.
    costs: Vec<[u8; 256]>,
    /// `factors[delta][passes]`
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
                for passes in 0..256 {
                    let rest = delta.wrapping_sub((passes as u8).wrapping_mul(factor as u8)) as i8;
                    let cost = factor.unsigned_abs().wrapping_add(rest.unsigned_abs());
                    factors[passes] = if cost < costs[passes] { factor } else { factors[passes] };
                    costs[passes] = cost.min(costs[passes]);
                }
            }
        }
        Self {
            counters: std::array::from_fn(|passes| Self::cheapest_counter(passes as i32)),
            costs,
            factors,
        }
    }

    fn cheapest_counter(passes: i32) -> Counter {
        (1..=i32::from(Self::REACH))
            .flat_map(|size| [-size, size])
            // A step with n trailing zeros comes back to its start after 256 >> n passes.
            .filter(|step| passes < 256 >> step.trailing_zeros())
            .map(|step| Counter { start: Width::W8.signed((-step * passes) as u32), step })
            .min_by_key(|counter| counter.cost())
            .expect("a step of one makes any number of passes")
    }

    pub(super) fn counter(&self, passes: u8) -> Counter {
        self.counters[usize::from(passes)]
    }

    /// The factor and the rest that make `delta` in this many passes.
    pub(super) fn split(&self, delta: u8, passes: u8) -> (i32, i32) {
        let factor = self.factors[usize::from(delta)][usize::from(passes)];
        let rest = delta.wrapping_sub(passes.wrapping_mul(factor as u8)) as i8;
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
    // Of equals the first wins, which runs fastest.
    let passes = (1..=255)
        .min_by_key(|&passes| totals[usize::from(passes)])
        .expect("the range is not empty");
    let (factors, rests) = deltas.iter().map(|&delta| loops.split(delta as u8, passes)).unzip();
    let length = totals[usize::from(passes)] as usize + overhead(deltas.len());
    Plan { counter: Some(loops.counter(passes)), factors, rests, length }
}

/// The nearest multiple of `passes`, as a factor and a rest.
fn divide(delta: i32, passes: i32) -> (i32, i32) {
    let (delta, passes) = (i64::from(delta), i64::from(passes));
    let factor = (delta.abs() + (passes - 1) / 2) / passes * delta.signum();
    (factor as i32, (delta - factor * passes) as i32)
}

fn counting_loop(deltas: &[i32]) -> Plan {
    let largest = deltas.iter().map(|delta| delta.unsigned_abs()).max().unwrap_or(0);
    let root = magnitude(deltas).isqrt() as u32;
    let near_root = root.saturating_sub(12).max(2)..root + 12;
    let large =
        (3..=12).map(|factor| (largest + factor / 2) / factor).filter(|&n| n > LONGEST_PLAIN_START);
    let parts = |passes: u32| deltas.iter().map(move |&delta| divide(delta, passes as i32));
    let body =
        |passes: u32| parts(passes).map(|(factor, rest)| magnitude(&[factor, rest])).sum::<usize>();
    // A nested plan takes about four commands for each bit.
    let estimate = |passes: u32| {
        if passes > LONGEST_PLAIN_START { u64::from(passes).pow(2).ilog2() * 2 } else { passes }
    };
    let passes = near_root
        .chain(large)
        .min_by_key(|&passes| estimate(passes) as usize + body(passes))
        .expect("the range is not empty");
    let start = if passes > LONGEST_PLAIN_START {
        plan(&[passes], Width::W32).length
    } else {
        passes as usize
    };
    let (factors, rests) = parts(passes).unzip();
    let length = start + 1 + body(passes) + overhead(deltas.len());
    Plan { counter: Some(Counter { start: passes as i32, step: -1 }), factors, rests, length }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn carry_out(plan: &Plan, cell: Width) -> Vec<u32> {
        let passes = plan.counter.map_or(0, |Counter { start, step }| match (cell, step) {
            (Width::W16 | Width::W32, -1) => start,
            _ => (0..256).find(|passes| (start + passes * step) as u8 == 0).expect("the loop ends"),
        });
        let sum = |(factor, rest): (&i32, &i32)| {
            cell.wrap(factor.wrapping_mul(passes).wrapping_add(*rest) as u32)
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
