//! Linear-scan register allocation (Poletto and Sarkar), with coalescing.
//!
//! A value's live interval runs from its definition to its last use in the order of the operations.
//! That is safe because only variables live across a backward branch, and `Keep` extends theirs.
//! Intervals are not split: a value has one location, so a side exit can be emitted anywhere.

use super::ir::{Compute, Function, Op, Value};
use super::isa::Register;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Register(Register),
    /// A word of the stack frame.
    Slot(usize),
}

pub struct Allocation {
    /// Indexed by value; anything for a dead one.
    locations: Vec<Location>,
    pub slots: usize,
}

impl Allocation {
    pub fn of(&self, value: Value) -> Location {
        self.locations[value.index()]
    }
}

/// In indices of operations.
#[derive(Clone, Copy)]
struct Interval {
    value: Value,
    start: usize,
    end: usize,
    is_variable: bool,
    /// The value whose register would save a move.
    hint: Option<Value>,
}

pub fn allocate(function: &Function, registers: &[Register]) -> Allocation {
    let ends = last_uses(function);
    let (intervals, coalesced) = intervals(function, &ends);
    let mut locations = vec![Location::Slot(0); ends.len()];
    // For each register its current interval, and for each slot the end of its last one.
    let mut active: Vec<Option<Interval>> = vec![None; registers.len()];
    let mut slot_ends: Vec<usize> = Vec::new();
    for interval in intervals {
        // A result may take the register of an operand that dies there.
        active.iter_mut().for_each(|it| *it = it.filter(|it| it.end > interval.start));
        let hinted = interval.hint.map(|hint| locations[hint.index()]);
        let free = (0..registers.len()).filter(|&index| active[index].is_none());
        let best = free.min_by_key(|&index| Some(Location::Register(registers[index])) != hinted);
        // There are fewer variables than registers, so none is spilled.
        let spill_rank = |it: &Interval| (!it.is_variable, it.end);
        let index = best.or_else(|| {
            let worst =
                (0..registers.len()).max_by_key(|&it| active[it].as_ref().map(spill_rank))?;
            (active[worst].as_ref().map(spill_rank) > Some(spill_rank(&interval))).then_some(worst)
        });
        let spilled = match index {
            Some(index) => {
                locations[interval.value.index()] = Location::Register(registers[index]);
                active[index].replace(interval)
            }
            None => Some(interval),
        };
        if let Some(Interval { value, start, end, .. }) = spilled {
            let slot = slot_ends.iter().position(|&free| free < start).unwrap_or(slot_ends.len());
            slot_ends.resize(slot_ends.len().max(slot + 1), 0);
            slot_ends[slot] = end;
            locations[value.index()] = Location::Slot(slot);
        }
    }
    for (value, variable) in coalesced {
        locations[value.index()] = locations[variable.index()];
    }
    Allocation { locations, slots: slot_ends.len() }
}

fn last_uses(function: &Function) -> Vec<usize> {
    let mut ends = vec![0; function.values as usize];
    for (position, op) in function.ops.iter().enumerate() {
        op.for_each_use(|value| ends[value.index()] = position);
    }
    ends
}

/// The intervals in order of their starts, and the values that need none because they can be
/// computed straight into the variable that they are copied to.
fn intervals(function: &Function, ends: &[usize]) -> (Vec<Interval>, Vec<(Value, Value)>) {
    let (mut intervals, mut coalesced) = (Vec::<Option<Interval>>::new(), Vec::new());
    let mut places: Vec<Option<usize>> = vec![None; ends.len()];
    let mut latest_uses = vec![0; ends.len()];
    let mut block_start = 0;
    for (start, op) in function.ops.iter().enumerate() {
        op.for_each_use(|value| latest_uses[value.index()] = start);
        let interval = |value: Value, is_variable, hint| {
            Some(Interval { value, start, end: ends[value.index()], is_variable, hint })
        };
        match op {
            Op::Define(value, compute) => {
                places[value.index()] = Some(intervals.len());
                intervals.push(interval(*value, false, overwritten_operand(compute)));
            }
            Op::Copy(copies) => {
                for &(variable, source) in copies {
                    if places[variable.index()].is_none() {
                        places[variable.index()] = Some(intervals.len());
                        intervals.push(interval(variable, true, source.base));
                        continue;
                    }
                    let Some(place) = source.base.and_then(|it| places[it.index()]) else {
                        continue;
                    };
                    let replaces_variable = |it: &mut Interval| {
                        !it.is_variable
                            && it.end == start
                            && it.start > block_start
                            && it.start >= latest_uses[variable.index()]
                    };
                    let merged = intervals[place].take_if(replaces_variable);
                    coalesced.extend(merged.map(|it| (it.value, variable)));
                }
                block_start = start;
            }
            Op::Label(_) | Op::Branch(..) | Op::Switch(..) => block_start = start,
            _ => {}
        }
    }
    (intervals.into_iter().flatten().collect(), coalesced)
}

/// The operand that an instruction with two addresses would overwrite.
fn overwritten_operand(compute: &Compute) -> Option<Value> {
    match *compute {
        Compute::Binary(_, it, _)
        | Compute::ShiftRight(it, _)
        | Compute::Select { zero: it, .. } => it.base,
        _ => None,
    }
}
