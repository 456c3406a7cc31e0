//! The searches: `minify`, `text`, `equiv` and `golf`.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::Deserialize;
use serde_json::{Value, json};
use tapesmith::internal::equiv::{self, Alphabet, Comparand};
use tapesmith::internal::{self, golf};
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::brainfuck::{Code, Command, Listing, to_text};
use tapesmith_passes::effort::{Effort, Watcher};
use tapesmith_passes::golf::{minify, text};
use tapesmith_passes::span::Span;

use crate::Outcome;
use crate::host::{Deadline, post_progress};
use crate::settings::{DialectFlags, Program};

/// As on the command line.
const EQUIV_SECONDS: f64 = 5.0;
const SHRINKING_SECONDS: f64 = 2.0;

fn found(commands: &[Command], note: impl ToString) -> Value {
    json!({ "code": to_text(commands), "note": note.to_string() })
}

fn generating(flags: &DialectFlags) -> Dialect {
    internal::dialect(&flags.options(), Dialect::GENERATING)
}

#[derive(Deserialize)]
pub struct Minify {
    code: String,
    dialect: DialectFlags,
}

impl Minify {
    pub fn minify(self) -> Outcome {
        let commands = Code::parse(self.code.as_bytes())?.commands().to_vec();
        let before = Listing::from_commands(commands, Span::default());
        let after = minify::minify(&before, &minify::Options::new(generating(&self.dialect)));
        let note = match after.is_empty() && !before.is_empty() {
            true => "since it prints nothing in this dialect",
            false => "the same on every input",
        };
        Ok(found(&after.commands, note))
    }
}

#[derive(Deserialize)]
pub struct Text {
    text: String,
    dialect: DialectFlags,
    /// 0 asks for the fixed search alone.
    seconds: f64,
}

impl Text {
    pub fn find(self) -> Outcome {
        let clock = Clock { deadline: Deadline::in_seconds(self.seconds), best: usize::MAX.into() };
        let effort = if self.seconds > 0.0 { Effort::Until(&clock) } else { Effort::Fixed };
        let options = text::Options { effort, ..text::Options::new(generating(&self.dialect)) };
        Ok(found(&text::print(self.text.as_bytes(), &options).commands, ""))
    }
}

/// Ends a search at a deadline, and posts each shorter length.
struct Clock {
    deadline: Deadline,
    best: AtomicUsize,
}

impl Watcher for Clock {
    fn should_stop(&self) -> bool {
        self.deadline.has_passed()
    }

    fn improved(&self, length: usize) {
        if length < self.best.fetch_min(length, Ordering::Relaxed) {
            post_progress(length);
        }
    }
}

/// Where a search or a comparison looks.
#[derive(Deserialize)]
struct Inputs {
    alphabet: String,
    sample: Vec<u8>,
}

impl Inputs {
    fn alphabet(&self) -> Outcome<Option<Alphabet>> {
        Ok((!self.alphabet.is_empty()).then(|| self.alphabet.parse()).transpose()?)
    }

    fn samples(&self) -> Vec<Vec<u8>> {
        Vec::from_iter((!self.sample.is_empty()).then(|| self.sample.clone()))
    }
}

#[derive(Deserialize)]
pub struct Equiv {
    programs: [Program; 2],
    dialect: DialectFlags,
    inputs: Inputs,
}

impl Equiv {
    pub fn compare(self) -> Outcome {
        let (reading, [first, second]) = (self.dialect.options(), self.programs);
        let loaded = [first.load("source", &reading)?, second.load("second", &reading)?];
        let dialect = internal::dialect(&reading, Dialect::RUNNING);
        let programs = loaded.each_ref().map(|program| Comparand::loaded(program, dialect));
        // The page always has an input, so that must not narrow the alphabet.
        let any_bytes = || Alphabet::default_for(&programs, &[]);
        let options = equiv::Options {
            alphabet: self.inputs.alphabet()?.unwrap_or_else(any_bytes),
            samples: self.inputs.samples(),
            max_rounds: equiv::Options::rounds_for(EQUIV_SECONDS),
            ..equiv::Options::default()
        };
        let (searching, mut shrinking) = (Deadline::in_seconds(EQUIV_SECONDS), None);
        let report = equiv::compare(programs, &options, &mut |progress| {
            let begin = || Deadline::in_seconds(SHRINKING_SECONDS);
            let deadline = if progress.is_shrinking {
                *shrinking.get_or_insert_with(begin)
            } else {
                searching
            };
            !deadline.has_passed()
        });
        Ok(report.describe(["source", "second"], programs, &options).to_string().into())
    }
}

#[derive(Deserialize)]
pub struct Golf {
    program: Program,
    dialect: DialectFlags,
    inputs: Inputs,
    seconds: f64,
}

impl Golf {
    pub fn golf(self) -> Outcome {
        let options = self.dialect.options();
        let program = self.program.load("source", &options)?;
        let (alphabet, samples) = (self.inputs.alphabet()?, self.inputs.samples());
        let task = golf::Task { alphabet, samples, ..golf::Task::default() };
        let poster =
            Poster { deadline: Deadline::in_seconds(self.seconds), notes: Mutex::default() };
        let answer = golf::golf(&program, &options, &task, &poster)?;
        Ok(poster.describe(&answer))
    }
}

/// Posts each answer whole, since the page may end the worker at any time.
struct Poster {
    deadline: Deadline,
    notes: Mutex<String>,
}

impl Poster {
    fn describe(&self, answer: &golf::Answer) -> Value {
        let notes = self.notes.lock().expect("there is one thread");
        found(&answer.commands, format!("{}{notes}", answer.assurance))
    }
}

impl golf::Observer for Poster {
    fn should_stop(&self) -> bool {
        self.deadline.has_passed()
    }

    fn found(&self, answer: &golf::Answer) {
        post_progress(self.describe(answer));
    }

    fn note(&self, note: &golf::Note) {
        *self.notes.lock().expect("there is one thread") += &format!("; {note}");
    }
}
