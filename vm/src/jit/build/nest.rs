//! Chooses the cells of a loop nest that live in registers.
//!
//! A nest that stays in place keeps its most used cells. A walk, which is an innermost loop that
//! moves at its end, keeps the cells that one round writes and the next one reads.

use std::cmp::Reverse;

use tapesmith_passes::fold::{Expr, Inst, Label, Offset, Resume};

use super::conditional::speculable;

/// Each loop head looks this far ahead for its end, which keeps the translation linear.
const MAX_NEST: usize = 400;
/// A longer stride would widen the reach too much when several moves share a check.
const MAX_WALK_STRIDE: i32 = 64;
/// Each carry can take two registers.
const MAX_CARRIES: usize = 2;

pub struct Nest<'a> {
    /// Without the move of a walk and the final test.
    pub body: &'a [Inst],
    pub tested: Offset,
    pub step: Option<(Offset, Resume)>,
    /// The labels inside it.
    pub labels: Vec<Label>,
    /// Each with whether it is written.
    pub promoted: Vec<(Offset, bool)>,
}

#[derive(Clone, Copy)]
struct Use {
    cell: Offset,
    reads: u32,
    writes: u32,
}

#[derive(Default)]
struct Uses(Vec<Use>);

impl<'a> Nest<'a> {
    /// The loop whose body starts `ahead`, if it calls nothing and moves at most as a walk does.
    /// One with inner loops is taken only if all its cells fit; else those choose for themselves.
    pub fn of(head: Label, ahead: &'a [Inst], registers: usize) -> Option<Self> {
        let (mut uses, mut labels) = (Uses::default(), Vec::new());
        let (mut has_loops, mut branches) = (false, false);
        for (index, inst) in ahead.iter().enumerate().take(MAX_NEST) {
            let (tested, step) = match ahead[index..] {
                [Inst::Repeat(tested, label), ..] if label == head => (tested, None),
                [Inst::Move(stride, resume), Inst::Repeat(tested, label), ..]
                    if label == head && !has_loops && stride.0.abs() <= MAX_WALK_STRIDE =>
                {
                    (tested, Some((stride, resume)))
                }
                _ => {
                    match *inst {
                        Inst::Label(label) => labels.push(label),
                        Inst::Head(_) => has_loops = true,
                        Inst::JumpIfZero(cell, end) => {
                            branches |= speculable(cell, end, &ahead[index + 1..]).is_none();
                        }
                        _ => {}
                    }
                    uses.note(inst)?;
                    continue;
                }
            };
            uses.of(tested).reads += 1;
            let promoted = match step {
                Some((stride, _)) => uses.carried(stride, branches),
                None if has_loops && uses.0.len() > registers => return None,
                None => uses.most_used(registers),
            };
            return Some(Self { body: &ahead[..index], tested, step, labels, promoted });
        }
        None
    }
}

impl Uses {
    fn of(&mut self, cell: Offset) -> &mut Use {
        let index = self.0.iter().position(|it| it.cell == cell).unwrap_or_else(|| {
            self.0.push(Use { cell, reads: 0, writes: 0 });
            self.0.len() - 1
        });
        &mut self.0[index]
    }

    /// `None` if the instruction calls or moves.
    fn note(&mut self, inst: &Inst) -> Option<()> {
        match inst {
            Inst::Assign(cell, value) => {
                value.cells().for_each(|read| self.of(read).reads += 1);
                self.of(*cell).writes += 1;
            }
            Inst::JumpIfZero(cell, _) | Inst::Repeat(cell, _) => self.of(*cell).reads += 1,
            Inst::Skip(skip) => {
                skip.expressions().flat_map(Expr::cells).for_each(|read| self.of(read).reads += 1);
                skip.steps.iter().for_each(|(cell, _)| self.update(*cell));
            }
            Inst::Ladder(ladder) => ladder.sums.iter().for_each(|(cell, _)| self.update(*cell)),
            Inst::Charge(_) | Inst::Guard(..) | Inst::Label(_) | Inst::Head(_) => {}
            Inst::Read(_) | Inst::Write(_) | Inst::Move(..) | Inst::Scan(_) => return None,
            Inst::RoundTrip(_) | Inst::Mark | Inst::Rewind(_) => return None,
        }
        Some(())
    }

    fn update(&mut self, cell: Offset) {
        self.of(cell).reads += 1;
        self.of(cell).writes += 1;
    }

    fn most_used(mut self, registers: usize) -> Vec<(Offset, bool)> {
        self.0.retain(|it| it.reads > 0);
        self.0.sort_by_key(|it| Reverse(it.reads + it.writes));
        self.0.iter().take(registers).map(|it| (it.cell, it.writes > 0)).collect()
    }

    /// The cells that the round before has written. If the body `branches`, the cells that this
    /// round writes for the next must also be variables, to get past its labels.
    fn carried(&self, stride: Offset, branches: bool) -> Vec<(Offset, bool)> {
        let is_written = |cell| self.0.iter().any(|it| it.cell == cell && it.writes > 0);
        let carries = self.0.iter().filter(|it| it.reads > 0 && is_written(it.cell + stride));
        let mut cells: Vec<Offset> = carries.take(MAX_CARRIES).map(|it| it.cell).collect();
        if branches {
            cells.extend(cells.clone().iter().map(|&cell| cell + stride));
        }
        cells.sort_unstable();
        cells.dedup();
        cells.into_iter().map(|cell| (cell, true)).collect()
    }
}
