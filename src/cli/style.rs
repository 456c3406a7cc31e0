//! Colour, and messages on standard error.
//!
//! Text is always styled. The streams take the styles out again unless they lead to a terminal and
//! `NO_COLOR` is unset.

use std::fmt::Display;
use std::io::Write;

use anstyle::{AnsiColor, Style};

pub fn good(text: impl Display) -> String {
    paint(AnsiColor::Green.on_default().bold(), text)
}

pub fn bad(text: impl Display) -> String {
    paint(AnsiColor::BrightRed.on_default().bold(), text)
}

fn paint(style: Style, text: impl Display) -> String {
    format!("{style}{text}{style:#}")
}

/// `text` with each control character spelled out, so that a file's name cannot drive a terminal.
pub fn escaped(text: &str) -> String {
    let spell = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    text.chars().map(spell).collect()
}

/// [`escaped`], but for the line ends.
pub fn escaped_lines(text: impl Display) -> String {
    text.to_string().split('\n').map(escaped).collect::<Vec<_>>().join("\n")
}

/// Writes to standard error. Unlike `eprint!`, it does not panic when that is closed.
pub fn say(text: &str) {
    if !text.is_empty() {
        let _ = anstream::stderr().write_all(text.as_bytes());
    }
}

pub fn warn(message: impl Display) {
    let message = escaped_lines(message);
    say(&format!("{}: {message}\n", paint(AnsiColor::Yellow.on_default().bold(), "warning")));
}
