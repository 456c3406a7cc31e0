//! The tokens that a path carries out in turn: bytes to print, and loops for what repeats.
//! `ababab!` is `Open(3)`, `a`, `b`, `Close`, `!`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Byte(u8),
    /// Starts a loop that makes this many iterations.
    Open(u8),
    Close,
    /// Sets a cell aside for the next loop: a byte or the length of a run. It gains `change` on
    /// each iteration.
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

/// How many variables one loop may have.
pub const MAX_VARIABLES: usize = 3;

/// The text with no loops.
pub fn literal(text: &[u8]) -> Vec<Token> {
    text.iter().copied().map(Token::Byte).collect()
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
    /// The moves and additions between two different bytes, on cells that suit the text.
    const CHANGE_COST: usize = 3;
    text.len() + CHANGE_COST * text.windows(2).filter(|pair| pair[0] != pair[1]).count()
}
