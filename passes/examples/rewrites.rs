//! Prints the minifier's table of rewrites, in under a second:
//!
//! ```text
//! cargo run --release -p tapesmith-passes --example rewrites > table.new
//! mv table.new passes/src/golf/minify/rewrite/table.txt
//! ```

fn main() {
    for rule in tapesmith_passes::golf::minify::generate_table() {
        println!("{rule}");
    }
}
