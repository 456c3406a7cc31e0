//! What a benchmark comes to over all its programs. These types are also its JSON.
//!
//! Every contender is summarised over the same programs, those that all of them finished, so that
//! no time-out or failure moves anyone's figure. A contender that finished none does not count.

use serde::Serialize;

use super::report::{Measurement, ProgramReport, Role, median};

/// One contender's geometric means and medians.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    pub name: String,
    pub role: Role,
    /// How many programs the figures cover.
    pub programs: usize,
    pub seconds: Option<f64>,
    pub ratio: Option<f64>,
    pub median_seconds: Option<f64>,
    pub median_ratio: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub programs: Vec<ProgramReport>,
    #[serde(rename = "geometric_means")]
    pub summaries: Vec<Summary>,
    /// The programs that the summaries do not cover.
    pub left_out_of_means: Vec<String>,
}

impl Report {
    /// Every program has the same contenders, in the same order.
    pub fn new(programs: Vec<ProgramReport>) -> Self {
        let contenders = programs.first().map_or(&[][..], |program| &program.results);
        let finished =
            |program: &ProgramReport, index: usize| program.results[index].median_seconds.is_some();
        let counted: Vec<usize> = (0..contenders.len())
            .filter(|&index| programs.iter().any(|program| finished(program, index)))
            .collect();
        let (common, others): (Vec<_>, Vec<_>) = programs
            .iter()
            .partition(|program| counted.iter().all(|&index| finished(program, index)));
        let summary = |(index, first): (usize, &Measurement)| {
            let results = || common.iter().map(|program| (program, &program.results[index]));
            let seconds: Vec<f64> = results().filter_map(|(_, one)| one.median_seconds).collect();
            let exact = results().filter(|(program, _)| !program.ratios_are_upper_bounds);
            let ratios: Vec<f64> = exact.filter_map(|(_, one)| one.ratio).collect();
            Summary {
                name: first.name.clone(),
                role: first.role,
                programs: seconds.len(),
                seconds: geometric_mean(&seconds),
                ratio: geometric_mean(&ratios),
                median_seconds: median(&seconds),
                median_ratio: median(&ratios),
            }
        };
        let summaries = contenders.iter().enumerate().map(summary).collect();
        let left_out_of_means = others.iter().map(|program| program.program.clone()).collect();
        Self { programs, summaries, left_out_of_means }
    }

    pub fn measurements(&self) -> impl Iterator<Item = &Measurement> {
        self.programs.iter().flat_map(|program| &program.results)
    }

    /// A sentence on which programs the summaries cover, unless that is all of them.
    pub fn coverage_note(&self) -> Option<String> {
        let (all, others) = (self.programs.len(), self.left_out_of_means.len());
        let common = all - others;
        (others > 0).then(|| {
            format!("Means and medians cover the {common} of {all} programs that all finished.")
        })
    }
}

fn geometric_mean(values: &[f64]) -> Option<f64> {
    let logarithms: f64 = values.iter().map(|value| value.ln()).sum();
    (!values.is_empty()).then(|| (logarithms / values.len() as f64).exp())
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::cli::bench::report::Outcome;

    /// Our engine and then the peers, each with its seconds or else timed out.
    fn program(name: &str, times: &[Option<u64>]) -> ProgramReport {
        let result = |(index, time): (usize, &Option<u64>)| {
            let mut result =
                Measurement::new("", if index == 0 { Role::Engine } else { Role::Peer });
            match time {
                Some(seconds) => result.record(Duration::from_secs(*seconds)),
                None => result.fail(Outcome::TimedOut, None),
            }
            result
        };
        let results = times.iter().enumerate().map(result).collect();
        ProgramReport::new(name.into(), results, Duration::from_secs(100))
    }

    #[test]
    fn a_time_out_on_either_side_moves_no_mean() {
        let report = Report::new(vec![
            program("a", &[Some(1), Some(8), None]),
            program("b", &[Some(1), Some(1), None]),
            program("c", &[Some(2), Some(2), None]),
            program("peer is slow", &[Some(1), None, None]),
            program("we are slow", &[None, Some(1), None]),
        ]);
        let [ours, peer, never] = &report.summaries[..] else { panic!("{report:?}") };
        assert!((ours.ratio.unwrap() - 0.5).abs() < 1e-12);
        assert_eq!((ours.median_ratio, ours.programs, peer.programs), (Some(1.0), 3, 3));
        assert_eq!((never.programs, never.seconds), (0, None));
        assert_eq!(report.left_out_of_means, ["peer is slow", "we are slow"]);
    }

    #[test]
    fn a_bound_is_marked_and_enters_no_mean() {
        let report = Report::new(vec![program("a", &[Some(1), None])]);
        assert!(report.programs[0].ratios_are_upper_bounds);
        assert_eq!(
            (report.programs[0].results[0].ratio, report.summaries[0].ratio),
            (Some(0.01), None)
        );
    }
}
