//! Finds the few values that each computed jump can see, such as the return addresses of a call.
//!
//! It runs the program on sets of values. The stack is the set of pushes that may be on top, and
//! each push knows its values and what may lie under it, so data on the stack does not hide the
//! addresses between. It does not learn from comparisons.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use fxhash::FxHashMap;

use crate::brainfuck::dialect::Width;
use crate::flow;
use crate::micro::{Address, JumpTable, MicroProgram, Op, Operand, Operator, Place, Position};

/// For each computed jump that can run, by the index of its instruction.
pub type JumpValues = FxHashMap<usize, BTreeSet<u32>>;

/// Gives nothing if some jump may see any value, or if finding out takes too long.
pub fn jump_values(program: &MicroProgram) -> Option<JumpValues> {
    program.ops().find(|op| matches!(op, Op::JumpVia(..)))?;
    let mut search = Search {
        program,
        has_pointers: program.has_pointers(),
        states: vec![None; program.instructions.len()],
        stale: BTreeSet::new(),
        heap: Values::one(0),
        pushes: FxHashMap::default(),
        shared_readers: BTreeSet::new(),
        jumps: JumpValues::default(),
    };
    let start = State { accumulator: Values::one(0), memory: BTreeMap::new(), top: Rc::default() };
    search.reach(0, &start);
    let mut budget = 1_000_000 + 100 * program.instructions.len();
    while let Some(index) = search.stale.pop_first() {
        budget = budget.checked_sub(search.visit(index)?)?;
    }
    Some(search.jumps)
}

pub fn entry(table: &JumpTable, value: u32) -> Option<Position> {
    table.targets.get(value.checked_sub(table.first)? as usize).copied()
}

/// The values that have an entry.
pub fn keys(table: &JumpTable, word: Width) -> impl Iterator<Item = u32> {
    (table.first..=word.mask()).take(table.targets.len())
}

#[derive(Clone, PartialEq)]
enum Values {
    /// `derivations` counts the arithmetic done on several values; it gives a loop counter away.
    Few {
        members: Rc<BTreeSet<u32>>,
        derivations: u8,
    },
    Any,
}

impl Values {
    const MOST_MEMBERS: usize = 256;
    const MOST_DERIVATIONS: u8 = 6;

    fn one(value: u32) -> Self {
        Self::new([value].into(), 0)
    }

    fn new(members: BTreeSet<u32>, derivations: u8) -> Self {
        match members.len() <= Self::MOST_MEMBERS && derivations <= Self::MOST_DERIVATIONS {
            true => Self::Few { members: members.into(), derivations },
            false => Self::Any,
        }
    }

    fn weight(&self) -> usize {
        match self {
            Self::Few { members, .. } => 1 + members.len(),
            Self::Any => 1,
        }
    }

    /// Returns whether it grew.
    fn include(&mut self, other: &Self) -> bool {
        *self = match (&*self, other) {
            (Self::Any, _) => return false,
            (_, Self::Any) => Self::Any,
            (
                Self::Few { members, derivations },
                Self::Few { members: more, derivations: count },
            ) => {
                if Rc::ptr_eq(members, more) || more.is_subset(members) {
                    return false;
                }
                Self::new(&**members | &**more, *derivations.max(count))
            }
        };
        true
    }

    fn apply(&self, operator: Operator, right: &Self, program: &MicroProgram) -> Self {
        let op = match operator {
            Operator::Add => flow::Op::Add,
            Operator::Subtract => flow::Op::Subtract,
            Operator::Multiply => flow::Op::Multiply,
            Operator::And => flow::Op::And,
            Operator::ShiftLeft => flow::Op::ShiftLeft,
            _ => return Self::Any,
        };
        match (self, right) {
            (
                Self::Few { members, derivations },
                Self::Few { members: others, derivations: count },
            ) if members.len() * others.len() <= Self::MOST_MEMBERS => {
                let pairs = members.iter().flat_map(|&a| others.iter().map(move |&b| (a, b)));
                if program.natural && pairs.clone().any(|(a, b)| wraps(operator, a, b)) {
                    return Self::Any;
                }
                let results = pairs.filter_map(|(a, b)| Some(op.calculate(a, b, program.word)?[0]));
                let several = members.len() * others.len() > 1;
                Self::new(results.collect(), derivations.max(count) + u8::from(several))
            }
            _ => Self::Any,
        }
    }
}

/// Whether the result on naturals is not the one on 32-bit words.
fn wraps(operator: Operator, left: u32, right: u32) -> bool {
    let exact = match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        _ => None,
    };
    exact.is_none()
}

/// The pushes that may have made some entry of the stack, by the index of their instruction.
type Pushes = Rc<BTreeSet<usize>>;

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
        grew | include_pushes(&mut self.top, &other.top)
    }
}

struct Search<'a> {
    program: &'a MicroProgram,
    has_pointers: bool,
    states: Vec<Option<State>>,
    stale: BTreeSet<usize>,
    /// All that the addresses within reach of a pointer hold.
    heap: Values,
    /// What each push may have pushed, and onto what.
    pushes: FxHashMap<usize, (Values, Pushes)>,
    /// The instructions to visit again when the heap or a push changes.
    shared_readers: BTreeSet<usize>,
    jumps: JumpValues,
}

impl Search<'_> {
    /// Programs with more variables than this are given up on, to keep the states small.
    const MOST_ADDRESSES: usize = 64;

    /// Returns about how much work it was.
    fn visit(&mut self, index: usize) -> Option<usize> {
        let mut state = self.states[index].clone()?;
        let work =
            state.memory.values().chain([&state.accumulator]).map(Values::weight).sum::<usize>()
                + state.top.len();
        let mut shared_grew = false;
        match self.program.instructions[index].op {
            Op::Nop | Op::Write | Op::WriteDecimal | Op::WriteText(_) | Op::PushReturn => {}
            Op::Read | Op::PopReturn => state.accumulator = Values::Any,
            Op::ReadOr(at_end) => {
                state.accumulator = Values::Any;
                self.reach(at_end.index(), &state);
            }
            Op::ReadDecimal(_) | Op::Call(_) | Op::Return => unreachable!("it was expanded"),
            Op::Load(operand) => state.accumulator = self.read(index, &state, operand),
            Op::Apply(operator, operand) => {
                let right = self.read(index, &state, operand);
                state.accumulator = state.accumulator.apply(operator, &right, self.program);
            }
            Op::Dump(place) => match self.tracked(place) {
                Some(address) => _ = state.memory.insert(address, state.accumulator.clone()),
                None => shared_grew = self.heap.include(&state.accumulator),
            },
            Op::Push => {
                let below = std::mem::replace(&mut state.top, Rc::new([index].into()));
                let first = || (state.accumulator.clone(), below.clone());
                let push = self.pushes.entry(index).or_insert_with(first);
                shared_grew =
                    push.0.include(&state.accumulator) | include_pushes(&mut push.1, &below);
            }
            Op::Pop => {
                self.shared_readers.insert(index);
                state.accumulator = Values::new(BTreeSet::new(), 0);
                for push in std::mem::take(&mut state.top).iter() {
                    state.accumulator.include(&self.pushes[push].0);
                    include_pushes(&mut state.top, &self.pushes[push].1);
                }
            }
            Op::SkipIf(..) => self.reach(index + 2, &state),
            Op::Jump(target) => {
                self.reach(target.index(), &state);
                return Some(work);
            }
            Op::JumpVia(table, operand) => {
                let table = &self.program.tables[table.0 as usize];
                let keys = keys(table, self.program.word);
                let members: BTreeSet<_> =
                    match (self.read(index, &state, operand), table.exhaustive) {
                        (Values::Few { members, .. }, true) => {
                            keys.filter(|key| members.contains(key)).collect()
                        }
                        (Values::Few { members, .. }, false) => Rc::unwrap_or_clone(members),
                        (Values::Any, true) => keys.collect(),
                        (Values::Any, false) => return None,
                    };
                for target in members.iter().filter_map(|&value| entry(table, value)) {
                    self.reach(target.index(), &state);
                }
                self.jumps.entry(index).or_default().extend(members.iter());
                return Some(work * members.len().max(1));
            }
        }
        if shared_grew {
            self.stale.extend(&self.shared_readers);
        }
        self.reach(index + 1, &state);
        (state.memory.len() <= Self::MOST_ADDRESSES)
            .then_some(work + if shared_grew { self.shared_readers.len() } else { 0 })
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

    fn read(&mut self, index: usize, state: &State, operand: Operand) -> Values {
        match operand {
            Operand::Immediate(constant) => Values::one(constant),
            Operand::Memory(place) => match self.tracked(place) {
                Some(address) => {
                    state.memory.get(&address).cloned().unwrap_or_else(|| Values::one(0))
                }
                None => {
                    self.shared_readers.insert(index);
                    self.heap.clone()
                }
            },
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
