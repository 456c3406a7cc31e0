//! The cheapest way through the cells that an opening has filled, by beam search.

mod beam;
mod offers;
mod outlook;
mod state;
mod worth;

use self::beam::Beam;
pub use self::beam::Settings;
use self::offers::{below, smallest};
use self::state::{Stage, State};
use super::arithmetic::Arithmetic;
use super::script::Token;
use super::window::{Cell, Row, Window, lanes};
use crate::golf::code::Code;

/// A path so far, which may be taken further.
pub struct Path {
    stage: Stage,
    state: State,
}

impl Path {
    pub fn new(window: Window, row: Row, arithmetic: Arithmetic) -> Self {
        Self { stage: Stage::new(window, arithmetic), state: State::new(row) }
    }

    /// Where it stands, unless that is within a loop or a roll.
    pub fn resting_place(&self) -> Option<(&Window, Row)> {
        (self.state.locked == 0 && self.state.ahead == 0)
            .then_some((&self.stage.window, self.state.row))
    }

    /// Writes the best way to carry out the first `settings.count` tokens that the beam can find.
    pub fn follow(&mut self, tokens: &[Token], settings: Settings, code: &mut impl Code) {
        for (&token, step) in
            tokens.iter().zip(Beam::search(&mut self.stage, self.state, tokens, settings))
        {
            self.stage.perform(&mut self.state, token, step, code);
        }
        if settings.tidy {
            self.stage.tidy(&mut self.state, code);
        }
    }
}

/// The length of the path that always takes the cheapest cell, at a cost of at most `dearest`.
/// Gives up once that falls well behind the pace of a path of `limit` commands.
pub fn greedy(
    window: &Window,
    mut row: Row,
    arithmetic: Arithmetic,
    text: &[u8],
    dearest: usize,
    limit: usize,
) -> Option<usize> {
    // In 256ths of a command. The first bytes are the dearest, since they set up their cells.
    let head_start = limit.min(14 + limit / 5);
    let pace = ((limit - head_start) << 8) / text.len().max(1);
    let (mut allowed, mut length) = (head_start << 8, 0);
    for &byte in text {
        let (fares, adjustments) = (window.fares(&row), arithmetic.adjustments(&row.cells, byte));
        let costs = lanes(|i| fares[i].saturating_add(adjustments[i]));
        let cost = usize::from(smallest(&costs));
        (length, allowed) = (length + cost.min(dearest) + 1, allowed + pace + 1);
        if length << 8 > allowed {
            return None;
        }
        row.pointer = below(&costs, cost + 1).trailing_zeros() as Cell;
        row.set(row.pointer, byte);
    }
    Some(length)
}
