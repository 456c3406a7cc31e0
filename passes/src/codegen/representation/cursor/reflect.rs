//! Reflects an index that is subtracted from another, since a position cannot be. It is a case of
//! induction variable substitution.
//!
//! ```text
//! i = 0                        i = n
//! while i != n:         =>     while i != 0:
//!     write [n - i - 1]            write [i - 1]
//!     i = i + 1                    i = i - 1
//! ```

use crate::flow::analysis::{Interval, Node, Term, UNBOUNDED, Zone, Zones};
use crate::flow::{BlockId, Builder, Exit, Flow, Op, Statement, Test, Value, Var};

/// The program of naturals with one difference of two variables gone, if one can go.
pub fn reflect_a_difference(zones: &Zones) -> Option<Flow> {
    let mut pairs = Vec::new();
    for &id in &zones.graph.order {
        zones.walk(id, |statement, zone| {
            if let Some((from, taken)) = difference(statement) {
                let axes =
                    zone.variables().filter(|&it| zone.difference(from, it).constant().is_some());
                pairs.extend(axes.flat_map(|axis| [(taken, axis), (statement.outputs[0], axis)]));
            }
        });
    }
    pairs.into_iter().find_map(|(var, axis)| Reflection::new(zones, var, axis)?.apply())
}

fn difference(statement: &Statement) -> Option<(Var, Var)> {
    match (&statement.op, &statement.inputs[..]) {
        (Op::Subtract, &[Value::Var(from), Value::Var(taken)]) => Some((from, taken)),
        _ => None,
    }
}

/// Makes `var` hold `axis + bias - var` wherever it is live.
struct Reflection<'a> {
    zones: &'a Zones<'a>,
    var: Var,
    axis: Var,
    /// Keeps that from going below zero.
    bias: i64,
}

impl<'a> Reflection<'a> {
    fn new(zones: &'a Zones<'a>, var: Var, axis: Var) -> Option<Self> {
        let mut bias = 0;
        for &id in &zones.graph.order {
            let live_after = zones.liveness.after_each(&zones.flow[id]);
            let live = [&zones.liveness.on_entry[id]].into_iter().chain(&live_after);
            for (zone, _) in
                zones.at_each_point(id).iter().zip(live).filter(|it| it.1.contains(var))
            {
                bias = bias.max(zone.difference(var, axis).most.min(zone.interval(var).most));
            }
        }
        (var != axis && bias != UNBOUNDED).then_some(Self { zones, var, axis, bias })
    }

    /// Gives nothing if the variable is used in any way that has no mirror image.
    fn apply(&self) -> Option<Flow> {
        let Zones { flow: old, graph, liveness, .. } = self.zones;
        let mut flow = old.emptied();
        let mut out = Builder::new(&mut flow);
        for &id in graph.order.iter().filter(|&&id| id != BlockId::HALT) {
            let (block, zones) = (&old[id], self.zones.at_each_point(id));
            out.begin(id);
            if id == BlockId::ENTRY && liveness.is_live(self.var, id) {
                assign(&mut out, self.var, Term::constant(self.bias))?;
            }
            let steps = block.statements.iter().zip(liveness.after_each(block));
            for ((statement, live), around) in steps.zip(zones.windows(2)) {
                out.origin = statement.origin;
                self.statement(&mut out, statement, &around[0])?;
                if statement.outputs.contains(&self.axis) && live.contains(self.var) {
                    let known = around[1].interval(self.var).constant()?;
                    assign(&mut out, self.var, Term::from(self.axis).plus(self.bias - known))?;
                }
            }
            if let Some(zone) = zones.get(block.statements.len()) {
                out.origin = block.exit_origin;
                let exit = self.exit(&mut out, &block.exit, zone)?;
                out.leave(exit);
            }
        }
        Some(flow)
    }

    /// `axis + bias - term`, in the variables as they will be.
    fn image(&self, term: Term, zone: &Zone) -> Option<Term> {
        if term.node == Node::Var(self.var) {
            return Some(Term::from(self.var).plus(-term.offset));
        }
        let from_zero = zone.interval(term).constant().map(|it| Term::from(self.axis).plus(-it));
        let from_axis = zone.difference(term, self.axis).constant().map(|it| Term::constant(-it));
        Some(from_axis.or(from_zero)?.plus(self.bias))
    }

    fn statement(&self, out: &mut Builder, statement: &Statement, zone: &Zone) -> Option<()> {
        let is_assigned = statement.outputs.contains(&self.var);
        if !is_assigned && statement.reads().all(|it| it != self.var) {
            out.push(statement.clone());
            return Some(());
        }
        if let Some(term) = self.zones.integers.affine(statement).filter(|_| is_assigned) {
            return assign(out, self.var, self.image(term, zone)?);
        }
        let (from, taken) = difference(statement).filter(|it| it.0 != self.var)?;
        let excess = zone.difference(from, self.axis).constant()? - self.bias;
        match (is_assigned, taken == self.var) {
            (true, false) => assign(out, self.var, Term::from(taken).plus(-excess)),
            (false, true) => assign(out, statement.outputs[0], Term::from(taken).plus(excess)),
            _ => None,
        }
    }

    fn exit(&self, out: &mut Builder, exit: &Exit, zone: &Zone) -> Option<Exit> {
        if !exit.inputs().contains(&self.var.into()) {
            return Some(exit.clone());
        }
        let Exit::Branch { ref test, yes, no } = *exit else { return None };
        let comparison = self.zones.integers.comparison(test, zone)?;
        let possible = zone.difference(comparison.left, comparison.right);
        let [holds, fails] = comparison.outcomes(possible);
        let (Interval { least, most }, yes, no) = match (&holds[..], &fails[..]) {
            (&[only], _) if only.least == only.most || only.most == possible.most => {
                (only, yes, no)
            }
            (_, &[only]) if only.least == only.most || only.most == possible.most => {
                (only, no, yes)
            }
            _ => return None,
        };
        // The images have the same difference, the other way round.
        let left = self.image(comparison.right, zone)?;
        let right = self.image(comparison.left, zone)?.plus(least);
        let common = left.offset.min(right.offset);
        let (left, right) =
            (value_of(out, left.plus(-common))?, value_of(out, right.plus(-common))?);
        Some(match least == most {
            true => Exit::branch(Test::Equal(left, right), yes, no, out.flow.word),
            false => {
                Exit::branch(Test::Less { left, right, signed: false }, no, yes, out.flow.word)
            }
        })
    }
}

fn value_of(out: &mut Builder, term: Term) -> Option<Value> {
    match term {
        Term { node: Node::Zero, offset } => offset.try_into().ok().map(Value::Const),
        Term { node: Node::Var(var), offset: 0 } => Some(var.into()),
        _ => {
            let sum = out.flow.temporary();
            assign(out, sum, term).map(|()| sum.into())
        }
    }
}

fn assign(out: &mut Builder, to: Var, term: Term) -> Option<()> {
    match term {
        Term { node: Node::Var(var), offset } if offset != 0 => {
            let amount = Value::Const(offset.unsigned_abs().try_into().ok()?);
            out.add(if offset > 0 { Op::Add } else { Op::Subtract }, &[var.into(), amount], &[to]);
        }
        _ => {
            let value = value_of(out, term)?;
            out.copy(to, value);
        }
    }
    Some(())
}
