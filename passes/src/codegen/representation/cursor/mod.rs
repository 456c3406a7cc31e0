//! Reaches memory by keeping the brainfuck pointer at the address in use, the *head*, in place of
//! carrying each address there and back.
//!
//! ```text
//! while i != n:               while window != 0:
//!     write [i]         ->        write window           [.>>]
//!     i = i + 1                   advance 1
//! ```
//!
//! An index is kept in one of two ways. A *counter* stays a variable, and travels with the head.
//! A *position* is only ever stepped, compared and used as an address, so it needs no variable: it
//! is a known distance from the head or from the end of the data, or else a mark on the tape.
//!
//! | step | file |
//! | --- | --- |
//! | turns differences of indices into steps | `reflect.rs` |
//! | drops the store of a zero that ends the data | `blank_stores.rs` |
//! | keeps a value that is to be inserted in the array meanwhile | `holes.rs` |
//! | lets an element that a loop keeps going back to travel | `cache.rs` |
//! | lets a buffer be cleared before it is filled again | `buffers.rs` |
//! | lets a stack be cleared as it is popped | `stacks.rs` |
//! | finds the variables that can wait at the start of the array | `parking.rs` |
//! | gives edges blocks of their own, and makes wrapping steps branch | `prepare.rs` |
//! | finds the indices that can be positions | `indices.rs` |
//! | decides where the head moves | `seeks.rs` |
//! | turns each move, access and comparison into actions | `plan/` |
//! | gives the elements and the marks their lanes | `encoding.rs` |
//! | gives the parked variables their fields | `spaces.rs` |
//! | writes the actions as flow | `lower.rs` |

mod action;
mod blank_stores;
mod buffers;
mod cache;
mod encoding;
mod holes;
mod indices;
mod lower;
mod parking;
mod plan;
mod prepare;
mod reflect;
mod seeks;
mod spaces;
mod stacks;

pub use indices::Indices;
pub use prepare::{is_stack_only, stack_as_memory};
pub use reflect::reflect_a_difference;

use self::blank_stores::drop_blank_stores;
use self::buffers::forget_buffers;
use self::cache::cache_an_element;
use self::encoding::Encoding;
use self::holes::fill_holes;
use self::parking::with_parking;
use self::stacks::forget_popped;
use crate::brainfuck::dialect::TapeShape;
use crate::flow::analysis::{Cursors, Graph, Integers, Interval, UNBOUNDED, VarSet, Zones};
use crate::flow::passes::{Target, largest_values};
use crate::flow::{Flow, Op, Var};

/// Each move of the head takes another analysis of the whole program.
const LARGEST_PROGRAM: usize = 400;
/// A head that can get this far is bounded only by its word or its input, as a stack is.
const INPUT_BOUND: i64 = i16::MAX as i64;
/// Any other must fit a circular tape, whatever layout the search chooses: so many cells in a
/// record at most, and so many records for the variables.
const WIDEST_RECORD: i64 = 12;
const SPARE_RECORDS: i64 = 100;

/// The ways to write a program that may suit a cursor. `tidy` cleans up after a rewriting.
pub fn arrangements(
    flow: &Flow,
    integers: Integers,
    tidy: impl Fn(Flow) -> Option<Flow>,
) -> Vec<Flow> {
    let plain = drop_blank_stores(flow, integers).and_then(&tidy).unwrap_or_else(|| flow.clone());
    let filled = fill_holes(&plain, integers);
    let cached = cache_an_element(&plain, integers).and_then(&tidy);
    let mut all = Vec::new();
    for flow in [Some(plain), filled, cached].into_iter().flatten() {
        let forgetful = [forget_buffers, forget_popped].map(|forget| forget(&flow, integers));
        all.push(flow);
        all.extend(forgetful.into_iter().flatten());
    }
    all
}

/// A program that is ready for cursors, under one reading of its words.
pub struct Prepared {
    flow: Flow,
    integers: Integers,
    /// The bounds that the only run of a program shows, which may prove that no index wraps.
    largest: Vec<u32>,
    pub indices: Indices,
    /// All that each variable ever holds.
    pub values: Vec<Interval>,
    parked: VarSet,
}

impl Prepared {
    /// Gives nothing for a program with a stack, or that is large or has loops with two ways in.
    pub fn new(flow: &Flow, integers: Integers) -> Option<Self> {
        let graph = Graph::new(flow);
        let has_stack =
            [Op::Push, Op::Pop, Op::PushReturn, Op::PopReturn].iter().any(|op| flow.uses(op));
        (!has_stack && flow.size() <= LARGEST_PROGRAM).then_some(())?;
        graph.is_reducible(flow).then_some(())?;
        let mut flow = flow.clone();
        let is_unsigned = matches!(integers, Integers::Unsigned(_));
        let largest = is_unsigned.then(|| largest_values(&flow)).flatten().unwrap_or_default();
        prepare::branch_on_wrapping(&mut flow, integers, &largest)?;
        prepare::isolate_joins(&mut flow);
        let zones = Zones::analyse(&flow, integers, Cursors::default(), largest.clone())?;
        let (indices, values) = (Indices::new(&zones), zones.values());
        Some(Self { flow, integers, largest, indices, values, parked: VarSet::default() })
    }

    /// The same with the variables parked that can be, if there are any.
    pub fn parking(flow: &Flow, integers: Integers, target: Target) -> Option<Self> {
        (flow.size() <= LARGEST_PROGRAM).then_some(())?;
        let (flow, parked) = with_parking(flow, integers, target)?;
        Some(Self { parked, ..Self::new(&flow, integers)? })
    }

    /// The program with a cursor and these positions, unless the head or a mark would get lost.
    /// Also gives the largest value that is left in a variable.
    pub fn use_cursor(&self, positions: &VarSet, target: Target) -> Option<(Flow, i64)> {
        positions.iter().all(|var| !self.parked.contains(var)).then_some(())?;
        // Only a `nat` has no other way to be kept, and only an endless tape has room for all.
        let may_roam =
            self.integers == Integers::Natural && !matches!(target.tape, TapeShape::Wrap(_));
        let place = |&base| seeks::place(self, positions, base, may_roam, target.digits);
        let (zones, mut plan) = self.indices.bases.iter().find_map(place)?;
        // The promise was found for one start of the array, which need not be this one.
        let forgets = self.flow.uses(&Op::ForgetMemory) || self.flow.uses(&Op::ForgetLast);
        (!forgets || zones.loads_only_data()).then_some(())?;
        if plan.head.most >= INPUT_BOUND {
            plan.head.most = UNBOUNDED;
        } else if let TapeShape::Wrap(cells) = target.tape {
            ((plan.head.most + SPARE_RECORDS) * WIDEST_RECORD <= cells.get().into())
                .then_some(())?;
        }
        let encoding = Encoding::new(&zones, &plan, target.digits)?;
        let counters =
            zones.values().into_iter().zip(0..).filter(|it| !positions.contains(Var(it.1)));
        let most = counters.map(|it| it.0.most).chain([encoding.most()]).max()?;
        Some((lower::lower(&zones, &plan, &encoding, &self.parked, target.digits)?, most))
    }
}
