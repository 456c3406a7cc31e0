//! Writes a new body for each block of a program, with loops and branches inside it if need be.

use crate::flow::{Block, BlockId, Exit, Flow, Op, Range, Statement, Test, Value, Var};
use crate::span::Span;

pub struct Builder {
    flow: Flow,
    current: BlockId,
    /// The source of what comes next.
    pub origin: Span,
}

impl AsMut<Self> for Builder {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

impl Builder {
    /// It has the program's variables and block numbers. A block halts until it is written.
    pub fn new(flow: &Flow) -> Self {
        let mut flow = flow.clone();
        flow.blocks[1..].iter_mut().for_each(|it| *it = Block::jump(BlockId::HALT, it.exit_origin));
        Self { flow, current: BlockId::ENTRY, origin: Span::default() }
    }

    pub fn finish(self) -> Flow {
        self.flow
    }

    pub fn begin(&mut self, block: BlockId) {
        (self.current, self.origin) = (block, self.flow[block].exit_origin);
    }

    pub fn temporary(&mut self) -> Var {
        self.flow.temporary()
    }

    pub fn push(&mut self, statement: Statement) {
        self.flow[self.current].statements.push(statement);
    }

    pub fn add(&mut self, op: Op, inputs: &[Value], outputs: &[Var]) {
        self.push(Statement::new(op, inputs, outputs, self.origin));
    }

    pub fn copy(&mut self, to: Var, from: Value) {
        self.push(Statement::copy(to, from, self.origin));
    }

    pub fn equals(&self, var: Var, constant: u32) -> Test {
        Test::within(var.into(), Range::exactly(constant, self.flow.word.bits()))
    }

    pub fn leave(&mut self, exit: Exit) {
        let block = &mut self.flow[self.current];
        (block.exit, block.exit_origin) = (exit, self.origin);
    }

    /// Goes to a block if the test holds; what follows is for when it does not.
    pub fn leave_if(&mut self, test: Test, yes: BlockId) {
        let no = self.new_block();
        self.leave(Exit::Branch { test, yes, no });
        self.current = no;
    }

    fn new_block(&mut self) -> BlockId {
        self.flow.add_block(Block::jump(BlockId::HALT, self.origin))
    }

    /// Runs the body while the test has this outcome: once at most, unless it `repeats`.
    fn guard<C: AsMut<Self>, T>(
        context: &mut C,
        (test, outcome): (Test, bool),
        repeats: bool,
        body: impl FnOnce(&mut C) -> T,
    ) -> T {
        let this = context.as_mut();
        let [head, inside, after] = [(); 3].map(|()| this.new_block());
        this.leave(Exit::Goto(head));
        this.current = head;
        let (yes, no) = if outcome { (inside, after) } else { (after, inside) };
        this.leave(Exit::Branch { test, yes, no });
        this.current = inside;
        let result = body(context);
        let this = context.as_mut();
        this.leave(Exit::Goto(if repeats { head } else { after }));
        this.current = after;
        result
    }

    pub fn unless<C: AsMut<Self>, T>(
        context: &mut C,
        test: Test,
        body: impl FnOnce(&mut C) -> T,
    ) -> T {
        Self::guard(context, (test, false), false, body)
    }

    pub fn until<C: AsMut<Self>, T>(
        context: &mut C,
        test: Test,
        body: impl FnOnce(&mut C) -> T,
    ) -> T {
        Self::guard(context, (test, false), true, body)
    }

    pub fn while_<C: AsMut<Self>, T>(
        context: &mut C,
        test: Test,
        body: impl FnOnce(&mut C) -> T,
    ) -> T {
        Self::guard(context, (test, true), true, body)
    }

    /// Runs the body as many times as the counter says, and so uses it up.
    pub fn count_down<C: AsMut<Self>, T>(
        context: &mut C,
        counter: Var,
        body: impl FnOnce(&mut C) -> T,
    ) -> T {
        let is_done = context.as_mut().equals(counter, 0);
        Self::until(context, is_done, |context| {
            context.as_mut().add(Op::Subtract, &[counter.into(), Value::Const(1)], &[counter]);
            body(context)
        })
    }
}
