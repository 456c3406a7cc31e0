//! A *shadow* is a second variable that always has the value of the first, and takes over some of
//! its uses. Each of the two can then be kept in the way that suits its own uses.
//!
//! ```text
//! i = i + 1              i = i + 1; s = s + 1
//! write decimal i   ->   write decimal s
//! if i == 1000           if i == 1000
//! ```

use std::collections::BTreeMap;

use crate::flow::analysis::{Integers, VarSet};
use crate::flow::{Flow, Op, Statement, Value, Var};

pub struct Shadows(BTreeMap<Var, Var>);

impl Shadows {
    /// Gives these variables shadows. `take_over` then sees each other statement.
    pub fn add(
        flow: &mut Flow,
        vars: &VarSet,
        integers: Integers,
        take_over: impl Fn(&Self, &mut Statement),
    ) -> Self {
        let mut shadow_of = |var: Var| flow.add_variable(flow[var].bits, flow[var].name.clone());
        let this = Self(vars.iter().map(|var| (var, shadow_of(var))).collect());
        flow.rewrite(|out, _, mut statement| {
            let shadowed = statement.outputs.iter().filter_map(|var| this.0.get_key_value(var));
            let updates: Vec<_> = shadowed
                .map(|(&var, &shadow)| Statement::copy(shadow, var.into(), statement.origin))
                .collect();
            if let [update] = &updates[..]
                && integers.affine(&statement).is_some()
            {
                // The same step, so that neither variable needs the other. It comes second, since a
                // parked shadow takes the head away from where its position is stepped.
                let mut step = Statement { outputs: update.outputs.clone(), ..statement.clone() };
                step.inputs.iter_mut().for_each(|input| this.replace(input));
                out.push(statement);
                return out.push(step);
            }
            take_over(&this, &mut statement);
            [statement].into_iter().chain(updates).for_each(|it| out.push(it));
        });
        this
    }

    /// Puts a variable's shadow in its place, if it has one.
    pub fn replace(&self, value: &mut Value) {
        if let Some(&shadow) = value.var().and_then(|var| self.0.get(&var)) {
            *value = shadow.into();
        }
    }

    pub fn all(&self) -> VarSet {
        self.0.values().copied().collect()
    }
}

/// Whether a variable is only set to constants and stepped by them, so that its shadow never needs it.
pub fn is_counter(flow: &Flow, var: Var, integers: Integers) -> bool {
    let mut definitions = flow.statements().filter(|it| it.outputs.contains(&var));
    definitions.all(|it| integers.affine(it).is_some() && it.reads().all(|read| read == var))
}

/// The program with each printed counter that is also tested printed from a shadow, if it has any.
pub fn with_printed_shadows(flow: &Flow, printed: &VarSet) -> Option<Flow> {
    let integers = Integers::Unsigned(flow.word);
    let is_tested = |var: Var| flow.blocks.iter().any(|it| it.exit.inputs().contains(&var.into()));
    let counters: VarSet =
        printed.iter().filter(|&it| is_tested(it) && is_counter(flow, it, integers)).collect();
    counters.iter().next()?;
    let mut flow = flow.clone();
    Shadows::add(&mut flow, &counters, integers, |shadows, statement| {
        if statement.op == Op::WriteDecimal {
            shadows.replace(&mut statement.inputs[0]);
        }
    });
    Some(flow)
}
