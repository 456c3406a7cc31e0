//! Prints the text generator's table of initialisers:
//!
//! ```text
//! cargo run --release -p tapesmith-passes --example initialisers > table.new
//! mv table.new passes/src/golf/text/initialisers/table.txt
//! ```
//!
//! The result is the same on every machine, and takes about four minutes of one core.

use tapesmith_passes::brainfuck::to_text;
use tapesmith_passes::golf::text::generate_table;

fn main() {
    for initialiser in generate_table() {
        println!("{}", to_text(&initialiser));
    }
}
