//! What became of each loop of the source.

use std::fmt;

use super::{Code, Folder, PassSet, Piece};
use crate::brainfuck::Command;
use crate::brainfuck::dialect::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LoopFate {
    /// The index of the loop's `[` among the commands.
    pub open: usize,
    pub fate: Fate,
}

/// Displays as a few words for a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    Loop,
    Dead,
    Clear,
    Multiply,
    Scan,
    Conditional,
    ClosedForm,
    SkipAhead,
    Division,
    Shuttle,
}

impl fmt::Display for Fate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Loop => "loop",
            Self::Dead => "never entered",
            Self::Clear => "clear",
            Self::Multiply => "multiply",
            Self::Scan => "scan",
            Self::Conditional => "runs at most once",
            Self::ClosedForm => "closed form",
            Self::SkipAhead => "skips ahead",
            Self::Division => "division",
            Self::Shuttle => "multiply across a scan",
        })
    }
}

/// What the optimiser makes of each loop, in the order of their `[`.
pub fn loop_fates(program: &Code, dialect: Dialect) -> Vec<LoopFate> {
    let folder = Folder::new(program, dialect, PassSet::ALL);
    let loops = &folder.runs().loops;
    let mut fates = vec![Fate::Loop; loops.len()];
    for piece in folder.pieces() {
        let Piece::Folded(tree) = piece else { continue };
        for (id, fate) in tree.fates {
            // A closed form keeps its loop's number for its conditionals, which may die in turn.
            if fates[id.index()] != Fate::ClosedForm {
                fates[id.index()] = fate;
            }
        }
    }
    let mut dead_until = None;
    for (fate, brackets) in fates.iter_mut().zip(loops) {
        if Some(brackets.open) < dead_until {
            *fate = Fate::Dead;
        } else if *fate == Fate::Dead {
            dead_until = Some(brackets.close);
        }
    }
    let opens =
        program.commands().iter().enumerate().filter(|(_, command)| **command == Command::Open);
    opens.zip(fates).map(|((open, _), fate)| LoopFate { open, fate }).collect()
}
