//! [`print`] runs each program before returning it, so these need only check the rest.

use std::sync::Mutex;

use quickcheck::{Gen, QuickCheck};

use super::*;
use crate::brainfuck::dialect::{TapeShape, Width};
use crate::effort::Watcher;
use crate::generate::Case;
use crate::generate::arbitrary::Text;

fn options(work: Work) -> Options<'static> {
    Options { work, ..Options::new(Dialect::GENERATING) }
}

fn length(text: impl AsRef<[u8]>) -> usize {
    print(text.as_ref(), &options(Work::Quick)).commands.len()
}

#[test]
fn programs_print_their_text_and_keep_to_their_cells() {
    fn property(Text(Case { bytes: text, dialect, choices, .. }): Text) -> bool {
        let tidy = choices % 4 == 0;
        let printed = print(&text, &Options { dialect, tidy, ..options(Work::Quick) });
        let stays_right = printed.lowest == 0 || dialect.tape != TapeShape::Right && !tidy;
        stays_right
            && (!tidy || printed.cells.len() <= 6 && printed.cells.iter().all(|&value| value == 0))
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(8, 1))
        .tests(300)
        .quickcheck(property as fn(Text) -> bool);
}

#[test]
fn the_empty_text_needs_no_commands() {
    assert_eq!(length(""), 0);
}

#[test]
fn all_byte_values_are_printed() {
    let bytes: Vec<u8> = (0..=255).collect();
    assert!(length(bytes) < 20);
}

#[test]
fn repeats_become_loops() {
    assert!(length("=".repeat(80)) < 50);
    assert!(length("=".repeat(100_003)) < 120);
    let line = "Mind the gap.\n";
    assert!(length(line.repeat(50)) < length(line) + 60);
}

#[test]
fn a_phrase_is_printed_from_one_piece_of_code() {
    let verse = |n: u32| {
        format!("Day {}: the tide came in,\nand {} boats went out to sea.\n", n * 7, n % 13)
    };
    let log: String = (1..60).map(verse).collect();
    assert!(length(&log) < log.len());
    for cell in Width::ALL {
        let dialect = Dialect { cell, ..Dialect::GENERATING };
        let printed = print(log.as_bytes(), &Options { dialect, ..options(Work::Quick) });
        assert!(printed.commands.len() < log.len() && printed.lowest == 0);
    }
}

#[test]
fn phrases_of_any_bytes_are_printed() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..12 {
        let mut phrase = || -> Vec<u8> {
            let runs =
                (0..rng.usize(1..20)).map(|_| vec![rng.u8(..); [1, 1, 1, 40][rng.usize(..4)]]);
            runs.flatten().collect()
        };
        let phrases = [phrase(), phrase(), phrase(), vec![0]];
        let text: Vec<u8> = (0..60).flat_map(|_| phrases[rng.usize(..4)].clone()).collect();
        let dialect = Dialect { cell: Width::ALL[rng.usize(..3)], ..Dialect::GENERATING };
        let printed = print(&text, &Options { dialect, ..options(Work::Quick) });
        assert!(printed.cells.len() > 32, "the codes are on the tape");
    }
}

#[test]
fn staircases_become_loops() {
    let wedge: String = (1..40).map(|line| "#".repeat(line) + "\n").collect();
    assert!(length(wedge) < 100);
}

#[test]
fn a_long_text_moves_on_to_fresh_cells_when_its_alphabet_changes() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut part = |bases: [u8; 4]| {
        (0..2048).map(|_| bases[rng.usize(..4)] + rng.u8(..3)).collect::<Vec<u8>>()
    };
    let (first, second) = (part([10, 40, 70, 100]), part([130, 160, 190, 220]));
    assert!(
        length([&first[..], &second[..]].concat()) < (length(first) + length(second)) * 21 / 20
    );
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let on_threads = |count| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
        pool.install(|| print(b"Any port in a storm", &options(Work::Moderate)))
    };
    assert_eq!(on_threads(1), on_threads(3));
}

/// Stops a search after it has asked a number of times.
struct Countdown(Mutex<(u32, Vec<usize>)>);

impl Watcher for Countdown {
    fn should_stop(&self) -> bool {
        let left = &mut self.0.lock().unwrap().0;
        *left = left.saturating_sub(1);
        *left == 0
    }

    fn improved(&self, length: usize) {
        self.0.lock().unwrap().1.push(length);
    }
}

#[test]
fn searching_on_starts_from_the_fixed_result_and_reports_its_best() {
    let (text, watcher) = (b"Over and out", Countdown(Mutex::new((4, Vec::new()))));
    let printed = print(text, &Options { effort: Effort::Until(&watcher), ..options(Work::Quick) });
    let reported = watcher.0.into_inner().unwrap().1;
    assert_eq!((reported[0], reported[reported.len() - 1]), (length(text), printed.commands.len()));
}
