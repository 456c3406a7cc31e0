//! `tapesmith man`: prints one man page for all commands, made from their help.

use std::io;

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::{CommandLine, Failure, Status, output};

/// Print the man page, which covers every command
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith man | man -l -
  tapesmith man > ~/.local/share/man/man1/tapesmith.1")]
pub struct Args {}

pub fn run(_: Args) -> Result<Status, Failure> {
    let page = page().map_err(|error| Failure::io("make the man page", &error))?;
    output::print(page).map(|()| Status::Done)
}

fn page() -> io::Result<Vec<u8>> {
    let mut root = CommandLine::command().disable_help_subcommand(true);
    root.build();
    let (man, mut page) = (Man::new(root.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    examples(&root, "SH").to_writer(&mut page)?;
    for command in root.get_subcommands() {
        let title = format!("TAPESMITH {}", command.get_name().to_uppercase());
        Roff::new().control("SH", [title.as_str()]).to_writer(&mut page)?;
        let (man, mut section) = (Man::new(command.clone()), Vec::new());
        man.render_synopsis_section(&mut section)?;
        man.render_description_section(&mut section)?;
        man.render_options_section(&mut section)?;
        page.extend(String::from_utf8_lossy(&section).replace("\n.SH ", "\n.SS ").bytes());
        examples(command, "SS").to_writer(&mut page)?;
    }
    Ok(page)
}

/// The text below a command's help, with its headings at `level` and its lines as they stand.
fn examples(command: &Command, level: &str) -> Roff {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let mut roff = Roff::new();
    for line in text.lines().filter(|line| !line.is_empty()) {
        match line.strip_suffix(':').filter(|heading| !heading.starts_with(' ')) {
            Some(heading) => {
                roff.control(level, [heading.to_uppercase().as_str()]).control("nf", [])
            }
            None => roff.text([roman(line.trim_start())]),
        };
    }
    roff.control("fi", []);
    roff
}
