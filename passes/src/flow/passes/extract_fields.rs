//! Turns a bit operation whose mask is one run of bits into arithmetic on that field. The general
//! idiom takes a whole digit apart.
//!
//! ```text
//! y = x & 12   =>   y = x / 4 % 4 * 4
//! y = x | 1    =>   y = x - x % 2 + 1
//! ```

use crate::flow::{Builder, Flow, Op, Value, Var};

pub fn extract_fields(flow: &mut Flow) {
    let ones = flow.word.mask();
    flow.rewrite(|out, _, statement| {
        // The result is `field * factor + added`, plus the operand if that is kept.
        let (mask, factor, added, keeps): (_, i32, _, _) =
            match (&statement.op, &statement.inputs[..]) {
                // The emitter knows the lowest field as a remainder.
                (Op::And, &[_, Value::Const(mask)]) if is_run(mask) && mask & 1 == 1 => {
                    return out.push(statement);
                }
                (Op::And, &[_, Value::Const(mask)]) if is_run(mask) => (mask, 1, 0, false),
                (Op::And, &[_, Value::Const(mask)]) => (!mask & ones, -1, 0, true),
                (Op::Or, &[_, Value::Const(mask)]) => (mask, -1, mask, true),
                (Op::Xor, &[_, Value::Const(mask)]) => (mask, -2, mask, true),
                _ => return out.push(statement),
            };
        if !is_run(mask) || mask == ones {
            return out.push(statement);
        }
        let field = field(out, statement.inputs[0], mask);
        let weight = (factor as u32).wrapping_shl(mask.trailing_zeros()) & ones;
        out.add(Op::Multiply, &[field.into(), Value::Const(weight)], &[field]);
        if keeps {
            out.add(Op::Add, &[statement.inputs[0], field.into()], &[field]);
        }
        out.add(Op::Add, &[field.into(), Value::Const(added)], &statement.outputs);
    });
}

fn is_run(mask: u32) -> bool {
    mask != 0 && (mask >> mask.trailing_zeros()).trailing_ones() == mask.count_ones()
}

/// The masked bits, shifted down. The mask is not the whole word.
fn field(out: &mut Builder, value: Value, mask: u32) -> Var {
    let [shifted, field, unused] = [(); 3].map(|()| out.flow.temporary());
    out.add(Op::DivMod, &[value, Value::Const(1 << mask.trailing_zeros())], &[shifted, unused]);
    out.add(Op::DivMod, &[shifted.into(), Value::Const(1 << mask.count_ones())], &[unused, field]);
    field
}
