//! Label resolution: from names to the instructions that they stand before.

use std::collections::BTreeMap;

use crate::span::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub name: String,
    /// The index, from 0, of the instruction that follows; one past the last if none does.
    pub index: usize,
    /// Empty for a label that the language defines.
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Labels {
    ignore_case: bool,
    in_order: Vec<Label>,
    by_key: BTreeMap<String, usize>,
}

impl Labels {
    pub fn ignoring_case() -> Self {
        Self { ignore_case: true, ..Self::default() }
    }

    /// Fails with the earlier definition if there is one, and keeps that.
    pub fn define(&mut self, label: Label) -> Result<(), &Label> {
        let next = self.in_order.len();
        let slot = *self.by_key.entry(self.key(&label.name)).or_insert(next);
        if slot != next {
            return Err(&self.in_order[slot]);
        }
        self.in_order.push(label);
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<&Label> {
        self.by_key.get(&self.key(name)).map(|&slot| &self.in_order[slot])
    }

    pub fn iter(&self) -> impl Iterator<Item = &Label> {
        self.in_order.iter()
    }

    fn key(&self, name: &str) -> String {
        if self.ignore_case { name.to_lowercase() } else { name.to_owned() }
    }
}
