//! Running any program on any engine.

use std::io::{self, Read, Write};

use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_vm::io::Buffered;
use tapesmith_vm::{self as vm, Config, Runner, reference, source};

use super::{Assembly, Brainfuck, Loaded, runnable};
use crate::syntax::Diagnostic;
use crate::{Ending, Engine, Error, Options, Report, tape_text};

/// Runs `program`, and describes its final registers or tape in `dump`.
pub fn run(
    program: &Loaded,
    options: &Options,
    input: &mut dyn Read,
    output: &mut dyn Write,
    dump: Option<&mut String>,
) -> Result<Ending, Error> {
    let compiled;
    let brainfuck = match program {
        Loaded::Assembly(assembly) if options.engine == Engine::Source => {
            return interpret(assembly, options, input, output, dump);
        }
        Loaded::Assembly(assembly) => {
            compiled = runnable(program.name(), &assembly.compile_to_run(options)?)?;
            &compiled
        }
        Loaded::Brainfuck(brainfuck) => &brainfuck.program,
    };
    let mut input = Input::of(program, options, input);
    let mut runner = Runner::new(brainfuck, &config(program, options));
    let result = runner.run(&mut input, output);
    if let Some(dump) = dump {
        *dump = tape_text::whole(&runner.tape(), options.cell);
    }
    Ok(input.settle(result)?.map_or(Ending::Finished, brainfuck_ending))
}

fn interpret(
    assembly: &Assembly,
    options: &Options,
    input: &mut dyn Read,
    output: &mut dyn Write,
    dump: Option<&mut String>,
) -> Result<Ending, Error> {
    let limits = source_limits(options);
    let dialect = options.dialect(Dialect::RUNNING);
    let mut machine = source::Machine::new(&assembly.program, dialect).seeing_every_byte();
    let mut input = Input::new(input);
    let mut streams = Buffered::new(&mut input, output).by_line(options.line_buffered);
    let result = machine.run(&mut streams, limits).and_then(|end| streams.flush().map(|()| end));
    drop(streams);
    if let Some(dump) = dump {
        *dump = machine.dump();
    }
    Ok(match input.settle(result)? {
        None | Some(source::Ending::Halted) => Ending::Finished,
        Some(source::Ending::Exited(status)) => Ending::Exited(status),
        Some(source::Ending::StepLimit) => Ending::StepLimit,
        Some(source::Ending::MemoryLimit) => Ending::TapeLimit,
        Some(source::Ending::Fault(fault, span)) => {
            let diagnostic = Diagnostic::error(span, fault.to_string());
            Ending::Fault(Report::located(&assembly.source, &[diagnostic]))
        }
    })
}

/// Runs on the reference interpreter, and calls `show` with the tape at each `#`.
pub fn run_with_hash_dumps(
    brainfuck: &Brainfuck,
    config: &Config,
    input: &mut dyn Read,
    output: &mut dyn Write,
    show: &dyn Fn(&str),
    dump: Option<&mut String>,
) -> Result<Ending, Error> {
    let mut hashes = vec![0_u32; brainfuck.program.commands().len() + 1];
    brainfuck.hashes().into_iter().for_each(|command| hashes[command] += 1);
    let tape =
        |machine: &reference::Machine| tape_text::whole(&machine.snapshot(), config.dialect.cell);

    let mut machine = reference::Machine::new(&brainfuck.program, config);
    let mut input = Input::new(input);
    let mut port = Buffered::new(&mut input, output).by_line(config.line_buffered);
    let mut run = || loop {
        for _ in 0..hashes[machine.position()] {
            port.flush()?;
            show(&format!("# after {} steps, {}", machine.steps(), tape(&machine)));
        }
        if let Some(ending) = machine.step(&mut port)? {
            return port.flush().map(|()| ending);
        }
    };
    let result = run();
    if let Some(dump) = dump {
        *dump = tape(&machine);
    }
    Ok(input.settle(result)?.map_or(Ending::Finished, brainfuck_ending))
}

/// How to run `program` as brainfuck. Compiled code runs in the dialect that it was made for.
pub fn config(program: &Loaded, options: &Options) -> Config {
    let engine = match options.engine {
        Engine::Auto => vm::Engine::Auto,
        Engine::Jit => vm::Engine::Jit,
        Engine::Vm => vm::Engine::Vm,
        Engine::Reference | Engine::Source => vm::Engine::Reference,
    };
    let dialect = options.dialect(match program {
        Loaded::Assembly(_) => Dialect::GENERATING,
        Loaded::Brainfuck(_) => Dialect::RUNNING,
    });
    Config {
        max_steps: options.max_steps,
        max_tape: options.max_tape,
        line_buffered: options.line_buffered,
        ..Config::new(engine, dialect)
    }
}

pub fn source_limits(options: &Options) -> source::Limits {
    let max_memory = usize::try_from(options.max_tape).unwrap_or(usize::MAX);
    source::Limits { max_steps: options.max_steps, max_memory }
}

pub fn brainfuck_ending(ending: vm::Ending) -> Ending {
    match ending {
        vm::Ending::Finished => Ending::Finished,
        vm::Ending::StepLimit => Ending::StepLimit,
        vm::Ending::TapeLimit | vm::Ending::OutOfMemory => Ending::TapeLimit,
        vm::Ending::Overflow { .. } => Ending::Fault(Report::error("a cell would wrap")),
        vm::Ending::LeftOfTape => Ending::Fault(Report::error(
            "the program touched a cell left of the first, which `--tape right` does not have",
        )),
    }
}

/// A program's input. It knows whether it was the cause of an engine's I/O error.
pub struct Input<'a> {
    reader: &'a mut dyn Read,
    halts_at_end: bool,
    stopped: Option<Stop>,
}

enum Stop {
    Halted,
    Failed,
}

impl<'a> Input<'a> {
    fn new(reader: &'a mut dyn Read) -> Self {
        Self { reader, halts_at_end: false, stopped: None }
    }

    /// The input for `program` as brainfuck; see [`Assembly::compile_to_run`].
    pub fn of(program: &Loaded, options: &Options, reader: &'a mut dyn Read) -> Self {
        let halts_at_end =
            matches!(program, Loaded::Assembly(assembly) if assembly.runner_halts_at_eof(options));
        Self { halts_at_end, ..Self::new(reader) }
    }

    /// Sorts out the result of a run on this input. `None` is a halt at its end.
    pub fn settle<T>(&self, result: io::Result<T>) -> Result<Option<T>, Error> {
        match (result, &self.stopped) {
            (Ok(value), _) => Ok(Some(value)),
            (Err(_), Some(Stop::Halted)) => Ok(None),
            (Err(error), Some(Stop::Failed)) => Err(Error::Input(error)),
            (Err(error), None) if error.kind() == io::ErrorKind::Unsupported => {
                Err(Error::Refused(Report::error(error)))
            }
            (Err(error), None) => Err(Error::Output(error)),
        }
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.reader.read(buffer) {
            Ok(0) if self.halts_at_end => {
                self.stopped = Some(Stop::Halted);
                Err(io::ErrorKind::UnexpectedEof.into())
            }
            Err(error) if error.kind() != io::ErrorKind::Interrupted => {
                self.stopped = Some(Stop::Failed);
                Err(error)
            }
            result => result,
        }
    }
}
