//! The coverage-guided search: it keeps the inputs that did something rare, and mutates those.

use std::collections::{HashMap, HashSet, VecDeque};
use std::ops::ControlFlow;

use super::Options;
use super::mutate::Mutator;
use super::pair::{Evidence, Pair, fingerprint};
use super::trace::{Feature, Hint, Trace};

/// An input is judged by this many of its features, the rarest.
const KEPT_FEATURES: usize = 24;
/// These bound the memory and the time that one input takes. None is tuned finely.
const KEPT_HINTS: usize = 96;
const UNKEPT_HINTS: usize = 4;
const MAX_ENTRIES: usize = 4096;
const RANDOM_MUTANTS: usize = 48;

struct Entry {
    input: Vec<u8>,
    features: Vec<Feature>,
    hints: Vec<Hint>,
    starved: bool,
    /// How often it has been mutated.
    turns: usize,
}

pub struct Corpus<'a> {
    mutator: Mutator<'a>,
    entries: Vec<Entry>,
    /// How many runs have had each feature.
    frequency: HashMap<Feature, u32>,
    runs: u32,
    /// The hashes of the entries' sets of features.
    paths: HashSet<u64>,
    pending: VecDeque<Vec<u8>>,
    /// The entry that the pending inputs come from.
    parent: Option<usize>,
    /// The latest input that was not kept but had hints for tests that no run has passed.
    unkept: Option<(Vec<u8>, Vec<Hint>)>,
}

impl<'a> Corpus<'a> {
    /// The first inputs that it runs are the samples.
    pub fn new(options: &'a Options) -> Self {
        let mut mutator = Mutator::new(options);
        let pending = options.samples.iter().cloned().chain(mutator.edge_inputs()).collect();
        let (entries, frequency, paths) = Default::default();
        Self { mutator, entries, frequency, runs: 0, paths, pending, parent: None, unkept: None }
    }

    pub fn into_inputs(self) -> Vec<Vec<u8>> {
        self.entries.into_iter().map(|entry| entry.input).collect()
    }

    /// Traces the next input.
    pub fn advance(&mut self, pair: &mut Pair) -> ControlFlow<Evidence> {
        if self.pending.is_empty() {
            self.refill();
        }
        let input = self.pending.pop_front().unwrap_or_default();
        if let Some(traces) = pair.trace(&input)? {
            self.consider(input, traces);
        }
        ControlFlow::Continue(())
    }

    /// Runs a random mutant at full speed, which is worth much where tracing is slow.
    pub fn try_untraced(&mut self, pair: &mut Pair) -> ControlFlow<Evidence> {
        let mutant = self.scramble(None);
        pair.run(&mutant, false).map_continue(drop)
    }

    /// A mutant of the parent, or of any entry.
    fn scramble(&mut self, parent: Option<usize>) -> Vec<u8> {
        let [any, other] = [(); 2].map(|()| self.mutator.index(self.entries.len().max(1)));
        let input = |index: usize| self.entries.get(index).map_or(&[][..], |entry| &entry.input);
        self.mutator.scramble(input(parent.unwrap_or(any)), input(other))
    }

    /// How surprising it is that one run has all these features.
    fn rarity(&self, features: &[Feature]) -> f32 {
        features
            .iter()
            .map(|feature| (self.runs as f32 / self.frequency[feature] as f32).ln())
            .sum()
    }

    fn consider(&mut self, mut input: Vec<u8>, [first, second]: [Trace; 2]) {
        let of_second = second.features.iter().map(|feature| !feature);
        let mut features: Vec<Feature> = first.features.iter().copied().chain(of_second).collect();
        let path = fingerprint(&features);
        self.runs = self.runs.saturating_add(1);
        let mut is_novel = self.entries.is_empty();
        for &feature in &features {
            let frequency = self.frequency.entry(feature).or_default();
            is_novel |= *frequency == 0;
            *frequency = frequency.saturating_add(1);
        }
        let untried = first.hints.iter().chain(&second.hints).filter(|hint| hint.is_untried);
        let untried: Vec<Hint> = untried.rev().take(UNKEPT_HINTS).copied().collect();
        if !is_novel && !untried.is_empty() {
            self.unkept = Some((input.clone(), untried));
        }
        if self.paths.contains(&path) {
            return;
        }
        features.sort_by_cached_key(|feature| self.frequency[feature]);
        features.truncate(KEPT_FEATURES);
        // Passing two tests that were passed only apart shows nothing new, but is a step forward.
        let outdoes =
            |parent: usize| self.rarity(&features) > self.rarity(&self.entries[parent].features);
        if !is_novel && (self.entries.len() >= MAX_ENTRIES || !self.parent.is_some_and(outdoes)) {
            return;
        }
        self.paths.insert(path);
        input.truncate(first.read.max(second.read));
        let mut hints = [first.hints, second.hints].concat();
        hints.sort_by_key(|hint| (!hint.is_untried, std::cmp::Reverse(hint.read)));
        let mut distinct = HashSet::new();
        hints.retain(|hint| {
            distinct.len() < KEPT_HINTS && distinct.insert((hint.found, hint.wanted, hint.read))
        });
        hints.shrink_to_fit();
        self.entries.push(Entry {
            input,
            features,
            hints,
            starved: first.starved || second.starved,
            turns: 0,
        });
    }

    /// Mutates the entry of the highest priority: by its hints first, then by every value of each byte.
    fn refill(&mut self) {
        // A hint may work from one input and not from another that takes the same path.
        if let Some((input, hints)) = self.unkept.take() {
            self.pending.extend(self.mutator.hinted(&input, &hints));
        }

        // Rare entries go first, and each turn makes an entry count for less.
        let priority =
            |entry: &Entry| (1.0 + self.rarity(&entry.features)) / (1.0 + entry.turns as f32 / 2.0);
        let priorities = self.entries.iter().map(priority).enumerate();
        let Some((parent, _)) = priorities.max_by(|(_, left), (_, right)| left.total_cmp(right))
        else {
            return;
        };
        self.parent = Some(parent);
        let entry = &mut self.entries[parent];
        entry.turns += 1;
        if entry.turns == 1 {
            if entry.starved {
                self.pending.extend(self.mutator.extensions(&entry.input));
            }
            self.pending
                .extend(self.mutator.hinted(&entry.input, &std::mem::take(&mut entry.hints)));
        } else {
            self.pending.extend(self.mutator.sweep(&entry.input, entry.turns - 2));
        }
        for _ in 0..RANDOM_MUTANTS {
            let mutant = self.scramble(Some(parent));
            self.pending.push_back(mutant);
        }
    }
}
