//! Each idiom for `PRINT`, on every value of its range.

use tapesmith::Width;
use tapesmith_passes::brainfuck::dialect::Dialect;

use crate::subject::Subject;

/// `value` makes A from the bytes B and C. It is printed twice, so once it must survive.
fn check(word: &str, cell: Width, value: &str, pairs: impl Iterator<Item = [u8; 2]>) {
    let text = format!(
        "; word: {word}\nnext: READ B done\nREAD B\nREAD C\n{value}\n\
         PRINT A\nWRITE ' '\nPRINT A\nGOTO next\ndone:"
    );
    let subject = Subject { text, dialect: Dialect { cell, ..Dialect::GENERATING } };
    let input = pairs.flat_map(|[b, c]| [1, b, c]).collect();
    let inputs = [input];
    (0..4).for_each(|seed| assert_eq!(subject.check(seed, &inputs), 1));
}

#[test]
fn every_byte_in_every_kind_of_range() {
    for (word, cell) in [("u8", Width::W8), ("u16", Width::W16), ("u32", Width::W32)] {
        for limit in ["", "MOD A 255", "MOD A 254\nADD A 1", "MOD A 100", "MOD A 10", "MOD A 11"] {
            check(word, cell, &format!("MOV A B\n{limit}"), (0..=255).map(|byte| [byte, 0]));
        }
    }
}

#[test]
fn edges_of_two_bytes() {
    let edges: [u16; 14] =
        [0, 1, 9, 10, 99, 100, 255, 256, 999, 1000, 9999, 10_000, 65_534, 65_535];
    for cell in [Width::W8, Width::W16] {
        check("u16", cell, "MOV A B\nMUL A 256\nADD A C", edges.into_iter().map(u16::to_be_bytes));
    }
}
