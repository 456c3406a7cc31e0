//! Gives each variable, memory and the stack only as many cells as they need.
//!
//! A use needs no more bits than its value has, nor more than reach a bit that is needed in turn:
//! a sum that is only written needs 8. A test needs enough bits to tell its possible values apart.
//! No analysis of ranges can follow this pass, so it leaves what it knows on each range test and
//! each decimal write.

use crate::flow::analysis::{Graph, Liveness, Ranges, Scope};
use crate::flow::{Block, BlockId, Exit, Flow, Op, Range, Statement, Test, Value, Var};
use crate::span::Span;

pub fn narrow(flow: &mut Flow, digit_bits: u32) {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);
    let scopes: Vec<_> =
        graph.order.iter().filter_map(|&id| Some((id, ranges.scope(flow, id)?))).collect();
    let sizes = Sizes { digit_bits, word_bits: flow.word.bits() };

    let mut demands = Vec::new();
    for (id, scope) in &scopes {
        let mut scope = scope.clone();
        for statement in &flow[*id].statements {
            sizes.demands(statement, &scope, &mut demands);
            scope.execute(statement);
        }
        let exit = &flow[*id].exit;
        let bits = sizes.for_exit(exit, &scope);
        for var in exit.inputs().into_iter().filter_map(Value::var) {
            let bits = bits.min(sizes.for_values(scope.range(var.into())));
            demands.push(Demand { on: Holder::Variable(var), bits, limit: None });
        }
    }
    let mut narrowed = flow.clone();
    meet_demands(&mut narrowed, &demands, digit_bits);
    // A block that cannot run has stated no demands, so it must not stay.
    for block in &mut narrowed.blocks[1..] {
        *block = Block::jump(BlockId::HALT, block.exit_origin);
    }
    for (id, scope) in scopes {
        narrowed[id] = sizes.rewrite(&flow[id], scope, &mut narrowed);
    }
    *flow = narrowed;
}

#[derive(Clone, Copy)]
enum Holder {
    Variable(Var),
    Memory,
    Stack,
}

/// A holder must keep so many bits, unless the holder that they go to keeps fewer.
struct Demand {
    on: Holder,
    bits: u32,
    limit: Option<Holder>,
}

fn meet_demands(flow: &mut Flow, demands: &[Demand], digit_bits: u32) {
    fn bits(flow: &mut Flow, holder: Holder) -> &mut u32 {
        match holder {
            Holder::Variable(var) => &mut flow.variables[var.index()].bits,
            Holder::Memory => &mut flow.memory_bits,
            Holder::Stack => &mut flow.stack_bits,
        }
    }
    flow.variables.iter_mut().for_each(|variable| variable.bits = digit_bits);
    (flow.memory_bits, flow.stack_bits) = (digit_bits, digit_bits);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for demand in demands.iter().rev() {
            let wanted =
                demand.limit.map_or(demand.bits, |limit| demand.bits.min(*bits(flow, limit)));
            let kept = bits(flow, demand.on);
            changed |= *kept < wanted;
            *kept = wanted.max(*kept);
        }
    }
}

#[derive(Clone, Copy)]
struct Sizes {
    digit_bits: u32,
    word_bits: u32,
}

impl Sizes {
    fn for_number(self, number: u32) -> u32 {
        (number.max(1).ilog2() + 1).next_multiple_of(self.digit_bits)
    }

    fn for_values(self, range: Range) -> u32 {
        self.for_number(range.bounds().1)
    }

    fn for_exit(self, exit: &Exit, scope: &Scope) -> u32 {
        match *exit {
            Exit::Branch { test: Test::Within { value, .. }, .. } => {
                self.for_number(scope.range(value).span())
            }
            Exit::Branch { test: Test::Equal(left, right), .. } => {
                self.for_number(scope.range(left).hull(scope.range(right)).span())
            }
            _ => self.word_bits,
        }
    }

    fn demands(self, statement: &Statement, scope: &Scope, demands: &mut Vec<Demand>) {
        let output = statement.outputs.first().map(|&var| Holder::Variable(var));
        let mut demand = |on, bits, limit| demands.push(Demand { on, bits, limit });
        match statement.op {
            Op::Load => demand(Holder::Memory, self.for_values(scope.memory), output),
            Op::Pop => {
                demand(Holder::Stack, scope.stack.map_or(0, |it| self.for_values(it)), output)
            }
            _ => {}
        }
        for (index, &input) in statement.inputs.iter().enumerate() {
            let Value::Var(var) = input else { continue };
            let own = self.for_values(scope.range(input));
            let (bits, limit) = match (&statement.op, index) {
                (Op::Write, _) => (self.digit_bits, None),
                (Op::And, _) => {
                    (own.min(self.for_values(scope.range(statement.inputs[1 - index]))), output)
                }
                (Op::Copy | Op::Add | Op::Subtract | Op::Multiply | Op::Or | Op::Xor, _) => {
                    (own, output)
                }
                (Op::ShiftLeft | Op::AssumeWithin { .. }, 0) => (own, output),
                (Op::Store, 1) => (own, Some(Holder::Memory)),
                (Op::Push, _) => (own, Some(Holder::Stack)),
                _ => (own, None),
            };
            demand(Holder::Variable(var), bits, limit);
        }
    }

    /// Where a value is narrower than its variable, the work is done on a narrow copy, which
    /// costs the emitter nothing.
    fn rewrite(self, block: &Block, mut scope: Scope, flow: &mut Flow) -> Block {
        let mut rewritten = Block::empty(block.exit.clone(), block.exit_origin);
        let statements = &mut rewritten.statements;
        for original in &block.statements {
            let mut statement = original.clone();
            let origin = statement.origin;
            if statement.op == Op::WriteDecimal {
                let (least, most) = scope.range(statement.inputs[0]).bounds();
                statement.op = Op::WriteDecimalWithin { least, most };
            } else if let Op::AssumeWithin { .. } = statement.op {
                statement.op = Op::Copy;
            }
            for input in &mut statement.inputs {
                let bits = self.for_values(scope.range(*input));
                statements.extend(cut(input, bits, flow, origin));
            }
            scope.execute(original);
            let mut widenings = Vec::new();
            for output in statement.outputs.iter_mut().filter(|_| original.op != Op::Copy) {
                let bits = self.for_values(scope.range((*output).into()));
                if bits < flow[*output].bits {
                    let narrow = flow.add_variable(bits, None);
                    widenings.push(Statement::copy(
                        std::mem::replace(output, narrow),
                        narrow.into(),
                        origin,
                    ));
                }
            }
            statements.push(statement);
            statements.extend(widenings);
        }
        let tested = block.exit.inputs().first().map(|&value| scope.range(value));
        for input in rewritten.exit.inputs_mut() {
            let bits = self.for_exit(&block.exit, &scope).min(self.for_values(scope.range(*input)));
            statements.extend(cut(input, bits, flow, block.exit_origin));
        }
        if let (Exit::Branch { test: Test::Within { value, range, .. }, yes, no }, Some(known)) =
            (&rewritten.exit, tested)
        {
            let bits = value.var().map_or(self.word_bits, |var| flow[var].bits);
            rewritten.exit =
                narrow_test(*value, bits, known, [(Some(*range), *yes), (range.complement(), *no)]);
        }
        rewritten
    }
}

fn cut(value: &mut Value, bits: u32, flow: &mut Flow, origin: Span) -> Option<Statement> {
    let wide = value.var().filter(|&var| bits < flow[var].bits)?;
    let narrow = flow.add_variable(bits, flow[wide].name.clone());
    *value = narrow.into();
    Some(Statement::copy(narrow, wide.into(), origin))
}

/// Tests for whichever outcome has the shorter single range of possible values.
fn narrow_test(
    value: Value,
    bits: u32,
    known: Range,
    outcomes: [(Option<Range>, BlockId); 2],
) -> Exit {
    let [(first, yes), (second, no)] = outcomes.map(|(range, target)| {
        (range.map(|range| known.overlap(range)).unwrap_or_default(), target)
    });
    let (range, yes, no) = match (&first[..], &second[..]) {
        ([], _) => return Exit::Goto(no),
        (_, []) => return Exit::Goto(yes),
        ([one], [other]) if other.span() < one.span() => (other, no, yes),
        ([one], _) => (one, yes, no),
        (_, [other, ..]) => (other, no, yes),
    };
    let test = Test::Within { value, range: range.truncated(bits), known: known.truncated(bits) };
    Exit::Branch { test, yes, no }
}
