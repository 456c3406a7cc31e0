//! Finds the few values that each computed jump can see, such as the return addresses of a call,
//! and the pushes that each pop can undo.
//!
//! It runs the program on sets of values. The stack is the set of pushes that may be on top, and
//! each push knows its values and what may lie under it, so data on the stack does not hide the
//! addresses between. A test of a popped value, or a jump through it, tells which push it came
//! from, and so what is on top now. Other comparisons teach it nothing, and all memory that a
//! pointer can reach is one set.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::values::Values;
use crate::micro::{Address, MicroProgram, Op, Operand, Place};

/// The work that the search may take: some milliseconds, and more for a long program.
const BASE_WORK: usize = 1_000_000;
const WORK_PER_INSTRUCTION: usize = 100;
/// A program with more variables than this is given up on, to keep the states small.
const MOST_ADDRESSES: usize = 64;

/// For each computed jump that can run, by the index of its instruction.
pub type JumpValues = BTreeMap<usize, BTreeSet<u32>>;

/// Some pushes, by the indices of their instructions.
pub type Pushes = Rc<BTreeSet<usize>>;

pub struct Targets {
    pub jumps: JumpValues,
    /// For each push that can run, those whose entries may lie just under its own.
    pub below: BTreeMap<usize, Pushes>,
    /// For each pop that can run, those whose entries it may take.
    pub popped: BTreeMap<usize, Pushes>,
}

/// Gives nothing if some jump may see any value, or if finding out takes too long.
pub fn find_targets(program: &MicroProgram) -> Option<Targets> {
    let mut search = Search {
        program,
        has_pointers: program.has_pointers(),
        states: vec![None; program.instructions.len()],
        stale: BTreeSet::new(),
        heap: Values::one(0),
        pushed: BTreeMap::new(),
        shared_readers: BTreeSet::new(),
        found: Targets { jumps: BTreeMap::new(), below: BTreeMap::new(), popped: BTreeMap::new() },
    };
    let (accumulator, memory) = (Values::one(0), BTreeMap::new());
    search.reach(0, &State { accumulator, memory, top: Rc::default(), last_pop: None });
    let mut budget = BASE_WORK + WORK_PER_INSTRUCTION * program.instructions.len();
    while let Some(index) = search.stale.pop_first() {
        budget = budget.checked_sub(search.visit(index)?)?;
    }
    Some(search.found)
}

fn include_pushes(pushes: &mut Pushes, more: &Pushes) -> bool {
    let grows = !Rc::ptr_eq(pushes, more) && !more.is_subset(pushes);
    if grows {
        Rc::make_mut(pushes).extend(more.iter());
    }
    grows
}

#[derive(Clone)]
struct State {
    accumulator: Values,
    /// An address that is missing holds 0.
    memory: BTreeMap<Address, Values>,
    top: Pushes,
    /// The latest use of the stack, if that is a pop on every path.
    last_pop: Option<LastPop>,
}

#[derive(Clone)]
struct LastPop {
    from: Pushes,
    /// Where the value that it gave still is.
    holders: BTreeSet<Holder>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holder {
    Accumulator,
    Memory(Address),
}

impl State {
    fn include(&mut self, other: &Self) -> bool {
        let zero = Values::one(0);
        let mut grew = self.accumulator.include(&other.accumulator);
        for &address in other.memory.keys() {
            self.memory.entry(address).or_insert_with(|| zero.clone());
        }
        for (address, values) in &mut self.memory {
            grew |= values.include(other.memory.get(address).unwrap_or(&zero));
        }
        grew |= match (&mut self.last_pop, &other.last_pop) {
            (Some(pop), Some(other)) => {
                let holders = pop.holders.len();
                pop.holders.retain(|holder| other.holders.contains(holder));
                include_pushes(&mut pop.from, &other.from) | (pop.holders.len() < holders)
            }
            (pop, _) => pop.take().is_some(),
        };
        grew | include_pushes(&mut self.top, &other.top)
    }

    /// Notes that `to` gets the value of `from`, or some other value.
    fn assign(&mut self, to: Holder, from: Option<Holder>) {
        if let Some(LastPop { holders, .. }) = &mut self.last_pop {
            match from.is_some_and(|from| holders.contains(&from)) {
                true => holders.insert(to),
                false => holders.remove(&to),
            };
        }
    }
}

struct Search<'a> {
    program: &'a MicroProgram,
    has_pointers: bool,
    states: Vec<Option<State>>,
    stale: BTreeSet<usize>,
    /// All that the addresses within reach of a pointer hold.
    heap: Values,
    /// What each push may have pushed.
    pushed: BTreeMap<usize, Values>,
    /// The instructions to visit again when the heap or a push changes.
    shared_readers: BTreeSet<usize>,
    found: Targets,
}

impl Search<'_> {
    /// Returns about how much work it was.
    fn visit(&mut self, index: usize) -> Option<usize> {
        let mut state = self.states[index].clone()?;
        let values = state.memory.values().chain([&state.accumulator]);
        let work = values.map(Values::weight).sum::<usize>() + state.top.len();
        let mut shared_grew = false;
        match self.program.instructions[index].op {
            Op::Nop | Op::Write | Op::WriteDecimal | Op::WriteText(_) | Op::PushReturn => {}
            op @ (Op::Read | Op::ReadOr(_) | Op::PopReturn) => {
                state.accumulator = Values::Any;
                state.assign(Holder::Accumulator, None);
                if let Op::ReadOr(at_end) = op {
                    self.reach(at_end.index(), &state);
                }
            }
            Op::Load(operand) => {
                state.accumulator = self.read(index, &state, operand);
                state.assign(Holder::Accumulator, self.holder(operand));
            }
            Op::Apply(operator, operand) => {
                let right = self.read(index, &state, operand);
                state.accumulator = state.accumulator.apply(operator, &right, self.program);
                state.assign(Holder::Accumulator, None);
            }
            Op::Dump(place) => match self.tracked(place) {
                Some(address) => {
                    state.memory.insert(address, state.accumulator.clone());
                    state.assign(Holder::Memory(address), Some(Holder::Accumulator));
                }
                None => shared_grew = self.heap.include(&state.accumulator),
            },
            Op::Push => shared_grew = self.push(index, &mut state),
            Op::Pop => self.pop(index, &mut state),
            Op::SkipIf(test, Operand::Immediate(constant)) => {
                let word = self.program.word;
                for (holds, next) in [(false, index + 1), (true, index + 2)] {
                    let fits = |value| test.holds(value, constant, word) == holds;
                    self.reach_if(index, next, &state, Some(Holder::Accumulator), fits);
                }
                return Some(work);
            }
            Op::SkipIf(..) => self.reach(index + 2, &state),
            Op::Jump(target) => {
                self.reach(target.index(), &state);
                return Some(work);
            }
            Op::JumpVia(table, operand) => {
                let table = self.program.table(table);
                let members: BTreeSet<_> = match self.read(index, &state, operand) {
                    values if table.exhaustive => {
                        let keys = table.keys(self.program.word);
                        keys.filter(|&key| values.may_satisfy(|it| it == key)).collect()
                    }
                    Values::Few { members, .. } => Rc::unwrap_or_clone(members),
                    Values::Any => return None,
                };
                for (value, target) in members.iter().filter_map(|&it| Some((it, table.entry(it)?)))
                {
                    self.reach_if(index, target.index(), &state, self.holder(operand), |it| {
                        it == value
                    });
                }
                self.found.jumps.entry(index).or_default().extend(&members);
                return Some(work * members.len().max(1));
            }
            Op::ReadDecimal(_) | Op::Call(_) | Op::Return => unreachable!("it was expanded"),
        }
        if shared_grew {
            self.stale.extend(&self.shared_readers);
        }
        self.reach(index + 1, &state);
        (state.memory.len() <= MOST_ADDRESSES)
            .then_some(work + if shared_grew { self.shared_readers.len() } else { 0 })
    }

    /// Returns whether what is known of the push grew.
    fn push(&mut self, index: usize, state: &mut State) -> bool {
        let below = std::mem::replace(&mut state.top, Rc::new([index].into()));
        state.last_pop = None;
        let is_first = !self.pushed.contains_key(&index);
        let grew =
            self.pushed.entry(index).or_insert_with(Values::none).include(&state.accumulator)
                | include_pushes(self.found.below.entry(index).or_default(), &below);
        grew && !is_first
    }

    fn pop(&mut self, index: usize, state: &mut State) {
        let from = std::mem::take(&mut state.top);
        include_pushes(self.found.popped.entry(index).or_default(), &from);
        state.accumulator = Values::none();
        from.iter().for_each(|push| _ = state.accumulator.include(&self.pushed[push]));
        state.top = self.below(index, &from);
        state.last_pop = Some(LastPop { from, holders: [Holder::Accumulator].into() });
    }

    fn below(&mut self, reader: usize, pushes: &Pushes) -> Pushes {
        self.shared_readers.insert(reader);
        let mut below = Pushes::default();
        pushes.iter().for_each(|push| _ = include_pushes(&mut below, &self.found.below[push]));
        below
    }

    /// Follows an edge that is taken only if the value in `holder` fits.
    fn reach_if(
        &mut self,
        index: usize,
        next: usize,
        state: &State,
        holder: Option<Holder>,
        fits: impl Fn(u32) -> bool,
    ) {
        let tested = |pop: &&LastPop| holder.is_some_and(|it| pop.holders.contains(&it));
        let Some(pop) = state.last_pop.as_ref().filter(tested) else {
            return self.reach(next, state);
        };
        let from = pop.from.iter().copied().filter(|push| self.pushed[push].may_satisfy(&fits));
        let from = Rc::new(from.collect());
        let top = self.below(index, &from);
        if !from.is_empty() {
            let last_pop = Some(LastPop { from, holders: pop.holders.clone() });
            self.reach(next, &State { top, last_pop, ..state.clone() });
        }
    }

    /// The address of a place, if no pointer can reach it.
    fn tracked(&self, place: Place) -> Option<Address> {
        match place {
            Place::Direct(at) if !self.has_pointers || at.0 >= self.program.word.modulus() => {
                Some(at)
            }
            _ => None,
        }
    }

    fn holder(&self, operand: Operand) -> Option<Holder> {
        let Operand::Memory(place) = operand else { return None };
        self.tracked(place).map(Holder::Memory)
    }

    fn read(&mut self, index: usize, state: &State, operand: Operand) -> Values {
        match (operand, self.holder(operand)) {
            (Operand::Immediate(constant), _) => Values::one(constant),
            (_, Some(Holder::Memory(address))) => {
                state.memory.get(&address).cloned().unwrap_or_else(|| Values::one(0))
            }
            _ => {
                self.shared_readers.insert(index);
                self.heap.clone()
            }
        }
    }

    fn reach(&mut self, index: usize, state: &State) {
        let grew = match self.states.get_mut(index) {
            None => false,
            Some(Some(known)) => known.include(state),
            Some(unreached) => unreached.replace(state.clone()).is_none(),
        };
        if grew {
            self.stale.insert(index);
        }
    }
}
