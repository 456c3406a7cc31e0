//! Uses the value ranges: propagates constants, decides branches, and picks the cheaper form of an
//! operation. It changes no width.
//!
//! ```text
//! r = x % 10              =>   r = x % 10
//! if r < 10 yes else no        goto yes
//! ```

use smallvec::{SmallVec, smallvec};

use crate::brainfuck::dialect::Width;
use crate::flow::analysis::{Graph, Liveness, Ranges, Scope};
use crate::flow::{Block, BlockId, Exit, Flow, Op, Range, Statement, Test, Value};

pub fn fold_ranges(flow: &mut Flow) {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);

    for &id in &graph.order {
        let Some(mut scope) = ranges.scope(flow, id) else { continue };
        let original = std::mem::take(&mut flow[id]);
        let mut statements = Vec::with_capacity(original.statements.len());
        for statement in &original.statements {
            statements.extend(fold_statement(statement, &mut scope, flow.word));
        }
        let possible: Vec<_> = scope.edges(&original).iter().map(Option::is_some).collect();
        let mut block = Block { statements, exit: prune(original.exit, &possible), ..original };
        fold_exit(&mut block, &scope, flow);
        flow[id] = block;
    }
}

fn known(value: Value, scope: &Scope) -> Value {
    scope.range(value).constant().map_or(value, Value::Const)
}

fn fold_statement(
    original: &Statement,
    scope: &mut Scope,
    word: Width,
) -> SmallVec<[Statement; 2]> {
    let mut statement = original.clone();
    statement.inputs.iter_mut().for_each(|input| *input = known(*input, scope));
    if statement.op.is_commutative() && statement.inputs[0].constant().is_some() {
        statement.inputs.swap(0, 1);
    }
    let ranges: SmallVec<[_; 2]> = statement.inputs.iter().map(|&it| scope.range(it)).collect();
    scope.execute(original);
    if statement.op == Op::SignedDivMod && ranges.iter().all(|range| range.signed_bounds().0 >= 0) {
        statement.op = Op::DivMod;
    }

    let Statement { op, inputs, outputs, origin } = &statement;
    let copies = |values: &[Value]| -> SmallVec<_> {
        let mut copies: SmallVec<[_; 2]> = outputs
            .iter()
            .zip(values)
            .map(|(&to, &from)| Statement::copy(to, from, *origin))
            .collect();
        // A constant's copy goes last, as it may overwrite what the other reads.
        copies.sort_by_key(|copy| copy.inputs[0].constant().is_some());
        copies
    };
    let results: SmallVec<[_; 2]> = outputs.iter().map(|&it| known(it.into(), scope)).collect();
    if !op.has_effect() && results.iter().all(|result| result.constant().is_some()) {
        return copies(&results);
    }
    let (&[left, right], &[left_range, right_range]) = (&inputs[..], &ranges[..]) else {
        return smallvec![statement];
    };
    let (zero, left_most) = (Value::Const(0), left_range.bounds().1);
    let instead = |op, constant| {
        smallvec![Statement::new(op, &[left, Value::Const(word.wrap(constant))], outputs, *origin)]
    };
    match (op, right.constant()) {
        (Op::Add | Op::Subtract | Op::Or | Op::Xor | Op::ShiftLeft | Op::ShiftRight, Some(0)) => {
            copies(&[left])
        }
        (Op::Multiply | Op::DivMod | Op::SignedDivMod, Some(1)) => copies(&[left, zero]),
        (Op::Subtract, Some(constant)) => instead(Op::Add, constant.wrapping_neg()),
        (Op::ShiftLeft, Some(count)) => instead(Op::Multiply, 1u32.unbounded_shl(count)),
        (Op::And, Some(mask)) if left_most.checked_ilog2() < Some(mask.trailing_ones()) => {
            copies(&[left])
        }
        (Op::Xor, Some(mask)) if mask.wrapping_add(1) & mask == 0 && left_most <= mask => {
            smallvec![Statement::new(Op::Subtract, &[right, left], outputs, *origin)]
        }
        (Op::Add, _) if left == right => instead(Op::Multiply, 2),
        (Op::Subtract | Op::Xor, _) if left == right => copies(&[zero]),
        (Op::And | Op::Or, _) if left == right => copies(&[left]),
        (Op::DivMod, _) if left_most < right_range.bounds().0 => copies(&[zero, left]),
        _ => smallvec![statement],
    }
}

/// Drops the edges that cannot be taken.
fn prune(exit: Exit, possible: &[bool]) -> Exit {
    match exit {
        Exit::Branch { yes, .. } if !possible[1] => Exit::Goto(yes),
        Exit::Branch { no, .. } if !possible[0] => Exit::Goto(no),
        Exit::Switch { on, cases, default } => {
            let default = default.filter(|_| possible[cases.len()]);
            let cases: Vec<_> = cases
                .into_iter()
                .zip(possible)
                .filter_map(|(case, &kept)| kept.then_some(case))
                .collect();
            match cases.is_empty() {
                true => Exit::Goto(default.unwrap_or(BlockId::HALT)),
                false => Exit::Switch { on, cases, default },
            }
        }
        exit => exit,
    }
}

fn fold_exit(block: &mut Block, scope: &Scope, flow: &mut Flow) {
    block.exit.inputs_mut().into_iter().for_each(|input| *input = known(*input, scope));
    let Exit::Branch { mut test, yes, no } = block.exit else { return };
    if let Test::Less { left: left @ Value::Var(_), right: right @ Value::Var(_), signed } =
        &mut test
        && *signed
    {
        let word = flow.word;
        let both = scope.range(*left).hull(scope.range(*right));
        if Range::between(0, word.sign_bit() - 1, word.bits()).covers(both) {
            *signed = false;
        } else if both.span() < word.mask() / 2 && !both.contains(word.sign_bit()) {
            // Small numbers of either sign compare as unsigned ones from the least of them.
            for operand in [left, right] {
                let (raised, by) =
                    (flow.temporary(), Value::Const(word.wrap(both.start().wrapping_neg())));
                block.statements.push(Statement::new(
                    Op::Add,
                    &[*operand, by],
                    &[raised],
                    block.exit_origin,
                ));
                *operand = raised.into();
            }
            *signed = false;
        }
    }
    block.exit = Exit::branch(test, yes, no, flow.word);
}
