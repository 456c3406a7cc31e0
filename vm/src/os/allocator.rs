//! A global allocator that lets a binary report refused memory, where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static CALLER_HANDLES_REFUSAL: Cell<bool> = const { Cell::new(false) };
}

/// Runs `allocate`, which handles a refusal itself, as `try_reserve` does. Outside such a call,
/// a refusal under the [`Allocator`] ends the process.
pub fn fallibly<T>(allocate: impl FnOnce() -> T) -> T {
    let outer = CALLER_HANDLES_REFUSAL.replace(true);
    let result = allocate();
    CALLER_HANDLES_REFUSAL.set(outer);
    result
}

/// The system's allocator, with a function to call when it refuses.
pub struct Allocator {
    /// It is `extern "C"` so that it cannot unwind.
    refused: extern "C" fn() -> !,
}

impl Allocator {
    pub const fn new(refused: extern "C" fn() -> !) -> Self {
        Self { refused }
    }

    #[inline]
    fn checked(&self, memory: *mut u8) -> *mut u8 {
        if memory.is_null() && !CALLER_HANDLES_REFUSAL.get() {
            (self.refused)();
        }
        memory
    }
}

// SAFETY: every method hands on the system allocator's answer unchanged, and none unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        self.checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        self.checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, and `memory` came from `System`.
        self.checked(unsafe { System.realloc(memory, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract, and `memory` came from `System`.
        unsafe { System.dealloc(memory, layout) }
    }
}
