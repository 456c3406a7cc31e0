//! Keeps a program as a table of opcodes and operands, and an interpreter with a handler for each
//! kind of instruction. It is for computed jumps that may go anywhere. No pass can join or share
//! instructions there, but a table of them compresses well.
//!
//! ```text
//! hub: switch to 0: i0, 1: i1, 2: i2      hub:   page, skip = to divmod 64; seek page
//! i0:  h += 1                             fetch: opcode, operand = fetch after skip; skip = 0
//! i1:  write r                       ->          switch opcode 0: i0, 1: i1
//! i2:  h += 5                             i0:    h += operand; goto fetch
//!                                         i1:    write r; goto fetch
//! ```

mod handlers;

use std::sync::Arc;

use self::handlers::{Handler, Handlers, Part, Successor};
use crate::flow::analysis::PerBlock;
use crate::flow::lift::find_hub;
use crate::flow::table::{Entry, MOST_OPCODES, Table};
use crate::flow::{Block, BlockId, Builder, Exit, Flow, Op, Range, Statement, Test, Value, Var};

/// A jump takes time in proportion to a page's length, and shorter pages cut more repeats.
const SHORTEST_PAGE: usize = 64;
/// A page's number must fit a byte, and so must a count of its entries.
const MOST_PAGES: usize = 256;
const LONGEST_PAGE: usize = 128;
/// With fewer instructions to a handler, the interpreter is no shorter than the program.
const FEWEST_USES: usize = 3;

/// The flow is as `lift_unresolved` makes it. `is_forced` is for tests, whose programs are short.
pub fn as_bytecode(mut flow: Flow, is_forced: bool) -> Option<Flow> {
    let hub = find_hub(&flow)?;
    let Exit::Switch { on, cases, default: Some(outside) } = flow[hub].exit.clone() else {
        return None;
    };
    let page_length = cases.len().div_ceil(MOST_PAGES).next_power_of_two().max(SHORTEST_PAGE);
    (page_length <= LONGEST_PAGE).then_some(())?;
    let (starts, operand) = (own_starts(&mut flow, &cases), flow.temporary());
    let Handlers { all: handlers, shared } = Handlers::new(&flow, hub, &starts, operand);
    let pays = is_forced || cases.len() >= FEWEST_USES * handlers.len();
    (pays && handlers.len() < MOST_OPCODES).then_some(())?;

    let interpreter = Interpreter::new(&mut flow, hub, operand);
    let mut entries: Vec<_> = handlers.iter().map(|handler| handler.parts[0].id).collect();
    entries.push(interpreter.turn);
    let table = compress(pages(&handlers, page_length), &mut entries);
    interpreter.build(&mut flow, Arc::new(table), page_length as u32, entries);
    for part in handlers.into_iter().flat_map(|handler| handler.parts).chain(shared) {
        interpreter.connect(&mut flow, part);
    }
    let (first, last) = (cases[0].0, cases[cases.len() - 1].0);
    let origin = flow[hub].exit_origin;
    let number = Statement::new(Op::Subtract, &[on, Value::Const(first)], &[operand], origin);
    let inside =
        flow.add_block(Block { statements: vec![number], ..Block::jump(interpreter.jump, origin) });
    let is_inside = Test::within(on, Range::between(first, last, flow.word.bits()));
    flow[hub].exit = Exit::branch(is_inside, inside, outside, flow.word);
    Some(flow)
}

/// The first block of each instruction. An empty one gets a block that leads to the next.
fn own_starts(flow: &mut Flow, cases: &[(u32, BlockId)]) -> Vec<BlockId> {
    let mut is_taken = PerBlock::new(flow, false);
    is_taken[BlockId::HALT] = true;
    let mut starts: Vec<_> = cases.iter().map(|case| case.1).collect();
    for start in starts.iter_mut().rev() {
        if std::mem::replace(&mut is_taken[*start], true) {
            *start = flow.add_block(Block::jump(*start, flow[*start].exit_origin));
        }
    }
    starts
}

/// Each page ends in one more opcode than the handlers have, which goes to the next page.
fn pages(handlers: &[Handler], page_length: usize) -> Vec<Vec<Entry>> {
    let mut numbered = Vec::new();
    for (handler, opcode) in handlers.iter().zip(0..) {
        numbered.extend(handler.uses.iter().map(|&(at, operand)| (at, Entry { opcode, operand })));
    }
    numbered.sort_unstable();
    let turn = Entry { opcode: handlers.len() as u8, operand: 0 };
    let page = |page: &[(u16, Entry)]| page.iter().map(|it| it.1).chain([turn]).collect();
    numbered.chunks(page_length).map(page).collect()
}

/// Gives the smallest opcodes to the handlers that the compressed table names most often.
fn compress(mut pages: Vec<Vec<Entry>>, handlers: &mut Vec<BlockId>) -> Table {
    let order = Table::new(&pages).opcodes_by_count();
    let mut renamed = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&old, new)| renamed[usize::from(old)] = new);
    pages.iter_mut().flatten().for_each(|entry| entry.opcode = renamed[usize::from(entry.opcode)]);
    *handlers = order.iter().map(|&old| handlers[usize::from(old)]).collect();
    Table::new(&pages)
}

struct Interpreter {
    operand: Var,
    /// Goes to the instruction whose number is the operand.
    jump: BlockId,
    /// Goes to the next instruction.
    next: BlockId,
    /// Goes to the next page.
    turn: BlockId,
}

impl Interpreter {
    fn new(flow: &mut Flow, hub: BlockId, operand: Var) -> Self {
        let origin = flow[hub].exit_origin;
        let [jump, next, turn] =
            [(); 3].map(|()| flow.add_block(Block::jump(BlockId::HALT, origin)));
        Self { operand, jump, next, turn }
    }

    fn build(&self, flow: &mut Flow, table: Arc<Table>, page_length: u32, handlers: Vec<BlockId>) {
        let origin = flow[self.jump].exit_origin;
        let [seek, fetch] = [(); 2].map(|()| flow.add_block(Block::jump(BlockId::HALT, origin)));
        let [page, skip, opcode] = [(); 3].map(|()| flow.temporary());
        let mut out = Builder::new(flow);
        out.begin(self.jump);
        out.add(Op::DivMod, &[self.operand.into(), Value::Const(page_length)], &[page, skip]);
        out.leave(Exit::Goto(seek));

        out.begin(self.turn);
        out.step(page, 1);
        // It changes no value, but shows that a byte will do.
        out.add(Op::And, &[page.into(), Value::Const(MOST_PAGES as u32 - 1)], &[page]);
        out.set(skip, 0);
        out.leave(Exit::Goto(seek));

        out.begin(seek);
        out.add(Op::Seek(table.clone()), &[page.into()], &[]);
        out.leave(Exit::Goto(fetch));

        out.begin(self.next);
        out.set(skip, 0);
        out.leave(Exit::Goto(fetch));

        out.begin(fetch);
        out.add(Op::Fetch(table), &[skip.into()], &[opcode, self.operand]);
        let cases = (0..).zip(handlers).collect();
        out.leave(Exit::Switch { on: opcode.into(), cases, default: None });
    }

    /// Puts a block in, with its edges to instructions led through the interpreter.
    fn connect(&self, flow: &mut Flow, Part { id, mut block, successors }: Part) {
        let origin = block.exit_origin;
        for (target, successor) in block.exit.targets_mut().into_iter().zip(successors) {
            *target = match successor {
                Successor::Next => self.next,
                Successor::Operand => self.jump,
                Successor::Instruction(index) => {
                    let number = Statement::copy(self.operand, Value::Const(index.into()), origin);
                    let statements = vec![number];
                    flow.add_block(Block { statements, ..Block::jump(self.jump, origin) })
                }
                Successor::Own(_) | Successor::Shared(_) => *target,
            };
        }
        flow[id] = block;
    }
}
