//! `tapesmith debug`: feeds the debugger its commands, from a line editor or from a script.

use std::io::{self, BufRead, ErrorKind, IsTerminal};
use std::path::Path;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use tapesmith_passes::brainfuck::dialect::Dialect;

use super::flags::{DialectFlags, ExecutionFlags, InputFlags, LimitFlags, SourceFlags};
use super::load::ProgramFlags;
use super::{Failure, Status, interrupt, load, output, style};
use crate::debug::{AssemblyTarget, BrainfuckTarget, Command, Session, Target, View};
use crate::pipeline::{self, Loaded};
use crate::{Ending, Options};

const PROMPT: &str = "(tapesmith) ";

/// Step through a program, forwards and backwards
///
/// Commands come from the terminal or from a pipe; `help` lists them. Assembly runs on its own
/// interpreter, an instruction at a time.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapesmith debug sort.asm --input sort.in
  printf 'break 12\\ncontinue\\ntape\\n' | tapesmith debug hello.b")]
pub struct Args {
    #[command(flatten)]
    program: ProgramFlags,
    #[command(flatten)]
    input: InputFlags,
    /// In brainfuck, set a breakpoint at each #
    #[arg(long)]
    debug_hash: bool,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    execution: ExecutionFlags,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    dialect: DialectFlags,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    if args.program.is_standard_input() || args.input.input.as_deref().is_some_and(output::is_dash)
    {
        return Err(Failure::refused(
            "the debugger reads its commands from standard input; name a file",
        ));
    }
    let options = args.source.apply(args.dialect.options());
    let options = args.execution.apply(args.limits.apply(options));
    let program = args.program.load(args.source.lang, &options)?;
    program.check_execution(&options)?;
    let input = match &args.input.input {
        Some(path) => load::read_bytes(path)?,
        None => load::inline_input(&args.input, &program).unwrap_or_default(),
    };
    match &program {
        Loaded::Assembly(assembly) => {
            let offsets = assembly.program.spans().iter().map(|span| span.start).collect();
            let view = View::new(&assembly.source, offsets, Some(&assembly.labels));
            let (dialect, limits) =
                (options.dialect(Dialect::RUNNING), pipeline::source_limits(&options));
            converse(Session::new(
                AssemblyTarget::new(&assembly.program, dialect, limits),
                view,
                input,
            ))
        }
        Loaded::Brainfuck(brainfuck) => {
            let (source, offsets) = brainfuck.decode();
            let target =
                BrainfuckTarget::new(&brainfuck.program, &pipeline::config(&program, &options));
            let mut session = Session::new(target, View::new(&source, offsets, None), input);
            if args.debug_hash {
                brainfuck
                    .hashes()
                    .into_iter()
                    .try_for_each(|at| output::print(session.break_at(at)))?;
            }
            converse(session)
        }
    }
}

fn converse(mut session: Session<impl Target>) -> Result<Status, Failure> {
    output::print(session.place())?;
    if io::stdin().is_terminal() { at_prompt(&mut session) } else { from_script(&mut session) }?;
    if session.was_refused_memory() {
        return Status::of(Ending::OutOfMemory, &Options::default());
    }
    Ok(Status::Done)
}

/// Echoes each command, so that the output reads like a session. A wrong one ends it.
fn from_script(session: &mut Session<impl Target>) -> Result<(), Failure> {
    for (index, line) in io::stdin().lock().split(b'\n').enumerate() {
        let line = line.map_err(|error| load::cannot_read(Path::new("-"), &error))?;
        let line = String::from_utf8_lossy(&line);
        let line = line.trim_start_matches('\u{feff}').trim();
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        output::print(format!("{PROMPT}{line}\n"))?;
        let refuse =
            |reason| Failure::refused(format!("line {} of the commands: {reason}", index + 1));
        match line.parse().map_err(refuse)? {
            Command::Quit => break,
            command => output::print(session.execute(&command).map_err(refuse)?)?,
        }
    }
    Ok(())
}

fn at_prompt(session: &mut Session<impl Target>) -> Result<(), Failure> {
    let unusable = |error| Failure::refused(format!("cannot use the terminal: {error}"));
    let mut editor = DefaultEditor::new().map_err(unusable)?;
    // The editor has just taken the signal for itself, but it reads Ctrl-C as a key.
    interrupt::catch();
    session.stop_when(interrupt::take);
    let mut previous: Option<Command> = None;
    style::say("`help` lists the commands; an empty line repeats a move.\n");
    loop {
        let line = match editor.readline(PROMPT) {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                style::say(&Failure::refused("the command is not UTF-8").report);
                continue;
            }
            Err(error) => return Err(unusable(error)),
        };
        let command = match previous.take().filter(Command::repeats) {
            Some(command) if line.trim().is_empty() => Ok(command),
            None if line.trim().is_empty() => continue,
            _ => editor.add_history_entry(&line).map_err(unusable).map(|_| line.parse())?,
        };
        if command == Ok(Command::Quit) {
            return Ok(());
        }
        previous = command.clone().ok();
        match command.and_then(|command| session.execute(&command)) {
            Ok(answer) => output::print(answer)?,
            Err(reason) => style::say(&Failure::refused(reason).report),
        }
    }
}
