//! Assignments, and the skips and ladders that are made of them.

use dynasmrt::{DynasmApi, DynasmLabelApi};
use smallvec::SmallVec;
use tapesmith_passes::fold::{Expr, Inst, Ladder, Offset, Skip, Term};

use super::Emitter;
use super::cache::{RAX, RCX, RDX, Register, is_read_soon};
use super::control::Cold;
use crate::cell::Cell;

impl<C: Cell> Emitter<C> {
    pub(super) fn assign(&mut self, cell: Offset, value: &Expr, ahead: &[Inst]) {
        let keep = self.cache.is_pinned(cell) || is_read_soon(cell, ahead);
        if let Some(number) = value.as_number() {
            if keep {
                let Register(held) = self.cache.claim(cell);
                asm!(self.code; mov Rd(held), number as i32);
            } else {
                self.cache.forget(cell);
            }
            return self.store_number(cell, number);
        }
        let gain = value.clone() - &Expr::cell(C::WIDTH, cell);
        if gain.reads(cell) {
            let result = self.evaluate(value);
            self.store(cell, result);
            if keep {
                let Register(held) = self.cache.claim(cell);
                asm!(self.code; mov Rd(held), Rd(result.0));
            } else {
                self.cache.forget(cell);
            }
        } else if let Some(amount) = gain.as_number() {
            match self.in_register(cell, keep) {
                Some(held) => {
                    self.add_number(held, amount);
                    self.store(cell, held);
                }
                None => self.add_number_to_memory(cell, amount),
            }
        } else {
            let gain = self.evaluate(&gain);
            self.add(cell, gain, keep);
        }
    }

    /// If `insts` starts by clearing neighbouring cells, does that with one store and returns the rest.
    pub(super) fn clear_together<'a>(&mut self, insts: &'a [Inst]) -> Option<&'a [Inst]> {
        let cleared = insts.iter().take(8 / size_of::<C>()).map_while(|inst| match inst {
            Inst::Assign(cell, value) if value.is_zero() && !self.cache.is_pinned(*cell) => {
                Some(*cell)
            }
            _ => None,
        });
        let cleared: SmallVec<[Offset; 8]> = cleared.collect();
        let (count, first) = [8, 4, 2].into_iter().find_map(|count| {
            let cells = cleared.get(..count)?;
            let first = *cells.iter().min()?;
            (0..count as i32)
                .all(|index| cells.contains(&(first + Offset(index))))
                .then_some((count, first))
        })?;
        cleared[..count].iter().for_each(|&cell| self.cache.forget(cell));
        self.clear_bytes(first, count * size_of::<C>());
        Some(&insts[count..])
    }

    pub(super) fn skip(&mut self, skip: &Skip) {
        let done = self.new_target();
        for (conditions, zero) in [(&skip.zero, true), (&skip.nonzero, false)] {
            for condition in conditions {
                let value = self.evaluate(condition);
                self.test(value);
                let done = self.jump_to(done);
                if zero { asm!(self.code; jnz =>done) } else { asm!(self.code; jz =>done) }
            }
        }
        for (index, limit) in skip.limits.iter().enumerate() {
            let value = self.evaluate(&limit.value);
            let rounds = if index == 0 { RCX } else { RAX };
            self.widen(rounds, value);
            if limit.halvings > 0 {
                asm!(self.code; shr Rd(rounds.0), limit.halvings as i8);
            }
            if index > 0 {
                asm!(self.code; cmp eax, ecx; cmovb ecx, eax);
            }
        }
        if !skip.pause.is_zero() {
            let pause = self.evaluate(&skip.pause);
            self.widen(RAX, pause);
            // Past this test the pause is below a cell's value, so one more cannot overflow.
            let done = self.jump_to(done);
            asm!(self.code
                ; cmp ecx, eax
                ; jbe =>done
                ; xchg eax, ecx
                ; inc ecx
                ; xor edx, edx
                ; div ecx
                ; mov ecx, eax
            );
        }
        for (cell, step) in &skip.steps {
            let gain = match step.as_number().map(|step| C::WIDTH.signed(step)) {
                Some(1) => RCX,
                Some(step) => {
                    asm!(self.code; imul eax, ecx, step);
                    RAX
                }
                None => {
                    let Register(step) = self.evaluate(step);
                    asm!(self.code; mov eax, Rd(step); imul eax, ecx);
                    RAX
                }
            };
            self.add(*cell, gain, false);
        }
        self.land(done);
    }

    pub(super) fn ladder(&mut self, ladder: &Ladder) {
        let mut steps = self.fetch(ladder.cell);
        if ladder.rising {
            asm!(self.code; mov eax, Rd(steps.0); neg eax);
            steps = RAX;
        }
        self.widen(RCX, steps);
        asm!(self.code; mov eax, ladder.rungs as i32; cmp ecx, eax; cmova ecx, eax);
        for (cell, sums) in &ladder.sums {
            let even = sums
                .iter()
                .zip(0u32..)
                .all(|(&sum, steps)| sum == C::WIDTH.wrap(sums[1].wrapping_mul(steps)));
            let gain = match C::WIDTH.signed(sums[1]) {
                1 if even => RCX,
                -1 if even => {
                    asm!(self.code; mov eax, ecx; neg eax);
                    RAX
                }
                step if even => {
                    asm!(self.code; imul eax, ecx, step);
                    RAX
                }
                _ => {
                    let table = self.defer(Cold::Numbers(sums.clone()));
                    asm!(self.code; lea rax, [=>table]; mov eax, [rax + 4 * rcx]);
                    RAX
                }
            };
            self.add(*cell, gain, false);
        }
        if !ladder.targets.is_empty() {
            let targets = ladder.targets.iter().map(|&target| self.jump_to(target)).collect();
            let table = self.defer(Cold::Jumps(targets));
            asm!(self.code; lea rax, [=>table]; lea rax, [rax + 8 * rcx]; jmp rax);
        }
    }

    /// A register that holds `cell`.
    pub(super) fn fetch(&mut self, cell: Offset) -> Register {
        self.cache.find(cell).unwrap_or_else(|| {
            let held = self.cache.claim(cell);
            self.load(held, cell);
            held
        })
    }

    /// The register that holds `cell`, if there is one already or one is `wanted`.
    pub(super) fn in_register(&mut self, cell: Offset, wanted: bool) -> Option<Register> {
        if wanted { Some(self.fetch(cell)) } else { self.cache.find(cell) }
    }

    /// `gain` is scratch or the register used last, so fetching the cell cannot take it away.
    fn add(&mut self, cell: Offset, gain: Register, keep: bool) {
        match self.in_register(cell, keep) {
            Some(held) => {
                asm!(self.code; add Rd(held.0), Rd(gain.0));
                self.store(cell, held);
            }
            None => self.add_to_memory(cell, gain),
        }
    }

    /// Returns `rax`, or a cell's own register. Leaves `rcx` alone.
    fn evaluate(&mut self, expr: &Expr) -> Register {
        let Some((first, others)) = expr.terms().split_first() else {
            asm!(self.code; mov eax, expr.constant() as i32);
            return RAX;
        };
        let first = self.product(first, first.scale, RAX);
        if others.is_empty() && expr.constant() == 0 {
            return first;
        }
        if first != RAX {
            asm!(self.code; mov eax, Rd(first.0));
        }
        for term in others {
            if term.scale == C::WIDTH.mask() {
                let Register(product) = self.product(term, 1, RDX);
                asm!(self.code; sub eax, Rd(product));
            } else {
                let Register(product) = self.product(term, term.scale, RDX);
                asm!(self.code; add eax, Rd(product));
            }
        }
        self.add_number(RAX, expr.constant());
        RAX
    }

    /// The term's cells times `scale`: in `scratch`, or in a cell's own register.
    fn product(&mut self, term: &Term, scale: u32, scratch: Register) -> Register {
        let Register(to) = scratch;
        let mut result = self.fetch(term.factors()[0]);
        for &factor in &term.factors()[1..] {
            if result != scratch {
                asm!(self.code; mov Rd(to), Rd(result.0));
            }
            let Register(factor) = self.fetch(factor);
            asm!(self.code; imul Rd(to), Rd(factor));
            result = scratch;
        }
        let Register(from) = result;
        match C::WIDTH.signed(scale) {
            1 => return result,
            -1 => asm!(self.code; mov Rd(to), Rd(from); neg Rd(to)),
            2 => asm!(self.code; lea Rd(to), [Rq(from) + Rq(from)]),
            3 => asm!(self.code; lea Rd(to), [Rq(from) + 2 * Rq(from)]),
            4 => asm!(self.code; lea Rd(to), [4 * Rq(from)]),
            5 => asm!(self.code; lea Rd(to), [Rq(from) + 4 * Rq(from)]),
            8 => asm!(self.code; lea Rd(to), [8 * Rq(from)]),
            scale => asm!(self.code; imul Rd(to), Rd(from), scale),
        }
        scratch
    }
}
