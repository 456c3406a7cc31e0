//! `tapesmith fuzz`

mod cc;
mod tool;
mod workers;

use std::fmt::Write;
use std::fs;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{HumanCount, ProgressBar};
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::generate::Constraints;
use tapesmith_passes::lang::Word;
use tool::Process;
use workers::{Observer, Schedule, Summary};

use super::flags::{DialectFlags, WordFlag};
use super::values::{self, Shard};
use super::{Failure, Status, output, progress, style};
use crate::cli::external::Template;
use crate::cli::interrupt;
use crate::fuzz::peer::Peer;
use crate::fuzz::{self, Campaign, Finding, Menu, Subject};

const DEFAULT_TIME: Duration = Duration::from_secs(30);
/// A longer program is left to its file.
const SHOWN_BYTES: usize = 1200;

/// Test every translation and engine, or another tool, on generated programs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith fuzz --time 60
  tapesmith fuzz --seed 7 --cases 100000 --shard 2/8
  tapesmith fuzz --against 'beef {}'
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
    /// Keep six-register programs to the language's own specification
    #[arg(long)]
    no_additions: bool,
    /// The folder in which failing cases are saved
    #[arg(short, long, value_name = "DIR", default_value = "fuzz-failures")]
    output: PathBuf,
    /// Stop after N failures
    #[arg(long, value_name = "N", default_value = "5")]
    max_failures: NonZeroUsize,
    /// Test this brainfuck interpreter; {} stands for the program's path, {cell} for its cell width
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["only", "word"])]
    against: Option<Template>,
    /// The command is an optimiser: it prints brainfuck that should do the same
    #[arg(long, alias = "optimizer", requires = "against")]
    optimiser: bool,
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

pub fn run(args: Args) -> Result<Status, Failure> {
    let jobs = args
        .jobs
        .map_or_else(|| thread::available_parallelism().map_or(1, NonZeroUsize::get), usize::from);
    // The searches inside a case keep to the same number of cores. It fails only if already set.
    let _ = rayon::ThreadPoolBuilder::new().num_threads(jobs).build_global();
    if args.output.exists() && !args.output.is_dir() {
        return Err(Failure::refused(format!("{} is not a folder", args.output.display())));
    }
    let menu = menu(&args)?;
    let builds_c = args.against.is_none() && menu.subjects.contains(&Subject::Brainfuck);
    let campaign = Campaign {
        menu,
        c_compiler: builds_c.then(cc::SystemCompiler::find).flatten().map(|it| Box::new(it) as _),
        peer: args.against.map(|command| Peer {
            tool: Box::new(Process { command, timeout: args.timeout }),
            rewrites: args.optimiser,
        }),
        seed: args.seed,
    };
    let schedule = Schedule {
        first: args.shard.index.into(),
        stride: args.shard.count.into(),
        end: args.cases.unwrap_or(u64::MAX),
        time: args.time.or(args.cases.is_none().then_some(DEFAULT_TIME)),
        jobs,
        max_failures: args.max_failures.get(),
    };
    interrupt::catch();
    let mut terminal = Terminal { progress: progress::spinner(), folder: args.output };
    let summary = schedule.run(campaign, &mut terminal);
    terminal.progress.finish_and_clear();
    let summary = summary.map_err(|error| Failure::io("fuzz", &error))?;
    let printed = output::print_styled(&describe(&summary, args.seed));
    if summary.failures > 0 { Ok(Status::Failed) } else { printed.map(|()| Status::Done) }
}

fn menu(args: &Args) -> Result<Menu, Failure> {
    let flags = args.dialect;
    if args.against.is_some() {
        let constraints = Constraints::of_dialect(flags.resolve(Dialect::GENERATING));
        return Ok(Menu { subjects: vec![Subject::Brainfuck], constraints });
    }
    let natural = args.word == Some(WordFlag::Natural);
    if natural && args.no_additions {
        return Err(Failure::refused(
            "`nat` is one of the additions that --no-additions leaves out",
        ));
    }
    let constraints = Constraints {
        word: if let Some(WordFlag::Fixed(word)) = args.word { Some(word) } else { None },
        natural,
        no_additions: args.no_additions,
        cell: flags.cell.or(flags.target.map(|site| site.cell)),
        eof: flags.eof.or(flags.target.map(|site| site.eof)),
        tape: flags.tape.or(flags.target.map(|site| site.tape)),
    };
    let mut menu = Menu { subjects: Vec::new(), constraints };
    let wanted = |subject: &Subject| {
        (args.only.is_empty() || args.only.contains(subject)) && menu.offers(*subject)
    };
    menu.subjects = Subject::ALL.into_iter().filter(wanted).collect();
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

struct Terminal {
    progress: ProgressBar,
    folder: PathBuf,
}

impl Terminal {
    fn save(&self, finding: &Finding) -> Result<PathBuf, Failure> {
        fs::create_dir_all(&self.folder).map_err(|error| {
            Failure::io(format_args!("create {}", self.folder.display()), &error)
        })?;
        // An earlier campaign may have left another case under the same numbers.
        let stem = format!("seed{}-case{}", finding.seed, finding.number);
        let files = fuzz::files(finding);
        let names = std::iter::once(stem.clone()).chain((2..).map(|copy| format!("{stem}-{copy}")));
        let mut paths = names.map(|name| self.folder.join(name).with_extension("case"));
        let path = paths
            .find(|path| fs::read(path).map_or(true, |old| old == files[0].1))
            .expect("there is no last name");
        for (extension, bytes) in files {
            output::write(Some(&path.with_extension(extension)), &bytes)?;
        }
        Ok(path)
    }
}

impl Observer for Terminal {
    fn progressed(&mut self, summary: &Summary) {
        if !self.progress.is_hidden() {
            let cases = HumanCount(summary.cases.values().sum());
            self.progress.set_message(format!("{cases} cases, {} failed", summary.failures));
        }
    }

    fn found(&mut self, finding: &Finding) {
        let saved = self.save(finding);
        let mut report =
            format!("{} case {}: {}\n", style::bad("FAIL"), finding.number, finding.description());
        // A case that cannot be saved is shown whole, so that it is not lost.
        if finding.program().len() <= SHOWN_BYTES || saved.is_err() {
            let _ = writeln!(report, "  with {}", finding.flags());
            for line in finding.program().trim_ascii_end().split(|&byte| byte == b'\n') {
                let is_plain = line.iter().all(|byte| (b' '..=b'~').contains(byte));
                let line = if is_plain {
                    String::from_utf8_lossy(line).into_owned()
                } else {
                    line.escape_ascii().to_string()
                };
                let _ = writeln!(report, "  | {line}");
            }
        }
        self.progress.suspend(|| {
            match saved {
                Ok(path) => _ = writeln!(report, "  saved as {}", path.display()),
                Err(failure) => style::say(&failure.report),
            }
            // The exit status still tells of the failure if nobody reads this.
            let _ = output::print_styled(&(report + "\n"));
        });
    }
}

fn describe(summary: &Summary, seed: u64) -> String {
    let Summary { cases, runs, failures, elapsed } = summary;
    let kinds: Vec<String> =
        cases.iter().map(|(subject, count)| format!("{} {count}", subject.name())).collect();
    let total: u64 = cases.values().sum();
    let mut text = format!("{total} cases from seed {seed} in {:.1} s", elapsed.as_secs_f64());
    text += &if kinds.is_empty() { "\n".to_owned() } else { format!(": {}\n", kinds.join(", ")) };
    if runs.runs() > 0 {
        let share = |count: u64| format!("{:.1}%", 100.0 * count as f64 / runs.runs() as f64);
        let [finished, faulted, stopped] =
            [runs.finished, runs.faulted, runs.out_of_steps].map(share);
        text += &format!(
            "{} runs: {finished} finished, {faulted} faulted, {stopped} ran out of steps\n",
            runs.runs()
        );
    }
    if runs.compilations > 0 {
        text += &format!(
            "{} compilations, with {} runs too long to judge\n",
            runs.compilations, runs.undecided
        );
    }
    let verdict = format!("{failures} failure{}", if *failures == 1 { "" } else { "s" });
    text + &if *failures == 0 { style::good(verdict) } else { style::bad(verdict) } + "\n"
}
