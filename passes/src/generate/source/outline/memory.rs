//! Statements on memory and the stack.

use crate::brainfuck::dialect::Width;

use super::Outline;
use crate::generate::source::builder::{Value, Variable};

impl Outline<'_, '_> {
    /// Now and then stores to more fixed addresses than a compiler would keep as variables.
    pub(super) fn scatter(&mut self) -> Vec<u32> {
        let has_room = self.out.extent > 0 && self.out.settings.word > Width::W8 && self.room > 3;
        if !(has_room && self.out.rng.percent(3)) {
            return Vec::new();
        }
        let mut addresses: Vec<u32> = (self.out.array..).take(self.out.extent as usize).collect();
        self.out.rng.shuffle(&mut addresses);
        addresses.truncate(self.out.rng.within(45..=60) as usize);
        for &address in &addresses {
            self.syntax.set(self.out, Variable(1), Value::Number(address));
            self.syntax.store(self.out, Variable(1), Variable(0));
            self.syntax.add(self.out, Variable(0), Value::Number(1));
        }
        addresses
    }

    pub(super) fn gather(&mut self, addresses: &[u32]) {
        for &address in addresses {
            self.syntax.set(self.out, Variable(1), Value::Number(address));
            self.syntax.load(self.out, Variable(1), Variable(1));
            self.syntax.write(self.out, Variable(1));
        }
    }

    pub(super) fn memory_access(&mut self) {
        let pointer = self.out.pointer(self.syntax);
        for _ in 0..self.out.rng.within(1..=2) {
            if self.out.rng.percent(55) {
                let source = self.out.source();
                self.syntax.store(self.out, pointer, source);
            } else {
                let target = self.out.target();
                self.syntax.load(self.out, target, pointer);
                if target == pointer {
                    break;
                }
                if self.out.rng.percent(40) {
                    let doubles = self.out.rng.percent(25);
                    let gain = if doubles { Value::Of(target) } else { self.out.value() };
                    self.syntax.add(self.out, target, gain);
                    self.syntax.store(self.out, pointer, target);
                }
            }
        }
    }

    pub(super) fn saved_on_stack(&mut self) {
        let Some(stack) = self.syntax.stack() else { return };
        let value = self.out.value();
        stack.push(self.out, value);
        // Leaving early strands the value, which a routine would take for its return address.
        let exits = std::mem::take(&mut self.exits);
        if self.out.rng.percent(20) {
            self.exits.clone_from(&exits);
        }
        self.block();
        self.exits = exits;
        for _ in 0..1 + u32::from(self.out.omits_guard()) {
            let target = self.out.target();
            stack.pop(self.out, target);
        }
    }

    /// Loads and stores through two pointers that are often equal, with no branch between them.
    pub(super) fn aliased_accesses(&mut self) {
        let pointers = [Variable(0), Variable(1)];
        if self.out.reserved.iter().any(|reserved| reserved.0 < 3) {
            return;
        }
        for pointer in pointers {
            if self.out.rng.percent(30) {
                let address = self.out.array + self.out.rng.below(2);
                self.syntax.set(self.out, pointer, Value::Number(address));
            } else {
                self.syntax.reduce_below(self.out, pointer, 2);
                self.syntax.add(self.out, pointer, Value::Number(self.out.array));
            }
        }
        let item = Variable(2);
        for _ in 0..self.out.rng.within(3..=7) {
            let pointer = self.out.rng.pick(&pointers);
            if self.out.rng.percent(55) {
                self.syntax.add(self.out, item, Value::Number(1));
                self.syntax.store(self.out, pointer, item);
            } else {
                self.syntax.load(self.out, item, pointer);
                self.syntax.write(self.out, item);
            }
        }
    }
}
