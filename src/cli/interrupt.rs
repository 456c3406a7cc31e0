//! Ctrl-C as a request to stop and report.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

/// What a shell reports for a process that Ctrl-C killed.
const KILLED: i32 = 130;

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// From now on the first Ctrl-C only sets [`requested`]; the second ends the process.
pub fn catch() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        // Without the handler Ctrl-C still ends the process, only without a report.
        let _ = ctrlc::set_handler(|| {
            if REQUESTED.swap(true, Ordering::Relaxed) {
                std::process::exit(KILLED);
            }
        });
    });
}

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// [`requested`], for a caller that goes on afterwards and wants to hear of the next one too.
pub fn take() -> bool {
    requested() && REQUESTED.swap(false, Ordering::Relaxed)
}
