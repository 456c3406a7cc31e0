//! Other ways to keep a program's values on the tape than binary digits in fixed cells, and to keep
//! the program itself there.
//!
//! Each is a rewriting of flow, in which the values so kept leave the variables, and operations
//! that only the emitter looks into take their place. All results go on through the back end, and
//! the shortest code wins.

mod bytecode;
mod cursor;
mod natural;
mod residues;
mod rows;
mod shadow;

use self::bytecode::as_bytecode;
use self::cursor::{Prepared, arrangements};
use self::natural::natural_forms;
use self::rows::{InRows, use_rows};
use self::shadow::with_printed_shadows;
use super::{Error, Level, Options};
use crate::brainfuck::dialect::TapeShape;
use crate::flow::analysis::{Cursors, Integers, VarSet, Zones};
use crate::flow::lift::{find_hub, lift, lift_unresolved};
use crate::flow::passes::{
    COUNT_EXITS, COUNT_PRODUCTS, Pass, SPECIALISE_ADDRESSES, Target, largest_values, mask_to,
    optimise, run_all,
};
use crate::flow::{Exit, Flow, Op, Test, Var};
use crate::micro::{MicroProgram, expand_naturals};

/// In a larger program, one variable's digits hardly matter, and all else would be slowed.
const LARGEST_WITH_DECIMALS: usize = 200;
/// A circle of fewer cells might not hold the rows of a fixed word, which nothing checks.
const SMALLEST_CIRCLE: u32 = 1_000;

/// The program as flow of fixed words. One of naturals may have several forms, and one that can
/// jump anywhere may also be bytecode.
pub fn lift_to_fixed_words(program: &MicroProgram, options: &Options) -> Result<Vec<Flow>, Error> {
    let target = options.target(program.word)?;
    let flow = Flow { alphabet: options.alphabet, ..lift(program, options.dialect) };
    if !program.natural {
        let is_open = options.level != Level::Plain && find_hub(&flow).is_some();
        let bytecode = is_open.then(|| {
            let unresolved = lift_unresolved(program, options.dialect);
            as_bytecode(Flow { alphabet: options.alphabet, ..unresolved }, options.seed.is_some())
        });
        return Ok([flow].into_iter().chain(bytecode.flatten()).collect());
    }
    let cheap = (options.level != Level::Plain).then(|| natural_forms(flow, target)).flatten();
    match cheap.filter(|forms| !forms.is_empty()) {
        Some(forms) => Ok(forms),
        None => lift_to_fixed_words(&expand_naturals(program), options),
    }
}

/// A form and its alternatives, all optimised.
pub fn represent(mut flow: Flow, options: &Options) -> Vec<Flow> {
    let target = options.target_of(&flow);
    optimise(&mut flow, target);
    let mut forms = with_cursor(&flow, target);
    forms.extend(with_decimals(&flow, target));
    forms.extend(changed_by(SPECIALISE_ADDRESSES, &flow, target));
    forms.iter_mut().for_each(|form| optimise(form, target));
    forms.insert(0, flow);
    forms
}

fn changed_by(pass: Pass, flow: &Flow, target: Target) -> Option<Flow> {
    let mut changed = flow.clone();
    pass.run(&mut changed, target);
    (changed != *flow).then_some(changed)
}

/// A cursor needs the whole tape, so it cannot be combined with rows of digits or a table.
fn is_represented(flow: &Flow) -> bool {
    flow.statements().any(|it| matches!(it.op, Op::Advance(_) | Op::Row(_) | Op::Fetch(_)))
}

/// With all the positions that it can have, or else with counters alone.
pub fn with_cursor(flow: &Flow, target: Target) -> Vec<Flow> {
    let is_indexed = flow
        .statements()
        .any(|it| matches!(it.op, Op::Load | Op::Store) && it.inputs[0].var().is_some());
    if !is_indexed || is_represented(flow) {
        return Vec::new();
    }
    let mut readings = vec![Integers::Unsigned(flow.word)];
    readings.extend(has_signed_tests(flow).then_some(Integers::Signed(flow.word)));
    let forms = |program: Prepared| {
        let positions = program.indices.positions(|var| program.indices.addresses.contains(var));
        let mut choices = vec![positions, VarSet::default()];
        choices.dedup();
        choices
            .iter()
            .filter_map(|positions| Some(program.use_cursor(positions, target)?.0))
            .collect::<Vec<_>>()
    };
    let optimised = |mut flow| {
        optimise(&mut flow, target);
        Some(flow)
    };
    let programs = |&integers: &Integers| {
        let arranged = arrangements(flow, integers, optimised).into_iter();
        let both =
            move |it| [Prepared::new(&it, integers), Prepared::parking(&it, integers, target)];
        arranged.flat_map(both).flatten()
    };
    let mut all: Vec<_> = readings.iter().flat_map(programs).flat_map(forms).collect();
    all.dedup();
    all
}

fn has_signed_tests(flow: &Flow) -> bool {
    flow.blocks.iter().any(|block| match block.exit {
        Exit::Branch { test: Test::Less { signed, .. }, .. } => signed,
        Exit::Branch { test: Test::Within { range, .. }, .. } => {
            [range.start(), range.end().wrapping_add(1)].contains(&flow.word.sign_bit())
        }
        _ => false,
    })
}

/// With the variables that are printed in decimal digits, and with shadows of them so kept.
pub fn with_decimals(flow: &Flow, target: Target) -> Vec<Flow> {
    let is_cramped = matches!(target.tape, TapeShape::Wrap(cells) if cells.get() < SMALLEST_CIRCLE);
    if !flow.uses(&Op::WriteDecimal)
        || flow.size() > LARGEST_WITH_DECIMALS
        || is_cramped
        || is_represented(flow)
    {
        return Vec::new();
    }
    let analyse = |it| Zones::new(it, Integers::Unsigned(flow.word), Cursors::default());
    let shadowed = with_printed_shadows(flow, &printed(flow));
    let programs = [flow].into_iter().chain(&shadowed).filter_map(analyse);
    let mut forms: Vec<_> =
        programs.flat_map(|zones| with_printed_in_rows(&zones, target)).collect();

    // A program's only run can spare a comparison of rows, and show that no sum wraps.
    let mut counted = flow.clone();
    run_all(&[COUNT_EXITS, COUNT_PRODUCTS], &mut counted, target);
    if forms.is_empty() || counted != *flow {
        optimise(&mut counted, target);
        forms.extend(within_only_run(&counted, target).into_iter().flatten());
    }
    forms
}

fn within_only_run(flow: &Flow, target: Target) -> Option<Vec<Flow>> {
    let largest = largest_values(flow)?;
    let mut forms = with_printed_in_rows(&Zones::with_bounds(flow, largest.clone())?, target);
    forms.iter_mut().for_each(|form| mask_to(form, &largest, target.digits));
    Some(forms)
}

fn printed(flow: &Flow) -> VarSet {
    flow.statements().filter(|it| it.op == Op::WriteDecimal).flat_map(|it| it.reads()).collect()
}

/// With the printed variables alone in rows, and with the wide ones that they are worked out from.
fn with_printed_in_rows(zones: &Zones, target: Target) -> Vec<Flow> {
    let values = zones.values();
    let is_wide = |var: &Var| values[var.index()].most > u8::MAX.into();
    let calculations = zones.flow.statements().filter(|it| it.op.is_arithmetic());
    let sources: Vec<_> = calculations
        .flat_map(|it| it.reads().filter(is_wide).map(|var| (it.outputs[0], var)))
        .collect();
    let mut choices = vec![printed(zones.flow); 2];
    choices[1].spread(&sources);
    choices.dedup();
    let form =
        |numbers| use_rows(zones, InRows { numbers, ..InRows::default() }, target.digits.cell);
    choices.into_iter().filter(|it| it.iter().len() > 0).filter_map(form).map(|it| it.0).collect()
}
