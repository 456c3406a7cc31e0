//! Finds a *path*: the code that prints a text from the cells that an initialiser has filled, by
//! moving to a cell, adjusting it and printing it for each byte. A beam search finds a short one,
//! and a greedy walk gives a quick estimate.

mod beam;
mod candidates;
mod cell_set;
mod lookahead;
mod reuse;
mod state;

use self::beam::Beam;
pub use self::beam::Settings;
use self::cell_set::{below, smallest};
use self::state::{Context, State};
use super::arithmetic::Arithmetic;
use super::token::Token;
use super::window::{Cell, Row, Window, lanes};
use crate::brainfuck::Command;
use crate::golf::emit::Emit;

/// A path so far, which may be taken further.
pub struct Path {
    context: Context,
    state: State,
}

impl Path {
    pub fn new(window: Window, row: Row, arithmetic: Arithmetic) -> Self {
        Self { context: Context::new(window, arithmetic), state: State::new(row) }
    }

    /// Where it stands, unless that is within a loop or a printing scan.
    pub fn position(&self) -> Option<(&Window, Row)> {
        (self.state.locked == 0 && self.state.ahead == 0)
            .then_some((&self.context.window, self.state.row))
    }

    /// Code that goes from the first cell, which must be zero, carries out the tokens, and comes
    /// back with every cell as it was. It is searched as the body of a loop on that cell.
    pub fn round_trip(mut self, tokens: &[Token], width: usize) -> Vec<Command> {
        self.state.row.pointer = 0;
        self.context.lock(&mut self.state, 0, 1);
        let (tokens, mut code) = ([tokens, &[Token::Close]].concat(), Vec::new());
        let settings = Settings { count: tokens.len(), width, tidy: false, transfers: false };
        self.follow(&tokens, settings, &mut code);
        code.pop();
        code
    }

    /// Writes the best way to carry out the first `settings.count` tokens that the beam can find.
    pub fn follow(&mut self, tokens: &[Token], settings: Settings, code: &mut impl Emit) {
        for (&token, step) in
            tokens.iter().zip(Beam::search(&mut self.context, self.state, tokens, settings))
        {
            self.context.perform(&mut self.state, token, step, code);
        }
        if settings.tidy {
            self.context.tidy(&mut self.state, code);
        }
    }
}

/// The length of the path that always takes the cheapest cell, at a cost of at most
/// `max_byte_cost`. Gives up once that falls well behind the pace of a path of `limit` commands.
pub fn greedy(
    window: &Window,
    mut row: Row,
    arithmetic: Arithmetic,
    text: &[u8],
    max_byte_cost: usize,
    limit: u64,
) -> Option<u64> {
    // The first bytes cost the most, since they set up their cells. So the path may start with this
    // many commands and this share of the limit (both empirical), and must then keep an even pace.
    const HEAD_START: u64 = 14;
    const HEAD_START_DIVISOR: u64 = 5;
    let head_start = limit.min(HEAD_START + limit / HEAD_START_DIVISOR);
    // In 256ths of a command.
    let pace = ((limit - head_start) << 8) / text.len().max(1) as u64;
    let (mut allowed, mut length) = (head_start << 8, 0);
    for &byte in text {
        let (move_costs, adjustments) =
            (window.move_costs(&row), arithmetic.adjustments(&row.cells, byte));
        let costs = lanes(|i| move_costs[i].saturating_add(adjustments[i]));
        let cost = usize::from(smallest(&costs));
        (length, allowed) = (length + cost.min(max_byte_cost) as u64 + 1, allowed + pace + 1);
        if length << 8 > allowed {
            return None;
        }
        row.pointer = below(&costs, cost + 1).trailing_zeros() as Cell;
        row.set(row.pointer, byte);
    }
    Some(length)
}
