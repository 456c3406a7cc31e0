//! Cross-jumping: blocks that end alike and leave alike go on to one copy of that ending. Texts
//! share their last characters.
//!
//! ```text
//! a: print "FizzBuzz"; goto c   =>   a: print "Fizz"; goto b
//! b: print "Buzz"; goto c            b: print "Buzz"; goto c
//! ```

use super::simplify_graph;
use crate::flow::{Block, BlockId, Exit, Flow, Op, Statement};

/// Each round compares all pairs of blocks, and shares one statement.
const LARGEST_PROGRAM: usize = 400;
/// A single character is left to `join-writes`.
const SHORTEST_SHARED_TEXT: usize = 2;

pub fn share_tails(flow: &mut Flow) {
    while flow.size() <= LARGEST_PROGRAM
        && let Some((pair, tail)) = first_common_tail(flow)
    {
        let shared =
            flow.add_block(Block { statements: vec![tail.clone()], ..flow[pair[0]].clone() });
        for id in pair {
            let block = &mut flow[id];
            let rest = block.statements.pop().and_then(|last| before_tail(last, &tail));
            block.statements.extend(rest);
            block.exit = Exit::Goto(shared);
        }
        simplify_graph(flow);
    }
}

fn first_common_tail(flow: &Flow) -> Option<([BlockId; 2], Statement)> {
    let later =
        |one: BlockId| flow.block_ids().skip(one.index() + 1).map(move |other| [one, other]);
    flow.block_ids().flat_map(later).find_map(|pair| {
        let [one, other] = pair.map(|id| &flow[id]);
        (one.exit == other.exit).then_some(())?;
        Some((pair, common_tail(one.statements.last()?, other.statements.last()?)?))
    })
}

fn common_tail(one: &Statement, other: &Statement) -> Option<Statement> {
    let (Op::Print(text), Op::Print(other_text)) = (&one.op, &other.op) else {
        return (Statement { origin: other.origin, ..one.clone() } == *other).then(|| one.clone());
    };
    let pairs = text.iter().rev().zip(other_text.iter().rev());
    let length = pairs.take_while(|it| it.0 == it.1).count();
    (length >= SHORTEST_SHARED_TEXT)
        .then(|| Statement { op: Op::Print(text[text.len() - length..].into()), ..one.clone() })
}

/// What a statement does besides its tail.
fn before_tail(statement: Statement, tail: &Statement) -> Option<Statement> {
    let (Op::Print(text), Op::Print(ending)) = (&statement.op, &tail.op) else { return None };
    let rest = &text[..text.len() - ending.len()];
    (!rest.is_empty()).then(|| Statement { op: Op::Print(rest.into()), ..statement.clone() })
}
