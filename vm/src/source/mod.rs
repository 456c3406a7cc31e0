//! The reference interpreters of the source languages.
