//! Everything in tapesmith that executes a program.
//!
//! This crate is internal: its API may change in any release. Use the `tapesmith` crate.

mod config;
mod counts;
pub mod io;
pub mod reference;
mod runner;
mod snapshot;
pub mod source;

pub use config::{Config, DEFAULT_MAX_TAPE, Ending, Engine};
pub use counts::{Counts, count_commands};
pub use runner::{Outcome, Runner, bytecode_text, run};
pub use snapshot::Snapshot;
