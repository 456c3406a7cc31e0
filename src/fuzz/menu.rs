//! The kinds of case that a campaign can test, and how often each is drawn.

use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::generate::{Case, Constraints, Form, Rng, Stress, bytes};
use tapesmith_passes::lang::{Language, SourceProgram, xap};

use super::Quirk;
use super::stages::{parse, search};

/// A kind of case that a campaign can be kept to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Source(Language),
    Brainfuck,
    Text,
    Parsers,
    Golf,
    /// Pairs of programs, for `equiv` to prove the same.
    Proofs,
}

impl Subject {
    pub const ALL: [Self; 10] = [
        Self::Source(Language::SixRegister),
        Self::Source(Language::Micro),
        Self::Source(Language::Masfix),
        Self::Source(Language::Ama),
        Self::Source(Language::Mcpc),
        Self::Brainfuck,
        Self::Text,
        Self::Parsers,
        Self::Golf,
        Self::Proofs,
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
            Self::Proofs => "equiv",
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
            // It is too slow for a share of a mixed campaign, and is drawn only alone.
            Self::Golf => 0,
            Self::Proofs => 2,
        }
    }
}

/// What cases are drawn from.
#[derive(Clone, Debug, Default)]
pub struct Menu {
    pub subjects: Vec<Subject>,
    pub constraints: Constraints,
    /// What programs and inputs are not to have.
    pub waived: Vec<Quirk>,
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
        let mut case = match subject {
            Subject::Source(language) => Case::source(rng, &self.constraints, language),
            Subject::Brainfuck => self.brainfuck(rng),
            Subject::Text => Case::text(rng, &self.constraints),
            Subject::Parsers => damaged(rng),
            Subject::Golf => search::draw(rng, &self.constraints),
            Subject::Proofs => self.small(rng),
        };
        for input in &mut case.inputs {
            input.retain(|&byte| !self.waived.iter().any(|quirk| quirk.hides_input(byte)));
        }
        (subject, case)
    }

    fn brainfuck(&self, rng: &mut Rng) -> Case {
        let mut case = Case::brainfuck(rng, &self.constraints);
        for stress in Stress::ALL {
            if rng.percent(stress.percent()) && !self.waived.contains(&Quirk::Stress(stress)) {
                stress.apply(rng, &mut case);
            }
        }
        case
    }

    /// A program in any language that is short enough to be proved.
    fn small(&self, rng: &mut Rng) -> Case {
        let language = rng.pick(&Language::ALL);
        if rng.percent(50) || !self.constraints.allow(language) {
            return Case::brainfuck(rng, &self.constraints);
        }
        let statements = rng.pick(&[0, 1, 3]);
        Case::source_of_size(rng, &self.constraints, language, statements)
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
