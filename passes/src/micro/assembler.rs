//! Writes micro programs, for the lowerings and the expansions. It resolves marks, which are its
//! labels, gives addresses to named variables, and emits a routine once if it has many uses.

use std::collections::BTreeSet;
use std::sync::Arc;

use fxhash::{FxHashMap, FxHashSet};

use super::{
    Address, Instruction, JumpTable, MicroProgram, Op, Operand, Place, Position, TableId, TextId,
};
use crate::brainfuck::dialect::Width;
use crate::span::Span;

/// A routine with more uses than this is emitted once. A call takes four lines and a search on the
/// way back, which the shortest routines repay at the third use.
const MOST_COPIES: usize = 2;

/// A position that may not be known yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark(u32);

/// Translates a numbered list of instructions, its *source*, into micro operations.
pub struct Assembler {
    /// Until `finish`, each `Position` in it holds a mark's number.
    program: MicroProgram,
    origin: Span,
    /// The first are those of the source's instructions, and of its end.
    marks: Vec<Option<Position>>,
    source_length: usize,
    variables: FxHashMap<String, Address>,
    reserved: BTreeSet<Address>,
    next_address: u64,
    computed_jumps: Option<TableId>,
    uses: FxHashMap<String, usize>,
    inlined: FxHashSet<String>,
    shared: FxHashMap<String, Shared>,
}

#[derive(Clone, Copy)]
struct Shared {
    entry: Mark,
    returns: TableId,
}

impl Assembler {
    /// Runs `write`, which calls [`Self::begin`] for each source instruction. It may be run twice:
    /// the first time only shows how often each routine is used.
    pub fn translate(word: Width, source_length: usize, write: impl Fn(&mut Self)) -> MicroProgram {
        let attempt = |inlined| {
            let mut asm = Self::new(word, source_length, inlined);
            write(&mut asm);
            asm
        };
        let first = attempt(FxHashSet::default());
        let rare = first.uses.iter().filter(|&(_, &uses)| uses <= MOST_COPIES);
        let inlined: FxHashSet<_> = rare.map(|(name, _)| name.clone()).collect();
        if inlined.is_empty() { first.finish() } else { attempt(inlined).finish() }
    }

    /// Copies `program`, but has `replace` write every operation that is not `kept`. A skip passes
    /// only one operation, so one that stands before a replaced operation becomes a jump.
    pub fn rewrite(
        program: &MicroProgram,
        kept: impl Fn(Op) -> bool,
        replace: impl FnMut(&mut Self, usize, Op) + Clone,
    ) -> MicroProgram {
        let length = program.instructions.len();
        let mut copied = vec![true; length + 1];
        for (index, &Instruction { op, .. }) in program.instructions.iter().enumerate().rev() {
            copied[index] = kept(op) && (copied[index + 1] || !matches!(op, Op::SkipIf(..)));
        }
        Self::translate(program.word, length, |asm| {
            asm.inherit(program);
            for table in &program.tables {
                let marks = table.targets.iter().map(|target| asm.instruction(target.index()));
                asm.table(table.first, &marks.collect::<Vec<_>>(), table.exhaustive);
            }
            let mut replace = replace.clone();
            for (index, &Instruction { mut op, origin }) in program.instructions.iter().enumerate()
            {
                asm.begin(index, origin);
                match op {
                    _ if !kept(op) => replace(asm, index, op),
                    Op::SkipIf(test, operand) if !copied[index] => {
                        asm.when(test, operand, |asm| asm.jump(asm.instruction(index + 2)));
                    }
                    _ => {
                        if let Some(target) = op.target_mut() {
                            *target = Position(asm.instruction(target.index()).0);
                        }
                        asm.op(op);
                    }
                }
            }
        })
    }

    fn new(word: Width, source_length: usize, inlined: FxHashSet<String>) -> Self {
        Self {
            program: MicroProgram { word, ..MicroProgram::default() },
            origin: Span::default(),
            marks: vec![None; source_length + 1],
            source_length,
            variables: FxHashMap::default(),
            reserved: BTreeSet::new(),
            next_address: word.modulus(),
            computed_jumps: None,
            uses: FxHashMap::default(),
            inlined,
            shared: FxHashMap::default(),
        }
    }

    /// Takes over a program's texts and names, and keeps new variables off its addresses.
    pub fn inherit(&mut self, program: &MicroProgram) {
        self.program.natural = program.natural;
        self.program.texts.clone_from(&program.texts);
        self.program.names.clone_from(&program.names);
        self.reserved.extend(program.names.iter().map(|&(address, _)| address));
        for operand in program.ops().filter_map(Op::operand) {
            if let Operand::Memory(Place::Direct(address) | Place::Indirect(address)) = operand {
                self.reserved.insert(address);
            }
        }
    }

    fn finish(mut self) -> MicroProgram {
        self.place(self.end());
        for target in self.program.targets_mut() {
            *target = self.marks[target.index()].expect("every mark is placed");
        }
        self.program
    }

    pub fn word(&self) -> Width {
        self.program.word
    }

    /// Starts the translation of a source instruction.
    pub fn begin(&mut self, index: usize, origin: Span) {
        self.place(self.instruction(index));
        self.set_origin(origin);
    }

    pub fn set_origin(&mut self, origin: Span) {
        self.origin = origin;
    }

    /// Where a source instruction starts; the end, if there is no such instruction.
    pub fn instruction(&self, index: usize) -> Mark {
        Mark(index.min(self.source_length) as u32)
    }

    /// A jump here halts.
    pub fn end(&self) -> Mark {
        self.instruction(self.source_length)
    }

    pub fn mark(&mut self) -> Mark {
        self.marks.push(None);
        Mark(self.marks.len() as u32 - 1)
    }

    pub fn place(&mut self, mark: Mark) {
        self.marks[mark.0 as usize] = Some(Position(self.program.instructions.len() as u32));
    }

    pub fn here(&mut self) -> Mark {
        let mark = self.mark();
        self.place(mark);
        mark
    }

    /// The word of this name, which no pointer reaches.
    pub fn variable(&mut self, name: &str) -> Address {
        if let Some(&address) = self.variables.get(name) {
            return address;
        }
        while self.reserved.contains(&Address(self.next_address)) {
            self.next_address += 1;
        }
        let address = Address(self.next_address);
        self.next_address += 1;
        self.variables.insert(name.to_owned(), address);
        self.program.names.push((address, name.to_owned()));
        address
    }

    /// Any operation that has no target.
    pub fn op(&mut self, op: Op) {
        self.program.instructions.push(Instruction { op, origin: self.origin });
    }

    pub fn jump(&mut self, target: Mark) {
        self.op(Op::Jump(Position(target.0)));
    }

    pub fn call(&mut self, target: Mark) {
        self.op(Op::Call(Position(target.0)));
    }

    pub fn read_or(&mut self, at_end: Mark) {
        self.op(Op::ReadOr(Position(at_end.0)));
    }

    pub fn read_decimal(&mut self, at_end: Mark) {
        self.op(Op::ReadDecimal(Position(at_end.0)));
    }

    pub fn write_text(&mut self, text: Arc<[u8]>) {
        self.op(Op::WriteText(TextId(self.program.texts.len() as u32)));
        self.program.texts.push(text);
    }

    /// Jumps to `targets[index]`, where `index` is known to be in range.
    pub fn switch(&mut self, index: Address, targets: &[Mark]) {
        let table = self.table(0, targets, true);
        self.op(Op::JumpVia(table, index.into()));
    }

    /// Jumps to the source instruction whose number `number` gives, counting from `first`.
    pub fn jump_to_number(&mut self, first: u32, number: impl Into<Operand>) {
        match number.into() {
            Operand::Immediate(number) => {
                let index = number.checked_sub(first).map_or(usize::MAX, |index| index as usize);
                self.jump(self.instruction(index));
            }
            number => {
                let reachable = self.word().modulus() - u64::from(first);
                let indices = 0..reachable.min(self.source_length as u64) as usize;
                let table = self.computed_jumps.unwrap_or_else(|| {
                    let marks: Vec<_> = indices.map(|index| self.instruction(index)).collect();
                    self.table(first, &marks, false)
                });
                self.computed_jumps = Some(table);
                self.op(Op::JumpVia(table, number));
            }
        }
    }

    fn table(&mut self, first: u32, targets: &[Mark], exhaustive: bool) -> TableId {
        let targets = targets.iter().map(|mark| Position(mark.0)).collect();
        self.program.tables.push(JumpTable { first, targets, exhaustive });
        TableId(self.program.tables.len() as u32 - 1)
    }

    /// Runs `body`, which is the same for every use of `name`. It finds its arguments in
    /// variables, since a call takes the accumulator, and may leave a result in the accumulator.
    pub fn routine(&mut self, name: &str, body: impl FnOnce(&mut Self)) {
        if self.inlined.contains(name) {
            return body(self);
        }
        *self.uses.entry(name.to_owned()).or_default() += 1;
        let callers = |asm: &Self, routine: Shared| {
            asm.program.tables[routine.returns.0 as usize].targets.len() as u32
        };
        // A caller's number must fit the word; when they run out, a new copy starts.
        let existing =
            self.shared.get(name).copied().filter(|&it| callers(self, it) <= self.word().mask());
        let routine = existing
            .unwrap_or_else(|| Shared { entry: self.mark(), returns: self.table(0, &[], true) });
        let caller = self.variable(&format!("caller of {name}"));
        self.copy(callers(self, routine), caller);
        if existing.is_some() {
            self.jump(routine.entry);
        } else {
            self.shared.insert(name.to_owned(), routine);
            self.place(routine.entry);
            body(self);
            self.op(Op::JumpVia(routine.returns, caller.into()));
        }
        let back = self.here();
        self.program.tables[routine.returns.0 as usize].targets.push(Position(back.0));
    }
}
