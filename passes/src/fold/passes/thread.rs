//! A jump taken because a cell is zero goes straight past further tests of that cell. After one
//! case of a switch has cleared the flag, a single jump then leaves all the others behind.
//!
//! ```text
//! jz [0] L1; ...; L1: jz [0] L2    =>    jz [0] L2; ...; L1: jz [0] L2
//! ```
//!
//! It follows no jump past an instruction that does anything.

use crate::fold::ir::{Flat, Inst, Label, Offset};

pub fn thread_jumps(flat: &mut Flat) {
    // For each label: a cell, and where control gets to from there if that cell is zero.
    let mut onward: Vec<Option<(Offset, Label)>> = vec![None; flat.labels as usize];
    // For each label: the last of the labels that stand together with it.
    let mut last: Vec<Label> = (0..flat.labels).map(Label).collect();
    let mut next_label = None;
    let mut next_test = None;
    // Backwards, so that every jump finds those after it already threaded.
    for inst in flat.insts.iter_mut().rev() {
        let follow = |cell, label: Label| match onward[label.index()] {
            Some((tested, further)) if tested == cell => further,
            _ => last[label.index()],
        };
        (next_label, next_test) = match inst {
            Inst::Label(label) => {
                last[label.index()] = next_label.unwrap_or(*label);
                onward[label.index()] = next_test;
                (Some(last[label.index()]), next_test)
            }
            Inst::JumpIfZero(cell, target) => {
                *target = follow(*cell, *target);
                (None, Some((*cell, *target)))
            }
            Inst::Repeat(cell, _) => (None, next_label.map(|exit| (*cell, follow(*cell, exit)))),
            _ => (None, None),
        };
    }
}
