//! Flow as text, for `--emit flow` and the file tests.

use std::fmt::{self, Display, Formatter};

use super::{BlockId, EndMarker, Exit, Flow, Op, Range, Statement, Test, Value};

impl Display for Flow {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        for id in self.block_ids().skip(1) {
            writeln!(out, "{id}:")?;
            for statement in &self[id].statements {
                writeln!(out, "    {}", self.statement_text(statement))?;
            }
            writeln!(out, "    {}", self.exit_text(&self[id].exit))?;
        }
        Ok(())
    }
}

impl Display for BlockId {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match *self {
            Self::HALT => write!(out, "halt"),
            Self(number) => write!(out, "b{number}"),
        }
    }
}

impl Display for Range {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{}..={}", self.start(), self.end())
    }
}

impl Flow {
    fn value_text(&self, value: Value) -> String {
        match value {
            Value::Const(constant) => constant.to_string(),
            Value::Var(var) => format!("{}.{}", self[var].name.as_deref().unwrap_or("t"), var.0),
        }
    }

    fn statement_text(&self, statement: &Statement) -> String {
        let input = |index: usize| self.value_text(statement.inputs[index]);
        let infix = |symbol| format!("{} {symbol} {}", input(0), input(1));
        let action = match &statement.op {
            Op::Copy => input(0),
            Op::Add => infix("+"),
            Op::Subtract => infix("-"),
            Op::Differ => infix("differs from"),
            Op::Multiply => infix("*"),
            Op::AddMultiple(factor) => format!("{} * {factor}", infix("+")),
            Op::DivMod => infix("divmod"),
            Op::SignedDivMod => infix("signed divmod"),
            Op::Order => format!("order {} {}", input(0), input(1)),
            Op::Excess => format!("excess {} {}", input(0), input(1)),
            Op::Piecewise(function) => format!("piecewise {} {function}", input(0)),
            Op::And => infix("&"),
            Op::Or => infix("|"),
            Op::Xor => infix("^"),
            Op::ShiftLeft => infix("<<"),
            Op::ShiftRight => infix(">>"),
            Op::ForgetMemory => "forget memory".into(),
            Op::ForgetLast => "forget the last element".into(),
            Op::AssumeZero => "already zero".into(),
            Op::AssumeWithin { least, most } => format!("{}, in {least}..={most}", input(0)),
            Op::Read(marker) if *marker == EndMarker::of(self.eof) => "read".into(),
            Op::Read(_) => "read, or all ones".into(),
            Op::Write => format!("write {}", input(0)),
            Op::WriteDecimal | Op::WriteDecimalWithin { .. } => {
                format!("write decimal {}", input(0))
            }
            Op::Print(text) => format!("print \"{}\"", text.escape_ascii()),
            Op::Load => format!("[{}]", input(0)),
            Op::Store => format!("[{}] = {}", input(0), input(1)),
            Op::StoreSum => format!("[{}] += {}", input(0), input(1)),
            Op::Push => format!("push {}", input(0)),
            Op::Pop => "pop".into(),
            Op::PushReturn => format!("push return {}", input(0)),
            Op::PopReturn => "pop return".into(),
            Op::Advance(advance) => {
                let window: Vec<_> = (0..statement.inputs.len()).map(input).collect();
                format!("advance {} from {}", advance.by, window.join(", "))
            }
            Op::Row(op) if op.takes_input() => format!("{op}{}", input(0)),
            Op::Row(op) => op.to_string(),
            Op::Seek(_) => format!("seek page {}", input(0)),
            Op::Fetch(_) => format!("fetch after {}", input(0)),
        };
        let outputs = statement.outputs.iter();
        let outputs: Vec<_> = outputs
            .map(|&var| format!("{}: u{}", self.value_text(var.into()), self[var].bits))
            .collect();
        if outputs.is_empty() { action } else { format!("{} = {action}", outputs.join(", ")) }
    }

    fn exit_text(&self, exit: &Exit) -> String {
        match exit {
            Exit::Halt => "halt".into(),
            Exit::Goto(target) => format!("goto {target}"),
            Exit::Branch { test, yes, no } => {
                format!("if {} {yes} else {no}", self.test_text(test))
            }
            Exit::Switch { on, cases, default } => {
                let arms = cases.iter().map(|(value, target)| format!("{value}: {target}"));
                let arms: Vec<_> = arms.chain(default.map(|rest| format!("else {rest}"))).collect();
                format!("switch {} {}", self.value_text(*on), arms.join(", "))
            }
        }
    }

    fn test_text(&self, test: &Test) -> String {
        let infix = |left, symbol, right| {
            format!("{} {symbol} {}", self.value_text(left), self.value_text(right))
        };
        match *test {
            Test::Within { value, range, .. } => match range.constant() {
                Some(constant) => infix(value, "==", Value::Const(constant)),
                None => format!("{} in {range}", self.value_text(value)),
            },
            Test::Equal(left, right) => infix(left, "==", right),
            Test::Less { left, right, signed } => {
                infix(left, if signed { "< signed" } else { "<" }, right)
            }
        }
    }
}
