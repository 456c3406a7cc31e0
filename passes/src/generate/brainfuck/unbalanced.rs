//! The pieces of a program that take the pointer far away, or to where only the run can tell.

use crate::brainfuck::dialect::TapeShape;

use super::{Builder, idioms};

impl Builder<'_> {
    pub(super) fn sliding_idiom(&mut self) {
        let idiom = idioms::sliding(self.rng);
        self.put(&idiom);
    }

    pub(super) fn idiom_on_input(&mut self) {
        let idiom = idioms::on_input(self.rng);
        self.put(&idiom);
    }

    pub(super) fn small_loop(&mut self) {
        let code = self.rng.pick(idioms::SMALL_LOOPS);
        self.put(code);
    }

    fn stride(&mut self) -> i32 {
        self.rng.weighted(&[
            (8, 1),
            (5, 2),
            (4, 3),
            (3, 4),
            (1, 5),
            (1, 8),
            (2, 9),
            (1, 16),
            (1, 45),
        ])
    }

    /// Lays a trail of cells, often longer than a vector register, and runs along it and back.
    pub(super) fn scan(&mut self) {
        let leftwards =
            self.rng.percent(if self.dialect.tape == TapeShape::Right { 5 } else { 40 });
        let stride = self.stride() * if leftwards { -1 } else { 1 };
        let (forth, back) = if leftwards { ("<", ">") } else { (">", "<") };
        let [forth, back] =
            [forth, back].map(|command| command.repeat(stride.unsigned_abs() as usize));
        if self.rng.percent(80) {
            self.put(&format!("[-]{forth}"));
            if self.rng.percent(50) {
                self.put(",");
            } else {
                let length = self.rng.pick(&[1, 2, 3, 7, 8, 15, 16, 17, 31, 32, 33, 64, 70]);
                self.add(length);
            }
            self.put(&format!("[-[-{forth}+{back}]+{forth}]{back}[{back}]{forth}"));
        }
        match self.rng.below(6) {
            0 => self.put(&format!("[+{forth}]{back}[{back}]")),
            1 => self.put(&format!("[-{forth}]{back}[{back}]")),
            // Out to the end, and back to a marker that is not zero.
            2 => self.put(&format!("{back}[-]-{forth}[{forth}]+[-{back}+]")),
            3 => self.put(&format!("[{forth}]")),
            _ => self.put(&format!("[{forth}]+.[{back}]")),
        }
    }

    /// A loop whose body ends on another cell than it began on.
    pub(super) fn sliding_loop(&mut self) {
        let (start, drift) = (self.at, self.stride().min(4) * self.rng.pick(&[1, 1, -1]));
        self.put("[");
        for _ in 0..self.rng.within(1..=2) {
            // Work behind the pointer cannot feed the loop for ever.
            let behind = if self.rng.percent(90) { -drift.signum() } else { drift.signum() };
            let cell = start + behind * self.rng.below(3) as i32;
            self.go(cell);
            match self.rng.below(4) {
                0 => self.put("."),
                1 => self.put(if behind < 0 { "[-<+>]" } else { "[->+<]" }),
                _ => self.arithmetic(),
            }
        }
        self.go(start + drift);
        self.put("]");
        self.at = start;
    }

    /// Touches a cell beyond where an engine's first piece of tape may end.
    pub(super) fn far_visit(&mut self) {
        let leftwards = self.dialect.tape != TapeShape::Right && self.rng.percent(50);
        let distance =
            self.rng.pick(&[40, 127, 128, 256, 300, 4100]) * if leftwards { -1 } else { 1 };
        let visit = self.rng.pick(&["+.", ".", "[-]", ""]);
        self.shift(distance);
        self.put(visit);
        self.shift(-distance);
    }

    pub(super) fn noise(&mut self) {
        let mut open = 0;
        for _ in 0..self.rng.within(2..=14) {
            match self.rng.pick(b"++--<<>>>[]].,") {
                b']' if open == 0 => {}
                command => {
                    open += i32::from(command == b'[') - i32::from(command == b']');
                    self.code.push(command.into());
                }
            }
        }
        self.repeat(open, [']', ']']);
    }
}
