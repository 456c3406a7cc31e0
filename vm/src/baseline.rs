//! The baseline interpreter, in which both optimising engines start.
//!
//! It checks every cell that it touches and can count every step, so all that must be exact happens
//! here: faults, limits, and the seam of a circular tape. It calls optimised code for hot loops,
//! and takes over again wherever that code finds an end of the tape within its reach.

use std::io;

use tapesmith_passes::fold::{Folder, LoopId, Program, Run};

use crate::cell::Cell;
use crate::context::{Context, Exit, read_cell};
use crate::io::{Buffered, Port};
use crate::scan::Plans;
use crate::tape::Tape;
use crate::tiers::{Tier, Tiers, Unit};
use crate::{Config, Ending, Snapshot};

/// The work of a call to a shortcut or to optimised code, in runs interpreted.
const CALL_WORK: u64 = 8;

pub(crate) struct Baseline<C> {
    folder: Folder,
    /// Made at the first run, which can report that native code is refused.
    tiers: Option<Tiers>,
    plans: Plans,
    state: State<C>,
}

struct State<C> {
    config: Config,
    tape: Tape<C>,
    pointer: i64,
    /// The index of the next run.
    next: usize,
    /// Steps left if there is a limit on them, else rounds left.
    allowance: u64,
    /// The next run is where optimised code gave up, so it must not lead straight back there.
    gave_up: bool,
}

enum Stop {
    Ended(Ending),
    Failed(io::Error),
}

impl From<Ending> for Stop {
    fn from(ending: Ending) -> Self {
        Self::Ended(ending)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Failed(error)
    }
}

impl<C: Cell> Baseline<C> {
    pub fn new(program: &Program, config: &Config) -> Self {
        let folder = Folder::new(program, config.dialect, config.passes);
        let state = State {
            config: *config,
            tape: Tape::new(config),
            pointer: 0,
            next: 0,
            allowance: 0,
            gave_up: false,
        };
        Self { folder, tiers: None, plans: Plans::default(), state }
    }

    pub fn run(&mut self, port: &mut Buffered) -> io::Result<Ending> {
        let Self { folder, tiers, plans, state } = self;
        let tiers = match tiers {
            Some(tiers) => {
                state.tape.clear();
                tiers
            }
            None => tiers.insert(Tiers::new::<C>(folder, &state.config)?),
        };
        (state.pointer, state.next, state.gave_up) = (0, 0, false);
        state.allowance = state.config.max_steps.or(state.config.max_rounds).unwrap_or(u64::MAX);
        let result = match state.config.max_steps {
            Some(_) => state.interpret::<true>(folder, tiers, plans, port),
            None => state.interpret::<false>(folder, tiers, plans, port),
        };
        match result {
            Ok(()) => Ok(Ending::Finished),
            Err(Stop::Ended(ending)) => Ok(ending),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        self.state.tape.snapshot(self.state.pointer)
    }
}

impl<C: Cell> State<C> {
    fn interpret<const COUNTS_STEPS: bool>(
        &mut self,
        folder: &Folder,
        tiers: &mut Tiers,
        plans: &mut Plans,
        port: &mut Buffered,
    ) -> Result<(), Stop> {
        if let Some(unit) = &tiers.whole {
            self.call(unit, port)?;
        }
        let runs = folder.runs();
        while let Some(&run) = runs.runs.get(self.next) {
            if COUNTS_STEPS {
                let Some(left) = self.allowance.checked_sub(run.steps().into()) else {
                    return Err(self.run_part(run).into());
                };
                self.allowance = left;
            } else {
                tiers.credit += 1;
            }
            self.next += 1;
            let (id, repeated) = match run {
                Run::Move(distance) => {
                    self.pointer += i64::from(distance);
                    continue;
                }
                Run::Add(amount) => {
                    self.add(amount)?;
                    continue;
                }
                Run::Read => {
                    read_cell(port, self.config.dialect.eof, self.tape.touch(&mut self.pointer)?)?;
                    continue;
                }
                Run::Write => {
                    port.write((*self.tape.touch(&mut self.pointer)?).into() as u8)?;
                    continue;
                }
                Run::Open(id) => (id, false),
                Run::Close(id) => (id, true),
            };
            let gave_up = !COUNTS_STEPS && std::mem::take(&mut self.gave_up);
            if self.branch(folder, id)? && !gave_up {
                if !COUNTS_STEPS {
                    self.allowance = self.allowance.checked_sub(1).ok_or(Ending::StepLimit)?;
                }
                match tiers.for_round::<C>(folder, id, repeated)? {
                    Tier::Shortcut(shortcut) => {
                        let most = if COUNTS_STEPS {
                            self.allowance / shortcut.steps
                        } else {
                            self.allowance
                        };
                        let rounds = shortcut.run(&mut self.tape, &mut self.pointer, most, plans);
                        self.allowance -= if COUNTS_STEPS { rounds * shortcut.steps } else { 0 };
                        self.branch(folder, id)?;
                    }
                    Tier::Optimised(unit) => self.call(unit, port)?,
                    _ => continue,
                }
                tiers.credit += CALL_WORK;
            }
        }
        Ok(())
    }

    /// Goes to the start of the loop's body or past its end. Returns whether to the start.
    #[inline(always)]
    fn branch(&mut self, folder: &Folder, id: LoopId) -> Result<bool, Ending> {
        let brackets = &folder.runs().loops[id.index()];
        let enters = *self.tape.touch(&mut self.pointer)? != C::ZERO;
        self.next = if enters { brackets.open } else { brackets.close }.next().index();
        Ok(enters)
    }

    #[inline(always)]
    fn add(&mut self, amount: i32) -> Result<(), Ending> {
        let cell = self.tape.touch(&mut self.pointer)?;
        *cell = cell.plus(amount as u32);
        Ok(())
    }

    /// Spends the last steps, which are too few for all of `run`.
    #[cold]
    fn run_part(&mut self, run: Run) -> Ending {
        let steps = self.allowance as i32;
        match run {
            Run::Move(distance) => self.pointer += i64::from(steps * distance.signum()),
            Run::Add(amount) if steps > 0 => {
                return self.add(steps * amount.signum()).err().unwrap_or(Ending::StepLimit);
            }
            _ => {}
        }
        Ending::StepLimit
    }

    /// Runs `unit` from its start, unless the tape has no room for it here.
    fn call(&mut self, unit: &Unit, port: &mut Buffered) -> Result<(), Stop> {
        let Some(window) = self.tape.window(self.pointer, unit.reach) else { return Ok(()) };
        let mut context =
            Context::new(window, self.pointer, unit.reach, port, self.config.dialect.eof);
        context.rounds_left = self.allowance;
        // SAFETY: the unit was translated for `C`, and its reach is that of its flat code.
        let exit = unsafe { unit.code.run(&mut context) };
        (self.pointer, self.allowance) = (context.position::<C>(), context.rounds_left);
        if let Some(error) = context.error {
            return Err(error.into());
        }
        if exit == Exit::OUT_OF_ROUNDS {
            return Err(Ending::StepLimit.into());
        }
        let resume = unit.exits.resume(exit);
        self.pointer += i64::from(resume.cell.0);
        (self.next, self.gave_up) = (resume.run.index(), exit != Exit::END);
        Ok(())
    }
}
