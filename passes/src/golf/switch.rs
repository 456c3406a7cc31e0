//! A switch on one cell, around cases that are finished code.

use super::emit::Emit;
use crate::brainfuck::Command;

/// Runs the case for the value in the current cell, which is left zero. The cases come in order of
/// value, and each starts and ends on the zero to the left, which serves as the flag that none has
/// run yet: `<+>-[-[-<-C>]<[-B]>]<[-A]>` for 1, 2 and 3.
pub fn switch(cases: &[(i32, Vec<Command>)], code: &mut Vec<Command>) {
    let Some(((last_value, last), others)) = cases.split_last() else { return };
    code.shift(-1).add(1).shift(1);
    let mut taken = 0;
    for &(value, _) in others {
        code.add(taken - value).open();
        taken = value;
    }
    code.add(taken - last_value).shift(-1).add(-1).extend(last);
    code.shift(1);
    for (_, case) in others.iter().rev() {
        code.close().shift(-1).open().add(-1).extend(case);
        code.close().shift(1);
    }
}
