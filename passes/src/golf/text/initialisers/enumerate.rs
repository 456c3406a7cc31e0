//! Enumerates every initialiser up to some length that is a few seed commands and then one loop,
//! with or without loops inside it. The edit search misses those that have no good neighbour, and
//! some of the best are such.

use rayon::prelude::*;

use super::packed::{Commands, Packed, SIMPLE, transform};
use super::simulate::{Outcome, simulate};
use crate::brainfuck::Command::{self, Close, Decrement, Increment, Left, Open, Right};

/// A longer seed or deeper nesting leaves too few commands for the loop's body.
const MAX_SEED_COMMANDS: usize = 5;
const MAX_DEPTH: usize = 3;
/// Each prefix of this length is one thread's job.
const JOB_PREFIX: usize = 6;

/// What those of at most `longest` commands leave, if they end within `fuel` and leave a large
/// value.
pub fn outcomes(longest: usize, fuel: u32) -> Vec<Outcome> {
    let mut jobs = Vec::new();
    let start = Prefix { commands: Commands::from_slice(&[Increment]), depth: 0, has_moved: false };
    start.grow(longest, JOB_PREFIX, &mut |prefix| jobs.push(prefix.clone()));
    let finish = |job: &Prefix| {
        let mut found = Vec::new();
        job.grow(longest, longest, &mut |prefix| {
            let outcome = Packed::new(&prefix.commands).and_then(|packed| simulate(packed, fuel).0);
            found.extend(outcome.filter(Outcome::has_large_value));
        });
        found
    };
    jobs.par_iter().flat_map_iter(finish).collect()
}

#[derive(Clone)]
struct Prefix {
    commands: Commands,
    depth: usize,
    has_moved: bool,
}

impl Prefix {
    /// Visits the prefixes that grow from this one, when they are complete or have `length`
    /// commands.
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
            Open => last != Close && self.depth < MAX_DEPTH,
            Close => {
                self.depth > 0 && last != Close && innermost.any(|it| matches!(it, Left | Right))
            }
            _ => {
                last != transform(command, true, true)
                    && (command != Left || self.has_moved)
                    && (self.depth > 0 || self.commands.len() < MAX_SEED_COMMANDS)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::brainfuck;

    #[test]
    fn short_initialisers_are_counted_once_each() {
        let mut programs: Vec<_> = outcomes(11, 2000).iter().map(|it| it.packed).collect();
        let count = programs.len();
        programs.sort_unstable();
        programs.dedup();
        assert_eq!(programs.len(), count);
        for initialiser in ["+[>+<+++]", "+>+[+++<+>]", "-[<+>---]"] {
            let packed = Packed::new(&brainfuck::commands(initialiser.as_bytes())).unwrap();
            assert!(programs.contains(&packed), "{initialiser}");
        }
    }
}
