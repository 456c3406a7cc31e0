//! Makes the table of initialisers: enumerates the short ones, edits the best into longer ones, and
//! ranks all by how likely each is to be the best for some text.

use fxhash::FxHashSet;
use rayon::prelude::*;

use super::edits::EditSearch;
use super::enumerate;
use super::multiply::{self, Objective};
use super::recurrence::Recurrences;
use super::simulate::{Outcome, simulate};
use super::table::FUEL;
use crate::brainfuck::Command;
use crate::golf::text::arithmetic::Arithmetic;
use crate::golf::text::estimate::{Estimator, Shortlist};
use crate::golf::text::window::TapeLimits;
use crate::golf::text::{Shard, token};

/// Short texts of many kinds. An initialiser matters most for these; none is from a benchmark.
const TEXTS: [&str; 32] = [
    "yes",
    "OK\n",
    "Error",
    "42",
    "GAME OVER",
    "thank you",
    "Press any key",
    "Nice to meet you.",
    "Who goes there?",
    "Happy New Year!\n",
    "Stop, thief!",
    "See You, Mary",
    "one, two, three",
    "Keep off the grass",
    "Not a valid number\n",
    "a stitch in time saves nine",
    "Rivers run down to the sea.",
    "We open at noon; bring your own cup.",
    "Five dozen big jugs were packed in a wax box.",
    "She left the key under the mat, as usual.\n",
    "WARNING: LOW FUEL",
    "2.718281828",
    "1 2 4 8 16 32\n",
    "12/08/1999, 23:50",
    "x = y[i] + 1;",
    "if (n < 2) return n;",
    "{\"id\": 7}",
    "user@example.org",
    "(^_^) #1",
    "café crème",
    "добрый день",
    "ありがとう",
];

const TABLE_SIZE: usize = 32_768;
/// Every initialiser up to this length is tried. Each further command takes about four times as
/// long.
const ENUMERATED_LENGTH: usize = 16;
/// The fuel for the edit search: about three minutes.
const EDIT_FUEL: u64 = 24_000_000_000;
/// The edit search remembers 2^26 programs, and edits this many parents at a time.
const MEMORY_BITS: u32 = 26;
const PARENTS: usize = 256;
/// Added to a parent's rank for each command, since short initialisers have short neighbours.
const PARENT_LENGTH_WEIGHT: usize = 12;

/// The table, the most useful first.
pub fn generate_table() -> Vec<Vec<Command>> {
    generate(ENUMERATED_LENGTH, EDIT_FUEL)
}

fn generate(enumerated_length: usize, edit_fuel: u64) -> Vec<Vec<Command>> {
    let texts = TEXTS.map(|text| TrainingText::new(text.as_bytes()));
    let mut enumerated = enumerate::outcomes(enumerated_length, FUEL);
    enumerated.sort_by_key(Outcome::length);
    let mut tapes = FxHashSet::default();
    enumerated.retain(|outcome| tapes.insert(outcome.fingerprint()));
    let mut found: Vec<_> =
        enumerated.par_iter().map(|outcome| (rank(&texts, outcome), outcome.packed)).collect();

    let mut edit_search = EditSearch::new(MEMORY_BITS, FUEL);
    for (outcome, (rank, _)) in enumerated.iter().zip(&found) {
        edit_search.add_parent(rank + PARENT_LENGTH_WEIGHT * outcome.length(), outcome);
    }
    while edit_search.fuel_used < edit_fuel && !edit_search.is_exhausted() {
        found.extend(edit_search.expand(PARENTS, |outcome| {
            let rank = rank(&texts, outcome);
            Some((rank + PARENT_LENGTH_WEIGHT * outcome.length(), (rank, outcome.packed)))
        }));
    }

    found.sort_unstable();
    tapes.clear();
    found.retain(|&(_, packed)| {
        tapes.len() < TABLE_SIZE
            && simulate(packed, FUEL).0.is_some_and(|tape| tapes.insert(tape.fingerprint()))
    });
    found.iter().map(|(_, packed)| packed.commands().to_vec()).collect()
}

struct TrainingText {
    estimator: Estimator,
    /// The estimate that multiplying loops and small recurrences reach, with no table.
    baseline: usize,
}

impl TrainingText {
    /// The work for the baseline: about that of a search between `Quick` and `Moderate`.
    const ANNEALING_STEPS: usize = 5000;
    const RECURRENCE_SIZE: usize = 14;
    /// An initialiser whose estimate is this far above the baseline has no chance of being the
    /// best.
    const HOPELESS: usize = 18;
    /// Savings count up to this, so that one text cannot decide a rank.
    const MAX_SAVING: usize = 28;

    fn new(text: &[u8]) -> Self {
        let limits = TapeLimits { leftwards: false, cells: usize::MAX };
        let estimator = Estimator::new(&token::literal(text), Arithmetic::Wrapping, limits, false);
        let mut shortlist = Shortlist::new(1);
        multiply::anneal(&estimator, Objective::Estimate, 0, Self::ANNEALING_STEPS, &mut shortlist);
        let recurrences = Recurrences::new(&estimator, 0..Self::RECURRENCE_SIZE);
        recurrences.search(0..recurrences.jobs(), Shard::WHOLE, &mut shortlist);
        Self { baseline: shortlist.limit, estimator }
    }

    /// The relative odds that an initialiser is the best for a text like this one. They are taken
    /// to double with every two commands saved.
    fn odds(&self, outcome: &Outcome) -> u128 {
        let limit = self.baseline + Self::HOPELESS;
        let saved = outcome
            .evaluate(&self.estimator, limit)
            .map_or(0, |initialiser| limit - initialiser.estimate);
        (1_u128 << saved.min(Self::MAX_SAVING)).isqrt() - 1
    }
}

/// Lower for an initialiser that is more likely to be the best for some text: minus the logarithm
/// of its odds, in quarters of a command saved, plus a term for its length.
fn rank(texts: &[TrainingText], outcome: &Outcome) -> usize {
    /// Keeps the rank positive.
    const OFFSET: usize = 256;
    /// Added to the odds, as in additive smoothing, since the texts are few.
    const PRIOR_ODDS: u128 = 8;
    /// A short initialiser that suits none of these texts will still suit some other (empirical).
    const LENGTH_WEIGHT: usize = 6;

    let odds = PRIOR_ODDS + texts.iter().map(|text| text.odds(outcome)).sum::<u128>();
    // The logarithm of the fourth power counts half commands.
    let quarters_saved = 2 * odds.saturating_pow(4).ilog2() as usize;
    OFFSET - quarters_saved + LENGTH_WEIGHT * outcome.length()
}

#[cfg(test)]
mod tests {
    use super::super::table::TABLE;
    use super::*;
    use crate::brainfuck::to_text;

    #[test]
    fn the_short_entries_are_generated_again_in_their_order() {
        const LENGTH: usize = 12;
        let stored: Vec<&str> = TABLE.lines().filter(|line| line.len() <= LENGTH).collect();
        let generated: Vec<String> = generate(LENGTH, 0).iter().map(|it| to_text(it)).collect();
        assert_eq!(generated[..stored.len()], stored);
    }
}
