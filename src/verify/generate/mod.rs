//! Random programs, as text, and inputs for them.

mod ama;
pub mod brainfuck;
pub mod bytes;
mod dice;

mod masfix;
mod mcpc;
mod micro;
mod outline;
mod script;
mod six_register;

use tapesmith_passes::brainfuck::dialect::{Eof, Width};
use tapesmith_passes::lang::Language;

pub use dice::Dice;
pub use micro::LINE_NUMBER_MARK;
use outline::Outline;
use script::{Phrasebook, Script, Setting};

pub struct Generated {
    pub text: String,
    /// The values that the program mentions, which make telling inputs.
    pub constants: Vec<u32>,
    /// Whether it may use pointers or a stack, which need a long tape.
    pub roams: bool,
}

/// A program in a source language; `scale` is roughly its number of statements, and 0 asks for
/// arithmetic alone.
pub fn source(
    dice: &mut Dice,
    language: Language,
    word: Width,
    literal: bool,
    eof: Eof,
    mut scale: u32,
) -> Generated {
    let book: &dyn Phrasebook = match language {
        Language::SixRegister => &six_register::SixRegister,
        Language::Micro => &micro::Micro,
        Language::Masfix => &masfix::Masfix,
        Language::Ama => &ama::Ama,
        Language::Mcpc => &mcpc::Mcpc,
    };
    let end_of_input = match (language, eof) {
        // The real end of input would halt the program before it printed its state.
        (Language::Mcpc, _) => b'\n'.into(),
        (_, Eof::MinusOne) => word.mask(),
        (_, Eof::Zero | Eof::Unchanged) => 0,
    };
    loop {
        let sprawls = dice.percent(if scale > 30 { 60 } else { 4.min(2 * scale) });
        let mut script = Script::new(dice, Setting { word, literal, end_of_input });
        script.constants.push(end_of_input);
        let outline = Outline::new(book, &mut script, scale);
        if sprawls {
            outline.sprawling();
        } else if scale == 0 {
            outline.drill();
        } else {
            outline.structured();
        }
        // An instruction's number must fit the word.
        if (script.lines.len() as u64) < word.modulus() {
            let roams =
                script.features.pointers || script.features.stack || language == Language::Masfix;
            return Generated {
                text: book.finish(&script.lines),
                constants: script.constants,
                roams,
            };
        }
        scale = scale * 3 / 4;
    }
}
