//! Running another process under limits, and measuring it.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::str::FromStr;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use nix::sys::signal::{self, Signal};
use nix::unistd::Pid;
use tapesmith_passes::brainfuck::dialect::Width;
use wait4::Wait4;

use super::interrupt;

const WATCH_INTERVAL: Duration = Duration::from_millis(20);
const KEPT_ERROR_BYTES: usize = 1 << 16;

/// A command line in which `{}` stands for a program's path and `{cell}` for its cell width.
/// It is split into words as a shell would, but no shell ever sees it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template {
    words: Vec<String>,
}

impl FromStr for Template {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut words = shlex::split(text).ok_or("the command has an unclosed quote")?;
        if words.is_empty() {
            return Err("the command is empty".into());
        }
        if !words.iter().any(|word| word.contains("{}")) {
            words.push("{}".into());
        }
        Ok(Self { words })
    }
}

impl Template {
    /// The command's first word.
    pub fn executable(&self) -> &str {
        &self.words[0]
    }

    pub fn command(&self, program: &Path, cell: Width) -> Command {
        let mut words = self.words.iter().map(|word| {
            let word = word.replace("{cell}", &cell.bits().to_string());
            let pieces: Vec<OsString> = word.split("{}").map(OsString::from).collect();
            pieces.join(program.as_os_str())
        });
        let mut command = Command::new(words.next().unwrap_or_default());
        // In a group of its own, a wrapper script can be killed together with what it started.
        command.args(words).process_group(0);
        command
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub time: Option<Duration>,
    /// Output beyond this many bytes is dropped, and the process is stopped.
    pub output: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exited(ExitStatus),
    TimedOut,
    TooMuchOutput,
    /// Ctrl-C was pressed; see [`interrupt::catch`].
    Interrupted,
}

#[derive(Clone, Debug)]
pub struct Finished {
    pub ending: Ending,
    pub output: Vec<u8>,
    /// The start of what it wrote to standard error.
    pub errors: String,
    pub elapsed: Duration,
    /// The largest resident size, in bytes.
    pub peak_memory: u64,
}

/// A standard input that holds `bytes`.
pub fn input(bytes: &[u8]) -> io::Result<Stdio> {
    let mut file = tempfile::tempfile()?;
    file.write_all(bytes)?;
    file.rewind()?;
    Ok(file.into())
}

/// Runs `command` to its end or to a limit.
///
/// Its output goes to a file, not a pipe, so that its time does not depend on a reader's.
pub fn run(mut command: Command, input: Stdio, limits: Limits) -> io::Result<Finished> {
    let (output, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(input).stdout(output.try_clone()?).stderr(errors.try_clone()?);

    let start = Instant::now();
    let child = command.spawn()?;
    let id = Pid::from_raw(child.id().cast_signed());
    let (stopped, usage, elapsed) = thread::scope(|scope| {
        let (running, ended) = mpsc::channel();
        let output = &output;
        let watchdog = scope.spawn(move || watch(id, start, output, limits, &ended));
        let usage = child.wait4();
        let elapsed = start.elapsed();
        drop(running);
        (watchdog.join().unwrap_or_default(), usage, elapsed)
    });
    let usage = usage?;

    let ending = match stopped {
        _ if interrupt::requested() => Ending::Interrupted,
        Some(ending) => ending,
        None if is_longer(&output, limits.output) => Ending::TooMuchOutput,
        None => Ending::Exited(usage.status),
    };
    Ok(Finished {
        ending,
        output: read_back(output, limits.output)?,
        errors: String::from_utf8_lossy(&read_back(errors, KEPT_ERROR_BYTES)?).into_owned(),
        elapsed,
        peak_memory: usage.rusage.maxrss,
    })
}

/// Kills the process when it passes a limit, and says which.
fn watch(
    id: Pid,
    start: Instant,
    output: &File,
    limits: Limits,
    ended: &Receiver<()>,
) -> Option<Ending> {
    while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        let ending = if interrupt::requested() {
            Ending::Interrupted
        } else if limits.time.is_some_and(|limit| start.elapsed() > limit) {
            Ending::TimedOut
        } else if is_longer(output, limits.output) {
            Ending::TooMuchOutput
        } else {
            continue;
        };
        // Both fail only if the process has just ended by itself.
        let _ = signal::killpg(id, Signal::SIGKILL).or_else(|_| signal::kill(id, Signal::SIGKILL));
        return Some(ending);
    }
    None
}

fn is_longer(file: &File, limit: usize) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.len() > limit as u64)
}

fn read_back(mut file: File, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(limit as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run_template(template: &str, path: &str, time: Option<Duration>) -> Finished {
        let command = template.parse::<Template>().unwrap().command(Path::new(path), Width::W16);
        run(command, input(b"in").unwrap(), Limits { time, output: 100 }).unwrap()
    }

    #[test]
    fn the_path_is_one_argument_whatever_it_holds() {
        let finished = run_template("printf '%s|' -b{cell} -f={}", "a b;$HOME{cell}", None);
        assert_eq!(finished.output, b"-b16|-f=a b;$HOME{cell}|");
        assert!(finished.peak_memory > 0);
    }

    #[test]
    fn the_path_comes_last_by_default() {
        assert_eq!(run_template("cat", "-", None).output, b"in");
    }

    #[test]
    fn limits_stop_the_process() {
        let limit = Some(Duration::from_millis(30));
        assert_eq!(run_template("sleep", "100", limit).ending, Ending::TimedOut);
        let flood = run_template("yes", "y", None);
        assert_eq!((flood.ending, flood.output.len()), (Ending::TooMuchOutput, 100));
    }
}
