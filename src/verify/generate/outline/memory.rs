//! Statements on memory and the stack.

use tapesmith_passes::brainfuck::dialect::Width;

use super::Outline;
use crate::verify::generate::script::{Value, Variable};

impl Outline<'_, '_> {
    /// Now and then stores to more fixed addresses than a compiler would keep as variables.
    pub(super) fn scatter(&mut self) -> Vec<u32> {
        let has_room =
            self.script.extent > 0 && self.script.setting.word > Width::W8 && self.room > 3;
        if !(has_room && self.script.dice.percent(3)) {
            return Vec::new();
        }
        let mut addresses: Vec<u32> =
            (self.script.array..).take(self.script.extent as usize).collect();
        self.script.dice.shuffle(&mut addresses);
        addresses.truncate(self.script.dice.within(45..=60) as usize);
        for &address in &addresses {
            self.book.set(self.script, Variable(1), Value::Number(address));
            self.book.store(self.script, Variable(1), Variable(0));
            self.book.add(self.script, Variable(0), Value::Number(1));
        }
        addresses
    }

    pub(super) fn gather(&mut self, addresses: &[u32]) {
        for &address in addresses {
            self.book.set(self.script, Variable(1), Value::Number(address));
            self.book.load(self.script, Variable(1), Variable(1));
            self.book.write(self.script, Variable(1));
        }
    }

    pub(super) fn memory_access(&mut self) {
        let pointer = self.script.pointer(self.book);
        for _ in 0..self.script.dice.within(1..=2) {
            if self.script.dice.percent(55) {
                let source = self.script.source();
                self.book.store(self.script, pointer, source);
            } else {
                let target = self.script.target();
                self.book.load(self.script, target, pointer);
                if target == pointer {
                    break;
                }
                if self.script.dice.percent(40) {
                    let doubles = self.script.dice.percent(25);
                    let gain = if doubles { Value::Of(target) } else { self.script.value() };
                    self.book.add(self.script, target, gain);
                    self.book.store(self.script, pointer, target);
                }
            }
        }
    }

    pub(super) fn saved_on_stack(&mut self) {
        let Some(stack) = self.book.stack() else { return };
        let value = self.script.value();
        stack.push(self.script, value);
        // Leaving early strands the value, which a routine would take for its return address.
        let exits = std::mem::take(&mut self.exits);
        if self.script.dice.percent(20) {
            self.exits.clone_from(&exits);
        }
        self.block();
        self.exits = exits;
        for _ in 0..1 + u32::from(self.script.dares()) {
            let target = self.script.target();
            stack.pop(self.script, target);
        }
    }

    /// Loads and stores through two pointers that are often equal, with no branch between them.
    pub(super) fn aliased_accesses(&mut self) {
        let pointers = [Variable(0), Variable(1)];
        if self.script.reserved.iter().any(|reserved| reserved.0 < 3) {
            return;
        }
        for pointer in pointers {
            if self.script.dice.percent(30) {
                let address = self.script.array + self.script.dice.below(2);
                self.book.set(self.script, pointer, Value::Number(address));
            } else {
                self.book.confine(self.script, pointer, 2);
                self.book.add(self.script, pointer, Value::Number(self.script.array));
            }
        }
        let item = Variable(2);
        for _ in 0..self.script.dice.within(3..=7) {
            let pointer = self.script.dice.pick(&pointers);
            if self.script.dice.percent(55) {
                self.book.add(self.script, item, Value::Number(1));
                self.book.store(self.script, pointer, item);
            } else {
                self.book.load(self.script, item, pointer);
                self.book.write(self.script, item);
            }
        }
    }
}
