//! Each pass alone must keep what a random program prints, and how it ends.

use quickcheck::TestResult;

use super::precompute::precompute;
use super::soundness::{Case, holds, is_sound, keeps_text, optimise_and_finish, target};
use super::{Pass, ROUND, SPECIALISE_ADDRESSES, SPECULATIVE};
use crate::flow::Flow;

#[test]
fn each_pass_is_sound() {
    fn property(case: Case) -> TestResult {
        let target = target(&case.0);
        let check = |pass: &Pass| is_sound(case.clone(), keeps_text(|flow| pass.run(flow, target)));
        let mut results = ROUND.iter().chain(SPECULATIVE).chain([&SPECIALISE_ADDRESSES]).map(check);
        results.find(TestResult::is_failure).unwrap_or_else(TestResult::passed)
    }
    holds(property as fn(Case) -> TestResult);
}

#[test]
fn optimising_and_narrowing_is_sound() {
    holds((|case| is_sound(case, keeps_text(optimise_and_finish))) as fn(Case) -> TestResult);
}

#[test]
fn precomputing_is_sound() {
    fn split(flow: &mut Flow) -> Vec<u8> {
        let Some(split) = precompute(flow, 2_000) else { return Vec::new() };
        *flow = split.rest;
        split.text
    }
    holds((|case| is_sound(case, split)) as fn(Case) -> TestResult);
}
