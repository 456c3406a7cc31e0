//! Initialisers: loops that fill the tape with values close to a text's bytes.
//!
//! Three families are searched for each text: `multiply`, `recurrence` and `zigzag`. Loops of any
//! shape come from the `table`, which `generate` makes with `enumerate` and `edits`.

pub mod edits;
mod enumerate;
pub mod generate;
pub mod multiply;
mod packed;
pub mod recurrence;
mod simulate;
pub mod table;
pub mod zigzag;
