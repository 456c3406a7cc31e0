//! Partial evaluation: runs the program until it wants input, and has the text generator print the
//! same bytes. If the program goes on from there, the tape that it expects is put back.

use fxhash::FxHashMap;

use super::Options;
use crate::brainfuck::dialect::{Dialect, TapeShape};
use crate::brainfuck::machine::{Machine, Stop, Tape};
use crate::brainfuck::{Command, Listing};
use crate::effort::Effort;
use crate::golf::constants;
use crate::golf::emit::Emit;
use crate::golf::text::{self, Printed, Work};

/// How many steps a program is given: about 0.2 s, and more in proportion to its length.
const STEPS: u64 = 60_000_000;
const STEPS_PER_COMMAND: u64 = 20;
/// A program that prints more than this many bytes, and this many more for each of its commands,
/// computes them. No table of that output would be shorter.
const MAX_BYTES: usize = 100_000;
const MAX_BYTES_PER_COMMAND: usize = 4;
/// A cell of the old tape is restored only if that takes fewer additions than this.
const MAX_RESTORED_AMOUNT: u32 = 1024;
/// A prefix is reprinted only if it keeps to this many cells.
const MAX_CELLS: usize = 4096;

/// Remembers what the generator has printed, since the same text comes up round after round.
#[derive(Default)]
pub struct Reprinter(FxHashMap<(Vec<u8>, Work, bool), Printed>);

impl Reprinter {
    /// A program that does the same, and may be shorter once its constants have been planned.
    pub fn reprint(&mut self, listing: &Listing, options: &Options) -> Option<Listing> {
        let (dialect, commands) = (options.dialect, &listing.commands[..]);
        let max_steps = STEPS + STEPS_PER_COMMAND * commands.len() as u64;
        let mut machine = Machine::new(commands, dialect);
        // The end of the last whole statement that wrote something.
        let (mut end, mut written) = (0, 0);
        while machine.next < commands.len()
            && machine.run(machine.end_of_statement(), max_steps) == Stop::End
        {
            if machine.output.len() > written {
                (end, written) = (machine.next, machine.output.len());
            }
        }
        let text = &machine.output[..written];
        if text.len() > MAX_BYTES + MAX_BYTES_PER_COMMAND * commands.len() {
            return None;
        }
        let (replaced, code) = if machine.next == commands.len() {
            let options = text::Options { effort: options.effort, ..text::Options::new(dialect) };
            (commands.len(), self.print_within(text, options, commands.len())?.commands.clone())
        } else {
            (end, self.prefix(&commands[..end], text, dialect)?)
        };
        let mut result = Listing::from_commands(code, *listing.origins.first()?);
        result.commands.extend(&commands[replaced..]);
        result.origins.extend(&listing.origins[replaced..]);
        Some(result)
    }

    /// Emit that prints `text` and leaves the tape and the pointer just as `commands` do.
    fn prefix(
        &mut self,
        commands: &[Command],
        text: &[u8],
        dialect: Dialect,
    ) -> Option<Vec<Command>> {
        let mut machine = Machine::new(commands, dialect);
        machine.run(commands.len(), u64::MAX);
        let wanted = machine.tape;
        // The generator keeps right of the start, and must not come round to the cells left of it.
        let is_large_enough =
            !matches!(dialect.tape, TapeShape::Wrap(size) if (size.get() as usize) < 4 * MAX_CELLS);
        if text.is_empty() || wanted.cells.len() > MAX_CELLS || !is_large_enough {
            return None;
        }
        let options = text::Options {
            work: Work::Moderate,
            ..text::Options::new(Dialect { tape: TapeShape::Right, ..dialect })
        };
        let candidates = [true, false].into_iter().filter_map(|tidy| {
            let printed =
                self.print_within(text, text::Options { tidy, ..options }, commands.len())?;
            restore(printed, &wanted, dialect)
        });
        candidates
            .min_by_key(|&(estimate, _)| estimate)
            .filter(|best| best.0 < commands.len())
            .map(|best| best.1)
    }

    /// Runs the full search only if a quick one comes within 50% of `length`.
    fn print_within(
        &mut self,
        text: &[u8],
        options: text::Options,
        length: usize,
    ) -> Option<&Printed> {
        let quick = self
            .print(text, text::Options { work: Work::Quick, effort: Effort::Fixed, ..options })
            .commands
            .len();
        let is_promising =
            quick < length + length / 2 || matches!(options.effort, Effort::Until(_));
        is_promising.then(|| self.print(text, options))
    }

    fn print(&mut self, text: &[u8], options: text::Options) -> &Printed {
        self.0
            .entry((text.to_vec(), options.work, options.tidy))
            .or_insert_with(|| text::print(text, &options))
    }
}

/// `printed`, and then a sweep that makes its tape `wanted`; also about how long that is once
/// minified.
fn restore(printed: &Printed, wanted: &Tape, dialect: Dialect) -> Option<(usize, Vec<Command>)> {
    let width = dialect.cell;
    let found = |at: isize| printed.cells.get((at - printed.lowest) as usize).copied().unwrap_or(0);
    let goal = |at: isize| wanted.cells.get((at - wanted.lowest) as usize).copied().unwrap_or(0);
    let (mut code, mut pointer, mut amounts) =
        (printed.commands.clone(), printed.pointer, Vec::new());
    let highest = printed.highest.max(wanted.lowest + wanted.cells.len() as isize);
    for at in (wanted.lowest..=highest).rev().filter(|&at| found(at) != goal(at)) {
        let (afresh, onwards) =
            (width.signed(goal(at)), width.signed(goal(at).wrapping_sub(found(at))));
        let clears = afresh.unsigned_abs() + ("[-]".len() as u32) < onwards.unsigned_abs();
        let amount = Some(if clears { afresh } else { onwards })
            .filter(|amount| amount.unsigned_abs() < MAX_RESTORED_AMOUNT)?;
        code.shift(at - pointer);
        if clears {
            code.zero();
        }
        code.add(amount);
        amounts.push(amount);
        pointer = at;
    }
    code.shift(wanted.pointer() - pointer);
    let plain: usize = amounts.iter().map(|amount| amount.unsigned_abs() as usize).sum();
    let planned =
        constants::plan(&amounts.iter().map(|&amount| amount as u32).collect::<Vec<_>>(), width)
            .length;
    (highest < MAX_CELLS as isize).then(|| (code.len() - plain + planned.min(plain), code))
}
