//! Every operation's idioms against plain arithmetic: on all 8-bit operands, and on the edges of
//! wider ones.

use tapesmith::Width;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::brainfuck::to_text;
use tapesmith_passes::codegen::{self, Level};
use tapesmith_passes::micro::{
    Address, Comparison, Instruction, MicroProgram, Op, Operand, Operator, Place, Position,
    Relation,
};

#[derive(Clone, Copy, Debug)]
enum Operation {
    Apply(Operator),
    Compare(Comparison),
    Decimal,
}

fn operations() -> Vec<Operation> {
    use {Operator::*, Relation::*};
    let operators = [
        Add,
        Subtract,
        Multiply,
        Divide,
        Remainder,
        SignedDivide,
        SignedRemainder,
        And,
        Or,
        Xor,
        ShiftLeft,
        ShiftRight,
    ];
    let comparisons =
        [(Equal, false), (Less, false), (Less, true), (Greater, false), (Greater, true)];
    let comparisons =
        comparisons.map(|(relation, signed)| Operation::Compare(Comparison { relation, signed }));
    operators
        .map(Operation::Apply)
        .into_iter()
        .chain(comparisons)
        .chain([Operation::Decimal])
        .collect()
}

fn bytes(value: u32, word: Width) -> Vec<u8> {
    value.to_be_bytes()[4 - word.bits() as usize / 8..].to_vec()
}

/// What the program must print; nothing for a division by zero.
fn expected(operation: Operation, a: u32, b: u32, word: Width) -> Option<Vec<u8>> {
    let (signed_a, signed_b) = (i64::from(word.signed(a)), i64::from(word.signed(b)));
    let result = match operation {
        Operation::Decimal => return Some([a.to_string().as_bytes(), &bytes(a, word)].concat()),
        Operation::Compare(Comparison { relation, signed }) => {
            let order = if signed { signed_a.cmp(&signed_b) } else { a.cmp(&b) };
            u32::from(match relation {
                Relation::Equal => order.is_eq(),
                Relation::Less => order.is_lt(),
                _ => order.is_gt(),
            })
        }
        Operation::Apply(operator) => match operator {
            Operator::Add => a.wrapping_add(b),
            Operator::Subtract => a.wrapping_sub(b),
            Operator::Multiply => a.wrapping_mul(b),
            Operator::Divide => a.checked_div(b)?,
            Operator::Remainder => a.checked_rem(b)?,
            Operator::SignedDivide => signed_a.checked_div(signed_b)? as u32,
            Operator::SignedRemainder => signed_a.checked_rem(signed_b)? as u32,
            Operator::And => a & b,
            Operator::Or => a | b,
            Operator::Xor => a ^ b,
            Operator::ShiftLeft => a.unbounded_shl(b),
            Operator::ShiftRight => a.unbounded_shr(b),
        },
    };
    Some(bytes(result, word))
}

/// For as long as it reads a byte other than 0: reads a and, unless it is constant, b, and
/// prints the result.
fn program(operation: Operation, constant: Option<u32>, word: Width) -> MicroProgram {
    let [a, b, result] = [0, 1, 2].map(|index| Place::Direct(Address(word.modulus() + index)));
    let (number, stored) = (Operand::Immediate, Operand::Memory);
    let unequal = Comparison { relation: Relation::NotEqual, signed: false };
    let mut ops = vec![Op::Read, Op::SkipIf(unequal, number(0)), Op::Jump(Position(u32::MAX))];
    for place in [a, b].into_iter().take(if constant.is_some() { 1 } else { 2 }) {
        ops.extend([Op::Read, Op::Dump(place)]);
        for _ in 1..word.bits() / 8 {
            ops.extend([Op::Apply(Operator::ShiftLeft, number(8)), Op::Dump(place), Op::Read]);
            ops.extend([Op::Apply(Operator::Add, stored(place)), Op::Dump(place)]);
        }
    }
    let right = constant.map_or(stored(b), number);
    match operation {
        Operation::Apply(operator) => ops.extend([Op::Load(stored(a)), Op::Apply(operator, right)]),
        Operation::Decimal => ops.extend([Op::Load(stored(a)), Op::WriteDecimal]),
        Operation::Compare(comparison) => {
            let after = |count| Op::Jump(Position(ops.len() as u32 + count));
            let (fails, end) = (after(5), after(6));
            ops.extend([Op::Load(stored(a)), Op::SkipIf(comparison, right), fails]);
            ops.extend([Op::Load(number(1)), end, Op::Load(number(0))]);
        }
    }
    ops.push(Op::Dump(result));
    for shift in (0..word.bits()).step_by(8).rev() {
        ops.extend([
            Op::Load(stored(result)),
            Op::Apply(Operator::ShiftRight, number(shift)),
            Op::Write,
        ]);
    }
    ops.push(Op::Jump(Position(0)));
    let instructions =
        ops.into_iter().map(|op| Instruction { op, origin: Default::default() }).collect();
    MicroProgram { word, instructions, ..MicroProgram::default() }
}

/// With a seed, the one right operand is a constant, and the idioms are picked at random.
fn check(
    operation: Operation,
    (lefts, rights): (&[u32], &[u32]),
    seed: Option<u64>,
    (word, cell): (Width, Width),
) {
    let is_constant = seed.is_some();
    let constant = is_constant.then(|| rights[0]);
    let pairs = lefts.iter().flat_map(|&a| rights.iter().map(move |&b| (a, b)));
    let cases: Vec<_> =
        pairs.filter_map(|(a, b)| Some((a, b, expected(operation, a, b, word)?))).collect();
    let mut input = Vec::new();
    for &(a, b, _) in &cases {
        input.extend(
            [vec![1], bytes(a, word), if is_constant { vec![] } else { bytes(b, word) }].concat(),
        );
    }
    let mut options = codegen::Options::new(Dialect { cell, ..Dialect::GENERATING }, Level::Quick);
    options.seed = seed;
    let compiled = codegen::compile(&program(operation, constant, word), &options).unwrap();
    let output = crate::run(&to_text(&compiled.listing.commands), cell, &input);
    let mut rest = &output[..];
    for (a, b, wanted) in cases {
        assert_eq!(
            rest.split_off(..wanted.len()),
            Some(&wanted[..]),
            "{operation:?} {a} {b}, {word:?} on {cell:?}"
        );
    }
    assert_eq!(rest, b"");
}

const BYTES: (Width, Width) = (Width::W8, Width::W8);

#[test]
fn every_pair_of_bytes() {
    let all: Vec<_> = (0..256).collect();
    for operation in operations() {
        let rights = if matches!(operation, Operation::Decimal) { &all[..1] } else { &all };
        check(operation, (&all, rights), None, BYTES);
    }
}

#[test]
fn every_byte_with_constants() {
    let all: Vec<_> = (0..256).collect();
    for operation in operations() {
        for constant in [0, 1, 2, 3, 7, 8, 10, 15, 48, 100, 127, 128, 129, 200, 254, 255] {
            check(operation, (&all, &[constant]), Some(constant.into()), BYTES);
        }
    }
}

#[test]
fn every_byte_by_every_small_divisor() {
    let all: Vec<_> = (0..256).collect();
    for operator in [Operator::Divide, Operator::Remainder] {
        for (divisor, seed) in (2..=21).flat_map(|divisor| (0..6).map(move |seed| (divisor, seed)))
        {
            check(Operation::Apply(operator), (&all, &[divisor]), Some(seed), BYTES);
        }
    }
}

#[test]
fn edges_of_wide_words() {
    for word in [Width::W16, Width::W32] {
        let (mask, sign) = (word.mask(), word.sign_bit());
        let edges = [0, 1, 7, 255, 256, 0x1234_5678 & mask, sign - 1, sign, mask - 255, mask];
        for cell in Width::ALL.into_iter().filter(|&cell| cell <= word) {
            let edges: Vec<_> =
                edges.into_iter().rev().step_by(if cell == Width::W8 { 1 } else { 3 }).collect();
            for operation in operations() {
                check(operation, (&edges, &edges), None, (word, cell));
                for constant in [10, 256, 0x0f0f, mask - 1] {
                    check(operation, (&edges, &[constant]), Some(constant.into()), (word, cell));
                }
            }
        }
    }
}
