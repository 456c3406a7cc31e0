//! Keeps a character that is printed in several places in a cell of its own, where that is shorter
//! than building it each time.

use std::collections::BTreeMap;

use crate::codegen::choices::{Chooser, Topic};
use crate::flow::digits::Digits;
use crate::flow::{BlockId, Flow, Op, Statement, Value};

pub fn keep_characters_resident(flow: &mut Flow, digits: Digits, chooser: &mut Chooser) {
    let mut uses: BTreeMap<u8, usize> = BTreeMap::new();
    for statement in flow.statements() {
        if let Op::Print(text) = &statement.op {
            // Only at its ends can a text give up a character and stay in one piece.
            let ends = text.iter().take(1).chain(text[1..].last());
            ends.for_each(|&byte| *uses.entry(byte).or_default() += 1);
        }
    }
    for (byte, count) in uses {
        if count > 1 && chooser.decide(Topic::Resident, BlockId::ENTRY, byte.into(), false) {
            keep_resident(flow, byte, digits);
        }
    }
}

fn keep_resident(flow: &mut Flow, byte: u8, digits: Digits) {
    let var = flow.add_variable(digits.bits, None);
    let mut first_origin = None;
    for block in &mut flow.blocks {
        for statement in std::mem::take(&mut block.statements) {
            let Op::Print(text) = &statement.op else {
                block.statements.push(statement);
                continue;
            };
            let leading = text.iter().take_while(|&&it| it == byte).count();
            let trailing = text[leading..].iter().rev().take_while(|&&it| it == byte).count();
            let middle = &text[leading..text.len() - trailing];
            let write = Statement::new(Op::Write, &[var.into()], &[], statement.origin);
            let print = (!middle.is_empty())
                .then(|| Statement::new(Op::Print(middle.into()), &[], &[], statement.origin));
            block.statements.extend(
                vec![write.clone(); leading].into_iter().chain(print).chain(vec![write; trailing]),
            );
            first_origin = first_origin.or((leading + trailing > 0).then_some(statement.origin));
        }
    }
    let setup = Statement::copy(var, Value::Const(byte.into()), first_origin.unwrap_or_default());
    flow[BlockId::ENTRY].statements.insert(0, setup);
}
