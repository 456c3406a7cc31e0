//! The order of the stages, and how the work is divided among them.

use fastrand::Rng;

use super::digits::Digits;
use super::draft::Draft;
use super::emit::Texts;
use super::flow::Flow;
use super::lift::lift;
use super::optimise::precompute::precompute;
use super::optimise::{self, GAMBLES, optimise, tidy};
use super::place::Work;
use super::search::{Search, Setting};
use super::{Compiled, Error, Level, Options};
use crate::dialect::TapeShape;
use crate::effort::{Effort, Watcher};
use crate::golf::minify::{self, minify};
use crate::golf::text;
use crate::micro;

/// The search's default budget for each of two threads.
const SEARCH_WORK: Work = 40_000_000;
/// Enough to tell which of two forms of a program is the better.
const AUDITION_WORK: Work = SEARCH_WORK / 8;
/// A larger program is emitted in one form only.
const LARGEST_AUDITIONED: usize = 2_000;

pub fn compile(program: &micro::Program, options: &Options) -> Result<Compiled, Error> {
    let (flow, digits) = prepare(program, options)?;
    let texts = Texts::new((options.level != Level::Plain).then_some(options.dialect));
    let starts_at_edge = options.dialect.tape == TapeShape::Right;
    let setting = Setting { digits, texts: &texts, seed: options.seed, starts_at_edge };
    if options.level == Level::Plain {
        return Draft { opening: None, search: Search::new(flow, setting) }
            .finish(options.dialect.tape);
    }
    let mut drafts = drafts(flow, setting, options);
    if options.level == Level::Shortest {
        let work = SEARCH_WORK / drafts.len();
        drafts.iter_mut().for_each(|draft| draft.search.improve_twice(work));
    }
    let compiled = shortest(&drafts, options)?;
    Ok(match options.effort {
        Effort::Fixed => compiled,
        Effort::Until(watcher) => search_on(compiled, &mut drafts, options, watcher),
    })
}

/// The control-flow graph that [`compile`] starts from, as text.
pub fn flow_text(program: &micro::Program, options: &Options) -> Result<String, Error> {
    let (mut flow, digits) = prepare(program, options)?;
    if options.level != Level::Plain {
        optimise::finish(&mut flow, digits);
    }
    Ok(flow.to_string())
}

fn prepare(program: &micro::Program, options: &Options) -> Result<(Flow, Digits), Error> {
    let (word, cell) = (program.word, options.dialect.cell);
    if word < cell {
        return Err(Error::WordNarrowerThanCell { word, cell });
    }
    let mut flow = lift(program, options.dialect.eof);
    match options.level {
        Level::Plain => tidy(&mut flow),
        Level::Quick | Level::Shortest => optimise(&mut flow),
    }
    Ok((flow, Digits::new(word, cell)))
}

/// Starts a search on the best form of a program, trying each gamble in turn.
fn audition<'a>(mut flow: Flow, setting: Setting<'a>, level: Level) -> Search<'a> {
    let start = |flow: &Flow| {
        let mut finished = flow.clone();
        optimise::finish(&mut finished, setting.digits);
        let mut search = Search::new(finished, setting);
        if level == Level::Shortest {
            search.improve(AUDITION_WORK);
        }
        search
    };
    let mut best = start(&flow);
    let mut luck = setting.seed.map(Rng::with_seed);
    for gamble in GAMBLES {
        let mut changed = flow.clone();
        if flow.size() <= LARGEST_AUDITIONED {
            optimise::run(gamble, &mut changed);
        }
        if changed != flow {
            optimise(&mut changed);
            let search = start(&changed);
            if luck.as_mut().map_or(search.length() < best.length(), Rng::bool) {
                (flow, best) = (changed, search);
            }
        }
    }
    best
}

/// The program as it is, and with what it prints before its first read given to the text
/// generator. One that has no chance against the other is left out.
fn drafts<'a>(flow: Flow, setting: Setting<'a>, options: &Options) -> Vec<Draft<'a>> {
    let is_thorough = options.level == Level::Shortest;
    let most_steps =
        if is_thorough { (3_000_000 + 10_000 * flow.size()).min(60_000_000) } else { 100_000 };
    let split = precompute(&flow, most_steps);
    let whole = Draft { opening: None, search: audition(flow, setting, options.level) };
    // No text takes fewer commands than about one a byte, unless it is very repetitive.
    let Some(mut split) = split.filter(|split| split.text.len() < 2 * whole.length()) else {
        return vec![whole];
    };
    let print = |work| {
        text::print(&split.text, &text::Options { work, ..text::Options::new(options.dialect) })
    };
    optimise(&mut split.rest);
    let search = audition(split.rest, Setting { starts_at_edge: true, ..setting }, options.level);
    let mut opened = Draft { opening: Some((print(text::Work::Quick), split.origin)), search };
    if is_thorough && split.text.len() > 2 && opened.length() < whole.length() * 3 / 2 {
        opened.opening = Some((print(text::Work::Moderate), split.origin));
    }
    let mut drafts = vec![whole, opened];
    if let Some(seed) = options.seed {
        return drafts.split_off(usize::from(seed % 2 == 1)).into_iter().take(1).collect();
    }
    let least = drafts.iter().map(Draft::length).min().unwrap_or(0);
    let may_not_fit = matches!(options.dialect.tape, TapeShape::Wrap(cells) if cells.get() < 1000);
    drafts.retain(|draft| may_not_fit || draft.length() <= least + draft.search.length() / 4);
    drafts
}

fn shortest(drafts: &[Draft], options: &Options) -> Result<Compiled, Error> {
    let shrink = |compiled: Compiled| {
        let settings = minify::Options { reprint: false, ..minify::Options::new(options.dialect) };
        Compiled { listing: minify(&compiled.listing, &settings), ..compiled }
    };
    let finished = drafts.iter().map(|draft| draft.finish(options.dialect.tape).map(shrink));
    let best = finished
        .min_by_key(|result| result.as_ref().map_or(usize::MAX, |compiled| compiled.listing.len()));
    best.expect("there is always a draft")
}

fn search_on(
    mut best: Compiled,
    drafts: &mut [Draft],
    options: &Options,
    watcher: &dyn Watcher,
) -> Compiled {
    watcher.improved(best.listing.len());
    while !watcher.should_stop() {
        for draft in drafts.iter_mut() {
            draft.search.improve_twice(SEARCH_WORK);
        }
        if let Some(better) =
            shortest(drafts, options).ok().filter(|it| it.listing.len() < best.listing.len())
        {
            watcher.improved(better.listing.len());
            best = better;
        }
    }
    best
}
