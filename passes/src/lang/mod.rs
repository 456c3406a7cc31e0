//! The source languages: their instructions and label resolution.
