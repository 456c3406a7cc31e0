//! Source to brainfuck, with its diagnostics and the line that each command came from.

use serde::{Deserialize, Serialize};
use tapesmith::internal::pipeline::{Assembly, Loaded};
use tapesmith::internal::syntax::{self, Mark, Source};
use tapesmith::internal::{self, profile};
use tapesmith::{Error, Options, Report};
use tapesmith_passes::brainfuck::{Command, to_text};
use tapesmith_passes::effort::Effort;
use tapesmith_passes::span::Span;

use crate::Outcome;
use crate::settings::{DialectFlags, Program};

/// Longer code would make the page slow, and is of no use to a golfer.
const MAX_COMMANDS: usize = 1_000_000;

#[derive(Deserialize)]
pub struct Request {
    program: Program,
    dialect: DialectFlags,
    /// Whether to leave out the search, for a first result.
    quick: bool,
}

/// So many commands in a row that came from one line. Line 0 stands for shared code.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Stretch(pub usize, pub usize);

#[derive(Default, Serialize)]
struct Reply {
    code: Option<String>,
    stretches: Vec<Stretch>,
    cells: Vec<(i32, String)>,
    marks: Vec<Mark>,
    messages: String,
}

impl Request {
    pub fn compile(self) -> Outcome {
        let (options, mut reply) = (self.dialect.options(), Reply::default());
        let done = self.program.load("source", &options).and_then(|program| {
            program.warnings().inspect(|warnings| reply.add_report(warnings));
            match program {
                Loaded::Assembly(assembly) => reply.compile(&assembly, &options, self.quick)?,
                Loaded::Brainfuck(brainfuck) => {
                    let (source, offsets) = brainfuck.decode();
                    let span = |&start: &u32| Span { start, end: start + 1 };
                    let origins: Vec<_> = offsets.iter().map(span).collect();
                    reply.set_code(brainfuck.program.commands(), &source, &origins);
                }
            }
            Ok(())
        });
        match done {
            Err(Error::Refused(report)) => reply.add_report(&report),
            other => other?,
        }
        Ok(serde_json::to_value(reply)?)
    }
}

impl Reply {
    fn compile(
        &mut self,
        assembly: &Assembly,
        options: &Options,
        quick: bool,
    ) -> Result<(), Error> {
        let Assembly { source, program, .. } = assembly;
        let compiled = match quick {
            true => assembly.compile_quickly(options)?,
            false => assembly.compile(options, Effort::Fixed)?,
        };
        if let Some(warning) =
            syntax::end_of_input_warning(program, options.eof.unwrap_or_default())
        {
            self.add_report(&internal::report(source, &[warning]));
        }
        assembly.overrun_warning(&compiled).inspect(|warning| self.add_report(warning));
        self.cells = compiled.cells.into_iter().map(|cell| (cell.position, cell.name)).collect();
        self.set_code(&compiled.listing.commands, source, &compiled.listing.origins);
        Ok(())
    }

    fn set_code(&mut self, commands: &[Command], source: &Source, origins: &[Span]) {
        if commands.len() > MAX_COMMANDS {
            let limit = format!("the playground's limit of {MAX_COMMANDS} commands");
            self.messages += &format!("error: the brainfuck is longer than {limit}\n");
            return;
        }
        let lines: Vec<_> = profile::lines_of(source, origins).collect();
        let stretch = |run: &[Option<usize>]| Stretch(run[0].unwrap_or(0), run.len());
        self.stretches = lines.chunk_by(Option::eq).map(stretch).collect();
        self.code = Some(to_text(commands));
    }

    fn add_report(&mut self, report: &Report) {
        self.marks.extend_from_slice(internal::marks(report));
        self.messages += &format!("{report}\n");
    }
}
