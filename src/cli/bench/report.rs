//! The figures of a benchmark. These types are also its JSON.

use std::time::Duration;

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Engine,
    Peer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Ok,
    TimedOut,
    Wrong,
}

/// One contender on one program.
#[derive(Clone, Debug, Serialize)]
pub struct Measurement {
    pub name: String,
    pub role: Role,
    pub outcome: Outcome,
    pub complaint: Option<String>,
    /// Each timed run, in order.
    pub seconds: Vec<f64>,
    pub median_seconds: Option<f64>,
    /// The slowest run less the fastest, as a share of the median.
    pub spread: Option<f64>,
    pub peak_memory_bytes: Option<u64>,
    /// The median over the best peer's.
    pub ratio: Option<f64>,
}

impl Measurement {
    pub(super) fn new(name: &str, role: Role) -> Self {
        Self {
            name: name.to_owned(),
            role,
            outcome: Outcome::Ok,
            complaint: None,
            seconds: Vec::new(),
            median_seconds: None,
            spread: None,
            peak_memory_bytes: None,
            ratio: None,
        }
    }

    pub(super) fn record(&mut self, elapsed: Duration, peak_memory: u64) {
        self.seconds.push(elapsed.as_secs_f64());
        self.peak_memory_bytes = self.peak_memory_bytes.max(Some(peak_memory));
        let mut sorted = self.seconds.clone();
        sorted.sort_by(f64::total_cmp);
        let last = sorted.len() - 1;
        let median = sorted[last / 2].midpoint(sorted[last.div_ceil(2)]);
        self.median_seconds = Some(median);
        self.spread = (last > 0).then(|| (sorted[last] - sorted[0]) / median);
    }

    /// Forgets the runs so far: a contender that fails once has no time.
    pub(super) fn fail(&mut self, outcome: Outcome, complaint: Option<String>) {
        *self = Self { outcome, complaint, ..Self::new(&self.name, self.role) };
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct ProgramReport {
    pub program: String,
    /// The fastest peer with the right output. Failing that, the time limit of one that timed out.
    pub best_peer_seconds: Option<f64>,
    /// No peer finished, so the true ratios are lower than the ones given.
    pub ratios_are_upper_bounds: bool,
    pub results: Vec<Measurement>,
}

impl ProgramReport {
    pub fn new(program: String, mut results: Vec<Measurement>, time_limit: Duration) -> Self {
        let peers = || results.iter().filter(|result| result.role == Role::Peer);
        let fastest = peers().filter_map(|peer| peer.median_seconds).min_by(f64::total_cmp);
        let bounded = fastest.is_none() && peers().any(|peer| peer.outcome == Outcome::TimedOut);
        let best = fastest.or(bounded.then_some(time_limit.as_secs_f64()));
        for result in &mut results {
            result.ratio = result.median_seconds.zip(best).map(|(median, best)| median / best);
        }
        Self { program, best_peer_seconds: best, ratios_are_upper_bounds: bounded, results }
    }
}

/// One contender's geometric means, over the programs that it ran correctly.
#[derive(Clone, Debug, Serialize)]
pub struct Mean {
    pub name: String,
    pub role: Role,
    /// How many programs the means cover.
    pub programs: usize,
    pub seconds: Option<f64>,
    pub ratio: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub programs: Vec<ProgramReport>,
    pub geometric_means: Vec<Mean>,
}

impl Report {
    /// Every program has the same contenders, in the same order.
    pub fn new(programs: Vec<ProgramReport>) -> Self {
        let has_peers = programs.iter().any(|program| program.best_peer_seconds.is_some());
        let mean = |(index, first): (usize, &Measurement)| {
            let results = programs.iter().map(|program| &program.results[index]);
            let results = results.filter(|result| !has_peers || result.ratio.is_some());
            let seconds: Vec<f64> = results.clone().filter_map(|one| one.median_seconds).collect();
            let ratios: Vec<f64> = results.filter_map(|result| result.ratio).collect();
            Mean {
                name: first.name.clone(),
                role: first.role,
                programs: seconds.len(),
                seconds: geometric_mean(&seconds),
                ratio: geometric_mean(&ratios),
            }
        };
        let contenders = programs.first().map_or(&[][..], |program| &program.results);
        let geometric_means = contenders.iter().enumerate().map(mean).collect();
        Self { programs, geometric_means }
    }

    pub fn measurements(&self) -> impl Iterator<Item = &Measurement> {
        self.programs.iter().flat_map(|program| &program.results)
    }
}

fn geometric_mean(values: &[f64]) -> Option<f64> {
    let logarithms: f64 = values.iter().map(|value| value.ln()).sum();
    (!values.is_empty()).then(|| (logarithms / values.len() as f64).exp())
}

/// `1.23 s` or `4.5 ms`.
pub(super) fn time_text(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{seconds:.2} s"),
        0.1.. => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{:.1} ms", seconds * 1e3),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIMIT: Duration = Duration::from_secs(16);

    fn timed(role: Role, runs: &[u64]) -> Measurement {
        let mut measurement = Measurement::new("name", role);
        runs.iter().for_each(|&run| measurement.record(Duration::from_secs(run), run));
        measurement
    }

    fn failed(outcome: Outcome) -> Measurement {
        let mut measurement = timed(Role::Peer, &[1]);
        measurement.fail(outcome, None);
        measurement
    }

    #[test]
    fn median_spread_and_peak() {
        let even = timed(Role::Engine, &[9, 1, 3, 5]);
        assert_eq!((even.median_seconds, even.spread), (Some(4.0), Some(2.0)));
        assert_eq!(even.peak_memory_bytes, Some(9));
        assert_eq!(timed(Role::Engine, &[9, 1, 3]).median_seconds, Some(3.0));
    }

    #[test]
    fn the_best_peer_is_the_fastest_correct_one() {
        let ours = || timed(Role::Engine, &[2]);
        let program = |results| ProgramReport::new(String::new(), results, LIMIT);
        let report = Report::new(vec![
            program(vec![ours(), timed(Role::Peer, &[4]), failed(Outcome::Wrong)]),
            program(vec![ours(), failed(Outcome::TimedOut), failed(Outcome::Wrong)]),
            program(vec![ours(), failed(Outcome::Wrong), failed(Outcome::Wrong)]),
        ]);
        let ratios: Vec<_> = report.programs.iter().map(|one| one.results[0].ratio).collect();
        assert_eq!(ratios, [Some(0.5), Some(0.125), None]);
        assert!(report.programs[1].ratios_are_upper_bounds);
        assert_eq!(report.geometric_means[0].programs, 2);
        assert!((report.geometric_means[0].ratio.unwrap() - 0.25).abs() < 1e-12);
    }
}
