//! The parts of a sliding loop, listed by their size in commands.

use smallvec::SmallVec;

pub const MOST_FEEDS: usize = 5;
pub const MOST_SEEDS: usize = 4;

type Amounts = SmallVec<[i8; 8]>;

/// All that decides the recurrence.
pub struct Core {
    /// With a scale of two, every amount that reaches a counter is doubled. The counts then stay
    /// below 128, as the bytes of most texts do.
    pub scale: u8,
    pub step: u8,
    pub feeds: Amounts,
    pub size: usize,
}

/// What starts the recurrence, drives it and stops it.
pub struct Drive {
    pub seeds: Amounts,
    pub before: i8,
    pub after: i8,
}

/// What the inner loop adds to the two cells behind it.
#[derive(Clone, Copy)]
pub struct Trail {
    pub near: i8,
    pub far: i8,
}

/// Commands in the amounts, and in the moves to reach them: the size of a part is `amounts + moves`.
#[derive(Clone, Copy)]
pub struct Size {
    pub amounts: usize,
    pub moves: usize,
}

fn magnitude(amounts: &[i8]) -> usize {
    amounts.iter().map(|amount| usize::from(amount.unsigned_abs())).sum()
}

/// Every list of `count` amounts whose magnitudes total at most `budget`.
fn amounts(count: usize, budget: usize) -> Vec<Amounts> {
    (0..count).fold(vec![Amounts::new()], |lists, _| {
        let longer = |list: Amounts| {
            let left = (budget - magnitude(&list)) as i8;
            (-left..=left).map(move |amount| list.iter().copied().chain([amount]).collect())
        };
        lists.into_iter().flat_map(longer).collect()
    })
}

pub fn cores(budget: usize) -> Vec<Core> {
    let mut cores = Vec::new();
    for (scale, count) in
        [1, 2].into_iter().flat_map(|scale| (1..=MOST_FEEDS).map(move |count| (scale, count)))
    {
        let units = budget.saturating_sub(2 * count) / usize::from(scale);
        for step in (1..units).step_by(2) {
            for feeds in
                amounts(count, units - step).into_iter().filter(|feeds| feeds[count - 1] != 0)
            {
                let size = 2 * count + usize::from(scale) * (step + magnitude(&feeds));
                cores.push(Core { scale, step: step as u8, feeds, size });
            }
        }
    }
    cores
}

/// Smallest first. Without cells to the left, the way to a further seed is walked twice.
pub fn drives(budget: usize, leftwards: bool) -> Vec<(Size, Drive)> {
    let mut drives = Vec::new();
    for count in 1..=MOST_SEEDS {
        let moves = (count - 1) * if leftwards { 1 } else { 2 };
        for mut seeds in amounts(count + 2, budget.saturating_sub(moves)) {
            let size = Size { amounts: magnitude(&seeds), moves };
            let (before, after) = (seeds[count], seeds[count + 1]);
            seeds.truncate(count);
            if seeds[0] != 0 && seeds[count - 1] != 0 {
                drives.push((size, Drive { seeds, before, after }));
            }
        }
    }
    drives.sort_by_key(|(size, _)| size.amounts + size.moves);
    drives
}

/// `trails[size]`
pub fn trails(budget: usize, leftwards: bool) -> Vec<Vec<Trail>> {
    let mut trails = vec![Vec::new(); budget + 1];
    for pair in amounts(2, budget).into_iter().filter(|pair| magnitude(pair) > 0) {
        let moves = if pair[1] == 0 { 0 } else { 3 - usize::from(leftwards) };
        if let Some(alike) = trails.get_mut(magnitude(&pair) + moves) {
            alike.push(Trail { near: pair[0], far: pair[1] });
        }
    }
    trails
}
