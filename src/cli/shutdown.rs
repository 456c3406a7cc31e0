//! Ending the process early, on a signal or on refused memory, with nothing lost or left behind.
//!
//! Modules register what must happen first with [`at_early_exit`]: pending output is written, child
//! processes are killed and temporary files are removed.

use std::ffi::c_int;
use std::io::{self, ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, Once, PoisonError};
use std::time::Duration;
use std::{panic, thread};

use signal_hook::low_level;

use super::Status;

const REFUSAL: &[u8] = b"error: the system refused more memory\n";
/// How long a thread that was refused memory leaves the monitor to end the process.
const MONITOR_PATIENCE: Duration = Duration::from_secs(5);
/// A shell reports a process that a signal ended as this plus the signal's number.
const SIGNAL_STATUS_BASE: c_int = 128;

static TASKS: Mutex<Vec<fn()>> = Mutex::new(Vec::new());
static MEMORY_REFUSED: AtomicBool = AtomicBool::new(false);
static IS_POLLED: AtomicBool = AtomicBool::new(false);

/// Runs `task` before an early end, and before the tasks that were registered earlier.
pub fn at_early_exit(task: fn()) {
    TASKS.lock().unwrap_or_else(PoisonError::into_inner).push(task);
}

/// Says that a monitor thread will keep calling [`finish_if_begun`].
pub fn expect_polling() {
    IS_POLLED.store(true, Ordering::SeqCst);
}

/// Cleans up, and then lets `signal` end the process as it would have without a handler.
pub fn by_signal(signal: c_int) -> ! {
    clean_up();
    let _ = low_level::emulate_default_handler(signal);
    low_level::exit(SIGNAL_STATUS_BASE + signal)
}

/// For the binary's allocator. The calling thread may hold any lock and can allocate nothing, so
/// the monitor thread does the cleaning up.
pub extern "C" fn memory_refused() -> ! {
    MEMORY_REFUSED.store(true, Ordering::SeqCst);
    if IS_POLLED.load(Ordering::SeqCst) {
        thread::sleep(MONITOR_PATIENCE);
    }
    report_refusal()
}

/// Stacks and native code are mapped without the allocator, by crates that panic on a refusal.
pub fn report_refused_mappings() {
    let report_panic = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if io::Error::last_os_error().kind() == ErrorKind::OutOfMemory {
            memory_refused();
        }
        report_panic(panic);
    }));
}

/// Whether a thread has been refused memory, and waits for [`finish_if_begun`].
pub fn has_begun() -> bool {
    MEMORY_REFUSED.load(Ordering::SeqCst)
}

pub fn finish_if_begun() {
    if has_begun() {
        clean_up();
        report_refusal();
    }
}

fn clean_up() {
    static CLEAN_UP: Once = Once::new();
    CLEAN_UP.call_once(|| {
        TASKS.lock().unwrap_or_else(PoisonError::into_inner).iter().rev().for_each(|task| task());
    });
}

fn report_refusal() -> ! {
    static REPORT: Once = Once::new();
    REPORT.call_once(|| _ = io::stderr().write_all(REFUSAL));
    low_level::exit(Status::Limit.code().into())
}
