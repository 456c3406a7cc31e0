//! Everything in tapesmith that executes a program.
//!
//! This crate is internal: its API may change in any release. Use the `tapesmith` crate.

mod baseline;
mod bytecode;
mod cell;
#[cfg(test)]
mod census;
mod config;
mod context;
mod counts;
pub mod io;
#[cfg(native_code)]
mod jit;
pub mod os;
pub mod reference;
mod round_trip;
mod runner;
mod scan;
mod shortcut;
mod snapshot;
pub mod source;
mod tape;
mod tiers;

pub use bytecode::bytecode_text;
pub use config::{Config, DEFAULT_MAX_TAPE, Ending, Engine, Overflow};
pub use counts::{Counts, count_commands, count_commands_on};
pub use runner::{Outcome, Runner, run};
pub use snapshot::Snapshot;

/// Whether this build has [`Engine::Jit`].
pub const HAS_NATIVE_CODE: bool = cfg!(native_code);
