//! Removes dead values, and folds loads into the operations that can work on the tape directly.
//!
//! ```text
//! a = load [1]; b = a + x; store [1] b    =>    add-to-cell [1] x
//! a = load [0]; branch if a == 0          =>    branch if [0] == 0
//! store [1] 0; store [2] 0                =>    clear [1], two cells
//! ```

use tapesmith_passes::fold::Offset;

use super::ir::{Binary, Compute, Function, Op, Operand, Test, Tested, Value};

/// How many loads are remembered as candidates, which keeps the pass linear.
const MAX_CANDIDATES: usize = 16;

pub fn simplify(function: &mut Function) {
    let uses = drop_dead_values(function);
    fold_loads(&mut function.ops, &uses);
    drop_dead_values(function);
    merge_clears(function);
}

/// Returns how often each value is used.
fn drop_dead_values(function: &mut Function) -> Vec<u32> {
    let mut uses = vec![0; function.values as usize];
    function.ops.reverse();
    function.ops.retain(|op| {
        let is_dead = matches!(op, Op::Define(value, _) if uses[value.index()] == 0);
        if !is_dead {
            op.for_each_use(|value| uses[value.index()] += 1);
        }
        !is_dead
    });
    function.ops.reverse();
    uses
}

/// A value with one use that is a cell as the tape still holds it, perhaps with one operation done.
struct Candidate {
    value: Value,
    cell: Offset,
    change: Option<(Binary, Operand)>,
}

fn fold_loads(ops: &mut [Op], uses: &[u32]) {
    let mut candidates: Vec<Candidate> = Vec::new();
    for op in ops {
        let find = |operand: Operand| candidates.iter().find(|it| Some(it.value) == operand.base);
        let plain_cell = |operand: Operand| {
            find(operand).filter(|it| it.change.is_none() && operand.addend == 0).map(|it| it.cell)
        };
        match op {
            Op::Define(value, compute) if uses[value.index()] == 1 => {
                let found = match *compute {
                    Compute::Load(cell) => Some((cell, None)),
                    Compute::Binary(binary @ (Binary::Add | Binary::Subtract), left, right) => {
                        plain_cell(left).map(|cell| (cell, Some((binary, right))))
                    }
                    _ => None,
                };
                candidates.extend(found.map(|(cell, change)| Candidate {
                    value: *value,
                    cell,
                    change,
                }));
                if candidates.len() > MAX_CANDIDATES {
                    candidates.remove(0);
                }
            }
            &mut Op::Store(cell, stored) => {
                match find(stored).filter(|it| it.cell == cell).map(|it| it.change) {
                    Some(None) => *op = Op::AddToCell(cell, Operand::number(stored.addend)),
                    Some(Some((Binary::Add, gain))) => {
                        *op = Op::AddToCell(cell, gain.plus(stored.addend))
                    }
                    Some(Some((_, loss))) => {
                        *op = Op::SubtractFromCell(cell, loss.plus(-stored.addend))
                    }
                    None => {}
                }
                candidates.retain(|it| it.cell != cell);
            }
            Op::Branch(Test::Zero(tested) | Test::NonZero(tested), _) => {
                if let Tested::Operand(operand) = *tested
                    && let Some(cell) = plain_cell(operand)
                {
                    *tested = Tested::Cell(cell);
                }
            }
            Op::Define(..) | Op::Charge(_) | Op::Count(..) | Op::LeaveIf(..) | Op::Mark => {}
            // The other operand of a change may be a variable.
            Op::Copy(_) => candidates.retain(|it| it.change.is_none()),
            _ => candidates.clear(),
        }
    }
}

/// Works in place, since fresh memory for a large unit takes longer than the pass.
fn merge_clears(function: &mut Function) {
    let (ops, cell_bytes) = (&mut function.ops, (function.width.bits() / 8) as usize);
    let cleared = |op: &Op| match *op {
        Op::Store(cell, Operand { base: None, addend: 0 }) => Some(cell),
        _ => None,
    };
    let (mut kept, mut next) = (0, 0);
    while next < ops.len() {
        let mut cells = 1;
        if let Some(first) = cleared(&ops[next]) {
            let row = ops[next..].iter().zip(0..).take(8 / cell_bytes);
            let row = row.take_while(|&(op, by)| cleared(op) == Some(first + Offset(by)));
            cells <<= row.count().ilog2();
            if cells > 1 {
                ops[next] = Op::Clear(first, (cells * cell_bytes) as u8);
            }
        }
        ops.swap(kept, next);
        (kept, next) = (kept + 1, next + cells);
    }
    ops.truncate(kept);
}
