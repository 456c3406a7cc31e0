//! Writes the commands of a placed sketch. Additions and clears wait until the next step whose order
//! is fixed, and are then done in one sweep on the way there.

use super::Placement;
use super::trips::travel;
use crate::brainfuck::{Command, Listing};
use crate::codegen::sketch::{Offset, Sketch, Step};
use crate::span::Span;

/// Returns the commands and the position where they start: `start`, or else the first that they use.
pub fn render(sketch: &Sketch, placement: &Placement, start: Option<Offset>) -> (Listing, Offset) {
    let mut writer =
        Writer { listing: Listing::default(), pointer: start, start, stops: Vec::new() };
    for &(ref step, origin) in &sketch.steps {
        let mut command = |cell, command| {
            writer.go(Some(placement.locate(cell)), origin);
            writer.listing.push(command, origin);
        };
        match *step {
            Step::Open(cell) => command(cell, Command::Open),
            Step::Close(cell) => command(cell, Command::Close),
            Step::Read(cell) => command(cell, Command::Read),
            Step::Write(cell) => command(cell, Command::Write),
            Step::Add(cell, amount) => writer.stop(placement.locate(cell), false, amount, origin),
            Step::Clear(cell) => writer.stop(placement.locate(cell), true, 0, origin),
            Step::Abandon(cell) => {
                writer.abandon(placement.locate(cell), placement.extent.0, origin)
            }
            Step::Move { from, to } => {
                writer.move_value(placement.locate(from), placement.locate(to), origin)
            }
            Step::Rebase { at, is } => {
                writer.go(Some(placement.locate(at)), origin);
                writer.pointer = Some(placement.locate(is));
            }
            Step::Slide { ref cells, by } => {
                writer.slide(cells.iter().map(|&cell| placement.locate(cell)).collect(), by, origin)
            }
            Step::Verbatim { enter, leave, ref code } => {
                writer.go(Some(placement.locate(enter)), origin);
                let is_mirrored = placement.locate(enter.at(1)) < placement.locate(enter);
                code.iter().for_each(|&command| {
                    writer.listing.push(if is_mirrored { mirror(command) } else { command }, origin)
                });
                writer.pointer = Some(placement.locate(leave));
            }
        }
    }
    // The stops that are left change nothing that could be seen.
    (writer.listing, writer.start.unwrap_or(0))
}

fn mirror(command: Command) -> Command {
    match command {
        Command::Left => Command::Right,
        Command::Right => Command::Left,
        other => other,
    }
}

struct Writer {
    listing: Listing,
    pointer: Option<Offset>,
    start: Option<Offset>,
    /// The work to do on the way to the next step whose order is fixed.
    stops: Vec<Stop>,
}

struct Stop {
    position: Offset,
    clears: bool,
    amount: i32,
    origin: Span,
}

impl Writer {
    fn stop(&mut self, position: Offset, clears: bool, amount: i32, origin: Span) {
        match self.stops.iter_mut().find(|stop| stop.position == position) {
            Some(stop) if !clears => stop.amount += amount,
            Some(stop) => *stop = Stop { position, clears, amount, origin },
            None => self.stops.push(Stop { position, clears, amount, origin }),
        }
    }

    /// Does the waiting stops on the way to a position.
    fn go(&mut self, to: Option<Offset>, origin: Span) {
        let mut stops = std::mem::take(&mut self.stops);
        stops.retain(|stop| stop.clears || stop.amount != 0);
        stops.sort_unstable_by_key(|stop| stop.position);
        if let Some((low, high)) = stops.first().zip(stops.last())
            && !travel(self.pointer, (low.position, high.position), to).1
        {
            stops.reverse();
        }
        for stop in stops {
            self.walk(stop.position, stop.origin);
            if stop.clears {
                self.write([Command::Open, Command::Decrement, Command::Close], stop.origin);
            }
            self.run(stop.amount, Command::Increment, Command::Decrement, stop.origin);
        }
        to.into_iter().for_each(|to| self.walk(to, origin));
    }

    fn walk(&mut self, to: Offset, origin: Span) {
        self.start.get_or_insert(to);
        let from = self.pointer.replace(to).unwrap_or(to);
        self.run(to - from, Command::Right, Command::Left, origin);
    }

    fn run(&mut self, count: i32, up: Command, down: Command, origin: Span) {
        self.write(
            std::iter::repeat_n(if count > 0 { up } else { down }, count.unsigned_abs() as usize),
            origin,
        );
    }

    fn write(&mut self, commands: impl IntoIterator<Item = Command>, origin: Span) {
        commands.into_iter().for_each(|command| self.listing.push(command, origin));
    }

    /// The cell in front goes first, so that each finds its place empty.
    fn slide(&mut self, mut positions: Vec<Offset>, by: Offset, origin: Span) {
        positions.sort_unstable_by_key(|&position| -position * by.signum());
        positions.into_iter().for_each(|position| self.move_value(position, position + by, origin));
        self.shift_frame(by, origin);
    }

    fn move_value(&mut self, from: Offset, to: Offset, origin: Span) {
        if from != to {
            self.go(Some(from), origin);
            self.write([Command::Open, Command::Decrement], origin);
            self.walk(to, origin);
            self.write([Command::Increment], origin);
            self.walk(from, origin);
            self.write([Command::Close], origin);
        }
    }

    /// Moves the frame until the position is left of `left_edge`, if that is shorter than a clear.
    fn abandon(&mut self, position: Offset, left_edge: Offset, origin: Span) {
        match position - left_edge + 1 {
            distance if (distance as usize) < "[-]".len() => self.shift_frame(distance, origin),
            _ => self.stop(position, true, 0, origin),
        }
    }

    /// From here on, each position means the cell this far to the right of the one it meant.
    fn shift_frame(&mut self, by: Offset, origin: Span) {
        self.go(None, origin);
        self.start.get_or_insert(0);
        self.pointer = Some(self.pointer.unwrap_or(0) - by);
    }
}
