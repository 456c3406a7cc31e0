//! The bytes that inputs are made of.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

const CLASSES: [RangeInclusive<u8>; 3] = [b'0'..=b'9', b'A'..=b'Z', b'a'..=b'z'];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet {
    /// Sorted, without repeats.
    bytes: Vec<u8>,
}

impl Alphabet {
    pub fn all() -> Self {
        (0..=u8::MAX).collect()
    }

    /// The bytes of the samples, with all digits if they have one, and likewise for each case of
    /// letters.
    pub fn like(samples: &[Vec<u8>]) -> Self {
        let seen: Self = samples.iter().flatten().copied().collect();
        let class = |&byte: &u8| {
            CLASSES.into_iter().find(|class| class.contains(&byte)).unwrap_or(byte..=byte)
        };
        seen.bytes.iter().flat_map(class).collect()
    }

    pub fn without(mut self, unwanted: u8) -> Self {
        self.bytes.retain(|&byte| byte != unwanted);
        self
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn contains(&self, byte: u8) -> bool {
        self.bytes.binary_search(&byte).is_ok()
    }
}

impl FromIterator<u8> for Alphabet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut present = [false; 256];
        for byte in bytes {
            present[usize::from(byte)] = true;
        }
        Self { bytes: (0..=u8::MAX).filter(|&byte| present[usize::from(byte)]).collect() }
    }
}

/// Characters, ranges such as `a-z`, and the escapes `\n \r \t \0 \\ \- \xHH`.
impl FromStr for Alphabet {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut rest = text.as_bytes();
        let mut bytes = Vec::new();
        while !rest.is_empty() {
            let first = take_byte(&mut rest)?;
            let last = match rest {
                [b'-', _, ..] => {
                    rest = &rest[1..];
                    take_byte(&mut rest)?
                }
                _ => first,
            };
            if last < first {
                return Err(format!(
                    "the range {}-{} runs backwards",
                    first.escape_ascii(),
                    last.escape_ascii()
                ));
            }
            bytes.extend(first..=last);
        }
        if bytes.is_empty() {
            return Err("the alphabet is empty; for no input at all use --max-length 0".into());
        }
        Ok(bytes.into_iter().collect())
    }
}

fn take_byte(rest: &mut &[u8]) -> Result<u8, String> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let (byte, length) = match *rest {
        [b'\\', b'x', high, low, ..] if let (Some(high), Some(low)) = (digit(high), digit(low)) => {
            ((high * 16 + low) as u8, 4)
        }
        [b'\\', b'n', ..] => (b'\n', 2),
        [b'\\', b'r', ..] => (b'\r', 2),
        [b'\\', b't', ..] => (b'\t', 2),
        [b'\\', b'0', ..] => (0, 2),
        [b'\\', escaped, ..] if escaped.is_ascii_punctuation() => (*escaped, 2),
        [b'\\', ..] | [] => return Err(r"the escapes are \n \r \t \0 \\ \- and \xHH".into()),
        [byte, ..] => (*byte, 1),
    };
    *rest = &rest[length..];
    Ok(byte)
}

/// In the notation that it is read in.
impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |&byte: &u8| {
            if byte == b'-' { r"\-".to_owned() } else { byte.escape_ascii().to_string() }
        };
        self.bytes.chunk_by(|&low, &high| high - low == 1).try_for_each(|run| match run {
            [first, _, .., last] => write!(f, "{}-{}", spell(first), spell(last)),
            _ => f.write_str(&run.iter().map(spell).collect::<String>()),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_and_prints_ranges_and_escapes() {
        let alphabet: Alphabet = r"-a-c\n\x00\xfe-\xff'\\".parse().unwrap();
        assert_eq!(alphabet.bytes(), b"\0\n'-\\abc\xfe\xff");
        assert_eq!(alphabet.to_string().parse(), Ok(alphabet));
        assert_eq!("+-".parse::<Alphabet>().unwrap().bytes(), b"+-");
        assert!(
            ["", "z-a", r"\q", r"\x4", "a\\"].iter().all(|text| text.parse::<Alphabet>().is_err())
        );
    }

    #[test]
    fn samples_stand_for_their_classes() {
        assert_eq!(Alphabet::like(&[b"12 q\n".into()]).to_string(), r"\n 0-9a-z");
    }
}
