//! What the passes can find out about folded code. Nothing here changes it.

mod effects;
mod paths;
mod state;

pub use effects::Effects;
pub use paths::{Conditions, Path, paths};
pub use state::State;
