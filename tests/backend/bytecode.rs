//! Programs that can jump anywhere, kept as a table and an interpreter.

use tapesmith::Width;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::codegen::Passes;

use crate::subject::Subject;

/// Each picks the second of two forms, and compiles it whole.
const SEEDS: [u64; 2] = [2, 6];

#[test]
fn a_jump_may_land_anywhere_in_a_page_or_a_rule() {
    // Operands of one and two bytes, and more different phrases than one digit of a rule names.
    let phrase =
        |n: u32| format!("ADD B {}\nWRITE B\nSUB B {n}\nMOV C B\nSHR C 8\nWRITE C\n", n * 211);
    let body: String = (0..60).map(|n| phrase(n * 7 % 20)).collect();
    let text = format!("; word: u16\nSCAN A\nJMP A\n{body}");
    let targets = (3..=140).chain([191, 192, 193, 256, 257, 362, 363, 0, 60_000]);
    let inputs: Vec<_> = targets.map(|target| target.to_string().into_bytes()).collect();
    for (cell, seed) in [Width::W8, Width::W16].into_iter().zip(SEEDS) {
        let subject =
            Subject { text: text.clone(), dialect: Dialect { cell, ..Dialect::GENERATING } };
        assert!(subject.forms(&Passes::StopAfter("lift".into()))[1].contains("fetch"));
        assert_eq!(subject.check(seed, &inputs), inputs.len());
    }
}
