//! `tapesmith minify`

use std::path::PathBuf;

use tapesmith_passes::brainfuck::Listing;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::golf::minify::{self, minify};
use tapesmith_passes::span::Span;

use super::flags::DialectFlags;
use super::output::{self, BrainfuckFlags};
use super::search::SearchFlags;
use super::{Failure, Status, load, style};
use crate::pipeline::Loaded;
use crate::{Language, Options};

/// Make a brainfuck program shorter
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith minify program.b -o short.b
  tapesmith minify --target code-golf --time 30 hello.b")]
pub struct Args {
    /// The program, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    out: BrainfuckFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    dialect: DialectFlags,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    args.out.output.iter().try_for_each(|out| output::check_apart(&args.file, out))?;
    args.out.check()?;
    let language = Language::of_path(&args.file).unwrap_or(Language::Brainfuck);
    let Loaded::Brainfuck(brainfuck) = load::load(&args.file, Some(language), &Options::default())?
    else {
        return Err(Failure::refused(
            "`minify` takes brainfuck; `compile` minifies what it makes from assembly",
        ));
    };
    let before = Listing::from_commands(brainfuck.program.commands().to_vec(), Span::default());
    let options = minify::Options::new(args.dialect.resolve(Dialect::GENERATING));
    let after =
        args.search.search(|effort| minify(&before, &minify::Options { effort, ..options }));
    args.out.write(&after.commands)?;
    style::say(&format!("{} -> {} commands\n", before.len(), after.len()));
    Ok(Status::Done)
}
