//! Resident characters: a program's texts share a few cells that one loop fills, and each cell is
//! changed from one character to the next.
//!
//! ```text
//! loop: print "!"      =>   c = 32
//!       ...                 loop: c = c + 1; write c; c = c - 1
//!       print " "                 ...
//!                                 write c
//! ```
//!
//! The cells become ordinary variables of one digit, so the rest of the back end places them.

mod plan;
mod texts;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, PoisonError};

pub use texts::Scope;

use self::plan::{MOST_CELLS, Plan, Planner};
use self::texts::{Junction, Text, TextGraph};
use crate::brainfuck::dialect::Width;
use crate::flow::digits::Digits;
use crate::flow::{Flow, Op, Statement, Value, Var};
use crate::span::Span;

/// Each byte becomes two statements, so more would leave the search too few attempts.
const MOST_BYTES: usize = 1_000;
/// The moves that planning gets for each byte of text and each number of cells, and their limit.
const MOVES_PER_BYTE: u32 = 1_000;
const MOST_MOVES: u32 = 100_000;
/// Without a search, any plan will do.
const QUICK_MOVES: u32 = 100;
/// The length is nearly convex in the number of cells: after this many worse, no better comes.
const MOST_MISSES: usize = 2;

/// Which plan to follow: for a scope, the one with the shortest estimate, or a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variant {
    pub scope: Scope,
    pub rank: usize,
}

/// The plans so far, kept for the many forms of a program that have the same texts.
pub struct Residents {
    is_thorough: bool,
    known: Mutex<BTreeMap<Vec<Text>, Arc<[Plan]>>>,
}

impl Residents {
    pub fn new(is_thorough: bool) -> Self {
        Self { is_thorough, known: Mutex::default() }
    }

    /// Rewrites the texts of narrowed flow. Leaves it alone if there is no such plan.
    pub fn apply(&self, flow: &mut Flow, variant: Variant, digits: Digits) {
        let Some(graph) = TextGraph::new(flow, variant.scope) else { return };
        let bytes: usize = graph.texts.iter().map(|text| text.bytes.len()).sum();
        if digits.wrap()
            && (1..=MOST_BYTES).contains(&bytes)
            && let Some(plan) = self.plans(&graph.texts, bytes, digits.cell).get(variant.rank)
        {
            rewrite(flow, &graph, plan, digits);
        }
    }

    /// A plan for each number of cells, shortest first.
    fn plans(&self, texts: &[Text], bytes: usize, cell: Width) -> Arc<[Plan]> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(plans) = known().get(texts) {
            return plans.clone();
        }
        let budget = match self.is_thorough {
            true => MOST_MOVES.min(MOVES_PER_BYTE * bytes as u32),
            false => QUICK_MOVES,
        };
        let distinct: BTreeSet<_> = texts.iter().flat_map(|text| text.bytes.iter()).collect();
        let (mut planner, mut plans) = (Planner::new(texts, cell), Vec::new());
        // A long text needs about one cell for every five different bytes.
        for count in
            (distinct.len() / 5).clamp(1, MOST_CELLS - MOST_MISSES)..=distinct.len().min(MOST_CELLS)
        {
            plans.push(planner.plan(count, budget));
            plans.sort_by_key(|plan| plan.length);
            if count == plans[0].cell_count + MOST_MISSES {
                break;
            }
        }
        known().entry(texts.to_vec()).or_insert(plans.into()).clone()
    }
}

fn rewrite(flow: &mut Flow, graph: &TextGraph, plan: &Plan, digits: Digits) {
    let mut resident = |_| {
        let var = flow.add_variable(digits.bits, None);
        flow.variables[var.index()].is_resident = true;
        var
    };
    let cells: Vec<_> = (0..plan.cell_count).map(&mut resident).collect();
    let (first_block, first_index) = graph.places[0];
    let origin = flow[first_block].statements[first_index].origin;
    // Last first, so that the earlier statements stay where they are.
    for (index, &(block, at)) in graph.places.iter().enumerate().rev() {
        let origin = flow[block].statements[at].origin;
        let statements =
            print(&graph.texts[index], &plan.cells[index], plan, &cells, digits, origin);
        flow[block].statements.splice(at..=at, statements);
    }
    let start = &mut flow[graph.start].statements;
    let values = cells.iter().zip(plan.values_at(Junction::START));
    start.splice(
        0..0,
        values.map(|(&cell, &it)| Statement::copy(cell, Value::Const(it.into()), origin)),
    );
}

/// The statements for one text. A cell gets its next junction's value when the pointer is last at
/// it, or first passes it.
fn print(
    text: &Text,
    path: &[u8],
    plan: &Plan,
    cells: &[Var],
    digits: Digits,
    origin: Span,
) -> Vec<Statement> {
    let (mut values, mut statements) = (plan.values_at(text.from).to_vec(), Vec::new());
    let mut set = |statements: &mut Vec<_>, cell: usize, value: u8| {
        let old = std::mem::replace(&mut values[cell], value);
        let change = Value::Const(digits.cell.wrap(u32::from(value).wrapping_sub(old.into())));
        let var = cells[cell];
        statements.extend(
            (old != value).then(|| Statement::new(Op::Add, &[var.into(), change], &[var], origin)),
        );
    };
    let wanted = text.to.map(|to| plan.values_at(to)).unwrap_or_default();
    let farthest = path.iter().max();
    for (index, (&byte, cell)) in text.bytes.iter().zip(path).enumerate() {
        let reach = if Some(cell) == farthest { wanted.len() } else { usize::from(*cell) };
        for (passed, &value) in wanted.iter().enumerate().take(reach) {
            if !path.contains(&(passed as u8)) {
                set(&mut statements, passed, value);
            }
        }
        let own = usize::from(*cell);
        set(&mut statements, own, byte);
        statements.push(Statement::new(Op::Write, &[cells[own].into()], &[], origin));
        if let Some(&value) = wanted.get(own).filter(|_| !path[index + 1..].contains(cell)) {
            set(&mut statements, own, value);
        }
    }
    statements
}
