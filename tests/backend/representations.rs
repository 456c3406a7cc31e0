//! Cursors and decimal numbers: generated programs take them, near misses do not, and whatever
//! form and idioms are picked, the code does what the source does.

use rayon::prelude::*;
use tapesmith::internal::pipeline::{self, Loaded};
use tapesmith::{Ending, Engine, Eof, Language, Options, Program, TapeShape, Width};
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::brainfuck::to_text;
use tapesmith_passes::codegen::{self, Level, Passes};
use tapesmith_passes::generate::{Rng, Task, task};
use tapesmith_passes::lower;

/// `TAPESMITH_CASES` asks for more.
const CASES: u64 = 60;
const SOURCE_STEPS: u64 = 20_000;

struct Subject {
    text: String,
    dialect: Dialect,
}

impl Subject {
    fn draw(rng: &mut Rng, kind: Task, has_near_miss: bool, word: &str) -> Self {
        let has_room = word != "u8" && rng.percent(15);
        let dialect = Dialect {
            cell: if has_room { Width::W16 } else { Width::W8 },
            eof: rng.pick(&[Eof::Zero, Eof::Zero, Eof::Unchanged, Eof::MinusOne]),
            tape: rng.pick(&[TapeShape::Right, TapeShape::Both]),
        };
        Self { text: format!("; word: {word}\n{}", task(rng, kind, has_near_miss)), dialect }
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        let Dialect { cell, eof, tape } = self.dialect;
        (options.cell, options.eof, options.tape) = (cell, Some(eof), Some(tape));
        options
    }

    fn lowered(&self) -> tapesmith_passes::micro::MicroProgram {
        let parsed = pipeline::parse(
            "task",
            self.text.clone().into(),
            Language::SixRegister,
            &self.options(),
        );
        let Ok(Loaded::Assembly(assembly)) = parsed else { panic!("refused:\n{}", self.text) };
        lower::lower(
            &assembly.program,
            lower::Options { eof: self.dialect.eof, ..Default::default() },
        )
    }

    fn takes(&self, kind: Task) -> bool {
        let (pass, sign) =
            if kind == Task::Arrays { ("cursor", "advance") } else { ("decimal", "row0") };
        let options = codegen::Options::new(self.dialect, Level::Quick);
        let passes = Passes::StopAfter(pass.into());
        codegen::flow_text_after(&self.lowered(), &options, &passes).unwrap().contains(sign)
    }

    fn run(&self, text: &str, language: Language, input: &[u8]) -> (Ending, Vec<u8>) {
        let mut options = self.options();
        if language != Language::Brainfuck {
            (options.engine, options.max_steps) = (Engine::Source, Some(SOURCE_STEPS));
        }
        let (program, mut output) =
            (Program::parse("task", text, language, &options).unwrap(), Vec::new());
        (program.run(&mut { input }, &mut output).unwrap(), output)
    }

    fn check(&self, seed: u64, inputs: &[Vec<u8>]) {
        let options = codegen::Options {
            seed: Some(seed),
            ..codegen::Options::new(self.dialect, Level::Quick)
        };
        let code = to_text(&codegen::compile(&self.lowered(), &options).unwrap().listing.commands);
        for input in inputs {
            let expected = self.run(&self.text, Language::SixRegister, input);
            if expected.0 == Ending::Finished {
                let actual = self.run(&code, Language::Brainfuck, input);
                assert_eq!(
                    actual, expected,
                    "seed {seed}, {:?}, {input:?}\n{}",
                    self.dialect, self.text
                );
            }
        }
    }
}

/// With no byte that some dialect takes for the end of input.
fn inputs(rng: &mut Rng, lengths: &[u32]) -> Vec<Vec<u8>> {
    let mut byte =
        || if rng.percent(70) { rng.pick(b"0123599 \na") } else { rng.within(1..=254) as u8 };
    lengths.iter().map(|&length| (0..length).map(|_| byte()).collect()).collect()
}

/// Checks the programs that take the representation, and gives their share in per cent.
fn share_that_takes(kind: Task, has_near_miss: bool, words: &[&str]) -> u64 {
    let cases = std::env::var("TAPESMITH_CASES").map_or(CASES, |it| it.parse().unwrap());
    // A near miss in naturals takes the general expansion, which is slow to compile.
    let cases = if has_near_miss { cases / 5 } else { cases };
    let takes = |&number: &u64| {
        let mut rng = Rng::numbered(u64::from(has_near_miss), number);
        let word = rng.pick(words);
        let subject = Subject::draw(&mut rng, kind, has_near_miss, word);
        // The longest makes an index of one byte wrap round.
        let longest = if word == "u8" && kind == Task::Arrays { 260 } else { 24 };
        let inputs = inputs(&mut rng, &[0, 1, 2, 5, 9, longest]);
        let takes = subject.takes(kind);
        (0..2 * u32::from(takes)).for_each(|_| subject.check(rng.seed(), &inputs));
        takes
    };
    let share = (0..cases).into_par_iter().filter(takes).count() as u64 * 100 / cases;
    println!("{kind:?} in {words:?}, near miss {has_near_miss}: {share}%");
    share
}

#[test]
fn indices_without_bound_become_positions() {
    assert!(share_that_takes(Task::Arrays, false, &["nat"]) >= 80);
    assert!(share_that_takes(Task::Arrays, true, &["nat"]) < 80);
}

#[test]
fn indices_of_fixed_words_travel_with_the_head() {
    assert!(share_that_takes(Task::Arrays, false, &["u8", "u8", "u16", "i16"]) >= 60);
    assert!(share_that_takes(Task::Arrays, true, &["u8"]) >= 60);
}

#[test]
fn printed_numbers_become_decimal() {
    assert!(share_that_takes(Task::Numbers, false, &["nat", "nat", "u16", "u8"]) >= 60);
    assert!(share_that_takes(Task::Numbers, true, &["nat", "u16"]) > 0);
}

#[test]
fn one_instruction_can_rule_a_representation_out() {
    let takes = |kind, word: &str, body: &str| {
        let text = format!("; word: {word}\nl: READ C end\n{body}\nADD E 1\nGOTO l\nend:\n");
        Subject { text, dialect: Dialect::GENERATING }.takes(kind)
    };
    assert!(takes(Task::Arrays, "nat", "MOV $E C\nWRITE $0"));
    assert!(!takes(Task::Arrays, "nat", "MOV $E C\nWRITE $0\nWRITE E"));
    assert!(takes(Task::Numbers, "nat", "PRINT E"));
    assert!(!takes(Task::Numbers, "nat", "PRINT E\nMOV $C E\nPRINT $7"));
    // The counter may wrap.
    assert!(!takes(Task::Numbers, "u16", "PRINT E"));
}
