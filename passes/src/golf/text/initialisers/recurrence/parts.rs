//! The three parts of a recurrence's loop, each listed by its size in commands: the *kernel* (its
//! coefficients), the *forcing* (its first terms and its constant term), and the *taps* (the
//! multiples of each term that are left on the tape).

use smallvec::SmallVec;

pub const MAX_FEEDS: usize = 5;
pub const MAX_SEEDS: usize = 4;

type Amounts = SmallVec<[i8; 8]>;

/// The coefficients: the inner loop takes `step` from its counter and adds `feeds` to the cells
/// ahead.
pub struct Kernel {
    /// With a scale of two, every amount that reaches a counter is doubled. The counts then stay
    /// below 128, as the bytes of most texts do.
    pub scale: u8,
    pub step: u8,
    pub feeds: Amounts,
    pub size: usize,
}

/// The first cells, and what is added to each counter before and after the test that ends the loop.
pub struct Forcing {
    pub seeds: Amounts,
    pub before: i8,
    pub after: i8,
}

/// What the inner loop adds to the two cells behind it.
#[derive(Clone, Copy)]
pub struct Taps {
    pub near: i8,
    pub far: i8,
}

/// Commands in the amounts, and in the moves to reach them: the size of a part is `amounts +
/// moves`.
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

pub fn kernels(budget: usize) -> Vec<Kernel> {
    let mut kernels = Vec::new();
    for (scale, count) in
        [1, 2].into_iter().flat_map(|scale| (1..=MAX_FEEDS).map(move |count| (scale, count)))
    {
        let units = budget.saturating_sub(2 * count) / usize::from(scale);
        for step in (1..units).step_by(2) {
            for feeds in
                amounts(count, units - step).into_iter().filter(|feeds| feeds[count - 1] != 0)
            {
                let size = 2 * count + usize::from(scale) * (step + magnitude(&feeds));
                kernels.push(Kernel { scale, step: step as u8, feeds, size });
            }
        }
    }
    kernels
}

/// Smallest first. Without cells to the left, the way to a further seed is walked twice.
pub fn forcings(budget: usize, leftwards: bool) -> Vec<(Size, Forcing)> {
    let mut forcings = Vec::new();
    for count in 1..=MAX_SEEDS {
        let moves = (count - 1) * if leftwards { 1 } else { 2 };
        for mut seeds in amounts(count + 2, budget.saturating_sub(moves)) {
            let size = Size { amounts: magnitude(&seeds), moves };
            let (before, after) = (seeds[count], seeds[count + 1]);
            seeds.truncate(count);
            if seeds[0] != 0 && seeds[count - 1] != 0 {
                forcings.push((size, Forcing { seeds, before, after }));
            }
        }
    }
    forcings.sort_by_key(|(size, _)| size.amounts + size.moves);
    forcings
}

/// `all_taps[size]`
pub fn all_taps(budget: usize, leftwards: bool) -> Vec<Vec<Taps>> {
    let mut all_taps = vec![Vec::new(); budget + 1];
    for pair in amounts(2, budget).into_iter().filter(|pair| magnitude(pair) > 0) {
        let moves = if pair[1] == 0 { 0 } else { 3 - usize::from(leftwards) };
        if let Some(alike) = all_taps.get_mut(magnitude(&pair) + moves) {
            alike.push(Taps { near: pair[0], far: pair[1] });
        }
    }
    all_taps
}
