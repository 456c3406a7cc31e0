//! Finds a source file's encoding. Every language, brainfuck included, is decoded here first.
//!
//! UTF-16 becomes UTF-8, because half of a letter in a comment can be the byte of a command. Any
//! other file keeps its bytes, so that the input after a brainfuck program's `!` may be binary.

use std::borrow::Cow;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A file's contents, with no byte-order mark, in which every byte below 128 is an ASCII character.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decoded(Arc<Vec<u8>>);

impl Decoded {
    /// Takes UTF-8 and UTF-16, with or without a byte-order mark, and 8-bit code pages.
    pub fn new(mut bytes: Vec<u8>) -> Self {
        let unmarked = || Some((guess_utf16(&bytes)?, 0));
        let (encoding, mark) = Encoding::for_bom(&bytes).or_else(unmarked).unwrap_or((UTF_8, 0));
        if encoding == UTF_8 {
            bytes.drain(..mark);
            return Self(bytes.into());
        }
        Self(
            encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned().into_bytes().into(),
        )
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn share(&self) -> Arc<Vec<u8>> {
        Arc::clone(&self.0)
    }

    /// The characters. What is not UTF-8 is read as Windows-1252.
    pub fn text(&self) -> Cow<'_, str> {
        let legacy = |_| WINDOWS_1252.decode_without_bom_handling(&self.0).0;
        str::from_utf8(&self.0).map_or_else(legacy, Cow::Borrowed)
    }

    /// Makes a space of the ASCII character at `offset`.
    pub fn blank(&mut self, offset: usize) {
        Arc::make_mut(&mut self.0)[offset] = b' ';
    }

    /// For `--bang`: ends the text at the first `!` from `start` on, and gives what followed.
    pub fn split_off_input(&mut self, start: usize) -> Option<Vec<u8>> {
        let bang = start + self.0[start..].iter().position(|&byte| byte == b'!')?;
        Some(Arc::make_mut(&mut self.0).drain(bang..).skip(1).collect())
    }
}

/// UTF-16 shows in the zero half of each ASCII character, however few there are among the comments.
/// Brainfuck in bytes may hold zeros too, so they must outnumber its pairs of commands.
fn guess_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let first_zero = memchr::memchr(0, bytes)?;
    let little = Votes::count(bytes, u16::from_le_bytes);
    let big = Votes::count(bytes, u16::from_be_bytes);
    let (encoding, votes, unit): (_, _, fn(_) -> _) =
        match (little.marks, little.utf16) >= (big.marks, big.utf16) {
            true => (UTF_16LE, little, u16::from_le_bytes),
            false => (UTF_16BE, big, u16::from_be_bytes),
        };
    // The input after a `!` may have any number of zeros, so the code before it decides alone.
    let front = &bytes[..first_zero];
    let zeros_are_input = front.contains(&b'!') && Votes::count(front, unit).bytes > 0;
    (votes.utf16 > votes.bytes && !zeros_are_input).then_some(encoding)
}

/// How many of a file's 16-bit units speak for each reading.
#[derive(Default)]
struct Votes {
    /// Units that are an ASCII character.
    utf16: usize,
    /// Those of them that are spaces or common punctuation. They decide the byte order, because a letter with
    /// its bytes swapped can be a common Chinese character.
    marks: usize,
    /// Units that are two bytes of brainfuck, and as one character would be a rare symbol.
    bytes: usize,
}

impl Votes {
    fn count(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Self {
        let mut votes = Self::default();
        for &pair in bytes.as_chunks().0 {
            match unit(pair).to_be_bytes() {
                [0, ascii @ (b'\t' | b'\n' | b'\r' | b' '..=b'~')] => {
                    votes.utf16 += 1;
                    votes.marks += usize::from(b"\n\r +-<>[].,;#".contains(&ascii));
                }
                // With a bracket as its high byte, a unit is an ordinary Chinese character.
                [high, low] if b"+-<>.,! ".contains(&high) && b"+-<>.,[] \n".contains(&low) => {
                    votes.bytes += 1;
                }
                _ => {}
            }
        }
        votes
    }
}
