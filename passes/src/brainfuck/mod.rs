//! Brainfuck itself: its commands, its dialects, and the reader that checks a text.

mod brackets;
mod command;
pub mod dialect;
pub mod machine;
mod reader;
mod runs;

pub use brackets::{Partners, is_balanced};
pub use command::{Command, Listing, commands, to_text};
pub use reader::{Code, MAX_SOURCE_BYTES, ParseError, code_start, command_offsets};
pub use runs::{Brackets, LoopId, Run, RunIndex, Runs};
