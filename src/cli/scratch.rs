//! One folder for temporary files that need a name, removed however the process ends.

use std::io;
use std::path::Path;
use std::sync::{Mutex, Once, PoisonError};

use tempfile::TempDir;

use super::{interrupt, shutdown};

static FOLDER: Mutex<Option<TempDir>> = Mutex::new(None);

/// Lets `create` make a file in the folder, which the first call makes. Its removal waits for that.
pub fn create<T>(create: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| shutdown::at_early_exit(remove));
    interrupt::monitor();
    let mut slot = FOLDER.lock().unwrap_or_else(PoisonError::into_inner);
    let folder = slot.take().map_or_else(|| TempDir::with_prefix("tapesmith-"), Ok)?;
    create(slot.insert(folder).path())
}

/// For a process that is about to end. Any thread that still wants a file then waits for ever.
pub fn remove() {
    static REMOVE: Once = Once::new();
    REMOVE.call_once(|| {
        let mut slot = FOLDER.lock().unwrap_or_else(PoisonError::into_inner);
        *slot = None;
        std::mem::forget(slot);
    });
}
