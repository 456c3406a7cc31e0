//! Chooses among the forms of a program by trial compiles: each speculative pass is kept if it
//! shortens the code, and so is running the program's start at compile time.

use fastrand::Rng;
use rayon::prelude::*;

use super::candidate::{Candidate, Prologue};
use super::emission::Setting;
use super::place::Work;
use super::resident::{Scope, Variant};
use super::search::Search;
use super::{Level, Options};
use crate::brainfuck::dialect::TapeShape;
use crate::flow::passes::precompute::{Split, precompute};
use crate::flow::passes::{FINAL, SPECULATIVE, optimise, run_all, run_verified};
use crate::flow::{Flow, Op};

/// An eighth of the search's budget is enough to tell which of two forms is the better.
const TRIAL_WORK: Work = 5_000_000;
/// A larger program is compiled in one form only, to keep the time in proportion to its size.
const LARGEST_SPECULATED: usize = 2_000;
/// All trials together compile no more statements than this, so a larger program gets fewer.
const MOST_TRIAL_STATEMENTS: usize = 12_000;
/// In a larger program, a second round of the passes gains too little to show.
const LARGEST_SPECULATED_TWICE: usize = 200;
/// The planner does not see the other cells, so its second best is sometimes the shorter.
const RESIDENT_PLANS: usize = 2;
/// How many steps may run at compile time: some tens of milliseconds, more for a long program.
const BASE_STEPS: usize = 3_000_000;
const STEPS_PER_STATEMENT: usize = 10_000;
const MOST_STEPS: usize = 60_000_000;
const QUICK_STEPS: usize = 100_000;
/// A form whose first code is this many times as long as another's gets no trials.
const HOPELESS: usize = 3;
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
    let may_not_fit =
        matches!(options.dialect.tape, TapeShape::Wrap(cells) if cells.get() < SMALL_CIRCLE);
    let setting_for = |flow: &Flow| Setting { target: options.target_of(flow), ..setting };
    let first_length = |flow: &Flow| {
        let (form, setting) = (Form { flow: flow.clone(), residents: None }, setting_for(flow));
        Search::new(form.finish(setting), setting).length()
    };
    let has_choice = forms.len() > 1 && !may_not_fit;
    let lengths: Vec<_> =
        forms.par_iter().map(|flow| if has_choice { first_length(flow) } else { 0 }).collect();
    let longest = HOPELESS * lengths.iter().min().unwrap_or(&0);
    let of_form = |(flow, length): (Flow, usize)| {
        let setting = setting_for(&flow);
        whole_and_precomputed(flow, length <= longest, setting, options)
    };
    let mut candidates: Vec<_> =
        forms.into_par_iter().zip(lengths).flat_map_iter(of_form).collect();
    let least = candidates.iter().map(Candidate::length).min().unwrap_or(0);
    candidates.retain(|candidate| may_not_fit || candidate.lower_bound() <= least);
    candidates
}

/// The program as it is, if that `has_chance`, and with what it prints before its first read given
/// to the text generator.
fn whole_and_precomputed<'a>(
    flow: Flow,
    has_chance: bool,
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
    let Some(Split { text, origin, mut rest }) = split else {
        return has_chance.then(whole).into_iter().collect();
    };
    let bytes = text.len();
    let precomputed = || {
        optimise(&mut rest, setting.target);
        let search = best_form(rest, Setting { starts_at_edge: true, ..setting }, options.level);
        Candidate { prologue: Some(Prologue::new(text, origin, options.dialect)), search }
    };
    match options.seed {
        Some(seed) => vec![if seed % 2 == 0 { whole() } else { precomputed() }],
        // A long program that prints little is always shorter as text.
        None if !has_chance || size > LARGEST_SPECULATED && bytes < size => vec![precomputed()],
        None => <[_; 2]>::from(rayon::join(whole, precomputed)).into(),
    }
}

/// Starts a search on the best form of a program. It tries the plans for resident characters, and
/// then each speculative pass in turn. One pass may open the way for another, so a second round
/// tries again those that have not seen the last change. One may also take what another looks for,
/// so a pass that finds nothing is tried in place of the last change.
fn best_form<'a>(flow: Flow, setting: Setting<'a>, level: Level) -> Search<'a> {
    let form = Form { flow, residents: None };
    let finished = form.finish(setting);
    let mut trials = Trials {
        level,
        rng: setting.seed.map(Rng::with_seed),
        best: trial_compile(finished.clone(), setting, level),
        seen: vec![finished],
        form,
    };
    if trials.form.flow.size() > LARGEST_SPECULATED {
        return trials.best;
    }
    trials.try_residents();
    let is_small = trials.form.flow.size() <= LARGEST_SPECULATED_TWICE && level == Level::Shortest;
    let mut untried = SPECULATIVE.len();
    let mut before_last_change: Option<Flow> = None;
    for pass in SPECULATIVE.iter().cycle().take(SPECULATIVE.len() * if is_small { 2 } else { 1 }) {
        untried -= 1;
        let rewrite = |start: &Flow| {
            let mut flow = start.clone();
            pass.run(&mut flow, setting.target);
            (flow != *start).then(|| (start.clone(), flow))
        };
        let rewritten =
            rewrite(&trials.form.flow).or_else(|| rewrite(before_last_change.as_ref()?));
        if let Some((start, mut flow)) = rewritten {
            optimise(&mut flow, setting.target);
            if trials.try_form(Form { flow, residents: trials.form.residents }) {
                untried = SPECULATIVE.len() - 1;
                before_last_change = is_small.then_some(start);
            }
        }
        if untried == 0 || trials.is_exhausted() {
            break;
        }
    }
    // A pass may have changed what the residents are worth.
    trials.try_residents();
    trials.best
}

/// Optimised flow, and how its texts are to be printed.
struct Form {
    flow: Flow,
    residents: Option<Variant>,
}

impl Form {
    fn finish(&self, setting: Setting) -> Flow {
        let mut flow = self.flow.clone();
        run_all(FINAL, &mut flow, setting.target);
        if let Some(variant) = self.residents {
            run_verified("residents", &mut flow, |flow| {
                setting.residents.apply(flow, variant, setting.target.digits)
            });
        }
        flow
    }
}

struct Trials<'a> {
    level: Level,
    /// Keeps forms at random, not by length.
    rng: Option<Rng>,
    form: Form,
    best: Search<'a>,
    /// The finished flow of each trial so far.
    seen: Vec<Flow>,
}

impl Trials<'_> {
    fn is_exhausted(&self) -> bool {
        self.seen.len() * self.form.flow.size() > MOST_TRIAL_STATEMENTS
    }

    fn try_residents(&mut self) {
        let has_text = self.form.flow.statements().any(|it| matches!(it.op, Op::Print(_)));
        if !has_text || self.is_exhausted() {
            return;
        }
        let plans = |scope| (0..RESIDENT_PLANS).map(move |rank| Some(Variant { scope, rank }));
        for residents in plans(Scope::InLoops).chain(plans(Scope::All)).chain([None]) {
            self.try_form(Form { flow: self.form.flow.clone(), residents });
        }
    }

    /// Returns whether the form is kept.
    fn try_form(&mut self, form: Form) -> bool {
        let finished = form.finish(self.best.setting);
        if self.seen.contains(&finished) {
            return false;
        }
        self.seen.push(finished.clone());
        let mut trial = trial_compile(finished, self.best.setting, self.level);
        let is_kept = self.rng.as_mut().map_or(trial.length() < self.best.length(), Rng::bool);
        if is_kept {
            self.form = form;
            std::mem::swap(&mut self.best, &mut trial);
        }
        self.best.keep_alternative(trial);
        is_kept
    }
}

fn trial_compile(finished: Flow, setting: Setting, level: Level) -> Search {
    let mut search = Search::new(finished, setting);
    if level == Level::Shortest {
        search.improve(TRIAL_WORK);
    }
    search
}
