//! The bytes that a program's input may hold.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alphabet([u128; 2]);

impl Alphabet {
    pub const ALL: Self = Self([u128::MAX; 2]);

    pub fn contains(self, byte: u8) -> bool {
        self.0[usize::from(byte / 128)] >> (byte % 128) & 1 == 1
    }

    /// In ascending order.
    pub fn bytes(self) -> impl DoubleEndedIterator<Item = u8> {
        (0..=u8::MAX).filter(move |&byte| self.contains(byte))
    }

    /// The largest byte, or 0.
    pub fn most(self) -> u8 {
        self.bytes().next_back().unwrap_or(0)
    }
}

impl FromIterator<u8> for Alphabet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut bits = [0; 2];
        bytes.into_iter().for_each(|byte| bits[usize::from(byte / 128)] |= 1 << (byte % 128));
        Self(bits)
    }
}
