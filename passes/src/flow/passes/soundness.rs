//! For tests: random flow programs, and the property that a transformation keeps what one prints
//! and how it ends.

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult};

use super::{FINAL, Target, optimise, run_all, run_verified, simplify_graph};
use crate::brainfuck::dialect::{Eof, TapeShape, Width};
use crate::flow::digits::Digits;
use crate::flow::evaluate::{Machine, Stop};
use crate::flow::{Block, BlockId, EndMarker, Exit, Flow, Op, Statement, Test, Value, Var};
use crate::span::Span;

/// A program, and an input for it.
#[derive(Clone, Debug)]
pub struct Case(pub Flow, pub Vec<u8>);

const VARIABLES: u32 = 4;

fn value(rng: &mut Rng, word: Width) -> Value {
    match rng.u8(..8) {
        0 | 1 => Value::Const(rng.u32(..12)),
        2 => Value::Const(word.wrap([100, 255, 256, word.sign_bit(), u32::MAX][rng.usize(..5)])),
        _ => Value::Var(Var(rng.u32(..VARIABLES))),
    }
}

fn statement(rng: &mut Rng, word: Width, eof: Eof) -> Statement {
    use Op::*;
    if rng.u8(..6) == 0 {
        let (var, by) = (Var(rng.u32(..VARIABLES)), [1, 1, 2, word.mask()][rng.usize(..4)]);
        return Statement::new(Add, &[var.into(), Value::Const(by)], &[var], Span::default());
    }
    let ops = [
        Copy,
        Copy,
        Add,
        Add,
        Subtract,
        Multiply,
        DivMod,
        SignedDivMod,
        And,
        Or,
        Xor,
        ShiftLeft,
        ShiftRight,
        Read(EndMarker::of(eof)),
        Read(EndMarker::of(eof)),
        Write,
        WriteDecimal,
        Load,
        Store,
        Push,
        Push,
        Pop,
    ];
    let op = ops[rng.usize(..ops.len())].clone();
    let (first, (inputs, outputs)) = (rng.u32(..VARIABLES), op.arity());
    let mut inputs: Vec<_> = (0..inputs).map(|_| value(rng, word)).collect();
    if matches!(op, ShiftLeft | ShiftRight) || (op.is_division() && rng.bool()) {
        inputs[1] = Value::Const(rng.u32(1..word.bits()));
    }
    let outputs: Vec<_> =
        (0..outputs as u32).map(|index| Var((first + index) % VARIABLES)).collect();
    Statement::new(op, &inputs, &outputs, Span::default())
}

impl Arbitrary for Case {
    fn arbitrary(source: &mut Gen) -> Self {
        let rng = &mut Rng::with_seed(u64::arbitrary(source));
        let word = Width::ALL[rng.usize(..3)];
        let mut flow = Flow::new(word, if rng.bool() { Eof::Zero } else { Eof::MinusOne });
        (0..VARIABLES).for_each(|_| _ = flow.temporary());
        let last = rng.u32(3..14);
        flow[BlockId::ENTRY].exit = Exit::Goto(BlockId(2));
        for id in 2..last {
            let (left, right, next) = (value(rng, word), value(rng, word), BlockId(id + 1));
            let mut anywhere =
                || BlockId(if rng.u8(..4) == 0 { rng.u32(2..=id) } else { rng.u32(id + 1..=last) });
            let (other, cases) = (anywhere(), (0..8).map(|case| (case, anywhere())).collect());
            let exit = match rng.u8(..8) {
                0 => Exit::Goto(next),
                1 => Exit::Switch { on: Var(0).into(), cases, default: Some(next) },
                2..5 => Exit::branch(Test::Equal(left, right), other, next, word),
                _ => {
                    Exit::branch(Test::Less { left, right, signed: rng.bool() }, other, next, word)
                }
            };
            let statements = (0..rng.u8(..6)).map(|_| statement(rng, word, flow.eof)).collect();
            flow.add_block(Block { statements, ..Block::empty(exit, Span::default()) });
        }
        let report = |var| {
            Statement::new(
                [Op::Write, Op::WriteDecimal][rng.usize(..2)].clone(),
                &[Var(var).into()],
                &[],
                Span::default(),
            )
        };
        let statements = (0..VARIABLES).map(report).collect();
        flow.add_block(Block { statements, ..Block::jump(BlockId::HALT, Span::default()) });
        simplify_graph(&mut flow);
        let input: Vec<u8> =
            (0..rng.u8(..10)).map(|_| if rng.bool() { rng.u8(..12) } else { rng.u8(..) }).collect();
        if rng.u8(..4) == 0 {
            flow.alphabet = input.iter().copied().collect();
        }
        Self(flow, input)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let this = self.clone();
        let sites: Vec<_> = self
            .0
            .block_ids()
            .flat_map(|id| (0..self.0[id].statements.len()).map(move |index| (id, index)))
            .collect();
        Box::new(sites.into_iter().map(move |(id, index)| {
            let mut smaller = this.clone();
            smaller.0[id].statements.remove(index);
            smaller
        }))
    }
}

fn outcome(flow: &Flow, input: &[u8], most_steps: usize) -> (Vec<u8>, Option<Stop>) {
    let mut machine = Machine::new(flow, Some(input));
    let stop = (0..most_steps).find_map(|_| machine.step().err());
    (machine.output, stop)
}

/// `transform` returns any text that it takes out of the start of the program. After a fault, or
/// where the original runs long, only the output so far must agree.
pub fn is_sound(
    Case(flow, input): Case,
    transform: impl FnOnce(&mut Flow) -> Vec<u8>,
) -> TestResult {
    let (wanted, stop) = outcome(&flow, &input, 500);
    let mut changed = flow.clone();
    let mut printed = transform(&mut changed);
    let (rest, new_stop) = outcome(&changed, &input, 30_000);
    printed.extend(rest);
    match stop {
        Some(Stop::Halted) if (&printed, new_stop) == (&wanted, stop) => TestResult::passed(),
        None | Some(Stop::Faulted) if printed.starts_with(&wanted) => TestResult::passed(),
        _ => TestResult::error(format!("{flow}\nbecame\n{changed}")),
    }
}

pub fn holds(property: impl quickcheck::Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(1500).quickcheck(property);
}

pub fn keeps_text(pass: impl FnOnce(&mut Flow)) -> impl FnOnce(&mut Flow) -> Vec<u8> {
    |flow| {
        run_verified("the pass under test", flow, pass);
        Vec::new()
    }
}

pub fn target(flow: &Flow) -> Target {
    Target { digits: Digits::new(flow.word, Width::W8), tape: TapeShape::Right }
}

pub fn optimise_and_finish(flow: &mut Flow) {
    let target = target(flow);
    optimise(flow, target);
    run_all(FINAL, flow, target);
}
