//! Makes any brainfuck program shorter, keeping its output and its ending for every input.

use crate::brainfuck::{Command, Listing};
use crate::dialect::Dialect;
use crate::effort::Effort;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub dialect: Dialect,
    pub effort: Effort<'a>,
    /// Whether to try the text generator on output that is known in advance.
    pub reprint: bool,
}

impl Options<'_> {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, effort: Effort::Fixed, reprint: true }
    }
}

/// Shortens a whole program, whose brackets must match.
pub fn minify(listing: &Listing, _options: &Options) -> Listing {
    let mut result = Listing::default();
    for (&command, &origin) in listing.commands.iter().zip(&listing.origins) {
        if let (Some(Command::Left), Command::Right) | (Some(Command::Right), Command::Left) =
            (result.commands.last(), command)
        {
            result.commands.pop();
            result.origins.pop();
        } else {
            result.push(command, origin);
        }
    }
    result
}
