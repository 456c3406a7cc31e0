//! A text as the things to do in turn: bytes to print, and loops for what repeats.

use fxhash::FxHashMap;

use super::arithmetic::Arithmetic;
use super::staircase::Staircase;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Byte(u8),
    /// Starts a loop that makes this many passes.
    Open(u8),
    Close,
    /// Sets a cell aside for the next loop: a byte or the length of a run. It gains `change` on each pass.
    Variable {
        first: u8,
        change: i8,
    },
    /// Prints the value of the loop's only variable.
    Show,
    /// Prints a byte as many times as one of the loop's variables says.
    Run {
        byte: u8,
        variable: u8,
    },
}

impl Token {
    /// What a cell must hold for it.
    pub fn value(self) -> Option<u8> {
        if let Self::Variable { first, .. } = self { Some(first) } else { self.byte() }
    }

    /// What it prints from a cell that is free.
    pub fn byte(self) -> Option<u8> {
        match self {
            Self::Byte(byte) | Self::Run { byte, .. } => Some(byte),
            _ => None,
        }
    }
}

/// How deep loops nest; each level takes a cell.
pub const MAX_DEPTH: usize = 6;

pub fn literal(text: &[u8]) -> Vec<Token> {
    text.iter().copied().map(Token::Byte).collect()
}

/// Makes a loop of everything that promises to save more than `overhead` commands.
pub fn with_loops(text: &[u8], overhead: usize, arithmetic: Arithmetic) -> Vec<Token> {
    let mut tokens = Vec::new();
    Scriptwriter { overhead, wraps: arithmetic == Arithmetic::Wrapping, tokens: &mut tokens }
        .write(text, 0);
    tokens
}

/// The most cells that the tokens need at once: counters, variables, and two to work with.
pub fn cells_needed(tokens: &[Token]) -> usize {
    let (mut depth, mut variables, mut most) = (0, 0, 1);
    for token in tokens {
        match token {
            Token::Open(_) => depth += 1,
            Token::Close => (depth, variables) = (depth - 1, 0),
            Token::Variable { .. } => variables += 1,
            Token::Byte(_) | Token::Show => most = most.max(depth + variables + 1),
            Token::Run { .. } => most = most.max(depth + variables + 2),
        }
    }
    most
}

/// Whether most bytes are printed from within loops.
pub fn is_mostly_loops(tokens: &[Token]) -> bool {
    let (mut depth, mut balance) = (0, 0);
    for token in tokens {
        match token {
            Token::Open(_) => depth += 1,
            Token::Close => depth -= 1,
            Token::Byte(_) => balance += if depth > 0 { 1 } else { -1 },
            _ => {}
        }
    }
    balance > 0
}

/// About how many commands it takes to print `text` byte by byte.
pub fn plain_cost(text: &[u8]) -> usize {
    text.len() + 3 * text.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

struct Scriptwriter<'a> {
    overhead: usize,
    wraps: bool,
    tokens: &'a mut Vec<Token>,
}

impl Scriptwriter<'_> {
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
            } else if let Some((change, passes)) = self.progression(&text[at..], to_beat) {
                let variable = Token::Variable { first: text[at], change };
                self.tokens.extend([variable, Token::Open(passes), Token::Show, Token::Close]);
                at += usize::from(passes);
            } else if let Some(Repeat { period, count, .. }) = repeat {
                let unit = &text[at..at + period];
                // A short unit is printed once ahead of its loop, which brings its cells to their values.
                let ahead = usize::from(plain_cost(unit) <= 6);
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
        // Wide cells must hold a byte after the last pass too.
        let next = |byte: &u8| {
            if self.wraps {
                Some(byte.wrapping_add_signed(change))
            } else {
                byte.checked_add_signed(change)
            }
        };
        let expected = std::iter::successors(Some(text[0]), next);
        let passes = text
            .iter()
            .zip(expected)
            .take(255)
            .take_while(|(byte, it)| *byte == it && next(it).is_some())
            .count();
        let pass = 1 + usize::from(change.unsigned_abs());
        (change != 0 && pass < 8 && passes * pass > pass + passes.min(6) + to_beat)
            .then_some((change, passes as u8))
    }

    fn repeat(&mut self, unit: &[u8], count: usize, depth: usize) {
        if count < 2 || depth == MAX_DEPTH {
            return (0..count).for_each(|_| self.write(unit, depth));
        }
        // A counter holds a byte, so a larger count is a product; a large prime first gives up one.
        let Some(passes) =
            (2..=255).rev().find(|&passes| count.is_multiple_of(usize::from(passes)))
        else {
            self.write(unit, depth);
            return self.repeat(unit, count - 1, depth);
        };
        self.tokens.push(Token::Open(passes));
        self.repeat(unit, count / usize::from(passes), depth + 1);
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
    echoes: Vec<u32>,
    /// For each period, where the text last stopped agreeing with itself that much later.
    agreed_until: FxHashMap<usize, usize>,
}

impl<'a> Repeats<'a> {
    const ECHO: usize = 24;

    fn new(text: &'a [u8]) -> Self {
        let short_periods = (2_000_000 / text.len().max(1)).clamp(32, 1000);
        let mut echoes = vec![0; text.len()];
        if text.len() > 2 * short_periods {
            let mut next = FxHashMap::default();
            for (at, bytes) in text.windows(Self::ECHO).enumerate().rev() {
                echoes[at] =
                    next.insert(fxhash::hash64(bytes), at).map_or(0, |later| (later - at) as u32);
            }
        }
        Self { text, short_periods, echoes, agreed_until: FxHashMap::default() }
    }

    fn best_at(&mut self, at: usize) -> Option<Repeat> {
        let rest = &self.text[at..];
        let echo = Some(self.echoes[at] as usize).filter(|&echo| echo > self.short_periods);
        let mut best: Option<Repeat> = None;
        for period in (1..=self.short_periods.min(rest.len() / 2)).chain(echo) {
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
                let pass = plain_cost(&rest[..=period]) - 1;
                // The counter has to be set, and the cells put back for the next pass.
                let saving = ((count - 1) * pass).saturating_sub(count.min(6) + (pass / 4).min(30));
                if best.is_none_or(|best| saving > best.saving) {
                    best = Some(Repeat { period, count, saving });
                }
            }
        }
        best
    }
}
