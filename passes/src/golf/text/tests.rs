//! [`print`] runs each program before returning it, so these need only check the rest.

use std::num::NonZeroU32;
use std::sync::Mutex;

use quickcheck::{Arbitrary, Gen, QuickCheck};

use super::*;
use crate::brainfuck::dialect::{TapeShape, Width};
use crate::effort::Watcher;

fn options(work: Work) -> Options<'static> {
    Options { work, ..Options::new(Dialect::GENERATING) }
}

fn length(text: impl AsRef<[u8]>) -> usize {
    print(text.as_ref(), &options(Work::Quick)).commands.len()
}

/// A text with runs, repeats, progressions and staircases, and a way to print it.
#[derive(Clone, Debug)]
struct Case {
    text: Vec<u8>,
    dialect: Dialect,
    tidy: bool,
}

impl Arbitrary for Case {
    fn arbitrary(source: &mut Gen) -> Self {
        let mut rng = fastrand::Rng::with_seed(u64::arbitrary(source));
        let mut text: Vec<u8> = Vec::new();
        for _ in 0..rng.u8(..6) {
            let bytes = [0, 255, rng.u8(..), rng.u8(..), b' ', b'a', b'b', b'e'];
            let mut pick =
                |count: usize| (0..count).map(|_| bytes[rng.usize(..8)]).collect::<Vec<u8>>();
            let word = pick(12);
            match rng.u8(..5) {
                4 => {
                    let change = rng.i8(-3..=3);
                    let next = |byte: &u8| Some(byte.wrapping_add_signed(change));
                    text.extend(std::iter::successors(Some(word[0]), next).take(rng.usize(..300)));
                }
                0 => text.extend(&word[..rng.usize(..12)]),
                1 => {
                    text.extend(word[..rng.usize(..4)].repeat([2, 5, 30, 257, 600][rng.usize(..5)]))
                }
                2 => text = text[text.len().saturating_sub(40)..].repeat(rng.usize(2..5)),
                _ => {
                    let (lines, change) = (rng.usize(3..12), rng.usize(..3));
                    for line in 0..lines {
                        text.extend(
                            [
                                vec![b'\n'],
                                vec![word[0]; lines - line - 1],
                                vec![word[1]; line * change],
                            ]
                            .concat(),
                        );
                    }
                }
            }
        }
        let circle = TapeShape::Wrap(NonZeroU32::new(rng.u32(1..40)).unwrap());
        let tape = [TapeShape::Right, TapeShape::Both, circle][rng.usize(..3)];
        let cell = [Width::W8, Width::W8, Width::W16, Width::W32][rng.usize(..4)];
        Self {
            text,
            dialect: Dialect { cell, tape, ..Dialect::GENERATING },
            tidy: rng.u8(..4) == 0,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let case = self.clone();
        Box::new(self.text.shrink().map(move |text| Self { text, ..case.clone() }))
    }
}

#[test]
fn programs_print_their_text_and_keep_to_their_cells() {
    fn property(Case { text, dialect, tidy }: Case) -> bool {
        let printed = print(&text, &Options { dialect, tidy, ..options(Work::Quick) });
        let stays_right = printed.lowest == 0 || dialect.tape != TapeShape::Right && !tidy;
        stays_right
            && (!tidy || printed.cells.len() <= 6 && printed.cells.iter().all(|&value| value == 0))
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(8, 1))
        .tests(300)
        .quickcheck(property as fn(Case) -> bool);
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
