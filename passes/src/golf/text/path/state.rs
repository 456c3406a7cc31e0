//! The states of the path search and the steps between them: what each step does to the cells, and
//! the code that it writes.

use smallvec::SmallVec;

use crate::golf::emit::{Emit, Length};
use crate::golf::text::arithmetic::{Arithmetic, CLEAR};
use crate::golf::text::token::{MAX_VARIABLES, Token};
use crate::golf::text::window::{Cell, Lanes, Row, Window};

/// One way to carry out a token.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Bring a cell to the token's value, and print it or keep it as a variable.
    Use(Cell),
    /// The same, by emptying a neighbour into it.
    Transfer {
        from: Cell,
        to: Cell,
    },
    /// Print from this cell up to a zero with `[.>]` or `[.<]`.
    PrintScan {
        cell: Cell,
        stride: i8,
        length: u8,
    },
    /// A printing scan has printed this byte already.
    Printed,
    Open {
        counter: Cell,
        step: i8,
    },
    Close,
    Show,
    /// Print a cell in a loop that moves a variable to a spare zero; then move it back.
    Run {
        cell: Cell,
        spare: Cell,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct State {
    pub row: Row,
    /// A bit for each counter and variable. Only these differ from one iteration of a loop to the
    /// next.
    pub locked: u32,
    /// The innermost loop or variable, as an index into the frames; zero for none.
    pub frame: u32,
    /// How many of the next bytes a printing scan has printed.
    pub ahead: u8,
}

impl State {
    pub fn new(row: Row) -> Self {
        Self { row, locked: 0, frame: 0, ahead: 0 }
    }

    pub fn is_free(&self, cell: Cell) -> bool {
        self.locked >> cell & 1 == 0
    }
}

/// A cell that is locked as a counter or a variable.
#[derive(Clone, Copy)]
struct Frame {
    outer: u32,
    cell: Cell,
    /// What the cell gains on each iteration.
    change: i8,
    /// Zero for a variable.
    trips: u8,
    /// The cells as the loop finds them, and must leave them for its next iteration.
    entry: Lanes,
}

/// All that the states of one search share.
pub struct Context {
    pub window: Window,
    pub arithmetic: Arithmetic,
    frames: Vec<Frame>,
}

impl Context {
    pub fn new(window: Window, arithmetic: Arithmetic) -> Self {
        Self { window, arithmetic, frames: Vec::new() }
    }

    fn frame(&self, index: u32) -> Option<Frame> {
        index.checked_sub(1).map(|index| self.frames[index as usize])
    }

    /// The cells as the innermost loop must leave them, if there is one.
    #[inline]
    pub fn open_loop(&self, state: &State) -> Option<Lanes> {
        self.frame(state.frame).filter(|frame| frame.trips > 0).map(|frame| frame.entry)
    }

    /// About what it will cost to put back the cells that this iteration has changed.
    #[inline]
    pub fn restore_cost(&self, state: &State) -> usize {
        let Some(entry) = self.open_loop(state) else { return 0 };
        let restore = |(&now, then)| {
            let afresh = self.arithmetic.distance(0, then).saturating_add(CLEAR);
            usize::from(self.arithmetic.distance(now, then).min(afresh))
        };
        state.row.cells.iter().zip(entry).map(restore).sum()
    }

    /// The variables of the innermost loop, in the order of their tokens.
    fn variables(&self, state: &State) -> SmallVec<[Frame; MAX_VARIABLES]> {
        let outer = |frame: &Frame| self.frame(frame.outer).filter(|outer| outer.trips == 0);
        let last = self.frame(state.frame).and_then(|counter| outer(&counter));
        let mut variables: SmallVec<_> = std::iter::successors(last, outer).collect();
        variables.reverse();
        variables
    }

    /// The row as scans may rely on it: a variable may be zero on any iteration, so none is safe
    /// then.
    #[inline]
    pub fn visible(&self, state: &State) -> Row {
        let varies = state.locked != 0 && !self.variables(state).is_empty();
        Row { zeros: if varies { 0 } else { state.row.zeros }, ..state.row }
    }

    fn move_to(&self, state: &mut State, to: Cell, code: &mut impl Emit) {
        self.window.travel(&mut self.visible(state), to, code);
        state.row.pointer = to;
    }

    fn set_cell(&self, state: &mut State, cell: Cell, value: u8, code: &mut impl Emit) {
        self.move_to(state, cell, code);
        self.arithmetic.adjust(state.row.get(cell), value, code);
        state.row.set(cell, value);
    }

    /// Sets the current cell aside as a loop's counter, or with no trips as a variable.
    pub fn lock(&mut self, state: &mut State, change: i8, trips: u8) {
        let Row { pointer: cell, cells: entry, .. } = state.row;
        self.frames.push(Frame { outer: state.frame, cell, change, trips, entry });
        state.frame = self.frames.len() as u32;
        state.locked |= 1 << cell;
    }

    /// [`Self::perform`] without the code, and quicker for the usual step.
    #[inline]
    pub fn advance(&mut self, state: &mut State, token: Token, step: Step) {
        if let (Token::Byte(byte), Step::Use(cell)) = (token, step) {
            state.row.set(cell, byte);
            state.row.pointer = cell;
        } else {
            self.perform(state, token, step, &mut Length::default());
        }
    }

    pub fn perform(&mut self, state: &mut State, token: Token, step: Step, code: &mut impl Emit) {
        match (token, step) {
            (Token::Byte(value) | Token::Variable { first: value, .. }, Step::Use(cell)) => {
                self.set_cell(state, cell, value, code);
            }
            (
                Token::Byte(value) | Token::Variable { first: value, .. },
                Step::Transfer { from, to },
            ) => {
                self.transfer(state, from, to, value, code);
            }
            (Token::Byte(byte), Step::PrintScan { cell, stride, length }) => {
                self.set_cell(state, cell, byte, code);
                code.open().write().shift(stride.into()).close();
                state.row.pointer = cell.wrapping_add_signed(stride * length as i8);
                state.ahead = length - 1;
            }
            (Token::Byte(_), Step::Printed) => state.ahead -= 1,
            (Token::Open(trips), Step::Open { counter, step }) => {
                let start = self
                    .arithmetic
                    .counter_start(step, trips)
                    .expect("only loops that end are candidates");
                self.set_cell(state, counter, start, code);
                self.lock(state, step, trips);
                code.open();
            }
            (Token::Show, Step::Show) => self.show(state, code),
            (Token::Close, Step::Close) => self.close(state, code),
            (Token::Run { byte, variable }, Step::Run { cell, spare }) => {
                self.run(state, byte, variable, [cell, spare], code);
            }
            _ => unreachable!("{step:?} does not carry out {token:?}"),
        }
        match (token, step) {
            (Token::Byte(_), Step::Use(_) | Step::Transfer { .. }) => _ = code.write(),
            (Token::Variable { change, .. }, _) => self.lock(state, change, 0),
            _ => {}
        }
    }

    fn transfer(&self, state: &mut State, from: Cell, to: Cell, value: u8, code: &mut impl Emit) {
        let (source, old) = (state.row.get(from), state.row.get(to));
        let transfer = self.arithmetic.transfers().best(source, old, value);
        let side = self.window.offset(from, to);
        let gain = i32::from(transfer.factor) * i32::from(transfer.trips);
        self.move_to(state, from, code);
        code.add(self.arithmetic.difference(source, transfer.start));
        code.open()
            .add(transfer.step.into())
            .shift(side)
            .add(transfer.factor.into())
            .shift(-side)
            .close();
        code.shift(side).add(self.arithmetic.reduce(i32::from(value) - i32::from(old) - gain));
        state.row.set(from, 0);
        state.row.set(to, value);
        state.row.pointer = to;
    }

    pub fn show(&self, state: &mut State, code: &mut impl Emit) {
        let variable = self.variables(state)[0];
        self.move_to(state, variable.cell, code);
        code.write().add(variable.change.into());
    }

    pub fn run(
        &self,
        state: &mut State,
        byte: u8,
        variable: u8,
        [cell, spare]: [Cell; 2],
        code: &mut impl Emit,
    ) {
        let Frame { cell: variable, change, .. } = self.variables(state)[usize::from(variable)];
        let offset = |from, to| self.window.offset(from, to);
        for (cell, value) in [(cell, byte), (spare, 0)] {
            if state.row.get(cell) != value {
                self.set_cell(state, cell, value, code);
            }
        }
        self.move_to(state, variable, code);
        code.open().add(-1).shift(offset(variable, cell)).write();
        code.shift(offset(cell, spare)).add(1).shift(offset(spare, variable)).close();
        code.add(change.into()).shift(offset(variable, spare));
        code.open()
            .add(-1)
            .shift(offset(spare, variable))
            .add(1)
            .shift(offset(variable, spare))
            .close();
        state.row.pointer = spare;
    }

    /// The length of the innermost counter's step.
    pub fn step_length(&self, state: &State) -> usize {
        self.frame(state.frame).map_or(0, |counter| counter.change.unsigned_abs().into())
    }

    /// Puts back the cells that the iteration has changed, in one sweep, and counts the iteration.
    pub fn close(&self, state: &mut State, code: &mut impl Emit) {
        let counter = self.frame(state.frame).expect("a loop is open");
        let variables = self.variables(state);
        let mut changed: SmallVec<[Cell; 32]> = (0..self.window.len)
            .filter(|&cell| state.row.get(cell) != counter.entry[usize::from(cell)])
            .collect();
        if state.row.pointer > counter.cell {
            changed.reverse();
        }
        for cell in changed {
            self.set_cell(state, cell, counter.entry[usize::from(cell)], code);
        }
        self.move_to(state, counter.cell, code);
        code.add(counter.change.into()).close();
        state.row.set(counter.cell, 0);
        for variable in &variables {
            let last = i32::from(state.row.get(variable.cell))
                + i32::from(variable.change) * i32::from(counter.trips);
            state.row.set(variable.cell, last as u8);
            state.locked &= !(1 << variable.cell);
        }
        state.locked &= !(1 << counter.cell);
        state.frame = variables.first().unwrap_or(&counter).outer;
    }

    /// Clears every cell, from the right.
    pub fn tidy(&self, state: &mut State, code: &mut impl Emit) {
        while let Some(last) = (0..self.window.len).rfind(|&cell| state.row.get(cell) != 0) {
            match (0..last).rfind(|&cell| state.row.get(cell) == 0).filter(|stop| last - stop > 1) {
                Some(stop) => {
                    self.move_to(state, last, code);
                    code.open().zero().shift(-1).close();
                    (stop..=last).for_each(|cell| state.row.set(cell, 0));
                    state.row.pointer = stop;
                }
                None => self.set_cell(state, last, 0, code),
            }
        }
    }
}
