//! Programs with expected results: `NAME.b` beside `NAME.out`, `NAME.in`, `NAME.args`, `NAME.exit`.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use super::external::{self, Ending, Finished};
use crate::syntax::{Decoded, Source};

/// Room for wrong output beyond the right length, so that a report can show some of it.
const OUTPUT_SLACK: usize = 1 << 12;
/// How much a program without an expected output may print.
const MAX_UNCHECKED_OUTPUT: usize = 256 << 20;
/// How many bytes a report shows on either side of a difference.
const CONTEXT: usize = 24;

/// The files below `folder` that are `wanted`, in order of name. Hidden ones are passed over.
pub fn find(folder: &Path, wanted: &dyn Fn(&Path) -> bool) -> io::Result<Vec<PathBuf>> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_cached_key(|entry| entry.file_name().to_ascii_lowercase());
    let mut found = Vec::new();
    for entry in entries {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            found.extend(find(&path, wanted)?);
        } else if wanted(&path) {
            found.push(path);
        }
    }
    Ok(found)
}

pub fn has_expected_output(program: &Path) -> bool {
    program.with_extension("out").is_file()
}

/// `NAME.start` stands for `NAME.out` where the program need not end.
pub fn has_expected_start(program: &Path) -> bool {
    program.with_extension("start").is_file()
}

#[derive(Clone, Debug)]
pub struct Case {
    pub program: PathBuf,
    /// The flags for `tapesmith run`.
    pub flags: Vec<String>,
    /// An input that takes the place of `NAME.in`.
    pub own_input: Option<Vec<u8>>,
    pub output: Option<Vec<u8>>,
    /// Whether `output` is only how the output must begin.
    pub goes_on: bool,
    pub status: u8,
}

impl Case {
    pub fn load(program: &Path) -> Result<Self, String> {
        let beside = |extension| program.with_extension(extension).display().to_string();
        let read = |extension| match fs::read(program.with_extension(extension)) {
            Ok(bytes) => Ok(Some(bytes)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(format!("cannot read {}: {error}", beside(extension))),
        };
        let text = |extension| {
            let bytes = read(extension)?.unwrap_or_default();
            Ok::<_, String>(Source::verbatim("", &Decoded::new(bytes).text()).text().to_owned())
        };
        let flags = shlex::split(&text("args")?)
            .ok_or_else(|| format!("{} has an unclosed quote", beside("args")))?;
        let status = match text("exit")?.trim() {
            "" => 0,
            digits => digits
                .parse()
                .map_err(|_| format!("{} should hold a number from 0 to 255", beside("exit")))?,
        };
        let (whole, start) = (read("out")?, read("start")?);
        Ok(Self {
            program: program.to_owned(),
            flags,
            own_input: None,
            goes_on: whole.is_none() && start.is_some(),
            output: whole.or(start),
            status,
        })
    }

    pub fn input(&self) -> io::Result<Stdio> {
        if let Some(bytes) = &self.own_input {
            return external::input(bytes);
        }
        match File::open(self.program.with_extension("in")) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Stdio::null()),
            file => file.map(Stdio::from),
        }
    }

    /// How much output is worth keeping.
    pub fn output_limit(&self) -> usize {
        self.output.as_ref().map_or(MAX_UNCHECKED_OUTPUT, |output| output.len() + OUTPUT_SLACK)
    }

    /// What is wrong with a run's exit status and output, one complaint a line.
    pub fn complaints(&self, run: &Finished) -> Vec<String> {
        let ending = match run.ending {
            Ending::Exited(status) => match status.code() {
                Some(code) if code == i32::from(self.status) => None,
                Some(code) => Some(format!("exit status {code}, expected {}", self.status)),
                None => Some(format!("killed by {status}")),
            },
            Ending::TooMuchOutput if self.goes_on => None,
            Ending::TimedOut => Some("timed out".into()),
            Ending::TooMuchOutput => Some("stopped for printing too much".into()),
            Ending::Interrupted => Some("interrupted".into()),
        };
        ending.into_iter().chain(self.output_difference(&run.output)).collect()
    }

    pub fn output_difference(&self, actual: &[u8]) -> Option<String> {
        let expected = self.output.as_deref().filter(|&expected| {
            if self.goes_on { !actual.starts_with(expected) } else { expected != actual }
        })?;
        let at = expected.iter().zip(actual).take_while(|(left, right)| left == right).count();
        let line = 1 + expected[..at].iter().filter(|&&byte| byte == b'\n').count();
        Some(format!(
            "output differs at byte {}, in line {line}\n  expected {}\n  got      {}",
            at + 1,
            excerpt(expected, at),
            excerpt(actual, at),
        ))
    }
}

fn excerpt(bytes: &[u8], at: usize) -> String {
    let (start, end) = (at.saturating_sub(CONTEXT), bytes.len().min(at + CONTEXT));
    let dots = |cut| if cut { "..." } else { "" };
    format!(
        "{}\"{}\"{}",
        dots(start > 0),
        bytes[start..end].escape_ascii(),
        dots(end < bytes.len())
    )
}
