//! Which word a program has: the one asked for, or its `; word:` comment's, or its language's default.

use std::fmt;

use tapesmith_passes::lang::{Language, Word};
use tapesmith_passes::span::Span;

use super::text::Text;
use super::{Diagnostic, Options, Source};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Fixed(Word),
    Natural,
}

impl Choice {
    /// The fixed word, or the one that stands in for `nat`.
    pub fn word(self) -> Word {
        match self {
            Self::Fixed(word) => word,
            Self::Natural => Word::U32,
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(word) => word.fmt(f),
            Self::Natural => f.write_str("nat"),
        }
    }
}

/// Also gives a warning for each comment that seems to state another word, but does not count.
pub fn choose(
    language: Language,
    source: &Source,
    options: &Options,
) -> Result<(Choice, Vec<Diagnostic>), Diagnostic> {
    let natural = (language == Language::SixRegister).then_some(Choice::Natural);
    let choices: Vec<_> =
        language.words().iter().copied().map(Choice::Fixed).chain(natural).collect();
    let refuse = |span, word: &str| {
        let names: Vec<_> = choices.iter().map(Choice::to_string).collect();
        Diagnostic::error(span, format!("{} has no word {word}", language.title()))
            .with_help(format!("it has {}", names.join(", ")))
    };
    let asked = options.natural.then_some(Choice::Natural).or(options.word.map(Choice::Fixed));
    if let Some(word) = asked {
        let refused = || refuse(Span::default(), &format!("`{word}`, which `--word` asks for"));
        return choices.contains(&word).then_some((word, Vec::new())).ok_or_else(refused);
    }
    let named = |name: Text<'_>| {
        choices.iter().copied().find(|choice| choice.to_string().eq_ignore_ascii_case(name.text))
    };
    let lines = || source.lines().filter(|_| choices.len() > 1);
    let mut stated: Option<(Choice, Span)> = None;
    for name in lines().filter_map(stated_name) {
        // In a language that has no `nat`, that comment gets only the warning below.
        let word = match named(name) {
            None if is_nat(name) => continue,
            word => word.ok_or_else(|| refuse(name.span, &name.to_string()))?,
        };
        let (first, span) = *stated.get_or_insert((word, name.span));
        if first != word {
            let error = name.error(format!("the word is already `{first}`"));
            return Err(Diagnostic { earlier: Some(span), ..error });
        }
    }
    let word = stated.map_or(choices[0], |(word, _)| word);
    let ignored = lines().filter_map(hinted_name).filter(|&name| named(name) != Some(word));
    let warn = |name: Text<'_>| {
        let message = format!("this comment does not set the word, which is `{word}`");
        let help = match named(name) {
            Some(wanted) => format!("write `; word: {wanted}` on a line of its own"),
            None => format!("{} has no word {name}", language.title()),
        };
        Diagnostic::warning(name.span, message).with_help(help)
    };
    Ok((word, ignored.map(warn).collect()))
}

/// The `u8` of `; word: u8`. A comment that goes on with nothing like a word's name is only prose.
fn stated_name(mut line: Text<'_>) -> Option<Text<'_>> {
    line.skip_spaces();
    line.take_prefix(";")?;
    line.skip_spaces();
    line.take_word().among(["word"])?;
    line.skip_spaces();
    line.take_prefix(":")?;
    line.skip_spaces();
    Some(line.take_word()).filter(|&name| looks_like_a_word(name))
}

/// The `u8` of a near miss: `; word u8`, `;; word = u8`, `; --word u8` or `READ A ; word: u8`.
/// Obeying these would change what accepted programs mean.
fn hinted_name(mut line: Text<'_>) -> Option<Text<'_>> {
    line.take(line.text.rfind(';')?);
    line.take_while(|it| !it.is_alphanumeric());
    line.take_word().among(["word", "words"])?;
    line.take_while(|it| !it.is_alphanumeric());
    let name = line.take_word();
    (looks_like_a_word(name) && !line.text.contains('"')).then_some(name)
}

fn looks_like_a_word(name: Text<'_>) -> bool {
    let bits = name.text.strip_prefix(['u', 'i', 'U', 'I']);
    is_nat(name) || bits.is_some_and(|bits| bits.parse::<u32>().is_ok())
}

fn is_nat(name: Text<'_>) -> bool {
    name.among(["nat"]).is_some()
}
