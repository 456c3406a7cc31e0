//! Edits of the graph that several passes make.

use super::{Block, BlockId, Exit, Flow, Op, Range, Statement, Test, Value, Var};
use crate::span::Span;

impl Flow {
    /// Leads the edges from `sources` to `from` through some statements and on to `to`.
    pub fn split_edges(
        &mut self,
        sources: &[BlockId],
        from: BlockId,
        to: BlockId,
        statements: Vec<Statement>,
    ) {
        let block = self.add_block(Block { statements, ..Block::jump(to, self[to].exit_origin) });
        for &source in sources {
            self[source].exit.retarget(|target| if target == from { block } else { target });
        }
    }

    /// Replaces each statement by whatever `rewrite` builds for it, which may branch. It is told
    /// the block and the index at which the statement stood.
    pub fn rewrite(&mut self, mut rewrite: impl FnMut(&mut Builder, (BlockId, usize), Statement)) {
        for id in self.block_ids() {
            let Block { statements, exit, exit_origin } = std::mem::take(&mut self[id]);
            let mut builder = Builder { flow: self, block: id, origin: exit_origin };
            for (index, statement) in statements.into_iter().enumerate() {
                builder.origin = statement.origin;
                rewrite(&mut builder, (id, index), statement);
            }
            builder.origin = exit_origin;
            builder.leave(exit);
        }
    }

    /// Runs what `build` builds before all else.
    pub fn prepend(&mut self, build: impl FnOnce(&mut Builder)) {
        let start = std::mem::take(&mut self[BlockId::ENTRY]);
        let origin = start.statements.first().map_or(start.exit_origin, |first| first.origin);
        let start = self.add_block(start);
        let mut builder = Builder { flow: self, block: BlockId::ENTRY, origin };
        build(&mut builder);
        builder.leave(Exit::Goto(start));
    }
}

/// Appends statements to a block. Its variables are as wide as the word.
pub struct Builder<'a> {
    pub flow: &'a mut Flow,
    block: BlockId,
    origin: Span,
}

impl Builder<'_> {
    pub fn push(&mut self, statement: Statement) {
        self.flow[self.block].statements.push(statement);
    }

    pub fn add(&mut self, op: Op, inputs: &[Value], outputs: &[Var]) {
        self.push(Statement::new(op, inputs, outputs, self.origin));
    }

    pub fn copy(&mut self, to: Var, from: Var) {
        self.add(Op::Copy, &[from.into()], &[to]);
    }

    /// `var = constant`, wrapped to the word.
    pub fn set(&mut self, var: Var, constant: i64) {
        self.add(Op::Copy, &[self.constant(constant)], &[var]);
    }

    /// `var = var + amount`
    pub fn step(&mut self, var: Var, amount: i64) {
        self.add(Op::Add, &[var.into(), self.constant(amount)], &[var]);
    }

    pub fn if_equal(&mut self, var: Var, constant: u32, body: impl FnOnce(&mut Self)) {
        self.if_within(var, Range::exactly(constant, self.flow.word.bits()), body);
    }

    pub fn if_within(&mut self, var: Var, range: Range, body: impl FnOnce(&mut Self)) {
        let [yes, no] = [(); 2].map(|()| self.flow.add_block(Block::default()));
        self.leave(Exit::Branch { test: Test::within(var.into(), range), yes, no });
        self.block = yes;
        body(self);
        self.leave(Exit::Goto(no));
        self.block = no;
    }

    fn constant(&self, integer: i64) -> Value {
        Value::Const(self.flow.word.wrap(integer as u32))
    }

    fn leave(&mut self, exit: Exit) {
        let block = &mut self.flow[self.block];
        (block.exit, block.exit_origin) = (exit, self.origin);
    }
}
