//! The controls whose operands vary in number: each points to a table that the bytecode owns.
//! See [`super::dispatch`] for the contract.

use tapesmith_passes::fold::{self, Cost, Expr, Offset};

use super::controls::{Tail, tail};
use super::dispatch::{Jump, Onward, Pointer, Registers};
use super::fuel;
use crate::cell::Cell;
use crate::context::Exit;
use crate::round_trip;

/// Assigns any polynomial.
pub struct Evaluate(pub Offset, pub *const Expr);

tail!(|this: &Evaluate, vm| {
    vm.pointer.set(this.0, evaluate(&*this.1, vm.pointer));
    vm.next()
});

#[inline(never)]
pub unsafe fn evaluate<C: Cell>(expr: &Expr, pointer: Pointer<C>) -> u32 {
    expr.terms().iter().fold(expr.constant(), |sum, term| {
        // SAFETY: the VM's invariant.
        let factors = term.factors().iter().map(|&cell| unsafe { pointer.get(cell) });
        sum.wrapping_add(factors.fold(term.scale, u32::wrapping_mul))
    })
}

/// A [`fold::Ladder`] that adds to `CELLS` cells.
pub struct Ladder<const CELLS: usize> {
    pub cell: Offset,
    /// Turns the cell's value into its number of steps from zero.
    pub sign: u32,
    pub rungs: u32,
    pub jumps: bool,
    pub cells: [Offset; CELLS],
    /// One more than there are rungs.
    pub rows: *const Row<CELLS>,
}

pub struct Row<const CELLS: usize> {
    pub sums: [u32; CELLS],
    pub cost: u32,
    pub target: Jump,
}

tail!(<const CELLS: usize> |this: &Ladder<CELLS>, vm| {
    let steps = C::trim(vm.pointer.get(this.cell).wrapping_mul(this.sign));
    let row = &*this.rows.add(steps.min(this.rungs) as usize);
    for index in 0..CELLS {
        vm.pointer.add(this.cells[index], row.sums[index]);
    }
    vm.context.fuel -= i64::from(row.cost);
    vm.jump_if(this.jumps, &row.target)
});

/// A linear expression in at most two cells, which takes no branch to evaluate.
#[derive(Clone, Copy)]
pub struct Linear {
    terms: [(Offset, u32); 2],
    constant: u32,
}

impl Linear {
    fn new(expr: &Expr) -> Self {
        // Every reach includes the cell under the pointer.
        let mut terms = [(Offset::ZERO, 0); 2];
        for (index, term) in expr.terms().iter().enumerate() {
            terms[index] = (term.single().expect("a skip is linear"), term.scale);
        }
        Self { terms, constant: expr.constant() }
    }

    #[inline(always)]
    unsafe fn value<C: Cell>(&self, pointer: Pointer<C>) -> u32 {
        // SAFETY: the VM's invariant.
        let term = |(cell, scale): (Offset, u32)| unsafe { pointer.get(cell) }.wrapping_mul(scale);
        C::WIDTH
            .wrap(term(self.terms[0]).wrapping_add(term(self.terms[1])).wrapping_add(self.constant))
    }
}

/// A [`fold::Skip`].
pub struct SkipTable {
    /// Each with its divisor.
    limits: Vec<(Linear, u32)>,
    pause: Option<Linear>,
    /// Each with whether it must be zero.
    conditions: Vec<(Linear, bool)>,
    steps: Vec<(Offset, Linear)>,
    /// With its growth.
    cost: Option<(Cost, i64)>,
}

impl SkipTable {
    pub fn new(skip: &fold::Skip) -> Self {
        let zero = skip.zero.iter().map(|expr| (Linear::new(expr), true));
        Self {
            limits: skip
                .limits
                .iter()
                .map(|limit| (Linear::new(&limit.value), limit.divisor))
                .collect(),
            pause: (!skip.pause.is_zero()).then(|| Linear::new(&skip.pause)),
            conditions: zero
                .chain(skip.nonzero.iter().map(|expr| (Linear::new(expr), false)))
                .collect(),
            steps: skip.steps.iter().map(|(cell, step)| (*cell, Linear::new(step))).collect(),
            cost: (!skip.cost.is_zero()).then(|| (skip.cost.clone(), skip.cost_growth)),
        }
    }

    #[inline(never)]
    unsafe fn run<C: Cell>(&self, pointer: Pointer<C>, fuel: &mut i64) {
        // SAFETY: the VM's invariant.
        let value = |linear: &Linear| unsafe { linear.value(pointer) };
        if self.conditions.iter().any(|(tested, zero)| (value(tested) == 0) != *zero) {
            return;
        }
        let limits = self.limits.iter().map(|(limit, divisor)| match divisor {
            0 | 1 => value(limit),
            _ => value(limit) / divisor,
        });
        let mut times = limits.min().unwrap_or(0);
        if let Some(pause) = &self.pause {
            times = value(pause).checked_add(1).map_or(0, |period| times / period);
        }
        if times != 0 {
            if let Some((first, growth)) = &self.cost {
                // SAFETY: the VM's invariant.
                let level = unsafe { fuel::value(first, pointer) }.saturating_mul(times.into());
                let pairs = u64::from(times) * u64::from(times - 1) / 2;
                let cost = level + growth * pairs as i64;
                if cost > *fuel {
                    return;
                }
                *fuel -= cost;
            }
            for (cell, step) in &self.steps {
                // SAFETY: the VM's invariant.
                unsafe { pointer.add(*cell, value(step).wrapping_mul(times)) };
            }
        }
    }
}

pub struct Skip(pub *const SkipTable);

tail!(|this: &Skip, vm| {
    (*this.0).run(vm.pointer, &mut vm.context.fuel);
    vm.next()
});

/// A loop's cell, and its round trip.
pub struct RoundTrip(pub Offset, pub *const round_trip::RoundTrip);

tail!(|this: &RoundTrip, vm| {
    if vm.pointer.get(this.0) >= round_trip::MIN_COUNT {
        vm.context.pointer = vm.pointer.0.cast();
        let exit = (*this.1).run::<C>(vm.context);
        vm.pointer.0 = vm.context.pointer.cast();
        if exit != Exit::END {
            return vm.leave(exit);
        }
    }
    vm.next()
});
