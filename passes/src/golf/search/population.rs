//! Shares the work among searches from several starts, by asynchronous successive halving (Li and
//! others, ASHA).
//!
//! A *lineage* is searched until it stalls, and is then put on a rung. One that is among the
//! shortest on its rung is taken up again, with more patience. Otherwise a new one starts.

use super::execute::Work;
use super::program::Program;

/// One in this many lineages climbs to the next rung, where it has this many times the patience.
const REDUCTION: usize = 3;
/// On the first rung, the work without a gain after which a lineage has stalled, for each command.
const PATIENCE_PER_COMMAND: Work = 1_500_000;

pub struct Population {
    starts: Vec<Program>,
    /// How many lineages have started.
    started: usize,
    /// The lineages that have stalled on each rung, from the shortest.
    rungs: Vec<Vec<Stalled>>,
    /// That of the lineage which is being searched.
    rung: usize,
}

struct Stalled {
    program: Program,
    has_climbed: bool,
}

impl Population {
    /// The first lineage is under way.
    pub fn new(first: Program) -> Self {
        Self { starts: vec![first], started: 1, rungs: Vec::new(), rung: 0 }
    }

    pub fn add_start(&mut self, start: Program) {
        if !self.starts.contains(&start) {
            self.starts.push(start);
        }
    }

    /// The work without a gain after which the current lineage has stalled.
    pub fn patience(&self, current: &Program) -> Work {
        PATIENCE_PER_COMMAND * current.length as Work * REDUCTION.pow(self.rung as u32) as Work
    }

    /// Puts the current lineage aside, and gives the program to go on from.
    pub fn take_turn(&mut self, program: Program) -> Program {
        self.rungs.resize_with(self.rungs.len().max(self.rung + 1), Vec::new);
        let peers = &mut self.rungs[self.rung];
        let place = peers.partition_point(|it| it.program.length <= program.length);
        peers.insert(place, Stalled { program, has_climbed: false });
        for (rung, peers) in self.rungs.iter_mut().enumerate().rev() {
            let best = peers.len() / REDUCTION;
            if let Some(climber) = peers[..best].iter_mut().find(|it| !it.has_climbed) {
                (climber.has_climbed, self.rung) = (true, rung + 1);
                return climber.program.clone();
            }
        }
        (self.started, self.rung) = (self.started + 1, 0);
        self.starts[(self.started - 1) % self.starts.len()].clone()
    }
}
