//! Which word a program has: the one asked for, or its `; word:` line's, or its language's default.

use tapesmith_passes::lang::{Language, Word};
use tapesmith_passes::span::Span;

use super::text::Text;
use super::{Diagnostic, Source};

pub fn choose(
    language: Language,
    source: &Source,
    asked: Option<Word>,
) -> Result<Word, Diagnostic> {
    let words = language.words();
    let refuse = |span, word: &str| {
        let names: Vec<_> = words.iter().map(Word::to_string).collect();
        Diagnostic::error(span, format!("{} has no word {word}", language.title()))
            .with_help(format!("it has {}", names.join(", ")))
    };
    if let Some(word) = asked {
        let refused = || refuse(Span::default(), &format!("`{word}`, which `--word` asks for"));
        return words.contains(&word).then_some(word).ok_or_else(refused);
    }
    let mut stated: Option<(Word, Span)> = None;
    for name in source.lines().filter(|_| words.len() > 1).filter_map(stated_name) {
        let word = Word::from_name(name.text).filter(|word| words.contains(word));
        let word = word.ok_or_else(|| refuse(name.span, &name.to_string()))?;
        let (first, span) = *stated.get_or_insert((word, name.span));
        if first != word {
            let error = name.error(format!("the word is already `{first}`"));
            return Err(Diagnostic { earlier: Some(span), ..error });
        }
    }
    Ok(stated.map_or(words[0], |(word, _)| word))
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
    let name = line.take_word();
    let bits = name.text.strip_prefix(['u', 'i', 'U', 'I'])?;
    bits.parse::<u32>().is_ok().then_some(name)
}
