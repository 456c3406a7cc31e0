//! The figures of a benchmark for each program. These types are also its JSON.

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
    /// A peer could not be judged, for the reason in its complaint.
    LeftOut,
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
    pub peak_memory_is_upper_bound: bool,
    /// The median over the best peer's.
    pub ratio: Option<f64>,
}

impl Measurement {
    pub fn new(name: &str, role: Role) -> Self {
        Self {
            name: name.to_owned(),
            role,
            outcome: Outcome::Ok,
            complaint: None,
            seconds: Vec::new(),
            median_seconds: None,
            spread: None,
            peak_memory_bytes: None,
            peak_memory_is_upper_bound: false,
            ratio: None,
        }
    }

    pub fn record(&mut self, elapsed: Duration) {
        self.seconds.push(elapsed.as_secs_f64());
        self.median_seconds = median(&self.seconds);
        let runs = || self.seconds.iter().copied();
        let range = runs().fold(0.0, f64::max) - runs().fold(f64::INFINITY, f64::min);
        self.spread = self.median_seconds.filter(|_| runs().len() > 1).map(|median| range / median);
    }

    pub fn record_memory(&mut self, peak: u64, is_upper_bound: bool) {
        if Some(peak) > self.peak_memory_bytes {
            (self.peak_memory_bytes, self.peak_memory_is_upper_bound) =
                (Some(peak), is_upper_bound);
        }
    }

    /// Forgets the runs so far: a contender that fails once has no time.
    pub fn fail(&mut self, outcome: Outcome, complaint: Option<String>) {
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

pub fn median(values: &[f64]) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let last = sorted.len().checked_sub(1)?;
    Some(sorted[last / 2].midpoint(sorted[last.div_ceil(2)]))
}

/// `0.66`, or `0.004` where two places would give zero. An upper bound is rounded up, after `<`.
pub fn ratio_text(ratio: f64, is_upper_bound: bool) -> String {
    let places = (-ratio.log10().floor()).clamp(2.0, 9.0);
    let (scale, places) = (10_f64.powf(places), places as usize);
    if is_upper_bound {
        format!("<{:.places$}", (ratio * scale).ceil() / scale)
    } else {
        format!("{ratio:.places$}")
    }
}

/// `1.23 s` or `4.5 ms`.
pub fn time_text(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{seconds:.2} s"),
        0.1.. => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{:.1} ms", seconds * 1e3),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn timed(role: Role, runs: &[u64]) -> Measurement {
        let mut measurement = Measurement::new("name", role);
        runs.iter().for_each(|&run| measurement.record(Duration::from_secs(run)));
        measurement
    }

    #[test]
    fn median_and_spread() {
        let even = timed(Role::Engine, &[9, 1, 3, 5]);
        assert_eq!((even.median_seconds, even.spread), (Some(4.0), Some(2.0)));
        assert_eq!(timed(Role::Engine, &[9, 1, 3]).median_seconds, Some(3.0));
        assert_eq!(timed(Role::Engine, &[9]).spread, None);
    }

    #[test]
    fn the_best_peer_is_the_fastest_correct_one() {
        let mut wrong = timed(Role::Peer, &[1]);
        wrong.fail(Outcome::Wrong, None);
        let results = vec![timed(Role::Engine, &[2]), timed(Role::Peer, &[4]), wrong];
        let report = ProgramReport::new(String::new(), results, Duration::MAX);
        assert_eq!(report.results[0].ratio, Some(0.5));
    }

    #[test]
    fn no_ratio_is_shown_as_zero_and_no_bound_is_rounded_down() {
        assert_eq!([ratio_text(0.0042, false), ratio_text(0.661, true)], ["0.004", "<0.67"]);
    }
}
