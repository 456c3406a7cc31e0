//! Generates the candidate steps from each state of the beam, and keeps the cheapest in a bucket
//! queue. A candidate is only a cost and a step: the beam builds states for those that survive.

use super::cell_set::{Cells, below, smallest};
use super::reuse::Reuse;
use super::state::{Context, State, Step};
use crate::golf::emit::Length;
use crate::golf::text::token::Token;
use crate::golf::text::window::{Cell, Lanes, lanes};

/// A step that costs this much more than the best is not worth following (empirical).
const SLACK: usize = 14;
/// A state's rank already counts the way to its next byte, up to about this length.
const COUNTED_IN_RANK: usize = 12;
/// `[><]>`
const TRANSFER_FRAME: usize = 5;
/// A transfer has at least a step and a factor.
const MIN_TRANSFER_AMOUNTS: usize = 2;
/// The largest step tried for a loop's counter.
const MAX_COUNTER_STEP: i8 = 11;

/// The cheapest candidates so far.
#[derive(Default)]
pub struct Candidates {
    /// `by_cost[cost]`: steps, each with the index of its state.
    by_cost: Vec<Vec<(u32, Step)>>,
    /// One more than the highest cost in use.
    top: usize,
    /// A candidate must cost less than this.
    limit: usize,
    count: usize,
    wanted: usize,
}

impl Candidates {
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

    /// Adds the ways to carry out `tokens[0]`, but for transfers. Each is filed under its length
    /// plus a base cost for the state, which is returned.
    pub fn add_steps(
        &mut self,
        context: &Context,
        state: &State,
        parent: u32,
        rank: usize,
        tokens: &[Token],
    ) -> usize {
        let mut base_cost = rank + COUNTED_IN_RANK;
        match tokens[0] {
            Token::Byte(_) if state.ahead > 0 => self.push(base_cost, parent, Step::Printed),
            Token::Byte(value) | Token::Variable { first: value, .. } => {
                let costs = costs(context, state, value);
                let least = usize::from(smallest(&costs));
                base_cost -= least.min(COUNTED_IN_RANK);
                let paid = base_cost + usize::from(matches!(tokens[0], Token::Byte(_)));
                self.limit = self.limit.min(paid + least + SLACK);
                for cell in
                    Cells(below(&costs, self.limit.saturating_sub(paid)) & free(context, state))
                {
                    let cost = paid + usize::from(costs[usize::from(cell)]);
                    self.push(cost, parent, Step::Use(cell));
                    for stride in [-1, 1] {
                        if let Some(length) = printing_scan(context, state, cell, stride, tokens) {
                            self.push(
                                cost + "[>]".len(),
                                parent,
                                Step::PrintScan { cell, stride, length },
                            );
                        }
                    }
                }
            }
            Token::Open(trips) => {
                // The only cell that holds the loop's first byte is not used up as its counter.
                let next = tokens.iter().find_map(|token| token.byte());
                let holders: u32 = Cells(free(context, state))
                    .filter(|&cell| Some(state.row.get(cell)) == next)
                    .map(|cell| 1 << cell)
                    .sum();
                let spared = if holders.count_ones() == 1 { holders } else { 0 };
                for step in -MAX_COUNTER_STEP..=MAX_COUNTER_STEP {
                    let Some(start) = context.arithmetic.counter_start(step, trips) else {
                        continue;
                    };
                    let costs = costs(context, state, start);
                    for counter in Cells(free(context, state) & !spared) {
                        // The step is written at the end of the loop, but chosen and paid for here.
                        let cost = 1
                            + usize::from(costs[usize::from(counter)])
                            + usize::from(step.unsigned_abs());
                        self.push(base_cost + cost, parent, Step::Open { counter, step });
                    }
                }
            }
            Token::Close => {
                let cost = Length::of(|code| context.close(&mut state.clone(), code))
                    - context.step_length(state);
                self.push(base_cost + cost, parent, Step::Close);
            }
            Token::Show => {
                let cost = Length::of(|code| context.show(&mut state.clone(), code));
                self.push(base_cost + cost, parent, Step::Show);
            }
            Token::Run { byte, variable } => {
                let adjustments = context.arithmetic.adjustments(&state.row.cells, byte);
                let near = Cells(free(context, state))
                    .map(|cell| adjustments[usize::from(cell)])
                    .min()
                    .unwrap_or(0);
                for cell in
                    Cells(below(&adjustments, usize::from(near) + SLACK) & free(context, state))
                {
                    for spare in Cells(free(context, state) & !(1 << cell)) {
                        let cost = Length::of(|code| {
                            context.run(&mut state.clone(), byte, variable, [cell, spare], code)
                        });
                        self.push(base_cost + cost, parent, Step::Run { cell, spare });
                    }
                }
            }
        }
        base_cost
    }

    /// Adds the ways to reach the token's value with a loop. Done last, it is mostly ruled out by
    /// its least cost.
    pub fn add_transfers(
        &mut self,
        context: &Context,
        state: &State,
        parent: u32,
        base_cost: usize,
        tokens: &[Token],
        reuse: &Reuse,
    ) {
        let token = tokens[0];
        let (Token::Byte(value) | Token::Variable { first: value, .. }) = token else { return };
        let paid = base_cost + TRANSFER_FRAME + usize::from(matches!(token, Token::Byte(_)));
        // Within a loop, the emptied cell would have to be counted up again for the next iteration.
        if paid + MIN_TRANSFER_AMOUNTS >= self.limit
            || state.ahead > 0
            || context.open_loop(state).is_some()
        {
            return;
        }
        let (move_costs, transfers) =
            (context.window.move_costs(&context.visible(state)), context.arithmetic.transfers());
        for from in Cells(
            below(&move_costs, self.limit - paid - MIN_TRANSFER_AMOUNTS) & free(context, state),
        ) {
            for to in [-1, 1].into_iter().filter_map(|side| context.window.neighbour(from, side)) {
                let (source, old) = (state.row.get(from), state.row.get(to));
                let cost = transfers.best(source, old, value).cost;
                if state.is_free(to) && cost < u8::MAX {
                    let cost =
                        paid + usize::from(move_costs[usize::from(from)]) + usize::from(cost);
                    self.push(
                        cost + reuse.cost_of_loss(source, old, value, tokens.len()),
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
fn costs(context: &Context, state: &State, value: u8) -> Lanes {
    let move_costs = context.window.move_costs(&context.visible(state));
    let adjustments = context.arithmetic.adjustments(&state.row.cells, value);
    let mut costs = lanes(|i| move_costs[i].saturating_add(adjustments[i]));
    Cells(state.locked).for_each(|cell| costs[usize::from(cell)] = u8::MAX);
    costs
}

fn free(context: &Context, state: &State) -> u32 {
    u32::MAX >> (32 - context.window.len) & !state.locked
}

/// How many tokens `[.>]` or `[.<]` prints from `cell`, if they are the right ones and it pays.
#[inline]
fn printing_scan(
    context: &Context,
    state: &State,
    mut cell: Cell,
    stride: i8,
    tokens: &[Token],
) -> Option<u8> {
    let next = *state.row.cells.get(usize::from(cell.wrapping_add_signed(stride)))?;
    if tokens.get(1) != Some(&Token::Byte(next))
        || state.locked != 0
        || !matches!(tokens[0], Token::Byte(1..))
    {
        return None;
    }
    for length in 1.. {
        cell = context.window.neighbour(cell, stride)?;
        match state.row.get(cell) {
            0 => return (length > 1).then_some(length),
            value if tokens.get(usize::from(length)) == Some(&Token::Byte(value)) => {}
            _ => break,
        }
    }
    None
}
