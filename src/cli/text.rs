//! `tapesmith text`

use std::ffi::OsString;
use std::path::PathBuf;

use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::golf::text;

use super::flags::DialectFlags;
use super::output::{self, BrainfuckFlags};
use super::search::SearchFlags;
use super::values::Shard;
use super::{Failure, Status, load};

/// With at most a dozen commands for a byte, the program is still one that `run` takes.
const MAX_TEXT_MIB: usize = 16;

/// Find the shortest program that prints a text
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith text 'Hello, World!'
  tapesmith text --file poem.txt -o poem.b
  tapesmith text --target tio --time 60 'Good morning'")]
pub struct Args {
    /// The bytes to print, exactly: no newline is added
    #[arg(required_unless_present = "file", conflicts_with = "file")]
    text: Option<OsString>,
    /// Print the bytes of this file instead, or of standard input for -
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,
    #[command(flatten)]
    out: BrainfuckFlags,
    #[command(flatten)]
    search: SearchFlags,
    /// Do only part K of N of the search that --time adds
    #[arg(long, value_name = "K/N", requires = "time")]
    shard: Option<Shard>,
    #[command(flatten)]
    dialect: DialectFlags,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    if let (Some(file), Some(out)) = (&args.file, &args.out.output) {
        output::check_apart(file, out)?;
    }
    args.out.check()?;
    let bytes = match &args.file {
        Some(file) => load::read_bytes(file)?,
        None => args.text.unwrap_or_default().into_encoded_bytes(),
    };
    if bytes.len() > MAX_TEXT_MIB << 20 {
        return Err(Failure::refused(format!(
            "the text is longer than the limit of {MAX_TEXT_MIB} MiB"
        )));
    }
    let options = text::Options::new(args.dialect.resolve(Dialect::GENERATING));
    let shard =
        args.shard.map_or(options.shard, |Shard { index, count }| text::Shard { index, count });
    let printed = args
        .search
        .search(|effort| text::print(&bytes, &text::Options { effort, shard, ..options }));
    args.out.write(&printed.commands)?;
    Ok(Status::Done)
}
