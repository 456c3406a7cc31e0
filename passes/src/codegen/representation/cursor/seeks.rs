//! Decides where the head moves, and to what.
//!
//! It starts with a head that never moves, and adds one move for the first thing that is then out
//! of reach, until nothing is. A move goes to the head of the enclosing loop if the address can be
//! told there, so that the loop's back edge steps by a constant.

use super::Prepared;
use super::action::{Action, Motion, Plan};
use super::plan::{self, Demand, Failure, Rules};
use crate::flow::analysis::{Cursors, Loops, Node, Point, Term, VarSet, Zones};
use crate::flow::digits::Digits;
use crate::flow::{BlockId, Op, Value};

/// A program that needs more moves than this is shorter with addresses carried.
const MOST_SEEKS: usize = 32;

pub fn place<'a>(
    program: &'a Prepared,
    positions: &VarSet,
    base: i64,
    may_roam: bool,
    digits: Digits,
) -> Option<(Zones<'a>, Plan)> {
    let mut cursors = Cursors { kept: positions.clone(), base, ..Cursors::default() };
    let (zones, plan) = add_seeks(program, &mut cursors, may_roam, digits)?;
    let edges = early_rewinds(&zones, &plan);
    cursors
        .seeks
        .extend(edges.iter().map(|&block| (Point { block, index: 0 }, vec![zones.base()])));
    let early = (!edges.is_empty()).then(|| add_seeks(program, &mut cursors, may_roam, digits));
    early.flatten().or(Some((zones, plan)))
}

/// The back edges of the loops whose only move is to go to the start and count. The head can go to
/// the start there already, before it has the count to carry.
fn early_rewinds(zones: &Zones, plan: &Plan) -> Vec<BlockId> {
    let (flow, graph) = (zones.flow, &zones.graph);
    let motions = |id: BlockId| {
        let actions = plan.blocks[id].iter().flat_map(|block| &block.actions);
        actions
            .filter_map(|it| if let Action::Move(motion, _) = it.0 { Some(motion) } else { None })
    };
    let starts_at_base = |id: &BlockId| {
        let zone = zones.on_entry(*id).filter(|_| motions(*id).next().is_none());
        zone.is_some_and(|it| it.difference(Node::Head, zones.base()).constant() == Some(0))
    };
    let mut edges = Vec::new();
    for &header in graph.order.iter().filter(|&&id| graph.is_header(id)) {
        let Some(body) = graph.small_loop(flow, header) else { continue };
        let moving: Vec<_> = body.iter().filter(|&&id| motions(id).next().is_some()).collect();
        let (entry, latches) = graph.predecessors[header].split_at(1);
        if let [&only] = moving[..]
            && matches!(motions(only).next(), Some(Motion::Scan { .. }))
            && matches!(motions(only).next_back(), Some(Motion::Count(Value::Var(_))))
            && !latches.contains(&only)
            && entry.iter().all(starts_at_base)
        {
            edges.extend(latches);
        }
    }
    edges
}

fn add_seeks<'a>(
    program: &'a Prepared,
    cursors: &mut Cursors,
    may_roam: bool,
    digits: Digits,
) -> Option<(Zones<'a>, Plan)> {
    let positions = &cursors.kept.clone();
    for _ in 0..MOST_SEEKS {
        let Prepared { flow, integers, largest, .. } = program;
        let zones = Zones::analyse(flow, *integers, cursors.clone(), largest.clone())?;
        let rules = Rules {
            positions,
            parked: &program.parked,
            may_roam,
            has_blanks: super::encoding::bias(&zones, digits).is_some(),
            base: zones.base(),
        };
        let on_edges = |(join, term): (BlockId, Term)| {
            let edges = zones.graph.predecessors[join].iter();
            (edges.map(|&block| Point { block, index: 0 }).collect(), term, false)
        };
        // Accesses go first, since a comparison can be made from either of its sides.
        let planned = distant_access(&zones)
            .map_or_else(|| plan::plan(&zones, &rules), |it| Err(Failure::Demand(it)));
        let (mut points, term, is_first): (Vec<_>, _, _) =
            match (avoidable_search(&zones, &rules), planned) {
                (Some(hoisted), _) => on_edges(hoisted),
                (None, Ok(plan)) => return Some((zones, plan)),
                (None, Err(Failure::Lost)) => return None,
                (None, Err(Failure::Demand(Demand { point, term, is_first }))) => {
                    let may_hoist = !is_first && zones.seeks(point).is_empty();
                    let hoisted = may_hoist.then(|| hoist(&zones, &rules, point, term)).flatten();
                    hoisted.map_or((vec![point], term, is_first), on_edges)
                }
            };
        // Some edges into a join may go there already, to put down a mark.
        points.retain(|&point| !zones.seeks(point).contains(&term));
        (!points.is_empty()).then_some(())?;
        for point in points {
            let seeks = cursors.seeks.entry(point).or_default();
            seeks.insert(if is_first { 0 } else { seeks.len() }, term);
        }
    }
    None
}

/// The first access whose address is not near the head.
fn distant_access(zones: &Zones) -> Option<Demand> {
    zones.graph.order.iter().find_map(|&block| {
        let (mut index, mut found) = (0, None);
        zones.walk(block, |statement, zone| {
            if matches!(statement.op, Op::Load | Op::Store) {
                let term = zones.integers.term(statement.inputs[0]);
                let demand = Demand { point: Point { block, index }, term, is_first: false };
                found = found.or(plan::near(zone, term).is_none().then_some(demand));
            }
            index += 1;
        });
        found
    })
}

/// A join that forgets where the head is, before a move on an edge that must therefore search.
fn avoidable_search(zones: &Zones, rules: &Rules) -> Option<(BlockId, Term)> {
    zones.graph.order.iter().find_map(|&block| {
        let point = Point { block, index: 0 };
        let term = *zones.seeks(point).first()?;
        plan::near(&zones.on_entry(block)?, term).is_none().then_some(())?;
        let may_go_round = |join| !zones.graph.is_header(join) || is_tested_midway(zones, join);
        hoist(zones, rules, point, term).filter(|it| may_go_round(it.0))
    })
}

/// Whether a loop has no test at its head, and none just before it goes round. The first may need
/// the head where it was, and a move would part the second from the loop's bracket.
fn is_tested_midway(zones: &Zones, header: BlockId) -> bool {
    let (graph, loops) = (&zones.graph, Loops::new(zones.flow, &zones.graph));
    let latches = graph.predecessors[header].iter().filter(|&&it| graph.retreats(it, header));
    let testers = latches.flat_map(|&it| &graph.predecessors[it]).chain([&header]);
    testers.flat_map(|&it| &graph.successors[it]).all(|&to| loops.left(header, to).is_empty())
}

/// The farthest join back, in the same loop, at which the head could go to the term in advance.
/// Gives the term as it is written there.
fn hoist(zones: &Zones, rules: &Rules, start: Point, mut term: Term) -> Option<(BlockId, Term)> {
    let (flow, graph) = (zones.flow, &zones.graph);
    let loops = Loops::new(flow, graph);
    let (Point { mut block, mut index }, mut best) = (start, None);
    loop {
        for at in (0..=index).rev() {
            if at < index
                && let Node::Var(var) = term.node
                && flow[block].statements[at].outputs.contains(&var)
            {
                match zones.integers.affine(&flow[block].statements[at]) {
                    Some(earlier) => term = earlier.plus(term.offset),
                    None => return best,
                }
            }
            let point = Point { block, index: at };
            if point != start && !zones.seeks(point).is_empty() {
                return best;
            }
        }
        let sources = &graph.predecessors[block];
        let has_seek = |&block: &BlockId| !zones.seeks(Point { block, index: 0 }).is_empty();
        if sources.is_empty() || !loops.left(block, start.block).is_empty() {
            return best;
        }
        if sources.len() > 1 {
            let zone = zones.on_entry(block)?;
            let is_near = |id: &BlockId| {
                zones.on_entry(*id).is_some_and(|it| plan::near(&it, term).is_some())
            };
            if sources.iter().all(has_seek) {
                return best;
            }
            let is_forgotten = plan::near(&zone, term).is_none() && sources.iter().any(is_near);
            if rules.may_visit(&zone, term) && (graph.is_header(block) || is_forgotten) {
                best = Some((block, term));
            }
            if graph.is_header(block) {
                return best;
            }
        }
        (block, index) = (sources[0], flow[sources[0]].statements.len());
    }
}
