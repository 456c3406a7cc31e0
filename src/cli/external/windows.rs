//! A child process and its descendants, on Windows.

use std::os::windows::io::AsRawHandle;
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, PoisonError};

use win32job::{ExtendedLimitInfo, Job};

/// The status of a process that Ctrl-C ended.
const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;

/// A job object. Closing it kills all its processes, and the system closes it however we end.
pub struct ProcessTree {
    job: Mutex<Option<Job>>,
}

impl ProcessTree {
    /// Nothing need be done before the start: children join their parent's job.
    pub fn isolate(_: &mut Command) {}

    /// Joining the job fails only if the process has ended already.
    pub fn of(child: &Child) -> Self {
        let job = Job::create_with_limit_info(ExtendedLimitInfo::new().limit_kill_on_job_close());
        let job = job.ok().filter(|job| job.assign_process(child.as_raw_handle() as isize).is_ok());
        Self { job: Mutex::new(job) }
    }

    pub fn kill(&self) {
        self.job.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}

/// Whether the process ended on a Ctrl-C, which a console sends to all of its processes.
pub fn was_asked_to_end(status: ExitStatus) -> bool {
    status.code() == Some(STATUS_CONTROL_C_EXIT.cast_signed())
}

/// A child's peak memory is all its own.
pub fn inherited_peak_memory() -> u64 {
    0
}
