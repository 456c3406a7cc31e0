//! The eight commands.

use crate::span::Span;

/// A command; its value is its character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u8)]
pub enum Command {
    Increment = b'+',
    Decrement = b'-',
    Left = b'<',
    Right = b'>',
    Open = b'[',
    Close = b']',
    Read = b',',
    Write = b'.',
}

impl Command {
    pub const fn from_byte(byte: u8) -> Option<Self> {
        Some(match byte {
            b'+' => Self::Increment,
            b'-' => Self::Decrement,
            b'<' => Self::Left,
            b'>' => Self::Right,
            b'[' => Self::Open,
            b']' => Self::Close,
            b',' => Self::Read,
            b'.' => Self::Write,
            _ => return None,
        })
    }
}

/// The commands of a text, without its comments. Brackets are not checked.
pub fn commands(text: &[u8]) -> Vec<Command> {
    text.iter().copied().filter_map(Command::from_byte).collect()
}

pub fn to_text(commands: &[Command]) -> String {
    commands.iter().map(|&command| char::from(command as u8)).collect()
}

/// Generated brainfuck, with the source that each command came from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Listing {
    pub commands: Vec<Command>,
    /// One for each command.
    pub origins: Vec<Span>,
}

impl Listing {
    /// Commands that all come from one place.
    pub fn from_commands(commands: Vec<Command>, origin: Span) -> Self {
        Self { origins: vec![origin; commands.len()], commands }
    }

    pub fn push(&mut self, command: Command, origin: Span) {
        self.commands.push(command);
        self.origins.push(origin);
    }

    pub fn len(&self) -> usize {
        self.commands.len()
    }

    pub fn is_empty(&self) -> bool {
        self.commands.is_empty()
    }
}
