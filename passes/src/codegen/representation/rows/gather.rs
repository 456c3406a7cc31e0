//! Lets a print hand its digits to the sum that follows and uses the number up. The print then
//! need not restore them, and the sum need not read them.
//!
//! ```text
//! write decimal row0              write decimal take row0, gathering 2 times
//! row0 = 2 * take row0 + 0   ->   row0 = gathered + 0
//! ```

use crate::flow::rows::{Fate, RowOp};
use crate::flow::{Flow, Op, Statement};

pub fn gather_in_prints(flow: &mut Flow) {
    for block in &mut flow.blocks {
        // Whatever else is kept along the tape may use the scratch cells.
        let is_local = |it: &&mut Statement| {
            it.op.is_arithmetic() || matches!(it.op, Op::Print(_) | Op::Write | Op::Read(_))
        };
        let mut others: Vec<_> = block.statements.iter_mut().filter(|it| !is_local(it)).collect();
        for index in 1..others.len() {
            if let [print, sum] = &mut others[index - 1..=index]
                && let Op::Row(RowOp::Print { row, keeps: true }) = print.op
                && let Op::Row(RowOp::Sum { addends, gathered, .. }) = &mut sum.op
                && let Some(taken) =
                    addends.iter().position(|it| it.row == row && it.fate == Fate::Emptied)
            {
                *gathered = addends.remove(taken).factor;
                print.op = Op::Row(RowOp::PrintAndGather { row, factor: *gathered });
            }
        }
    }
}
