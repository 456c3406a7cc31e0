//! Chooses among the forms of a program by trial compiles: each speculative pass is kept if it
//! shortens the code, and so is running the program's start at compile time.

use fastrand::Rng;
use rayon::prelude::*;

use super::candidate::{Candidate, Prologue};
use super::emission::Setting;
use super::place::Work;
use super::search::Search;
use super::{Level, Options};
use crate::brainfuck::dialect::TapeShape;
use crate::flow::Flow;
use crate::flow::passes::precompute::{Split, precompute};
use crate::flow::passes::{FINAL, SPECULATIVE, optimise, run_all};

/// An eighth of the search's budget is enough to tell which of two forms is the better.
const TRIAL_WORK: Work = 5_000_000;
/// A larger program is compiled in one form only, to keep the time in proportion to its size.
const LARGEST_SPECULATED: usize = 2_000;
/// How many steps may run at compile time: some tens of milliseconds, more for a long program.
const BASE_STEPS: usize = 3_000_000;
const STEPS_PER_STATEMENT: usize = 10_000;
const MOST_STEPS: usize = 60_000_000;
const QUICK_STEPS: usize = 100_000;
/// On a circle of fewer cells the shortest candidate may not fit, so none is dropped.
const SMALL_CIRCLE: u32 = 1_000;

/// The candidates of all these forms of a program, less those that have no chance.
pub fn candidates<'a>(
    mut forms: Vec<Flow>,
    setting: Setting<'a>,
    options: &Options,
) -> Vec<Candidate<'a>> {
    if let Some(seed) = options.seed {
        forms = vec![forms.swap_remove((seed / 2 % forms.len() as u64) as usize)];
    }
    let of_form = |flow: Flow| {
        let target = options.target_of(&flow);
        whole_and_precomputed(flow, Setting { target, ..setting }, options)
    };
    let mut candidates: Vec<_> = forms.into_par_iter().flat_map_iter(of_form).collect();
    let least = candidates.iter().map(Candidate::length).min().unwrap_or(0);
    let may_not_fit =
        matches!(options.dialect.tape, TapeShape::Wrap(cells) if cells.get() < SMALL_CIRCLE);
    candidates.retain(|candidate| may_not_fit || candidate.lower_bound() <= least);
    candidates
}

/// The program as it is, and with what it prints before its first read given to the text generator.
fn whole_and_precomputed<'a>(
    flow: Flow,
    setting: Setting<'a>,
    options: &Options,
) -> Vec<Candidate<'a>> {
    let size = flow.size();
    let most_steps = match options.level {
        Level::Shortest => {
            size.saturating_mul(STEPS_PER_STATEMENT).min(MOST_STEPS - BASE_STEPS) + BASE_STEPS
        }
        _ => QUICK_STEPS,
    };
    let split = precompute(&flow, most_steps);
    let whole = || Candidate { prologue: None, search: best_form(flow, setting, options.level) };
    let Some(Split { text, origin, mut rest }) = split else { return vec![whole()] };
    let bytes = text.len();
    let precomputed = || {
        optimise(&mut rest, setting.target);
        let search = best_form(rest, Setting { starts_at_edge: true, ..setting }, options.level);
        Candidate { prologue: Some(Prologue::new(text, origin, options.dialect)), search }
    };
    match options.seed {
        Some(seed) => vec![if seed % 2 == 0 { whole() } else { precomputed() }],
        // A long program that prints little is always shorter as text.
        None if size > LARGEST_SPECULATED && bytes < size => vec![precomputed()],
        None => <[_; 2]>::from(rayon::join(whole, precomputed)).into(),
    }
}

/// Starts a search on the best form of a program, trying each speculative pass in turn.
fn best_form<'a>(mut flow: Flow, setting: Setting<'a>, level: Level) -> Search<'a> {
    let mut best = trial_compile(flow.clone(), setting, level);
    let mut rng = setting.seed.map(Rng::with_seed);
    for pass in SPECULATIVE {
        if flow.size() > LARGEST_SPECULATED {
            break;
        }
        let mut changed = flow.clone();
        pass.run(&mut changed, setting.target);
        if changed == flow {
            continue;
        }
        optimise(&mut changed, setting.target);
        let trial = trial_compile(changed.clone(), setting, level);
        if rng.as_mut().map_or(trial.length() < best.length(), Rng::bool) {
            (flow, best) = (changed, trial.with_alternative(best));
        } else {
            best = best.with_alternative(trial);
        }
    }
    best
}

fn trial_compile(mut flow: Flow, setting: Setting, level: Level) -> Search {
    run_all(FINAL, &mut flow, setting.target);
    let mut search = Search::new(flow, setting);
    if level == Level::Shortest {
        search.improve(TRIAL_WORK);
    }
    search
}
