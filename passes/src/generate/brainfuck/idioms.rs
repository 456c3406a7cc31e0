//! Shapes of brainfuck that optimisers look for, and near misses of them.

use crate::brainfuck::dialect::Width;

use crate::generate::Rng;

/// A letter moves to the cell of that name; all are balanced.
const NAMED: [&str; 14] = [
    // Copy, swap.
    "b[-]c[-]a[-b+c+a]c[-a+c]",
    "c[-]a[-c+a]b[-a+b]c[-b+c]",
    // Product, square, triangular sum, sum of sums.
    "d[-]a[-b[-c+d+b]d[-b+d]a]",
    "b[-]c[-]a[-b+a]b[-[-a++c+b]a+c[-b+c]b]",
    "c[-]a[[-b+c+a]c[-a+c]a-]",
    "d[-]a[-b+[-c+d+b]d[-b+d]a]",
    // Doubling and Fibonacci steps, a few times.
    "c[-]a[-]+++++[-b[-c++b]c[-b+c]a]",
    "d[-]a[-]++++++[-b[-d+b]c[-b+d+c]d[-c+d]a]",
    // Not, if and else, parity.
    "b[-]+a[b-a[-]]b[-a+b]",
    "b[-]+a[c++b-a[-]]b[d+++b-]",
    "c[-]b[-]a[-c+b[-c-b]c[-b+c]a]",
    // Subtraction that stops at zero, and a loop that only keeps its last round.
    "c[-]d[-]a[-b[-c+b]c[-[-b+c]d+c]a]",
    "a[-b[-]c[-b+c]c++a]",
    // A count with carry.
    "d[-]e[-]a[-b+d+b[-e+b]e[d-e[-b+e]]d[-c+d]a]",
];

/// Idioms whose pointer depends on the data: how many cells to clear to the right, what to load
/// there, and the idiom.
const SLIDING: [(usize, &str, &str); 8] = [
    // n d 0 0 0 -> 0 d-n%d n%d n/d 0
    (5, ">?<", "[->-[>+>>]>[+[-<+>]>+>>]<<<<<]"),
    // n 0 d 0 0 0 -> 0 n d-n%d n%d n/d 0
    (6, ">>?<<", "[->+>-[>+>>]>[+[-<+>]>+>>]<<<<<<]"),
    // n d 1 0 0 0 -> 0 d-n%d n%d+1 n/d 0 0
    (5, ">?>+<<", "[->-[>+>>]>[[-<+>]+>+>>]<<<<<]"),
    // n d 0 0 0 -> 0 d-n%d n%d n/d 0
    (5, ">?<", "[->>+<-[>>>]>[[-<+>]>+>>]<<<<<]"),
    // a b 1 0 -> 0 max(b-a,0) 1 0, by a test that keeps its cell
    (4, ">?>+<<", "[->[->-]>[->]<+<<]"),
    // 0 1 0 a b 0: counts both down until one is zero
    (6, ">+>>?>?<", "[->-[>]<<]<[-]"),
    // x 1 0 -> x 0 0, by one arm or the other
    (3, ">+<", "[.>-]>[<++>->]<<"),
    // n low 0 0 high -> 0 low+n 0 0 high+carry
    (4, ">?<", "[->+>+<[>-]>[->>+<]<<<]"),
];

/// Divisions, carries, comparisons, switches and array walks, each after the code that reads its
/// operands. Their other cells are not cleared, so an optimiser must check what it assumes of them.
const ON_INPUT: &[(&str, &str)] = &[
    (",>,<", "[->-[>+>>]>[+[-<+>]>+>>]<<<<<]"),
    (",>,>+<<", "[->-[>+>>]>[[-<+>]+>+>>]<<<<<]"),
    (",>>,<<", "[->+>-[>+>>]>[+[-<+>]>+>>]<<<<<<]"),
    (",>,<", "[->>+<-[>>>]>[[<+>-]>+>>]<<<<<]"),
    (",>,<", "[->>+<+[>-]>[->>+<]<<<]"),
    (",>,<", "[->>+<++[>-]>[->>+<]<<<]"),
    (",>,<", "[--->>+<------[>-]>[->>+<]<<<]"),
    (",>,>,>,>,>,>,>,", "[-]<[-]<[-]<[-]<[-]<[-]<[-]<[-]"),
    (",>,<", "[->>+<[->-]>[->>+<]<<<]"),
    (",>,<", "[->[->+>+<<]>[-<+>]+>[[-]<-<->>]<[->>+<<]<<]"),
    (",>,<", "[->>+>[->+>+<<]>[-<+>]>[[-]<<<->>>]<<<[-<[->+>+<<]>[-<+>]]>-<<<]"),
    (",>,<", "[->[->+>+<<]>>[-<<+>>]<<<]"),
    (",", "[[->+>++<<]>[-<+>]<-]"),
    (",", "[->[-]<[->+>+<<]>>[-<<+>>]<<]"),
    (",", "[->+<[->+<[->+<[->--->+<<[->+<]]]]]"),
    (",", "[+>+<[+>->+<<[+>+<[+>->+<<[[-]>+<]]]]]"),
    (",>+<", "[-[-[-[-[-[-[[-]>-<]>[-.]<]>[-+.-]<]>[->+<]<]>[->++<]<]>[-.]<]>[-..]<]>[->-<]"),
    (",>+<", "[>-]>[<+++>->]<<"),
    (",>,>,>,>,<", "[>[<+++>-]<<]"),
    (",>,>,>,>,<", "[>[<+++>->>[-]<<]<<]"),
    (",", "[-[->>+<<]+>>]<<[-<<]"),
    (",>>>>+>>+>>+<<<<<<<<", "[->>>>[>>]<+<[<<]<<]"),
    (",>>+>,>+<<<<", "[->>[>]>+<<[<]<]"),
    ("->,>>,>>>-<<<<<", "[>+[->+]->++<<+[-<+]->-]"),
    ("->>,>,>>+", "+[-<+]-"),
];

/// Loops of a few commands, for peephole rules.
pub const SMALL_LOOPS: &[&str] = &[
    "[->+<]",
    "[-<+>]",
    "[->+>+<<]",
    "[--->++<]",
    "[-->+<]",
    "[>]",
    "[<]",
    "[[-]<]",
    "[-<]",
    "[->+]",
    "[>+<<]",
    "[>[-]]",
    "[]",
    "+[>]",
    ">+<[>-]>[->]<<",
];

pub fn on_input(rng: &mut Rng) -> String {
    let (operands, idiom) = rng.pick(ON_INPUT);
    let mut code = format!("{operands}{idiom}");
    if rng.percent(33) {
        let extra = rng.pick(&["+", "-", ">+<", "<->", ">>+<<", "[-]"]);
        code.insert_str(rng.index(code.len()), extra);
    }
    // Further right the cells are more often still zero.
    let distance = rng.pick(&[0, 2, 7, 12]);
    [">".repeat(distance), code, "<".repeat(distance)].concat()
}

pub fn named(rng: &mut Rng, cell: Width) -> String {
    let idiom = rng.pick(&NAMED);
    // A near miss sends a wide cell around its whole range.
    let misses = rng.percent(if cell == Width::W8 { 35 } else { 10 });
    if misses { near_miss(rng, idiom, b"+-.abcd") } else { idiom.to_owned() }
}

pub fn sliding(rng: &mut Rng) -> String {
    let (cells, operands, idiom) = rng.pick(&SLIDING);
    let mut code = String::new();
    // A cell left dirty breaks what a recogniser may assume.
    for _ in 0..cells {
        code += rng.weighted(&[(20, ">[-]"), (1, ">"), (1, ">,")]);
    }
    code += &"<".repeat(cells);
    for symbol in operands.chars() {
        match symbol {
            '?' if rng.percent(50) => code.push(','),
            '?' => code += &"+".repeat(rng.pick(&[0, 1, 2, 2, 3, 7, 10, 10, 16])),
            _ => code.push(symbol),
        }
    }
    code += &if rng.percent(25) { near_miss(rng, idiom, b"+-<>.") } else { idiom.to_owned() };
    let [left, right] = rng.weighted(&[(12, ["<", ">"]), (3, [">", "<"]), (1, ["<<", ">>"])]);
    let lay_out = |symbol: char| match symbol {
        '<' => left.to_owned(),
        '>' => right.to_owned(),
        _ => symbol.to_string(),
    };
    code.chars().map(lay_out).collect()
}

/// Drops, changes or adds one symbol, and leaves the brackets alone.
fn near_miss(rng: &mut Rng, idiom: &str, symbols: &[u8]) -> String {
    let mut code = idiom.to_owned();
    let place = rng.index(code.len());
    let removes = !matches!(code.as_bytes()[place], b'[' | b']') && rng.percent(60);
    if removes {
        code.remove(place);
    }
    if !removes || rng.percent(50) {
        code.insert(place, rng.pick(symbols).into());
    }
    code
}
