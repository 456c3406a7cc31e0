//! Prints the text generator's stock of openings:
//!
//! ```text
//! cargo run --release -p tapesmith-passes --example stock > stock.new
//! mv stock.new passes/src/golf/text/openings/stock.txt
//! ```
//!
//! The result is the same on every machine, and takes about four minutes of one core.

use tapesmith_passes::brainfuck::to_text;
use tapesmith_passes::golf::text::generate_stock;

/// Short texts of many kinds. An opening matters most for these; none is from a benchmark.
const TEXTS: [&str; 32] = [
    "yes",
    "OK\n",
    "Error",
    "42",
    "GAME OVER",
    "thank you",
    "Press any key",
    "Nice to meet you.",
    "Who goes there?",
    "Happy New Year!\n",
    "Stop, thief!",
    "See You, Mary",
    "one, two, three",
    "Keep off the grass",
    "Not a valid number\n",
    "a stitch in time saves nine",
    "Rivers run down to the sea.",
    "We open at noon; bring your own cup.",
    "Five dozen big jugs were packed in a wax box.",
    "She left the key under the mat, as usual.\n",
    "WARNING: LOW FUEL",
    "2.718281828",
    "1 2 4 8 16 32\n",
    "12/08/1999, 23:50",
    "x = y[i] + 1;",
    "if (n < 2) return n;",
    "{\"id\": 7}",
    "user@example.org",
    "(^_^) #1",
    "café crème",
    "добрый день",
    "ありがとう",
];

const FUEL: u64 = 24_000_000_000;
const OPENINGS: usize = 32_768;

fn main() {
    for opening in generate_stock(&TEXTS.map(str::as_bytes), FUEL, OPENINGS) {
        println!("{}", to_text(&opening));
    }
}
