//! The tools behind the command line, for the project's other front ends.
//!
//! This is no part of the library's API: it may change in any release.

pub mod debug {
    pub use crate::debug::*;
}

pub mod pipeline {
    pub use crate::pipeline::*;
}

pub mod profile {
    pub use crate::profile::*;
}

pub mod syntax {
    pub use crate::syntax::*;
}
