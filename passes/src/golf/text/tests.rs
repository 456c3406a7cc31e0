//! [`print`] runs each program before returning it, so these need only check the rest.

use std::sync::Mutex;

use quickcheck::{Gen, QuickCheck};

use super::*;
use crate::brainfuck::dialect::TapeShape;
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
