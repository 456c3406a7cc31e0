//! A table of instructions, compressed as a grammar: each page is a string of symbols, and a symbol
//! is an entry or a rule, which stands for another such string.

use crate::golf::byte_pairs::{Encoding, MAX_ROUNDS};

/// An opcode plus one must be a byte, and not all ones.
pub const MOST_OPCODES: usize = 254;
/// Later rules are named by longer code than they save.
const MOST_RULES: usize = 1_024;
/// About how many commands a symbol takes, and a rule besides its symbols.
const SYMBOL_LENGTH: usize = 12;
const RULE_LENGTH: usize = 11;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entry {
    pub opcode: u8,
    pub operand: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Entry(Entry),
    Rule(u32),
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Table {
    pub pages: Vec<Vec<Symbol>>,
    /// The most used first.
    pub rules: Vec<Vec<Symbol>>,
    /// The largest opcode and the largest operand.
    pub most: [u32; 2],
}

impl Table {
    pub fn new(pages: &[Vec<Entry>]) -> Self {
        let most = |part: fn(&Entry) -> u32| pages.iter().flatten().map(part).max().unwrap_or(0);
        let most = [most(|it| it.opcode.into()), most(|it| it.operand.into())];
        let (pages, rules) = Grammar::new(pages).with_rules_that_pay();
        Self { pages, rules, most }
    }

    /// The opcodes, from the one that the compressed table names most often.
    pub fn opcodes_by_count(&self) -> Vec<u8> {
        let mut counts = [0; MOST_OPCODES];
        for symbol in self.pages.iter().chain(&self.rules).flatten() {
            if let Symbol::Entry(entry) = symbol {
                counts[usize::from(entry.opcode)] += 1;
            }
        }
        let mut opcodes: Vec<_> = (0..=self.most[0] as u8).collect();
        opcodes.sort_by_key(|&opcode| std::cmp::Reverse(counts[usize::from(opcode)]));
        opcodes
    }

    /// The most symbols that wait at once while a string is expanded from its start.
    pub fn depth(&self, symbols: &[Symbol]) -> usize {
        let with_rest = |(waiting, symbol): (usize, &Symbol)| match *symbol {
            Symbol::Entry(_) => waiting + 1,
            Symbol::Rule(rule) => waiting + self.depth(&self.rules[rule as usize]),
        };
        symbols.iter().rev().enumerate().map(with_rest).max().unwrap_or(0)
    }
}

/// A rule uses only earlier ones.
struct Grammar {
    pages: Vec<Vec<Symbol>>,
    rules: Vec<Vec<Symbol>>,
}

impl Grammar {
    fn new(pages: &[Vec<Entry>]) -> Self {
        let mut entries = pages.concat();
        entries.sort_unstable();
        entries.dedup();
        // Each page ends in a symbol of its own, so that no pair across two pages repeats.
        let ends = entries.len()..entries.len() + pages.len();
        let mut symbols = Vec::new();
        for (page, end) in pages.iter().zip(ends.clone()) {
            symbols.extend(page.iter().map(|entry| entries.partition_point(|it| it < entry)));
            symbols.push(end);
        }
        let mut encoding = Encoding::new(symbols, ends.end);
        for _ in 0..MAX_ROUNDS {
            match &encoding.frequent_pairs()[..] {
                [] => break,
                pairs => encoding.merge(pairs),
            }
        }
        let symbol = |&number: &usize| match number.checked_sub(ends.end) {
            Some(rule) => Symbol::Rule(rule as u32),
            None => Symbol::Entry(entries[number]),
        };
        let pages = encoding.symbols.split(|it| ends.contains(it)).take(ends.len());
        Self {
            pages: pages.map(|page| page.iter().map(symbol).collect()).collect(),
            rules: encoding
                .merged
                .iter()
                .map(|pair| vec![symbol(&pair.0), symbol(&pair.1)])
                .collect(),
        }
    }

    /// The pages and the rules, with the rules that do not pay inlined.
    fn with_rules_that_pay(mut self) -> (Vec<Vec<Symbol>>, Vec<Vec<Symbol>>) {
        let mut uses = vec![0; self.rules.len()];
        let count = |uses: &mut [usize], symbols: &[Symbol]| {
            for symbol in symbols {
                if let Symbol::Rule(rule) = *symbol {
                    uses[rule as usize] += 1;
                }
            }
        };
        self.pages.iter().chain(&self.rules).for_each(|symbols| count(&mut uses, symbols));
        // A rule's length is known only once those in it are settled, so the earliest go first.
        let mut kept = Vec::new();
        let mut is_kept = vec![false; self.rules.len()];
        for rule in 0..self.rules.len() {
            self.rules[rule] = self.inlined(&self.rules[rule], &is_kept);
            let length = SYMBOL_LENGTH * self.rules[rule].len();
            is_kept[rule] = kept.len() < MOST_RULES
                && uses[rule] * length > RULE_LENGTH + length + uses[rule] * SYMBOL_LENGTH;
            kept.extend(is_kept[rule].then_some(rule));
        }
        let pages: Vec<_> = self.pages.iter().map(|it| self.inlined(it, &is_kept)).collect();

        uses.fill(0);
        let strings = pages.iter().chain(kept.iter().map(|&rule| &self.rules[rule]));
        strings.for_each(|symbols| count(&mut uses, symbols));
        kept.sort_by_key(|&rule| std::cmp::Reverse(uses[rule]));
        let mut numbers = vec![0; self.rules.len()];
        kept.iter().zip(0..).for_each(|(&rule, number)| numbers[rule] = number);
        let renumbered = |symbols: &Vec<Symbol>| {
            let renumber = |&symbol| match symbol {
                Symbol::Rule(rule) => Symbol::Rule(numbers[rule as usize]),
                entry => entry,
            };
            symbols.iter().map(renumber).collect()
        };
        let rules = kept.iter().map(|&rule| renumbered(&self.rules[rule])).collect();
        (pages.iter().map(renumbered).collect(), rules)
    }

    fn inlined(&self, symbols: &[Symbol], is_kept: &[bool]) -> Vec<Symbol> {
        let parts = symbols.iter().map(|symbol| match *symbol {
            Symbol::Rule(rule) if !is_kept[rule as usize] => &self.rules[rule as usize][..],
            _ => std::slice::from_ref(symbol),
        });
        parts.flatten().copied().collect()
    }
}
