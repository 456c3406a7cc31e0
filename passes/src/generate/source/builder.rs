//! A source program under construction, and the [`Syntax`] that each language gives to write one.

use std::fmt;

use crate::brainfuck::dialect::Width;
use crate::micro::Relation;

use crate::generate::Rng;

/// One of the six variables that every language keeps somewhere, in registers or in memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variable(pub u32);

impl Variable {
    pub const COUNT: u32 = 6;

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(Self)
    }
}

#[derive(Clone, Copy)]
pub struct Label(u32);

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "to{}", self.0)
    }
}

#[derive(Clone, Copy)]
pub enum Value {
    Number(u32),
    Of(Variable),
    /// The number of the labelled instruction.
    At(Label),
}

/// How one language spells what the outline of a program asks for.
pub trait Syntax {
    fn declare(&self, label: Label) -> String {
        format!("{label}:")
    }
    /// What must run before anything else.
    fn prologue(&self, _: &mut Builder) {}
    fn set(&self, out: &mut Builder, target: Variable, value: Value);
    fn add(&self, out: &mut Builder, target: Variable, value: Value);
    /// Brings a variable below `limit`, a power of two.
    fn reduce_below(&self, out: &mut Builder, target: Variable, limit: u32);
    /// Moves a variable up by a byte, or changes its high bits in some other way.
    fn widen(&self, out: &mut Builder, target: Variable) {
        self.add(out, target, Value::Of(target));
        let high = Value::Number(out.constant());
        self.add(out, target, high);
    }
    fn read(&self, out: &mut Builder, target: Variable);
    fn write(&self, out: &mut Builder, source: Variable);
    /// Prints something that depends on the bits above the low eight, and may change the variable.
    fn write_high_bits(&self, out: &mut Builder, source: Variable);
    fn load(&self, out: &mut Builder, target: Variable, pointer: Variable);
    fn store(&self, out: &mut Builder, pointer: Variable, source: Variable);
    fn goto(&self, out: &mut Builder, label: Label);
    fn branch(&self, out: &mut Builder, test: Test, label: Label);
    fn jump_via(&self, out: &mut Builder, address: Variable);
    /// Any instruction form of the language, with what it needs to run safely before it.
    /// It gives the variable that most likely holds the result.
    fn operation(&self, out: &mut Builder) -> Variable;
    /// An operation that is more likely than any to be one of the costly ones.
    fn arithmetic(&self, out: &mut Builder) -> Variable {
        self.operation(out)
    }
    /// Whether it has our additions to six-register assembly, among them `CALL label` and `RET`.
    fn has_additions(&self) -> bool {
        false
    }
    fn stack(&self) -> Option<&dyn Stack> {
        None
    }
    /// Joins the lines into a text.
    fn finish(&self, lines: &[String]) -> String {
        lines.iter().flat_map(|line| [line, "\n"]).collect()
    }
}

pub trait Stack {
    fn push(&self, out: &mut Builder, value: Value);
    fn pop(&self, out: &mut Builder, target: Variable);
}

#[derive(Clone, Copy)]
pub struct Test(pub Variable, pub Relation, pub Value);

pub const RELATIONS: [Relation; 6] = [
    Relation::Equal,
    Relation::NotEqual,
    Relation::Less,
    Relation::LessOrEqual,
    Relation::Greater,
    Relation::GreaterOrEqual,
];

/// What one program may use. Each program leaves out a random part (swarm testing), since some
/// optimisations apply only to programs without pointers, a stack or computed jumps.
#[derive(Clone, Copy)]
pub struct Features {
    pub input: bool,
    pub pointers: bool,
    pub stack: bool,
    pub computed_jumps: bool,
    pub irreducible_loops: bool,
    /// Multiplication, division and bitwise operations.
    pub arithmetic: bool,
    /// Constants above 255.
    pub wide_constants: bool,
    /// Operations that may fault or run wild are left unguarded now and then.
    pub unguarded: bool,
    /// Most results are printed at once, before anything can overwrite them.
    pub prints_results: bool,
    /// Our additions to six-register assembly.
    pub additions: bool,
    /// Calls keep their return addresses in memory, on a stack that the program runs itself.
    pub frames: bool,
}

impl Features {
    pub const ARITHMETIC_ONLY: Self = Self {
        input: true,
        pointers: false,
        stack: false,
        computed_jumps: false,
        irreducible_loops: false,
        arithmetic: true,
        wide_constants: true,
        unguarded: false,
        prints_results: true,
        additions: false,
        frames: false,
    };
}

/// What the text of a program depends on, besides its language.
#[derive(Clone, Copy)]
pub struct Settings {
    pub word: Width,
    pub literal: bool,
    /// Whether the word is `nat`. Then `word` says only how large most constants are.
    pub natural: bool,
    /// Whether a program may go beyond its language's own specification.
    pub additions: bool,
    /// The value that ends a loop over the input.
    pub end_of_input: u32,
}

pub struct Builder<'a> {
    pub rng: &'a mut Rng,
    pub settings: Settings,
    pub features: Features,
    /// The lowest address that pointers are aimed at.
    pub array: u32,
    /// How many addresses from there on may be used.
    pub extent: u32,
    /// The variables that a loop or a call depends on, which nothing else may change.
    pub reserved: Vec<Variable>,
    pub lines: Vec<String>,
    /// Those chosen so far, for inputs and later constants to come close to.
    pub constants: Vec<u32>,
    labels: u32,
}

/// Appends a formatted line to a [`Builder`].
macro_rules! emit {
    ($out:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $out.lines.push(line);
    }};
}
pub(super) use emit;

impl<'a> Builder<'a> {
    pub fn new(rng: &'a mut Rng, settings: Settings) -> Self {
        let features = Features {
            input: rng.percent(94),
            pointers: rng.percent(40),
            stack: rng.percent(45),
            computed_jumps: rng.percent(35),
            irreducible_loops: rng.percent(40),
            arithmetic: rng.percent(75),
            wide_constants: rng.percent(60),
            unguarded: rng.percent(12),
            prints_results: rng.percent(50),
            additions: settings.natural || (settings.additions && rng.percent(65)),
            frames: rng.percent(25),
        };
        // An array at 2 overlaps the variables of a language that keeps them in memory.
        let array = rng.weighted(&[(12, 8), (1, 2), (2, 40), (2, 250)]);
        let array = if settings.word == Width::W8 { array.min(120) } else { array };
        let (reserved, lines, constants) = Default::default();
        Self { rng, settings, features, array, extent: 100, reserved, lines, constants, labels: 0 }
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }

    /// A variable to read. The first few come up most, so that values flow into each other.
    pub fn source(&mut self) -> Variable {
        let among = self.rng.pick(&[2, 3, Variable::COUNT]);
        Variable(self.rng.below(among))
    }

    /// A variable that may be changed.
    pub fn target(&mut self) -> Variable {
        loop {
            let variable = self.source();
            if !self.reserved.contains(&variable) {
                return variable;
            }
        }
    }

    pub fn constant(&mut self) -> u32 {
        let width = if self.features.wide_constants { self.settings.word } else { Width::W8 };
        let value = if !self.constants.is_empty() && self.rng.percent(25) {
            let earlier = self.rng.pick(&self.constants);
            width.wrap(earlier.wrapping_add(self.rng.below(3)).wrapping_sub(1))
        } else {
            self.rng.value(width)
        };
        self.constants.push(value);
        value
    }

    /// A signed amount as a word.
    pub fn amount(&self, amount: i32) -> Value {
        Value::Number(self.settings.word.wrap(amount as u32))
    }

    pub fn value(&mut self) -> Value {
        if self.rng.percent(65) { Value::Number(self.constant()) } else { Value::Of(self.source()) }
    }

    pub fn test(&mut self) -> Test {
        Test(self.source(), self.rng.pick(&RELATIONS), self.value())
    }

    /// A fixed address among those that pointers reach.
    pub fn address(&mut self) -> u32 {
        let among = self.rng.pick(&[2, 4, 16]);
        self.array + self.rng.below(among)
    }

    /// Whether to leave out a guard this time.
    pub fn omits_guard(&mut self) -> bool {
        self.features.unguarded && self.rng.percent(30)
    }

    /// Aims a variable at the array.
    pub fn pointer(&mut self, syntax: &dyn Syntax) -> Variable {
        let pointer = self.target();
        if self.rng.percent(20) {
            let address = self.address();
            syntax.set(self, pointer, Value::Number(address));
        } else if !self.omits_guard() {
            let limit = self.rng.pick(&[2, 4, 8, 16]);
            syntax.reduce_below(self, pointer, limit);
            if self.array != 0 {
                syntax.add(self, pointer, Value::Number(self.array));
            }
        }
        pointer
    }
}

/// The relation that holds exactly when this one does not.
pub fn opposite(relation: Relation) -> Relation {
    match relation {
        Relation::Equal => Relation::NotEqual,
        Relation::NotEqual => Relation::Equal,
        Relation::Less => Relation::GreaterOrEqual,
        Relation::LessOrEqual => Relation::Greater,
        Relation::Greater => Relation::LessOrEqual,
        Relation::GreaterOrEqual => Relation::Less,
    }
}
