//! The baseline interpreter, in which both optimising engines start.
//!
//! It checks every cell that it touches and can count every step, so all that must be exact happens
//! here: faults, limits, and the seam of a circular tape. It calls optimised code for hot loops,
//! and takes over again wherever that code finds an end of the tape within its reach.

use std::io;

use tapesmith_passes::brainfuck::dialect::Eof;
use tapesmith_passes::brainfuck::{Brackets, Code, Run};
use tapesmith_passes::fold::Folder;

use crate::cell::Cell;
use crate::context::{Context, Exit, read_cell};
use crate::io::{Buffered, Port};
use crate::tape::Tape;
use crate::tiers::{Tier, Tiers, Unit};
use crate::{Config, Ending, Snapshot};

/// The work of a call to a shortcut or to optimised code, in runs interpreted.
const CALL_WORK: u64 = 8;

pub(crate) struct Baseline<C> {
    config: Config,
    folder: Folder,
    /// Made at the first run, which can report that native code is refused.
    tiers: Option<Tiers>,
    tape: Tape<C>,
    pointer: i64,
}

/// What changes at every run. It goes by value to whatever is not inlined, to stay in registers.
#[derive(Clone, Copy)]
struct Cursor {
    /// The index of the next run.
    next: usize,
    pointer: i64,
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
    pub fn new(program: &Code, config: &Config) -> Self {
        let folder = Folder::new(program, config.dialect, config.passes);
        Self { config: *config, folder, tiers: None, tape: Tape::new(config), pointer: 0 }
    }

    pub fn run(&mut self, port: &mut Buffered) -> io::Result<Ending> {
        let Self { config, folder, tiers, tape, pointer } = self;
        let tiers = match tiers {
            Some(tiers) => {
                tape.clear();
                tiers
            }
            None => tiers.insert(Tiers::new::<C>(folder, config)?),
        };
        let allowance = config.max_steps.or(config.max_rounds).unwrap_or(u64::MAX);
        let mut cursor = Cursor { next: 0, pointer: 0, allowance, gave_up: false };
        let eof = config.dialect.eof;
        let result = match config.max_steps {
            Some(_) => interpret::<C, true>(&mut cursor, folder, tiers, tape, port, eof),
            None => interpret::<C, false>(&mut cursor, folder, tiers, tape, port, eof),
        };
        *pointer = cursor.pointer;
        match result {
            Ok(()) => Ok(Ending::Finished),
            Err(Stop::Ended(ending)) => Ok(ending),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        self.tape.snapshot(self.pointer)
    }
}

#[inline(always)]
fn interpret<C: Cell, const COUNTS_STEPS: bool>(
    at: &mut Cursor,
    folder: &Folder,
    tiers: &mut Tiers,
    tape: &mut Tape<C>,
    port: &mut Buffered,
    eof: Eof,
) -> Result<(), Stop> {
    if let Some(unit) = &tiers.whole {
        *at = call(unit, *at, tape, port, eof)?;
    }
    let (runs, loops) = (&folder.runs().runs[..], &folder.runs().loops[..]);
    while let Some(&run) = runs.get(at.next) {
        if COUNTS_STEPS {
            let Some(left) = at.allowance.checked_sub(run.steps().into()) else {
                at.run_part(run, tape)?;
                return Err(Ending::StepLimit.into());
            };
            at.allowance = left;
        } else {
            tiers.credit += 1;
        }
        at.next += 1;
        match run {
            Run::Move(distance) => at.pointer += i64::from(distance),
            Run::Add(amount) => at.add(amount, tape)?,
            Run::Read => read_cell(port, eof, tape.touch(&mut at.pointer)?)?,
            Run::Write => port.write((*tape.touch(&mut at.pointer)?).into() as u8)?,
            Run::Open(id) | Run::Close(id) => {
                let gave_up = !COUNTS_STEPS && std::mem::take(&mut at.gave_up);
                if !at.branch(&loops[id.index()], tape)? || gave_up {
                    continue;
                }
                if !COUNTS_STEPS {
                    at.allowance = at.allowance.checked_sub(1).ok_or(Ending::StepLimit)?;
                }
                match tiers.for_round::<C>(folder, id, run == Run::Close(id))? {
                    Tier::Shortcut(shortcut) => {
                        let (pointer, steps) =
                            shortcut.run(tape, at.pointer, COUNTS_STEPS.then_some(at.allowance));
                        at.pointer = pointer;
                        at.allowance -= if COUNTS_STEPS { steps } else { 0 };
                        at.branch(&loops[id.index()], tape)?;
                    }
                    Tier::Optimised(unit) => *at = call(unit, *at, tape, port, eof)?,
                    _ => continue,
                }
                tiers.credit += CALL_WORK;
            }
        }
    }
    Ok(())
}

impl Cursor {
    /// Goes to the start of the loop's body or past its end. Returns whether to the start.
    #[inline(always)]
    fn branch<C: Cell>(&mut self, brackets: &Brackets, tape: &mut Tape<C>) -> Result<bool, Ending> {
        let enters = *tape.touch(&mut self.pointer)? != C::ZERO;
        self.next = if enters { brackets.open } else { brackets.close }.next().index();
        Ok(enters)
    }

    #[inline(always)]
    fn add<C: Cell>(&mut self, amount: i32, tape: &mut Tape<C>) -> Result<(), Ending> {
        let cell = tape.touch(&mut self.pointer)?;
        *cell = cell.plus(amount as u32);
        Ok(())
    }

    /// Spends the last steps, which are too few for all of `run`.
    #[inline(always)]
    fn run_part<C: Cell>(&mut self, run: Run, tape: &mut Tape<C>) -> Result<(), Ending> {
        let steps = self.allowance as i32;
        match run {
            Run::Move(distance) => self.pointer += i64::from(steps * distance.signum()),
            Run::Add(amount) if steps > 0 => self.add(steps * amount.signum(), tape)?,
            _ => {}
        }
        Ok(())
    }
}

/// Runs `unit` from its start, unless the tape has no room for it here.
#[inline(never)]
fn call<C: Cell>(
    unit: &Unit,
    at: Cursor,
    tape: &mut Tape<C>,
    port: &mut Buffered,
    eof: Eof,
) -> Result<Cursor, Stop> {
    let Some(window) = tape.window(at.pointer, unit.reach) else { return Ok(at) };
    let mut context = Context::new(window, at.pointer, unit.reach, port, eof);
    context.rounds_left = at.allowance;
    // SAFETY: the unit was translated for `C`, and its reach is that of its flat code.
    let exit = unsafe { unit.code.run(&mut context) };
    if let Some(error) = context.error {
        return Err(error.into());
    }
    if exit == Exit::OUT_OF_ROUNDS {
        return Err(Ending::StepLimit.into());
    }
    let resume = unit.exits.resume(exit);
    let pointer = context.position::<C>() + i64::from(resume.cell.0);
    Ok(Cursor {
        next: resume.run.index(),
        pointer,
        allowance: context.rounds_left,
        gave_up: exit != Exit::END,
    })
}
