//! `--time`: the clock, the progress line and Ctrl-C for a search for shorter code.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use tapesmith_passes::effort::{Effort, Watcher};

use super::{interrupt, progress, values};

#[derive(clap::Args, Clone, Copy, Debug)]
pub struct SearchFlags {
    /// Search for S seconds for shorter code; Ctrl-C takes the best so far
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    pub time: Option<Duration>,
}

impl SearchFlags {
    /// Calls `search` with the effort that was asked for.
    pub fn search<T>(self, search: impl FnOnce(Effort) -> T) -> T {
        let Some(time) = self.time else { return search(Effort::Fixed) };
        interrupt::catch();
        let clock = Clock {
            start: Instant::now(),
            time,
            best: AtomicUsize::new(usize::MAX),
            progress: progress::spinner(),
        };
        clock.progress.set_message("searching");
        let result = search(Effort::Until(&clock));
        clock.progress.finish_and_clear();
        result
    }
}

struct Clock {
    start: Instant,
    time: Duration,
    best: AtomicUsize,
    progress: ProgressBar,
}

impl Watcher for Clock {
    fn should_stop(&self) -> bool {
        interrupt::requested() || self.start.elapsed() >= self.time
    }

    fn improved(&self, length: usize) {
        if length < self.best.fetch_min(length, Ordering::Relaxed) {
            self.progress.set_message(format!("best so far: {length} commands (Ctrl-C takes it)"));
        }
    }
}
