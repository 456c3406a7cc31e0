//! A running program's standard output. A thread flushes it every [`POLL_INTERVAL`], so a reader
//! waits no longer than that, while a program that prints much still writes whole buffers.

use std::io::ErrorKind;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{process, thread};

use tapesmith_vm::io::SharedOutput;

use super::interrupt::{self, POLL_INTERVAL};
use super::{Failure, output, shutdown, style};
use crate::Error;

/// How long a reader that takes nothing may hold up the end of the process.
const READER_PATIENCE: Duration = Duration::from_secs(2);
/// After a failed write, how long the program has to meet the error itself.
const PROGRAM_PATIENCE: Duration = Duration::from_secs(1);

static OUTPUT: OnceLock<SharedOutput> = OnceLock::new();
static IS_FLUSHED: AtomicBool = AtomicBool::new(false);
static CLOSING: AtomicBool = AtomicBool::new(false);

/// For one run of one program.
pub fn open() -> Result<&'static SharedOutput, Failure> {
    let stream = output::unbuffered()?;
    let shared = OUTPUT.get_or_init(|| SharedOutput::new(stream));
    let started = thread::Builder::new().spawn(|| keep_flushing(shared)).is_ok();
    IS_FLUSHED.store(started, Ordering::SeqCst);
    shutdown::at_early_exit(close);
    interrupt::monitor();
    Ok(shared)
}

/// Whether the flushing thread runs. The system may have refused it.
pub fn is_flushed() -> bool {
    IS_FLUSHED.load(Ordering::SeqCst)
}

/// Has all that was printed written, and nothing after it. The write may block, so the flushing
/// thread does it.
fn close() {
    CLOSING.store(true, Ordering::SeqCst);
    let start = Instant::now();
    while is_flushed() && start.elapsed() < READER_PATIENCE {
        thread::sleep(Duration::from_millis(1));
    }
}

fn keep_flushing(shared: &SharedOutput) {
    while !CLOSING.load(Ordering::SeqCst) {
        if let Err(error) = shared.flush() {
            // The program may never print again, and so never hear of it.
            if error.kind() != ErrorKind::BrokenPipe {
                thread::sleep(PROGRAM_PATIENCE);
            }
            IS_FLUSHED.store(false, Ordering::SeqCst);
            interrupt::obey_fatal_signal();
            let failure = Failure::from(Error::Output(error));
            style::say(&failure.report);
            process::exit(failure.status.code().into());
        }
        thread::sleep(POLL_INTERVAL);
    }
    let _ = shared.close();
    IS_FLUSHED.store(false, Ordering::SeqCst);
}
