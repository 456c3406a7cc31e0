//! Folds a whole program to tell the profiler what became of each loop of the source.

use super::{Code, Fate, Folder, PassSet, Piece};
use crate::brainfuck::Command;
use crate::brainfuck::dialect::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LoopFate {
    /// The index of the loop's `[` among the commands.
    pub open: usize,
    pub fate: Fate,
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
