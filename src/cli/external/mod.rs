//! Running another process under limits, and measuring it. It ends with us, as do its children.

mod template;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod tree;

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, Once, PoisonError, RwLock, Weak};
use std::time::{Duration, Instant};
use std::{mem, thread};

pub use template::Template;
use tree::ProcessTree;
use wait4::Wait4;

use super::interrupt::{self, POLL_INTERVAL};
use super::shutdown;

const KEPT_ERROR_BYTES: u64 = 1 << 16;
/// How long standard error may stay open after the process has ended.
const ERROR_PATIENCE: Duration = Duration::from_secs(2);
/// How much later than a child we may hear of a signal that was sent to both.
const SIGNAL_DELAY: Duration = Duration::from_millis(200);

static RUNNING: Mutex<Vec<Weak<ProcessTree>>> = Mutex::new(Vec::new());
/// Read-locked from a process's start until it is in [`RUNNING`].
static STARTING: RwLock<()> = RwLock::new(());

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
    /// See [`interrupt::requested`].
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
    /// The figure may be this process's own, which Linux counts as the child's too.
    pub peak_memory_is_upper_bound: bool,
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
    let output = tempfile::tempfile()?;
    let (errors, error_pipe) = collect_errors()?;
    command.stdin(input).stdout(output.try_clone()?).stderr(error_pipe);

    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| shutdown::at_early_exit(kill_all));
    interrupt::monitor();
    let start = Instant::now();
    let (child, tree) = spawn(command)?;
    let waited = thread::scope(|scope| {
        let (running, ended) = mpsc::channel();
        let (tree, output) = (&*tree, &output);
        let watch = move || watch(tree, start, output, limits, &ended);
        let watchdog = thread::Builder::new().spawn_scoped(scope, watch);
        let watchdog = watchdog.inspect_err(|_| tree.kill());
        let usage = child.wait4();
        let elapsed = start.elapsed();
        drop(running);
        io::Result::Ok((watchdog?.join().unwrap_or_default(), usage?, elapsed))
    });
    drop(tree);
    let (stopped, usage, elapsed) = waited?;

    if stopped.is_none() && tree::was_asked_to_end(usage.status) && !interrupt::requested() {
        thread::sleep(SIGNAL_DELAY);
    }
    let ending = match stopped {
        _ if interrupt::requested() => Ending::Interrupted,
        Some(ending) => ending,
        None if is_longer(&output, limits.output) => Ending::TooMuchOutput,
        None => Ending::Exited(usage.status),
    };
    let errors = errors.recv_timeout(ERROR_PATIENCE).unwrap_or_default();
    let peak_memory = usage.rusage.maxrss;
    Ok(Finished {
        ending,
        peak_memory,
        peak_memory_is_upper_bound: peak_memory <= tree::inherited_peak_memory(),
        output: read_back(output, limits.output)?,
        errors: String::from_utf8_lossy(&errors).into_owned(),
        elapsed,
    })
}

/// Kills every running process with its children, and lets no other start.
fn kill_all() {
    mem::forget(STARTING.write());
    let running = RUNNING.lock().unwrap_or_else(PoisonError::into_inner);
    running.iter().filter_map(Weak::upgrade).for_each(|tree| tree.kill());
}

/// Takes `command` by value, so that our end of its error pipe is closed.
fn spawn(mut command: Command) -> io::Result<(Child, Arc<ProcessTree>)> {
    let _starting = STARTING.read();
    let child = command.spawn()?;
    let tree = Arc::new(ProcessTree::of(&child));
    let mut running = RUNNING.lock().unwrap_or_else(PoisonError::into_inner);
    running.retain(|tree| tree.strong_count() > 0);
    running.push(Arc::downgrade(&tree));
    Ok((child, tree))
}

/// A pipe that takes any amount of text, and a channel that gets the start of it.
fn collect_errors() -> io::Result<(Receiver<Vec<u8>>, io::PipeWriter)> {
    let (mut reader, writer) = io::pipe()?;
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut kept = Vec::new();
        let _ = (&mut reader).take(KEPT_ERROR_BYTES).read_to_end(&mut kept);
        let _ = sender.send(kept);
        io::copy(&mut reader, &mut io::sink())
    })?;
    Ok((receiver, writer))
}

/// Kills the process when it passes a limit, and says which.
fn watch(
    tree: &ProcessTree,
    start: Instant,
    output: &File,
    limits: Limits,
    ended: &Receiver<()>,
) -> Option<Ending> {
    while ended.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        let ending = if interrupt::requested() {
            Ending::Interrupted
        } else if limits.time.is_some_and(|limit| start.elapsed() > limit) {
            Ending::TimedOut
        } else if is_longer(output, limits.output) {
            Ending::TooMuchOutput
        } else {
            continue;
        };
        tree.kill();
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

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn run_script(script: &str, time: Option<Duration>) -> Finished {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        run(command, input(b"in").unwrap(), Limits { time, output: 100 }).unwrap()
    }

    #[test]
    fn limits_stop_the_process() {
        let limit = Some(Duration::from_millis(30));
        assert_eq!(run_script("sleep 100", limit).ending, Ending::TimedOut);
        let flood = run_script("yes", None);
        assert_eq!((flood.ending, flood.output.len()), (Ending::TooMuchOutput, 100));
    }

    #[test]
    fn a_flood_of_errors_is_dropped_and_stored_nowhere() {
        let run = run_script("yes | head -c 9000000 >&2; test -p /dev/stderr && cat", None);
        assert_eq!((&*run.output, run.errors.len() as u64), (&b"in"[..], KEPT_ERROR_BYTES));
        assert!(run.peak_memory > 0);
    }
}
