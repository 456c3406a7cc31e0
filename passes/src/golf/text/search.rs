//! Shares the work out among the kinds of opening and the finals.

use rayon::prelude::*;

use super::arithmetic::Arithmetic;
use super::budget::Budget;
use super::explore::Explorer;
use super::finals::{Entry, Finals};
use super::judge::{Judge, Opening, Pool};
use super::openings::layout::{self, Aim};
use super::openings::recurrence::Recurrences;
use super::openings::stock;
use super::script::{self, Token};
use super::window::Room;
use super::{Options, Shard, Work};
use crate::brainfuck::Command;
use crate::effort::{Effort, Watcher};

/// How many cells a tidy program may use.
const TIDY_CELLS: usize = 6;
/// The rounds of an open-ended search grow to this many batches of exploring.
const MOST_BATCHES: u64 = 48;

/// Finds the code for a text that is not empty.
pub fn search(text: &[u8], options: &Options) -> Vec<Command> {
    let arithmetic = Arithmetic::of(options.dialect.cell);
    let mut room = Room::of(options.dialect.tape);
    if options.tidy {
        room = Room { leftwards: false, cells: room.cells.min(TIDY_CELLS) };
    }
    let scripts = scripts(text, arithmetic, room);
    let judge = Judge::new(&scripts[0], arithmetic, room, options.tidy);
    let finals =
        Finals { judge: &judge, scripts: &scripts, text_length: text.len(), watcher: None };
    let budget = Budget::of(options.work);
    let openings = first_openings(&judge, &budget);
    let mut best =
        finals.hold(&openings, budget.finals, budget.least_width).expect("nothing calls it off");
    if let Effort::Until(watcher) = options.effort {
        search_on(
            &Finals { watcher: Some(watcher), ..finals },
            &budget,
            options.shard,
            watcher,
            &mut best,
        );
    }
    best.code
}

/// The ways worth trying to divide the text into loops, the one with the most loops first.
fn scripts(text: &[u8], arithmetic: Arithmetic, room: Room) -> Vec<Vec<Token>> {
    let is_long = text.len() > 4096;
    let overheads: &[usize] = if is_long { &[16] } else { &[7, 16, 40] };
    let mut scripts: Vec<_> =
        overheads.iter().map(|&overhead| script::with_loops(text, overhead, arithmetic)).collect();
    scripts.retain(|tokens| script::cells_needed(tokens) <= room.cells);
    if scripts.last().is_none_or(|tokens| !is_long && text.len() < tokens.len() + 200) {
        scripts.push(script::literal(text));
    }
    scripts.dedup();
    scripts
}

/// The fixed work's openings, the best first.
fn first_openings(judge: &Judge, budget: &Budget) -> Vec<Opening> {
    let [mut layouts, cheap_layouts] = anneal(judge, budget, 0);
    layouts.extend([layout::bare(judge)]);
    let mut others = Pool::new(budget.pool);
    if judge.takes_any_opening() {
        stock::search(judge, budget.stock, &mut others);
        if budget.recurrences > 0 {
            let recurrences = Recurrences::new(judge, 0..budget.recurrences);
            // The first jobs set a standard, which saves the rest much of their work.
            recurrences.search(0..2, Shard::WHOLE, &mut others);
            recurrences.search(2..recurrences.jobs(), Shard::WHOLE, &mut others);
        }
    }
    merge([layouts, cheap_layouts, others])
}

/// A pool of layouts for each aim.
fn anneal(judge: &Judge, budget: &Budget, round: u64) -> [Pool; 2] {
    let steps = budget.layout_bytes / (judge.sample.len() + 24);
    [Aim::Estimate, Aim::CheapCells].map(|aim| {
        let mut pool = Pool::new(budget.pool / 4);
        let run = |run: u64| {
            let mut pool = pool.branch();
            layout::anneal(judge, aim, round * budget.layouts + run, steps, &mut pool);
            pool.into_openings()
        };
        let found: Vec<Opening> = (0..budget.layouts).into_par_iter().flat_map_iter(run).collect();
        pool.extend(found);
        pool
    })
}

/// Estimates are fairer within a kind than across them, so the best of each kind come early.
fn merge(kinds: [Pool; 3]) -> Vec<Opening> {
    let mut ranked: Vec<_> =
        kinds.into_iter().flat_map(|pool| pool.into_openings().into_iter().enumerate()).collect();
    let best = ranked.iter().map(|(_, opening)| opening.estimate).min().unwrap_or(0).max(1);
    // A place counts double for every 2% that its estimate is above the best.
    ranked.sort_by_key(|(place, opening)| {
        (place + 1) << ((opening.estimate.saturating_sub(best)) * 50 / best).min(16)
    });
    ranked.into_iter().map(|(_, opening)| opening).collect()
}

/// Searches in rounds until told to stop.
fn search_on(
    finals: &Finals,
    done: &Budget,
    shard: Shard,
    watcher: &dyn Watcher,
    best: &mut Entry,
) {
    let (judge, budget) = (finals.judge, Budget::of(Work::Full));
    let mut explorer =
        judge.takes_any_opening().then(|| Explorer::new(judge, done.recurrences, shard));
    watcher.improved(best.code.len());
    for round in (1_u64..).take_while(|_| !watcher.should_stop()) {
        let mut others = Pool::new(budget.pool);
        // For a short text the fixed work's layouts are as good as any.
        let [layouts, cheap_layouts] = if explorer.is_none() || judge.sample.len() > 32 {
            anneal(judge, &budget, round * u64::from(shard.count) + u64::from(shard.index))
        } else {
            [others.branch(), others.branch()]
        };
        if let Some(explorer) = &mut explorer {
            explorer.explore(round.saturating_mul(round).min(MOST_BATCHES), watcher, &mut others);
        }
        let length = best.code.len();
        let openings = merge([layouts, cheap_layouts, others]);
        // What the last round has found still gets a brief final, where that can be brief.
        let brief = || Finals { watcher: None, ..*finals }.hold(&openings, budget.finals / 16, 1);
        let winner = finals.hold(&openings, budget.finals, budget.least_width);
        if let Some(entry) = winner.or_else(|| (finals.tokens() < 4096).then(brief).flatten())
            && entry.code.len() < length
        {
            *best = entry;
        }
        if round.is_power_of_two() {
            finals.improve(
                best,
                (2 * budget.finals / finals.tokens()).max(budget.least_width) * round as usize,
            );
        }
        if best.code.len() < length {
            watcher.improved(best.code.len());
        }
    }
}
