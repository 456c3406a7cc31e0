//! Packs operations into memory, each behind the address of the handler for its combination.

use std::any::Any;
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::rc::Rc;

use tapesmith_passes::fold::{self, Flat, Label, Offset, Resume};

use super::actions::{Action, Nothing};
use super::controls::{
    Branch, Checkpoint, Control, End, Guard, Mark, Move, MoveAndRepeat, Next, Rewind, Scan,
    Transfer, Walk,
};
use super::dispatch::{self, Jump, Op};
use super::fuel::{Charge, ChargeAny, ChargedScan};
use super::select::{AnyAction, AnyControl, Line, Lone};
use super::stack::CHECKPOINT_SPACING;
use super::tables::{Evaluate, Ladder, RoundTrip, Row, Skip, SkipTable};
use crate::cell::Cell;
use crate::context::{Code, Context, Exit, Exits};
use crate::round_trip;
use crate::scan::{Plans, Round};

#[derive(Default)]
pub struct Bytecode {
    words: Vec<MaybeUninit<usize>>,
    /// What the operations point to.
    plans: Plans,
    tables: Vec<Rc<dyn Any>>,
}

impl Code for Bytecode {
    unsafe fn run(&self, context: &mut Context) -> Exit {
        // SAFETY: the words are operations that end with `End` and name only cells of the flat code,
        // for which the caller made the context.
        unsafe { dispatch::start(self.words.as_ptr().cast(), context) }
    }
}

pub fn encode<C: Cell>(lines: &[Line], flat: &Flat) -> (Bytecode, Exits) {
    let (code, labels) = (Bytecode::default(), vec![0; flat.labels as usize]);
    let mut encoder = Encoder::<C> { code, labels, exits: Exits::new(flat), cell: PhantomData };
    // The first time round finds where the labels are.
    for _ in 0..2 {
        encoder.code.words.clear();
        encoder.code.tables.clear();
        encoder.exits = Exits::new(flat);
        for (line, number) in lines.iter().zip(1..) {
            if number % CHECKPOINT_SPACING == 0 {
                encoder.alone(Checkpoint);
            }
            match line {
                Line::Label(label) => encoder.labels[label.index()] = encoder.code.words.len(),
                Line::Op(actions, control) => encoder.op(actions, control),
            }
        }
    }
    (encoder.code, encoder.exits)
}

struct Encoder<C> {
    code: Bytecode,
    /// The word at which each label stands.
    labels: Vec<usize>,
    exits: Exits,
    cell: PhantomData<C>,
}

/// Evaluates `$body` with `$action` bound to the action inside `$any`, at its own type.
macro_rules! with_action {
    ($any:expr, |$action:ident| $body:expr) => {
        match $any {
            AnyAction::Set($action) => $body,
            AnyAction::Add($action) => $body,
            AnyAction::SetScaled($action) => $body,
            AnyAction::AddScaled($action) => $body,
            AnyAction::Drain($action) => $body,
        }
    };
}

impl<C: Cell> Encoder<C> {
    fn op(&mut self, actions: &[AnyAction], control: &AnyControl) {
        match *control {
            AnyControl::Next => self.fused(actions, Next),
            AnyControl::JumpIfZero(cell, target) => {
                self.fused(actions, self.branch::<true>(cell, target))
            }
            AnyControl::Repeat(cell, head) => self.fused(actions, self.branch::<false>(cell, head)),
            AnyControl::Move(distance, resume) => {
                let step = self.step(distance, resume);
                self.fused(actions, step);
            }
            AnyControl::MoveAndRepeat(distance, resume, cell, head) => {
                let step = self.step(distance, resume);
                self.fused(actions, MoveAndRepeat(step, self.branch(cell, head)));
            }
            AnyControl::Walk(cell, step) => {
                let stay = Move { distance: Offset::ZERO, exit: Exit::END };
                let step = step.map_or(stay, |(distance, resume)| self.step(distance, resume));
                self.fused(actions, Walk { cell, step });
            }
            AnyControl::Scan(scan) if Round::from(scan).adds() => self.scan::<true>(actions, scan),
            AnyControl::Scan(scan) => self.scan::<false>(actions, scan),
            AnyControl::Lone(control) => self.lone(control),
        }
    }

    fn lone(&mut self, control: Lone) {
        match control {
            Lone::Read(cell) => self.alone(Transfer::<true>(cell)),
            Lone::Write(cell) => self.alone(Transfer::<false>(cell)),
            Lone::Guard(cell, resume) => {
                let exit = self.exits.add(resume);
                self.alone(Guard(cell, exit));
            }
            Lone::RoundTrip(source) => {
                let table =
                    round_trip::RoundTrip::new::<C>(source, &mut self.exits, &mut self.code.plans);
                let table = self.keep(table);
                self.alone(RoundTrip(source.cell, Rc::as_ptr(&table)));
            }
            Lone::Evaluate(cell, value) => {
                let value = self.keep(value.clone());
                self.alone(Evaluate(cell, Rc::as_ptr(&value)));
            }
            Lone::Skip(skip) => {
                let table = self.keep(SkipTable::new(skip));
                self.alone(Skip(Rc::as_ptr(&table)));
            }
            Lone::Ladder(ladder) => match ladder.sums.len() {
                1 => self.ladder::<1>(ladder),
                2 => self.ladder::<2>(ladder),
                3 => self.ladder::<3>(ladder),
                4 => self.ladder::<4>(ladder),
                _ => unreachable!("a ladder adds to one to four cells"),
            },
            Lone::Charge(charge) => {
                let exit = charge.check.map_or(Exit::END, |resume| self.exits.add(resume));
                if let Some(simple) = Charge::new(&charge.cost, exit) {
                    return self.alone(simple);
                }
                let cost = self.keep(charge.cost.clone());
                self.alone(ChargeAny(Rc::as_ptr(&cost), exit));
            }
            Lone::ChargedScan(scan) => {
                let step = self.step(scan.stride, scan.resume);
                let plan = std::ptr::from_ref(self.code.plans.get::<C>(scan.into()));
                self.alone(ChargedScan { cell: scan.cell, step, steps: scan.steps, plan });
            }
            Lone::Mark => self.alone(Mark),
            Lone::Rewind(scan) => self.alone(Rewind { stride: scan.stride, steps: scan.steps }),
            Lone::End => self.alone(End),
        }
    }

    fn scan<const ADDS: bool>(&mut self, actions: &[AnyAction], scan: &fold::Scan) {
        let fold::Scan { cell, stride, leaving, arriving, resume, .. } = *scan;
        let step = self.step(stride, resume);
        let plan = std::ptr::from_ref(self.code.plans.get::<C>(scan.into()));
        self.fused(actions, Scan::<ADDS> { cell, step, leaving, arriving, plan });
    }

    fn ladder<const CELLS: usize>(&mut self, ladder: &fold::Ladder) {
        let jumps = !ladder.targets.is_empty();
        let rows = (0..=ladder.rungs as usize).map(|steps| Row::<CELLS> {
            sums: std::array::from_fn(|index| ladder.sums[index].1[steps]),
            cost: ladder.costs.get(steps).copied().unwrap_or(0),
            target: if jumps { self.jump(ladder.targets[steps]) } else { Jump(0) },
        });
        let rows = self.keep(rows.collect::<Vec<_>>()).as_ptr();
        let sign = if ladder.rising { u32::MAX } else { 1 };
        let cells = std::array::from_fn(|index| ladder.sums[index].0);
        self.alone(Ladder { cell: ladder.cell, sign, rungs: ladder.rungs, jumps, cells, rows });
    }

    fn step(&mut self, distance: Offset, resume: Resume) -> Move {
        Move { distance, exit: self.exits.add(resume) }
    }

    fn branch<const ON_ZERO: bool>(&self, cell: Offset, target: Label) -> Branch<ON_ZERO> {
        Branch { cell, target: self.jump(target) }
    }

    /// From the operation that is about to be pushed.
    fn jump(&self, target: Label) -> Jump {
        let words = self.labels[target.index()] as isize - self.code.words.len() as isize;
        Jump(i32::try_from(words * size_of::<usize>() as isize).expect("a unit's size is limited"))
    }

    fn keep<T: Any>(&mut self, table: T) -> Rc<T> {
        let table = Rc::new(table);
        self.code.tables.push(table.clone());
        table
    }

    fn alone(&mut self, control: impl Control) {
        self.push(Nothing, Nothing, control);
    }

    fn fused(&mut self, actions: &[AnyAction], control: impl Control) {
        match *actions {
            [] => self.alone(control),
            [first] => with_action!(first, |first| self.push(first, Nothing, control)),
            [first, second] => with_action!(first, |first| with_action!(second, |second| self
                .push(first, second, control))),
            _ => unreachable!("an operation has at most two actions"),
        }
    }

    #[inline(always)]
    fn push<A: Action, B: Action, K: Control>(&mut self, first: A, second: B, control: K) {
        const { assert!(align_of::<Op<A, B, K>>() == size_of::<usize>()) };
        let op = Op { handler: dispatch::handler::<C, A, B, K>, first, second, control };
        // SAFETY: the room is as large as the operation, and aligned for it.
        unsafe { self.code.make_room(size_of_val(&op)).cast::<Op<A, B, K>>().write(op) }
    }
}

impl Bytecode {
    #[inline(never)]
    fn make_room(&mut self, bytes: usize) -> *mut MaybeUninit<usize> {
        let start = self.words.len();
        self.words.resize(start + bytes / size_of::<usize>(), MaybeUninit::uninit());
        self.words[start..].as_mut_ptr()
    }
}
