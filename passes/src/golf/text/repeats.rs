//! Divides a text into tokens, greedily from the left, with a loop for whatever repeats back to
//! back: runs, repeated lines, progressions such as `abcdef`, and staircases.

use std::collections::HashMap;

use super::arithmetic::Arithmetic;
use super::staircase::Staircase;
use super::token::{Token, plain_cost};

/// How deep loops nest; each level takes a cell.
const MAX_DEPTH: usize = 6;
/// Setting a counter takes at most about this many commands, from a cell that is near.
const MAX_COUNTER_COST: usize = 6;
/// A unit that costs no more than this is printed once ahead of its loop, which brings its cells to
/// their values for less than putting them back on each iteration would.
const MAX_PEELED_COST: usize = 6;
/// A progression with a larger step is printed from several cells for less.
const MAX_PROGRESSION_STEP: u8 = 6;
/// Putting the cells back for the next iteration costs about a quarter of the body, up to a limit.
const RESTORE_DIVISOR: usize = 4;
const MAX_RESTORE_COST: usize = 30;

/// Makes a loop of everything that promises to save more than `overhead` commands.
pub fn with_loops(text: &[u8], overhead: usize, arithmetic: Arithmetic) -> Vec<Token> {
    let mut tokens = Vec::new();
    Tokeniser { overhead, wraps: arithmetic == Arithmetic::Wrapping, tokens: &mut tokens }
        .write(text, 0);
    tokens
}

struct Tokeniser<'a> {
    overhead: usize,
    wraps: bool,
    tokens: &'a mut Vec<Token>,
}

impl Tokeniser<'_> {
    fn write(&mut self, text: &[u8], depth: usize) {
        let mut repeats = Repeats::new(text);
        let mut at = 0;
        while at < text.len() {
            let repeat = repeats
                .best_at(at)
                .filter(|repeat| repeat.saving > self.overhead && depth < MAX_DEPTH);
            let starts_line = depth == 0 && (at == 0 || text[at - 1] == b'\n');
            let to_beat = repeat.map_or(self.overhead, |repeat| repeat.saving);
            if starts_line
                && let Some(stairs) = Staircase::find(&text[at..], self.wraps)
                    .filter(|stairs| stairs.saving > to_beat)
            {
                self.tokens.extend(stairs.tokens);
                at += stairs.length;
            } else if let Some((change, trips)) = self.progression(&text[at..], to_beat) {
                let variable = Token::Variable { first: text[at], change };
                self.tokens.extend([variable, Token::Open(trips), Token::Show, Token::Close]);
                at += usize::from(trips);
            } else if let Some(Repeat { period, count, .. }) = repeat {
                let unit = &text[at..at + period];

                let ahead = usize::from(plain_cost(unit) <= MAX_PEELED_COST);
                self.repeat(unit, ahead, depth);
                self.repeat(unit, count - ahead, depth);
                at += period * count;
            } else {
                self.tokens.push(Token::Byte(text[at]));
                at += 1;
            }
        }
    }

    /// The step and the length of the progression, like `abcdefgh`, that `text` starts with, if a
    /// loop for it saves more than `to_beat`.
    fn progression(&self, text: &[u8], to_beat: usize) -> Option<(i8, u8)> {
        let change = text.get(1)?.wrapping_sub(text[0]) as i8;
        // Wide cells must hold a byte after the last iteration too.
        let next = |byte: &u8| {
            if self.wraps {
                Some(byte.wrapping_add_signed(change))
            } else {
                byte.checked_add_signed(change)
            }
        };
        let expected = std::iter::successors(Some(text[0]), next);
        let trips = text
            .iter()
            .zip(expected)
            .take(255)
            .take_while(|(byte, it)| *byte == it && next(it).is_some())
            .count();
        let body = 1 + usize::from(change.unsigned_abs());
        ((1..=MAX_PROGRESSION_STEP).contains(&change.unsigned_abs())
            && trips * body > body + trips.min(MAX_COUNTER_COST) + to_beat)
            .then_some((change, trips as u8))
    }

    fn repeat(&mut self, unit: &[u8], count: usize, depth: usize) {
        if count < 2 || depth == MAX_DEPTH {
            return (0..count).for_each(|_| self.write(unit, depth));
        }
        // A counter holds a byte, so a larger count is a product; a large prime first gives up one.
        let Some(trips) = (2..=255).rev().find(|&trips| count.is_multiple_of(usize::from(trips)))
        else {
            self.write(unit, depth);
            return self.repeat(unit, count - 1, depth);
        };
        self.tokens.push(Token::Open(trips));
        self.repeat(unit, count / usize::from(trips), depth + 1);
        self.tokens.push(Token::Close);
    }
}

#[derive(Clone, Copy)]
struct Repeat {
    period: usize,
    count: usize,
    saving: usize,
}

/// Finds what repeats back to back. It tries all short periods, and of the long ones the distance
/// to the next place with the same few bytes.
struct Repeats<'a> {
    text: &'a [u8],
    short_periods: usize,
    /// For each place, the distance to the next that starts with the same bytes; zero for none.
    next_match: Vec<u32>,
    /// For each period, where the text last stopped agreeing with itself that much later.
    agreed_until: HashMap<usize, usize>,
}

impl<'a> Repeats<'a> {
    /// How many bytes must agree to suggest a long period.
    const MATCH_LENGTH: usize = 24;
    /// How many pairs of a place and a short period are tried in all, and the bounds on the
    /// periods.
    const COMPARISONS: usize = 2_000_000;
    const SHORT_PERIODS: (usize, usize) = (32, 1000);

    fn new(text: &'a [u8]) -> Self {
        let short_periods = (Self::COMPARISONS / text.len().max(1))
            .clamp(Self::SHORT_PERIODS.0, Self::SHORT_PERIODS.1);
        let mut next_match = vec![0; text.len()];
        if text.len() > 2 * short_periods {
            // The text chooses these keys, so they get a hasher that it cannot flood.
            let mut next = HashMap::new();
            for (at, bytes) in text.windows(Self::MATCH_LENGTH).enumerate().rev() {
                next_match[at] = next.insert(bytes, at).map_or(0, |later| (later - at) as u32);
            }
        }
        Self { text, short_periods, next_match, agreed_until: HashMap::default() }
    }

    fn best_at(&mut self, at: usize) -> Option<Repeat> {
        let rest = &self.text[at..];
        let long_period = Some(self.next_match[at] as usize)
            .filter(|&long_period| long_period > self.short_periods);
        let mut best: Option<Repeat> = None;
        for period in (1..=self.short_periods.min(rest.len() / 2)).chain(long_period) {
            let covered = best
                .is_some_and(|best| period % best.period == 0 && period < best.period * best.count);
            if rest[0] != rest[period] || covered {
                continue;
            }
            let until = self.agreed_until.entry(period).or_default();
            if *until <= at {
                *until = at + rest.iter().zip(&rest[period..]).take_while(|(a, b)| a == b).count();
            }
            let count = 1 + (*until - at) / period;
            if count > 1 {
                let body = plain_cost(&rest[..=period]) - 1;
                let overhead =
                    count.min(MAX_COUNTER_COST) + (body / RESTORE_DIVISOR).min(MAX_RESTORE_COST);
                let saving = ((count - 1) * body).saturating_sub(overhead);
                if best.is_none_or(|best| saving > best.saving) {
                    best = Some(Repeat { period, count, saving });
                }
            }
        }
        best
    }
}
