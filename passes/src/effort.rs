//! How long a search for shorter code goes on, and how it is divided among machines.

use crate::brainfuck::Command;

/// The caller's side of an open-ended search. It owns the clock, so that the passes need none.
pub trait Watcher: Sync {
    /// Asked often; once true, the search returns its best result.
    fn should_stop(&self) -> bool;
    /// Told the length of each new best result.
    fn improved(&self, length: usize);
    /// Told each new best result by a search that has it as a whole program.
    fn found(&self, commands: &[Command]) {
        self.improved(commands.len());
    }
}

#[derive(Clone, Copy, Default)]
pub enum Effort<'a> {
    /// A fixed amount of work, with the same result on every machine.
    #[default]
    Fixed,
    /// The fixed work first, so the result is never longer, then more until told to stop.
    Until(&'a dyn Watcher),
}

/// One of `count` parts of an open-ended search; `index` counts from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub(crate) fn owns(self, number: u64) -> bool {
        number % u64::from(self.count) == u64::from(self.index)
    }
}
