//! The text search from start to end: divides the text into tokens, gathers initialisers of each
//! kind, and has successive halving make programs of the best. An open-ended search repeats that
//! with new initialisers.

use rayon::prelude::*;

use super::arithmetic::Arithmetic;
use super::budget::Budget;
use super::estimate::{Estimator, Initialiser, Shortlist};
use super::explore::Explorer;
use super::halving::{Attempt, Halving};
use super::initialisers::multiply::{self, Objective};
use super::initialisers::recurrence::Recurrences;
use super::initialisers::table;
use super::phrases::Phrases;
use super::repeats;
use super::token::{self, Token};
use super::window::TapeLimits;
use super::{Options, Shard, Work};
use crate::brainfuck::Command;
use crate::effort::{Effort, Watcher};

/// How many cells a tidy program may use.
const TIDY_CELLS: usize = 6;
/// The rounds of an open-ended search grow to this many batches of exploring.
const MAX_BATCHES: u64 = 48;
/// Beyond this many bytes or tokens, a text is searched in one tokenisation, and gets no last short
/// round when time runs out.
const LONG_TEXT: usize = 4096;
/// The commands that a loop is taken to cost. The true cost depends on the cells, so a low, a usual
/// and a high guess are all tried.
const LOOP_OVERHEADS: [usize; 3] = [7, 16, 40];
/// Loops that take the place of this many bytes surely win, and the text is not tried without them.
const SURE_LOOP_SAVING: usize = 200;
/// For a sample of up to this length, the fixed work has already found the best multiplying loops.
const SHORT_SAMPLE: usize = 32;
/// The share of its budget that the last round of successive halving gets when time is up.
const LAST_ROUND_DIVISOR: usize = 16;

/// Finds the code for a text that is not empty.
pub fn search(text: &[u8], options: &Options) -> Vec<Command> {
    let arithmetic = Arithmetic::of(options.dialect.cell);
    let mut limits = TapeLimits::of(options.dialect.tape);
    if options.tidy {
        limits = TapeLimits { leftwards: false, cells: limits.cells.min(TIDY_CELLS) };
    }
    let tokenisations = tokenisations(text, arithmetic, limits);
    let estimator = Estimator::new(&tokenisations[0], arithmetic, limits, options.tidy);
    let halving = Halving {
        estimator: &estimator,
        tokenisations: &tokenisations,
        text_length: text.len(),
        watcher: None,
    };
    let budget = Budget::of(options.work);
    let initialisers = first_initialisers(&estimator, &budget);
    let mut best = halving
        .run(&initialisers, budget.beam_steps, budget.least_width)
        .expect("there is no watcher to stop it");
    if !options.tidy
        && let Some(phrases) = Phrases::find(text, arithmetic, limits, &budget, best.code.len())
        && let Some(code) = phrases.search(&budget, 0).filter(|code| code.len() < best.code.len())
    {
        return search_phrases_on(&phrases, code, options);
    }
    if let Effort::Until(watcher) = options.effort {
        search_on(
            &Halving { watcher: Some(watcher), ..halving },
            &budget,
            options.shard,
            watcher,
            &mut best,
        );
    }
    best.code
}

/// The ways worth trying to divide the text into loops, the one with the most loops first.
fn tokenisations(text: &[u8], arithmetic: Arithmetic, limits: TapeLimits) -> Vec<Vec<Token>> {
    let is_long = text.len() > LONG_TEXT;
    let overheads = if is_long { &LOOP_OVERHEADS[1..2] } else { &LOOP_OVERHEADS };
    let mut tokenisations: Vec<_> =
        overheads.iter().map(|&overhead| repeats::with_loops(text, overhead, arithmetic)).collect();
    tokenisations.retain(|tokens| token::cells_needed(tokens) <= limits.cells);
    if tokenisations
        .last()
        .is_none_or(|tokens| !is_long && text.len() < tokens.len() + SURE_LOOP_SAVING)
    {
        tokenisations.push(token::literal(text));
    }
    tokenisations.dedup();
    tokenisations
}

/// The fixed work's initialisers, the best first.
fn first_initialisers(estimator: &Estimator, budget: &Budget) -> Vec<Initialiser> {
    let [mut loops, cheap_loops] = anneal(estimator, budget, 0);
    loops.extend([multiply::empty(estimator)]);
    let mut others = Shortlist::new(budget.shortlist);
    if estimator.takes_any_initialiser() {
        table::search(estimator, budget.table, &mut others);
        if budget.recurrences > 0 {
            let recurrences = Recurrences::new(estimator, 0..budget.recurrences);
            // The first jobs lower the limit, which cuts the estimates of the rest short.
            recurrences.search(0..2, Shard::WHOLE, &mut others);
            recurrences.search(2..recurrences.jobs(), Shard::WHOLE, &mut others);
        }
    }
    merge([loops, cheap_loops, others])
}

/// A shortlist of loops for each objective.
fn anneal(estimator: &Estimator, budget: &Budget, round: u64) -> [Shortlist; 2] {
    let steps = budget.annealing_steps(estimator);
    [Objective::Estimate, Objective::CheapCells].map(|objective| {
        let mut shortlist = Shortlist::new(budget.shortlist / 4);
        let run = |run: u64| {
            let mut shortlist = shortlist.branch();
            multiply::anneal(
                estimator,
                objective,
                round * budget.annealing_runs + run,
                steps,
                &mut shortlist,
            );
            shortlist.into_initialisers()
        };
        let found: Vec<Initialiser> =
            (0..budget.annealing_runs).into_par_iter().flat_map_iter(run).collect();
        shortlist.extend(found);
        shortlist
    })
}

/// Interleaves the kinds. Estimates compare better within a kind than across kinds, so the best of
/// each come early.
fn merge(kinds: [Shortlist; 3]) -> Vec<Initialiser> {
    let mut ranked: Vec<_> = kinds
        .into_iter()
        .flat_map(|shortlist| shortlist.into_initialisers().into_iter().enumerate())
        .collect();
    let best = ranked.iter().map(|(_, initialiser)| initialiser.estimate).min().unwrap_or(0).max(1);
    // A place counts double for every 2% that its estimate is above the best (empirical).
    const DOUBLINGS_PER_WHOLE: u64 = 50;
    const MAX_DOUBLINGS: u64 = 16;
    ranked.sort_by_key(|(place, initialiser)| {
        let excess = initialiser.estimate.saturating_sub(best) as u64;
        (place + 1) << (excess * DOUBLINGS_PER_WHOLE / best as u64).min(MAX_DOUBLINGS)
    });
    ranked.into_iter().map(|(_, initialiser)| initialiser).collect()
}

/// Tries other initialisers for the phrases until told to stop.
fn search_phrases_on(phrases: &Phrases, mut best: Vec<Command>, options: &Options) -> Vec<Command> {
    let Effort::Until(watcher) = options.effort else { return best };
    let (budget, Shard { index, count }) = (Budget::of(Work::Full), options.shard);
    watcher.found(&best);
    for round in (1_u64..).take_while(|_| !watcher.should_stop()) {
        let found = phrases.search(&budget, round * u64::from(count) + u64::from(index));
        if let Some(code) = found.filter(|code| code.len() < best.len()) {
            best = code;
            watcher.found(&best);
        }
    }
    best
}

/// Searches in rounds until told to stop.
fn search_on(
    halving: &Halving,
    done: &Budget,
    shard: Shard,
    watcher: &dyn Watcher,
    best: &mut Attempt,
) {
    let (estimator, budget) = (halving.estimator, Budget::of(Work::Full));
    let mut explorer = estimator
        .takes_any_initialiser()
        .then(|| Explorer::new(estimator, done.recurrences, shard));
    watcher.found(&best.code);
    for round in (1_u64..).take_while(|_| !watcher.should_stop()) {
        let mut others = Shortlist::new(budget.shortlist);

        let [loops, cheap_loops] = if explorer.is_none() || estimator.sample.len() > SHORT_SAMPLE {
            anneal(estimator, &budget, round * u64::from(shard.count) + u64::from(shard.index))
        } else {
            [others.branch(), others.branch()]
        };
        if let Some(explorer) = &mut explorer {
            explorer.explore(round.saturating_mul(round).min(MAX_BATCHES), watcher, &mut others);
        }
        let length = best.code.len();
        let initialisers = merge([loops, cheap_loops, others]);
        // When time runs out, the initialisers just found still get a short search.
        let brief = || {
            Halving { watcher: None, ..*halving }.run(
                &initialisers,
                budget.beam_steps / LAST_ROUND_DIVISOR,
                1,
            )
        };
        let winner = halving.run(&initialisers, budget.beam_steps, budget.least_width);
        if let Some(entry) = winner.or_else(|| (halving.tokens() < LONG_TEXT).then(brief).flatten())
            && entry.code.len() < length
        {
            *best = entry;
        }
        if round.is_power_of_two() {
            halving.improve(
                best,
                (2 * budget.beam_steps / halving.tokens()).max(budget.least_width) * round as usize,
            );
        }
        if best.code.len() < length {
            watcher.found(&best.code);
        }
    }
}
