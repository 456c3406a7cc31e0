//! Chooses operations for flat code, fusing as much into each as it holds.

use smallvec::SmallVec;
use tapesmith_passes::fold::{
    Charge, Expr, Flat, Inst, Label, Ladder, Offset, Resume, RoundTrip, Scan, Skip,
};

use super::actions::{Add, Drain, Scale, Set};

const MAX_ACTIONS: usize = 2;

#[derive(Clone, Copy)]
pub enum AnyAction {
    Set(Set),
    Add(Add),
    SetScaled(Scale<false>),
    AddScaled(Scale<true>),
    Drain(Drain),
}

#[derive(Clone, Copy)]
pub enum AnyControl<'a> {
    Next,
    JumpIfZero(Offset, Label),
    Repeat(Offset, Label),
    Move(Offset, Resume),
    MoveAndRepeat(Offset, Resume, Offset, Label),
    Walk(Offset, Option<(Offset, Resume)>),
    Scan(&'a Scan),
    Lone(Lone<'a>),
}

/// Controls that are too rare or too slow to be worth a handler for every pair of actions.
#[derive(Clone, Copy)]
pub enum Lone<'a> {
    Read(Offset),
    Write(Offset),
    Guard(Offset, Resume),
    Evaluate(Offset, &'a Expr),
    Ladder(&'a Ladder),
    Skip(&'a Skip),
    RoundTrip(&'a RoundTrip),
    Charge(&'a Charge),
    ChargedScan(&'a Scan),
    Mark,
    Rewind(&'a Scan),
    End,
}

pub type Actions = SmallVec<[AnyAction; MAX_ACTIONS]>;

pub enum Line<'a> {
    Label(Label),
    Op(Actions, AnyControl<'a>),
}

pub fn select(flat: &Flat) -> Vec<Line<'_>> {
    let mut selector = Selector { lines: Vec::new(), pending: Vec::new() };
    let mut rest = &flat.insts[..];
    while let Some((inst, after)) = rest.split_first() {
        rest = after;
        let control = match inst {
            Inst::Assign(cell, value) if value.is_linear() => {
                selector.assign(*cell, value);
                continue;
            }
            Inst::Label(label) | Inst::Head(label) => {
                selector.flush();
                selector.lines.push(Line::Label(*label));
                continue;
            }
            Inst::Move(distance, resume) => {
                if let [Inst::Repeat(cell, head), after @ ..] = rest {
                    rest = after;
                    AnyControl::MoveAndRepeat(*distance, *resume, *cell, *head)
                } else {
                    AnyControl::Move(*distance, *resume)
                }
            }
            Inst::JumpIfZero(cell, target) => AnyControl::JumpIfZero(*cell, *target),
            Inst::Repeat(cell, head) => AnyControl::Repeat(*cell, *head),
            Inst::Scan(scan) if scan.steps != 0 => AnyControl::Lone(Lone::ChargedScan(scan)),
            Inst::Scan(scan) => AnyControl::Scan(scan),
            Inst::Assign(cell, value) => AnyControl::Lone(Lone::Evaluate(*cell, value)),
            Inst::Read(cell) => AnyControl::Lone(Lone::Read(*cell)),
            Inst::Write(cell) => AnyControl::Lone(Lone::Write(*cell)),
            Inst::Guard(cell, resume) => AnyControl::Lone(Lone::Guard(*cell, *resume)),
            Inst::Ladder(ladder) => AnyControl::Lone(Lone::Ladder(ladder)),
            Inst::Skip(skip) => AnyControl::Lone(Lone::Skip(skip)),
            Inst::RoundTrip(round_trip) => AnyControl::Lone(Lone::RoundTrip(round_trip)),
            Inst::Charge(charge) => AnyControl::Lone(Lone::Charge(charge)),
            // The pending actions do not move the pointer, so they can join a later operation.
            Inst::Mark => {
                selector.lines.push(Line::Op(Actions::new(), AnyControl::Lone(Lone::Mark)));
                continue;
            }
            Inst::Rewind(scan) => AnyControl::Lone(Lone::Rewind(scan)),
        };
        selector.end_op(control);
        selector.fuse_walk(rest.first());
    }
    selector.end_op(AnyControl::Lone(Lone::End));
    selector.lines
}

struct Selector<'a> {
    lines: Vec<Line<'a>>,
    /// The actions since the last operation.
    pending: Vec<AnyAction>,
}

impl<'a> Selector<'a> {
    fn assign(&mut self, cell: Offset, value: &Expr) {
        if let Some(amount) = value.as_increment(cell) {
            return self.pending.push(AnyAction::Add(Add { cell, amount }));
        }
        if let Some(value) = value.as_number() {
            return self.set(cell, value);
        }
        let terms = value.terms().iter().map(|term| (term.factors()[0], term.scale));
        // The cell's own term goes first, while the cell still has its old value.
        let own = terms.clone().filter(|(source, _)| *source == cell);
        let (mut amount, mut adds) = (value.constant(), false);
        for (source, scale) in own.chain(terms.filter(|(source, _)| *source != cell)) {
            if (source, scale) != (cell, 1) {
                self.pending.push(match adds {
                    true => AnyAction::AddScaled(Scale { cell, source, scale, amount }),
                    false => AnyAction::SetScaled(Scale { cell, source, scale, amount }),
                });
                amount = 0;
            }
            adds = true;
        }
    }

    fn set(&mut self, cell: Offset, value: u32) {
        if let Some(last) = self.pending.last_mut()
            && let AnyAction::AddScaled(Scale { cell: target, source, scale, amount: 0 }) = *last
            && (source, value) == (cell, 0)
        {
            *last = AnyAction::Drain(Drain { cell: target, source, scale });
        } else {
            self.pending.push(AnyAction::Set(Set { cell, value }));
        }
    }

    fn flush(&mut self) {
        self.flush_all_but(0);
    }

    fn flush_all_but(&mut self, kept: usize) {
        let count = self.pending.len().saturating_sub(kept);
        let ops = self.pending[..count].chunks(MAX_ACTIONS);
        self.lines.extend(ops.map(|actions| Line::Op(actions.into(), AnyControl::Next)));
        self.pending.drain(..count);
    }

    fn end_op(&mut self, control: AnyControl<'a>) {
        self.flush_all_but(if let AnyControl::Lone(_) = control { 0 } else { MAX_ACTIONS });
        self.lines.push(Line::Op(self.pending.drain(..).collect(), control));
    }

    /// If the last operation jumps to itself, makes it loop inside its handler instead.
    fn fuse_walk(&mut self, next: Option<&Inst>) {
        let [.., Line::Label(label), Line::Op(_, control)] = &mut self.lines[..] else { return };
        let (cell, step) = match *control {
            AnyControl::MoveAndRepeat(distance, resume, cell, head) if head == *label => {
                (cell, Some((distance, resume)))
            }
            AnyControl::Repeat(cell, head) if head == *label => (cell, None),
            _ => return,
        };
        *control = AnyControl::Walk(cell, step);
        self.lines.remove(self.lines.len() - 2);
        // A walk makes its own first test.
        if let [.., Line::Op(actions, AnyControl::JumpIfZero(tested, target)), _] = &self.lines[..]
            && actions.is_empty()
            && *tested == cell
            && next == Some(&Inst::Label(*target))
        {
            self.lines.remove(self.lines.len() - 2);
        }
    }
}
