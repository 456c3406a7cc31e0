//! Shares the work out among the kinds of opening and the finals.

use rayon::prelude::*;

use super::arithmetic::Arithmetic;
use super::budget::Budget;
use super::finals::{Entry, Finals};
use super::judge::{Judge, NO_LIMIT, Opening, Pool};
use super::openings::breed::Breeder;
use super::openings::recurrence::Recurrences;
use super::openings::{layout, stock};
use super::script::{self, Token};
use super::window::Room;
use super::{Options, Shard, Work};
use crate::brainfuck::Command;
use crate::effort::{Effort, Watcher};

/// How many cells a tidy program may use.
const TIDY_CELLS: usize = 6;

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
    let mut layouts = Pool::new(budget.pool / 2);
    layouts.extend([layout::bare(judge)]);
    anneal(judge, budget, 0, &mut layouts);
    let mut others = Pool::new(budget.pool);
    if judge.takes_any_opening() {
        let outcomes = stock::outcomes(budget.stock);
        others.extend(
            outcomes
                .par_iter()
                .filter_map(|outcome| outcome.weigh(judge, NO_LIMIT))
                .collect::<Vec<_>>(),
        );
        if budget.recurrences > 0 {
            let recurrences = Recurrences::new(judge, 0..budget.recurrences);
            // The first jobs set a standard, which saves the rest much of their work.
            recurrences.search(0..2, Shard::WHOLE, &mut others);
            recurrences.search(2..recurrences.jobs(), Shard::WHOLE, &mut others);
        }
    }
    merge([layouts, others])
}

fn anneal(judge: &Judge, budget: &Budget, round: u64, pool: &mut Pool) {
    let steps = budget.layout_bytes / (judge.sample.len() + 24);
    let run = |run: u64| {
        let mut pool = pool.branch();
        layout::anneal(judge, round * budget.layouts + run, steps, &mut pool);
        pool.into_openings()
    };
    let found: Vec<Opening> = (0..budget.layouts).into_par_iter().flat_map_iter(run).collect();
    pool.extend(found);
}

/// Gives the best of each kind a place near the front: estimates are fairer within a kind than across them.
fn merge<const N: usize>(kinds: [Pool; N]) -> Vec<Opening> {
    let mut ranked: Vec<_> =
        kinds.into_iter().flat_map(|pool| pool.into_openings().into_iter().enumerate()).collect();
    ranked.sort_by_key(|(rank, opening)| {
        opening.estimate + (rank + 1).ilog2() as usize * opening.estimate / 64
    });
    ranked.into_iter().map(|(_, opening)| opening).collect()
}

/// Searches in rounds of a few seconds until told to stop.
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
        let (mut layouts, mut others) = (Pool::new(budget.pool / 2), Pool::new(budget.pool));
        // For a short text the first round's layouts are as good as any.
        if explorer.is_none() || judge.sample.len() > 32 {
            anneal(
                judge,
                &budget,
                round * u64::from(shard.count) + u64::from(shard.index),
                &mut layouts,
            );
        }
        if let Some(explorer) = &mut explorer {
            explorer.explore(watcher, &mut others);
        }
        let length = best.code.len();
        if let Some(entry) =
            finals.hold(&merge([layouts, others]), budget.finals, budget.least_width)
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

/// The endless supply of openings: ever larger recurrences, and the offspring of the stock.
struct Explorer<'a> {
    judge: &'a Judge,
    shard: Shard,
    recurrences: Recurrences<'a>,
    size: usize,
    next_job: usize,
    breeder: Breeder,
}

impl<'a> Explorer<'a> {
    /// How much work each thread gets at a time, and how many times in a round.
    const JOBS: usize = 4;
    const PARENTS: usize = 16;
    const BATCHES: usize = 32;

    fn new(judge: &'a Judge, size: usize, shard: Shard) -> Self {
        let mut breeder = Breeder::new(24, 3000);
        breeder.shard = shard;
        for outcome in stock::outcomes(usize::MAX) {
            if let Some(opening) = outcome.weigh(judge, NO_LIMIT) {
                breeder.add_parent(Self::parent_rank(&opening), outcome);
            }
        }
        let size = size.max(12);
        Self {
            judge,
            shard,
            recurrences: Recurrences::new(judge, size..size + 1),
            size,
            next_job: 0,
            breeder,
        }
    }

    /// Short openings make the better parents, since their neighbours are short too.
    fn parent_rank(opening: &Opening) -> usize {
        opening.estimate + 2 * opening.code.len()
    }

    fn explore(&mut self, watcher: &dyn Watcher, pool: &mut Pool) {
        let threads = rayon::current_num_threads();
        for _ in (0..Self::BATCHES).take_while(|_| !watcher.should_stop()) {
            self.try_recurrences(Self::JOBS * threads * self.shard.count as usize, pool);
            let judge = self.judge;
            pool.extend(self.breeder.breed(Self::PARENTS * threads, |outcome| {
                outcome.weigh(judge, NO_LIMIT).map(|opening| (Self::parent_rank(&opening), opening))
            }));
        }
    }

    fn try_recurrences(&mut self, jobs: usize, pool: &mut Pool) {
        if self.next_job == self.recurrences.jobs() && self.size < Recurrences::LARGEST {
            (self.size, self.next_job) = (self.size + 1, 0);
            self.recurrences = Recurrences::new(self.judge, self.size..self.size + 1);
        }
        let end = self.recurrences.jobs().min(self.next_job + jobs);
        self.recurrences.search(self.next_job..end, self.shard, pool);
        self.next_job = end;
    }
}
