//! The stages from a source program to micro assembly.

use tapesmith_passes::brainfuck::dialect::{Dialect, Eof};
use tapesmith_passes::generate::{Reading, Rng};
use tapesmith_passes::lang::{self, Language, xap};
use tapesmith_passes::lower;
use tapesmith_passes::micro::{self, Op, Operand, Place};
use tapesmith_vm::source::{Buffers, Machine};

use super::compiled::{self, Footprint, Job};
use super::{Failure, Problem, Run, Stage, Symptom, Trial};
use crate::behaviour::{Behaviour, End, MAX_NATURAL_MEMORY};
use crate::syntax::{self, Source};

const SOURCE_STEPS: u64 = 4_000;
/// A source instruction may become a loop over a queue or over the bits of a word.
const MICRO_STEPS: u64 = 5_000 * SOURCE_STEPS;
/// Plain micro assembly longer than this is not compiled, to save time.
const PLAIN_LINES: usize = 400;

pub fn check(trial: &Trial, reading: &Reading) -> Result<(), Box<Failure>> {
    let dialect = trial.case.dialect;
    let mut rng = Rng::new(trial.case.choices);
    let program = trial.require(Stage::Parser, || parse_valid(reading, &trial.case.bytes))?;
    let runs = trial.require(Stage::Interpreter, || Ok(interpret(trial, &program)))?;
    let same_as_source = |other: &lang::SourceProgram| {
        runs.iter().try_for_each(|run| {
            run.expect(&Behaviour::of_source(other, dialect, &run.input, SOURCE_STEPS))
        })
    };

    trial.stage(Stage::Printer, || {
        same_as_source(&parse_valid(reading, program.to_string().as_bytes())?)
    })?;
    if let lang::SourceProgram::Ama(ama) = &program {
        trial.stage(Stage::Xap, || {
            let text = xap::disassemble(&xap::assemble(ama));
            let text = text.map_err(|error| Problem::new(Symptom::Refuses, error.to_string()))?;
            same_as_source(&parse_valid(reading, text.as_bytes())?)
        })?;
    }

    let options = lower::Options { eof: dialect.eof, runner_halts_at_eof: false };
    let (lowered, jobs) = trial.require(Stage::Lowering, || {
        let lowered = lower::lower(&program, options);
        let jobs = measure(&lowered, dialect, &runs)?;
        Ok((lowered, jobs))
    })?;

    if lowered.natural {
        // What the compiled program walks over is the memory of the expansion.
        let expand = || measure_expansion(&lowered, dialect, &jobs);
        let jobs = trial.require(Stage::Lowering, expand)?;
        trial.stage(Stage::Unoptimised, || compiled::check(trial, &lowered, false, &jobs))?;
        return trial.stage(Stage::Optimised, || compiled::check(trial, &lowered, true, &jobs));
    }

    // Plain micro assembly keeps up to two stacks at the top of its one memory, and under
    // `unchanged` its end marker is 0 where the compiler's is 255.
    let apart =
        |job: &&Job| job.footprint.farthest + 2 * job.footprint.depth < lowered.word.modulus();
    let markers_differ = dialect.eof == Eof::Unchanged
        && lowered.ops().any(|op| matches!(op, Op::ReadOr(_) | Op::ReadDecimal(_)));
    let alike =
        |run: &Run| !(markers_differ && run.input.iter().any(|byte| matches!(byte, 0 | 255)));
    let plain_runs: Vec<Run> =
        jobs.iter().filter(apart).map(|job| job.run.clone()).filter(alike).collect();
    let emit_plain = || {
        let text = lower::plain_text(
            &lower::lower_to_plain(&program, options),
            &String::from_utf8_lossy(&trial.case.bytes),
        );
        let word = lang::Word::unsigned(lowered.word);
        parse_valid(&Reading { word, ..Reading::plain(Language::Micro) }, text.as_bytes())
    };
    trial.stage(Stage::PlainMicro, || {
        let plain = emit_plain()?;
        plain_runs.iter().try_for_each(|run| {
            run.expect(&Behaviour::of_source(&plain, dialect, &run.input, steps_for(run)))
        })
    })?;

    trial.stage(Stage::Unoptimised, || compiled::check(trial, &lowered, false, &jobs))?;
    trial.stage(Stage::Optimised, || compiled::check(trial, &lowered, true, &jobs))?;
    if reading.language != Language::Micro && rng.percent(30) {
        trial.stage(Stage::CompiledPlainMicro, || {
            let lowered = lower::lower(&emit_plain()?, options);
            if lowered.instructions.len() > PLAIN_LINES {
                return Ok(());
            }
            compiled::check(trial, &lowered, true, &measure(&lowered, dialect, &plain_runs)?)
        })?;
    }
    Ok(())
}

/// What the program does on each input, and how much that takes once it is compiled.
pub fn jobs(trial: &Trial, reading: &Reading) -> Result<Vec<Job>, Box<Failure>> {
    let dialect = trial.case.dialect;
    let program = trial.require(Stage::Parser, || parse_valid(reading, &trial.case.bytes))?;
    let runs = trial.require(Stage::Interpreter, || Ok(interpret(trial, &program)))?;
    trial.require(Stage::Lowering, || {
        let options = lower::Options { eof: dialect.eof, runner_halts_at_eof: false };
        let lowered = lower::lower(&program, options);
        let jobs = measure(&lowered, dialect, &runs)?;
        if lowered.natural { measure_expansion(&lowered, dialect, &jobs) } else { Ok(jobs) }
    })
}

fn parse_valid(reading: &Reading, bytes: &[u8]) -> Result<lang::SourceProgram, Problem> {
    parse(reading, bytes).map_err(|errors| Problem::new(Symptom::Refuses, errors))
}

/// The error is the diagnostics, rendered.
pub fn parse(reading: &Reading, bytes: &[u8]) -> Result<lang::SourceProgram, String> {
    let Reading { language, word, natural, literal, meta } = reading.clone();
    let source = Source::decode(format!("case.{}", language.extension()), bytes);
    match syntax::parse(
        language,
        &source,
        &syntax::Options { word: Some(word), natural, literal, meta, ..Default::default() },
    ) {
        Ok(parsed) => {
            // Rendering must not panic either.
            source.render_plain(&parsed.warnings);
            Ok(parsed.program)
        }
        Err(errors) => Err(source.render_plain(&errors)),
    }
}

fn interpret(trial: &Trial, program: &lang::SourceProgram) -> Vec<Run> {
    let dialect = trial.case.dialect;
    // Compiled MCPC takes this byte for the end of its input.
    let reserved =
        program.halting_read().map(|_| if dialect.eof == Eof::MinusOne { 255 } else { 0 });
    let run = |input: &Vec<u8>| {
        let input: Vec<u8> = input.iter().copied().filter(|&byte| Some(byte) != reserved).collect();
        trial.record(&input, Behaviour::of_source(program, dialect, &input, SOURCE_STEPS))
    };
    trial.case.inputs.iter().map(run).collect()
}

/// A translation of a run that did not end is followed only a little way.
fn steps_for(run: &Run) -> u64 {
    if run.behaviour.end.is_limit() { SOURCE_STEPS } else { MICRO_STEPS }
}

/// Holds a lowered program to the runs, and notes how much time and memory each takes.
fn measure(
    program: &micro::MicroProgram,
    dialect: Dialect,
    runs: &[Run],
) -> Result<Vec<Job>, Problem> {
    let job = |run: &Run| {
        let (behaviour, footprint) = follow(program, dialect, run);
        run.expect(&behaviour)?;
        Ok(Job { run: run.clone(), footprint })
    };
    runs.iter().map(job).collect()
}

/// The same for the expansion of a program of naturals. Its steps grow as a power of the digits, so
/// with long numbers it may run out of them, and is then held only to what it has printed.
fn measure_expansion(
    program: &micro::MicroProgram,
    dialect: Dialect,
    jobs: &[Job],
) -> Result<Vec<Job>, Problem> {
    let expansion = micro::expand_naturals(program);
    let job = |Job { run, footprint: Footprint { has_long_numbers, .. } }: &Job| {
        let (behaviour, footprint) = follow(&expansion, dialect, run);
        match run.expect(&behaviour) {
            Err(problem) if !(*has_long_numbers && problem.symptom == Symptom::Endless) => {
                Err(problem)
            }
            _ => Ok(Job { run: run.clone(), footprint }),
        }
    };
    jobs.iter().map(job).collect()
}

fn follow(program: &micro::MicroProgram, dialect: Dialect, run: &Run) -> (Behaviour, Footprint) {
    let mut machine = Machine::lowered(program, dialect);
    let mut console = Buffers::new(&run.input);
    let walks = |instruction: &micro::Instruction| {
        matches!(instruction.op, Op::Push | Op::Call(_))
            || matches!(place_of(instruction.op), Some(Place::Indirect(_)))
    };
    let mut footprint =
        Footprint { walks: program.instructions.iter().any(walks), ..Footprint::default() };
    let end = loop {
        let is_too_large = program.natural && machine.memory_bytes() > MAX_NATURAL_MEMORY;
        let past_fault =
            run.behaviour.end == End::Fault && console.output.len() >= run.behaviour.output.len();
        if past_fault || is_too_large || footprint.steps == steps_for(run) {
            break End::StepLimit;
        }
        let address =
            match program.instructions.get(machine.index()).and_then(|next| place_of(next.op)) {
                Some(Place::Direct(address)) if address.0 < program.word.modulus() => address.0,
                Some(Place::Indirect(pointer)) => machine.load(pointer).into(),
                _ => 0,
            };
        footprint.steps += 1;
        footprint.has_long_numbers |= program.natural && machine.natural_bits() > u32::BITS.into();
        footprint.farthest = footprint.farthest.max(address);
        footprint.depth =
            footprint.depth.max((machine.stack_depth() + machine.call_depth()) as u64);
        if let Some(ending) = machine.step(&mut console).expect("memory takes any output") {
            break ending.into();
        }
    };
    (Behaviour { output: console.output, end }, footprint)
}

fn place_of(op: Op) -> Option<Place> {
    if let Some(Operand::Memory(place)) = op.operand() { Some(place) } else { None }
}
