//! The rewrite rules and their table.
//!
//! A rule is about up to three cells `a`, `b` and `c`, which may lie anywhere. It is one line:
//!
//! ```text
//! b=0 a[b+] b[c+] => a[c+]
//! ```
//!
//! `a[b+c-]` is a loop that empties `a`, adding it to `b` and taking it from `c`. `a+` adds a
//! constant, the same throughout the rule. `b=0` is a precondition, and so is `8-bit`: on wider
//! cells that rule could leave a loop with a negative counter, which takes too long.

use std::fmt;
use std::sync::LazyLock;

use fxhash::FxHashMap;
use smallvec::SmallVec;

/// Made by `cargo run --release --example rewrites`.
pub(super) const TABLE: &str = include_str!("table.txt");

pub const CELLS: usize = 3;
pub const MAX_STATEMENTS: usize = 3;
const NAMES: [char; CELLS] = ['a', 'b', 'c'];

/// A bit for each of a rule's cells.
pub type CellSet = u8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Statement {
    /// Adds the rule's constant, times `factor`.
    Add { cell: usize, factor: i8 },
    /// Adds the counter to each other cell, times its factor, and leaves the counter zero.
    Loop { counter: usize, factors: [i8; CELLS] },
}

pub type Statements = SmallVec<[Statement; MAX_STATEMENTS]>;

#[derive(Clone, Debug)]
pub struct Rule {
    pub needs_bytes: bool,
    pub zeros: CellSet,
    pub pattern: Statements,
    pub replacement: Statements,
}

/// The rules for a pattern, whose cells are named in the order of their first use.
pub fn rules_for(pattern: &[Statement]) -> &'static [Rule] {
    static RULES: LazyLock<FxHashMap<Statements, Vec<Rule>>> = LazyLock::new(|| {
        let mut rules = FxHashMap::<_, Vec<_>>::default();
        for rule in TABLE.lines().map(Rule::parse) {
            rules.entry(rule.pattern.clone()).or_default().push(rule);
        }
        rules
    });
    RULES.get(pattern).map_or(&[], Vec::as_slice)
}

impl Statement {
    /// Its own cell first, and then those that it adds to.
    pub fn cells(self) -> impl Iterator<Item = usize> {
        let (first, factors) = match self {
            Self::Add { cell, .. } => (cell, [0; CELLS]),
            Self::Loop { counter, factors } => (counter, factors),
        };
        [first].into_iter().chain((0..CELLS).filter(move |&cell| factors[cell] != 0))
    }

    fn parse(word: &str) -> Self {
        let first = cell_named(word.as_bytes()[0]);
        let (mut factors, mut cell) = ([0; CELLS], first);
        for byte in word.bytes() {
            match byte {
                b'+' => factors[cell] += 1,
                b'-' => factors[cell] -= 1,
                b'[' | b']' => {}
                name => cell = cell_named(name),
            }
        }
        if word.ends_with(']') {
            Self::Loop { counter: first, factors }
        } else {
            Self::Add { cell: first, factor: factors[first] }
        }
    }
}

fn cell_named(name: u8) -> usize {
    usize::from(name - b'a')
}

impl Rule {
    pub(super) fn parse(line: &str) -> Self {
        let (left, right) = line.split_once(" =>").expect("every rule has an arrow");
        let replacement = right.split_whitespace().map(Statement::parse).collect();
        let mut rule = Self { needs_bytes: false, zeros: 0, pattern: SmallVec::new(), replacement };
        for word in left.split_whitespace() {
            match word.as_bytes() {
                b"8-bit" => rule.needs_bytes = true,
                &[name, b'=', b'0'] => rule.zeros |= 1 << cell_named(name),
                _ => rule.pattern.push(Statement::parse(word)),
            }
        }
        rule
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let add = |cell: usize, factor: i8| {
            let signs = if factor < 0 { "-" } else { "+" }.repeat(factor.unsigned_abs().into());
            format!("{}{signs}", NAMES[cell])
        };
        match *self {
            Self::Add { cell, factor } => f.write_str(&add(cell, factor)),
            Self::Loop { counter, factors } => {
                let body: String = self.cells().skip(1).map(|to| add(to, factors[to])).collect();
                write!(f, "{}[{body}]", NAMES[counter])
            }
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.needs_bytes {
            f.write_str("8-bit ")?;
        }
        for cell in (0..CELLS).filter(|cell| self.zeros >> cell & 1 == 1) {
            write!(f, "{}=0 ", NAMES[cell])?;
        }
        self.pattern.iter().try_for_each(|statement| write!(f, "{statement} "))?;
        f.write_str("=>")?;
        self.replacement.iter().try_for_each(|statement| write!(f, " {statement}"))
    }
}
