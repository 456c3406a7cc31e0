//! A source program as it is being written, and what each language must be able to say in it.

use std::fmt;

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::micro::Relation;

use super::Dice;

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

/// How one language says what the outline of a program asks for.
pub trait Phrasebook {
    fn declare(&self, label: Label) -> String {
        format!("{label}:")
    }
    /// What must run before anything else.
    fn prologue(&self, _: &mut Script) {}
    fn set(&self, script: &mut Script, target: Variable, value: Value);
    fn add(&self, script: &mut Script, target: Variable, value: Value);
    /// Brings a variable below `limit`, a power of two.
    fn confine(&self, script: &mut Script, target: Variable, limit: u32);
    /// Moves a variable up by a byte, or changes its high bits in some other way.
    fn widen(&self, script: &mut Script, target: Variable) {
        self.add(script, target, Value::Of(target));
        let high = Value::Number(script.constant());
        self.add(script, target, high);
    }
    fn read(&self, script: &mut Script, target: Variable);
    fn write(&self, script: &mut Script, source: Variable);
    /// Prints something that depends on the bits above the low eight, and may change the variable.
    fn reveal(&self, script: &mut Script, source: Variable);
    fn load(&self, script: &mut Script, target: Variable, pointer: Variable);
    fn store(&self, script: &mut Script, pointer: Variable, source: Variable);
    fn goto(&self, script: &mut Script, label: Label);
    fn branch(&self, script: &mut Script, test: Test, label: Label);
    fn jump_via(&self, script: &mut Script, address: Variable);
    /// Any instruction form of the language, with what it needs to run safely before it.
    /// It gives the variable that most likely holds the result.
    fn operation(&self, script: &mut Script) -> Variable;
    /// An operation that is more likely than any to be one of the costly ones.
    fn arithmetic(&self, script: &mut Script) -> Variable {
        self.operation(script)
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
    fn push(&self, script: &mut Script, value: Value);
    fn pop(&self, script: &mut Script, target: Variable);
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

/// What one program may use. Leaving things out matters as much as putting them in, since a
/// compiler takes its boldest shortcuts on programs that lack something.
#[derive(Clone, Copy)]
pub struct Features {
    pub input: bool,
    pub pointers: bool,
    pub stack: bool,
    pub computed_jumps: bool,
    pub tangles: bool,
    /// Multiplication, division and bitwise operations.
    pub arithmetic: bool,
    /// Constants above 255.
    pub wide_constants: bool,
    /// Operations that may fault or run wild are left unguarded now and then.
    pub reckless: bool,
    /// Most results are printed at once, before anything can overwrite them.
    pub talkative: bool,
}

impl Features {
    pub const DRILL: Self = Self {
        input: true,
        pointers: false,
        stack: false,
        computed_jumps: false,
        tangles: false,
        arithmetic: true,
        wide_constants: true,
        reckless: false,
        talkative: true,
    };
}

/// What the text of a program depends on, besides its language.
#[derive(Clone, Copy)]
pub struct Setting {
    pub word: Width,
    pub literal: bool,
    /// The value that ends a loop over the input.
    pub end_of_input: u32,
}

pub struct Script<'a> {
    pub dice: &'a mut Dice,
    pub setting: Setting,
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

/// Appends a formatted line to a script.
macro_rules! say {
    ($script:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $script.lines.push(line);
    }};
}
pub(super) use say;

impl<'a> Script<'a> {
    pub fn new(dice: &'a mut Dice, setting: Setting) -> Self {
        let features = Features {
            input: dice.percent(94),
            pointers: dice.percent(40),
            stack: dice.percent(45),
            computed_jumps: dice.percent(35),
            tangles: dice.percent(40),
            arithmetic: dice.percent(75),
            wide_constants: dice.percent(60),
            reckless: dice.percent(12),
            talkative: dice.percent(50),
        };
        // An array at 2 overlaps the variables of a language that keeps them in memory.
        let array = dice.weighted(&[(12, 8), (1, 2), (2, 40), (2, 250)]);
        let array = if setting.word == Width::W8 { array.min(120) } else { array };
        let (reserved, lines, constants) = Default::default();
        Self { dice, setting, features, array, extent: 100, reserved, lines, constants, labels: 0 }
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }

    /// A variable to read. The first few come up most, so that values flow into each other.
    pub fn source(&mut self) -> Variable {
        let among = self.dice.pick(&[2, 3, Variable::COUNT]);
        Variable(self.dice.below(among))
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
        let width = if self.features.wide_constants { self.setting.word } else { Width::W8 };
        let value = if !self.constants.is_empty() && self.dice.percent(25) {
            let earlier = self.dice.pick(&self.constants);
            width.wrap(earlier.wrapping_add(self.dice.below(3)).wrapping_sub(1))
        } else {
            self.dice.value(width)
        };
        self.constants.push(value);
        value
    }

    /// A signed amount as a word.
    pub fn amount(&self, amount: i32) -> Value {
        Value::Number(self.setting.word.wrap(amount as u32))
    }

    pub fn value(&mut self) -> Value {
        if self.dice.percent(65) {
            Value::Number(self.constant())
        } else {
            Value::Of(self.source())
        }
    }

    pub fn test(&mut self) -> Test {
        Test(self.source(), self.dice.pick(&RELATIONS), self.value())
    }

    /// A fixed address among those that pointers reach.
    pub fn address(&mut self) -> u32 {
        let among = self.dice.pick(&[2, 4, 16]);
        self.array + self.dice.below(among)
    }

    /// Whether to leave out a guard this time.
    pub fn dares(&mut self) -> bool {
        self.features.reckless && self.dice.percent(30)
    }

    /// Aims a variable at the array.
    pub fn pointer(&mut self, book: &dyn Phrasebook) -> Variable {
        let pointer = self.target();
        if self.dice.percent(20) {
            let address = self.address();
            book.set(self, pointer, Value::Number(address));
        } else if !self.dares() {
            let limit = self.dice.pick(&[2, 4, 8, 16]);
            book.confine(self, pointer, limit);
            if self.array != 0 {
                book.add(self, pointer, Value::Number(self.array));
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
