//! Replacing a file's contents so that a failure leaves the old ones.

use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::output::folder_of;

/// Writes a new file and renames it to `target`. Where the folder does not allow that, but the
/// file may be written, it is overwritten in place.
pub fn replace(target: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = open_if_present(target)?;
    let renamed = sibling(target, old.as_ref()).and_then(|mut file| {
        file.as_file_mut().write_all(bytes)?;
        // Some file systems report a full disk only now.
        file.as_file().sync_data()?;
        file.persist(target).map(drop).map_err(|failure| failure.error)
    });
    match (renamed, old) {
        (Err(error), Some(old)) if forbids_only_renaming(&error) => overwrite(old, bytes),
        (result, _) => result,
    }
}

/// Fails if [`replace`] could not even start, and changes nothing.
pub fn check(target: &Path) -> io::Result<()> {
    let old = open_if_present(target)?;
    match sibling(target, old.as_ref()) {
        Err(error) if old.is_none() || !forbids_only_renaming(&error) => Err(error),
        _ => Ok(()),
    }
}

/// A rename would go through even where the old file is write-protected, so this comes first.
fn open_if_present(target: &Path) -> io::Result<Option<File>> {
    match File::options().write(true).open(target) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        opened => opened.map(Some),
    }
}

/// The folder is write-protected or sticky, or the file is mounted by itself.
fn forbids_only_renaming(error: &io::Error) -> bool {
    use ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy)
}

/// An empty file beside `target`, with the permissions of the `old` one.
fn sibling(target: &Path, old: Option<&File>) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::create_new(path);
    let file = tempfile::Builder::new().prefix(".tapesmith").make_in(folder_of(target), create)?;
    if let Some(old) = old {
        let permissions = old.metadata()?.permissions();
        #[cfg(unix)]
        let permissions = {
            use std::os::unix::fs::PermissionsExt;
            // The new file is ours, so it must not inherit set-user-ID.
            std::fs::Permissions::from_mode(permissions.mode() & 0o777)
        };
        file.as_file().set_permissions(permissions)?;
    }
    Ok(file)
}

/// Writes what lies beyond the old end first, so that a full disk shows while the old contents
/// are still whole.
fn overwrite(mut file: File, bytes: &[u8]) -> io::Result<()> {
    let old_length = file.seek(SeekFrom::End(0))?;
    let (head, tail) = bytes.split_at(old_length.min(bytes.len() as u64) as usize);
    if let Err(error) = file.write_all(tail).and_then(|()| file.sync_data()) {
        return file.set_len(old_length).and(Err(error));
    }
    file.rewind()?;
    file.write_all(head)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_data()
}
