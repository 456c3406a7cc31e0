//! How long a search for shorter code goes on.

/// The caller's side of an open-ended search. It owns the clock, so that the passes need none.
pub trait Watcher: Sync {
    /// Asked often; once true, the search returns its best result.
    fn should_stop(&self) -> bool;
    /// Told the length of each new best result.
    fn improved(&self, length: usize);
}

#[derive(Clone, Copy, Default)]
pub enum Effort<'a> {
    /// A fixed amount of work, with the same result on every machine.
    #[default]
    Fixed,
    /// The fixed work first, so the result is never longer, then more until told to stop.
    Until(&'a dyn Watcher),
}
