//! Signal dispositions and the C allocator's settings, which no safe crate reads or sets.

use std::ffi::c_int;
use std::{mem, ptr};

/// The signals that can be caught, are sent from outside, and would now end this process.
/// One that is ignored, as `nohup` ignores HUP, or that has a handler is not among them.
pub fn fatal_signals() -> Vec<c_int> {
    use libc::{SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGPROF, SIGQUIT, SIGSYS, SIGTERM, SIGTRAP};
    use libc::{SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU, SIGXFSZ};
    let signals = [
        SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGPROF, SIGQUIT, SIGSYS, SIGTERM, SIGTRAP, SIGUSR1,
        SIGUSR2, SIGVTALRM, SIGXCPU, SIGXFSZ,
    ]
    .into_iter();
    #[cfg(target_os = "linux")]
    let signals =
        signals.chain([libc::SIGIO, libc::SIGPWR]).chain(libc::SIGRTMIN()..=libc::SIGRTMAX());
    signals.filter(|&signal| has_default_action(signal)).collect()
}

fn has_default_action(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`.
    let mut action: libc::sigaction = unsafe { mem::zeroed() };
    // SAFETY: without a new action the call only writes the current one to `action`.
    let known = unsafe { libc::sigaction(signal, ptr::null(), &raw mut action) } == 0;
    known && action.sa_sigaction == libc::SIG_DFL
}

/// Under a limit on address space, makes all threads share one heap. glibc would reserve 64 MiB
/// for each of them, and leave that much less for the program.
pub fn spare_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the call only writes to `limit`.
        unsafe { libc::getrlimit(libc::RLIMIT_AS, &raw mut limit) };
        if limit.rlim_cur != libc::RLIM_INFINITY {
            // SAFETY: the call takes no pointer, and locks the allocator itself.
            unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
        }
    }
}
