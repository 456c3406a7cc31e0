//! Chooses where the cells lie. When every loop is balanced a position always names the same cell,
//! so the cells in use may be packed together in any order: `,>>>,<<<.>>>.` becomes `,>,<.>.`.
//! The order is a minimum linear arrangement, approximated by sifting.

use super::ops::{Op, Position, Semantics, length};
use super::summary::Summaries;
use crate::brainfuck::dialect::TapeShape;

/// Sifting takes cubic time, so more cells than this keep their order.
const MAX_REORDERED: usize = 96;

pub fn relocate(ops: &[Op], semantics: Semantics) -> Vec<Op> {
    let has_edge = semantics.tape == TapeShape::Right;
    let mut cells: Vec<Position> = ops.iter().map(|op| op.at).collect();
    cells.sort_unstable();
    cells.dedup();
    let mut result = ops.to_vec();
    if cells.first().is_some_and(|&lowest| lowest >= 0 || !has_edge)
        && Summaries::new(ops, semantics).all_are_balanced()
    {
        let visits: Vec<usize> =
            ops.iter().map(|op| cells.partition_point(|&cell| cell < op.at)).collect();
        let places = arrange(&visits, cells.len(), has_edge);
        result.iter_mut().zip(visits).for_each(|(op, cell)| op.at = places[cell] as Position);
    }
    // Without an edge, one start is as good as another.
    if let Some(&Op { at: start, .. }) = result.first().filter(|_| !has_edge) {
        result.iter_mut().for_each(|op| op.at -= start);
    }
    if length(0, &result, None) < length(0, ops, None) { result } else { ops.to_vec() }
}

/// A place for each cell. Each in turn is slid along the row to where the moves are fewest.
fn arrange(visits: &[usize], count: usize, starts_at_edge: bool) -> Vec<usize> {
    let mut row: Vec<usize> = (0..count).collect();
    if count > MAX_REORDERED {
        return row;
    }
    let mut moves_between = vec![vec![0_i64; count]; count];
    for pair in visits.windows(2).filter(|pair| pair[0] != pair[1]) {
        moves_between[pair[0]][pair[1]] += 1;
        moves_between[pair[1]][pair[0]] += 1;
    }
    // The moves that are added by swapping the cells at `left` and `left + 1`.
    let swap_cost = |row: &[usize], left: usize| {
        let (a, b) = (row[left], row[left + 1]);
        let gain_towards = |others: &[usize]| {
            others
                .iter()
                .map(|&other| moves_between[a][other] - moves_between[b][other])
                .sum::<i64>()
        };
        let lead_in =
            i64::from(starts_at_edge) * (i64::from(a == visits[0]) - i64::from(b == visits[0]));
        gain_towards(&row[..left]) - gain_towards(&row[left + 2..]) + lead_in
    };
    for cell in 0..count {
        let place = row.iter().position(|&other| other == cell).expect("every cell is in the row");
        row[..=place].rotate_right(1);
        let mut costs = vec![0];
        for left in 0..count - 1 {
            costs.push(costs[left] + swap_cost(&row, left));
            row.swap(left, left + 1);
        }
        let best = (0..count).min_by_key(|&other| (costs[other], other != place)).unwrap_or(place);
        row[best..].rotate_right(1);
    }
    let mut places = vec![0; count];
    row.into_iter().enumerate().for_each(|(place, cell)| places[cell] = place);
    places
}
