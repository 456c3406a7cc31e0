//! Replaces a range test by the simplest that sorts the values that can occur in the same way.
//!
//! ```text
//! c = read                    c = read
//! if c in 48..=57 …     ->    if c == 10 …     where the input has only digits and newlines
//! ```

use crate::flow::analysis::ValueSets;
use crate::flow::{Exit, Flow, Range, Test};

/// The analysis copies its sets along each edge, which a larger program would feel.
const LARGEST_PROGRAM: usize = 400;

pub fn tighten_tests(flow: &mut Flow) {
    if flow.size() > LARGEST_PROGRAM {
        return;
    }
    let at_exits = ValueSets::at_exits(flow);
    for id in flow.block_ids() {
        let Exit::Branch { test: Test::Within { value, range, .. }, yes, no } = flow[id].exit
        else {
            continue;
        };
        let Some(values) = at_exits[id].as_ref().and_then(|sets| sets.of(value)) else { continue };
        let (inside, outside): (Vec<u32>, Vec<u32>) =
            values.iter().partition(|&&it| range.contains(it));
        let is_equality = flow[id].exit.as_equality().is_some();
        let equals = |only| Test::within(value, Range::exactly(only, range.bits()));
        flow[id].exit = match (&inside[..], &outside[..]) {
            ([], _) => Exit::Goto(no),
            (_, []) => Exit::Goto(yes),
            _ if is_equality => continue,
            (&[only], _) => Exit::Branch { test: equals(only), yes, no },
            (_, &[only]) => Exit::Branch { test: equals(only), yes: no, no: yes },
            _ => continue,
        };
    }
}
