//! `--annotate`: brainfuck that still runs, with its source as comments.

use std::fmt::Write;

use tapesmith_passes::brainfuck::{Command, Listing, to_text};

use crate::profile::lines_of;
use crate::syntax::Source;

const DEFAULT_WRAP: usize = 72;
const INDENT: &str = "        ";
/// From an ASCII character to its full-width twin in Unicode.
const TO_FULL_WIDTH: u32 = 0xfee0;

/// Each stretch of code comes below its source line. A line that has no code comes once, above
/// the next line that has some.
pub fn annotate(listing: &Listing, source: &Source, wrap: Option<usize>) -> String {
    let text: Vec<&str> = source.text().lines().collect();
    let origins: Vec<Option<usize>> = lines_of(source, &listing.origins).collect();
    let mut pending = vec![true; text.len() + 1];
    pending[0] = false;
    origins.iter().flatten().for_each(|&line| pending[line] = false);

    let mut result = String::new();
    let mut commands = &listing.commands[..];
    for stretch in origins.chunk_by(Option::eq) {
        if let Some(line) = stretch[0] {
            let first = line - pending[..line].iter().rev().take_while(|&&unseen| unseen).count();
            pending[first..line].fill(false);
            result.extend((first..=line).map(|line| comment(line, text[line - 1])));
        } else {
            result += "shared code\n";
        }
        let code;
        (code, commands) = commands.split_at(stretch.len());
        for row in code.chunks(wrap.unwrap_or(DEFAULT_WRAP)) {
            let _ = writeln!(result, "{INDENT}{}", to_text(row));
        }
    }
    let rest = (1..=text.len()).filter(|&line| pending[line]);
    result.extend(rest.map(|line| comment(line, text[line - 1])));
    result
}

/// Besides the eight commands, `#` and `!` mean something to many interpreters.
fn comment(line: usize, text: &str) -> String {
    if text.trim().is_empty() {
        return String::new();
    }
    let is_active = |byte| Command::from_byte(byte).is_some() || b"#!".contains(&byte);
    let harmless = |c: char| match u8::try_from(c) {
        Ok(byte) if is_active(byte) => char::from_u32(u32::from(c) + TO_FULL_WIDTH).unwrap_or(' '),
        _ if c.is_control() => ' ',
        _ => c,
    };
    format!("{line}: {}\n", text.trim().chars().map(harmless).collect::<String>())
}

#[cfg(test)]
mod tests {
    use tapesmith_passes::brainfuck::commands;
    use tapesmith_passes::span::Span;

    use super::*;

    #[test]
    fn every_line_is_kept_and_none_holds_a_command() {
        let source = Source::new("x", "; a-b\n\n+ 1\nW\n; end!");
        let mut listing = Listing::from_commands(commands(b"+++"), Span::new(7, 10));
        listing.push(Command::Right, Span::default());
        listing.push(Command::Write, Span::new(11, 12));
        let expected = "1: ; a－b\n3: ＋ 1\n        ++\n        +\nshared code\n        >\n\
                        4: W\n        .\n5: ; end！\n";
        assert_eq!(annotate(&listing, &source, Some(2)), expected);
    }
}
