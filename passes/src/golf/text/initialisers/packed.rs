//! A short initialiser packed into one number, in a canonical form, and the initialisers that are
//! one edit away from it.

use smallvec::SmallVec;

use crate::brainfuck::Command::{self, Close, Decrement, Increment, Left, Open, Right};

const ALPHABET: [Command; 6] = [Increment, Decrement, Left, Right, Open, Close];
pub const SIMPLE: [Command; 4] = [Increment, Decrement, Left, Right];

/// As many commands as fit 128 bits.
pub const LONGEST: usize = 42;

pub type Commands = SmallVec<[Command; 64]>;

/// Three bits for each command, none of them zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Packed(u128);

impl Packed {
    /// Packs an initialiser that ends in a loop and has no plainly idle command. Of an initialiser,
    /// its negation and their mirror images, the one is kept that starts with `+` and moves right
    /// first.
    pub fn new(commands: &[Command]) -> Option<Self> {
        let is_idle = |pair: &[Command]| {
            pair[1] == transform(pair[0], true, true) && SIMPLE.contains(&pair[0])
                || matches!(pair, [Open, Close] | [Close, Open])
        };
        let is_framed = matches!(commands, [Increment | Decrement, .., Close]);
        if !is_framed || commands.len() > LONGEST || commands.windows(2).any(is_idle) {
            return None;
        }
        let negate = commands[0] == Decrement;
        let mirror = commands.iter().find(|command| matches!(command, Left | Right)) == Some(&Left);
        let digit = |command: Command| match transform(command, negate, mirror) {
            Increment => 1,
            Decrement => 2,
            Left => 3,
            Right => 4,
            Open => 5,
            _ => 6,
        };
        Some(Self(commands.iter().rev().fold(0, |bits, &command| bits << 3 | digit(command))))
    }

    pub fn commands(self) -> Commands {
        let tails = std::iter::successors(Some(self.0), |bits| Some(bits >> 3))
            .take_while(|&bits| bits != 0);
        tails.map(|bits| ALPHABET[(bits & 7) as usize - 1]).collect()
    }

    /// A hash of the first seven commands. Most neighbours share it, and so stay in one shard.
    pub fn shard_key(self) -> u64 {
        Self(self.0 & ((1 << (7 * 3)) - 1)).fingerprint()
    }

    pub fn fingerprint(self) -> u64 {
        let mix = |word: u64| {
            let product = u128::from(word) * 0x9E37_79B9_7F4A_7C15;
            product as u64 ^ (product >> 64) as u64
        };
        mix(mix(self.0 as u64) ^ (self.0 >> 64) as u64)
    }

    /// The initialisers that differ by a command added, dropped, changed or moved a little, or by a
    /// short loop.
    pub fn neighbours(self) -> Vec<Self> {
        let commands = self.commands();
        let mut found = Vec::new();
        let mut splice = |start: usize, end: usize, parts: &[&[Command]]| {
            let mut edited = Commands::from_slice(&commands[..start]);
            parts.iter().for_each(|part| edited.extend_from_slice(part));
            edited.extend_from_slice(&commands[end..]);
            found.extend(Self::new(&edited));
        };
        let is_simple = |command: &Command| SIMPLE.contains(command);
        for at in 0..commands.len() {
            for command in SIMPLE {
                splice(at, at, &[&[command]]);
                if is_simple(&commands[at]) {
                    splice(at, at + 1, &[&[command]]);
                }
            }
            if is_simple(&commands[at]) {
                splice(at, at + 1, &[]);
            }
            if let Some(pair) = commands.get(at..at + 2).filter(|pair| pair.iter().any(is_simple)) {
                splice(at, at + 2, &[&[pair[1], pair[0]]]);
            }
            for end in (at + 1..commands.len().min(at + 4))
                .take_while(|&end| is_simple(&commands[end - 1]))
            {
                let inner = &commands[at..end];
                if inner.iter().any(|command| matches!(command, Left | Right)) {
                    splice(at, end, &[&[Open], inner, &[Close]]);
                }
            }
            if commands[at] == Open
                && let Some(length) =
                    commands[at + 1..].iter().position(|command| !is_simple(command))
                && commands[at + 1 + length] == Close
            {
                splice(at, at + length + 2, &[&commands[at + 1..][..length]]);
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

/// The command with `+` and `-` swapped if `negate`, and `<` and `>` if `mirror`.
#[inline]
pub fn transform(command: Command, negate: bool, mirror: bool) -> Command {
    match command {
        Increment if negate => Decrement,
        Decrement if negate => Increment,
        Left if mirror => Right,
        Right if mirror => Left,
        other => other,
    }
}
