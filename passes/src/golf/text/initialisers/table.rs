//! The table of initialisers that were found ahead of time, the most useful first. It holds only
//! their code, and each is run when a search first needs its tape.

use std::sync::{LazyLock, OnceLock};

use rayon::prelude::*;

use super::packed::Packed;
use super::simulate::{Outcome, simulate};
use crate::brainfuck;
use crate::golf::text::estimate::{Estimator, Shortlist};

/// Made by `cargo run --release --example initialisers`.
pub(super) const TABLE: &str = include_str!("table.txt");
/// Initialisers are run this many at a time, when first needed.
const CHUNK: usize = 128;
/// Every initialiser in the table ends within this.
pub(super) const FUEL: u32 = 16_000;
/// How many are estimated in parallel between two updates of the limit.
const BATCH: usize = 4096;

struct Chunk {
    lines: Vec<&'static str>,
    outcomes: OnceLock<Vec<Outcome>>,
}

static CHUNKS: LazyLock<Vec<Chunk>> = LazyLock::new(|| {
    let lines: Vec<&str> = TABLE.lines().collect();
    let chunk = |lines: &[_]| Chunk { lines: lines.to_vec(), outcomes: OnceLock::new() };
    lines.chunks(CHUNK).map(chunk).collect()
});

fn run(line: &str) -> Option<Outcome> {
    simulate(Packed::new(&brainfuck::commands(line.as_bytes()))?, FUEL).0
}

/// What the first `count` initialisers leave on the tape.
pub fn outcomes(count: usize) -> Vec<&'static Outcome> {
    let chunks = &CHUNKS[..count.div_ceil(CHUNK).min(CHUNKS.len())];
    let outcomes = chunks.par_iter().flat_map_iter(|Chunk { lines, outcomes }| {
        outcomes.get_or_init(|| lines.iter().filter_map(|line| run(line)).collect())
    });
    outcomes.collect()
}

/// Adds the best of the first `count` initialisers to `shortlist`.
pub fn search(estimator: &Estimator, count: usize, shortlist: &mut Shortlist) {
    // Each batch lowers the limit, which cuts the next one's estimates short.
    for batch in outcomes(count).chunks(BATCH) {
        let estimated =
            batch.par_iter().filter_map(|outcome| outcome.evaluate(estimator, shortlist.limit));
        shortlist.extend(estimated.collect::<Vec<_>>());
        shortlist.trim();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::brainfuck::dialect::Dialect;
    use crate::brainfuck::machine::{Machine, Stop};

    #[test]
    fn every_initialiser_ends_with_something_on_the_tape() {
        assert!(
            TABLE.lines().all(|line| run(line).is_some_and(|outcome| outcome.has_large_value()))
        );
    }

    #[test]
    fn the_simulator_agrees_with_the_plain_machine() {
        for line in TABLE.lines().step_by(40) {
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
