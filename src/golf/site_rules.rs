//! How each golf site judges a program: which output it takes, and how long it waits.

use tapesmith_passes::golf::search::Judge;

use crate::site::Site;

/// How many commands a site's interpreter is taken to run in a second. A plain one in C does a few
/// times more, which is the margin.
const STEPS_PER_SECOND: u64 = 100_000_000;

pub struct SiteRules {
    pub judge: Judge,
    /// For all the samples together.
    pub max_steps: u64,
}

impl SiteRules {
    pub fn of(site: Site) -> Self {
        let (judge, seconds) = match site {
            Site::CODE_GOLF => (Judge::TrimsLines, 5),
            Site::ANARCHY_GOLF => (Judge::TrimsEnd, 3),
            _ => (Judge::Exact, 60),
        };
        Self { judge, max_steps: seconds * STEPS_PER_SECOND }
    }
}
