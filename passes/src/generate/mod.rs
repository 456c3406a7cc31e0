//! Random programs, texts and inputs, and their shrinking, for `tapesmith fuzz` and for the
//! property tests of every crate.
//!
//! A [`Case`] is a program with a dialect and some inputs. [`Case::brainfuck`], [`Case::source`]
//! and [`Case::text`] draw one from a seeded [`Rng`], and [`Case::shrinks`] lists simpler ones.
//!
//! The weights and percentages in the generators are not tuned against any measure. They are set
//! so that every construct comes up within some hundred cases and at least 80% of the runs finish,
//! which the fuzzer's own tests check.

#[cfg(test)]
pub(crate) mod arbitrary;
pub mod brainfuck;
pub mod bytes;
mod case;
mod draw;
mod rng;
mod shrink;
mod source;
mod stress;

pub use case::{Case, Form, Reading};
pub use draw::Constraints;
pub use rng::Rng;
pub use shrink::shrink;
pub use source::{Task, mutant, task};
pub use stress::Stress;
