//! Fits AMA's bytes and queues into micro assembly's one memory, at addresses as low as can be.
//!
//! They are interleaved. A *lane* is every n-th address: with a stride of 3, lane 1 is the
//! addresses 1, 4, 7 and so on. The allocated bytes take a lane, one byte to a word, and so does each
//! queue in use.

use std::collections::BTreeSet;

use crate::lang::ama::{AmaProgram, Instruction, Stream};

const ADDRESSES: u64 = 1 << 32;

/// Whether AMA's stack is micro assembly's own, or takes a lane.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stack {
    Apart,
    InMemory,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Layout {
    pub stride: u32,
    /// In the order of their addresses. The bytes, if there are any, are in lane 0.
    pub regions: Vec<Region>,
    /// The queues that are both written and read, with their lanes.
    pub queues: Vec<(Stream, u32)>,
    pub stack_lane: Option<u32>,
}

/// From `first` until the next region, adding `shift` to an address gives its place in the lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub first: u32,
    pub shift: u32,
}

impl Layout {
    pub fn of(program: &AmaProgram, stack: Stack) -> Self {
        let (mut written, mut read) = (BTreeSet::new(), BTreeSet::new());
        let (mut allocations, mut pushes) = (Vec::new(), false);
        for located in &program.instructions {
            match located.instruction {
                Instruction::Output(stream, _) | Instruction::ReadLine(stream) => {
                    written.insert(stream);
                }
                Instruction::Input(stream, _) | Instruction::Drain(stream) => {
                    read.insert(stream);
                }
                Instruction::Alloc(first, last) => allocations.push((first, last)),
                Instruction::Push(_) => pushes = true,
                _ => {}
            }
        }
        if !program.meta.is_empty() {
            written.insert(Stream::META);
        }

        let blocks = blocks(allocations);
        let mut lanes = u32::from(!blocks.is_empty())..;
        let queues = written.intersection(&read).copied().filter(|&it| it >= Stream::META);
        let queues = queues.zip(&mut lanes).collect();
        let stack_lane = (pushes && stack == Stack::InMemory).then(|| lanes.next()).flatten();
        let mut stride = lanes.start.max(1);
        let bytes: u64 = blocks.iter().map(|block| block.length).sum();
        if bytes * u64::from(stride) > ADDRESSES {
            // The lane wraps. With an odd stride, two bytes still never share a word.
            stride |= 1;
        }
        Self { stride, regions: pack(blocks), queues, stack_lane }
    }

    pub fn queue_lane(&self, stream: Stream) -> Option<u32> {
        self.queues.iter().find(|&&(queue, _)| queue == stream).map(|&(_, lane)| lane)
    }
}

/// Addresses that stay side by side, because a four-byte value may lie across any two of them. It
/// may run past the highest address and on from 0.
#[derive(Clone, Copy)]
struct Block {
    first: u32,
    length: u64,
}

impl Block {
    fn end(self) -> u64 {
        u64::from(self.first) + self.length
    }
}

fn blocks(mut allocations: Vec<(u32, u32)>) -> Vec<Block> {
    allocations.sort_unstable();
    let mut blocks: Vec<Block> = Vec::new();
    for (first, last) in allocations.into_iter().filter(|(first, last)| first <= last) {
        let length_from = |first: u32| u64::from(last - first) + 1;
        match blocks.last_mut() {
            Some(block) if u64::from(first) <= block.end() => {
                block.length = block.length.max(length_from(block.first));
            }
            _ => blocks.push(Block { first, length: length_from(first) }),
        }
    }
    if let [lowest, .., highest] = &mut blocks[..]
        && lowest.first == 0
        && highest.end() == ADDRESSES
    {
        highest.length += lowest.length;
        blocks.remove(0);
    }
    blocks
}

/// Puts the smallest first, so that a small block is never behind a huge one.
fn pack(mut blocks: Vec<Block>) -> Vec<Region> {
    blocks.sort_by_key(|block| block.length);
    let mut regions = Vec::new();
    let mut used = 0u32;
    for block in blocks {
        let shift = used.wrapping_sub(block.first);
        regions.push(Region { first: block.first, shift });
        if block.end() > ADDRESSES {
            regions.push(Region { first: 0, shift });
        }
        used = used.wrapping_add(block.length as u32);
    }
    regions.sort_by_key(|region| region.first);
    regions.dedup_by_key(|region| region.shift);
    regions
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Where each address is in the lane of bytes.
    fn packed<const N: usize>(allocations: &[(u32, u32)], addresses: [u32; N]) -> [u32; N] {
        let regions = pack(blocks(allocations.to_vec()));
        addresses.map(|address| {
            let region = regions.iter().rfind(|region| region.first <= address).unwrap();
            address.wrapping_add(region.shift)
        })
    }

    #[test]
    fn a_small_block_goes_first_wherever_it_is() {
        let allocations = [(0x100, 0xff_ffff), (0xffff_0000, 0xffff_00ff)];
        assert_eq!(packed(&allocations, [0xffff_0000, 0xffff_00ff, 0x100]), [0, 0xff, 0x100]);
    }

    #[test]
    fn allocations_that_touch_stay_together() {
        let allocations = [(20, 29), (10, 19), (12, 13), (50, 52)];
        assert_eq!(packed(&allocations, [50, 10, 19, 20]), [0, 3, 12, 13]);
    }

    #[test]
    fn the_highest_address_stays_next_to_0() {
        let allocations = [(0, 7), (0xffff_fffe, 0xffff_ffff), (100, 100)];
        assert_eq!(packed(&allocations, [100, 0xffff_ffff, 0, 7]), [0, 2, 3, 10]);
    }
}
