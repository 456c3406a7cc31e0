//! Runs of one command become one operation, and loops get numbers.
//!
//! Opposite commands are not cancelled here, so a run still tells how many steps it stands for.

use std::ops::Range;

use super::Command;
use super::brackets::match_brackets;

/// A place in [`Runs::runs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RunIndex(pub u32);

impl RunIndex {
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub const fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// Loops are numbered in the order of their `[`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LoopId(pub u32);

impl LoopId {
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Run {
    Add(i32),
    Move(i32),
    Read,
    Write,
    Open(LoopId),
    Close(LoopId),
}

impl Run {
    const fn command(self) -> Command {
        match self {
            Self::Add(1..) => Command::Increment,
            Self::Add(_) => Command::Decrement,
            Self::Move(1..) => Command::Right,
            Self::Move(_) => Command::Left,
            Self::Read => Command::Read,
            Self::Write => Command::Write,
            Self::Open(_) => Command::Open,
            Self::Close(_) => Command::Close,
        }
    }

    /// How many commands this is.
    #[inline]
    pub const fn steps(self) -> u32 {
        match self {
            Self::Add(count) | Self::Move(count) => count.unsigned_abs(),
            _ => 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Brackets {
    pub open: RunIndex,
    pub close: RunIndex,
    /// How deep loops nest here: 1 for a loop with none inside.
    pub height: u32,
}

impl Brackets {
    /// The whole loop, with both brackets.
    pub const fn span(self) -> Range<RunIndex> {
        self.open..self.close.next()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Runs {
    pub runs: Vec<Run>,
    /// Indexed by [`LoopId`].
    pub loops: Vec<Brackets>,
}

impl Runs {
    /// Reads the commands in `text`; `None` if its brackets do not match.
    /// Without `merge`, every command is a run of its own.
    pub fn new(text: &[u8], merge: bool) -> Option<Self> {
        let mut runs = Vec::new();
        let mut loops: Vec<Brackets> = Vec::new();
        let mut rest = text;
        while let Some(&byte) = rest.first() {
            let here = RunIndex(runs.len() as u32);
            let mut length = 1;
            match Command::from_byte(byte) {
                None => {}
                Some(Command::Read) => runs.push(Run::Read),
                Some(Command::Write) => runs.push(Run::Write),
                Some(Command::Open) => {
                    let id = LoopId(loops.len() as u32);
                    loops.push(Brackets { open: here, close: here, height: 1 });
                    runs.push(Run::Open(id));
                }
                // It gets its number once it is matched.
                Some(Command::Close) => runs.push(Run::Close(LoopId(0))),
                Some(command) => {
                    length = if merge { run_length(rest) } else { 1 };
                    let forward = matches!(command, Command::Increment | Command::Right);
                    let count = if forward { length as i32 } else { -(length as i32) };
                    let adds = matches!(command, Command::Increment | Command::Decrement);
                    match (runs.last_mut(), adds) {
                        // A comment or a line break came in between.
                        (Some(Run::Add(sum)), true) | (Some(Run::Move(sum)), false)
                            if merge && (*sum > 0) == forward =>
                        {
                            *sum += count;
                        }
                        _ => runs.push(if adds { Run::Add(count) } else { Run::Move(count) }),
                    }
                }
            }
            rest = &rest[length..];
        }
        let mut result = Self { runs, loops };
        result.close_loops().then_some(result)
    }

    /// Gives each loop its `]` and its height. Returns whether the brackets match.
    fn close_loops(&mut self) -> bool {
        let Self { runs, loops } = self;
        // The loops that are closed and whose parent is not, each with its height.
        let mut closed: Vec<(u32, u32)> = Vec::new();
        let tagged = (0..).zip(runs).map(|(index, run)| {
            let command = run.command();
            ((RunIndex(index), run), command)
        });
        let unmatched = match_brackets(tagged, |(_, open), (index, close)| {
            let Run::Open(id) = *open else { unreachable!("only a `[` opens") };
            let mut height = 1;
            while let Some((_, child)) = closed.pop_if(|(other, _)| *other > id.0) {
                height = height.max(child + 1);
            }
            closed.push((id.0, height));
            *close = Run::Close(id);
            (loops[id.index()].close, loops[id.index()].height) = (index, height);
        });
        unmatched.is_empty()
    }

    pub fn whole(&self) -> Range<RunIndex> {
        RunIndex(0)..RunIndex(self.runs.len() as u32)
    }

    pub fn slice(&self, span: Range<RunIndex>) -> &[Run] {
        &self.runs[span.start.index()..span.end.index()]
    }
}

/// Compares sixteen bytes at a time: generated programs have runs of thousands.
fn run_length(text: &[u8]) -> usize {
    let same = u128::from_le_bytes([text[0]; 16]);
    let (blocks, tail) = text.as_chunks::<16>();
    for (index, &block) in blocks.iter().enumerate() {
        let differences = u128::from_le_bytes(block) ^ same;
        if differences != 0 {
            return index * 16 + differences.trailing_zeros() as usize / 8;
        }
    }
    blocks.len() * 16 + tail.iter().take_while(|&&byte| byte == text[0]).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_hold_exactly_the_commands_of_their_text() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut text = Vec::new();
            for _ in 0..random.u32(..12) {
                let piece =
                    random.choice(["+", "-", "<", ">", ".", ",", "[]", "[-]", "\n", "é"]).unwrap();
                text.extend(piece.repeat(random.usize(..40)).bytes());
            }
            for merge in [false, true] {
                let runs = Runs::new(&text, merge).unwrap().runs;
                let commands =
                    runs.iter().flat_map(|run| vec![run.command(); run.steps() as usize]);
                assert_eq!(commands.collect::<Vec<_>>(), crate::brainfuck::commands(&text));
            }
        }
    }
}
