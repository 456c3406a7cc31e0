//! Turns the most promising openings into programs: many get a narrow beam, and the best of those a wider.

use rayon::prelude::*;

use super::fresh::Scout;
use super::judge::{Judge, Opening};
use super::path::{Path, Settings};
use super::script::Token;
use crate::brainfuck::Command;
use crate::effort::Watcher;

/// A path is settled this many tokens at a time, and may move on to fresh cells in between.
const SECTION: usize = 1024;
/// Beyond this many bytes of text, a program with transfers could take too long to run.
const MOST_BYTES_WITH_TRANSFERS: usize = 50_000;
const WIDEST: usize = 8192;

pub struct Finals<'a> {
    pub judge: &'a Judge,
    /// Ways to divide the text into loops.
    pub scripts: &'a [Vec<Token>],
    pub text_length: usize,
    /// May call a search off.
    pub watcher: Option<&'a dyn Watcher>,
}

#[derive(Clone)]
pub struct Entry {
    opening: Opening,
    script: usize,
    pub code: Vec<Command>,
}

impl Finals<'_> {
    pub fn tokens(&self) -> usize {
        self.scripts.iter().map(Vec::len).max().unwrap_or(0).max(1)
    }

    /// Holds up to four rounds, each of about `budget` steps of a state. The openings come best first.
    pub fn hold(&self, openings: &[Opening], budget: usize, least_width: usize) -> Option<Entry> {
        // Where bytes are dear, a step takes longer, since transfers come into question.
        let path = openings.first().map(|best| best.estimate - best.code.len())?;
        let dearness = (path / self.judge.bytes.max(1)).clamp(5, 9);
        let [budget, least_width] =
            [budget, least_width].map(|work| (work * 5 * 5).div_ceil(dearness * dearness));
        let enter = |opening: &Opening, script| Entry {
            opening: opening.clone(),
            script,
            code: Vec::new(),
        };
        let scripts = 0..self.scripts.len();
        let entries = openings
            .iter()
            .flat_map(|opening| scripts.clone().map(move |script| enter(opening, script)));
        if self.tokens() <= SECTION {
            return self.compete(entries.collect(), budget, least_width, self.tokens());
        }
        // A long text's opening is chosen on the start of it.
        let starts: Vec<_> = self
            .scripts
            .iter()
            .map(|tokens| tokens[..SECTION.min(tokens.len())].to_vec())
            .collect();
        let trial = Finals { scripts: &starts, ..*self }.compete(
            entries.collect(),
            budget / 2,
            1,
            self.tokens(),
        )?;
        let mut winner = Entry { code: Vec::new(), ..trial };
        self.improve(&mut winner, (budget / self.tokens()).max(least_width));
        Some(winner).filter(|winner| !winner.code.is_empty())
    }

    /// The paths stand for one of `whole` tokens.
    fn compete(
        &self,
        mut entries: Vec<Entry>,
        budget: usize,
        least_width: usize,
        whole: usize,
    ) -> Option<Entry> {
        let states = budget / self.tokens();
        let last =
            (states / 2).saturating_sub(2).min(64 + 2 * self.tokens().pow(2)).max(least_width);
        let first = (last.isqrt() / 6).max(3).max(states / entries.len());
        let heats = [first, (last / 24).max(4 * first), (last / 4).max(8 * first)];
        for width in heats.into_iter().filter(|&width| width < last).chain([last]) {
            // A narrow beam leaves most of each vector idle.
            let fewest = if width < last { self.scripts.len() } else { 1 };
            entries.truncate((states / (width + 2)).max(fewest));
            entries.par_iter_mut().for_each(|entry| self.improve(entry, width));
            entries.retain(|entry| !entry.code.is_empty());
            entries.sort_by_key(|Entry { opening, code, .. }| {
                (code.len() - opening.code.len()) * whole / self.tokens() + opening.code.len()
            });
        }
        entries.into_iter().next()
    }

    pub fn improve(&self, entry: &mut Entry, width: usize) {
        if let Some(code) =
            self.complete(&entry.opening, &self.scripts[entry.script], width.min(WIDEST))
            && (entry.code.is_empty() || code.len() < entry.code.len())
        {
            entry.code = code;
        }
    }

    fn complete(&self, opening: &Opening, tokens: &[Token], width: usize) -> Option<Vec<Command>> {
        let mut code = opening.code.clone();
        let mut path = Path::new(opening.window, opening.row, self.judge.arithmetic);
        let transfers = self.text_length <= MOST_BYTES_WITH_TRANSFERS;
        let section = tokens.len().div_ceil(tokens.len().div_ceil(SECTION));
        let mut scout = Scout::new(self.judge.arithmetic);
        for start in (0..tokens.len()).step_by(section) {
            if self.watcher.is_some_and(Watcher::should_stop) {
                return None;
            }
            let rest = &tokens[start..];
            let count = section.min(rest.len());
            if start > 0 && !self.judge.tidy {
                scout.consider(&mut path, &rest[..count], &mut code);
            }
            let tidy = self.judge.tidy && count == rest.len();
            path.follow(rest, Settings { count, width, tidy, transfers }, &mut code);
        }
        Some(code)
    }
}
