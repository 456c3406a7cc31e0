//! Loops with short bodies of every kind, which engines fuse, unroll and keep in registers.

use super::Builder;
use crate::brainfuck::dialect::Dialect;
use crate::generate::Rng;

/// One change each, where a letter moves to the cell of that name and `t` is a scratch cell.
const CHANGES: [&str; 10] = [
    "a[-]+",
    "a[-]",
    "a+",
    "a--",
    "a[-]b[-a++t+b]t[-b+t]",
    "a[-t++a]t[-a+t]",
    "b[-a+t+b]t[-b+t]",
    "b[-a-b]",
    "b[-a+b]",
    "b[a+b[-]]",
];

/// One piece of the kind that tries every pair of changes before every kind of jump, alone.
pub fn fused_operation(rng: &mut Rng, dialect: Dialect) -> String {
    let mut out = Builder { rng, dialect, code: String::new(), at: 0, counters: Vec::new() };
    out.fused_operation();
    out.code
}

impl Builder<'_> {
    /// Fills some records, does the same to each, and scans back.
    pub(super) fn walk(&mut self) {
        let (start, size) = (self.at, self.rng.within(3..=5) as i32);
        let records = self.rng.within(0..=9) as i32;
        let stride = size * self.rng.pick(&[1, 1, -1]);
        let first = start + if stride > 0 { size } else { size * (records + 1) };
        self.go(first - stride);
        self.put("[-]");
        for record in 0..records {
            self.go(first + stride * record);
            self.put("+>");
            let contents = self.rng.pick(&[",", "", "+", "++"]);
            self.put(contents);
            self.at += 1;
        }
        self.go(first);
        self.put("[");
        // Mostly the record's own fields, or the next one's as a carry.
        let fields = [1, 1, 1, 2, 2, 2, 1 + stride, 2 + stride, 1 - stride, 0, stride, -stride];
        self.changes(first + size - 1, |out| first + out.rng.pick(&fields));
        self.go(first + stride);
        self.put("]");
        self.at = first;
        self.go(first - stride);
        self.put("[");
        self.shift(-stride);
        self.put("]");
        self.go(start);
    }

    /// A few changes to values from the input, before a branch, a scan or the end of a round.
    pub(super) fn fused_operation(&mut self) {
        let home = self.at;
        self.put(">,>,>,>,>[-]<<<<<,");
        let (open, close) = self.rng.weighted(&[
            (4, ("[", "]")),
            (3, ("[,", "]")),
            (3, ("[>>>>>[-]<<<<<.", ">]")),
            (3, ("[<[-]>.", "<]")),
            (2, ("", "[.,]")),
            (2, ("", "[>]")),
            (2, ("", "[->]")),
            (1, ("", ".")),
        ]);
        self.put(open);
        self.changes(home + 5, |out| home + out.rng.below(5) as i32);
        self.go(home);
        self.put(close);
    }

    fn changes(&mut self, scratch: i32, cell: impl Fn(&mut Self) -> i32) {
        for _ in 0..self.rng.pick(&[1, 2, 2, 2, 3, 6]) {
            let (a, b) = (cell(self), cell(self));
            for symbol in self.rng.pick(&CHANGES).chars() {
                match symbol {
                    'a' => self.go(a),
                    'b' => self.go(b),
                    't' => self.go(scratch),
                    _ => self.code.push(symbol),
                }
            }
        }
    }
}
