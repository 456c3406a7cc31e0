//! The cells that a path may use, at most 32 so that a state fits a vector register, and the cost
//! of moving among them, by plain moves or by a scan such as `[<]`.

use crate::brainfuck::dialect::TapeShape;
use crate::golf::emit::Emit;

/// How many cells a window holds.
pub const WIDTH: usize = 32;

/// A byte for each cell. Loops over these compile to a few vector instructions.
pub type Lanes = [u8; WIDTH];

#[inline(always)]
pub fn lanes(lane: impl Fn(usize) -> u8) -> Lanes {
    let mut lanes = [0; WIDTH];
    for (index, slot) in lanes.iter_mut().enumerate() {
        *slot = lane(index);
    }
    lanes
}

/// An index into a window.
pub type Cell = u8;

/// The part of the tape that a program may visit.
#[derive(Clone, Copy, Debug)]
pub struct TapeLimits {
    /// Whether there are cells left of the start.
    pub leftwards: bool,
    /// How many cells in all.
    pub cells: usize,
}

impl TapeLimits {
    pub fn of(shape: TapeShape) -> Self {
        let cells =
            if let TapeShape::Wrap(size) = shape { size.get() as usize } else { usize::MAX };
        Self { leftwards: shape != TapeShape::Right, cells }
    }
}

/// The values in a window, and the pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    pub cells: Lanes,
    /// A bit for each cell at which a scan is known to stop.
    pub zeros: u32,
    pub pointer: Cell,
}

impl Row {
    #[inline]
    pub fn get(&self, cell: Cell) -> u8 {
        self.cells[usize::from(cell)]
    }

    #[inline]
    pub fn set(&mut self, cell: Cell, value: u8) {
        self.cells[usize::from(cell)] = value;
        self.zeros = self.zeros & !(1 << cell) | u32::from(value == 0) << cell;
    }

    /// Where scans to the left and to the right end, with their strides.
    #[inline]
    fn scans(&self) -> [Option<(isize, Cell)>; 2] {
        let others = self.zeros & !(1 << self.pointer);
        let (left, right) = (others << (31 - self.pointer), others >> self.pointer);
        [
            (left != 0).then(|| (-1, self.pointer - left.leading_zeros() as u8)),
            (right != 0).then(|| (1, self.pointer + right.trailing_zeros() as u8)),
        ]
    }

    /// `[<]`, or `<[<]` from a zero.
    #[inline]
    fn scan_length(&self) -> u8 {
        3 + (self.zeros >> self.pointer & 1) as u8
    }

    /// A hash by folded multiplication with the golden ratio.
    #[inline]
    pub fn fingerprint(&self, salt: u64) -> u64 {
        let (words, _) = self.cells.as_chunks();
        words.iter().fold(salt << 8 | u64::from(self.pointer), |hash, &word| {
            let product =
                u128::from(hash.rotate_left(23) ^ u64::from_le_bytes(word)) * 0x9E37_79B9_7F4A_7C15;
            product as u64 ^ (product >> 64) as u64
        })
    }
}

/// Up to [`WIDTH`] cells of the tape, in one stretch or two. Between two stretches no cell is zero,
/// so a scan goes from one to the other.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub len: u8,
    /// The first cell of the second stretch.
    split: Cell,
    /// How many cells lie between the stretches.
    gap: usize,
    /// Each cell's position, with a long gap shortened to fit a byte.
    places: Lanes,
    /// All ones beyond `len`.
    missing: Lanes,
    /// How far right of the last cell the untouched tape starts, and how many cells it has.
    pub fresh: (usize, usize),
}

/// How many zeros beside the used tape are worth having in the window.
const MARGIN: usize = 2;
/// The length of the stretch that holds the pointer, when there are two.
const NEAR: usize = 20;
/// A longer gap counts as this long, so that every position fits a byte. No path walks it anyway.
const MAX_COUNTED_GAP: usize = 200;

impl Window {
    /// Picks the cells around `pointer`. All cells beyond `tape` are zero, and unless the room goes
    /// leftwards it starts where `tape` does.
    pub fn new(tape: &[u8], pointer: usize, limits: TapeLimits) -> Option<(Self, Row)> {
        let spare = limits.cells.checked_sub(tape.len())?;
        let before = if limits.leftwards { MARGIN.min(spare / 2) } else { 0 };
        let after = MARGIN.max(WIDTH.saturating_sub(before + tape.len())).min(spare - before);
        let (total, pointer) = (before + tape.len() + after, before + pointer);
        let (start, split, gap) = stretches(tape, before, total, pointer);
        let len = total.min(WIDTH);

        let mut cells = [0; WIDTH];
        for (first, stretch) in
            [(start, 0..split.min(len)), (start + split + gap, split.min(len)..len)]
        {
            let skipped = before.saturating_sub(first).min(stretch.len());
            let source = tape.get(first.saturating_sub(before)..).unwrap_or_default();
            let count = source.len().min(stretch.len() - skipped);
            cells[stretch.start + skipped..][..count].copy_from_slice(&source[..count]);
        }
        let zeros = (0..WIDTH).fold(0, |zeros, i| zeros | u32::from(cells[i] == 0) << i)
            & u32::MAX >> (WIDTH - len);
        let pointer = (pointer - start - if pointer >= start + split { gap } else { 0 }) as Cell;
        let (len, split, shortened) = (len as u8, split as u8, gap.min(MAX_COUNTED_GAP) as u8);
        let window = Self {
            len,
            split,
            gap,
            places: lanes(|i| i as u8 + if i as u8 >= split { shortened } else { 0 }),
            missing: lanes(|i| if i as u8 >= len { u8::MAX } else { 0 }),
            fresh: (total + 1 - (start + usize::from(len) + gap), limits.cells - total),
        };
        Some((window, Row { cells, zeros, pointer }))
    }

    /// The moves from one cell to another.
    #[inline]
    pub fn offset(&self, from: Cell, to: Cell) -> isize {
        let position =
            |cell: Cell| usize::from(cell) + if cell >= self.split { self.gap } else { 0 };
        position(to) as isize - position(from) as isize
    }

    /// The cell next to `cell` on the tape, if the window has it.
    #[inline]
    pub fn neighbour(&self, cell: Cell, stride: i8) -> Option<Cell> {
        cell.checked_add_signed(stride)
            .filter(|&next| next < self.len && self.offset(cell, next) == stride.into())
    }

    /// The plain moves from one cell to each other.
    #[inline]
    fn walks(&self, from: Cell) -> Lanes {
        let (places, here) = (&self.places, self.places[usize::from(from)]);
        lanes(|i| places[i].saturating_sub(here) | here.saturating_sub(places[i]) | self.missing[i])
    }

    /// The length of [`Self::travel`] to each cell.
    #[inline(always)]
    pub fn move_costs(&self, row: &Row) -> Lanes {
        let mut move_costs = self.walks(row.pointer);
        let [left, right] = row.scans();
        let mut by_way_of = |scan: Option<(isize, Cell)>| {
            let Some((_, stop)) = scan else { return };
            let (onwards, length) = (self.walks(stop), row.scan_length());
            move_costs = lanes(|i| move_costs[i].min(onwards[i].saturating_add(length)));
        };
        by_way_of(left);
        by_way_of(right);
        move_costs
    }

    /// Moves the pointer, by way of a scan where that is shorter.
    pub fn travel(&self, row: &mut Row, to: Cell, code: &mut impl Emit) {
        let onwards = |from: Cell| self.offset(from, to).unsigned_abs();
        if let Some((stride, stop)) =
            row.scans().into_iter().flatten().min_by_key(|&(_, stop)| onwards(stop))
            && usize::from(row.scan_length()) + onwards(stop) < onwards(row.pointer)
        {
            code.shift(if row.get(row.pointer) == 0 { stride } else { 0 })
                .open()
                .shift(stride)
                .close();
            row.pointer = stop;
        }
        code.shift(self.offset(row.pointer, to));
        row.pointer = to;
    }
}

/// The start of the window, the length of its first stretch and the gap after that, among `total`
/// cells of which `tape` starts at `before`. The far stretch is where a scan towards the longer
/// side stops.
fn stretches(tape: &[u8], before: usize, total: usize, pointer: usize) -> (usize, usize, usize) {
    if total <= WIDTH {
        return (0, WIDTH, 0);
    }
    let far = WIDTH - NEAR;
    let near = pointer.saturating_sub(NEAR / 2).min(total - NEAR);
    if near > total - NEAR - near {
        let stop = memchr::memrchr(0, &tape[..near - before]).map_or(0, |zero| zero + before);
        let start = stop.saturating_sub(MARGIN).min(near.saturating_sub(far));
        (start, far, near.saturating_sub(start + far))
    } else {
        let beyond = near + NEAR - before;
        let stop =
            memchr::memchr(0, &tape[beyond..]).map_or(tape.len(), |zero| zero + beyond) + before;
        let end = (stop + 1 + MARGIN).max(near + WIDTH).min(total);
        let start = near.min(end - WIDTH);
        (start, NEAR, end - WIDTH - start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_shows_the_tape_and_hides_no_zero() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let tape: Vec<u8> = (0..rng.usize(1..90)).map(|_| rng.u8(..20)).collect();
            let pointer = rng.usize(..tape.len());
            let limits = TapeLimits { leftwards: rng.bool(), cells: tape.len() + rng.usize(..8) };
            let (window, row) = Window::new(&tape, pointer, limits).unwrap();
            let position = |cell| pointer as isize + window.offset(row.pointer, cell);
            let value = |position: isize| tape.get(position as usize).copied().unwrap_or(0);
            for cell in 0..window.len {
                assert_eq!(row.get(cell), value(position(cell)));
                assert_eq!(row.zeros >> cell & 1 == 1, row.get(cell) == 0);
                assert!(
                    cell == 0
                        || (position(cell - 1) + 1..position(cell))
                            .all(|hidden| value(hidden) != 0)
                );
            }
            let (first, last) = (position(0).min(0), position(window.len - 1));
            assert!(limits.leftwards || first == 0);
            let (distance, count) = window.fresh;
            assert!(last + distance as isize >= tape.len() as isize);
            assert!((last - first) as usize + distance + count <= limits.cells);
        }
    }
}
