//! Which output counts as right. Golf sites ignore some white space, and a program may use that.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Judge {
    #[default]
    Exact,
    /// White space at the end of the output is ignored.
    TrimsEnd,
    /// So is white space at the end of each line.
    TrimsLines,
}

/// The white space within a line that every site ignores.
fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

impl Judge {
    /// The output without what is ignored. Two outputs are equally right if these are equal.
    pub fn trim(self, output: &[u8]) -> Vec<u8> {
        let mut trimmed = Vec::with_capacity(output.len());
        for &byte in output.iter().rev() {
            if !self.ignores(byte, trimmed.last().copied()) {
                trimmed.push(byte);
            }
        }
        trimmed.reverse();
        trimmed
    }

    /// Whether `byte` is ignored ahead of `next`, the next byte that counts.
    #[inline]
    pub(super) fn ignores(self, byte: u8, next: Option<u8>) -> bool {
        match next {
            None => self != Self::Exact && (is_blank(byte) || byte == b'\n'),
            Some(next) => self == Self::TrimsLines && next == b'\n' && is_blank(byte),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_judge_drops_its_own_white_space() {
        let output = b" a b \t\n\n c \n \n";
        assert_eq!(Judge::Exact.trim(output), output);
        assert_eq!(Judge::TrimsEnd.trim(output), b" a b \t\n\n c");
        assert_eq!(Judge::TrimsLines.trim(output), b" a b\n\n c");
    }
}
