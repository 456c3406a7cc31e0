//! Gathers the constant writes of a block into texts. A write moves up past calculations, but
//! never past other input or output.
//!
//! ```text
//! write 111   =>   print "ok"
//! x = x + 1        x = x + 1
//! write 107
//! ```

use crate::flow::{Flow, Op, Statement, Value};

pub fn gather_text(flow: &mut Flow) {
    for block in &mut flow.blocks {
        let mut statements: Vec<Statement> = Vec::with_capacity(block.statements.len());
        let mut texts: Vec<(usize, Vec<u8>)> = Vec::new();
        let mut text_is_open = false;
        for statement in block.statements.drain(..) {
            let bytes = match (&statement.op, &statement.inputs[..]) {
                (Op::Write, &[Value::Const(byte)]) => vec![byte as u8],
                (Op::WriteDecimal, &[Value::Const(number)]) => number.to_string().into_bytes(),
                (Op::Print(text), _) => text.to_vec(),
                (op, _) => {
                    text_is_open &=
                        !matches!(op, Op::Read(_) | Op::Write | Op::WriteDecimal | Op::Row(_));
                    statements.push(statement);
                    continue;
                }
            };
            match texts.last_mut().filter(|_| text_is_open) {
                Some((_, text)) => text.extend(bytes),
                None => {
                    texts.push((statements.len(), bytes));
                    statements.push(statement);
                    text_is_open = true;
                }
            }
        }
        for (index, text) in texts {
            statements[index] =
                Statement::new(Op::Print(text.into()), &[], &[], statements[index].origin);
        }
        block.statements = statements;
    }
}
