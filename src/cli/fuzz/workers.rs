//! Running a campaign on many threads, under its deadlines and until Ctrl-C.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use crate::cli::interrupt;
use crate::fuzz::{Campaign, Finding, Subject, Tally, panics};

const SHRINKING_TIME: Duration = Duration::from_secs(15);
/// A case that takes this long is reported as hanging, and its thread is abandoned.
const HANGING_TIME: Duration = Duration::from_secs(120);
/// How long a case that is under way may take to end after Ctrl-C.
const GRACE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(100);
const STACK_BYTES: usize = 8 << 20;

/// Which cases to run, and when to stop.
pub struct Schedule {
    /// The numbers of the cases are `first`, `first + stride` and so on, below `end`.
    pub first: u64,
    pub stride: u64,
    pub end: u64,
    pub time: Option<Duration>,
    pub jobs: usize,
    pub max_failures: usize,
}

#[derive(Default)]
pub struct Summary {
    pub cases: BTreeMap<Subject, u64>,
    pub runs: Tally,
    /// Cases that fail alike are one failure.
    pub failures: usize,
    pub failed_cases: usize,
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
    schedule: Schedule,
    start: Instant,
    taken: AtomicU64,
    /// Counted as soon as they are met, so that no case begins after the last one allowed.
    failures: AtomicUsize,
    stop: AtomicBool,
}

impl Schedule {
    /// The error says why the campaign could not go on.
    pub fn run(self, campaign: Campaign, observer: &mut dyn Observer) -> io::Result<Summary> {
        std::panic::set_hook(Box::new(panics::note_place));
        let shared = Arc::new(Shared {
            campaign,
            schedule: self,
            start: Instant::now(),
            taken: 0.into(),
            failures: 0.into(),
            stop: false.into(),
        });
        let (sender, events) = mpsc::channel();
        let mut tasks = BTreeMap::new();
        for worker in 0..shared.schedule.jobs {
            let (shared, sender) = (Arc::clone(&shared), sender.clone());
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn(move || shared.work(worker, &sender))?;
            tasks.insert(worker, Task { number: 0, since: Instant::now(), finding: None });
        }
        drop(sender);

        let mut summary = Summary::default();
        let mut signatures = BTreeSet::new();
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
                findings.push(task.finding.unwrap_or_else(|| {
                    Box::new(shared.campaign.hang(task.number, HANGING_TIME.as_secs()))
                }));
            }
            for finding in findings {
                summary.failed_cases += 1;
                if signatures.insert(finding.signature()) {
                    summary.failures += 1;
                    observer.found(&finding);
                }
            }
            if summary.failed_cases >= shared.schedule.max_failures {
                shared.stop.store(true, Ordering::Relaxed);
            }
            summary.elapsed = shared.start.elapsed();
            observer.progressed(&summary);
        }
        Ok(summary)
    }
}

impl Shared {
    fn next_number(&self) -> Option<u64> {
        let schedule = &self.schedule;
        let out_of_time = schedule.time.is_some_and(|time| self.start.elapsed() >= time);
        let has_enough = self.failures.load(Ordering::Relaxed) >= schedule.max_failures;
        if out_of_time || has_enough || self.stop.load(Ordering::Relaxed) || interrupt::requested()
        {
            return None;
        }
        let taken = self.taken.fetch_add(1, Ordering::Relaxed);
        Some(schedule.first + taken * schedule.stride).filter(|&number| number < schedule.end)
    }

    fn work(&self, worker: usize, events: &Sender<(usize, Event)>) {
        // Nobody listens once the campaign is over, and then nothing is lost.
        let send = |event| _ = events.send((worker, event));
        while let Some(number) = self.next_number() {
            send(Event::Began(number));
            let checked = match self.campaign.check(number) {
                Ok(checked) => checked,
                Err(reason) => return send(Event::Unavailable(reason)),
            };
            send(Event::Checked(checked.subject, checked.tally));
            if let Some(finding) = checked.finding {
                self.failures.fetch_add(1, Ordering::Relaxed);
                let report = |finding| send(Event::Shrinking(Box::new(finding)));
                report(finding.clone());
                let start = Instant::now();
                let give_up = || interrupt::requested() || start.elapsed() > SHRINKING_TIME;
                self.campaign.shrink(&finding, give_up, report);
                send(Event::Shrunk);
            }
        }
        send(Event::Retired);
    }
}
