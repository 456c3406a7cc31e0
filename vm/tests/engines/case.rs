//! The shared kit's random brainfuck, as an argument of quickcheck properties.

use quickcheck::{Arbitrary, Gen};
use tapesmith_passes::generate::{self, Constraints, Rng};
use tapesmith_vm::{Config, DEFAULT_MAX_TAPE, Engine};

#[derive(Clone, Debug)]
pub struct Case(pub generate::Case);

impl Case {
    pub fn text(&self) -> &str {
        str::from_utf8(&self.0.bytes).unwrap()
    }

    /// For a test's own choices. Shrinking does not change them.
    pub fn rng(&self) -> Rng {
        Rng::new(self.0.choices)
    }

    pub fn input(&self) -> &[u8] {
        &self.0.inputs[self.rng().index(self.0.inputs.len())]
    }

    /// One case in six has a tape so short that it may reach the end.
    pub fn config(&self, engine: Engine) -> Config {
        let short = self.0.choices.is_multiple_of(6);
        let max_tape = if short { self.0.choices / 6 % 200 } else { DEFAULT_MAX_TAPE };
        Config { max_tape, eager: true, ..Config::new(engine, self.0.dialect) }
    }
}

impl Arbitrary for Case {
    fn arbitrary(source: &mut Gen) -> Self {
        let mut rng = Rng::from_bits(|| bool::arbitrary(source));
        Self(generate::Case::brainfuck(&mut rng, &Constraints::default()))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrinks().map(Self))
    }
}
