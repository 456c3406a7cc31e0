//! What the `tapesmith` binary needs of the operating system that takes `unsafe` code.
//!
//! Nothing here has any effect until a binary calls it or installs the [`Allocator`].

mod allocator;
#[cfg(unix)]
mod unix;

pub use allocator::{Allocator, fallibly};
#[cfg(unix)]
pub use unix::{fatal_signals, spare_address_space};
