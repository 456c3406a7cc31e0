//! Finding out whether programs behave the same: two of a user's, or one and its translations.

mod behaviour;
pub mod equiv;
pub mod fuzz;
mod generate;

pub use behaviour::{Behaviour, End, quote};
pub use fuzz::replay;
