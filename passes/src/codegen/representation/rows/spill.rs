//! Keeps large naturals in memory and on the stack as their decimal digits, so that all that is
//! stored is a byte. Each digit is stored plus one, and a zero ends the number.
//!
//! On the stack the zero goes first and the leading digit last. In memory, with addresses below
//! `n`, the digits of address `a` are at `a + n`, `a + 2n` and so on, from the last digit on.

use crate::flow::analysis::{Interval, Zones};
use crate::flow::rows::RADIX;
use crate::flow::{Builder, Flow, Op, Value, Var};

/// Each digit of an element is this many records from the next, and so takes that long to reach.
const MOST_ADDRESSES: i64 = 1024;
/// On a circle there must be room for this many digits at every address, in the widest records.
const LEAST_DIGITS: i64 = 20;
const WIDEST_RECORD: i64 = 12;

/// Gives nothing if all that is stored is a byte already, or memory has too many addresses.
pub fn spill(zones: &Zones, circle: Option<i64>) -> Option<Flow> {
    let is_large = |all: Option<Interval>| all.is_some_and(|it| it.most > u8::MAX.into());
    let (in_memory, on_stack) = (is_large(zones.stored), is_large(zones.pushed));
    let mut last_address = 0;
    for &id in &zones.graph.order {
        zones.walk(id, |statement, zone| {
            if matches!(statement.op, Op::Load | Op::Store) {
                let address = zone.interval(zones.integers.term(statement.inputs[0]));
                last_address = last_address.max(address.most);
            }
        });
    }
    let room = circle.map_or(MOST_ADDRESSES, |cells| cells / (LEAST_DIGITS * WIDEST_RECORD));
    let fits = last_address < room.min(MOST_ADDRESSES);
    (if in_memory { fits } else { on_stack }).then_some(())?;

    let mut flow = zones.flow.clone();
    flow.rewrite(|out, _, statement| {
        let (inputs, spacing) = (&statement.inputs, Value::Const(last_address as u32 + 1));
        match statement.op {
            Op::Store if in_memory => store(out, inputs[0], inputs[1], spacing),
            Op::Load if in_memory => load(out, inputs[0], statement.outputs[0], spacing),
            Op::Push if on_stack => push(out, inputs[0]),
            Op::Pop if on_stack => {
                gather(out, statement.outputs[0], |out, code| out.add(Op::Pop, &[], &[code]));
            }
            _ => out.push(statement),
        }
    });
    Some(flow)
}

fn store(out: &mut Builder, address: Value, value: Value, spacing: Value) {
    let [place, rest, code] = [(); 3].map(|()| out.flow.temporary());
    out.copy(place, address);
    out.copy(rest, value);
    until_zero(out, code, |out| {
        out.set(code, 0);
        Builder::when(out, out.equals(rest, 0), false, |out| take_digit(out, rest, code));
        out.add(Op::Add, &[place.into(), spacing], &[place]);
        out.add(Op::Store, &[place.into(), code.into()], &[]);
    });
}

fn load(out: &mut Builder, address: Value, to: Var, spacing: Value) {
    let [place, end] = [(); 2].map(|()| out.flow.temporary());
    let next = |out: &mut Builder, direction: Op, code: Var| {
        out.add(direction, &[place.into(), spacing], &[place]);
        out.add(Op::Load, &[place.into()], &[code]);
    };
    out.copy(place, address);
    until_zero(out, end, |out| next(out, Op::Add, end));
    gather(out, to, |out, code| next(out, Op::Subtract, code));
}

fn push(out: &mut Builder, value: Value) {
    let [rest, code] = [(); 2].map(|()| out.flow.temporary());
    out.copy(rest, value);
    out.add(Op::Push, &[Value::Const(0)], &[]);
    Builder::repeat_while(out, out.equals(rest, 0), false, |out| {
        take_digit(out, rest, code);
        out.add(Op::Push, &[code.into()], &[]);
    });
}

fn take_digit(out: &mut Builder, rest: Var, code: Var) {
    out.add(Op::DivMod, &[rest.into(), Value::Const(RADIX)], &[rest, code]);
    out.step(code, 1);
}

/// Horner's rule, on the codes that `next` gives.
fn gather(out: &mut Builder, to: Var, next: impl FnOnce(&mut Builder, Var)) {
    let [code, digit] = [(); 2].map(|()| out.flow.temporary());
    out.set(to, 0);
    until_zero(out, code, |out| {
        next(out, code);
        Builder::when(out, out.equals(code, 0), false, |out| {
            out.add(Op::Subtract, &[code.into(), Value::Const(1)], &[digit]);
            out.add(Op::Multiply, &[to.into(), Value::Const(RADIX)], &[to]);
            out.add(Op::Add, &[to.into(), digit.into()], &[to]);
        });
    });
}

/// Runs the body once, and again for as long as it leaves `var` other than zero.
fn until_zero(out: &mut Builder, var: Var, body: impl FnOnce(&mut Builder)) {
    let is_zero = out.equals(var, 0);
    out.set(var, 1);
    Builder::repeat_while(out, is_zero, false, body);
}
