//! Generated cases as arguments of this crate's quickcheck properties.

use quickcheck::{Arbitrary, Gen};

use super::{Case, Constraints, Rng};

/// A generator seeded by quickcheck's.
pub fn rng(source: &mut Gen) -> Rng {
    Rng::from_bits(|| bool::arbitrary(source))
}

/// A case of [`Case::brainfuck`].
#[derive(Clone, Debug)]
pub struct Brainfuck(pub Case);

/// A case of [`Case::text`].
#[derive(Clone, Debug)]
pub struct Text(pub Case);

impl Arbitrary for Brainfuck {
    fn arbitrary(source: &mut Gen) -> Self {
        Self(Case::brainfuck(&mut rng(source), &Constraints::default()))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrinks().map(Self))
    }
}

impl Arbitrary for Text {
    fn arbitrary(source: &mut Gen) -> Self {
        Self(Case::text(&mut rng(source), &Constraints::default()))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrinks().map(Self))
    }
}

#[test]
fn brainfuck_and_its_shrinks_have_matching_brackets() {
    fn property(Brainfuck(case): Brainfuck) -> bool {
        let parses = |case: &Case| crate::brainfuck::Code::parse(&case.bytes).is_ok();
        parses(&case) && case.shrinks().take(100).all(|smaller| parses(&smaller))
    }
    let mut check = quickcheck::QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(30);
    check.quickcheck(property as fn(_) -> _);
}

#[test]
fn shrinking_never_lengthens_a_text() {
    fn property(Text(case): Text) -> bool {
        case.shrinks().take(100).all(|smaller| smaller.bytes.len() <= case.bytes.len())
    }
    let mut check = quickcheck::QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(30);
    check.quickcheck(property as fn(_) -> _);
}
