//! `golf`: the shortest brainfuck that is right for a task, which is a program and bounds on its
//! input.
//!
//! It starts from the compiled or minified program (`start`), and searches for shorter ones that
//! pass a suite of tests (`session`). Passing those is not trusted: a program becomes an answer
//! only once `equiv` and the reference interpreter have agreed (`checker`).

mod answer;
mod checker;
mod head;
mod inputs;
mod session;
mod site_rules;
mod specification;
mod start;
#[cfg(test)]
mod tests;

pub use answer::{Answer, Assurance, Note};
pub use tapesmith_passes::effort::Shard;

use self::session::Session;
use self::specification::Specification;
use crate::equiv::Alphabet;
use crate::pipeline::Loaded;
use crate::site::Site;
use crate::{Error, Options, threads};

/// What a result must do. The default is to behave as the program does on every input.
#[derive(Clone)]
pub struct Task {
    /// By default like the samples, or else all bytes.
    pub alphabet: Option<Alphabet>,
    pub max_length: Option<usize>,
    pub samples: Vec<Vec<u8>>,
    /// Whether the samples are the only inputs.
    pub samples_only: bool,
    /// Whether to take only steps that are proved.
    pub prove: bool,
    /// The site whose judge and time limit apply. Its dialect is given with the other options.
    pub site: Option<Site>,
    pub seed: u64,
    pub shard: Shard,
}

impl Default for Task {
    fn default() -> Self {
        Self {
            alphabet: None,
            max_length: None,
            samples: Vec::new(),
            samples_only: false,
            prove: false,
            site: None,
            seed: 0,
            shard: Shard::WHOLE,
        }
    }
}

/// The caller's side of the search. It owns the clock.
pub trait Observer: Sync {
    /// Asked often. Once it is true, the best answer gets a last check and is returned.
    fn should_stop(&self) -> bool;
    /// Told each answer that takes the last one's place. It is shorter, unless a later check has
    /// refuted the last.
    fn found(&self, answer: &Answer);
    /// Told what the user should know about the search.
    fn note(&self, _note: &Note) {}
}

/// Searches until `observer` says stop, or nothing more can be tried.
pub fn golf(
    program: &Loaded,
    options: &Options,
    task: &Task,
    observer: &dyn Observer,
) -> Result<Answer, Error> {
    threads::ensure_pool();
    let mut specification = Specification::new(program, options, task);
    let start = start::shortest(program, options, &mut specification, observer)?;
    Session::new(specification, start, observer)
        .run()
        .map_err(|input| start::disagreement(program, &input))
}
