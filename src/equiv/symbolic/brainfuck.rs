//! Symbolic execution of brainfuck in its folded form, where a loop such as `[->+>+<<]` is already
//! a few assignments. The pointer is always a known number.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::{Dialect, Eof, TapeShape};
use tapesmith_passes::fold::{Expr, Flat, Folder, Inst, Offset, Pass, PassSet, Piece, Reach};

use super::machine::{Context, Ending, Stop, UNKNOWN};
use super::solver::Term;

/// The passes whose results are only assignments and plain loops.
const PASSES: [Pass; 9] = [
    Pass::Runs,
    Pass::Offsets,
    Pass::Clear,
    Pass::Multiply,
    Pass::DeadLoops,
    Pass::Combine,
    Pass::KnownValues,
    Pass::Once,
    Pass::ClosedForm,
];
/// Every fork copies the tape, so a longer one is not followed.
const MAX_CELLS: usize = 1 << 16;
/// How many cells beyond its fixed offsets a program may come back to, by a short scan, when the
/// far cells are forgotten.
const NEARBY_CELLS: i64 = 4;

pub struct Program {
    flat: Flat,
    /// The index of each label.
    targets: Vec<usize>,
    dialect: Dialect,
    reach: Reach,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Machine {
    next: usize,
    pointer: i64,
    /// The position of the first of `cells`. The cells outside them are zero.
    first: i64,
    cells: VecDeque<Term>,
    /// The positions that are on the tape and have not been forgotten.
    known: RangeInclusive<i64>,
    /// On a circle, the positions in use. It acts as a line while they do not meet round the back.
    in_use: (i64, i64),
}

impl Program {
    /// `None` if its loops nest too deep to fold.
    pub fn new(code: &Code, dialect: Dialect) -> Option<Self> {
        let tape = if dialect.tape == TapeShape::Right { dialect.tape } else { TapeShape::Both };
        let folder = Folder::new(code, Dialect { tape, ..dialect }, PassSet::from_iter(PASSES));
        let mut pieces = folder.pieces();
        let tree = match (pieces.next(), pieces.next()) {
            (Some(Piece::Folded(tree)), None) => tree,
            (None, _) => folder.fold(folder.runs().whole(), true),
            _ => return None,
        };
        let flat = folder.flatten(tree, false);
        let mut targets = vec![0; flat.labels as usize];
        for (index, inst) in flat.insts.iter().enumerate() {
            if let Inst::Label(label) | Inst::Head(label) = inst {
                targets[label.index()] = index;
            }
        }
        Some(Self { reach: flat.reach(), flat, targets, dialect })
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// The numbers that the program adds or stores.
    pub fn constants(&self) -> impl Iterator<Item = u32> {
        self.flat.insts.iter().filter_map(|inst| match inst {
            Inst::Assign(_, value) => Some(value.constant()),
            _ => None,
        })
    }

    pub fn start(&self) -> Machine {
        let lowest = if self.dialect.tape == TapeShape::Right { 0 } else { i64::MIN };
        let known = lowest..=i64::MAX;
        Machine { next: 0, pointer: 0, first: 0, cells: VecDeque::new(), known, in_use: (0, 0) }
    }

    fn zero(&self) -> Term {
        Term::number(self.dialect.cell, 0)
    }
}

impl Machine {
    pub fn values(&mut self) -> impl Iterator<Item = &mut Term> {
        self.cells.iter_mut()
    }

    pub fn step(&mut self, program: &Program, cx: &mut Context) -> Result<(), Stop> {
        if let TapeShape::Wrap(length) = program.dialect.tape {
            let Reach { left, right } = program.reach;
            self.in_use.0 = self.in_use.0.min(self.pointer + i64::from(left.0));
            self.in_use.1 = self.in_use.1.max(self.pointer + i64::from(right.0));
            if self.in_use.1 - self.in_use.0 >= length.get().into() {
                return Err(UNKNOWN);
            }
        }
        match *program.flat.insts.get(self.next).ok_or(Stop::Ended(Ending::Finished))? {
            Inst::Assign(cell, ref value) => {
                let value = self.evaluate(program, value, cx)?;
                self.set(program, cell, value)?;
            }
            Inst::Read(cell) => {
                let width = program.dialect.cell;
                let value = match (cx.peek()?, program.dialect.eof) {
                    (Some(byte), _) => cx.solver.terms.resize(byte, width),
                    (None, Eof::Zero) => program.zero(),
                    (None, Eof::MinusOne) => Term::number(width, u32::MAX),
                    (None, Eof::Unchanged) => self.get(program, cell)?,
                };
                self.set(program, cell, value)?;
                cx.consume();
            }
            Inst::Write(cell) => cx.write(self.get(program, cell)?),
            Inst::Move(distance, _) => self.pointer += i64::from(distance.0),
            Inst::Guard(cell, _) => _ = self.position(cell)?,
            Inst::JumpIfZero(cell, label) => {
                if cx.is_zero(self.get(program, cell)?)? {
                    self.next = program.targets[label.index()];
                }
            }
            Inst::Repeat(cell, label) => {
                if !cx.is_zero(self.get(program, cell)?)? {
                    self.next = program.targets[label.index()];
                }
            }
            Inst::Label(_) | Inst::Head(_) => {}
            _ => return Err(UNKNOWN),
        }
        self.next += 1;
        Ok(())
    }

    /// Makes a machine that waits at a `,` equal to others that will behave like it: positions count
    /// from the pointer, and the cell that the read overwrites is cleared.
    ///
    /// With `forget`, cells far from the pointer become unknown, so that a program which leaves
    /// used cells behind still has few states. It says whether any cell was lost.
    pub fn normalise(&mut self, program: &Program, forget: bool) -> bool {
        if let Inst::Read(cell) = program.flat.insts[self.next]
            && program.dialect.eof != Eof::Unchanged
        {
            // If the cell is off the tape, the read itself will find that.
            let _ = self.set(program, cell, program.zero());
        }
        let shift =
            |end: i64| if end == i64::MIN || end == i64::MAX { end } else { end - self.pointer };
        let whole = shift(*self.known.start())..=shift(*self.known.end());
        (self.first, self.pointer) = (self.first - self.pointer, 0);
        self.known = whole.clone();
        if forget && !matches!(program.dialect.tape, TapeShape::Wrap(_)) {
            let lowest = i64::from(program.reach.left.0) - NEARBY_CELLS;
            let highest = i64::from(program.reach.right.0) + NEARBY_CELLS;
            // Blank tape needs no forgetting, and a program may be about to use it.
            let is_set = |&(_, cell): &(i64, &Term)| *cell != program.zero();
            let set = || (self.first..).zip(&self.cells).filter(is_set).map(|(at, _)| at);
            let cuts_left = set().any(|at| at < lowest) || *whole.start() != i64::MIN;
            let cuts_right = set().any(|at| at > highest) || *whole.end() != i64::MAX;
            let start = if cuts_left { lowest.max(*whole.start()) } else { *whole.start() };
            self.known = start..=if cuts_right { highest.min(*whole.end()) } else { *whole.end() };
        }
        let is_idle = |at: i64, cell: &Term| *cell == program.zero() || !self.known.contains(&at);
        while self.cells.front().is_some_and(|cell| is_idle(self.first, cell)) {
            self.cells.pop_front();
            self.first += 1;
        }
        let last = |cells: &VecDeque<Term>| self.first + cells.len() as i64 - 1;
        while self.cells.back().is_some_and(|cell| is_idle(last(&self.cells), cell)) {
            self.cells.pop_back();
        }
        self.in_use = (self.first, last(&self.cells));
        if self.cells.is_empty() {
            (self.first, self.in_use) = (0, (0, 0));
        }
        self.known != whole
    }

    fn position(&self, cell: Offset) -> Result<i64, Stop> {
        Some(self.pointer + i64::from(cell.0)).filter(|at| self.known.contains(at)).ok_or(UNKNOWN)
    }

    fn get(&self, program: &Program, cell: Offset) -> Result<Term, Stop> {
        let index = usize::try_from(self.position(cell)? - self.first).ok();
        Ok(index.and_then(|index| self.cells.get(index).copied()).unwrap_or(program.zero()))
    }

    fn set(&mut self, program: &Program, cell: Offset, value: Term) -> Result<(), Stop> {
        let position = self.position(cell)?;
        if position.abs_diff(self.first).max(self.cells.len() as u64) > MAX_CELLS as u64 {
            return Err(UNKNOWN);
        }
        while position < self.first {
            self.cells.push_front(program.zero());
            self.first -= 1;
        }
        let index = (position - self.first) as usize;
        if index >= self.cells.len() {
            self.cells.resize(index + 1, program.zero());
        }
        self.cells[index] = value;
        Ok(())
    }

    fn evaluate(&self, program: &Program, expr: &Expr, cx: &mut Context) -> Result<Term, Stop> {
        let terms = &mut cx.solver.terms;
        let mut sum = program.zero().plus(expr.constant());
        for term in expr.terms() {
            let mut product = program.zero().plus(1);
            for &factor in term.factors() {
                product = terms.multiply(product, self.get(program, factor)?);
            }
            sum = terms.add_scaled(sum, term.scale, product);
        }
        Ok(sum)
    }
}
