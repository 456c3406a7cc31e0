//! The condition of a breakpoint or watch: one comparison, such as `A >= 10` or `cell == 'x'`.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use tapesmith_vm::source::Number;

use super::{Probe, Target, constant};

/// Each operator, with the orders that satisfy it. None comes after one that it starts with.
const OPERATORS: [(&str, &[Ordering]); 7] = [
    ("==", &[Equal]),
    ("!=", &[Less, Greater]),
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
    ("=", &[Equal]),
];

pub struct Condition {
    /// As it was typed.
    pub text: String,
    left: Probe,
    orders: &'static [Ordering],
    right: Operand,
}

enum Operand {
    Constant(Number),
    Probe(Probe),
}

impl Condition {
    /// A bare number is a cell or an address on the left, as in `print`, and itself on the right.
    pub fn parse(text: &str, target: &impl Target) -> Result<Self, String> {
        let malformed = || format!("`{text}` is not a comparison with == != < <= > or >=");
        let (left, rest) = text.split_at(text.find(['=', '!', '<', '>']).ok_or_else(malformed)?);
        let split = |&(operator, orders)| Some((orders, rest.strip_prefix(operator)?.trim()));
        let (orders, right) = OPERATORS.iter().find_map(split).ok_or_else(malformed)?;
        if left.is_empty() || right.is_empty() {
            return Err(malformed());
        }
        let right = match constant(right) {
            Some(number) => Operand::Constant(number),
            None => Operand::Probe(target.probe(right)?),
        };
        Ok(Self { text: text.to_owned(), left: target.probe(left.trim())?, orders, right })
    }

    pub fn holds(&self, target: &impl Target) -> bool {
        let left = target.value(self.left);
        self.orders.contains(&match &self.right {
            Operand::Constant(number) => left.cmp(number),
            Operand::Probe(probe) => left.cmp(&target.value(*probe)),
        })
    }
}
