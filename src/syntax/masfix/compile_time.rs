//! Runs compile-time calls on the language's interpreter, within limits.
//!
//! Registers and memory last from one call to the next, which is how macros keep counters. The
//! program itself starts afresh.

use std::io;

use tapesmith_passes::lang::masfix::MasfixProgram;
use tapesmith_vm::source::{Console, MasfixEvaluator};

use super::{MAX_COMPILE_TIME_OUTPUT, MAX_COMPILE_TIME_STEPS};

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Refusal {
    #[error("compile-time calls run more than the limit of {MAX_COMPILE_TIME_STEPS} instructions")]
    Steps,
    #[error("compile-time calls print more than the limit of {MAX_COMPILE_TIME_OUTPUT} bytes")]
    Output,
    #[error("this compile-time call reads input, which only `--macro-input TEXT` gives it")]
    Input,
}

pub struct CompileTime<'a> {
    evaluator: MasfixEvaluator,
    streams: Streams<'a>,
    steps_left: u64,
}

impl<'a> CompileTime<'a> {
    pub fn new(input: Option<&'a [u8]>) -> Self {
        Self {
            evaluator: MasfixEvaluator::default(),
            streams: Streams { input, output: Vec::new() },
            steps_left: MAX_COMPILE_TIME_STEPS,
        }
    }

    /// Runs from `start` until control leaves the program, and gives `r`. The instructions that
    /// were `patched` for this call count as steps.
    pub fn run(
        &mut self,
        program: &MasfixProgram,
        start: usize,
        patched: usize,
    ) -> Result<u16, Refusal> {
        self.steps_left = self.steps_left.saturating_sub(patched as u64);
        match self.evaluator.run(program, start, &mut self.streams, &mut self.steps_left) {
            Ok(Some(result)) => Ok(result),
            Ok(None) => Err(Refusal::Steps),
            Err(error) => Err(error.downcast().expect("the streams fail only by refusing")),
        }
    }

    pub fn into_output(self) -> Vec<u8> {
        self.streams.output
    }
}

struct Streams<'a> {
    input: Option<&'a [u8]>,
    output: Vec<u8>,
}

impl Console for Streams<'_> {
    fn read(&mut self) -> io::Result<Option<u8>> {
        let input = self.input.as_mut().ok_or_else(|| io::Error::other(Refusal::Input))?;
        Ok(input.split_off_first().copied())
    }

    fn write(&mut self, byte: u8) -> io::Result<()> {
        if self.output.len() == MAX_COMPILE_TIME_OUTPUT {
            return Err(io::Error::other(Refusal::Output));
        }
        self.output.push(byte);
        Ok(())
    }
}
