//! The steps that could come next, kept in order of cost.

use super::state::{Stage, State, Step};
use super::worth::Worth;
use crate::golf::code::Tally;
use crate::golf::text::script::Token;
use crate::golf::text::window::{Cell, Lanes, lanes};

/// A step that costs this much more than the best is not worth following.
const SLACK: usize = 14;
/// A state's rank already counts the way to its next byte, up to about this length.
const FORESEEN: usize = 12;
/// `[><]>`
const TRANSFER_FRAME: usize = 5;

/// The cheapest steps offered so far.
#[derive(Default)]
pub struct Offers {
    /// `by_cost[cost]`: steps, each with the index of its state.
    by_cost: Vec<Vec<(u32, Step)>>,
    /// One more than the highest cost in use.
    top: usize,
    /// An offer must cost less than this.
    limit: usize,
    count: usize,
    wanted: usize,
}

impl Offers {
    pub fn reset(&mut self, wanted: usize) {
        self.by_cost[..self.top].iter_mut().for_each(Vec::clear);
        (self.top, self.limit, self.count, self.wanted) = (0, usize::MAX, 0, wanted);
    }

    pub fn cheapest_first(&self) -> impl Iterator<Item = (usize, u32, Step)> {
        let levels = self.by_cost[..self.top].iter().enumerate();
        levels
            .flat_map(|(cost, steps)| steps.iter().map(move |&(parent, step)| (cost, parent, step)))
    }

    #[inline]
    fn push(&mut self, cost: usize, parent: u32, step: Step) {
        if cost >= self.limit {
            return;
        }
        if cost >= self.by_cost.len() {
            self.by_cost.resize_with(cost + SLACK, Vec::new);
        }
        self.by_cost[cost].push((parent, step));
        self.count += 1;
        self.top = self.top.max(cost + 1);
        self.limit = self.limit.min(cost + SLACK);
        while self.top > self.limit || self.count - self.by_cost[self.top - 1].len() >= self.wanted
        {
            self.top -= 1;
            self.count -= self.by_cost[self.top].len();
            self.by_cost[self.top].clear();
            self.limit = self.limit.min(self.top);
        }
        if self.count >= self.wanted {
            self.limit = self.limit.min(self.top - 1);
        }
    }

    /// Offers the ways to carry out `tokens[0]`, but for transfers. Each is filed under its length
    /// plus a handicap for the state, which is returned.
    pub fn offer(
        &mut self,
        stage: &Stage,
        state: &State,
        parent: u32,
        rank: usize,
        tokens: &[Token],
    ) -> usize {
        let mut handicap = rank + FORESEEN;
        match tokens[0] {
            Token::Byte(_) if state.ahead > 0 => self.push(handicap, parent, Step::Coast),
            Token::Byte(value) | Token::Variable { first: value, .. } => {
                let costs = costs(stage, state, value);
                let least = usize::from(smallest(&costs));
                handicap -= least.min(FORESEEN);
                let paid = handicap + usize::from(matches!(tokens[0], Token::Byte(_)));
                self.limit = self.limit.min(paid + least + SLACK);
                for cell in
                    Cells(below(&costs, self.limit.saturating_sub(paid)) & free(stage, state))
                {
                    let cost = paid + usize::from(costs[usize::from(cell)]);
                    self.push(cost, parent, Step::Use(cell));
                    for stride in [-1, 1] {
                        if let Some(length) = roll(stage, state, cell, stride, tokens) {
                            self.push(
                                cost + "[>]".len(),
                                parent,
                                Step::Roll { cell, stride, length },
                            );
                        }
                    }
                }
            }
            Token::Open(passes) => {
                // The only cell with the loop's next byte would be a cheap counter, and a dear loss.
                let next = tokens.iter().find_map(|token| token.byte());
                let holders: u32 = Cells(free(stage, state))
                    .filter(|&cell| Some(state.row.get(cell)) == next)
                    .map(|cell| 1 << cell)
                    .sum();
                let spared = if holders.count_ones() == 1 { holders } else { 0 };
                for step in -11..=11_i8 {
                    let Some(start) = stage.arithmetic.counter_start(step, passes) else {
                        continue;
                    };
                    let costs = costs(stage, state, start);
                    for counter in Cells(free(stage, state) & !spared) {
                        // The step is written at the end of the loop, but chosen and paid for here.
                        let cost = 1
                            + usize::from(costs[usize::from(counter)])
                            + usize::from(step.unsigned_abs());
                        self.push(handicap + cost, parent, Step::Open { counter, step });
                    }
                }
            }
            Token::Close => {
                let cost = Tally::of(|code| stage.close(&mut state.clone(), code))
                    - stage.step_length(state);
                self.push(handicap + cost, parent, Step::Close);
            }
            Token::Show => {
                let cost = Tally::of(|code| stage.show(&mut state.clone(), code));
                self.push(handicap + cost, parent, Step::Show);
            }
            Token::Run { byte, variable } => {
                let adjustments = stage.arithmetic.adjustments(&state.row.cells, byte);
                let near = Cells(free(stage, state))
                    .map(|cell| adjustments[usize::from(cell)])
                    .min()
                    .unwrap_or(0);
                for cell in
                    Cells(below(&adjustments, usize::from(near) + SLACK) & free(stage, state))
                {
                    for spare in Cells(free(stage, state) & !(1 << cell)) {
                        let cost = Tally::of(|code| {
                            stage.run(&mut state.clone(), byte, variable, [cell, spare], code)
                        });
                        self.push(handicap + cost, parent, Step::Run { cell, spare });
                    }
                }
            }
        }
        handicap
    }

    /// Offers to reach the token's value with a loop. Done last, it is mostly ruled out by its least cost.
    pub fn offer_transfers(
        &mut self,
        stage: &Stage,
        state: &State,
        parent: u32,
        handicap: usize,
        tokens: &[Token],
        worth: &Worth,
    ) {
        let token = tokens[0];
        let (Token::Byte(value) | Token::Variable { first: value, .. }) = token else { return };
        let paid = handicap + TRANSFER_FRAME + usize::from(matches!(token, Token::Byte(_)));
        // Within a loop, the emptied cell would have to be counted up again for the next pass.
        if paid + 2 >= self.limit || state.ahead > 0 || stage.open_loop(state).is_some() {
            return;
        }
        let (fares, transfers) =
            (stage.window.fares(&stage.visible(state)), stage.arithmetic.transfers());
        for from in Cells(below(&fares, self.limit - paid - 2) & free(stage, state)) {
            for to in [-1, 1].into_iter().filter_map(|side| stage.window.neighbour(from, side)) {
                let (source, old) = (state.row.get(from), state.row.get(to));
                let cost = transfers.best(source, old, value).cost;
                if state.is_free(to) && cost < u8::MAX {
                    let cost = paid + usize::from(fares[usize::from(from)]) + usize::from(cost);
                    self.push(
                        cost + worth.lost(source, old, value, tokens.len()),
                        parent,
                        Step::Transfer { from, to },
                    );
                }
            }
        }
    }
}

/// What it costs to go to each cell and bring it to `value`; all ones where it is locked.
#[inline]
fn costs(stage: &Stage, state: &State, value: u8) -> Lanes {
    let fares = stage.window.fares(&stage.visible(state));
    let adjustments = stage.arithmetic.adjustments(&state.row.cells, value);
    let mut costs = lanes(|i| fares[i].saturating_add(adjustments[i]));
    Cells(state.locked).for_each(|cell| costs[usize::from(cell)] = u8::MAX);
    costs
}

fn free(stage: &Stage, state: &State) -> u32 {
    u32::MAX >> (32 - stage.window.len) & !state.locked
}

/// How many tokens `[.>]` or `[.<]` prints from `cell`, if they are the right ones and it pays.
#[inline]
fn roll(stage: &Stage, state: &State, mut cell: Cell, stride: i8, tokens: &[Token]) -> Option<u8> {
    let next = *state.row.cells.get(usize::from(cell.wrapping_add_signed(stride)))?;
    if tokens.get(1) != Some(&Token::Byte(next))
        || state.locked != 0
        || !matches!(tokens[0], Token::Byte(1..))
    {
        return None;
    }
    for length in 1.. {
        cell = stage.window.neighbour(cell, stride)?;
        match state.row.get(cell) {
            0 => return (length > 1).then_some(length),
            value if tokens.get(usize::from(length)) == Some(&Token::Byte(value)) => {}
            _ => break,
        }
    }
    None
}

#[inline]
pub fn smallest(costs: &Lanes) -> u8 {
    costs.iter().fold(u8::MAX, |least, &cost| least.min(cost))
}

/// A bit for each cost below `limit`.
#[inline(always)]
pub fn below(costs: &Lanes, limit: usize) -> u32 {
    let Ok(limit) = u8::try_from(limit) else { return u32::MAX };
    let flags = lanes(|i| u8::from(costs[i] < limit));
    // The product gathers the lowest bit of each byte in its top byte.
    let gather = |word: &[u8; 8]| {
        (u64::from_le_bytes(*word).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32
    };
    let (words, _) = flags.as_chunks();
    gather(&words[0]) | gather(&words[1]) << 8 | gather(&words[2]) << 16 | gather(&words[3]) << 24
}

/// The cells whose bits are set.
pub struct Cells(pub u32);

impl Iterator for Cells {
    type Item = Cell;

    fn next(&mut self) -> Option<Cell> {
        let cell = (self.0 != 0).then_some(self.0.trailing_zeros() as Cell);
        self.0 &= self.0.wrapping_sub(1);
        cell
    }
}
