//! AMA's bytes, queues and stack, in the lanes that the layout gave them.

use super::ama_layout::{Layout, Region};
use crate::lang::ama::Stream;
use crate::micro::Operator::{Add, Multiply, ShiftLeft, ShiftRight, Subtract};
use crate::micro::Relation::{Equal, GreaterOrEqual, Less, NotEqual};
use crate::micro::{Address, Assembler, Op, Operand, Place};

/// A queue holds the words of its lane from `head` up to `tail`.
#[derive(Clone, Copy)]
struct Queue {
    lane: u32,
    head: Address,
    tail: Address,
}

impl Layout {
    /// Points everything at the start of its lane, and fills the meta stream.
    pub fn initialise(&self, asm: &mut Assembler, meta: &[u8]) {
        for &(stream, _) in &self.queues {
            let Some(queue) = self.queue(asm, stream) else { continue };
            let mut tail = queue.lane;
            for &byte in if stream == Stream::META { meta } else { &[] } {
                asm.copy(u32::from(byte), Address(tail.into()));
                tail += self.stride;
            }
            asm.copy(queue.lane, queue.head);
            asm.copy(tail, queue.tail);
        }
        if let Some(lane) = self.stack_lane {
            let top = asm.variable("top of stack");
            asm.copy(lane, top);
        }
    }

    pub fn store_byte(&self, asm: &mut Assembler, byte: u8, address: Operand) {
        let pointer = asm.variable("pointer");
        asm.copy(address, pointer);
        match self.regions.len() {
            ..=2 => self.locate(asm, pointer),
            _ => asm.routine("locate", |asm| self.locate(asm, pointer)),
        }
        asm.copy(u32::from(byte), Place::Indirect(pointer));
    }

    pub fn store_word(&self, asm: &mut Assembler, word: Operand, address: Operand) {
        let value = asm.variable("value");
        asm.copy(word, value);
        self.for_four_bytes(asm, "store word", address, |asm, byte| {
            asm.load(value);
            asm.apply(ShiftRight, 24);
            asm.dump(byte);
            asm.update(value, ShiftLeft, 8);
        });
    }

    /// Into the accumulator.
    pub fn load_word(&self, asm: &mut Assembler, address: Operand) {
        let value = asm.variable("value");
        asm.copy(0, value);
        self.for_four_bytes(asm, "load word", address, |asm, byte| {
            asm.load(value);
            asm.apply(ShiftLeft, 8);
            asm.apply(Add, byte);
            asm.dump(value);
        });
        asm.load(value);
    }

    fn for_four_bytes(
        &self,
        asm: &mut Assembler,
        name: &str,
        address: Operand,
        each: impl FnOnce(&mut Assembler, Place),
    ) {
        let [pointer, bytes] = ["pointer", "bytes left"].map(|name| asm.variable(name));
        asm.copy(address, pointer);
        asm.routine(name, |asm| {
            self.locate(asm, pointer);
            asm.copy(4, bytes);
            asm.count_down(bytes, |asm| {
                each(asm, Place::Indirect(pointer));
                asm.update(pointer, Add, self.stride);
            });
        });
    }

    /// Turns the AMA address in `pointer` into an address of micro assembly.
    fn locate(&self, asm: &mut Assembler, pointer: Address) {
        asm.load(pointer);
        shift_into_lane(asm, &self.regions);
        if self.stride > 1 {
            asm.apply(Multiply, self.stride);
        }
        asm.dump(pointer);
    }

    /// Pushes the accumulator.
    pub fn push(&self, asm: &mut Assembler) {
        if self.stack_lane.is_none() {
            return asm.op(Op::Push);
        }
        let top = asm.variable("top of stack");
        asm.dump(Place::Indirect(top));
        asm.update(top, Add, self.stride);
    }

    /// Into the accumulator.
    pub fn pop(&self, asm: &mut Assembler) {
        if self.stack_lane.is_none() {
            return asm.op(Op::Pop);
        }
        let top = asm.variable("top of stack");
        asm.update(top, Subtract, self.stride);
        asm.load(Place::Indirect(top));
    }

    /// Sends the accumulator to any stream, and keeps it.
    pub fn send(&self, asm: &mut Assembler, stream: Stream) {
        if stream == Stream::CONSOLE {
            asm.op(Op::Write);
        } else if let Some(queue) = self.queue(asm, stream) {
            let value = asm.variable("value");
            asm.dump(value);
            asm.dump(Place::Indirect(queue.tail));
            asm.update(queue.tail, Add, self.stride);
            asm.load(value);
        }
    }

    /// From any stream into the accumulator.
    pub fn receive(&self, asm: &mut Assembler, stream: Stream) {
        if stream == Stream::CONSOLE {
            return asm.op(Op::Read);
        }
        let Some(queue) = self.queue(asm, stream) else { return asm.load(0) };
        let value = asm.variable("value");
        asm.routine(&format!("take from stream {}", stream.0), |asm| {
            asm.copy(0, value);
            asm.load(queue.head);
            asm.when(NotEqual, queue.tail, |asm| {
                asm.copy(Place::Indirect(queue.head), value);
                asm.update(queue.head, Add, self.stride);
                self.move_down(asm, queue);
            });
            asm.load(value);
        });
    }

    /// Writes out all that a queue holds.
    pub fn drain(&self, asm: &mut Assembler, stream: Stream) {
        let Some(queue) = self.queue(asm, stream) else { return };
        self.take_all(asm, queue, |asm| asm.op(Op::Write));
        asm.copy(queue.lane, queue.head);
        asm.dump(queue.tail);
    }

    /// Moves a queue to the start of its lane once the gap there is as long as it is. So an access
    /// costs time by the queue's length, not by all that has ever passed through it.
    fn move_down(&self, asm: &mut Assembler, queue: Queue) {
        let [length, pointer] = ["queue length", "pointer"].map(|name| asm.variable(name));
        asm.load(queue.tail);
        asm.apply(Subtract, queue.head);
        asm.dump(length);
        asm.load(queue.head);
        asm.when(GreaterOrEqual, length, |asm| {
            asm.copy(queue.lane, pointer);
            self.take_all(asm, queue, |asm| {
                asm.dump(Place::Indirect(pointer));
                asm.update(pointer, Add, self.stride);
            });
            asm.copy(queue.lane, queue.head);
            asm.copy(pointer, queue.tail);
        });
    }

    fn take_all(&self, asm: &mut Assembler, queue: Queue, each: impl FnOnce(&mut Assembler)) {
        asm.repeat(|asm, done| {
            asm.load(queue.head);
            asm.jump_if(Equal, queue.tail, done);
            asm.load(Place::Indirect(queue.head));
            each(asm);
            asm.update(queue.head, Add, self.stride);
        });
    }

    fn queue(&self, asm: &mut Assembler, stream: Stream) -> Option<Queue> {
        let lane = self.queue_lane(stream)?;
        let [head, tail] =
            ["head", "tail"].map(|end| asm.variable(&format!("{end} of stream {}", stream.0)));
        Some(Queue { lane, head, tail })
    }
}

/// Adds to the accumulator the shift of its region, which a binary search finds.
fn shift_into_lane(asm: &mut Assembler, regions: &[Region]) {
    match regions {
        [] | [Region { shift: 0, .. }] => {}
        [region] => asm.apply(Add, region.shift),
        _ => {
            let (lower, upper) = regions.split_at(regions.len() / 2);
            let done = asm.mark();
            asm.when(Less, upper[0].first, |asm| {
                shift_into_lane(asm, lower);
                asm.jump(done);
            });
            shift_into_lane(asm, upper);
            asm.place(done);
        }
    }
}
