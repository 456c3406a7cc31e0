//! An output buffer that another thread can flush while the program runs.
//!
//! A program may print and then compute for ever, in native code that never returns. The library
//! has no clock, thread or signal with which to interrupt it, so its caller flushes from outside.
//! The program appends with two plain stores, and takes the lock only when the buffer is full.

use std::io::{self, Write};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::buffered::BUFFER_BYTES;

/// Serves one [`Buffered`](super::Buffered) at a time; two at once would garble each other's bytes.
pub struct SharedOutput {
    bytes: Box<[AtomicU8; BUFFER_BYTES]>,
    /// How many of `bytes` are written. Only the program changes it.
    filled: AtomicUsize,
    sink: Mutex<Sink>,
}

struct Sink {
    writer: Box<dyn Write + Send>,
    /// How many of the buffer's bytes the writer has had.
    sent: usize,
    /// The bytes on their way to the writer, so that flushing allocates nothing.
    copy: Vec<u8>,
    /// What went wrong in another thread's flush. The program gets it at its own next one.
    error: Option<io::Error>,
}

impl SharedOutput {
    pub fn new(writer: impl Write + Send + 'static) -> Self {
        let (writer, copy) = (Box::new(writer), Vec::with_capacity(BUFFER_BYTES));
        Self {
            bytes: Box::new([const { AtomicU8::new(0) }; BUFFER_BYTES]),
            filled: AtomicUsize::new(0),
            sink: Mutex::new(Sink { writer, sent: 0, copy, error: None }),
        }
    }

    /// Writes all that the program has printed so far. An error comes back here, and later ends
    /// the run too.
    pub fn flush(&self) -> io::Result<()> {
        self.send(&mut self.lock())
    }

    /// Flushes for the last time: every later flush waits for ever. For a process about to exit,
    /// so that it does not do so in the middle of a write.
    pub fn close(&self) -> io::Result<()> {
        let mut sink = self.lock();
        let result = self.send(&mut sink);
        std::mem::forget(sink);
        result
    }

    /// Appends a byte, and returns whether the buffer is now full and must be drained.
    #[inline]
    pub(super) fn push(&self, byte: u8) -> bool {
        let filled = self.filled.load(Relaxed);
        self.bytes[filled % BUFFER_BYTES].store(byte, Relaxed);
        self.filled.store(filled + 1, Release);
        filled + 1 >= BUFFER_BYTES
    }

    /// Appends a byte and returns true, unless that would fill the buffer.
    #[inline]
    pub(super) fn try_push(&self, byte: u8) -> bool {
        self.filled.load(Relaxed) < BUFFER_BYTES - 1 && !self.push(byte)
    }

    /// The program's own flush, which also empties the buffer.
    pub(super) fn drain(&self) -> io::Result<()> {
        let mut sink = self.lock();
        let result = self.send(&mut sink);
        self.filled.store(0, Relaxed);
        sink.sent = 0;
        sink.error.take().map_or(result, Err)
    }

    fn lock(&self) -> MutexGuard<'_, Sink> {
        self.sink.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn send(&self, sink: &mut Sink) -> io::Result<()> {
        let pending = self.bytes.get(sink.sent..self.filled.load(Acquire)).unwrap_or_default();
        if !pending.is_empty() && sink.error.is_none() {
            sink.sent += pending.len();
            sink.copy.clear();
            sink.copy.extend(pending.iter().map(|byte| byte.load(Relaxed)));
            sink.error = sink.writer.write_all(&sink.copy).and_then(|()| sink.writer.flush()).err();
        }
        sink.error.as_ref().map_or(Ok(()), |error| Err(error.kind().into()))
    }
}
