//! Finds and reads the file that an `%include` names. No other part of the parser opens a file.

use std::cell::OnceCell;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tapesmith_passes::brainfuck::MAX_SOURCE_BYTES;

use crate::syntax::Source;

const EXTENSION: &str = "mx";
/// The most folders that are searched under one `-I`, nearest first, so that `-I /` is quick too.
const MAX_FOLDERS: usize = 1_000;

pub struct SearchPath<'a> {
    main: &'a Path,
    roots: &'a [PathBuf],
    /// Listed when a file is first not found beside the one that includes it.
    folders: OnceCell<Vec<PathBuf>>,
}

impl<'a> SearchPath<'a> {
    pub fn new(main: &'a Path, roots: &'a [PathBuf]) -> Self {
        Self { main, roots, folders: OnceCell::new() }
    }

    /// The file that `written` means in the file `includer`.
    pub fn find(&self, written: &str, includer: &Path) -> Option<PathBuf> {
        // The language's author works on Windows, where a path may be written `"a\\b"`.
        let name = PathBuf::from(written.replace(r"\\", "/"));
        if name.file_name().is_none() || name.extension().is_some_and(|it| it != EXTENSION) {
            return None;
        }
        let name = name.with_extension(EXTENSION);
        let within = |folder: &Path| Some(folder.join(&name)).filter(|path| path.is_file());
        let beside = includer.parent().and_then(within);
        beside.or_else(|| self.folders().iter().find_map(|folder| within(folder)))
    }

    /// After the roots and their folders come two places where the author's compiler looks too: the
    /// program's own folder, and the one that holds the library, as for `"std/math"`.
    fn folders(&self) -> &[PathBuf] {
        self.folders.get_or_init(|| {
            let mut folders: Vec<_> = self.roots.iter().flat_map(|root| under(root)).collect();
            folders.extend(self.main.parent().map(Path::to_owned));
            folders.extend(self.roots.iter().map(|root| root.join("..")));
            folders
        })
    }
}

/// The folder and those below it, breadth first and by name. Hidden ones and links are left out.
fn under(root: &Path) -> Vec<PathBuf> {
    let mut folders = vec![root.to_owned()];
    let mut next = 0;
    while next < folders.len() && folders.len() < MAX_FOLDERS {
        let entries = fs::read_dir(&folders[next]).into_iter().flatten().flatten();
        let mut inner: Vec<_> = entries
            .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
            .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
            .map(|entry| entry.path())
            .collect();
        inner.sort();
        folders.append(&mut inner);
        next += 1;
    }
    folders.truncate(MAX_FOLDERS);
    folders
}

/// The same for every path to one file.
pub fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

pub fn read(path: &Path) -> io::Result<Source> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_SOURCE_BYTES {
        let limit = MAX_SOURCE_BYTES >> 20;
        return Err(io::Error::other(format!("it is larger than the limit of {limit} MiB")));
    }
    Ok(Source::decode(path.display().to_string(), &bytes))
}
