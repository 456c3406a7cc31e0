//! The passes over flow. Each keeps what the program prints and whether it halts.

mod dead_code;
mod fold_ranges;
mod gather_text;
mod merge_tests;
mod narrow;
pub mod precompute;
mod promote;
mod reuse_values;
mod simplify_graph;
mod split_variables;

pub use dead_code::remove_dead_code;
pub use narrow::narrow;
pub use simplify_graph::simplify_graph;

use self::fold_ranges::fold_ranges;
use self::gather_text::gather_text;
use self::merge_tests::merge_tests;
use self::promote::promote_memory;
use self::reuse_values::reuse_values;
use self::split_variables::split_variables;
use super::flow::{Flow, verify};

pub type Pass = (&'static str, fn(&mut Flow));

/// All passes but `narrow`, in their order. Their variables are all as wide as the word.
pub const PASSES: [Pass; 10] = [
    ("simplify-graph", simplify_graph),
    ("promote", promote_memory),
    ("split-variables", split_variables),
    ("reuse-values", reuse_values),
    ("dead-code", remove_dead_code),
    ("fold-ranges", fold_ranges),
    ("dead-code", remove_dead_code),
    ("simplify-graph", simplify_graph),
    ("merge-tests", merge_tests),
    ("gather-text", gather_text),
];

pub fn optimise(flow: &mut Flow) {
    // A round seldom finds more than a little of what the last one did, and large programs wait.
    let rounds = if flow.size() < 20_000 { 8 } else { 3 };
    for _ in 0..rounds {
        let before = flow.clone();
        PASSES.iter().for_each(|&pass| run(pass, flow));
        if *flow == before {
            break;
        }
    }
    run(("simplify-graph", simplify_graph), flow);
    run(("split-variables", split_variables), flow);
}

/// The least that the emitter needs, for `-O0`.
pub fn tidy(flow: &mut Flow) {
    run(("simplify-graph", simplify_graph), flow);
    run(("promote", promote::promote_without_pointers), flow);
    run(("dead-code", remove_dead_code), flow);
}

pub fn run((name, pass): (&str, impl FnOnce(&mut Flow)), flow: &mut Flow) {
    pass(flow);
    debug_assert_eq!(verify(flow), Ok(()), "after {name}:\n{flow}");
}
