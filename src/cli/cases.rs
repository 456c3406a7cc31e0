//! What `test` and `bench` share: finding programs, and running them in a process of their own.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use fxhash::FxHashSet;

use super::suite::{self, Case};
use super::{Failure, load, style};
use crate::Language;

pub fn is_program_with_output(path: &Path) -> bool {
    Language::of_path(path).is_some() && suite::has_expected_output(path)
}

/// The named files, and the `wanted` files below the named folders, each once.
pub fn find(paths: &[PathBuf], wanted: &dyn Fn(&Path) -> bool) -> Result<Vec<PathBuf>, Failure> {
    let mut found = Vec::new();
    let mut empty = Vec::new();
    for path in paths {
        let unreadable = |error| load::cannot_read(path, &error);
        let count = found.len();
        if path.metadata().map_err(unreadable)?.is_dir() {
            found.extend(suite::find(path, wanted).map_err(unreadable)?);
        } else {
            found.push(path.clone());
        }
        empty.extend((found.len() == count).then(|| path.display().to_string()));
    }
    let nothing = format!("no program in {} has a NAME.out beside it", empty.join(" or "));
    if found.is_empty() {
        return Err(Failure::refused(nothing));
    } else if !empty.is_empty() {
        style::warn(nothing);
    }
    let mut seen = FxHashSet::default();
    found.retain(|path| seen.insert(identity(path)));
    Ok(found)
}

/// A link to a program is a case of its own, so only the folder is resolved.
fn identity(path: &Path) -> PathBuf {
    let folder = super::output::folder_of(path).canonicalize();
    folder.map_or(path.to_owned(), |folder| folder.join(path.file_name().unwrap_or_default()))
}

/// The flags for one case: the command line's, then its own, which so take precedence.
pub fn flags(shared: &[OsString], case: &Case) -> Vec<OsString> {
    // A second `--arg` would add to the first, not override it.
    let gives_input = |word: &str| matches!(word.split('=').next(), Some("--arg" | "--input"));
    let has_input = case.flags.iter().any(|word| gives_input(word));
    let kept = shared.iter().filter(|word| !(has_input && gives_input(&word.to_string_lossy())));
    kept.cloned().chain(case.flags.iter().map(OsString::from)).collect()
}

/// Parses the words of a case as the flags `T`.
pub fn parse<T: clap::Args>(case: &Case, words: &[OsString]) -> Result<T, String> {
    let command = clap::Command::new("case").no_binary_name(true).args_override_self(true);
    let matches = T::augment_args(command).disable_help_flag(true).try_get_matches_from(words);
    matches.and_then(|matches| T::from_arg_matches(&matches)).map_err(|error| {
        let text = error.render().to_string();
        let reason = text.lines().next().unwrap_or_default().trim_start_matches("error: ");
        format!("{}: {reason}", case.program.with_extension("args").display())
    })
}

/// This executable, to be started as a child process.
pub struct Ourselves(PathBuf);

impl Ourselves {
    pub fn find() -> Result<Self, Failure> {
        let path = std::env::current_exe();
        path.map(Self).map_err(|error| Failure::io("find the tapesmith executable", &error))
    }

    pub fn command(&self, name: &str, flags: &[OsString], program: &Path) -> Command {
        let mut command = Command::new(&self.0);
        command.arg(name).args(flags).arg("--").arg(program);
        command
    }
}
