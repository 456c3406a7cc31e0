//! Progress on standard error, drawn only when that is a terminal.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::interrupt;

const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

/// The elapsed time and a message.
pub fn spinner() -> ProgressBar {
    start(ProgressBar::no_length(), "{spinner} {elapsed} {wide_msg}")
}

/// A count of `length` things and a message.
pub fn bar(length: usize) -> ProgressBar {
    start(ProgressBar::new(length as u64), "[{bar:24}] {pos}/{len} {elapsed} {wide_msg}")
}

fn start(bar: ProgressBar, template: &str) -> ProgressBar {
    if !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template(template).expect("the template is well formed");
    let bar = bar.with_style(style.progress_chars("=> ")).with_finish(ProgressFinish::AndClear);
    // The ticker would panic where the system refuses threads.
    if interrupt::monitor() {
        bar.enable_steady_tick(REDRAW_INTERVAL);
    }
    bar
}
