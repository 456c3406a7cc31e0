//! The stages in order: parsing a file, compiling assembly to brainfuck, and running either.

mod brainfuck;
mod run;
mod streams;

use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::brainfuck::{Code, MAX_SOURCE_BYTES};
use tapesmith_passes::codegen::{self, Compiled, Level, Overrun, Passes, Storage};
use tapesmith_passes::effort::Effort;
use tapesmith_passes::lang::{self, Labels, xap};
use tapesmith_passes::lower;

pub use brainfuck::Brainfuck;
pub use run::{brainfuck_ending, config, run, run_into, run_with_hash_dumps, source_limits};
pub use streams::{Input, Output};

use crate::syntax::{self, Diagnostic, Source};
use crate::{Error, Language, Options, Overflow, Report, threads};

pub enum Loaded {
    Assembly(Assembly),
    Brainfuck(Brainfuck),
}

pub fn parse(
    name: &str,
    bytes: Vec<u8>,
    language: Language,
    options: &Options,
) -> Result<Loaded, Error> {
    let Some(assembly) = language.assembly() else {
        return Brainfuck::parse(name, bytes, options).map(Loaded::Brainfuck);
    };
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(too_large(name));
    }
    let source = match language {
        Language::Xap => Source::new(name, &xap::disassemble(&bytes).map_err(refuse(name))?),
        _ => Source::decode(name, &bytes),
    };
    let Options { word, natural, literal, meta, include, macro_input, .. } = options.clone();
    match syntax::parse(
        assembly,
        &source,
        &syntax::Options { word, natural, literal, meta, include, macro_input },
    ) {
        Ok(syntax::Parsed { program, labels, warnings }) => {
            Ok(Loaded::Assembly(Assembly { source, program, labels, warnings }))
        }
        Err(diagnostics) => Err(Error::Refused(Report::located(&source, &diagnostics))),
    }
}

impl Loaded {
    pub fn name(&self) -> &str {
        match self {
            Self::Assembly(assembly) => assembly.source.name(),
            Self::Brainfuck(brainfuck) => &brainfuck.name,
        }
    }

    /// The input that the file itself holds; see [`Options::bang`].
    pub fn data(&self) -> Option<&[u8]> {
        match self {
            Self::Assembly(_) => None,
            Self::Brainfuck(brainfuck) => brainfuck.data.as_deref(),
        }
    }

    /// Refuses to run assembly under the options that only brainfuck has a meaning for.
    pub fn check_execution(&self, options: &Options) -> Result<(), Error> {
        let reason = match self {
            Self::Assembly(_) if options.overflow == Overflow::Fault => {
                "`--overflow fault` is for brainfuck files: compiled code needs cells to wrap"
            }
            Self::Assembly(_) if options.numeric => {
                "`--numeric` is for brainfuck files: assembly says itself how it reads and prints"
            }
            _ => return Ok(()),
        };
        Err(refuse(self.name())(reason))
    }

    pub fn warnings(&self) -> Option<Report> {
        match self {
            Self::Assembly(Assembly { source, warnings, .. }) => {
                (!warnings.is_empty()).then(|| Report::located(source, warnings))
            }
            Self::Brainfuck(brainfuck) => brainfuck.warning(),
        }
    }
}

pub struct Assembly {
    pub source: Source,
    pub program: lang::SourceProgram,
    pub labels: Labels,
    warnings: Vec<Diagnostic>,
}

impl Assembly {
    /// Brainfuck for any interpreter of the dialect.
    pub fn compile(&self, options: &Options, effort: Effort) -> Result<Compiled, Error> {
        self.translate(lowering(options, false), &back_end(options, effort))
    }

    /// [`Self::compile`] with next to no search, for an editor to show while that runs.
    pub fn compile_quickly(&self, options: &Options) -> Result<Compiled, Error> {
        let quick = codegen::Options { level: Level::Quick, ..back_end(options, Effort::Fixed) };
        self.translate(lowering(options, false), &quick)
    }

    /// [`Self::compile`] for inputs that hold only these bytes, with up to so many variants.
    pub fn compile_for(
        &self,
        options: &Options,
        alphabet: codegen::Alphabet,
        variants: usize,
    ) -> Result<Compiled, Error> {
        let narrowed = codegen::Options { alphabet, variants, ..back_end(options, Effort::Fixed) };
        self.translate(lowering(options, false), &narrowed)
    }

    /// Brainfuck for our own engines, to be run on [`Input::of`] this program.
    pub fn compile_to_run(&self, options: &Options) -> Result<Compiled, Error> {
        let lowering = lowering(options, self.runner_halts_at_eof(options));
        self.translate(lowering, &back_end(options, Effort::Fixed))
    }

    fn translate(
        &self,
        lowering: lower::Options,
        back_end: &codegen::Options,
    ) -> Result<Compiled, Error> {
        threads::ensure_pool();
        let micro = lower::lower(&self.program, lowering);
        codegen::compile(&micro, back_end).map_err(|error| self.unsuited(&error))
    }

    pub fn micro_text(&self, options: &Options) -> Result<String, Error> {
        if self.program.is_natural() {
            let reason = "plain micro assembly has a fixed word, so it cannot hold a `nat`";
            return Err(refuse(self.source.name())(format!("{reason}; use --word u32")));
        }
        let plain = lower::lower_to_plain(&self.program, lowering(options, false));
        Ok(lower::plain_text(&plain, self.source.text()))
    }

    pub fn flow_text(&self, options: &Options, passes: &Passes) -> Result<String, Error> {
        threads::ensure_pool();
        let micro = lower::lower(&self.program, lowering(options, false));
        codegen::flow_text(&micro, &back_end(options, Effort::Fixed), passes)
            .map_err(|error| self.unsuited(&error))
    }

    /// Says where the compiled code may go round a circular tape.
    pub fn overrun_warning(&self, compiled: &Compiled) -> Option<Report> {
        let Overrun { storage, origin, capacity } = compiled.overrun?;
        let (what, units) = match storage {
            Storage::Memory => ("this address", "addresses"),
            Storage::Stack => ("the stack", "entries"),
        };
        let message = format!("{what} may pass the end of the circular tape");
        let help = format!(
            "only the first {capacity} {units} are sure to fit; later ones overwrite the variables"
        );
        Some(Report::located(&self.source, &[Diagnostic::warning(origin, message).with_help(help)]))
    }

    fn unsuited(&self, error: &codegen::Error) -> Error {
        let remedy = match error {
            codegen::Error::WordNarrowerThanCell { word, cell } => {
                let has_choice = self.program.language().words().len() > 1;
                let wider = has_choice.then(|| format!("--word u{} or ", cell.bits()));
                format!("; use {}--cell {}", wider.unwrap_or_default(), word.bits())
            }
            _ => String::new(),
        };
        refuse(self.source.name())(format!("{error}{remedy}"))
    }

    /// MCPC halts at the end of input, which brainfuck cannot tell from a byte. Unless a rule for
    /// the end of input was asked for, the runner does the halting.
    fn runner_halts_at_eof(&self, options: &Options) -> bool {
        options.eof.is_none() && self.program.halting_read().is_some()
    }
}

fn lowering(options: &Options, runner_halts_at_eof: bool) -> lower::Options {
    lower::Options { eof: options.eof.unwrap_or_default(), runner_halts_at_eof }
}

fn back_end<'a>(options: &Options, effort: Effort<'a>) -> codegen::Options<'a> {
    let dialect = options.dialect(Dialect::GENERATING);
    let level = if options.optimise { Level::Shortest } else { Level::Plain };
    codegen::Options { effort, ..codegen::Options::new(dialect, level) }
}

/// The compiler's output, ready for an engine.
pub fn runnable(name: &str, compiled: &Compiled) -> Result<Code, Error> {
    Code::from_commands(compiled.listing.commands.clone()).map_err(refuse(name))
}

pub fn too_large(name: &str) -> Error {
    let limit = MAX_SOURCE_BYTES >> 20;
    refuse(name)(format!("the file is larger than the limit of {limit} MiB"))
}

fn refuse<E: std::fmt::Display>(name: &str) -> impl Fn(E) -> Error {
    move |error| Error::Refused(Report::error(format_args!("{name}: {error}")))
}
