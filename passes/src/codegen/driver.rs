//! The order of the stages, and how the work is divided among them.

use fastrand::Rng;
use rayon::prelude::*;

use super::draft::{Draft, Opening};
use super::emit::Texts;
use super::place::Work;
use super::search::{Search, Setting};
use super::{Compiled, Error, Level, Options};
use crate::brainfuck::dialect::TapeShape;
use crate::effort::{Effort, Watcher};
use crate::flow::Flow;
use crate::flow::digits::Digits;
use crate::flow::lift::lift;
use crate::flow::passes::precompute::{Split, precompute};
use crate::flow::passes::{self, GAMBLES, optimise, tidy};
use crate::golf::minify::{self, minify};
use crate::micro;

/// The search's default budget for each of two threads.
const SEARCH_WORK: Work = 40_000_000;
/// Enough to tell which of two forms of a program is the better.
const AUDITION_WORK: Work = SEARCH_WORK / 8;
/// A larger program is emitted in one form only.
const LARGEST_AUDITIONED: usize = 2_000;

pub fn compile(program: &micro::MicroProgram, options: &Options) -> Result<Compiled, Error> {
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
        drafts.par_iter_mut().for_each(|draft| draft.improve(work));
    }
    let compiled = shortest(&drafts, options)?;
    Ok(match options.effort {
        Effort::Fixed => compiled,
        Effort::Until(watcher) => search_on(compiled, &mut drafts, options, watcher),
    })
}

/// The control-flow graph that [`compile`] starts from, as text.
pub fn flow_text(program: &micro::MicroProgram, options: &Options) -> Result<String, Error> {
    let (mut flow, digits) = prepare(program, options)?;
    if options.level != Level::Plain {
        passes::finish(&mut flow, digits);
    }
    Ok(flow.to_string())
}

fn prepare(program: &micro::MicroProgram, options: &Options) -> Result<(Flow, Digits), Error> {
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
        passes::finish(&mut finished, setting.digits);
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
            passes::run(gamble, &mut changed);
        }
        if changed != flow {
            optimise(&mut changed);
            let search = start(&changed);
            if luck.as_mut().map_or(search.length() < best.length(), Rng::bool) {
                (flow, best) = (changed, search.outdo(best));
            } else {
                best = best.outdo(search);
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
    let (size, split) = (flow.size(), precompute(&flow, most_steps));
    let whole = || Draft { opening: None, search: audition(flow, setting, options.level) };
    let Some(Split { text, origin, mut rest }) = split else { return vec![whole()] };
    let bytes = text.len();
    let opened = || {
        optimise(&mut rest);
        let search = audition(rest, Setting { starts_at_edge: true, ..setting }, options.level);
        Draft { opening: Some(Opening::new(text, origin, options.dialect)), search }
    };
    let mut drafts = match options.seed {
        Some(seed) => return vec![if seed % 2 == 0 { whole() } else { opened() }],
        // A long program that prints little gains too much to be worth emitting twice.
        None if size > LARGEST_AUDITIONED && bytes < size => vec![opened()],
        None => <[_; 2]>::from(rayon::join(whole, opened)).into(),
    };
    let least = drafts.iter().map(Draft::length).min().unwrap_or(0);
    let may_not_fit = matches!(options.dialect.tape, TapeShape::Wrap(cells) if cells.get() < 1000);
    drafts.retain(|draft| may_not_fit || draft.hope() <= least);
    drafts
}

fn shortest(drafts: &[Draft], options: &Options) -> Result<Compiled, Error> {
    let shrink = |compiled: Compiled| {
        // The cells stay where the map says, and the code never leaves the tape.
        let settings = minify::Options {
            reprint: false,
            relocate: false,
            never_faults: true,
            ..minify::Options::new(options.dialect)
        };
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
        match drafts.iter_mut().min_by_key(|draft| draft.length()) {
            Some(Draft { opening: Some(opening), search }) if search.length() == 0 => {
                opening.improve(options.effort)
            }
            _ => drafts.iter_mut().for_each(|draft| draft.search.improve_twice(SEARCH_WORK)),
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
