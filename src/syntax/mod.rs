//! Parsing and diagnostics.
