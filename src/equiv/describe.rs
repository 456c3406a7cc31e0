//! A report in words.

use std::fmt;

use super::proof::plural;
use super::{Alphabet, Comparand, Evidence, Options, Report, Subject, Verdict};
use crate::behaviour::{End, quote};

/// It displays as a headline and a table.
pub struct Description {
    /// The first words of the headline, which a terminal shows in colour.
    pub verdict: String,
    rest_of_headline: String,
    rows: Vec<(String, String)>,
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}{}", self.verdict, self.rest_of_headline)?;
        let width = self.rows.iter().map(|(title, _)| title.chars().count()).max().unwrap_or(0);
        self.rows.iter().try_for_each(|(title, value)| writeln!(f, "  {title:width$}  {value}"))
    }
}

impl Description {
    fn row(&mut self, title: &str, value: impl Into<String>) {
        self.rows.push((title.to_owned(), value.into()));
    }

    fn evidence(&mut self, names: [&str; 2], evidence: &Evidence) {
        self.row("input", quote(&evidence.input));
        for (name, behaviour) in names.into_iter().zip(&evidence.behaviours) {
            self.row(name, behaviour.describe(evidence.agreed_bytes()));
        }
    }
}

impl Report {
    pub fn describe(
        &self,
        names: [&str; 2],
        programs: [Comparand; 2],
        options: &Options,
    ) -> Description {
        let tried = plural(self.inputs, "input");
        let (verdict, rest_of_headline) = match &self.verdict {
            Verdict::Different(_) => ("different", String::new()),
            Verdict::Proved(proof) => ("same", format!(": proved, {proof}")),
            Verdict::NoDifferenceFound => {
                ("no difference found", format!(" in {tried}; not proved"))
            }
            Verdict::Undecided(_) => {
                ("no verdict", format!(": a run hit a limit, and {tried} showed no difference"))
            }
        };
        let mut text = Description { verdict: verdict.to_owned(), rest_of_headline, rows: vec![] };
        match &self.verdict {
            Verdict::Different(evidence) => {
                text.evidence(names, evidence);
                text.row("first difference", first_difference(evidence));
                if !evidence.is_confirmed {
                    text.row("note", "seen on the VM; the reference interpreter ran out of steps");
                }
                return text;
            }
            Verdict::Proved(proof) => text.row("rests on", proof.rests_on().join(", ")),
            Verdict::NoDifferenceFound => {
                for ((name, program), coverage) in
                    names.into_iter().zip(programs).zip(self.coverage)
                {
                    let is_brainfuck = matches!(program.subject, Subject::Brainfuck(_));
                    let unit = if is_brainfuck { "commands" } else { "instructions" };
                    let (reached, total) = (coverage.reached as u64, coverage.total as u64);
                    let percent = (100 * reached).checked_div(total).unwrap_or(100);
                    text.row(name, format!("coverage {percent}%: {reached} of {total} {unit}"));
                }
                if let Some(length @ 1..) = self.complete_length {
                    text.row("complete", format!("every input up to length {length}"));
                }
            }
            Verdict::Undecided(evidence) => {
                text.evidence(names, evidence);
                if let agreed @ 1.. = evidence.agreed_bytes() {
                    text.row("agreed", format!("on the first {}", plural(agreed as u64, "byte")));
                }
                if evidence.behaviours.iter().any(|behaviour| behaviour.end == End::StepLimit) {
                    text.row("help", "--max-steps N or a longer --time lets a run go further");
                }
            }
        }
        if options.alphabet != Alphabet::all() {
            text.row("alphabet", options.alphabet.to_string());
        }
        if let Some(length) = options.max_length {
            text.row("maximum length", length.to_string());
        }
        if options.output_only {
            text.row("compared", "the output only");
        }
        text
    }
}

fn first_difference(evidence: &Evidence) -> String {
    let Some(at) = evidence.first_difference() else { return "how the runs end".into() };
    let [first, second] = evidence.behaviours.each_ref().map(|run| match run.byte(at) {
        Some(byte) => format!("{byte:#04x}"),
        None if run.end == End::HANGS => "nothing".into(),
        None => "the end".into(),
    });
    format!("byte {} of the output: {first} against {second}", at + 1)
}

impl Evidence {
    /// The index of the first byte of output that is known to differ; `None` if only the ends do.
    pub fn first_difference(&self) -> Option<usize> {
        let at = self.agreed_bytes();
        let [first, second] = self.behaviours.each_ref().map(|run| run.byte(at));
        let is_known =
            self.behaviours.iter().all(|run| run.byte(at).is_some() || !run.end.is_open());
        (first != second && is_known).then_some(at)
    }
}
