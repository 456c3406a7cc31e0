//! Edits of the graph that several passes make.

use super::analysis::Point;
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

    /// Gives the block that starts at this point, and makes one if need be.
    pub fn split_block(&mut self, Point { block, index }: Point) -> BlockId {
        if index == 0 {
            return block;
        }
        let statements = self[block].statements.split_off(index);
        let exit = std::mem::take(&mut self[block].exit);
        let rest = self.add_block(Block { statements, exit, ..self[block] });
        self[block].exit = Exit::Goto(rest);
        rest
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

    /// A copy with the same variables and block numbers, in which every block just halts.
    pub fn emptied(&self) -> Self {
        let mut flow = self.clone();
        flow.blocks[1..].iter_mut().for_each(|it| *it = Block::jump(BlockId::HALT, it.exit_origin));
        flow
    }

    /// Runs what `build` builds before all else.
    pub fn prepend(&mut self, build: impl FnOnce(&mut Builder)) {
        let start = std::mem::take(&mut self[BlockId::ENTRY]);
        let origin = start.origin_at(0);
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
    /// The source of what comes next.
    pub origin: Span,
}

impl AsMut<Self> for Builder<'_> {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

impl<'a> Builder<'a> {
    pub fn new(flow: &'a mut Flow) -> Self {
        Self { flow, block: BlockId::ENTRY, origin: Span::default() }
    }

    /// Goes on at the end of another block.
    pub fn begin(&mut self, block: BlockId) {
        (self.block, self.origin) = (block, self.flow[block].exit_origin);
    }

    pub fn push(&mut self, statement: Statement) {
        self.flow[self.block].statements.push(statement);
    }

    pub fn add(&mut self, op: Op, inputs: &[Value], outputs: &[Var]) {
        self.push(Statement::new(op, inputs, outputs, self.origin));
    }

    pub fn copy(&mut self, to: Var, from: impl Into<Value>) {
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

    pub fn equals(&self, var: Var, constant: u32) -> Test {
        Test::within(var.into(), Range::exactly(constant, self.flow.word.bits()))
    }

    pub fn if_equal(&mut self, var: Var, constant: u32, body: impl FnOnce(&mut Self)) {
        self.if_within(var, Range::exactly(constant, self.flow.word.bits()), body);
    }

    pub fn if_within(&mut self, var: Var, range: Range, body: impl FnOnce(&mut Self)) {
        Self::when(self, Test::within(var.into(), range), true, body);
    }

    /// Runs one of two statements.
    pub fn choose(&mut self, test: Test, statements: [Statement; 2]) {
        let after = self.new_block();
        let [yes, no] = statements.map(|statement| {
            self.flow
                .add_block(Block { statements: vec![statement], ..Block::jump(after, self.origin) })
        });
        self.leave(Exit::branch(test, yes, no, self.flow.word));
        self.block = after;
    }

    /// Goes to a block if the test holds; what follows is for when it does not.
    pub fn leave_if(&mut self, test: Test, yes: BlockId) {
        let no = self.new_block();
        self.leave(Exit::Branch { test, yes, no });
        self.block = no;
    }

    /// Runs the body if the test has this outcome. The context is the builder, or holds it.
    pub fn when<C: AsMut<Self>, T>(
        context: &mut C,
        test: Test,
        outcome: bool,
        body: impl FnOnce(&mut C) -> T,
    ) -> T {
        Self::guard(context, test, outcome, None, body)
    }

    /// Runs one body if the test holds, and else the other.
    pub fn if_else<C: AsMut<Self>, T>(
        context: &mut C,
        test: Test,
        if_so: impl FnOnce(&mut C) -> T,
        if_not: impl FnOnce(&mut C) -> T,
    ) -> (T, T) {
        let after = context.as_mut().new_block();
        let first = Self::guard(context, test, true, Some(after), if_so);
        let second = if_not(context);
        let this = context.as_mut();
        this.leave(Exit::Goto(after));
        this.block = after;
        (first, second)
    }

    /// Repeats the body for as long as the test has this outcome.
    pub fn repeat_while<C: AsMut<Self>, T>(
        context: &mut C,
        test: Test,
        outcome: bool,
        body: impl FnOnce(&mut C) -> T,
    ) -> T {
        let this = context.as_mut();
        let head = this.new_block();
        this.leave(Exit::Goto(head));
        this.block = head;
        Self::guard(context, test, outcome, Some(head), body)
    }

    /// Runs the body as many times as the counter says, and so uses it up.
    pub fn count_down<C: AsMut<Self>, T>(
        context: &mut C,
        counter: Var,
        body: impl FnOnce(&mut C) -> T,
    ) -> T {
        let is_done = context.as_mut().equals(counter, 0);
        Self::repeat_while(context, is_done, false, |context| {
            context.as_mut().add(Op::Subtract, &[counter.into(), Value::Const(1)], &[counter]);
            body(context)
        })
    }

    /// After the body comes `next`, or else what follows.
    fn guard<C: AsMut<Self>, T>(
        context: &mut C,
        test: Test,
        outcome: bool,
        next: Option<BlockId>,
        body: impl FnOnce(&mut C) -> T,
    ) -> T {
        let this = context.as_mut();
        let [inside, after] = [(); 2].map(|()| this.new_block());
        let (yes, no) = if outcome { (inside, after) } else { (after, inside) };
        this.leave(Exit::Branch { test, yes, no });
        this.block = inside;
        let result = body(context);
        let this = context.as_mut();
        this.leave(Exit::Goto(next.unwrap_or(after)));
        this.block = after;
        result
    }

    fn new_block(&mut self) -> BlockId {
        self.flow.add_block(Block::jump(BlockId::HALT, self.origin))
    }

    fn constant(&self, integer: i64) -> Value {
        Value::Const(self.flow.word.wrap(integer as u32))
    }

    pub fn leave(&mut self, exit: Exit) {
        let block = &mut self.flow[self.block];
        (block.exit, block.exit_origin) = (exit, self.origin);
    }
}
