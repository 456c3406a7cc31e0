//! `tapesmith minify`

use tapesmith_passes::brainfuck::Listing;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::golf::minify::{self, minify};
use tapesmith_passes::span::Span;

use super::flags::{DialectFlags, SourceFlags};
use super::load::ProgramFlags;
use super::output::BrainfuckFlags;
use super::search::SearchFlags;
use super::{Failure, Status, style};
use crate::Language;
use crate::pipeline::Loaded;

/// Make a brainfuck program shorter
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith minify program.b -o short.b
  tapesmith minify --target code-golf --time 30 hello.b")]
pub struct Args {
    #[command(flatten)]
    program: ProgramFlags,
    #[command(flatten)]
    out: BrainfuckFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    dialect: DialectFlags,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    args.program.check_apart(args.out.output.as_deref())?;
    args.out.check()?;
    let by_extension = args.program.file.as_ref().and_then(Language::of_path);
    let language = args.source.lang.or(by_extension).unwrap_or(Language::Brainfuck);
    let reading = args.source.apply(args.dialect.options());
    let loaded = args.program.load(Some(language), &reading)?;
    let Loaded::Brainfuck(brainfuck) = &loaded else {
        return Err(Failure::refused(
            "`minify` takes brainfuck; `compile` minifies what it makes from assembly",
        ));
    };
    let before = Listing::from_commands(brainfuck.program.commands().to_vec(), Span::default());
    let options = minify::Options::new(args.dialect.resolve(Dialect::GENERATING));
    let after =
        args.search.search(|effort| minify(&before, &minify::Options { effort, ..options }));
    args.out.write_with_data(&after.commands, loaded.data())?;
    if after.is_empty() && !before.is_empty() {
        warn_of_empty_result(options.dialect);
    }
    style::say(&format!("{} -> {} commands\n", before.len(), after.len()));
    Ok(Status::Done)
}

/// A program that shrinks to nothing was most likely written for another dialect.
pub(super) fn warn_of_empty_result(dialect: Dialect) {
    style::warn(format_args!(
        "nothing is left, since the program prints nothing on {}-bit cells; \
         if it needs another dialect, give --cell, --eof or --tape",
        dialect.cell.bits()
    ));
}
