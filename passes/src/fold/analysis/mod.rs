//! What the passes can find out about folded code. Nothing here changes it.

mod effects;
mod induction;
mod paths;
mod state;
mod walk;

pub use effects::Effects;
pub use induction::{Countdown, RoundCost};
pub use paths::{Conditions, Path, paths};
pub use state::State;
pub use walk::{Walk, strides};
