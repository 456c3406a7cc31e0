//! Making one program ready for every contender: plain brainfuck, with its input on standard input.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::brainfuck::{MAX_SOURCE_BYTES, code_start};

use super::measure::Contender;
use super::report::Role;
use crate::cli::cases::{self, Ourselves};
use crate::cli::external::{self, Ending, Limits, Template};
use crate::cli::flags::{self, BuildFlags};
use crate::cli::forward::Forwarded;
use crate::cli::run::RunFlags;
use crate::cli::suite::Case;
use crate::cli::{Failure, Status, interrupt, load, scratch, style};
use crate::{Language, Options};

/// How much of a file's start tells whether it is plain.
const SAMPLE_BYTES: u64 = 4096;

pub struct Job {
    pub case: Case,
    /// The file that the contenders run.
    program: PathBuf,
    /// For our own engines.
    flags: Vec<OsString>,
    options: Options,
}

/// What a program's NAME.args may hold.
#[derive(clap::Args)]
struct CaseFlags {
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    build: Forwarded<BuildFlags>,
}

impl Job {
    /// `shared` are the flags of the command line.
    pub fn prepare(
        mut case: Case,
        shared: &[OsString],
        ourselves: &Ourselves,
    ) -> Result<Self, Failure> {
        let flags = cases::flags(shared, &case);
        let CaseFlags { run, build } = cases::parse(&case, &flags).map_err(Failure::refused)?;
        let options = run.apply(build.parsed.options());
        let language = build.parsed.source.lang.or(Language::of_path(&case.program));
        let mut program = case.program.clone();
        if language != Some(Language::Brainfuck) || options.bang || !is_plain(&program) {
            let text = compile(&program, &build.words, ourselves)?;
            let mut parts = text.splitn(2, |&byte| byte == b'!');
            program = save(parts.next().unwrap_or_default())
                .map_err(|error| Failure::io("write a temporary file", &error))?;
            case.own_input = parts.next().map(<[u8]>::to_vec);
        }
        if let Some(path) = &run.input.input {
            case.own_input = Some(load::read_bytes(path)?);
        } else if !run.input.arguments.is_empty() {
            case.own_input = Some(flags::nul_ended(&run.input.arguments));
        }
        Ok(Self { case, program, flags, options })
    }

    pub fn engine<'a>(
        &'a self,
        name: &'a str,
        engine: &str,
        ourselves: &'a Ourselves,
    ) -> Contender<'a> {
        let own = ["--lang", "brainfuck", "--engine", engine].map(OsString::from);
        let flags = [&self.flags[..], &own].concat();
        let command = Box::new(move || ourselves.command("run", &flags, &self.program));
        Contender { name, role: Role::Engine, command, untold: Vec::new() }
    }

    pub fn peer<'a>(&'a self, name: &'a str, template: &'a Template) -> Contender<'a> {
        let dialect = self.options.dialect(Dialect::RUNNING);
        let describe =
            |(name, value)| format!("`--{name} {value}` (its command has no {{{name}}})");
        let mut untold: Vec<_> = template.untold(dialect).into_iter().map(describe).collect();
        untold.extend(self.options.numeric.then(|| "`--numeric`".into()));
        let command = Box::new(move || template.command(&self.program, dialect));
        Contender { name, role: Role::Peer, command, untold }
    }
}

/// Whether a peer would find the commands in the file that we find: it has no `#!` line, and
/// neither the byte-order mark nor the zero bytes of UTF-16.
fn is_plain(path: &Path) -> bool {
    let mut start = Vec::new();
    // A file that cannot be read is reported when it is run.
    let _ = File::open(path).and_then(|file| file.take(SAMPLE_BYTES).read_to_end(&mut start));
    code_start(&start) == 0 && !start.contains(&0) && !matches!(start.first(), Some(0xFE..))
}

/// The commands, and then any `!` and data. It compiles in another process, since a child's peak
/// memory is never reported below this one's.
fn compile(source: &Path, flags: &[OsString], ourselves: &Ourselves) -> Result<Vec<u8>, Failure> {
    let limits = Limits { time: None, output: MAX_SOURCE_BYTES };
    let run = external::run(ourselves.command("compile", flags, source), Stdio::null(), limits)
        .map_err(|error| Failure::io(format_args!("compile {}", source.display()), &error))?;
    style::say(&run.errors);
    let status = match run.ending {
        Ending::Exited(status) if status.success() => return Ok(run.output),
        Ending::Exited(status) if status.code() == Some(Status::Limit.code().into()) => {
            Status::Limit
        }
        _ if interrupt::requested() => Status::Limit,
        _ => Status::Refused,
    };
    Err(Failure::new(status, format!("cannot time {}: it was not compiled", source.display())))
}

/// One program is timed at a time, so each takes the place of the last.
fn save(code: &[u8]) -> io::Result<PathBuf> {
    scratch::create(|folder| {
        let path = folder.join("program.b");
        fs::write(&path, code).map(|()| path)
    })
}
