//! Bytecode as text: one operation a line, its parts between bars.

use std::fmt::{self, Display, Formatter};

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::{Dialect, Width};
use tapesmith_passes::fold::{Folder, PassSet, Piece};

use super::actions::{Add, Drain, Scale, Set};
use super::select::{AnyAction, AnyControl, Line, Lone, select};

/// The bytecode of the whole program. A run makes it only for the loops that turn out hot.
pub fn bytecode_text(program: &Code, dialect: Dialect) -> String {
    let folder = Folder::new(program, dialect, PassSet::ALL);
    let texts = folder.pieces().map(|piece| match piece {
        Piece::Folded(tree) => {
            let flat = folder.flatten(tree, false);
            let lines = select(&flat);
            lines.iter().map(|line| line_text(line, dialect.cell)).collect()
        }
        Piece::Open => "interpreted [\n".to_owned(),
        Piece::Close => "interpreted ]\n".to_owned(),
    });
    texts.collect()
}

fn line_text(line: &Line, width: Width) -> String {
    match line {
        Line::Label(label) => format!("{label}:\n"),
        Line::Op(actions, control) => {
            let actions = actions.iter().map(|&action| action_text(action, width));
            let control = (!matches!(control, AnyControl::Next)).then(|| control.to_string());
            format!("    {}\n", actions.chain(control).collect::<Vec<_>>().join(" | "))
        }
    }
}

fn action_text(action: AnyAction, width: Width) -> String {
    let product = |source, scale, amount| {
        let scale = if scale == 1 { String::new() } else { format!("{}*", width.signed(scale)) };
        let amount =
            if amount == 0 { String::new() } else { format!("{:+}", width.signed(amount)) };
        format!("{scale}{source}{amount}")
    };
    match action {
        AnyAction::Set(Set { cell, value }) => format!("set {cell} {}", width.signed(value)),
        AnyAction::Add(Add { cell, amount }) => format!("add {cell} {}", width.signed(amount)),
        AnyAction::SetScaled(Scale { cell, source, scale, amount }) => {
            format!("set {cell} {}", product(source, scale, amount))
        }
        AnyAction::AddScaled(Scale { cell, source, scale, amount }) => {
            format!("add {cell} {}", product(source, scale, amount))
        }
        AnyAction::Drain(Drain { cell, source, scale }) => {
            format!("drain {cell} {}", product(source, scale, 0))
        }
    }
}

impl Display for AnyControl<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Next => Ok(()),
            Self::JumpIfZero(cell, target) => write!(f, "jump-if-zero {cell} {target}"),
            Self::Repeat(cell, head) => write!(f, "repeat {cell} {head}"),
            Self::Move(distance, _) => write!(f, "move {}", distance.0),
            Self::MoveAndRepeat(distance, _, cell, head) => {
                write!(f, "move {} and repeat {cell} {head}", distance.0)
            }
            Self::Walk(cell, step) => {
                write!(f, "walk {cell} by {}", step.map_or(0, |step| step.0.0))
            }
            Self::Scan(scan) | Self::Lone(Lone::ChargedScan(scan)) => scan.fmt(f),
            Self::Lone(Lone::Read(cell)) => write!(f, "read {cell}"),
            Self::Lone(Lone::Write(cell)) => write!(f, "write {cell}"),
            Self::Lone(Lone::Guard(cell, _)) => write!(f, "guard {cell}"),
            Self::Lone(Lone::Evaluate(cell, value)) => write!(f, "evaluate {cell} {value}"),
            Self::Lone(Lone::Ladder(ladder)) => ladder.fmt(f),
            Self::Lone(Lone::Skip(skip)) => skip.fmt(f),
            Self::Lone(Lone::RoundTrip(round_trip)) => write!(f, "round-trip {}", round_trip.cell),
            Self::Lone(Lone::Charge(charge)) => write!(f, "charge {}", charge.cost),
            Self::Lone(Lone::Mark) => f.write_str("mark"),
            Self::Lone(Lone::Rewind(_)) => f.write_str("rewind"),
            Self::Lone(Lone::End) => f.write_str("end"),
        }
    }
}
