//! Makes the table of rewrites, as a peephole superoptimiser does: enumerates short sequences of
//! statements, groups them by their effect, and pairs each with the cheapest of its group.
//!
//! The effect of a sequence is a linear map of the cells and the rule's constant. Two sequences
//! with the same map over the integers do the same on every tape and at every width, so equal maps
//! are a proof.

use fxhash::FxHashMap;

use super::rule::{CELLS, CellSet, MAX_STATEMENTS, Rule, Statement, Statements};

/// A value as a sum of multiples of each cell's first value and, last, of the rule's constant.
type Linear = [i32; CELLS + 1];
type Effect = [Linear; CELLS];

/// Two statements often merge into one with doubled factors, so short replacements may have those.
const MAX_MERGED_FACTOR: i8 = 2;

/// The table's lines.
pub fn generate_table() -> Vec<String> {
    let patterns = sequences(1, MAX_STATEMENTS);
    let mut replacements = sequences(MAX_MERGED_FACTOR, MAX_STATEMENTS - 1);
    replacements.extend(patterns.iter().cloned());
    let cheapest = Cheapest::new(replacements);
    let mut lines = Vec::new();
    for pattern in patterns.iter().filter(|it| is_canonical(it) && is_connected(it)) {
        let replace = |zeros| cheapest.equivalent(pattern, zeros);
        for zeros in subsets(cells_of(pattern)) {
            let replacement = replace(zeros);
            let needs_each_zero = subsets(zeros)
                .all(|fewer| fewer == zeros || cost(replace(fewer)) > cost(replacement));
            if cost(replacement) < cost(pattern)
                && needs_each_zero
                && !cheapest.improves_a_part(pattern, zeros)
            {
                let needs_bytes = !counts_no_further(replacement, pattern, zeros);
                let (pattern, replacement) = (pattern.clone(), replacement.clone());
                lines.push(Rule { needs_bytes, zeros, pattern, replacement }.to_string());
            }
        }
    }
    lines
}

/// The cheapest sequence for each effect, by the cells that it may use and those that are zero.
struct Cheapest(FxHashMap<(CellSet, CellSet, Effect), Statements>);

impl Cheapest {
    fn new(mut sequences: Vec<Statements>) -> Self {
        sequences.sort_by_key(|sequence| cost(sequence));
        let mut cheapest = FxHashMap::default();
        for sequence in &sequences {
            let used = cells_of(sequence);
            for allowed in subsets((1 << CELLS) - 1).filter(|allowed| allowed & used == used) {
                for zeros in subsets(allowed) {
                    let key = (allowed, zeros, run(sequence, zeros).0);
                    cheapest.entry(key).or_insert_with(|| sequence.clone());
                }
            }
        }
        Self(cheapest)
    }

    fn equivalent(&self, pattern: &[Statement], zeros: CellSet) -> &Statements {
        let cells = cells_of(pattern);
        &self.0[&(cells, zeros & cells, run(pattern, zeros & cells).0)]
    }

    /// Whether a shorter rule applies within the pattern, which then needs none of its own.
    fn improves_a_part(&self, pattern: &[Statement], zeros: CellSet) -> bool {
        (0..pattern.len()).any(|start| {
            let before = run(&pattern[..start], zeros).0;
            let zeros = (0..CELLS).map(|cell| u8::from(before[cell] == [0; _]) << cell).sum();
            let mut parts = (start + 1..=pattern.len()).map(|end| &pattern[start..end]);
            parts.any(|part| {
                part.len() < pattern.len() && cost(self.equivalent(part, zeros)) < cost(part)
            })
        })
    }
}

/// The effect of a sequence, and the trip count of each of its loops.
fn run(sequence: &[Statement], zeros: CellSet) -> (Effect, Vec<Linear>) {
    let mut cells: Effect = [[0; _]; _];
    for (cell, value) in cells.iter_mut().enumerate() {
        value[cell] = i32::from(zeros >> cell & 1 == 0);
    }
    let mut trip_counts = Vec::new();
    for &statement in sequence {
        match statement {
            Statement::Add { cell, factor } => cells[cell][CELLS] += i32::from(factor),
            Statement::Loop { counter, factors } => {
                let trips = std::mem::take(&mut cells[counter]);
                for (value, factor) in cells.iter_mut().zip(factors) {
                    *value = std::array::from_fn(|i| value[i] + trips[i] * i32::from(factor));
                }
                trip_counts.push(trips);
            }
        }
    }
    (cells, trip_counts)
}

/// Whether each loop of the replacement runs as often as one of the pattern's.
fn counts_no_further(replacement: &[Statement], pattern: &[Statement], zeros: CellSet) -> bool {
    let old = run(pattern, zeros).1;
    run(replacement, zeros).1.iter().all(|trips| old.contains(trips))
}

/// The commands, if each cell is one move from each other.
fn cost(sequence: &[Statement]) -> usize {
    let cost = |statement: &Statement| match *statement {
        Statement::Add { factor, .. } => ">".len() + usize::from(factor.unsigned_abs()),
        Statement::Loop { factors, .. } => {
            let amounts: u8 = factors.iter().map(|factor| factor.unsigned_abs()).sum();
            ">[-]".len() + "><".len() * (statement.cells().count() - 1) + usize::from(amounts)
        }
    };
    sequence.iter().map(cost).sum()
}

/// Every sequence of at most `length` statements, the shorter first.
fn sequences(max_factor: i8, length: usize) -> Vec<Statements> {
    let mut statements = Vec::new();
    for cell in 0..CELLS {
        for first in -max_factor..=max_factor {
            statements.extend((first != 0).then_some(Statement::Add { cell, factor: first }));
            for second in -max_factor..=max_factor {
                let mut factors = [0, first, second];
                factors.rotate_right(cell);
                statements.push(Statement::Loop { counter: cell, factors });
            }
        }
    }
    let mut by_length = vec![vec![Statements::new()]];
    for shorter in 0..length {
        let mut longer = Vec::new();
        for start in &by_length[shorter] {
            longer.extend(
                statements.iter().map(|&next| start.iter().copied().chain([next]).collect()),
            );
        }
        by_length.push(longer);
    }
    by_length.concat()
}

fn cells_of(sequence: &[Statement]) -> CellSet {
    sequence.iter().flat_map(|statement| statement.cells()).fold(0, |set, cell| set | 1 << cell)
}

fn subsets(set: CellSet) -> impl Iterator<Item = CellSet> {
    (0..=set).filter(move |subset| subset & !set == 0)
}

/// Whether the cells are named in the order of their first use.
fn is_canonical(sequence: &[Statement]) -> bool {
    let mut cells = sequence.iter().flat_map(|statement| statement.cells());
    cells.try_fold(0, |named, cell| (cell <= named).then(|| named.max(cell + 1))).is_some()
}

/// Whether the statements cannot be split into two groups with no cell in common.
fn is_connected(sequence: &[Statement]) -> bool {
    let sets = || sequence.iter().map(|&statement| cells_of(&[statement]));
    let grow = |reached: CellSet, set| if reached & set != 0 { reached | set } else { reached };
    sets().next().is_some_and(|first| sets().chain(sets()).fold(first, grow) == cells_of(sequence))
}

#[cfg(test)]
mod tests {
    use super::super::rule::TABLE;
    use super::*;

    #[test]
    fn the_table_is_what_the_generator_makes() {
        assert_eq!(generate_table(), TABLE.lines().collect::<Vec<_>>());
    }
}
