//! The command line of another tool, with places for a program's path and its dialect.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::str::FromStr;

use tapesmith_passes::brainfuck::dialect::{Dialect, Eof, TapeShape};

use super::ProcessTree;

/// A command line in which `{}` stands for a program's path, and `{cell}`, `{eof}` and `{tape}`
/// for its dialect. It is split into words as a shell would, but no shell ever sees it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template {
    words: Vec<String>,
}

impl FromStr for Template {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // On Windows a backslash separates folders, and escapes nothing.
        let text = if cfg!(windows) { &text.replace('\\', "/") } else { text };
        let mut words = shlex::split(text).ok_or("the command has an unclosed quote")?;
        if words.is_empty() {
            return Err("the command is empty".into());
        }
        if !words.iter().any(|word| word.contains("{}")) {
            words.push("{}".into());
        }
        Ok(Self { words })
    }
}

impl Template {
    /// The command's first word.
    pub fn executable(&self) -> &str {
        &self.words[0]
    }

    pub fn command(&self, program: &Path, dialect: Dialect) -> Command {
        // A name that starts with `-`, `+` or `@` could be taken for a flag.
        let is_plain = program.to_string_lossy().starts_with(|c: char| !"-+@".contains(c));
        let program = Path::new(if is_plain { "" } else { "." }).join(program);
        let mut words = self.words.iter().map(|word| {
            let fill = |word: String, (name, value)| word.replace(&format!("{{{name}}}"), value);
            let settings = settings(dialect);
            let word =
                settings.iter().map(|(name, value)| (name, &**value)).fold(word.clone(), fill);
            let pieces: Vec<OsString> = word.split("{}").map(OsString::from).collect();
            pieces.join(program.as_os_str())
        });
        let mut command = Command::new(words.next().unwrap_or_default());
        ProcessTree::isolate(command.args(words));
        command
    }

    /// The name and value of each unusual setting of `dialect` for which the command has no place.
    pub fn untold(&self, dialect: Dialect) -> Vec<(&'static str, String)> {
        let usual = [Dialect::RUNNING, Dialect::GENERATING].map(settings);
        let has_place = |name| self.words.iter().any(|word| word.contains(&format!("{{{name}}}")));
        let is_untold = |setting: &(&'static str, String)| {
            !usual.as_flattened().contains(setting) && !has_place(setting.0)
        };
        settings(dialect).into_iter().filter(is_untold).collect()
    }
}

/// Each part of the dialect, named and spelled as by our own flags.
fn settings(dialect: Dialect) -> [(&'static str, String); 3] {
    let eof = match dialect.eof {
        Eof::Zero => "zero",
        Eof::Unchanged => "unchanged",
        Eof::MinusOne => "minus-one",
    };
    let tape = match dialect.tape {
        TapeShape::Right => "right".into(),
        TapeShape::Both => "both".into(),
        TapeShape::Wrap(cells) => format!("wrap:{cells}"),
    };
    [("cell", dialect.cell.bits().to_string()), ("eof", eof.into()), ("tape", tape)]
}

#[cfg(test)]
mod tests {
    use tapesmith_passes::brainfuck::dialect::Width;

    use super::*;

    const DIALECT: Dialect = Dialect { cell: Width::W16, eof: Eof::MinusOne, ..Dialect::RUNNING };

    fn arguments(template: &str, path: &str) -> Vec<String> {
        let command = template.parse::<Template>().unwrap().command(Path::new(path), DIALECT);
        command.get_args().map(|word| word.to_string_lossy().replace('\\', "/")).collect()
    }

    #[test]
    fn the_path_is_one_argument_whatever_it_holds() {
        assert_eq!(
            arguments("bf -b{cell} {eof},{tape} -f={}", "a b;$HOME{cell}"),
            ["-b16", "minus-one,both", "-f=a b;$HOME{cell}"]
        );
    }

    #[test]
    fn the_path_comes_last_by_default_and_is_never_a_flag() {
        assert_eq!(arguments("bf -q", "-x.b"), ["-q", "./-x.b"]);
    }

    #[test]
    fn only_unusual_settings_need_a_place() {
        let template: Template = "bf -b{cell}".parse().unwrap();
        assert_eq!(template.untold(DIALECT), [("eof", "minus-one".into())]);
        assert_eq!(template.untold(Dialect::GENERATING), []);
    }
}
