//! The constants of six-register assembly: numbers, characters, strings, names and expressions.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use tapesmith_passes::span::Span;

use crate::syntax::text::{Text, magnitude};
use crate::syntax::{Context, Diagnostic};

/// No constant, and no step towards one, is longer. It is enough for 9,864 decimal digits, and it
/// keeps a chain of definitions such as `Y = X*X` from filling memory.
const MOST_BITS: u64 = 32_768;

const CHARACTERS: &str = r"write one character or escape in single quotes: 'H', '\n', '\x1b'";
const ESCAPES: &str = r#"the escapes are \n \t \r \0 \a \b \e \f \v \\ \' \" and \x1b"#;

/// What is gathered about a file's constants.
#[derive(Default)]
pub struct Constants {
    /// Whether the word is `nat`.
    pub natural: bool,
    /// The value of each name, and where it was defined.
    pub named: BTreeMap<String, (BigInt, Span)>,
    /// The address and place of each `WRITE 72`.
    pub bare_writes: Vec<(BigUint, Span)>,
}

/// All that the value of a constant depends on.
pub struct Scope<'c> {
    pub cx: &'c mut Context,
    pub constants: &'c mut Constants,
}

impl Scope<'_> {
    pub fn define(&mut self, name: Text<'_>, value: BigInt) -> Result<(), Diagnostic> {
        let label = self.cx.labels.get(name.text).map(|label| label.span);
        if let Some(other) = label.or(self.constants.named.get(name.text).map(|&(_, span)| span)) {
            let (first, second) = (other.min(name.span), other.max(name.span));
            let error = Diagnostic::error(second, format!("{name} is defined twice"));
            return Err(Diagnostic { earlier: Some(first), ..error });
        }
        self.constants.named.insert(name.text.to_owned(), (value, name.span));
        Ok(())
    }

    fn is_named(&self, name: Text<'_>) -> bool {
        self.constants.named.contains_key(name.text)
    }

    /// The value of a named constant, or the number of a label's instruction.
    pub fn name(&self, name: Text<'_>) -> Result<BigInt, Diagnostic> {
        if let Some((value, _)) = self.constants.named.get(name.text) {
            return Ok(value.clone());
        }
        match self.cx.label(name) {
            Ok(index) => Ok((index + 1).into()),
            Err(error) if self.constants.named.is_empty() => Err(error),
            Err(_) => {
                let labels = self.cx.labels.iter().map(|label| &label.name);
                let names = self.constants.named.keys().chain(labels).map(String::as_str);
                let error = name.error(format!("unknown constant or label {name}"));
                Err(error.suggesting(name.text, names))
            }
        }
    }

    /// A name alone, as a word.
    pub fn name_as_word(&self, name: Text<'_>) -> Result<BigUint, Diagnostic> {
        match self.is_named(name) {
            true => self.word(self.name(name)?, name),
            false => self.instruction_number(self.name(name)?, name.span),
        }
    }

    /// A name as `MOV`'s destination. A label is no address.
    pub fn name_as_address(&self, name: Text<'_>) -> Result<BigUint, Diagnostic> {
        match self.is_named(name) {
            true => self.name_as_word(name),
            false => Err(name.error(format!("expected a register or an address, found {name}"))),
        }
    }

    pub fn instruction_number(&self, number: BigInt, span: Span) -> Result<BigUint, Diagnostic> {
        let word = self.cx.word;
        if number > word.width.mask().into() {
            let message = format!("instruction number {number} does not fit `{word}`");
            let help = "`GOTO` and `CALL` have no such limit; or choose a wider word with `--word`";
            return Err(Diagnostic::error(span, message).with_help(help));
        }
        Ok(number.into_parts().1)
    }

    /// A number alone, as a word.
    pub fn number_as_word(&self, text: Text<'_>) -> Result<BigUint, Diagnostic> {
        match self.constants.natural {
            true => self.word(number(text)?, text),
            false => self.cx.constant(text).map(BigUint::from),
        }
    }

    /// The word's bits for a value, which is between its signed minimum and its unsigned maximum.
    pub fn word(&self, value: BigInt, written: Text<'_>) -> Result<BigUint, Diagnostic> {
        if self.constants.natural {
            let negative = || written.error(format!("{written} is negative, which no `nat` is"));
            return value.to_biguint().ok_or_else(negative);
        }
        let width = self.cx.word.width;
        let (least, most) = (-i64::from(width.sign_bit()), i64::from(width.mask()));
        let room = format!("a word of {} bits, {least} to {most}", width.bits());
        match i64::try_from(&value) {
            Ok(value) if (least..=most).contains(&value) => Ok(width.wrap(value as u32).into()),
            Ok(value) => {
                Err(written.error(format!("{written} is {value}, which does not fit {room}")))
            }
            Err(_) => Err(written.error(format!("{written} does not fit {room}"))),
        }
    }

    pub fn character(&mut self, quoted: Text<'_>) -> Result<u32, Diagnostic> {
        let inside = quoted.text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
        let code = inside.and_then(|inside| match inside.strip_prefix('\\') {
            Some(escape) => escaped_byte(escape).map(u32::from),
            None => inside.parse::<char>().ok().map(u32::from),
        });
        let code = code.ok_or_else(|| {
            quoted.error(format!("{quoted} is not a character")).with_help(CHARACTERS)
        })?;
        let word = self.cx.word;
        if code > word.width.mask() {
            return Err(quoted.error(format!("{quoted} is {code}, which does not fit `{word}`")));
        }
        if !quoted.text.is_ascii() {
            let message = format!("{quoted} is not ASCII: it stands for its code point, {code}");
            let help = "`WRITE` puts out one byte of it; a string in double quotes puts out all";
            self.cx.report(Diagnostic::warning(quoted.span, message).with_help(help));
        }
        Ok(code)
    }
}

/// Decimal, `0x` or `0b`, with an optional minus.
pub fn number(text: Text<'_>) -> Result<BigInt, Diagnostic> {
    let small = text.integer()?;
    if small.unsigned_abs() < i128::MAX.unsigned_abs() {
        return Ok(small.into());
    }
    let unsigned = text.text.trim_start_matches('-');
    let (digits, radix) = match unsigned.split_at(2) {
        ("0x" | "0X", digits) => (digits, 16),
        ("0b" | "0B", digits) => (digits, 2),
        _ => (unsigned, 10),
    };
    if digits.len() as u64 > MOST_BITS {
        return Err(too_long(text.span));
    }
    let value = BigInt::parse_bytes(digits.as_bytes(), radix).filter(|_| !digits.contains('_'));
    let value = value.ok_or_else(|| text.error(format!("{text} is not a number")))?;
    bounded(if small < 0 { -value } else { value }, text.span)
}

pub fn bounded(value: BigInt, span: Span) -> Result<BigInt, Diagnostic> {
    (value.bits() <= MOST_BITS).then_some(value).ok_or_else(|| too_long(span))
}

fn too_long(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("the constant has more than the limit of {MOST_BITS} bits"))
}

/// It rounds toward zero, as `DIV` does.
pub fn quotient(left: &BigInt, right: &BigInt, span: Span) -> Result<BigInt, Diagnostic> {
    left.checked_div(right).ok_or_else(|| Diagnostic::error(span, "division by zero"))
}

/// The bytes of a string, which starts with its opening quote.
pub fn string(quoted: Text<'_>) -> Result<Vec<u8>, Diagnostic> {
    let (mut rest, mut bytes) = (quoted, Vec::new());
    rest.take_character();
    loop {
        bytes.extend(rest.take_while(|it| it != '"' && it != '\\').text.bytes());
        let mut escape = rest;
        match rest.take_character().text {
            "\"" => return Ok(bytes),
            "" => return Err(quoted.error("the string has no closing quote")),
            _ if rest.take_character().text == "x" => _ = [(); 2].map(|()| rest.take_character()),
            _ => {}
        }
        let escape = escape.take(escape.text.len() - rest.text.len());
        let unknown = || escape.error(format!("{escape} is not an escape")).with_help(ESCAPES);
        bytes.push(escaped_byte(&escape.text[1..]).ok_or_else(unknown)?);
    }
}

/// What follows a backslash.
fn escaped_byte(escape: &str) -> Option<u8> {
    Some(match escape {
        "0" => 0,
        "a" => 7,
        "b" => 8,
        "t" => 9,
        "n" => 10,
        "v" => 11,
        "f" => 12,
        "r" => 13,
        "e" => 27,
        "\\" | "'" | "\"" => escape.as_bytes()[0],
        _ => magnitude(escape.strip_prefix('x').filter(|digits| digits.len() == 2)?, 16)? as u8,
    })
}
