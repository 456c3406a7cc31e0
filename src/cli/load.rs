//! Reading programs and their input from files and standard input.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use tapesmith_passes::brainfuck::MAX_SOURCE_BYTES;

use super::flags::{self, InputFlags};
use super::output::{self, is_dash};
use super::{Failure, style};
use crate::pipeline::{self, Loaded};
use crate::{Language, Options};

// The program of a command that takes one.
#[derive(clap::Args, Clone, Debug)]
pub struct ProgramFlags {
    /// The program, or - for standard input
    #[arg(required_unless_present = "code")]
    pub file: Option<PathBuf>,
    /// Take this text instead of a file; it is brainfuck, unless --lang says otherwise
    #[arg(short = 'e', long, conflicts_with = "file", allow_hyphen_values = true)]
    code: Option<OsString>,
}

impl ProgramFlags {
    /// As [`load`] does.
    pub fn load(&self, language: Option<Language>, options: &Options) -> Result<Loaded, Failure> {
        let Some(path) = &self.file else {
            let code = self.code.clone().unwrap_or_default().into_encoded_bytes();
            return parse("<code>", language.unwrap_or(Language::Brainfuck), code, options);
        };
        load(path, language, options)
    }

    pub fn is_standard_input(&self) -> bool {
        self.file.as_deref().is_some_and(is_dash)
    }

    /// Refuses an output that is the program's file.
    pub fn check_apart(&self, output: Option<&Path>) -> Result<(), Failure> {
        self.file
            .as_deref()
            .zip(output)
            .map_or(Ok(()), |(file, out)| output::check_apart(file, out))
    }
}

/// Reads and checks the program at `path`, and prints its warnings.
pub fn load(path: &Path, language: Option<Language>, options: &Options) -> Result<Loaded, Failure> {
    let bytes = read_bytes(path)?;
    parse(&name(path), language_of(path, language, &bytes)?, bytes, options)
}

pub fn parse(
    name: &str,
    language: Language,
    bytes: Vec<u8>,
    options: &Options,
) -> Result<Loaded, Failure> {
    let program = pipeline::parse(name, bytes, language, options)?;
    program.warnings().inspect(|warnings| style::say(&warnings.styled));
    Ok(program)
}

/// `--lang`, else the extension. Standard input and a script that starts with `#!` are brainfuck.
pub fn language_of(path: &Path, flag: Option<Language>, bytes: &[u8]) -> Result<Language, Failure> {
    let unmarked = (is_dash(path) || bytes.starts_with(b"#!")).then_some(Language::Brainfuck);
    flag.or_else(|| Language::of_path(path)).or(unmarked).ok_or_else(|| {
        Failure::refused(format!(
            "cannot tell the language of {} from its extension\n  \
             use --lang, or one of .asm .masm .mx .ama .xap .mcasm .b .bf",
            path.display()
        ))
    })
}

/// What messages call the file.
pub fn name(path: &Path) -> String {
    if is_dash(path) { "<stdin>".into() } else { style::escaped(&path.to_string_lossy()) }
}

/// A whole file, or all of standard input for `-`, up to the limit on a source file.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let limit = MAX_SOURCE_BYTES as u64;
    let size = if is_dash(path) { 0 } else { path.metadata().map_or(0, |file| file.len()) };
    let mut bytes = Vec::new();
    if size <= limit {
        let mut reader = open(path)?.take(limit + 1);
        let reserved = bytes.try_reserve_exact(size as usize).map_err(io::Error::from);
        let read = reserved.and_then(|()| reader.read_to_end(&mut bytes));
        read.map_err(|error| cannot_read(path, &error))?;
    }
    if size.max(bytes.len() as u64) > limit {
        return Err(pipeline::too_large(&name(path)).into());
    }
    Ok(bytes)
}

/// A program's input: from `--input`, else its [`inline_input`], else standard input.
pub fn input(flags: &InputFlags, program: &Loaded) -> Result<Box<dyn Read>, Failure> {
    match (&flags.input, inline_input(flags, program)) {
        (None, Some(bytes)) => Ok(Box::new(Cursor::new(bytes))),
        (path, _) => open(path.as_deref().unwrap_or(Path::new("-"))),
    }
}

/// The arguments of `--arg`, else what follows the program's `!`.
pub fn inline_input(flags: &InputFlags, program: &Loaded) -> Option<Vec<u8>> {
    let arguments = (!flags.arguments.is_empty()).then(|| flags::nul_ended(&flags.arguments));
    arguments.or_else(|| program.data().map(<[u8]>::to_vec))
}

/// A file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    if is_dash(path) {
        return Ok(Box::new(io::stdin().lock()));
    }
    Ok(Box::new(File::open(path).map_err(|error| cannot_read(path, &error))?))
}

pub fn cannot_read(path: &Path, error: &io::Error) -> Failure {
    Failure::io(format_args!("read {}", name(path)), error)
}
