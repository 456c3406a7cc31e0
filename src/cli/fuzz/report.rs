//! What `tapesmith fuzz` prints and saves.

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

use indicatif::{HumanCount, ProgressBar};

use super::workers::{Observer, Summary};
use crate::behaviour::counted;
use crate::cli::{Failure, load, output, style};
use crate::fuzz::{self, Finding, SavedPeer};

/// A program that is longer with its runs counted is left to its file.
const SHOWN_BYTES: usize = 1200;

pub struct Terminal {
    pub progress: ProgressBar,
    pub folder: PathBuf,
    pub peer: Option<SavedPeer>,
}

impl Terminal {
    fn save(&self, finding: &Finding) -> Result<PathBuf, Failure> {
        super::create_folder(&self.folder)?;
        // An earlier campaign may have left another case under the same numbers.
        let stem = format!("seed{}-case{}", finding.seed, finding.number);
        let files = fuzz::files(finding, self.peer.clone());
        let names = std::iter::once(stem.clone()).chain((2..).map(|copy| format!("{stem}-{copy}")));
        let mut paths = names.map(|name| self.folder.join(name).with_extension("case"));
        let path = paths
            .find(|path| fs::read(path).map_or(true, |old| old == files[0].1))
            .expect("there is no last name");
        for (extension, bytes) in files {
            output::write(Some(&path.with_extension(extension)), &bytes)?;
        }
        Ok(path)
    }
}

impl Observer for Terminal {
    fn progressed(&mut self, summary: &Summary) {
        if !self.progress.is_hidden() {
            let cases = HumanCount(summary.cases.values().sum());
            self.progress.set_message(format!("{cases} cases, {} failed", summary.failed_cases));
        }
    }

    fn found(&mut self, finding: &Finding) {
        let saved = self.save(finding);
        let description = style::escaped_lines(finding.description());
        let mut report = format!("{} case {}: {description}\n", style::bad("FAIL"), finding.number);
        let _ = writeln!(report, "  with {}", finding.flags());
        let listing = listing(finding.program());
        // A case that cannot be saved is shown whole, so that it is not lost.
        if listing.len() <= SHOWN_BYTES || saved.is_err() {
            report += &listing;
        }
        if let Some(quirk) = finding.quirk().filter(|_| self.peer.is_some()) {
            let _ = writeln!(
                report,
                "  if that is a known quirk, --waive {} looks past it",
                quirk.name()
            );
        }
        self.progress.suspend(|| {
            match saved {
                Ok(path) => _ = writeln!(report, "  saved as {}", load::name(&path)),
                Err(failure) => style::say(&failure.report),
            }
            // The exit status still tells of the failure if nobody reads this.
            let _ = output::print_styled(&(report + "\n"));
        });
    }
}

/// The program's lines, with long runs counted: `+(> x 30000).`
fn listing(program: &[u8]) -> String {
    let piece = |(bytes, count): (&[u8], usize)| {
        let is_plain = bytes.iter().all(|byte| (b' '..=b'~').contains(byte));
        let text = if is_plain {
            String::from_utf8_lossy(bytes).into()
        } else {
            bytes.escape_ascii().to_string()
        };
        if count == 1 { text } else { format!("({text} x {count})") }
    };
    let line = |line| format!("  | {}\n", counted(line).into_iter().map(piece).collect::<String>());
    program.trim_ascii_end().split(|&byte| byte == b'\n').map(line).collect()
}

pub fn summary(summary: &Summary, seed: u64) -> String {
    let Summary { cases, runs, failures, failed_cases, elapsed } = summary;
    let kinds: Vec<String> =
        cases.iter().map(|(subject, count)| format!("{} {count}", subject.name())).collect();
    let total: u64 = cases.values().sum();
    let mut text = format!("{total} cases from seed {seed} in {:.1} s", elapsed.as_secs_f64());
    text += &if kinds.is_empty() { "\n".to_owned() } else { format!(": {}\n", kinds.join(", ")) };
    if runs.runs() > 0 {
        let share = |count: u64| format!("{:.1}%", 100.0 * count as f64 / runs.runs() as f64);
        let [finished, faulted, stopped] =
            [runs.finished, runs.faulted, runs.out_of_steps].map(share);
        text += &format!(
            "{} runs: {finished} finished, {faulted} faulted, {stopped} ran out of steps\n",
            runs.runs()
        );
    }
    if runs.compilations > 0 {
        text += &format!(
            "{} compilations, with {} runs too long to judge\n",
            runs.compilations, runs.undecided
        );
    }
    if runs.pairs > 0 {
        text += &format!("{} pairs of programs, with {} proofs checked\n", runs.pairs, runs.proofs);
    }
    let mut verdict = format!("{failures} failure{}", if *failures == 1 { "" } else { "s" });
    if failed_cases > failures {
        text +=
            &format!("{} more cases failed alike, and are not shown\n", failed_cases - failures);
    }
    verdict = if *failures == 0 { style::good(verdict) } else { style::bad(verdict) };
    text + &verdict + "\n"
}
