//! Whatever the answers to its questions, structuring keeps what a random program prints.

use quickcheck::TestResult;

use super::structure;
use crate::codegen::choices::{Answers, Chooser};
use crate::flow::Flow;
use crate::flow::passes::soundness::{
    Case, holds, is_sound, keeps_text, optimise_and_finish, target,
};

#[test]
fn every_choice_of_structure_is_sound() {
    fn property(case: Case, seed: u64) -> TestResult {
        let reshape = |flow: &mut Flow| {
            optimise_and_finish(flow);
            let answers = Answers::default();
            *flow = structure(flow, target(flow).digits, &mut Chooser::new(&answers, Some(seed))).0;
        };
        is_sound(case, keeps_text(reshape))
    }
    holds(property as fn(Case, u64) -> TestResult);
}
