//! Every opening up to some length that is a few seeds and one loop, with loops inside it or not.
//!
//! Breeding misses those that have no good neighbour, and some of the best are such.

use rayon::prelude::*;

use super::genome::{Genes, Genome, SIMPLE, transform};
use super::simulate::{Outcome, simulate};
use crate::brainfuck::Command::{self, Close, Decrement, Increment, Left, Open, Right};

const MOST_SEED_COMMANDS: usize = 5;
const MOST_DEPTH: usize = 3;
/// Each start of this length is one thread's job.
const STEM: usize = 6;

/// What those of at most `longest` commands leave, if they end within `fuel` and are fertile.
pub fn outcomes(longest: usize, fuel: u32) -> Vec<Outcome> {
    let mut stems = Vec::new();
    let start = Draft { commands: Genes::from_slice(&[Increment]), depth: 0, has_moved: false };
    start.grow(longest, STEM, &mut |draft| stems.push(draft.clone()));
    let finish = |stem: &Draft| {
        let mut found = Vec::new();
        stem.grow(longest, longest, &mut |draft| {
            let outcome = Genome::new(&draft.commands).and_then(|genome| simulate(genome, fuel).0);
            found.extend(outcome.filter(Outcome::is_fertile));
        });
        found
    };
    stems.par_iter().flat_map_iter(finish).collect()
}

#[derive(Clone)]
struct Draft {
    commands: Genes,
    depth: usize,
    has_moved: bool,
}

impl Draft {
    /// Visits the drafts that grow from this one, when they are complete or have `length` commands.
    fn grow(&self, longest: usize, length: usize, visit: &mut impl FnMut(&Self)) {
        let is_complete = self.depth == 0 && self.commands.last() == Some(&Close);
        if is_complete || self.commands.len() == length {
            return visit(self);
        }
        for command in SIMPLE.into_iter().chain([Open, Close]).filter(|&it| self.may_take(it)) {
            let mut next = self.clone();
            next.commands.push(command);
            next.depth = self.depth + usize::from(command == Open) - usize::from(command == Close);
            next.has_moved |= matches!(command, Left | Right);
            // Every loop that is open needs its bracket, and a command after the last one.
            if next.commands.len() + (2 * next.depth).saturating_sub(1) <= longest {
                next.grow(longest, length, visit);
            }
        }
    }

    /// Leaves out idle commands, mirror images, loops that stay put and loops that run once.
    fn may_take(&self, command: Command) -> bool {
        let last = self.commands[self.commands.len() - 1];
        let mut innermost = self.commands.iter().rev().take_while(|&&it| it != Open);
        match command {
            Open if self.depth == 0 => matches!(last, Increment | Decrement),
            Open => last != Close && self.depth < MOST_DEPTH,
            Close => {
                self.depth > 0 && last != Close && innermost.any(|it| matches!(it, Left | Right))
            }
            _ => {
                last != transform(command, true, true)
                    && (command != Left || self.has_moved)
                    && (self.depth > 0 || self.commands.len() < MOST_SEED_COMMANDS)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::brainfuck;

    #[test]
    fn short_openings_are_counted_once_each() {
        let mut genomes: Vec<_> = outcomes(11, 2000).iter().map(|it| it.genome).collect();
        let count = genomes.len();
        genomes.sort_unstable();
        genomes.dedup();
        assert_eq!(genomes.len(), count);
        for opening in ["+[>+<+++]", "+>+[+++<+>]", "-[<+>---]"] {
            let genome = Genome::new(&brainfuck::commands(opening.as_bytes())).unwrap();
            assert!(genomes.contains(&genome), "{opening}");
        }
    }
}
