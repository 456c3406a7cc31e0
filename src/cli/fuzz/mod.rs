//! `tapesmith fuzz`

mod cc;
mod files;
mod report;
mod tool;
mod workers;

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use report::Terminal;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::generate::Constraints;
use tapesmith_passes::lang::Word;
use tool::Process;
use workers::Schedule;

use super::external::Template;
use super::flags::{DialectFlags, WordFlag};
use super::values::{self, Shard};
use super::{Failure, Status, interrupt, load, output, progress};
use crate::fuzz::peer::{Peer, Role};
use crate::fuzz::{Campaign, Menu, Quirk, SavedPeer, Subject};

const DEFAULT_TIME: Duration = Duration::from_secs(30);

/// Test every translation and engine, or another tool, on generated programs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith fuzz --time 60
  tapesmith fuzz --seed 7 --cases 100000 --shard 2/8
  tapesmith fuzz --against 'beef {}'
  tapesmith fuzz --against 'mycc {}' --compiler --only micro --waive eof
  tapesmith fuzz --against 'beef {}' --replay fuzz-failures
  tapesmith fuzz --export tests --only brainfuck
  tapesmith test fuzz-failures")]
pub struct Args {
    /// The same seed gives the same cases
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop after S seconds [default: 30, unless --cases is given]
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    time: Option<Duration>,
    /// Stop after N cases, counted over all shards
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// How many cases to run at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Run only the Kth of N parts of the cases, which do not overlap
    #[arg(long, value_name = "K/N", default_value = "1/1")]
    shard: Shard,
    /// Keep to these kinds of case
    #[arg(long, visible_alias = "lang", value_name = "KIND", value_delimiter = ',', value_parser = subject())]
    only: Vec<Subject>,
    /// Keep to source programs of this word, such as u8, i16 or nat
    #[arg(long, value_parser = word)]
    word: Option<WordFlag>,
    /// Keep source programs to their language's own specification
    #[arg(long)]
    no_additions: bool,
    /// The folder in which failing cases are saved
    #[arg(short, long, value_name = "DIR", default_value = "fuzz-failures")]
    output: PathBuf,
    /// Stop after N failing cases
    #[arg(long, value_name = "N", default_value = "5")]
    max_failures: NonZeroUsize,
    /// Test this brainfuck interpreter; {} stands for the program's path, and {cell}, {eof} and
    /// {tape} for its dialect
    #[arg(long, value_name = "COMMAND", value_parser = command)]
    against: Option<(Template, String)>,
    /// The command is an optimiser: it prints brainfuck that should do the same
    #[arg(long, alias = "optimizer", requires = "against")]
    optimiser: bool,
    /// The command is a compiler for the language that --only names: it prints brainfuck
    #[arg(long, requires = "against", conflicts_with = "optimiser")]
    compiler: bool,
    /// Let programs for --compiler and --export use what we have added to their languages
    #[arg(long, conflicts_with = "no_additions")]
    additions: bool,
    /// Look past these known quirks of the command
    #[arg(long, value_name = "QUIRK", value_delimiter = ',', value_parser = quirk())]
    waive: Vec<Quirk>,
    /// Test nothing, but write the cases to this folder as tests [default: 100 cases]
    #[arg(long, value_name = "DIR", conflicts_with_all = ["against", "time"])]
    export: Option<PathBuf>,
    /// Try saved cases again, on the command if there is one
    #[arg(long, value_name = "DIR|FILE", num_args = 1.., conflicts_with_all = ["export", "only", "cases", "time"])]
    replay: Vec<PathBuf>,
    /// How many seconds one run of the command may take
    #[arg(long, value_name = "S", default_value = "2", value_parser = values::seconds, requires = "against")]
    timeout: Duration,
    #[command(flatten)]
    dialect: DialectFlags,
}

fn subject() -> impl TypedValueParser<Value = Subject> {
    PossibleValuesParser::new(Subject::ALL.map(Subject::name)).try_map(|name| {
        Subject::ALL.into_iter().find(|subject| subject.name() == name).ok_or("unknown kind")
    })
}

fn quirk() -> impl TypedValueParser<Value = Quirk> {
    PossibleValuesParser::new(Quirk::ALL.map(Quirk::name)).try_map(|name| {
        Quirk::ALL.into_iter().find(|quirk| quirk.name() == name).ok_or("unknown quirk")
    })
}

/// The command, and its text as it was typed.
fn command(text: &str) -> Result<(Template, String), String> {
    Ok((text.parse()?, text.to_owned()))
}

impl Args {
    fn role(&self) -> Option<Role> {
        self.against.as_ref().map(|_| match (self.optimiser, self.compiler) {
            (true, _) => Role::Optimiser,
            (_, true) => Role::Compiler,
            _ => Role::Interpreter,
        })
    }

    fn peer(&self, role: Role) -> Option<Peer> {
        let (command, _) = self.against.clone()?;
        let tool = Box::new(Process { command, timeout: self.timeout });
        Some(Peer { tool, role, waived: self.waive.clone() })
    }
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let jobs = args
        .jobs
        .map_or_else(|| thread::available_parallelism().map_or(1, NonZeroUsize::get), usize::from);
    // The searches inside a case keep to the same number of cores. It fails only if already set.
    let _ = rayon::ThreadPoolBuilder::new().num_threads(jobs).build_global();
    let folder = args.export.as_ref().unwrap_or(&args.output);
    if folder.exists() && !folder.is_dir() {
        return Err(Failure::refused(format!("{} is not a folder", load::name(folder))));
    }
    interrupt::catch();
    if !args.replay.is_empty() {
        return files::replay(&args, &args.replay);
    }
    let peer = args.role().and_then(|role| args.peer(role));
    let menu = menu(&args)?;
    let builds_c =
        peer.is_none() && args.export.is_none() && menu.subjects.contains(&Subject::Brainfuck);
    let c_compiler = builds_c.then(cc::SystemCompiler::find).flatten().map(|it| Box::new(it) as _);
    let campaign = Campaign { menu, c_compiler, peer, seed: args.seed };
    if args.export.is_some() {
        return files::export(&args, &campaign, folder);
    }
    let schedule = Schedule {
        first: args.shard.index.into(),
        stride: args.shard.count.into(),
        end: args.cases.unwrap_or(u64::MAX),
        time: args.time.or(args.cases.is_none().then_some(DEFAULT_TIME)),
        jobs,
        max_failures: args.max_failures.get(),
    };
    let peer =
        args.role().zip(args.against).map(|(role, (_, command))| SavedPeer { role, command });
    let mut terminal = Terminal { progress: progress::spinner(), folder: args.output, peer };
    let summary = schedule.run(campaign, &mut terminal);
    terminal.progress.finish_and_clear();
    let summary = summary.map_err(|error| Failure::io("fuzz", &error))?;
    let printed = output::print_styled(&report::summary(&summary, args.seed));
    if summary.failures > 0 { Ok(Status::Failed) } else { printed.map(|()| Status::Done) }
}

/// The kinds of case that the flags ask for, or why they do not go together.
fn subjects(args: &Args) -> Result<Vec<Subject>, &'static str> {
    let is_program = |subject: &Subject| matches!(subject, Subject::Source(_) | Subject::Brainfuck);
    let only = args.only.as_slice();
    match args.role() {
        Some(Role::Compiler) if matches!(only, [Subject::Source(_)]) => Ok(only.into()),
        Some(Role::Compiler) => Err("--compiler needs --only with one source language"),
        Some(_) if matches!(only, [] | [Subject::Brainfuck]) && args.word.is_none() => {
            Ok(vec![Subject::Brainfuck])
        }
        Some(_) => Err("--against takes a source language or a word only with --compiler"),
        None if args.export.is_some() && !only.iter().all(is_program) => {
            Err("--export writes only brainfuck and the source languages")
        }
        None if args.export.is_none() && !args.waive.is_empty() => {
            Err("--waive needs --against or --export")
        }
        None => {
            let is_wanted = |subject: &Subject| match only {
                [] => args.export.is_none() || is_program(subject),
                _ => only.contains(subject),
            };
            Ok(Subject::ALL.into_iter().filter(is_wanted).collect())
        }
    }
}

fn menu(args: &Args) -> Result<Menu, Failure> {
    // Another tool has one dialect, and knows none of our flags.
    let is_for_others = args.against.is_some() || args.export.is_some();
    let no_additions = args.no_additions || (is_for_others && !args.additions);
    let natural = args.word == Some(WordFlag::Natural);
    if natural && no_additions {
        return Err(Failure::refused("`nat` is one of our additions, which are left out here"));
    }
    let (flags, fixed) = (args.dialect, args.dialect.resolve(Dialect::GENERATING));
    let is_fixed = is_for_others || flags.target.is_some();
    let constraints = Constraints {
        word: if let Some(WordFlag::Fixed(word)) = args.word { Some(word) } else { None },
        natural,
        no_additions,
        plain: is_for_others,
        cell: flags.cell.or(is_fixed.then_some(fixed.cell)),
        eof: flags.eof.or(is_fixed.then_some(fixed.eof)),
        tape: flags.tape.or(is_fixed.then_some(fixed.tape)),
    };
    let mut menu = Menu { subjects: Vec::new(), constraints, waived: args.waive.clone() };
    let subjects = subjects(args).map_err(Failure::refused)?;
    menu.subjects = subjects.into_iter().filter(|&subject| menu.offers(subject)).collect();
    if menu.subjects.is_empty() {
        return Err(Failure::refused(
            "no case of those kinds has that word, or a word as wide as that cell",
        ));
    }
    Ok(menu)
}

fn word(name: &str) -> Result<WordFlag, &'static str> {
    let natural = name.eq_ignore_ascii_case("nat").then_some(WordFlag::Natural);
    let word = natural.or(Word::from_name(name).map(WordFlag::Fixed));
    word.ok_or("expected u8, i8, u16, i16, u32, i32 or nat")
}

fn create_folder(folder: &Path) -> Result<(), Failure> {
    fs::create_dir_all(folder)
        .map_err(|error| Failure::io(format_args!("create {}", load::name(folder)), &error))
}
