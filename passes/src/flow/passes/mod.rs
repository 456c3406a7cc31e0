//! The passes over flow. Each keeps what the program prints and whether it halts.

mod add_in_memory;
mod chain_divisions;
mod count_down;
mod dead_code;
mod expand_signed;
mod fold_addresses;
mod fold_ranges;
mod gather_text;
mod hoist_offsets;
mod join_writes;
mod merge_tests;
mod narrow;
pub mod precompute;
mod promote_memory;
mod promote_stack;
mod reuse_values;
mod simplify_graph;
mod split_variables;
#[cfg(test)]
mod tests;
mod thread_jumps;

use self::add_in_memory::add_in_memory;
use self::chain_divisions::chain_divisions;
use self::count_down::count_down;
use self::dead_code::remove_dead_code;
use self::expand_signed::expand_signed_divisions;
use self::fold_addresses::fold_addresses;
use self::fold_ranges::fold_ranges;
use self::gather_text::gather_text;
use self::hoist_offsets::hoist_offsets;
use self::join_writes::join_writes;
use self::merge_tests::merge_tests;
use self::narrow::narrow;
use self::promote_memory::{promote_memory, promote_without_pointers};
use self::promote_stack::promote_stack;
use self::reuse_values::reuse_values;
use self::simplify_graph::simplify_graph;
use self::split_variables::split_variables;
use self::thread_jumps::thread_jumps;
use crate::flow::digits::Digits;
use crate::flow::{Flow, Op, verify};

/// A pass over flow whose variables are all as wide as the word, with its name.
pub type Pass = (&'static str, fn(&mut Flow));

/// One round of the passes that always pay.
pub const PASSES: [Pass; 11] = [
    ("simplify-graph", simplify_graph),
    ("promote-stack", promote_stack),
    ("promote-memory", promote_memory),
    ("split-variables", split_variables),
    ("reuse-values", reuse_values),
    ("dead-code", remove_dead_code),
    ("fold-ranges", fold_ranges),
    ("dead-code", remove_dead_code),
    ("simplify-graph", simplify_graph),
    ("merge-tests", merge_tests),
    ("gather-text", gather_text),
];

/// Passes that pay in some programs and cost in others, and so are tried.
pub const GAMBLES: [Pass; 4] = [
    ("count-down", count_down),
    ("chain-divisions", chain_divisions),
    ("thread-jumps", thread_jumps),
    ("join-writes", join_writes),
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

/// The last passes, after which each variable has a width of its own.
pub fn finish(flow: &mut Flow, digits: Digits) {
    if flow.uses(&Op::SignedDivMod) {
        run(("expand-signed", expand_signed_divisions), flow);
        optimise(flow);
    }
    run(("fold-addresses", fold_addresses), flow);
    run(("narrow", |flow: &mut Flow| narrow(flow, digits.bits)), flow);
    run(("simplify-graph", simplify_graph), flow);
    run(("add-in-memory", |flow: &mut Flow| add_in_memory(flow, digits)), flow);
    run(("hoist-offsets", |flow: &mut Flow| hoist_offsets(flow, digits.bits)), flow);
}

/// In place of all the others, for `-O0`.
pub fn tidy(flow: &mut Flow) {
    run(("expand-signed", expand_signed_divisions), flow);
    run(("simplify-graph", simplify_graph), flow);
    run(("promote-memory", promote_without_pointers), flow);
    run(("dead-code", remove_dead_code), flow);
    run(("fold-addresses", fold_addresses), flow);
}

pub fn run((name, pass): (&str, impl FnOnce(&mut Flow)), flow: &mut Flow) {
    pass(flow);
    debug_assert_eq!(verify(flow), Ok(()), "after {name}:\n{flow}");
}
