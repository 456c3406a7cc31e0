//! Short runs of operations that every lowering and expansion writes: moves, tests and loops.

use super::{Address, Assembler, Comparison, Mark, Op, Operand, Operator, Place, Relation};
use crate::brainfuck::dialect::Width;

impl Assembler {
    pub fn load(&mut self, operand: impl Into<Operand>) {
        self.op(Op::Load(operand.into()));
    }

    pub fn dump(&mut self, place: impl Into<Place>) {
        self.op(Op::Dump(place.into()));
    }

    pub fn apply(&mut self, operator: Operator, operand: impl Into<Operand>) {
        self.op(Op::Apply(operator, operand.into()));
    }

    /// The value is left in the accumulator too.
    pub fn copy(&mut self, from: impl Into<Operand>, to: impl Into<Place>) {
        self.load(from);
        self.dump(to);
    }

    /// Applies the operator to a place. The result is left in the accumulator too.
    pub fn update(
        &mut self,
        place: impl Into<Place>,
        operator: Operator,
        operand: impl Into<Operand>,
    ) {
        let place = place.into();
        self.load(place);
        self.apply(operator, operand);
        self.dump(place);
    }

    /// Replaces a place's value by its negation.
    pub fn negate(&mut self, place: Address) {
        self.load(0);
        self.apply(Operator::Subtract, place);
        self.dump(place);
    }

    /// Flips every bit of the accumulator.
    pub fn invert(&mut self) {
        let inverted = self.variable("inverted");
        self.dump(inverted);
        self.load(self.word().mask());
        self.apply(Operator::Subtract, inverted);
    }

    pub fn jump_unless(&mut self, test: impl Into<Comparison>, to: impl Into<Operand>, mark: Mark) {
        self.op(Op::SkipIf(test.into(), to.into()));
        self.jump(mark);
    }

    pub fn jump_if(&mut self, test: impl Into<Comparison>, to: impl Into<Operand>, mark: Mark) {
        self.jump_unless(test.into().negated(), to, mark);
    }

    /// Jumps to the source instruction whose number, counting from 0, is in the accumulator.
    pub fn jump_to_accumulator(&mut self) {
        let target = self.variable("jump target");
        self.dump(target);
        self.jump_to_number(0, target);
    }

    /// Runs `then` if the accumulator so compares with the operand.
    pub fn when(
        &mut self,
        test: impl Into<Comparison>,
        to: impl Into<Operand>,
        then: impl FnOnce(&mut Self),
    ) {
        let after = self.mark();
        self.jump_unless(test, to, after);
        then(self);
        self.place(after);
    }

    /// Sets the accumulator to 1 if it so compares with the operand, else to 0.
    pub fn truth(&mut self, test: impl Into<Comparison>, to: impl Into<Operand>) {
        let after = self.mark();
        self.when(test, to, |asm| {
            asm.load(1);
            asm.jump(after);
        });
        self.load(0);
        self.place(after);
    }

    /// Runs `body` again and again, until it jumps to the mark that it is given.
    pub fn repeat(&mut self, body: impl FnOnce(&mut Self, Mark)) {
        let (again, done) = (self.here(), self.mark());
        body(self, done);
        self.jump(again);
        self.place(done);
    }

    /// Runs `body` as many times as `counter` says, counting it down to 0.
    pub fn count_down(&mut self, counter: Address, body: impl FnOnce(&mut Self)) {
        self.repeat(|asm, done| {
            asm.load(counter);
            asm.jump_if(Relation::Equal, 0, done);
            body(asm);
            asm.update(counter, Operator::Subtract, 1);
        });
    }
}

impl Comparison {
    pub const fn signed(relation: Relation) -> Self {
        Self { relation, signed: relation.is_ordering() }
    }

    pub fn holds(self, left: u32, right: u32, word: Width) -> bool {
        let flip = if self.signed { word.sign_bit() } else { 0 };
        let (left, right) = (left ^ flip, right ^ flip);
        match self.relation {
            Relation::Equal => left == right,
            Relation::NotEqual => left != right,
            Relation::Less => left < right,
            Relation::LessOrEqual => left <= right,
            Relation::Greater => left > right,
            Relation::GreaterOrEqual => left >= right,
        }
    }

    pub const fn negated(self) -> Self {
        Self { relation: self.relation.negated(), ..self }
    }
}

impl Relation {
    pub const ALL: [Self; 6] = {
        use Relation::*;
        [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]
    };

    /// Whether signedness matters to it.
    pub const fn is_ordering(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    pub const fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }
}

/// The unsigned comparison.
impl From<Relation> for Comparison {
    fn from(relation: Relation) -> Self {
        Self { relation, signed: false }
    }
}

impl From<Address> for Place {
    fn from(address: Address) -> Self {
        Self::Direct(address)
    }
}

impl From<Address> for Operand {
    fn from(address: Address) -> Self {
        Self::Memory(address.into())
    }
}

impl From<Place> for Operand {
    fn from(place: Place) -> Self {
        Self::Memory(place)
    }
}

impl From<u32> for Operand {
    fn from(value: u32) -> Self {
        Self::Immediate(value)
    }
}
