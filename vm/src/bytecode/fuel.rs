//! The controls that charge for steps. See [`super::dispatch`] for the contract.

use tapesmith_passes::fold::{Cost, Expr, Offset};

use super::controls::{Move, Tail, tail};
use super::dispatch::{Onward, Pointer, Registers};
use super::tables::evaluate;
use crate::cell::Cell;
use crate::context::Exit;
use crate::scan::Plan;

/// The commonest cost: `constant + weight * (scale * cell)`. It checks unless `exit` is the end.
pub struct Charge {
    cell: Offset,
    scale: u32,
    weight: u16,
    constant: u32,
    exit: Exit,
}

impl Charge {
    pub fn new(cost: &Cost, exit: Exit) -> Option<Self> {
        cost.rounds().is_empty().then_some(())?;
        // Every reach includes the cell under the pointer.
        let (cell, scale, weight) = match cost.terms() {
            [] => (Offset::ZERO, 0, 0),
            [term] => {
                let [factor] = &term.factors[..] else { return None };
                let ([only], 0) = (factor.terms(), factor.constant()) else { return None };
                (only.single()?, only.scale, term.weight.try_into().ok()?)
            }
            _ => return None,
        };
        Some(Self { cell, scale, weight, constant: cost.constant().try_into().ok()?, exit })
    }
}

tail!(|this: &Charge, vm| {
    let rounds = C::trim(vm.pointer.get(this.cell).wrapping_mul(this.scale));
    let cost = i64::from(this.constant) + i64::from(this.weight) * i64::from(rounds);
    charge(vm, cost, this.exit)
});

/// Any other cost.
pub struct ChargeAny(pub *const Cost, pub Exit);

tail!(|this: &ChargeAny, vm| {
    let cost = value(&*this.0, vm.pointer);
    if this.1 == Exit::END || vm.context.fuel >= cost {
        for (id, count) in (*this.0).rounds() {
            *vm.context.rounds.add(id.index()) += value(count, vm.pointer) as u64;
        }
    }
    charge(vm, cost, this.1)
});

#[inline(never)]
pub unsafe fn value<C: Cell>(cost: &Cost, pointer: Pointer<C>) -> i64 {
    // SAFETY: the VM's invariant.
    cost.value(|factor: &Expr| C::trim(unsafe { evaluate(factor, pointer) })) as i64
}

#[inline(always)]
unsafe fn charge<C: Cell>(vm: Registers<C>, cost: i64, exit: Exit) -> Onward {
    if vm.context.fuel < cost && exit != Exit::END {
        return vm.leave(exit);
    }
    vm.context.fuel -= cost;
    // SAFETY: the VM's invariant.
    unsafe { vm.next() }
}

/// A scan that pays `steps` for each round.
pub struct ChargedScan {
    pub cell: Offset,
    pub step: Move,
    pub steps: u32,
    pub plan: *const Plan,
}

tail!(|this: &ChargedScan, vm| {
    if vm.pointer.get(this.cell) != 0 {
        let start = vm.pointer.0;
        vm.pointer.0 = vm.context.scan(start, this.cell, &*this.plan);
        vm.context.charge_rounds(start, vm.pointer.0, this.step.distance, this.steps);
    }
    if vm.in_bounds() { vm.next() } else { vm.leave(this.step.exit) }
});
