//! Maps an instruction's or command's index to its line and column and back, and shows that place.

use tapesmith_passes::lang::Labels;
use tapesmith_passes::span::Span;

use crate::profile::shorten;
use crate::syntax::Source;

/// How many characters of a long line are shown, and how many of them before the place.
const SHOWN: usize = 70;
const SHOWN_BEFORE: usize = 40;

pub struct View<'a> {
    source: &'a Source,
    lines: Vec<&'a str>,
    /// Where each instruction or command starts in the text, in order.
    offsets: Vec<u32>,
    /// Brainfuck has none.
    labels: Option<&'a Labels>,
}

impl<'a> View<'a> {
    pub fn new(source: &'a Source, offsets: Vec<u32>, labels: Option<&'a Labels>) -> Self {
        Self { source, lines: source.text().split('\n').collect(), offsets, labels }
    }

    /// The first position at or after `LINE`, `LINE:COLUMN` or a label.
    pub fn find(&self, place: &str) -> Result<usize, String> {
        let (line, column) = place.split_once(':').unwrap_or((place, "1"));
        let position = if let (Ok(line @ 1..), Ok(column @ 1..)) =
            (line.parse::<usize>(), column.parse::<usize>())
        {
            let text = self.lines.get(line - 1).ok_or(format!("there is no line {line}"))?;
            let within = text.char_indices().nth(column - 1).map_or(text.len(), |(at, _)| at);
            let offset = self.start_of(text) + within;
            self.offsets.partition_point(|&start| (start as usize) < offset)
        } else {
            let label = self.labels.and_then(|labels| labels.get(place.trim_matches(['@', ':'])));
            label.ok_or(format!("`{place}` is neither a line number nor a label"))?.index
        };
        if position < self.offsets.len() {
            Ok(position)
        } else {
            Err(format!("no code follows `{place}`"))
        }
    }

    /// `FILE:LINE`, and `:COLUMN` for brainfuck.
    pub fn name(&self, position: usize) -> String {
        let file = self.source.name();
        match self.locate(position) {
            None => format!("the end of {file}"),
            Some((line, _)) if self.labels.is_some() => format!("{file}:{line}"),
            Some((line, column)) => format!("{file}:{line}:{}", column + 1),
        }
    }

    /// The line of `position`, marked, and `context` lines on either side.
    pub fn show(&self, position: usize, context: usize) -> String {
        let Some((here, column)) = self.locate(position) else { return String::new() };
        let skipped = if column < SHOWN - 1 { 0 } else { column - SHOWN_BEFORE };
        let last = self.lines.len() - usize::from(self.source.text().ends_with('\n'));
        let mut text = String::new();
        for line in here.saturating_sub(context).max(1)..=last.min(here + context) {
            let code: String = self.lines[line - 1].chars().skip(skipped).take(SHOWN + 1).collect();
            let mark = if line == here { '>' } else { ' ' };
            text += format!("{mark}{line:>5} | {}", shorten(&code, SHOWN)).trim_end();
            text.push('\n');
            if line == here && self.labels.is_none() {
                text += &format!("       | {:>1$}\n", '^', column - skipped + 1);
            }
        }
        text
    }

    /// The line, from 1, and the characters before the place in it.
    fn locate(&self, position: usize) -> Option<(usize, usize)> {
        let start = *self.offsets.get(position)?;
        let line = self.source.line_of(Span { start, end: start });
        let text = self.lines[line - 1];
        Some((line, text[..start as usize - self.start_of(text)].chars().count()))
    }

    fn start_of(&self, line: &str) -> usize {
        line.as_ptr().addr() - self.source.text().as_ptr().addr()
    }
}
