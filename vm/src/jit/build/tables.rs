//! Skips and ladders: both find a count, and then add amounts that depend on it.

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::fold::{Expr, Ladder, MAX_STEPS, Skip};

use super::Builder;
use super::jumps::Target;
use crate::jit::ir::{Binary, Compute, Op, Operand, Test, Tested};

impl Builder {
    pub(super) fn skip(&mut self, skip: &Skip) {
        let mut done = self.new_target();
        self.settle();
        for condition in &skip.zero {
            let tested = Tested::Operand(self.evaluate(condition));
            self.branch(Test::NonZero(tested), &mut done);
        }
        for condition in &skip.nonzero {
            let tested = Tested::Operand(self.evaluate(condition));
            self.branch(Test::Zero(tested), &mut done);
        }
        let times = self.times_to_skip(skip, &mut done);
        if !skip.cost.is_zero() {
            self.branch(Test::Zero(Tested::Operand(times)), &mut done);
            let cost = self.cost_of_skip(skip, times);
            let fuel = self.define(Compute::Fuel);
            self.branch(Test::AtMost(fuel, cost), &mut done);
            self.push(Op::Charge(cost));
        }
        for (cell, step) in &skip.steps {
            self.add_to_cell(*cell, step, Some(times));
        }
        self.land(done);
    }

    pub(super) fn ladder(&mut self, ladder: &Ladder) {
        let cell = Expr::cell(self.width, ladder.cell);
        let distance = self.unsigned(&if ladder.rising { -cell } else { cell });
        let rungs = self.binary(Binary::Minimum, distance, Operand::number(ladder.rungs.into()));
        for (cell, sums) in &ladder.sums {
            if let Some(gain) = Ladder::even_gain(sums, self.width) {
                self.add_to_cell(*cell, &Expr::number(self.width, gain), Some(rungs));
            } else {
                let gain = self.lookup(sums, rungs);
                let old = self.read(*cell);
                let new = self.add(old, gain);
                self.write(*cell, new);
            }
        }
        if !ladder.costs.is_empty() {
            let cost = self.lookup(&ladder.costs, rungs);
            self.push(Op::Charge(cost));
        }
        if !ladder.targets.is_empty() {
            self.settle();
            let targets = ladder.targets.iter().map(|&target| self.edge_to(target)).collect();
            self.push(Op::Switch(rungs, targets));
        }
    }

    fn times_to_skip(&mut self, skip: &Skip, done: &mut Target) -> Operand {
        let mut least = None;
        for limit in &skip.limits {
            let value = self.unsigned(&limit.value);
            let value = self.divide(value, limit.divisor);
            least = Some(least.map_or(value, |least| self.binary(Binary::Minimum, least, value)));
        }
        let rounds = least.expect("a skip has a limit");
        let pause = self.unsigned(&skip.pause);
        match pause.as_number() {
            Some(pause) if pause < u32::MAX.into() => self.divide(rounds, pause as u32 + 1),
            _ => {
                // Past this test the pause is below a cell's value, so one more cannot overflow.
                self.branch(Test::AtMost(rounds, pause), done);
                self.binary(Binary::Divide, rounds, pause.plus(1))
            }
        }
    }

    /// Of a widened cell value.
    fn divide(&mut self, value: Operand, divisor: u32) -> Operand {
        if divisor.is_power_of_two() {
            return self.shift_right(value, divisor.ilog2());
        }
        if self.width == Width::W32 {
            return self.binary(Binary::Divide, value, Operand::number(divisor.into()));
        }
        // Multiplying by the reciprocal, rounded up, is exact for numbers of 16 bits.
        let scaled = self.multiply(value, Operand::number((1 << 32) / i64::from(divisor) + 1));
        self.shift_right(scaled, 32)
    }

    fn cost_of_skip(&mut self, skip: &Skip, times: Operand) -> Operand {
        let first = self.cost(&skip.cost);
        let may_saturate = skip.cost.bound().saturating_mul(self.width.modulus()) >= MAX_STEPS;
        let level = self.multiply_steps(times, first, may_saturate);
        let ordered_pairs = self.multiply(times, times.plus(-1));
        let pairs = self.shift_right(ordered_pairs, 1);
        let growth = self.multiply(pairs, Operand::number(skip.cost_growth));
        self.add(level, growth)
    }
}
