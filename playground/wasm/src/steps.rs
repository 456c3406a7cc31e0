//! Steps through brainfuck in both directions, on the debugger's timeline.

use std::cell::RefCell;
use std::iter;

use serde::Deserialize;
use serde_json::{Value, json};
use tapesmith::TapeShape;
use tapesmith::internal::debug::{BrainfuckTarget, Probe, Stopped, Target, Timeline};
use tapesmith::internal::tape_text::{cell_number, engine_position};

use crate::Outcome;
use crate::compile::Stretch;
use crate::run::Job;

/// A few seconds' worth, which is the longest that a step back can take.
const MAX_STEPS: u64 = 200_000_000;
/// On each side of the pointer: enough to fill a wide screen.
const CELLS_SHOWN: i64 = 20;
const OUTPUT_SHOWN: usize = 4096;
/// The search for the start of a line looks back this many steps, and then twice as far each time.
const FIRST_LOOK_BACK: u64 = 1 << 10;

thread_local! {
    static SESSION: RefCell<Option<Session>> = const { RefCell::new(None) };
}

#[derive(Deserialize)]
pub struct Request {
    job: Job,
    stretches: Vec<Stretch>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Move {
    To(u64),
    NextLine,
    PreviousLine,
}

struct Session {
    timeline: Timeline<BrainfuckTarget<'static>>,
    /// The source line of each command.
    lines: Vec<usize>,
    tape: TapeShape,
}

impl Request {
    pub fn begin(self) -> Outcome {
        let (code, config) = self.job.prepare()?;
        // The timeline borrows the code between requests. The page ends this worker with the session.
        let target = BrainfuckTarget::new(Box::leak(Box::new(code)), &config);
        let lines =
            self.stretches.iter().flat_map(|&Stretch(line, count)| iter::repeat_n(line, count));
        let timeline = Timeline::new(target, self.job.input);
        SESSION.set(Some(Session { timeline, lines: lines.collect(), tape: config.dialect.tape }));
        Move::To(0).make()
    }
}

impl Move {
    pub fn make(self) -> Outcome {
        SESSION.with_borrow_mut(|session| {
            let session = session.as_mut().ok_or("no run has been begun")?;
            let (now, line) = (session.timeline.time(), session.line());
            match self {
                Self::To(time) if time < now => session.timeline.go_to(time),
                Self::To(time) => session.step_while(|it| it.timeline.time() < time),
                Self::NextLine => session.step_while(|it| it.line() == line),
                Self::PreviousLine => session.go_to_line_start_before(now),
            }
            session.moment()
        })
    }
}

impl Session {
    fn line(&self) -> Option<usize> {
        self.lines.get(self.timeline.target().position()).copied()
    }

    fn ending(&self) -> Option<String> {
        match self.timeline.target().ending() {
            Some(Stopped::TapeLimit) => Some("reached the limit on the tape".into()),
            Some(ending) => Some(format!("the program {ending}")),
            None => {
                (self.timeline.time() >= MAX_STEPS).then(|| "reached the limit on steps".into())
            }
        }
    }

    fn step_while(&mut self, go_on: impl Fn(&Self) -> bool) {
        while go_on(self) && self.ending().is_none() {
            self.timeline.step();
        }
    }

    /// Goes to the last time before `end` at which the run came to another line.
    fn go_to_line_start_before(&mut self, mut end: u64) {
        let (mut found, mut look_back) = (None, FIRST_LOOK_BACK);
        while found.is_none() && end > 1 {
            let from = end.saturating_sub(look_back);
            self.timeline.go_to(from);
            for time in from + 1..end {
                let before = self.line();
                self.timeline.step();
                found = if self.line() == before { found } else { Some(time) };
            }
            (end, look_back) = (from + 1, 2 * look_back);
        }
        self.timeline.go_to(found.unwrap_or(0));
    }

    fn moment(&self) -> Outcome {
        let target = self.timeline.target();
        let value = |probe| i64::try_from(target.value(probe)).expect("a cell has at most 32 bits");
        let pointer = value(target.probe("pointer")?);
        let cells: Vec<Value> = (-CELLS_SHOWN..=CELLS_SHOWN)
            .filter(|&offset| self.tape != TapeShape::Right || pointer + offset >= pointer.min(0))
            .map(|offset| {
                let number = cell_number(self.tape, pointer + offset);
                json!([offset, number, value(Probe::Memory(engine_position(self.tape, number)))])
            })
            .collect();
        let output = &self.timeline.progress().latest_output;
        Ok(json!({
            "time": self.timeline.time(),
            "position": target.position(),
            "pointer": pointer,
            "cells": cells,
            "output": output[output.len().saturating_sub(OUTPUT_SHOWN)..],
            "ending": self.ending(),
        }))
    }
}
