//! One folder for temporary files that need a name, removed however the process ends.

use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, Once, PoisonError};

use tempfile::TempDir;

use super::{interrupt, shutdown};

static FOLDER: Mutex<Option<TempDir>> = Mutex::new(None);

/// The folder, which the first call makes.
pub fn folder() -> io::Result<PathBuf> {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| shutdown::at_early_exit(remove));
    interrupt::monitor();
    let mut slot = FOLDER.lock().unwrap_or_else(PoisonError::into_inner);
    let folder = slot.take().map_or_else(|| TempDir::with_prefix("tapesmith-"), Ok)?;
    Ok(slot.insert(folder).path().to_owned())
}

pub fn remove() {
    FOLDER.lock().unwrap_or_else(PoisonError::into_inner).take();
}
