//! Running many cases on many threads.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::case::{Case, Menu, Subject};
use super::stages::{Failure, Peer, Symptom, Tally, Trial};
use super::{panics, shrink};
use crate::interrupt;
use crate::verify::generate::Dice;

const SHRINKING_TIME: Duration = Duration::from_secs(15);
/// A case that takes this long is reported as hanging, and its thread is abandoned.
const HANGING_TIME: Duration = Duration::from_secs(120);
/// How long a case that is under way may take to end after Ctrl-C.
const GRACE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(100);
/// How often the stages' choices are drawn anew for a case that will not shrink further.
const RESHUFFLES: u64 = 24;
const STACK_BYTES: usize = 8 << 20;

/// Case number `n` depends only on the menu, the seed and `n`.
pub struct Campaign {
    pub menu: Menu,
    pub peer: Option<Peer>,
    pub seed: u64,
    /// The numbers of the cases are `first`, `first + stride` and so on, below `end`.
    pub first: u64,
    pub stride: u64,
    pub end: u64,
    pub time: Option<Duration>,
    pub jobs: usize,
    pub max_failures: usize,
}

#[derive(Clone)]
pub struct Finding {
    pub seed: u64,
    pub number: u64,
    pub(super) case: Case,
    /// `None` if the case hangs.
    pub(super) failure: Option<Failure>,
}

impl Finding {
    pub fn stage(&self) -> &str {
        self.failure.as_ref().map_or("unknown", Failure::culprit)
    }

    pub fn description(&self) -> String {
        let hang = || format!("a stage is still at work after {} s", HANGING_TIME.as_secs());
        self.failure.as_ref().map_or_else(hang, Failure::to_string)
    }

    pub fn program(&self) -> &[u8] {
        &self.case.bytes
    }
}

#[derive(Default)]
pub struct Summary {
    pub cases: BTreeMap<Subject, u64>,
    pub runs: Tally,
    pub failures: usize,
    pub elapsed: Duration,
}

pub trait Observer {
    fn progressed(&mut self, summary: &Summary);
    fn found(&mut self, finding: &Finding);
}

enum Event {
    /// A worker has taken up the case of this number.
    Began(u64),
    Checked(Subject, Tally),
    /// The case in hand fails, and this is its smallest form so far.
    Shrinking(Box<Finding>),
    Shrunk,
    Unavailable(String),
    Retired,
}

/// What a worker has in hand.
struct Task {
    number: u64,
    since: Instant,
    finding: Option<Box<Finding>>,
}

struct Shared {
    campaign: Campaign,
    start: Instant,
    taken: AtomicU64,
    /// Counted as soon as they are met, so that no case begins after the last one allowed.
    failures: AtomicUsize,
    stop: AtomicBool,
}

impl Campaign {
    /// The error says why the campaign could not go on.
    pub fn run(self, observer: &mut dyn Observer) -> io::Result<Summary> {
        panics::silence();
        let shared = Arc::new(Shared {
            campaign: self,
            start: Instant::now(),
            taken: 0.into(),
            failures: 0.into(),
            stop: false.into(),
        });
        let (sender, events) = mpsc::channel();
        let mut tasks = BTreeMap::new();
        for worker in 0..shared.campaign.jobs {
            let (shared, sender) = (Arc::clone(&shared), sender.clone());
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn(move || shared.work(worker, &sender))?;
            tasks.insert(worker, Task { number: 0, since: Instant::now(), finding: None });
        }
        drop(sender);

        let mut summary = Summary::default();
        let mut interrupted_at = None;
        while !tasks.is_empty() {
            let mut findings = Vec::new();
            match events.recv_timeout(TICK) {
                Ok((worker, event)) => match (event, tasks.get_mut(&worker)) {
                    (_, None) => {}
                    (Event::Began(number), Some(task)) => {
                        *task = Task { number, since: Instant::now(), finding: None }
                    }
                    (Event::Checked(subject, tally), _) => {
                        *summary.cases.entry(subject).or_default() += 1;
                        summary.runs += tally;
                    }
                    (Event::Shrinking(finding), Some(task)) => task.finding = Some(finding),
                    (Event::Shrunk, Some(task)) => findings.extend(task.finding.take()),
                    (Event::Retired, _) => _ = tasks.remove(&worker),
                    (Event::Unavailable(reason), _) => {
                        shared.stop.store(true, Ordering::Relaxed);
                        return Err(io::Error::other(reason));
                    }
                },
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(io::Error::other("the fuzzer itself failed"));
                }
            }
            if interrupt::requested()
                && interrupted_at.get_or_insert_with(Instant::now).elapsed() > GRACE
            {
                findings.extend(
                    std::mem::take(&mut tasks).into_values().filter_map(|task| task.finding),
                );
            }
            for (_, task) in tasks.extract_if(.., |_, task| task.since.elapsed() > HANGING_TIME) {
                findings.push(
                    task.finding.unwrap_or_else(|| Box::new(shared.campaign.hang(task.number))),
                );
            }
            for finding in findings {
                summary.failures += 1;
                observer.found(&finding);
            }
            if summary.failures >= shared.campaign.max_failures {
                shared.stop.store(true, Ordering::Relaxed);
            }
            summary.elapsed = shared.start.elapsed();
            observer.progressed(&summary);
        }
        Ok(summary)
    }

    fn hang(&self, number: u64) -> Finding {
        let (_, case) = self.menu.draw(&mut Dice::numbered(self.seed, number));
        Finding { seed: self.seed, number, case, failure: None }
    }
}

impl Shared {
    fn next_number(&self) -> Option<u64> {
        let campaign = &self.campaign;
        let out_of_time = campaign.time.is_some_and(|time| self.start.elapsed() >= time);
        let has_enough = self.failures.load(Ordering::Relaxed) >= campaign.max_failures;
        if out_of_time || has_enough || self.stop.load(Ordering::Relaxed) || interrupt::requested()
        {
            return None;
        }
        let taken = self.taken.fetch_add(1, Ordering::Relaxed);
        Some(campaign.first + taken * campaign.stride).filter(|&number| number < campaign.end)
    }

    fn work(&self, worker: usize, events: &Sender<(usize, Event)>) {
        // Nobody listens once the campaign is over, and then nothing is lost.
        let send = |event| _ = events.send((worker, event));
        while let Some(number) = self.next_number() {
            send(Event::Began(number));
            let mut dice = Dice::numbered(self.campaign.seed, number);
            let (subject, case) = self.campaign.menu.draw(&mut dice);
            let trial = Trial::new(&case, self.campaign.peer.as_ref()).sampled(&mut dice);
            let result = trial.run();
            send(Event::Checked(subject, trial.tally()));
            match result {
                Ok(()) => {}
                Err(failure) if failure.problem.symptom == Symptom::Unavailable => {
                    return send(Event::Unavailable(failure.problem.detail));
                }
                Err(failure) => {
                    self.failures.fetch_add(1, Ordering::Relaxed);
                    self.shrink(number, case, *failure, |finding| {
                        send(Event::Shrinking(Box::new(finding)))
                    });
                    send(Event::Shrunk);
                }
            }
        }
        send(Event::Retired);
    }

    /// Reports the failure, and then each smaller form of it.
    fn shrink(&self, number: u64, case: Case, failure: Failure, report: impl Fn(Finding)) {
        let (seed, peer) = (self.campaign.seed, self.campaign.peer.as_ref());
        let report = |case: &Case, failure| {
            report(Finding { seed, number, case: case.clone(), failure: Some(failure) })
        };
        let (stage, symptom) = (failure.stage, failure.problem.symptom);
        report(&case, failure);
        let still_fails = |case: &Case| match Trial::new(case, peer).only(stage).run() {
            Err(failure) if (failure.stage, failure.problem.symptom) == (stage, symptom) => {
                report(case, *failure);
                true
            }
            _ => false,
        };
        let start = Instant::now();
        let give_up = || interrupt::requested() || start.elapsed() > SHRINKING_TIME;
        let mut smallest = shrink::shrink(case, still_fails, give_up);
        // Cutting a program shifts the random choices of idioms, and so may hide a fault by chance.
        for reshuffle in (0..RESHUFFLES).take_while(|_| stage.picks_idioms() && !give_up()) {
            let other = Case {
                choices: Dice::numbered(smallest.choices, reshuffle).seed(),
                ..smallest.clone()
            };
            if still_fails(&other) {
                smallest = shrink::shrink(other, still_fails, give_up);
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
