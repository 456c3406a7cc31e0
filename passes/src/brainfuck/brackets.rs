//! The bracket matcher, for any sequence in which some items are `[` and `]`.

use super::Command;

/// The brackets that have no partner, each list in order. Every such `]` is before every such `[`.
pub(super) struct Unmatched<T> {
    pub closes: Vec<T>,
    pub opens: Vec<T>,
}

impl<T> Unmatched<T> {
    pub fn is_empty(&self) -> bool {
        self.closes.is_empty() && self.opens.is_empty()
    }
}

/// Calls `pair` with the tags of each `[` and its `]`, in the order of the `]`.
pub(super) fn match_brackets<T>(
    tagged: impl IntoIterator<Item = (T, Command)>,
    mut pair: impl FnMut(T, T),
) -> Unmatched<T> {
    let (mut closes, mut opens) = (Vec::new(), Vec::new());
    for (tag, command) in tagged {
        match command {
            Command::Open => opens.push(tag),
            Command::Close => match opens.pop() {
                Some(open) => pair(open, tag),
                None => closes.push(tag),
            },
            _ => {}
        }
    }
    Unmatched { closes, opens }
}

/// Whether every bracket has a partner.
pub fn is_balanced(commands: impl IntoIterator<Item = Command>) -> bool {
    match_brackets(commands.into_iter().map(|command| ((), command)), |(), ()| {}).is_empty()
}

/// For the index of each bracket in a sequence, the index of its partner.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Partners(Vec<u32>);

impl Partners {
    /// `None` if some bracket has no partner.
    pub fn of(commands: &[Command]) -> Option<Self> {
        Self::by(commands, |&command| Some(command))
    }

    /// The same for any items. `command` says which are brackets.
    pub fn by<T>(items: &[T], command: impl Fn(&T) -> Option<Command>) -> Option<Self> {
        let mut partners = vec![0; items.len()];
        let tagged = (0u32..).zip(items).filter_map(|(index, item)| Some((index, command(item)?)));
        let unmatched = match_brackets(tagged, |open, close| {
            partners[open as usize] = close;
            partners[close as usize] = open;
        });
        unmatched.is_empty().then_some(Self(partners))
    }

    #[inline]
    pub fn get(&self, bracket: usize) -> usize {
        self.0[bracket] as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::brainfuck::commands;

    #[test]
    fn pairs_nested_brackets_and_refuses_lone_ones() {
        let partners = Partners::of(&commands(b"[+[]][]")).unwrap();
        assert_eq!([0, 2, 3, 4, 5, 6].map(|bracket| partners.get(bracket)), [4, 3, 2, 0, 6, 5]);
        for text in ["[", "]", "][", "[[]"] {
            assert_eq!(Partners::of(&commands(text.as_bytes())), None);
            assert!(!is_balanced(commands(text.as_bytes())));
        }
    }
}
