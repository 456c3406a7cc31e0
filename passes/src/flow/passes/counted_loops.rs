//! Reshapes loops whose number of rounds is a constant. A short one is unrolled, and one whose
//! counter needs several digits becomes two nested loops with a digit each.
//!
//! ```text
//! repeat 3: print "*"       =>   print "*"; print "*"; print "*"
//! repeat 1000: print "*"    =>   repeat 4: repeat 250: print "*"
//! ```

use crate::flow::analysis::{Graph, Liveness, counters};
use crate::flow::digits::Digits;
use crate::flow::{Block, BlockId, Equality, Exit, Flow, Op, Statement, Value, Var};

/// A loop takes only a few commands besides its body, so only a body that folds away can gain.
const MOST_UNROLLED_STATEMENTS: u64 = 48;

/// `counter = constant; do { ...; counter ±= 1 } while counter != constant`
struct CountedLoop {
    counter: Var,
    rounds: u64,
    /// The only way in, which sets the counter.
    preheader: BlockId,
    header: BlockId,
    /// The only way round again, which steps the counter and tests it.
    latch: BlockId,
    exit: BlockId,
}

pub fn unroll_loops(flow: &mut Flow) {
    for CountedLoop { rounds, header, latch, exit, .. } in counted_loops(flow) {
        let block = &mut flow[header];
        if header == latch && rounds * block.statements.len() as u64 <= MOST_UNROLLED_STATEMENTS {
            block.statements = (0..rounds).flat_map(|_| block.statements.clone()).collect();
            block.exit = Exit::Goto(exit);
        }
    }
}

pub fn nest_loops(flow: &mut Flow, digits: Digits) {
    let liveness = Liveness::new(flow, &Graph::new(flow));
    for counted in counted_loops(flow) {
        let CountedLoop { counter, rounds, exit, .. } = counted;
        let tests = flow.blocks.iter().filter(|it| it.exit.inputs().contains(&counter.into()));
        let reads = flow.statements().filter(|it| it.reads().any(|var| var == counter));
        // Its own step and its own test are its only uses.
        if (tests.count(), reads.count()) == (1, 1)
            && !liveness.is_live(counter, exit)
            && let Some((outer, inner)) = factors(rounds, digits)
        {
            nest(flow, &counted, outer, inner);
        }
    }
}

/// Two digits whose product is `rounds`, as near to zero as they can be, if one digit is too few.
fn factors(rounds: u64, digits: Digits) -> Option<(u32, u32)> {
    let rounds = u32::try_from(rounds).ok().filter(|&it| it > digits.mask())?;
    let magnitude = |digit: u32| digits.cell.signed(digit).unsigned_abs();
    let pairs = (2..=rounds.isqrt()).filter(|it| rounds % it == 0).map(|it| (it, rounds / it));
    pairs.filter(|it| it.1 <= digits.mask()).min_by_key(|it| magnitude(it.0) + magnitude(it.1))
}

fn nest(flow: &mut Flow, counted: &CountedLoop, outer_rounds: u32, inner_rounds: u32) {
    let CountedLoop { preheader, header, latch, exit, .. } = *counted;
    let (outer, inner) = (flow.temporary(), flow.temporary());
    let (word, origin) = (flow.word, flow[latch].exit_origin);
    let set = |var, rounds| Statement::copy(var, Value::Const(rounds), origin);
    let count_down = |block: &mut Block, var: Var, done, again| {
        let inputs = [var.into(), Value::Const(word.mask())];
        block.statements.push(Statement::new(Op::Add, &inputs, &[var], origin));
        block.exit = Equality { var, value: 0, equal: done, unequal: again }.exit(word.bits());
    };
    let statements = vec![set(inner, inner_rounds)];
    let outer_header = flow.add_block(Block { statements, ..Block::jump(header, origin) });
    let outer_latch = flow.add_block(Block::empty(Exit::Halt, origin));
    count_down(&mut flow[outer_latch], outer, exit, outer_header);
    count_down(&mut flow[latch], inner, outer_latch, header);
    flow[preheader].statements.push(set(outer, outer_rounds));
    flow[preheader].exit = Exit::Goto(outer_header);
}

fn counted_loops(flow: &Flow) -> Vec<CountedLoop> {
    let (graph, counters) = (Graph::new(flow), counters(flow));
    let liveness = Liveness::new(flow, &graph);
    let counted = |&latch: &BlockId| {
        let Equality { var, value, equal: exit, unequal: header } =
            flow[latch].exit.as_equality()?;
        let step = counters.get(&var)?.step;
        let [preheader, again] = graph.predecessors[header][..] else { return None };
        (again == latch && flow[preheader].exit == Exit::Goto(header)).then_some(())?;
        let writes =
            |id: BlockId| flow[id].statements.iter().filter(move |it| it.outputs.contains(&var));
        let start = match writes(preheader).next_back() {
            Some(last) => last.constant_for(var)?,
            None => (preheader == BlockId::ENTRY).then_some(0)?,
        };
        let all_writes = flow.statements().filter(|it| it.outputs.contains(&var)).count();
        let is_stepped_once = writes(latch).filter(|it| it.step_of(var).is_some()).count() == 1
            && all_writes == writes(preheader).count() + 1;
        let is_set_first = preheader == BlockId::ENTRY || !liveness.is_live(var, BlockId::ENTRY);
        let distance = flow.word.wrap(((i64::from(value) - i64::from(start)) * step) as u32);
        let rounds = if distance == 0 { flow.word.modulus() } else { distance.into() };
        (is_stepped_once && is_set_first).then_some(CountedLoop {
            counter: var,
            rounds,
            preheader,
            header,
            latch,
            exit,
        })
    };
    graph.order.iter().filter_map(counted).collect()
}
