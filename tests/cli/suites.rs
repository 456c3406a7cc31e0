//! Programs with expected results: our corpus, and other people's where they are at hand.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Desk, ROOT};

#[test]
fn the_corpus_passes_interpreted() {
    let ran = Desk::new().run(&format!("tapesmith test --engine source '{ROOT}/corpus'"));
    assert!(ran.status == 0, "{}{}", ran.out, ran.err);
}

fn outside(suite: &str) -> PathBuf {
    Path::new(ROOT).join("../shared/suites").join(suite)
}

fn programs(suite: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(outside(suite)).unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|it| it == extension)).collect();
    assert!(!programs.is_empty());
    programs
}

#[test]
#[ignore = "needs ../shared/suites"]
fn a_masfix_jump_beyond_the_end_faults_interpreted_and_halts_compiled() {
    for program in programs("masfix-faults", "mx") {
        let expected = fs::read_to_string(program.with_extension("out")).unwrap();
        let run = format!("tapesmith run '{}'", program.display());
        assert_eq!(
            Desk::new().fails(&format!("{run} --engine source"), 1, "beyond `end`").out,
            expected
        );
        assert_eq!(Desk::new().output(&run), expected);
    }
}

#[test]
#[ignore = "needs ../shared/suites"]
fn mcpc_registers_are_those_of_the_original_emulator() {
    for program in programs("mcpc-registers", "mcasm") {
        let expected = fs::read_to_string(program.with_extension("expected")).unwrap();
        let numbers = |text: &str| {
            text.split([' ', '\n', '=']).filter_map(|word| word.parse().ok()).collect::<Vec<u64>>()
        };
        let (steps, registers) = expected.split_once('\n').unwrap();
        let flags = format!("--engine source --dump --max-steps {}", numbers(steps)[0]);
        let dump = Desk::new().run(&format!("tapesmith run {flags} '{}'", program.display())).err;
        let found = dump.lines().find(|line| line.starts_with("registers")).unwrap();
        assert_eq!(numbers(found)[..8], numbers(registers), "{}", program.display());
    }
}
