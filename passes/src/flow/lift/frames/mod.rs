//! Follows calls whose return addresses pass through memory, as those of Masfix's library do.
//!
//! It is constant propagation, through memory too, done afresh for each chain of calls. A call is a
//! jump just after its own return address was stored. That is only a guess at where a chain should
//! start, and no result depends on its being right.
//!
//! It gives up at a store or a jump through a value that it does not know, and at recursion: frames
//! of unbounded depth may wrap round memory onto the stack pointer, and then a return may go anywhere.

mod inline;
mod state;

use std::collections::{BTreeMap, BTreeSet};

use self::state::State;
use super::targets::JumpValues;
use super::values::fold;
use crate::micro::{Address, MicroProgram, Op, Operand, Place};

/// The work that the analysis may take, in words copied: under a tenth of a second.
const MOST_WORK: usize = 3_000_000;
/// The analysis itself recurses once for each call in a chain.
const MOST_DEPTH: usize = 32;

pub enum Calls {
    /// The program with each call replaced by the routine, and each pointer by its address.
    Inlined(MicroProgram),
    Shared(JumpValues),
}

pub fn follow_calls(program: &MicroProgram) -> Option<Calls> {
    let entries = program.tables.iter().flat_map(|it| it.keys(program.word).zip(&it.targets));
    let mut analysis = Analysis {
        program,
        entries: entries.map(|(key, target)| (key, target.index())).collect(),
        depth: 0,
        jumps: JumpValues::new(),
        work_left: MOST_WORK,
    };
    let (main, _) = analysis.run(0, &State::START, None)?;
    Some(inline::inline(program, &main).map_or(Calls::Shared(analysis.jumps), Calls::Inlined))
}

/// One routine in one chain of calls: what each instruction that it reaches does there.
struct Activation {
    entry: usize,
    steps: BTreeMap<usize, Step>,
}

struct Step {
    /// Where its operand is, if that is in memory and known.
    address: Option<Address>,
    control: Control,
}

enum Control {
    /// As the operation says.
    Plain,
    /// To this instruction only.
    Goto(usize),
    /// Through a routine, to the next instruction.
    Call(Activation),
    Return,
}

struct Analysis<'p> {
    program: &'p MicroProgram,
    /// Each value of each jump table, with the instruction that it leads to.
    entries: BTreeSet<(u32, usize)>,
    depth: usize,
    jumps: JumpValues,
    work_left: usize,
}

/// The states that an activation has reached, and those of them that are yet to be followed.
#[derive(Default)]
struct Worklist {
    /// The instruction after the call. A computed jump there ends the activation.
    return_site: Option<usize>,
    states: BTreeMap<usize, State>,
    stale: BTreeSet<usize>,
    exit: Option<State>,
}

impl Worklist {
    fn reach(&mut self, index: usize, state: &State) {
        let changed = match self.states.get_mut(&index) {
            Some(known) => known.meet(state),
            None => self.states.insert(index, state.clone()).is_none(),
        };
        if changed {
            self.stale.insert(index);
        }
    }
}

impl Analysis<'_> {
    /// Also gives the state in which the routine returns, if it does.
    fn run(
        &mut self,
        entry: usize,
        state: &State,
        return_site: Option<usize>,
    ) -> Option<(Activation, Option<State>)> {
        self.depth += 1;
        (self.depth <= MOST_DEPTH).then_some(())?;
        let (mut work, mut steps) =
            (Worklist { return_site, ..Worklist::default() }, BTreeMap::new());
        work.reach(entry, state);
        while let Some(index) = work.stale.pop_first() {
            if index < self.program.instructions.len() {
                let state = work.states[&index].clone();
                self.work_left = self.work_left.checked_sub(state.weight())?;
                steps.insert(index, self.step(index, state, &mut work)?);
            }
        }
        self.depth -= 1;
        Some((Activation { entry, steps }, work.exit))
    }

    fn step(&mut self, index: usize, mut state: State, work: &mut Worklist) -> Option<Step> {
        let op = self.program.instructions[index].op;
        let address = match op.operand() {
            Some(Operand::Memory(Place::Direct(at))) => Some(at),
            Some(Operand::Memory(Place::Indirect(at))) => {
                state.load(at).map(|it| Address(it.into()))
            }
            _ => None,
        };
        let operand = match op.operand() {
            Some(Operand::Immediate(value)) => Some(value),
            _ => address.and_then(|at| state.load(at)),
        };
        let step = |control| Some(Step { address, control });
        let both = state.accumulator.zip(operand);
        match op {
            Op::Load(_) => state.accumulator = operand,
            Op::Apply(operator, _) => {
                state.accumulator = both.and_then(|(a, b)| fold(operator, a, b, self.program));
            }
            Op::Dump(_) => state.store_accumulator(address?),
            Op::Read | Op::Pop | Op::PopReturn => state.accumulator = None,
            Op::ReadOr(at_end) => {
                state.accumulator = None;
                work.reach(at_end.index(), &state);
            }
            Op::SkipIf(test, _) => match both {
                Some((a, b)) => {
                    let next = index + 1 + usize::from(test.holds(a, b, self.program.word));
                    work.reach(next, &state);
                    return step(Control::Goto(next));
                }
                None => work.reach(index + 2, &state),
            },
            Op::Jump(target) => return step(self.jump(index, target.index(), &state, work)?),
            Op::JumpVia(table, _) => {
                self.jumps.entry(index).or_default().insert(operand?);
                let target = self.program.table(table).entry(operand?);
                let target = target.map_or(self.program.instructions.len(), |it| it.index());
                if work.return_site != Some(target) {
                    return step(self.jump(index, target, &state, work)?);
                }
                work.exit.get_or_insert_with(|| state.clone()).meet(&state);
                return step(Control::Return);
            }
            Op::Nop | Op::Write | Op::WriteDecimal | Op::WriteText(_) => {}
            Op::Push | Op::PushReturn => {}
            Op::ReadDecimal(_) | Op::Call(_) | Op::Return => unreachable!("it was expanded"),
        }
        work.reach(index + 1, &state);
        step(Control::Plain)
    }

    fn jump(
        &mut self,
        index: usize,
        target: usize,
        state: &State,
        work: &mut Worklist,
    ) -> Option<Control> {
        if !state.last_stored.is_some_and(|value| self.entries.contains(&(value, index + 1))) {
            work.reach(target, state);
            return Some(Control::Goto(target));
        }
        let (callee, exit) = self.run(target, state, Some(index + 1))?;
        exit.iter().for_each(|exit| work.reach(index + 1, exit));
        Some(Control::Call(callee))
    }
}
