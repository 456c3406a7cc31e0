//! Writing results, to standard output or to a file that is replaced only by a complete one.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use serde::Serialize;
use tapesmith_passes::brainfuck::Command;

use super::{Failure, replace};

/// The system gives up on a chain of symbolic links at this length too.
const MAX_LINKS: usize = 40;

/// Where and how generated brainfuck is written.
#[derive(clap::Args, Clone, Debug)]
pub struct BrainfuckFlags {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Break the brainfuck into lines of N commands
    #[arg(long, value_name = "N")]
    pub wrap: Option<NonZeroUsize>,
    /// Known only so that `fault` can be refused with its reason.
    #[arg(long, hide = true, value_name = "RULE", value_parser = only_wrap)]
    overflow: Option<()>,
}

fn only_wrap(rule: &str) -> Result<(), &'static str> {
    (rule == "wrap").then_some(()).ok_or("this command writes brainfuck that needs cells to wrap")
}

impl BrainfuckFlags {
    /// Fails now if writing would, so that no long search is lost.
    pub fn check(&self) -> Result<(), Failure> {
        self.output.as_deref().map_or(Ok(()), check)
    }

    /// Writes the eight commands and nothing else, with a final newline only on a terminal or
    /// after wrapped lines.
    pub fn write(&self, commands: &[Command]) -> Result<(), Failure> {
        self.write_with_data(commands, None)
    }

    /// [`Self::write`], and then any `data` after a `!`, as `--bang` reads it.
    pub fn write_with_data(
        &self,
        commands: &[Command],
        data: Option<&[u8]>,
    ) -> Result<(), Failure> {
        let on_terminal = self.output.as_deref().is_none_or(is_dash) && io::stdout().is_terminal();
        let mut text = Vec::with_capacity(commands.len() + 1);
        for line in commands.chunks(self.wrap.map_or(usize::MAX, NonZeroUsize::get)) {
            text.extend(line.iter().map(|&command| command as u8));
            if self.wrap.is_some() || on_terminal {
                text.push(b'\n');
            }
        }
        if let Some(data) = data {
            text.push(b'!');
            text.extend(data);
        }
        write(self.output.as_deref(), &text)
    }
}

pub fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// Writes bytes to standard output as they are.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    send(io::stdout().lock(), bytes.as_ref())
}

/// Writes text to standard output, with its styles only where colour is wanted.
pub fn print_styled(text: &str) -> Result<(), Failure> {
    send(anstream::stdout(), text.as_bytes())
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print(serde_json::to_string_pretty(value).map_err(Failure::refused)? + "\n")
}

/// Standard output for an engine, which does its own buffering.
pub fn unbuffered() -> Result<File, Failure> {
    #[cfg(unix)]
    let descriptor = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let descriptor = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    descriptor.map(File::from).map_err(|error| Failure::io("write to standard output", &error))
}

fn send(mut stream: impl Write, bytes: &[u8]) -> Result<(), Failure> {
    let sent = stream.write_all(bytes).and_then(|()| stream.flush());
    sent.map_err(|error| Failure::io("write to standard output", &error))
}

/// Writes to `path`, or to standard output if that is absent or `-`.
pub fn write(path: Option<&Path>, bytes: &[u8]) -> Result<(), Failure> {
    let Some(path) = path else { return print(bytes) };
    let written = match Destination::of(path) {
        Destination::StandardOutput => return print(bytes),
        Destination::Stream => {
            File::options().append(true).open(path).and_then(|mut stream| stream.write_all(bytes))
        }
        Destination::File(target) => replace::replace(&target, bytes),
    };
    written.map_err(|error| cannot_write(path, &error))
}

/// Fails if the file at `path` could not be replaced, and changes nothing.
pub fn check(path: &Path) -> Result<(), Failure> {
    match Destination::of(path) {
        Destination::File(target) => {
            replace::check(&target).map_err(|error| cannot_write(path, &error))
        }
        Destination::StandardOutput | Destination::Stream => Ok(()),
    }
}

/// Whether `path` is a file that can be written again and again, and not a stream.
pub fn is_replaceable(path: &Path) -> bool {
    matches!(Destination::of(path), Destination::File(_))
}

/// Refuses an output that is the input under any name.
pub fn check_apart(input: &Path, output: &Path) -> Result<(), Failure> {
    match (fs::canonicalize(input), fs::canonicalize(output)) {
        (Ok(source), Ok(target)) if source == target && source.is_file() => Err(Failure::refused(
            format!("the output would overwrite the source file {}", input.display()),
        )),
        _ => Ok(()),
    }
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::io(format_args!("write {}", path.display()), error)
}

enum Destination {
    StandardOutput,
    /// A device, a pipe or an open descriptor: it has no contents to replace.
    Stream,
    /// The end of any symbolic links, so that they stay links. It need not exist.
    File(PathBuf),
}

impl Destination {
    fn of(path: &Path) -> Self {
        if is_dash(path) {
            return Self::StandardOutput;
        }
        let is_device = |name| path.as_os_str().eq_ignore_ascii_case(name);
        if cfg!(windows) && ["NUL", "CON"].into_iter().any(is_device) {
            return Self::Stream;
        }
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            if path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd") {
                return if path.ends_with("1") { Self::StandardOutput } else { Self::Stream };
            }
            let Ok(target) = fs::read_link(&path) else { break };
            path = folder_of(&path).join(target);
        }
        match fs::metadata(&path) {
            Ok(metadata) if !metadata.is_file() && !metadata.is_dir() => Self::Stream,
            _ => Self::File(path),
        }
    }
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
