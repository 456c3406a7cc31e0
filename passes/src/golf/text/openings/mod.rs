//! Loops that fill the tape with values close to a text's bytes.

pub mod breed;
mod census;
mod genome;
pub mod layout;
pub mod recurrence;
pub mod shuttle;
mod simulate;
pub mod stock;
