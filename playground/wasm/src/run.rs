//! Runs brainfuck under the playground's limits.

use std::io::{self, Write};

use serde::Deserialize;
use serde_json::json;
use tapesmith::internal;
use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_vm::{self as vm, Config, Ending, Runner};

use crate::Outcome;
use crate::host::{Deadline, post_progress};
use crate::settings::{DialectFlags, MAX_TAPE};

/// A trial starts unasked, at each key and when a link is opened, so its limits are tight.
const TRIAL_SECONDS: f64 = 0.5;
const MAX_TRIAL_OUTPUT: usize = 32 << 10;
/// A browser takes most of a second to lay out much more text.
const MAX_OUTPUT: usize = 256 << 10;
/// So many lines are posted one by one. Later ones are gathered, so as not to flood the page.
const PROMPT_POSTS: usize = 5_000;
const POST_INTERVAL_SECONDS: f64 = 0.05;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Job {
    code: String,
    is_generated: bool,
    dialect: DialectFlags,
    pub input: Vec<u8>,
}

impl Job {
    pub fn prepare(&self) -> Outcome<(Code, Config)> {
        let options = self.dialect.options();
        let default = if self.is_generated { Dialect::GENERATING } else { Dialect::RUNNING };
        let config = Config::new(vm::Engine::Auto, internal::dialect(&options, default));
        Ok((Code::parse(self.code.as_bytes())?, Config { max_tape: MAX_TAPE, ..config }))
    }

    /// A short run that counts how often each command is executed.
    pub fn trial(&self) -> Outcome {
        let (code, config) = self.prepare()?;
        let (mut output, deadline) =
            (Output::new(MAX_TRIAL_OUTPUT), Deadline::in_seconds(TRIAL_SECONDS));
        let go_on = &mut |_| !deadline.has_passed();
        let counts = vm::count_commands(&code, &config, &mut &self.input[..], &mut output, go_on);
        let ending = match counts.ending.transpose() {
            Some(ending) => describe(ending, &output),
            None => "paused (press Run to go further)".into(),
        };
        Ok(json!({ "output": output.bytes, "ending": ending, "executions": counts.executions }))
    }

    /// A run at full speed, which posts its output as progress.
    pub fn run(&self) -> Outcome {
        let (code, config) = self.prepare()?;
        let next_post = Deadline::in_seconds(0.0);
        let mut live = Live { output: Output::new(MAX_OUTPUT), posted: 0, posts: 0, next_post };
        let config = Config { line_buffered: true, ..config };
        let ending = Runner::new(&code, &config).run(&mut &self.input[..], &mut live);
        live.post();
        Ok(describe(ending, &live.output).into())
    }
}

/// Only the output can fail, by reaching its limit.
fn describe(ending: io::Result<Ending>, output: &Output) -> String {
    match ending {
        Ok(Ending::Finished) => "finished".into(),
        Ok(Ending::LeftOfTape) => "touched a cell left of the first".into(),
        Ok(Ending::OutOfMemory) => "ran out of memory".into(),
        Ok(_) => format!("stopped at the limit of {} MiB of tape", MAX_TAPE >> 20),
        Err(_) => format!("stopped at the limit of {} KiB of output", output.limit >> 10),
    }
}

struct Output {
    bytes: Vec<u8>,
    limit: usize,
}

impl Output {
    fn new(limit: usize) -> Self {
        Self { bytes: Vec::new(), limit }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let taken = bytes.len().min(self.limit - self.bytes.len());
        self.bytes.extend_from_slice(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Output that the page sees while the program runs.
struct Live {
    output: Output,
    /// How many of its bytes the page has.
    posted: usize,
    posts: usize,
    next_post: Deadline,
}

impl Live {
    fn post(&mut self) {
        post_progress(&self.output.bytes[self.posted..]);
        self.posted = self.output.bytes.len();
        self.posts += 1;
        self.next_post = Deadline::in_seconds(POST_INTERVAL_SECONDS);
    }
}

impl Write for Live {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let taken = self.output.write(bytes)?;
        if self.posts < PROMPT_POSTS || self.next_post.has_passed() {
            self.post();
        }
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
