//! The kinds of case that a campaign can test, and how often each is drawn.

use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::generate::{Case, Constraints, Form, Rng, bytes};
use tapesmith_passes::lang::{Language, SourceProgram, xap};

use super::stages::{parse, search};

/// A kind of case that a campaign can be kept to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Source(Language),
    Brainfuck,
    Text,
    Parsers,
    Golf,
}

impl Subject {
    pub const ALL: [Self; 9] = [
        Self::Source(Language::SixRegister),
        Self::Source(Language::Micro),
        Self::Source(Language::Masfix),
        Self::Source(Language::Ama),
        Self::Source(Language::Mcpc),
        Self::Brainfuck,
        Self::Text,
        Self::Parsers,
        Self::Golf,
    ];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Source(Language::SixRegister) => "six-register",
            Self::Source(Language::Micro) => "micro",
            Self::Source(Language::Masfix) => "masfix",
            Self::Source(Language::Ama) => "ama",
            Self::Source(Language::Mcpc) => "mcpc",
            Self::Brainfuck => "brainfuck",
            Self::Text => "text",
            Self::Parsers => "parsers",
            Self::Golf => "golf",
        }
    }

    /// The cheap subjects come up more often, so that each gets a fair part of the time.
    const fn weight(self) -> u32 {
        match self {
            Self::Source(Language::SixRegister) => 18,
            Self::Source(Language::Micro) => 5,
            Self::Source(Language::Ama) => 6,
            Self::Source(Language::Masfix | Language::Mcpc) => 10,
            Self::Brainfuck => 38,
            Self::Text => 1,
            Self::Parsers => 12,
            // It is too slow for a share of its own, and gets a rare case of the others.
            Self::Golf => 0,
        }
    }
}

/// What cases are drawn from.
#[derive(Clone, Debug, Default)]
pub struct Menu {
    pub subjects: Vec<Subject>,
    pub constraints: Constraints,
}

impl Menu {
    /// Whether any case of this subject meets the constraints.
    pub fn offers(&self, subject: Subject) -> bool {
        !matches!(subject, Subject::Source(language) if !self.constraints.allow(language))
    }

    /// Every subject of the menu must be one that it [offers](Self::offers).
    pub fn draw(&self, rng: &mut Rng) -> (Subject, Case) {
        let subjects: Vec<_> =
            self.subjects.iter().map(|&subject| (subject.weight(), subject)).collect();
        let subject =
            if self.subjects == [Subject::Golf] { Subject::Golf } else { rng.weighted(&subjects) };
        let case = match subject {
            Subject::Source(language) => Case::source(rng, &self.constraints, language),
            Subject::Brainfuck => Case::brainfuck(rng, &self.constraints),
            Subject::Text => Case::text(rng, &self.constraints),
            Subject::Parsers => damaged(rng),
            Subject::Golf => search::draw(rng, &self.constraints),
        };
        (subject, case)
    }
}

/// A small file of any kind, damaged.
fn damaged(rng: &mut Rng) -> Case {
    let mut case = match Language::ALL.get(rng.index(Language::ALL.len() + 1)) {
        Some(&language) => Case::source_of_size(rng, &Constraints::default(), language, 2),
        None => Case::brainfuck(rng, &Constraints::of_dialect(Dialect::RUNNING)),
    };
    if let Form::Source(reading) = &case.form
        && rng.percent(50)
        && let Ok(SourceProgram::Ama(program)) = parse(reading, &case.bytes)
    {
        (case.form, case.bytes) = (Form::Xap, xap::assemble(&program));
    }
    case.inputs = case.inputs.pop().into_iter().collect();
    Case { bytes: bytes::damage(rng, case.bytes), damaged: true, ..case }
}
