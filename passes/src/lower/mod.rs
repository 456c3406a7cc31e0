//! Lowering of each source language to micro assembly.
