//! Testing every translation and engine on generated programs.

mod campaign;
mod case;
mod panics;
#[cfg(test)]
mod properties;
mod saved;
mod shrink;
mod stages;

pub use campaign::{Campaign, Finding, Observer, Summary};
pub use case::{Menu, Subject};
pub use saved::{files, replay};
pub use stages::Peer;
