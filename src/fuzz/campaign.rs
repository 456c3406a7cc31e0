//! Numbered cases: checking one, and shrinking it if it fails.

use tapesmith_passes::generate::{self, Case, Rng};

use super::menu::{Menu, Subject};
use super::stages::c::CCompiler;
use super::stages::peer::Peer;
use super::stages::{Failure, Stage, Symptom, Tally, Trial};
use super::{Quirk, saved};

/// How often the stages' choices are drawn anew for a case that will not shrink further.
const RESEEDINGS: u64 = 24;

/// Building C takes about as long as the other stages do on this many cases, so only so few get it.
const CASES_PER_C_BUILD: u32 = 30;
/// A longer case is a long file or a deep nest, which a C compiler may take minutes over.
const MAX_C_CASE_BYTES: usize = 4000;
/// How many of its inputs an exported program is a test for.
const EXPORTED_INPUTS: usize = 3;

/// Case number `n` depends only on the menu, the seed and `n`.
pub struct Campaign {
    pub menu: Menu,
    pub peer: Option<Peer>,
    pub c_compiler: Option<Box<dyn CCompiler>>,
    pub seed: u64,
}

/// The result of one case.
pub struct Checked {
    pub subject: Subject,
    pub tally: Tally,
    pub finding: Option<Finding>,
}

/// A case that fails.
#[derive(Clone)]
pub struct Finding {
    pub seed: u64,
    pub number: u64,
    pub(super) case: Case,
    pub(super) failure: Failure,
}

impl Finding {
    pub fn description(&self) -> String {
        self.failure.to_string()
    }

    pub fn program(&self) -> &[u8] {
        &self.case.bytes
    }

    /// The most telling quirk that the case involves. It means something once the case is shrunk.
    pub fn quirk(&self) -> Option<Quirk> {
        let run = self.failure.problem.expected.as_ref()?;
        Quirk::ALL.into_iter().find(|quirk| quirk.shows_in(&self.case, run))
    }

    /// Shrunk findings with the same signature are taken for one fault.
    pub fn signature(&self) -> String {
        let Failure { stage, problem } = &self.failure;
        let culprit = self.failure.culprit();
        let cause = match (problem.symptom, self.quirk()) {
            (Symptom::Panics, _) => problem.detail.split(": ").next().unwrap_or_default().into(),
            _ if *stage == Stage::Unknown => self.number.to_string(),
            // One such fault may crash a tool, or hang it, or garble its output.
            (_, Some(quirk @ (Quirk::Stress(_) | Quirk::Eof))) => {
                return format!("{culprit} {}", quirk.name());
            }
            // Any other may be there by chance, since shrinking lowers bytes to 0 and past it.
            _ => String::new(),
        };
        format!("{culprit} {} {:?} {cause}", self.case.form.extension(), problem.symptom)
    }
}

impl Campaign {
    /// The error says why the peer cannot be run, which no other case will change.
    pub fn check(&self, number: u64) -> Result<Checked, String> {
        let mut rng = Rng::numbered(self.seed, number);
        let (subject, case) = self.menu.draw(&mut rng);
        let trial = Trial::new(&case, self.peer.as_ref()).sampled(&mut rng);
        let c_compiler = self
            .c_compiler
            .as_deref()
            .filter(|_| rng.below(CASES_PER_C_BUILD) == 0 && case.bytes.len() <= MAX_C_CASE_BYTES);
        let trial = trial.with_c(c_compiler);
        let trial = if subject == Subject::Proofs { trial.only(Stage::Proofs) } else { trial };
        let (result, tally) = (trial.run(), trial.tally());
        let finding = match result {
            Ok(()) => None,
            Err(failure) if failure.problem.symptom == Symptom::Unavailable => {
                return Err(failure.problem.detail);
            }
            Err(failure) => Some(Finding { seed: self.seed, number, case, failure: *failure }),
        };
        Ok(Checked { subject, tally, finding })
    }

    /// A case as tests for another tool, each a list of extensions with the files' contents.
    pub fn tests(&self, number: u64) -> Vec<saved::Files> {
        let (_, case) = self.menu.draw(&mut Rng::numbered(self.seed, number));
        // The last inputs are the longest, and reach most of the program.
        let runs = Trial::new(&case, None).portable_runs(&self.menu.waived).into_iter().rev();
        runs.take(EXPORTED_INPUTS).map(|run| saved::test_files(&case, Some(&run))).collect()
    }

    /// The finding for a case whose check has not returned after so many seconds.
    pub fn hang(&self, number: u64, seconds: u64) -> Finding {
        let (_, case) = self.menu.draw(&mut Rng::numbered(self.seed, number));
        Finding { seed: self.seed, number, case, failure: Failure::hang(seconds) }
    }

    /// Reports each smaller case that fails in the same stage with the same symptom.
    pub fn shrink(&self, finding: &Finding, give_up: impl Fn() -> bool, report: impl Fn(Finding)) {
        let (&Finding { seed, number, .. }, peer) = (finding, self.peer.as_ref());
        let report = |case: &Case, failure| {
            report(Finding { seed, number, case: case.clone(), failure });
        };
        let (stage, symptom) = (finding.failure.stage, finding.failure.problem.symptom);
        let c_compiler = self.c_compiler.as_deref();
        let still_fails = |case: &Case| {
            // A peer may not be told the dialect, so with another one any case would fail.
            if peer.is_some() && case.dialect != finding.case.dialect {
                return false;
            }
            match Trial::new(case, peer).with_c(c_compiler).only(stage).run() {
                Err(failure) if (failure.stage, failure.problem.symptom) == (stage, symptom) => {
                    report(case, *failure);
                    true
                }
                _ => false,
            }
        };
        let mut smallest = generate::shrink(finding.case.clone(), still_fails, &give_up);
        // Cutting a program shifts the random choices of idioms, and so may hide a fault by chance.
        for attempt in (0..RESEEDINGS).take_while(|_| stage.picks_idioms() && !give_up()) {
            let choices = Rng::numbered(smallest.choices, attempt).seed();
            let other = Case { choices, ..smallest.clone() };
            if still_fails(&other) {
                smallest = generate::shrink(other, still_fails, &give_up);
            }
        }
        // The smaller case may show the fault at an earlier stage.
        if peer.is_none()
            && let Err(failure) = Trial::new(&smallest, None).run()
        {
            report(&smallest, *failure);
        }
    }
}
