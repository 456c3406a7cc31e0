//! Openings found ahead of time, and ranked on texts of many kinds. The best come first.

use std::sync::{LazyLock, OnceLock};

use fxhash::FxHashSet;
use rayon::prelude::*;

use super::breed::Breeder;
use super::census;
use super::genome::Genome;
use super::layout::{self, Aim};
use super::recurrence::Recurrences;
use super::simulate::{Outcome, simulate};
use crate::brainfuck::{self, Command};
use crate::golf::text::arithmetic::Arithmetic;
use crate::golf::text::judge::{Judge, Pool};
use crate::golf::text::window::Room;
use crate::golf::text::{Shard, script};

/// Made by `cargo run --release --example stock`.
const STOCK: &str = include_str!("stock.txt");
/// Openings are run this many at a time, when first needed.
const SHELF: usize = 128;
const FUEL: u32 = 16_000;
/// All openings up to this length are tried, and the longer ones are bred from them.
const CENSUS_LENGTH: usize = 16;

struct Shelf {
    lines: Vec<&'static str>,
    outcomes: OnceLock<Vec<Outcome>>,
}

static SHELVES: LazyLock<Vec<Shelf>> = LazyLock::new(|| {
    let lines: Vec<&str> = STOCK.lines().collect();
    let shelf = |lines: &[_]| Shelf { lines: lines.to_vec(), outcomes: OnceLock::new() };
    lines.chunks(SHELF).map(shelf).collect()
});

fn run(line: &str) -> Option<Outcome> {
    simulate(Genome::new(&brainfuck::commands(line.as_bytes()))?, FUEL).0
}

/// What the first `count` openings leave on the tape.
pub fn outcomes(count: usize) -> Vec<&'static Outcome> {
    let shelves = &SHELVES[..count.div_ceil(SHELF).min(SHELVES.len())];
    let outcomes = shelves.par_iter().flat_map_iter(|Shelf { lines, outcomes }| {
        outcomes.get_or_init(|| lines.iter().filter_map(|line| run(line)).collect())
    });
    outcomes.collect()
}

/// Adds the best of the first `count` openings to `pool`.
pub fn search(judge: &Judge, count: usize, pool: &mut Pool) {
    // Each batch raises the standard, which cuts the next one's estimates short.
    for batch in outcomes(count).chunks(4096) {
        let weighed = batch.par_iter().filter_map(|outcome| outcome.weigh(judge, pool.limit));
        pool.extend(weighed.collect::<Vec<_>>());
        pool.trim();
    }
}

/// Counts and breeds openings for `texts` until `fuel` is burnt, and returns the best `count`.
pub fn generate(texts: &[&[u8]], fuel: u64, count: usize) -> Vec<Vec<Command>> {
    let panel: Vec<(Judge, usize)> = texts.iter().map(|text| judge_with_par(text)).collect();
    let mut breeder = Breeder::new(26, FUEL);
    let mut counted = census::outcomes(CENSUS_LENGTH, FUEL);
    counted.sort_by_key(Outcome::length);
    let mut tapes = FxHashSet::default();
    counted.retain(|outcome| tapes.insert(outcome.fingerprint()));
    let mut found: Vec<_> =
        counted.par_iter().map(|outcome| (rank(&panel, outcome), outcome.genome)).collect();
    for (outcome, (rank, _)) in counted.iter().zip(&found) {
        breeder.add_parent(rank + LENGTH_PENALTY * outcome.length(), outcome);
    }
    while breeder.burnt < fuel && !breeder.is_exhausted() {
        found.extend(breeder.breed(256, |outcome| {
            let rank = rank(&panel, outcome);
            Some((rank + LENGTH_PENALTY * outcome.length(), (rank, outcome.genome)))
        }));
    }
    found.sort_unstable();
    tapes.clear();
    found.retain(|&(_, genome)| {
        tapes.len() < count
            && simulate(genome, FUEL).0.is_some_and(|tape| tapes.insert(tape.fingerprint()))
    });
    found.iter().map(|(_, genome)| genome.commands().to_vec()).collect()
}

/// A text's judge, and the estimate that other kinds of opening reach quickly.
fn judge_with_par(text: &[u8]) -> (Judge, usize) {
    let room = Room { leftwards: false, cells: usize::MAX };
    let judge = Judge::new(&script::literal(text), Arithmetic::Wrapping, room, false);
    let mut pool = Pool::new(1);
    layout::anneal(&judge, Aim::Estimate, 0, 5000, &mut pool);
    let recurrences = Recurrences::new(&judge, 0..14);
    recurrences.search(0..recurrences.jobs(), Shard::WHOLE, &mut pool);
    let par = pool.limit;
    (judge, par)
}

/// Short openings make the better parents, since their neighbours are short too.
const LENGTH_PENALTY: usize = 12;

/// Lower for an opening that is more likely to be the best for some text. A command counts about four.
fn rank(panel: &[(Judge, usize)], outcome: &Outcome) -> usize {
    const ABOVE_PAR: usize = 18;
    // The odds of winning double with every two commands saved.
    let odds = |(judge, par): &(Judge, usize)| {
        let saved = outcome
            .weigh(judge, par + ABOVE_PAR)
            .map_or(0, |opening| par + ABOVE_PAR - opening.estimate);
        (1_u128 << saved.min(28)).isqrt() - 1
    };
    let odds: u128 = panel.iter().map(odds).sum();
    // The panel is small, and a short opening that suits none of it will still suit some other text.
    256 - (odds + 8).saturating_pow(4).ilog2() as usize * 2 + 6 * outcome.length()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::brainfuck::dialect::Dialect;
    use crate::golf::machine::{Machine, Stop};

    #[test]
    fn every_opening_ends_with_something_on_the_tape() {
        assert!(STOCK.lines().all(|line| run(line).is_some_and(|outcome| outcome.is_fertile())));
    }

    #[test]
    fn the_simulator_agrees_with_the_plain_machine() {
        for line in STOCK.lines().step_by(40) {
            let commands = brainfuck::commands(line.as_bytes());
            let mut machine = Machine::new(&commands, Dialect::RUNNING);
            assert_eq!(machine.run(commands.len(), 20_000_000), Stop::End, "{line}");
            let outcome = run(line).unwrap();
            let filled = outcome.filled();
            assert!(
                filled.cells.iter().map(|&value| u32::from(value)).eq(machine
                    .tape
                    .cells
                    .iter()
                    .copied()),
                "{line}"
            );
            assert_eq!(
                (filled.start, filled.pointer),
                (machine.tape.lowest.unsigned_abs(), machine.tape.index)
            );
        }
    }
}
