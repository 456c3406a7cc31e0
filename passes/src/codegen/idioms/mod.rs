//! Brainfuck idioms, written against named cells.
//!
//! A cell is either held, and then belongs to whoever claimed it, or free and zero. An idiom
//! leaves its scratch cells free. A comment `a b -> c d` shows cells before and after.

mod array;
mod binary;
mod digit;
mod number;
mod piecewise;
mod row_ends;
mod rows;
pub mod table;
mod tally;
mod tape;
mod write_decimal;

pub use array::{Array, OldValue, Packet};
pub use digit::{Bitwise, Division};
pub use number::Number;
pub use piecewise::piecewise_table;
pub use rows::{Carries, Rows};
pub use tape::Tape;
pub use write_decimal::DecimalRow;
