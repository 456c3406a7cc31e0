//! The order of the back end.
//!
//! | stage | where | makes |
//! | --- | --- | --- |
//! | lift | `flow/lift/` | a control-flow graph |
//! | optimise | `flow/passes/mod.rs`, `ROUND` | the same, by the passes that always pay |
//! | represent | `representation/` | other forms, with a cursor, rows of digits or bytecode |
//! | precompute | `flow/passes/precompute.rs` | a second candidate, which starts with a text |
//! | speculate | `flow/passes/mod.rs`, `SPECULATIVE` | other forms, each kept if it is shorter |
//! | narrow | `flow/passes/mod.rs`, `FINAL` | a width for each variable |
//! | residents | `resident/` | shared cells for the characters of texts |
//! | structure | `structure/` | nested loops and ifs |
//! | emit | `emit/`, `idioms/` | a sketch: brainfuck over named cells |
//! | place | `place/` | a position for each cell, and so the commands |
//! | minify | `golf/minify/` | the same, less what does nothing |
//!
//! The search repeats structure, emit and place with other answers to their questions.

use rayon::prelude::*;

use super::candidate::Candidate;
use super::emission::Setting;
use super::emit::Texts;
use super::overrun::find_overrun;
use super::place::Work;
use super::representation::{lift_to_fixed_words, represent};
use super::resident::Residents;
use super::search::Search;
use super::speculate::candidates;
use super::{Compiled, Error, Level, Options};
use crate::brainfuck::Listing;
use crate::brainfuck::dialect::TapeShape;
use crate::effort::{Effort, Watcher};
use crate::flow::Flow;
use crate::flow::passes::{PLAIN, Target, run_all};
use crate::golf::minify::{self, minify};
use crate::micro::MicroProgram;

/// The search's default budget for each of two threads: about a quarter of a second.
const SEARCH_WORK: Work = 40_000_000;
/// Candidates share that budget, but a program of up to this size has time for it twice.
const SMALL_PROGRAM: usize = 30;

pub fn compile(program: &MicroProgram, options: &Options) -> Result<Compiled, Error> {
    let mut forms = lift_to_fixed_words(program, options)?;
    let target = options.target_of(&forms[0]);
    if options.level == Level::Plain {
        run_all(PLAIN, &mut forms[0], target);
    } else {
        forms = forms.into_iter().flat_map(|flow| represent(flow, options)).collect();
    }
    let plainest = forms[0].clone();
    let compiled = generate(forms, target, options)?;
    let overrun = compiled.capacity.and_then(|capacity| find_overrun(plainest, target, capacity));
    Ok(Compiled { overrun, ..compiled })
}

fn generate(mut forms: Vec<Flow>, target: Target, options: &Options) -> Result<Compiled, Error> {
    let setting = Setting {
        target,
        texts: &Texts::new((options.level != Level::Plain).then_some(options.dialect)),
        residents: &Residents::new(options.level == Level::Shortest),
        seed: options.seed,
        starts_at_edge: target.tape == TapeShape::Right,
    };
    if options.level == Level::Plain {
        let search = Search::new(forms.remove(0), setting);
        return Candidate { prologue: None, search }.render(target.tape);
    }
    let is_small = forms[0].size() <= SMALL_PROGRAM;
    let mut candidates = candidates(forms, setting, options);
    if options.level == Level::Shortest {
        let work = SEARCH_WORK / candidates.len().div_ceil(if is_small { 2 } else { 1 });
        candidates.par_iter_mut().for_each(|candidate| candidate.improve(work));
    }
    let variants = variants(&candidates, options);
    let compiled = Compiled { variants, ..shortest_minified(&candidates, options)? };
    Ok(match options.effort {
        Effort::Fixed => compiled,
        Effort::Until(watcher) => search_on(compiled, &mut candidates, options, watcher),
    })
}

/// The candidates take turns.
fn variants(candidates: &[Candidate], options: &Options) -> Vec<Listing> {
    let variant = |number: usize| {
        let Candidate { prologue, search } = &candidates[number % candidates.len()];
        let search = search.variant(number as u64, SEARCH_WORK)?;
        let candidate = Candidate { prologue: prologue.clone(), search };
        Some(shortest_minified(&[candidate], options).ok()?.listing)
    };
    (0..options.variants).into_par_iter().filter_map(variant).collect()
}

fn shortest_minified(candidates: &[Candidate], options: &Options) -> Result<Compiled, Error> {
    // The cells stay where the map says, and the code never leaves the tape.
    let settings = minify::Options {
        reprint: false,
        relocate: false,
        never_faults: true,
        ..minify::Options::new(options.dialect)
    };
    let minified = |it: Compiled| Compiled { listing: minify(&it.listing, &settings), ..it };
    let finished = candidates.iter().map(|it| it.render(options.dialect.tape).map(minified));
    let best = finished
        .min_by_key(|result| result.as_ref().map_or(usize::MAX, |compiled| compiled.listing.len()));
    best.expect("there is always a candidate")
}

/// Goes on searching until the watcher says stop.
fn search_on(
    mut best: Compiled,
    candidates: &mut [Candidate],
    options: &Options,
    watcher: &dyn Watcher,
) -> Compiled {
    watcher.improved(best.listing.len());
    while !watcher.should_stop() {
        match candidates.iter_mut().min_by_key(|candidate| candidate.length()) {
            Some(Candidate { prologue: Some(prologue), search }) if search.length() == 0 => {
                prologue.improve(options.effort)
            }
            _ => candidates.iter_mut().for_each(|it| it.search.improve_twice(SEARCH_WORK)),
        }
        let found = shortest_minified(candidates, options).ok();
        if let Some(better) = found.filter(|it| it.listing.len() < best.listing.len()) {
            watcher.improved(better.listing.len());
            best = better;
        }
    }
    best
}
