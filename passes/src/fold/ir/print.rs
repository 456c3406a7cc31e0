//! The folded tree as text. `[3]` is the cell three to the right of the pointer.

use std::fmt::{self, Display, Formatter};

use super::cost::Cost;
use super::expr::Expr;
use super::flat::Label;
use super::ladder::Ladder;
use super::loops::{Limit, Scan, Skip};
use super::place::Offset;
use super::tree::{Node, Tree, with_stack_for};

/// Deeper loops are indented no further, so the text stays in proportion to the program.
const MAX_INDENT: usize = 32;

impl Display for Offset {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", self.0)
    }
}

impl Display for Label {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "L{}", self.0)
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let constant =
            (self.constant() != 0 || self.terms().is_empty()).then_some((self.constant(), &[][..]));
        let terms = self.terms().iter().map(|term| (term.scale, term.factors()));
        for (index, (scale, factors)) in terms.chain(constant).enumerate() {
            let scale = self.width().signed(scale);
            f.write_str(match (index, scale < 0) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            })?;
            let number = (scale.unsigned_abs() != 1 || factors.is_empty())
                .then(|| scale.unsigned_abs().to_string());
            let parts: Vec<String> =
                number.into_iter().chain(factors.iter().map(Offset::to_string)).collect();
            f.write_str(&parts.join("*"))?;
        }
        Ok(())
    }
}

impl Display for Cost {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for term in self.terms() {
            write!(f, "{}", term.weight)?;
            term.factors.iter().try_for_each(|factor| write!(f, "*({factor})"))?;
            f.write_str(" + ")?;
        }
        self.constant().fmt(f)
    }
}

impl Display for Limit {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.divisor {
            1 => self.value.fmt(f),
            divisor => write!(f, "({}) / {divisor}", self.value),
        }
    }
}

impl Display for Skip {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "skip min({})", list(self.limits.iter().map(Limit::to_string)))?;
        if !self.pause.is_zero() {
            write!(f, " / ({})", self.pause.clone().plus(1))?;
        }
        write!(
            f,
            " times {{ {} }}",
            list(self.steps.iter().map(|(cell, step)| format!("{cell} += {step}")))
        )?;
        if !self.cost.is_zero() {
            write!(f, " at {} rising by {}", self.cost, self.cost_growth)?;
        }
        let zero = self.zero.iter().map(|expr| format!("{expr} == 0"));
        let conditions = list(zero.chain(self.nonzero.iter().map(|expr| format!("{expr} != 0"))));
        if conditions.is_empty() { Ok(()) } else { write!(f, " if {conditions}") }
    }
}

impl Display for Ladder {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "ladder min({}{}, {})",
            if self.rising { "-" } else { "" },
            self.cell,
            self.rungs
        )?;
        for (cell, sums) in &self.sums {
            write!(f, "; {cell} += ({})", list(sums.iter().map(u32::to_string)))?;
        }
        if self.targets.is_empty() {
            return Ok(());
        }
        write!(f, "; jump ({})", list(self.targets.iter().map(Label::to_string)))
    }
}

impl Display for Scan {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "scan {} by {}", self.cell, self.stride.0)?;
        if (self.leaving, self.arriving) == (0, 0) {
            return Ok(());
        }
        write!(f, ", adding {} on leaving and {} on arriving", self.leaving, self.arriving)
    }
}

impl Display for Tree {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        with_stack_for(self.height, || write_block(f, &self.nodes, 0))?;
        if self.end.cell == Offset::ZERO { Ok(()) } else { writeln!(f, "move {}", self.end.cell.0) }
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn write_block(f: &mut Formatter<'_>, nodes: &[Node], depth: usize) -> fmt::Result {
    let indent = 2 * depth.min(MAX_INDENT);
    for node in nodes {
        write!(f, "{:indent$}", "")?;
        match node {
            Node::Assign(cell, value) => {
                let gain = value.clone() - &Expr::cell(value.width(), *cell);
                if gain.reads(*cell) {
                    writeln!(f, "{cell} = {value}")
                } else {
                    writeln!(f, "{cell} += {gain}")
                }
            }
            Node::Read(cell) => writeln!(f, "read {cell}"),
            Node::Write(cell) => writeln!(f, "write {cell}"),
            Node::Move(distance, _) => writeln!(f, "move {}", distance.0),
            Node::Guard(cell, _) => writeln!(f, "guard {cell}"),
            Node::Scan(scan) => writeln!(f, "{scan}"),
            Node::Skip(skip) => writeln!(f, "{skip}"),
            Node::Charge(charge) => writeln!(f, "charge {}", charge.cost),
            Node::Mark => writeln!(f, "mark"),
            Node::Rewind(_) => writeln!(f, "rewind"),
            Node::Loop(inner) => {
                let keyword = match (inner.once, inner.entered) {
                    (true, _) => "if",
                    _ if inner.round_trip.is_some() => "round-trip while",
                    (false, true) => "do while",
                    (false, false) => "while",
                };
                writeln!(f, "{keyword} {} {{", inner.cell)?;
                write_block(f, &inner.body, depth + 1)?;
                writeln!(f, "{:indent$}}}", "")
            }
        }?;
    }
    Ok(())
}
