//! The two passes over a file, and what they collect: its labels, errors and warnings.

use tapesmith_passes::lang::{Label, Labels, Located, SourceProgram, Word};

use super::text::{Text, is_word_character};
use super::{Diagnostic, Parsed, Source};

/// The most errors that a run reports, and also the most warnings.
pub const MOST_REPORTS: usize = 50;
pub const NAME_RULE: &str =
    "a name is letters, digits and underscores, and does not start with a digit";

pub struct Context {
    pub word: Word,
    pub literal: bool,
    pub labels: Labels,
    /// The index of the instruction that is being read.
    pub index: usize,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Context {
    pub fn new(word: Word, literal: bool) -> Self {
        let (errors, warnings) = (Vec::new(), Vec::new());
        Self { word, literal, labels: Labels::default(), index: 0, errors, warnings }
    }

    /// The first pass: `strip` defines a line's labels and gives its instruction, if it has one.
    /// It fails only if there are more than `limit`.
    pub fn statements<'s>(
        &mut self,
        source: &'s Source,
        limit: usize,
        mut strip: impl FnMut(&mut Self, Text<'s>) -> Option<Text<'s>>,
    ) -> Result<Vec<Text<'s>>, Diagnostic> {
        let mut statements = Vec::new();
        for line in source.lines() {
            statements.extend(strip(self, line));
            self.index = statements.len();
            if self.index > limit {
                let message =
                    format!("the program has more than the limit of {limit} instructions");
                return Err(statements[limit].error(message));
            }
        }
        Ok(statements)
    }

    /// The second pass.
    pub fn instructions<'s, I>(
        &mut self,
        statements: &[Text<'s>],
        mut parse: impl FnMut(&mut Self, Text<'s>) -> Result<I, Diagnostic>,
    ) -> Vec<Located<I>> {
        let mut instructions = Vec::with_capacity(statements.len());
        let most_errors = self.errors.len() + MOST_REPORTS;
        for (index, &statement) in statements.iter().enumerate() {
            self.index = index;
            match parse(self, statement) {
                Ok(instruction) => instructions.push(Located { instruction, span: statement.span }),
                Err(error) => self.errors.push(error),
            }
            if self.errors.len() > most_errors {
                break;
            }
        }
        instructions
    }

    pub fn finish(self, program: SourceProgram) -> Result<Parsed, Vec<Diagnostic>> {
        let Self { labels, mut errors, mut warnings, .. } = self;
        let mut notes = Vec::new();
        for (reports, kind) in [(&mut warnings, "warnings"), (&mut errors, "errors")] {
            reports.sort_by_key(|report| report.span);
            if reports.len() > MOST_REPORTS {
                reports.truncate(MOST_REPORTS);
                notes.push(Diagnostic::note(format!(
                    "only the first {MOST_REPORTS} {kind} are shown"
                )));
            }
        }
        let refused = !errors.is_empty();
        let mut reports = [errors, warnings].concat();
        reports.sort_by_key(|report| report.span);
        reports.extend(notes);
        if refused { Err(reports) } else { Ok(Parsed { program, labels, warnings: reports }) }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        if !self.has_enough(&diagnostic) {
            let reports = if diagnostic.is_error() { &mut self.errors } else { &mut self.warnings };
            reports.push(diagnostic);
        }
    }

    /// Whether another of this severity would be dropped. One more than can be shown is kept, to
    /// know that there were more.
    pub fn has_enough(&self, like: &Diagnostic) -> bool {
        (if like.is_error() { &self.errors } else { &self.warnings }).len() > MOST_REPORTS
    }

    pub fn error_count(&self) -> usize {
        self.errors.len()
    }

    /// Makes `name` a label of the next instruction.
    pub fn define(&mut self, name: Text<'_>) {
        let label = Label { name: name.text.to_owned(), index: self.index, span: name.span };
        if let Err(first) = self.labels.define(label) {
            let earlier = Some(first.span);
            self.report(Diagnostic {
                earlier,
                ..name.error(format!("label {name} is defined twice"))
            });
        }
    }

    /// Takes the labels off the front of a line, in a language that ends each with a mark.
    pub fn define_leading(&mut self, line: &mut Text<'_>, marks: &[char]) {
        loop {
            let mut rest = *line;
            let name = rest.take_while(|it| !it.is_whitespace() && !marks.contains(&it));
            rest.skip_spaces();
            if name.is_empty() || !rest.take_character().text.starts_with(marks) {
                return;
            }
            if name.text.starts_with(char::is_numeric) || !name.text.chars().all(is_word_character)
            {
                self.report(bad_label_name(name));
            } else {
                self.define(name);
            }
            *line = rest.trimmed();
        }
    }

    /// The index of a label's instruction.
    pub fn label(&self, name: Text<'_>) -> Result<usize, Diagnostic> {
        self.labels.get(name.text).map(|label| label.index).ok_or_else(|| {
            let names = self.labels.iter().map(|label| label.name.as_str());
            name.error(format!("unknown label {name}")).suggesting(name.text, names)
        })
    }

    /// A label as a word, in a language that numbers its instructions from 0.
    pub fn label_value(&self, name: Text<'_>) -> Result<u32, Diagnostic> {
        let (index, most) = (self.label(name)?, self.word.width.mask());
        u32::try_from(index).ok().filter(|&index| index <= most).ok_or_else(|| {
            name.error(format!("label {name} is instruction {index}, but a word ends at {most}"))
        })
    }

    /// The bits of a number that is between the word's signed minimum and its unsigned maximum.
    pub fn constant(&self, number: Text<'_>) -> Result<u32, Diagnostic> {
        let width = self.word.width;
        let range = -i128::from(width.sign_bit())..=width.mask().into();
        let room = format!("a word of {} bits", width.bits());
        Ok(width.wrap(number.integer_in(range, &room)? as u32))
    }
}

fn bad_label_name(name: Text<'_>) -> Diagnostic {
    name.error(format!("{name} cannot be a label's name")).with_help(NAME_RULE)
}
