//! Equivalence checking and fuzzing.
