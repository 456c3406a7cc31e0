//! `tapesmith compile`: writes a program as brainfuck, or as any stage before or after that.

use std::num::NonZeroUsize;

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::Listing;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::codegen::Passes;
use tapesmith_passes::fold;
use tapesmith_passes::lang::{self, xap};

use super::annotate::annotate;
use super::flags::BuildFlags;
use super::load::ProgramFlags;
use super::output::{self, BrainfuckFlags};
use super::search::SearchFlags;
use super::{Failure, Status, style};
use crate::pipeline::{self, Assembly, Loaded};
use crate::{Options, Report, profile, syntax};

/// Compile a program to brainfuck
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith compile fizzbuzz.asm -o fizzbuzz.b
  tapesmith compile --word u8 --target code-golf --time 30 --stats fizzbuzz.asm
  tapesmith compile --emit micro fizzbuzz.asm
  tapesmith compile --emit c mandelbrot.b -o mandelbrot.c")]
pub struct Args {
    #[command(flatten)]
    program: ProgramFlags,
    #[command(flatten)]
    out: BrainfuckFlags,
    /// Keep the source in the brainfuck, as comments
    #[arg(long)]
    annotate: bool,
    /// The stage to write
    #[arg(long, value_name = "STAGE", default_value = "bf")]
    emit: Stage,
    /// With --emit flow: stop after this pass
    #[arg(long, value_name = "PASS")]
    stop_after: Option<String>,
    /// With --emit flow: run just these passes, in this order
    #[arg(long, value_name = "PASS,...", value_delimiter = ',', conflicts_with = "stop_after")]
    passes: Vec<String>,
    #[command(flatten)]
    search: SearchFlags,
    /// Print the size and the costliest source lines to standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    build: BuildFlags,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Stage {
    #[value(alias = "brainfuck")]
    Bf,
    Micro,
    Flow,
    Folded,
    Bytecode,
    C,
    Xap,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    args.check()?;
    let options = args.build.options();
    match args.program.load(args.build.source.lang, &options)? {
        Loaded::Assembly(assembly) => from_assembly(&args, &assembly, &options)?,
        Loaded::Brainfuck(brainfuck) => {
            if args.annotate || args.stats {
                return Err(Failure::refused("--annotate and --stats need an assembly program"));
            }
            let (code, data) = (&brainfuck.program, brainfuck.data.as_deref());
            from_brainfuck(&args, code, data, options.dialect(Dialect::RUNNING))?;
        }
    }
    Ok(Status::Done)
}

impl Args {
    fn check(&self) -> Result<(), Failure> {
        if self.emit != Stage::Bf && (self.annotate || self.stats || self.out.wrap.is_some()) {
            return Err(Failure::refused("--wrap, --annotate and --stats go only with --emit bf"));
        }
        if self.emit != Stage::Flow && self.passes() != Passes::Usual {
            return Err(Failure::refused("--stop-after and --passes go only with --emit flow"));
        }
        if self.emit == Stage::Bf
            && self.program.is_standard_input()
            && self.build.source.lang.is_none()
        {
            return Err(Failure::refused(
                "standard input has no extension; name its language with --lang",
            ));
        }
        self.program.check_apart(self.out.output.as_deref())?;
        self.out.check()
    }

    fn passes(&self) -> Passes {
        match &self.stop_after {
            Some(name) => Passes::StopAfter(name.clone()),
            None if self.passes.is_empty() => Passes::Usual,
            None => Passes::Only(self.passes.clone()),
        }
    }

    fn write(&self, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
        output::write(self.out.output.as_deref(), bytes.as_ref())
    }
}

fn from_assembly(args: &Args, assembly: &Assembly, options: &Options) -> Result<(), Failure> {
    let Assembly { source, program, .. } = assembly;
    let dialect = options.dialect(Dialect::GENERATING);
    if args.emit == Stage::Xap {
        let lang::SourceProgram::Ama(ama) = program else { return Err(not_ama()) };
        return args.write(xap::assemble(ama));
    }
    if let Some(warning) = syntax::end_of_input_warning(program, dialect.eof) {
        style::say(&Report::located(source, &[warning]).styled);
    }
    let compile = || {
        args.search.search(|effort| assembly.compile(options, effort)).inspect(|compiled| {
            assembly.overrun_warning(compiled).iter().for_each(|it| style::say(&it.styled))
        })
    };
    match args.emit {
        Stage::Micro => args.write(assembly.micro_text(options)?),
        Stage::Flow => args.write(assembly.flow_text(options, &args.passes())?),
        Stage::Bf => write_listing(args, &compile()?.listing, source),
        _ => from_brainfuck(args, &pipeline::runnable(source.name(), &compile()?)?, None, dialect),
    }
}

fn write_listing(args: &Args, listing: &Listing, source: &syntax::Source) -> Result<(), Failure> {
    if args.annotate {
        args.write(annotate(listing, source, args.out.wrap.map(NonZeroUsize::get)))?;
    } else {
        args.out.write(&listing.commands)?;
    }
    if args.stats {
        style::say(&profile::size_table(listing, source));
    }
    Ok(())
}

fn from_brainfuck(
    args: &Args,
    program: &Code,
    data: Option<&[u8]>,
    dialect: Dialect,
) -> Result<(), Failure> {
    match args.emit {
        Stage::Bf => args.out.write_with_data(program.commands(), data),
        Stage::Folded => args.write(fold::folded_text(program, dialect)),
        Stage::Bytecode => args.write(tapesmith_vm::bytecode_text(program, dialect)),
        Stage::C => args.write(fold::c_text(program, dialect, data)),
        Stage::Xap => Err(not_ama()),
        Stage::Micro | Stage::Flow => Err(Failure::refused(
            "brainfuck comes after that stage; it has --emit bf, folded, bytecode and c",
        )),
    }
}

fn not_ama() -> Failure {
    Failure::refused("--emit xap needs an AMA program")
}
