//! Random programs in the five source languages.
//!
//! An [`Outline`] chooses the control flow, in terms that every language has. Each language's
//! [`Syntax`] spells those terms, and adds the instructions that only it has.

mod ama;
mod builder;
mod masfix;
mod mcpc;
mod micro;
mod outline;
mod six_register;
mod six_register_additions;
mod standard;
mod tasks;

use builder::{Builder, Features, Settings, Syntax};
pub use micro::LINE_NUMBER_MARK;
use outline::Outline;
pub use standard::standard;
pub use tasks::{Task, mutant, task};

use super::{Reading, Rng};
use crate::brainfuck::dialect::{Eof, Width};
use crate::lang::Language;

/// The share of six-register programs that are shaped like golf tasks.
const TASK_PERCENT: u32 = 25;

pub struct Generated {
    pub text: String,
    /// The values that the program mentions. Inputs near them take both ways of its tests.
    pub constants: Vec<u32>,
    /// Whether it may use pointers or a stack.
    pub needs_long_tape: bool,
}

/// A program of about so many statements; 0 asks for arithmetic alone. With `additions` it may use
/// what we have added to its language.
pub fn program(
    rng: &mut Rng,
    reading: &Reading,
    eof: Eof,
    mut statements: u32,
    additions: bool,
) -> Generated {
    let Reading { language, literal, natural, .. } = *reading;
    let word = if natural { Width::W16 } else { reading.word.width };
    if language == Language::SixRegister && additions && statements > 0 && rng.percent(TASK_PERCENT)
    {
        return tasks::any_task(rng, natural);
    }
    let syntax: &dyn Syntax = match language {
        Language::SixRegister => &six_register::SixRegister,
        Language::Micro => &micro::Micro,
        Language::Masfix => &masfix::Masfix,
        Language::Ama => &ama::Ama,
        Language::Mcpc => &mcpc::Mcpc,
    };
    let end_of_input = match (language, eof) {
        // The real end of input would halt the program before it printed its state.
        (Language::Mcpc, _) => b'\n'.into(),
        _ if natural => 0,
        (_, Eof::MinusOne) => word.mask(),
        (_, Eof::Zero | Eof::Unchanged) => 0,
    };
    let additions = additions && syntax.has_additions();
    let settings = Settings { word, literal, natural, additions, end_of_input };
    loop {
        let is_unstructured = rng.percent(if statements > 30 { 60 } else { 4.min(2 * statements) });
        let mut out = Builder::new(rng, settings);
        out.constants.push(end_of_input);
        let outline = Outline::new(syntax, &mut out, statements);
        if is_unstructured {
            outline.unstructured();
        } else if statements == 0 {
            outline.arithmetic_only();
        } else {
            outline.structured();
        }
        // An instruction's number must fit the word.
        if (out.lines.len() as u64) < word.modulus() {
            let Features { pointers, stack, additions, frames, .. } = out.features;
            let needs_long_tape =
                pointers || stack || additions || frames || language == Language::Masfix;
            let text = syntax.finish(&out.lines);
            return Generated { text, constants: out.constants, needs_long_tape };
        }
        statements = statements * 3 / 4;
    }
}
