//! Signals. Ctrl-C can be a request to stop and report; any other signal that would end the
//! process goes through [`shutdown`] first.
//!
//! The handlers only set flags. A monitor thread looks at them every [`POLL_INTERVAL`].

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Once, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::SIGINT;
use signal_hook::flag;
#[cfg(unix)]
use tapesmith_vm::os::fatal_signals;

use super::shutdown;

pub const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// Two interrupts this close count as one: `timeout` signals the process, and then its group.
const SAME_INTERRUPT: Duration = Duration::from_millis(250);

/// The number of a signal that is to end the process, or 0.
static FATAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
/// A Ctrl-C that the monitor has not seen yet.
static FRESH_INTERRUPT: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static CATCHING: AtomicBool = AtomicBool::new(false);
static REQUESTED: AtomicBool = AtomicBool::new(false);

/// From now on a signal ends the process through [`shutdown`]. Gives `false`, and changes
/// nothing, if the system refuses the monitor its thread.
pub fn monitor() -> bool {
    static STARTED: OnceLock<bool> = OnceLock::new();
    *STARTED.get_or_init(|| {
        if thread::Builder::new().spawn(watch).is_err() {
            return false;
        }
        shutdown::expect_polling();
        for signal in fatal_signals() {
            // Without its handler a signal still ends the process.
            let _ = match signal {
                SIGINT => flag::register(signal, FRESH_INTERRUPT.clone()),
                _ => flag::register_usize(signal, FATAL.clone(), signal as usize),
            };
        }
        true
    })
}

/// From now on the first Ctrl-C only sets [`requested`]; the second ends the process.
pub fn catch() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        CATCHING.store(true, Ordering::SeqCst);
        // A shell starts a background job with this signal ignored, which `monitor` respects.
        let _ = flag::register(SIGINT, FRESH_INTERRUPT.clone());
        monitor();
    });
}

/// Whether the work should stop: Ctrl-C was pressed, or the process is about to end.
pub fn requested() -> bool {
    FRESH_INTERRUPT.load(Ordering::SeqCst)
        || REQUESTED.load(Ordering::SeqCst)
        || FATAL.load(Ordering::SeqCst) != 0
        || shutdown::has_begun()
}

/// [`requested`], for a caller that goes on afterwards and wants to hear of the next one too.
pub fn take() -> bool {
    let requested = requested();
    if requested {
        FRESH_INTERRUPT.store(false, Ordering::SeqCst);
        REQUESTED.store(false, Ordering::SeqCst);
    }
    requested
}

/// Ends the process if a signal has come that is to end it.
pub fn obey_fatal_signal() {
    match FATAL.load(Ordering::SeqCst) {
        0 if FRESH_INTERRUPT.load(Ordering::SeqCst) && !CATCHING.load(Ordering::SeqCst) => {
            shutdown::by_signal(SIGINT)
        }
        0 => {}
        signal => shutdown::by_signal(signal as c_int),
    }
}

fn watch() {
    let mut requested_at = Instant::now();
    loop {
        thread::sleep(POLL_INTERVAL);
        shutdown::finish_if_begun();
        obey_fatal_signal();
        if CATCHING.load(Ordering::SeqCst) && FRESH_INTERRUPT.load(Ordering::SeqCst) {
            if !REQUESTED.swap(true, Ordering::SeqCst) {
                requested_at = Instant::now();
            } else if requested_at.elapsed() > SAME_INTERRUPT {
                shutdown::by_signal(SIGINT);
            }
            FRESH_INTERRUPT.store(false, Ordering::SeqCst);
        }
    }
}

/// Ctrl-C, Ctrl-Break and the closing of the console.
#[cfg(windows)]
fn fatal_signals() -> Vec<c_int> {
    vec![SIGINT, signal_hook::consts::SIGBREAK]
}
