//! Differential testing of every translation and engine, or of another tool, on generated cases.
//!
//! A [`Campaign`] draws a case by its number, takes it through the stages, and shrinks it if it
//! fails. The caller supplies the threads, the deadlines and the way to run another tool.

mod campaign;
mod menu;
pub mod panics;
#[cfg(test)]
mod properties;
mod quirk;
mod saved;
mod stages;

pub use campaign::{Campaign, Finding};
pub use menu::{Menu, Subject};
pub use quirk::Quirk;
pub use saved::{Saved, SavedPeer, files};
pub use stages::{Tally, c, peer};
