//! Finds a *staircase*: lines whose runs grow or shrink by a fixed amount from each to the next, as
//! in a triangle of stars. It becomes one loop, with a variable for each run that changes.

use super::token::{MAX_VARIABLES, Token, plain_cost};

/// About how many commands a variable takes to set up and to count out.
const VARIABLE_COST: usize = 24;
/// A variable holds a byte.
const LONGEST_LINE: usize = 255;
/// Three lines whose runs differ by more than this are likely to be chance.
const MAX_CHANGE: i32 = 8;

pub struct Staircase {
    pub tokens: Vec<Token>,
    /// How many bytes of the text it prints.
    pub length: usize,
    /// About how many commands it saves.
    pub saving: usize,
}

/// A run of one byte in each line.
#[derive(Clone, Copy)]
struct Column {
    byte: u8,
    first: i32,
    change: i32,
}

impl Column {
    fn length(self, line: i32) -> i32 {
        self.first + self.change * line
    }
}

impl Staircase {
    /// The staircase that `text` starts with.
    pub fn find(text: &[u8], wraps: bool) -> Option<Self> {
        let mut lines =
            text[..text.len().min(3 * LONGEST_LINE)].split_inclusive(|&byte| byte == b'\n');
        let first = lines.next()?;
        // A run may be empty in the first line, so the second and third give the pattern.
        let (second, third) = (lines.next()?, lines.next()?);
        let (mut columns, mut rest) = (Vec::new(), third);
        for run in second.chunk_by(u8::eq) {
            let next = rest.iter().take_while(|&&byte| byte == run[0]).count();
            let change = next as i32 - run.len() as i32;
            columns.push(Column { byte: run[0], first: run.len() as i32 - change, change });
            rest = &rest[next..];
        }
        let variables = columns.iter().filter(|column| column.change != 0).count();
        if !(1..=MAX_VARIABLES).contains(&variables)
            || columns.iter().any(|column| column.change.abs() > MAX_CHANGE)
        {
            return None;
        }
        let (mut trips, mut length) = (0, 0);
        // Wide cells must hold a byte after the last iteration too.
        let fits = |line: u8| {
            wraps || columns.iter().all(|column| u8::try_from(column.length(line.into())).is_ok())
        };
        while trips < u8::MAX
            && fits(trips + 1)
            && let Some(matched) = match_line(&columns, trips.into(), &text[length..])
        {
            (trips, length) = (trips + 1, length + matched);
        }
        let saving = plain_cost(&text[..length])
            .checked_sub(plain_cost(first) + VARIABLE_COST * variables)?;
        (trips > 2).then(|| Self { tokens: tokens(&columns, trips), length, saving })
    }
}

/// The length of line number `line`, if `text` starts with it.
fn match_line(columns: &[Column], line: i32, text: &[u8]) -> Option<usize> {
    columns.iter().try_fold(0, |at, column| {
        let length = usize::from(u8::try_from(column.length(line)).ok()?);
        text.get(at..at + length)?.iter().all(|&byte| byte == column.byte).then_some(at + length)
    })
}

fn tokens(columns: &[Column], trips: u8) -> Vec<Token> {
    let (mut variables, mut body) = (Vec::new(), Vec::new());
    for &Column { byte, first, change } in columns {
        if change == 0 {
            body.extend((0..first).map(|_| Token::Byte(byte)));
        } else {
            body.push(Token::Run { byte, variable: variables.len() as u8 });
            variables.push(Token::Variable { first: first as u8, change: change as i8 });
        }
    }
    [variables, vec![Token::Open(trips)], body, vec![Token::Close]].concat()
}
