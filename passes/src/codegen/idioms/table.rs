//! Reads a [`Table`]. The rest of the page is a stack of symbols, the next on top. Rules on top are
//! expanded until an entry is there. The entry last read stays, and is popped by the next fetch.
//!
//! ```text
//! count | 0 0 0 | tag a b | .. | tag a b | 0 0 0
//!          base                    top
//! ```
//!
//! | symbol | `tag` | `a` | `b` |
//! | --- | --- | --- | --- |
//! | entry | the opcode plus 1 | the operand's low byte | its high byte |
//! | rule | -1 | the number's high digit plus 1 | its low digit less 8 |
//!
//! No tag is zero, so a scan finds either end of the stack. A cell is raised before it is counted
//! down, so a wide one never wraps round. All code starts at `count`.

use crate::brainfuck::Command;
use crate::brainfuck::dialect::Width;
use crate::codegen::sketch::Offset;
use crate::flow::table::{Entry, Symbol, Table};
use crate::golf::constants;
use crate::golf::emit::Emit;
use crate::golf::switch::switch;

pub const COUNT: Offset = 0;
pub const BASE: Offset = 1;
/// Where a page's number goes, once the stack is empty.
pub const PAGE: Offset = BASE + SYMBOL as Offset + 1;

const SYMBOL: isize = 3;
const RULE_RADIX: usize = 16;
/// Storing a low digit less this halves its commands.
const LOW_BIAS: i32 = RULE_RADIX as i32 / 2;

/// The last cell that the code uses.
pub fn last_cell(table: &Table) -> Offset {
    let depth = table.pages.iter().map(|page| table.depth(page)).max().unwrap_or(0);
    // The base, the entry last read, and the zeros past the top.
    SYMBOL as Offset * (depth as Offset + 3)
}

/// Empties the stack, and ends at the base.
pub fn clear() -> Vec<Command> {
    let mut code = Vec::new();
    to_top(code.shift(1));
    code.open().add(1).zero().shift(1).zero().shift(1).add(LOW_BIAS).zero();
    code.shift(-2 - SYMBOL).close();
    code
}

/// Fills the empty stack with the page whose number is at [`PAGE`], and ends at the base.
pub fn load(table: &Table, cell: Width) -> Vec<Command> {
    let cases: Vec<_> = (0..).zip(table.pages.iter().map(|page| push(page, cell))).collect();
    let mut code = Vec::new();
    switch(&cases, code.shift(PAGE as isize));
    to_base(code.shift(-1).add(1));
    code
}

/// `n 0 0 0 -> opcode 0 low high`, passing over n entries. It ends at the base.
pub fn fetch(table: &Table, cell: Width) -> Vec<Command> {
    let mut code = Vec::new();
    code.add(1).open().add(-1);
    to_top(code.shift(1));
    code.zero().shift(1).zero().shift(1).zero();
    expand(table, cell, &mut code);
    to_base(code.shift(-2 - SYMBOL));
    code.shift(-1).close();

    // The tag must stay for the scans, so the opcode leaves from the cell past the top's `b`.
    to_top(code.shift(1));
    code.add(-1).open().add(-1).shift(SYMBOL + 1).add(1).shift(-SYMBOL - 1).close().add(1);
    for (from, to) in [(SYMBOL + 1, -1), (1, 1), (2, 2)] {
        code.shift(from).open().add(-1).shift(-from);
        to_base(&mut code);
        to_top(code.shift(to).add(1).shift(-to));
        code.shift(from).close().shift(-from);
    }
    to_base(&mut code);
    code
}

/// From the base.
fn to_top(code: &mut Vec<Command>) {
    code.shift(SYMBOL).open().shift(SYMBOL).close().shift(-SYMBOL);
}

/// From a tag.
fn to_base(code: &mut Vec<Command>) {
    code.open().shift(-SYMBOL).close();
}

fn digits_of(rule: usize) -> [i32; 2] {
    [(rule / RULE_RADIX) as i32 + 1, (rule % RULE_RADIX) as i32 - LOW_BIAS]
}

/// From the first cell past the stack, to that cell of the longer stack.
fn push(symbols: &[Symbol], cell: Width) -> Vec<Command> {
    let mut code = Vec::new();
    for symbol in symbols.iter().rev() {
        match *symbol {
            Symbol::Entry(Entry { opcode, operand }) => {
                let [low, high] = operand.to_le_bytes();
                [opcode + 1, low, high].into_iter().for_each(|it| put(it, cell, &mut code));
            }
            Symbol::Rule(rule) => {
                let [high, low] = digits_of(rule as usize);
                code.add(-1).shift(1).add(high).shift(1).add(low).shift(1);
            }
        }
    }
    code
}

/// Sets a zero cell and goes to the next, which may count a loop.
fn put(byte: u8, cell: Width, code: &mut Vec<Command>) {
    let plan = constants::plan(&[byte.into()], cell);
    if let Some(counter) = plan.counter {
        code.shift(1).add(counter.start).open().add(counter.step);
        code.shift(-1).add(plan.factors[0]).shift(1).close();
        if plan.rests[0] == 0 {
            return;
        }
        code.shift(-1);
    }
    code.add(plan.rests[0]).shift(1);
}

/// Replaces the rule on top by its symbols, until an entry is on top. It starts and ends at the `b`
/// past the top, which is the loop's cell. An entry leads there too, and so misses the switch.
fn expand(table: &Table, cell: Width, code: &mut Vec<Command>) {
    let rules: Vec<_> = (0..).map(digits_of).zip(&table.rules).collect();
    let group = |group: &[([i32; 2], &Vec<Symbol>)]| {
        let case = |&([_, low], rule): &([i32; 2], &Vec<Symbol>)| {
            let mut case = Vec::new();
            case.shift(-1).extend(push(rule, cell));
            case.shift(1);
            (low, case)
        };
        let mut code = Vec::new();
        switch(&group.iter().map(case).collect::<Vec<_>>(), code.shift(2));
        code.shift(-2);
        (group[0].0[0], code)
    };
    code.add(1).open().add(-1).shift(-2 - SYMBOL);
    code.add(1).open().add(-1).shift(SYMBOL).close().shift(1).open();
    switch(&rules.chunks(RULE_RADIX).map(group).collect::<Vec<_>>(), code);
    code.shift(1).add(1).shift(-1).close().shift(1).close();
}
