//! Shrinking the input on which two programs differ: first shorter, then with lower bytes.

use std::collections::BTreeSet;

use super::Alphabet;
use super::pair::{Evidence, Pair};

/// Single bytes are lowered only in an input up to this long. In a longer one it would break up
/// the runs, which are what makes it readable.
const MAX_LOWERED_LENGTH: usize = 64;
/// In a longer input, each byte is replaced throughout by one of this many lowest letters.
const REPLACEMENTS: usize = 2;

struct Shrinker<'s, 'a> {
    pair: &'s mut Pair<'a>,
    keep_going: &'s mut dyn FnMut() -> bool,
    best: Evidence,
}

pub fn shrink(
    pair: &mut Pair,
    evidence: Evidence,
    alphabet: &Alphabet,
    keep_going: &mut dyn FnMut() -> bool,
) -> Evidence {
    let mut shrinker = Shrinker { pair, keep_going, best: evidence };
    loop {
        let before = shrinker.best.input.clone();
        let round = shrinker.cut().and_then(|()| shrinker.lower(alphabet));
        if round.is_none() || shrinker.best.input == before {
            return shrinker.best;
        }
    }
}

/// Each method gives `None` when it is time to stop.
impl Shrinker<'_, '_> {
    /// Takes the input if the programs differ on it too, and says whether they do.
    fn improve(&mut self, input: &[u8]) -> Option<bool> {
        (self.keep_going)().then_some(())?;
        Some(self.pair.difference(input).map(|evidence| self.best = evidence).is_some())
    }

    fn cut(&mut self) -> Option<()> {
        let mut size = self.best.input.len();
        while size > 0 {
            let mut at = 0;
            while at + size <= self.best.input.len() {
                let input = &self.best.input;
                // Within a run, each cut gives the same input as the one before.
                let is_repeat = at >= size && input[at - size..at] == input[at..at + size];
                if is_repeat || !self.improve(&[&input[..at], &input[at + size..]].concat())? {
                    at += size;
                }
            }
            size /= 2;
        }
        Some(())
    }

    fn lower(&mut self, alphabet: &Alphabet) -> Option<()> {
        let below = |byte: u8| alphabet.bytes().iter().copied().take_while(move |&low| low < byte);
        if self.best.input.len() > MAX_LOWERED_LENGTH {
            for byte in BTreeSet::from_iter(self.best.input.clone()) {
                for low in below(byte).take(REPLACEMENTS) {
                    let replace = |&own: &u8| if own == byte { low } else { own };
                    if self.improve(&self.best.input.iter().map(replace).collect::<Vec<_>>())? {
                        break;
                    }
                }
            }
            return Some(());
        }
        for at in 0..self.best.input.len() {
            let mut input = self.best.input.clone();
            for low in below(input[at]) {
                input[at] = low;
                if self.improve(&input)? {
                    break;
                }
            }
        }
        Some(())
    }
}
