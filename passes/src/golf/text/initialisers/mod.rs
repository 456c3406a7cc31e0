//! Initialisers: loops that fill the tape with values close to a text's bytes.
//!
//! Four families are searched for each text: `multiply`, `recurrence`, `drift` and `zigzag`. Loops
//! of any shape come from the `table`, which `generate` makes with `enumerate` and `edits`.

pub mod drift;
pub mod edits;
mod enumerate;
pub mod generate;
pub mod multiply;
mod packed;
pub mod recurrence;
mod simulate;
pub mod table;
pub mod zigzag;
