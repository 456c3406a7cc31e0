//! Lets the parallel searches run where the system gives no threads.
//!
//! The searches use rayon, and their results do not depend on the number of threads. Rayon falls
//! back to the calling thread on WebAssembly, but panics where a thread is refused.

use std::error::Error;
use std::sync::LazyLock;

use rayon::ThreadPoolBuilder;

/// Gives rayon a pool for this thread's work: the global one, else this thread alone.
pub fn ensure_pool() {
    // An error without an I/O error behind it says that the caller has built the pool already.
    static HAS_GLOBAL_POOL: LazyLock<bool> = LazyLock::new(|| {
        !ThreadPoolBuilder::new().build_global().is_err_and(|error| error.source().is_some())
    });
    if rayon::current_thread_index().is_none() && !*HAS_GLOBAL_POOL {
        // The thread stays a member of this pool, so the pool must outlive it.
        std::mem::forget(ThreadPoolBuilder::new().num_threads(1).use_current_thread().build());
    }
}
